//! Parts a block of whole lines into plain moves and the text that remains.

use std::ops::Range;

use powerset_core::{NfaStateId, SymbolId};

use super::cursor::Cursor;
use super::known_texts::KnownTexts;
use crate::meanings::TextMove;

/// Bounds the memory for one block. Lines with further texts remain, for the reader.
const MOST_TEXTS: usize = 1 << 14;

/// How a format spells a move between numbered states.
pub(crate) trait LineShape: Sync {
    /// What stands before the number in the name of a state.
    fn prefix(&self) -> &str {
        ""
    }

    /// Takes a line, up to its end.
    fn take(&self, line: &mut Cursor<'_>) -> Option<PlainMove>;

    /// The edge text in a [`key`](PlainMove::key). `None` unless the reader would do the same for
    /// every line with this key, whatever its states.
    fn text<'k>(&self, key: &'k str) -> Option<&'k str>;

    /// Whether a line could change what a plain move after it is checked against.
    fn forbids(&self, _line: &str) -> bool {
        false
    }
}

pub(crate) struct PlainMove {
    pub(crate) from: u32,
    /// Where the part of the line is that can differ from others, apart from its states.
    pub(crate) key: Range<usize>,
    pub(crate) to: u32,
}

/// What stands before the number in a name like `q17`, if that is only letters.
pub(crate) fn prefix_of(name: &str) -> Option<String> {
    let prefix = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_plain = prefix.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
    (is_plain && prefix != name).then(|| prefix.to_owned())
}

/// A [`LineShape`] with its loop, which is compiled for each so that nothing is called per line.
pub(crate) trait Scanner: LineShape {
    /// `None` if decoding would change the block in more than its line endings.
    fn scan(&self, block: &[u8]) -> Option<ScannedBlock>;
}

#[derive(Default)]
pub(crate) struct ScannedBlock {
    /// The lines that remain, and a blank one for each move.
    pub(super) remainder: String,
    /// The states are still their numbers, and the symbols count `texts`.
    pub(super) moves: Vec<TextMove>,
    /// Where each text is in the remainder.
    pub(super) texts: Vec<Range<usize>>,
    /// Where each run's blank lines are in the remainder.
    pub(super) runs: Vec<Range<usize>>,
}

impl<S: LineShape> Scanner for S {
    fn scan(&self, block: &[u8]) -> Option<ScannedBlock> {
        let mut scanned = ScannedBlock::default();
        scanned.moves.reserve(block.len() / 12);
        let mut known = KnownTexts::new(block);
        // A backslash may join a line to the one before, which the first has in another block.
        let (mut at, mut may_be_joined) = (0, true);
        while at < block.len() {
            let line = line_at(block, at).filter(|line| !self.forbids(line))?;
            let may_learn = !may_be_joined && scanned.texts.len() < MOST_TEXTS;
            let learnt = may_learn.then(|| plain_text(self, block, at)).flatten();
            if let Some((key, text)) = learnt.and_then(|(key, text)| Some((known.key(key)?, text)))
            {
                let start = scanned.remainder.len() + (text.as_ptr().addr() - line.as_ptr().addr());
                scanned.texts.push(start..start + text.len());
                known.insert(key);
            } else if !line.starts_with(|c: char| c.is_ascii_digit()) && !line.is_empty() {
                // This may open a section, whose reader must see each text for itself.
                known.forget_all();
            }
            scanned.remainder.push_str(line);
            scanned.remainder.push('\n');
            at += line.len() + 1 + usize::from(block[at + line.len()] == b'\r');
            may_be_joined = line.trim_ascii_end().ends_with('\\');
            if !may_be_joined {
                at = take_run(self, &known, Cursor { block, at }, &mut scanned);
            }
        }
        scanned.moves.shrink_to_fit();
        Some(scanned)
    }
}

/// The key and the edge text of the line at `at`, if it is a plain move.
fn plain_text<'b>(
    shape: &impl LineShape,
    block: &'b [u8],
    at: usize,
) -> Option<(Range<usize>, &'b str)> {
    let mut cursor = Cursor { block, at };
    let key = shape.take(&mut cursor)?.key;
    cursor.end_line()?;
    Some((key.clone(), shape.text(str::from_utf8(&block[key]).ok()?)?))
}

/// Takes plain moves for as long as there are any, and returns where the next line starts.
#[inline]
fn take_run(
    shape: &impl LineShape,
    known: &KnownTexts<'_>,
    mut cursor: Cursor<'_>,
    scanned: &mut ScannedBlock,
) -> usize {
    let (count_before, mut line_start) = (scanned.moves.len(), cursor.at);
    while let Some(PlainMove { from, key, to }) = shape.take(&mut cursor)
        && cursor.end_line().is_some()
        && let Some(text) = known.key(key).and_then(|key| known.find(&key))
    {
        scanned.moves.push((NfaStateId::new(from), SymbolId::new(text), NfaStateId::new(to)));
        line_start = cursor.at;
    }
    let (start, count) = (scanned.remainder.len(), scanned.moves.len() - count_before);
    if count > 0 {
        scanned.remainder.push_str(&"\n".repeat(count));
        scanned.runs.push(start..start + count);
    }
    line_start
}

/// The line at `at` without its ending, if it is text that decoding would leave as it is.
fn line_at(block: &[u8], at: usize) -> Option<&str> {
    let line = &block[at..][..memchr::memchr(b'\n', &block[at..])?];
    let line = str::from_utf8(line.strip_suffix(b"\r").unwrap_or(line)).ok()?;
    let is_odd = memchr::memchr2(b'\r', 0, line.as_bytes()).is_some();
    (!is_odd && !line.starts_with('\u{feff}') && !line.trim_start().starts_with("```"))
        .then_some(line)
}
