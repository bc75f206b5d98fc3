//! The lines of a text that an NFA accepts, found on all threads and reported in order.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use memchr::{memchr, memchr_iter, memrchr};
use powerset_core::raw::DistinctRows;
use powerset_core::{LabelId, Meter};
use rayon::prelude::*;

use super::matcher::Matcher;
use crate::{Config, Error, Reservation};

/// A thread takes whole lines of about this many bytes at a time.
const PIECE_BYTES: usize = 16 << 10;
/// Matches wait to be reported for no more than this many pieces a thread, which bounds them.
const PIECES_A_THREAD: usize = 32;

/// Says which lines of a text a [`LazyDfa`](crate::LazyDfa) accepts, and with which labels.
///
/// The text may come in blocks that are cut anywhere. Lines end at `\n` or `\r\n`, count from 1,
/// and may be of any length: none is kept.
///
/// ```
/// use powerset_convert::{Config, LazyDfa};
///
/// let mut builder = powerset_core::NfaBuilder::new();
/// let (p, q, a) = (builder.state("p"), builder.state("q"), builder.symbol("a"));
/// builder.add_start(p).add_accepting(q).add_transition(p, a, q).add_transition(q, a, q);
/// let nfa = builder.build()?;
///
/// let lazy = LazyDfa::new(&nfa, &Config::default())?;
/// let (mut scanner, mut lines) = (lazy.scanner()?, Vec::new());
/// scanner.feed(b"a\nab\naa", |line, _labels| lines.push(line))?;
/// scanner.finish(|line, _labels| lines.push(line))?;
/// assert_eq!(lines, [1, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Scanner<'a> {
    /// The first one also reads each line that a block leaves open.
    matchers: Vec<Matcher<'a>>,
    config: &'a Config,
    lines_ended: u64,
    open_line: Option<OpenLine>,
}

#[derive(Clone, Copy, Debug)]
struct OpenLine {
    /// Its last byte is a `\r` that was held back, since a `\n` may follow.
    holds_return: bool,
}

/// What was found in one piece.
struct Matches {
    line_count: u64,
    /// Each line that is accepted, counted from 1 in the piece, and its row of `labels`.
    lines: Vec<(u32, u32)>,
    /// Many short lines can have the same long list, which is then kept once.
    labels: DistinctRows<LabelId>,
    _memory: Reservation,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(matchers: Vec<Matcher<'a>>, config: &'a Config) -> Self {
        Self { matchers, config, lines_ended: 0, open_line: None }
    }

    /// Reads the next block, and calls `report` for each accepted line that ends in it.
    ///
    /// Threads share the work within a block, so give it a megabyte or so when there is that much.
    ///
    /// # Errors
    /// If a limit is reached or the work is cancelled.
    pub fn feed(
        &mut self,
        block: &[u8],
        mut report: impl FnMut(u64, &[LabelId]),
    ) -> Result<(), Error> {
        for window in block.chunks(PIECE_BYTES * PIECES_A_THREAD * self.matchers.len()) {
            let (Some(first), Some(last)) = (memchr(b'\n', window), memrchr(b'\n', window)) else {
                self.continue_line(window)?;
                continue;
            };
            self.continue_line(&window[..first])?;
            self.end_line(&mut report)?;
            for matches in self.scan_whole_lines(&window[first + 1..=last])? {
                for &(line, labels) in &matches.lines {
                    report(self.lines_ended + u64::from(line), matches.labels.row(labels as usize));
                }
                self.lines_ended += matches.line_count;
            }
            self.continue_line(&window[last + 1..])?;
        }
        Ok(())
    }

    /// Ends the text, and with it a last line that has no `\n`. The next block begins a new text.
    ///
    /// # Errors
    /// If a limit is reached or the work is cancelled.
    pub fn finish(&mut self, report: impl FnMut(u64, &[LabelId])) -> Result<(), Error> {
        if let Some(line) = self.open_line {
            self.matchers[0].feed(if line.holds_return { b"\r" } else { b"" })?;
            self.end_line(report)?;
        }
        self.lines_ended = 0;
        Ok(())
    }

    fn continue_line(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if bytes.is_empty() {
            return Ok(());
        }
        let line = OpenLine { holds_return: bytes.ends_with(b"\r") };
        if self.open_line.replace(line).is_some_and(|before| before.holds_return) {
            self.matchers[0].feed(b"\r")?;
        }
        self.matchers[0].feed(without_return(bytes))
    }

    fn end_line(&mut self, mut report: impl FnMut(u64, &[LabelId])) -> Result<(), Error> {
        self.open_line = None;
        self.lines_ended += 1;
        if let Some(labels) = self.matchers[0].finish()? {
            report(self.lines_ended, labels);
        }
        Ok(())
    }

    /// The matches of each piece of `text`, in order.
    fn scan_whole_lines(&mut self, mut text: &[u8]) -> Result<Vec<Matches>, Error> {
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let least = PIECE_BYTES.min(text.len() - 1);
            let length = least + memchr(b'\n', &text[least..]).expect("the lines are whole") + 1;
            pieces.extend(text.split_off(..length));
        }
        let (next, matchers) = (AtomicUsize::new(0), &mut self.matchers);
        let take_pieces = |matcher: &mut Matcher<'_>| {
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            let taken = taken.take_while(|&index| index < pieces.len());
            taken.map(|index| Ok((index, scan_piece(matcher, pieces[index])?))).collect()
        };
        let found: Vec<Vec<(usize, Matches)>> = match pieces.len().min(matchers.len()) {
            0 | 1 => vec![take_pieces(&mut matchers[0])?],
            busy => {
                self.config.run(|_| matchers[..busy].par_iter_mut().map(take_pieces).collect())?
            }
        };
        let mut found = Vec::from_iter(found.into_iter().flatten());
        found.sort_unstable_by_key(|&(index, _)| index);
        Ok(found.into_iter().map(|(_, matches)| matches).collect())
    }
}

fn scan_piece(matcher: &mut Matcher<'_>, piece: &[u8]) -> Result<Matches, Error> {
    let (mut lines, mut labels) = (Vec::new(), DistinctRows::default());
    let (mut line_count, mut start, meter) = (0, 0, Meter::new(matcher.budget()));
    for end in memchr_iter(b'\n', piece) {
        matcher.feed(without_return(&piece[std::mem::replace(&mut start, end + 1)..end]))?;
        line_count += 1;
        if let Some(found) = matcher.finish()? {
            let (row, is_new) = labels.intern(found);
            if is_new {
                meter.hold(2 * size_of_val(found) + 32)?;
            }
            meter.push(&mut lines, (line_count as u32, row))?;
        }
    }
    Ok(Matches { line_count, lines, labels, _memory: meter.into_reservation() })
}

fn without_return(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r").unwrap_or(line)
}
