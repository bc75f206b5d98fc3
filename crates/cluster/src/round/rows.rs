//! Phase 5: each candidate's id goes back to the worker that sent it, whose drafts become rows.

use std::ops::Range;

use super::Rounds;
use super::candidates::Replay;
use super::resolve::{Resolved, Verdict, VerdictFormat};
use crate::error::Result;
use crate::search::Search;
use crate::storage::Reader;
use crate::table::{TableWriter, copy_mark};
use crate::varint::{Cursor, Put, width_of};

impl Rounds<'_> {
    /// Takes each bucket with the ids of its repeats, counted from the first of `new_ids`, and for each step the
    /// id of this worker's earliest first. In a `narrow` round, it advances that search past each row.
    pub(super) fn write_rows(
        &mut self,
        replay: Replay,
        mut buckets: Vec<(Resolved, Reader)>,
        own_ids: &[u64],
        new_ids: Range<u64>,
        format: VerdictFormat,
        mut narrow: Option<&mut Search>,
    ) -> Result<()> {
        let Replay { routes, arrivals, drafts, .. } = replay;
        let [mut routes, mut arrivals, mut drafts] =
            [routes, arrivals, drafts].map(|it| it.drain());
        let (first_new, width, mut ids) = (new_ids.start, width_of(new_ids.end << 1), Vec::new());
        let mut tried = 0;
        for mut own_id in own_ids.iter().copied() {
            self.construction.poll()?;
            // An answer is a zero byte for a first, which its sender has numbered, or else an id
            // above a bit that is set.
            let mut messages = self.exchange.blank_messages();
            for message in &mut messages {
                for bucket in arrivals.next(Cursor::packed)? {
                    let (Resolved { verdicts, has_others, .. }, repeats) = &mut buckets[bucket];
                    if !*has_others {
                        message.push(0);
                        continue;
                    }
                    let id = match verdicts.next(|it| format.read(it))? {
                        Verdict::First(_) => {
                            message.push(0);
                            continue;
                        }
                        Verdict::Repeat(_) => first_new + repeats.next(Cursor::number)?,
                        Verdict::Old(id) => id,
                    };
                    message.put_fixed(id << 1 | 1, width);
                }
            }
            let (messages, _) = self.exchange.trade(messages, |_| [])?;

            let mut answers: Vec<_> = messages.iter().map(|message| Cursor(message)).collect();
            ids.clear();
            for owner in routes.next(Cursor::packed)? {
                let answers = &mut answers[owner];
                let is_first = answers.0[0] == 0;
                let answer = answers.fixed(if is_first { 1 } else { width });
                ids.push(if is_first { own_id } else { answer >> 1 });
                own_id += u64::from(is_first);
            }
            self.exchange.recycle(messages);

            let (states, candidates, rest) =
                drafts.next(|it| (it.number()..it.number(), it.index(), it.bytes()))?;
            let mut draft = RowDrafts { rest: Cursor(rest), ids: &ids, candidates };
            for state in states {
                let found = draft.write_row(state, &mut self.share.table)?;
                narrow.iter_mut().for_each(|search| search.advance(1, found));
            }
            if let Some(search) = &mut narrow {
                tried += draft.write_rows_ahead(&mut self.share.table, search)?;
            }
        }
        if let Some(search) = narrow {
            let useful = search.expanded.saturating_sub(first_new) as usize;
            self.block.learn(useful, tried, search.found - self.construction.first_id);
        }
        Ok(())
    }
}

/// The rows of a [`Block`](super::block::Block), written before the ids of their targets were known.
struct RowDrafts<'a> {
    rest: Cursor<'a>,
    /// The id of each candidate.
    ids: &'a [u64],
    /// How many of them have occurred.
    candidates: usize,
}

impl RowDrafts<'_> {
    /// Returns the id after the highest target.
    #[inline(always)]
    fn write_row(&mut self, state: u64, table: &mut TableWriter) -> Result<u64> {
        copy_mark(&mut self.rest, Some(table.begin_row(state)?));
        let (moves, mut found) = (self.rest.small() as usize, 0);
        table.begin_moves(moves);
        for _ in 0..moves {
            let (class, target) = self.next_move();
            table.push_move(class, target);
            found = found.max(target + 1);
        }
        Ok(found)
    }

    /// Writes the rows ahead that the `search` lacks. Returns how many there were in all.
    fn write_rows_ahead(&mut self, table: &mut TableWriter, search: &mut Search) -> Result<usize> {
        let mut tried = 0;
        while !self.rest.is_empty() {
            let state = self.ids[self.rest.index()];
            tried += 1;
            if state == search.expanded {
                search.advance(1, self.write_row(state, table)?);
            } else {
                copy_mark(&mut self.rest, None);
                (0..self.rest.number()).for_each(|_| _ = self.next_move());
            }
        }
        Ok(tried)
    }

    #[inline(always)]
    fn next_move(&mut self) -> (u32, u64) {
        let (class, back) = (self.rest.small() as u32, self.rest.small() as usize);
        let target = self.ids[self.candidates - back];
        self.candidates += usize::from(back == 0);
        (class, target)
    }
}
