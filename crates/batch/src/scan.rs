//! Scans the lines of a file or a stream, while another thread reads and decompresses it.

use std::io::{self, Read};
use std::sync::mpsc::{self, SyncSender};
use std::thread;

use powerset_convert::Scanner;
use powerset_core::LabelId;
use powerset_io::Compression;

use crate::error::{Error, Result};
use crate::job::JobInput;

const READ_BYTES: usize = 256 << 10;
/// What has arrived is scanned together, up to about this much, so that all threads have work.
const BLOCK_BYTES: usize = 2 << 20;
const READS_AHEAD: usize = 32;
/// Bounds the matches that wait to be reported.
const LABELS_AT_ONCE: usize = 1 << 16;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A line that the automaton accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineMatch {
    line: u64,
    labels: Vec<LabelId>,
}

impl LineMatch {
    /// Its number, counting from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Its labels, in order.
    pub fn labels(&self) -> &[LabelId] {
        &self.labels
    }
}

/// Scans a file or a stream, and gives `report` the accepted lines in order, some at a time.
///
/// gzip and zstd are decompressed, and a byte-order mark of UTF-8 is skipped. Lines are reported as
/// soon as they have arrived, so the stream may be endless.
///
/// ```
/// use powerset_batch::{JobInput, ReadOptions, scan};
/// use powerset_convert::{Config, LazyDfa};
/// use powerset_io::{MatchMode, read_patterns};
///
/// let options = ReadOptions::new().match_mode(MatchMode::Contains);
/// let rules = read_patterns(["(?i)error", r"\d+ ms"], &options)?.into_nfa()?;
/// let lazy = LazyDfa::new(&rules, &Config::default())?;
///
/// let mut lines = Vec::new();
/// let log = JobInput::stream("log", &b"started\ntook 12 ms\nError\n"[..]);
/// scan(&mut lazy.scanner()?, log, |found| {
///     lines.extend(found.iter().map(|it| it.line()));
///     Ok::<_, powerset_batch::Error>(())
/// })?;
/// assert_eq!(lines, [2, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the input cannot be read, a limit is reached, or `report` fails. After a failure to read, the
/// scanner is ready for another input.
pub fn scan<E: From<Error>>(
    scanner: &mut Scanner<'_>,
    input: impl Into<JobInput>,
    report: impl FnMut(&[LineMatch]) -> std::result::Result<(), E>,
) -> std::result::Result<(), E> {
    let (input, (sender, reads)) = (input.into(), mpsc::sync_channel(READS_AHEAD));
    let name = input.name();
    // It is not joined after a failure, since it may be waiting for a stream that never ends.
    let reader = thread::Builder::new().spawn(move || read_all(input, &sender));
    let reader = reader.map_err(|error| Error::io("start a thread", error))?;
    let mut pending = Unreported { matches: Vec::new(), label_count: 0, report, outcome: Ok(()) };
    let mut is_first = true;
    while let Ok(mut block) = reads.recv() {
        while block.len() < BLOCK_BYTES
            && let Ok(more) = reads.try_recv()
        {
            block.extend(more);
        }
        let mark = if std::mem::take(&mut is_first) { BYTE_ORDER_MARK } else { &[] };
        let text = block.strip_prefix(mark).unwrap_or(&block);
        scanner.feed(text, |line, labels| pending.push(line, labels)).map_err(Error::from)?;
        pending.flush()?;
    }
    let read = reader.join().unwrap_or_else(|_| Err(Error::bug("the reading thread failed")));
    // A line that a failure has cut short is not a line of the input.
    let last = |line, labels: &[LabelId]| read.iter().for_each(|()| pending.push(line, labels));
    scanner.finish(last).map_err(Error::from)?;
    pending.flush()?;
    Ok(read.map_err(|failure| failure.about(name))?)
}

fn read_all(mut input: JobInput, sender: &SyncSender<Vec<u8>>) -> Result<()> {
    let mut stream = input.open().map_err(powerset_io::Error::from)?;
    let send_all = |text: &mut dyn Read, _| {
        let mut buffer = vec![0; READ_BYTES];
        loop {
            match text.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
                Ok(count) if count > 0 && sender.send(buffer[..count].to_vec()).is_ok() => {}
                Ok(_) => return Ok(()),
            }
        }
    };
    Ok(Compression::raw_unpack(&mut stream, send_all)?)
}

/// The matches that have not been reported, and how the last report went.
struct Unreported<F, E> {
    matches: Vec<LineMatch>,
    label_count: usize,
    report: F,
    outcome: std::result::Result<(), E>,
}

impl<F: FnMut(&[LineMatch]) -> std::result::Result<(), E>, E> Unreported<F, E> {
    fn push(&mut self, line: u64, labels: &[LabelId]) {
        self.matches.push(LineMatch { line, labels: labels.to_vec() });
        self.label_count += 1 + labels.len();
        if self.label_count >= LABELS_AT_ONCE {
            self.outcome = self.flush();
        }
    }

    fn flush(&mut self) -> std::result::Result<(), E> {
        let matches = std::mem::take(&mut self.matches);
        self.label_count = 0;
        std::mem::replace(&mut self.outcome, Ok(()))?;
        if matches.is_empty() { Ok(()) } else { (self.report)(&matches) }
    }
}
