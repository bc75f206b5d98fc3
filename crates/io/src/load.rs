//! Brings an input into memory, within limits that keep a small file from filling it.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::decode::is_binary;
use crate::{Compression, Error, ReadOptions};

/// A longer line is refused as soon as it is seen.
const MAX_LINE: usize = 256 << 20;
/// Automata shrink to a tenth or so. Past [`ALWAYS_UNPACKED`] bytes, far more than that is a bomb.
const MAX_RATIO: u64 = 300;
const ALWAYS_UNPACKED: u64 = 256 << 20;
/// How much is read between two checks of the limits.
const STEP: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Whole,
    /// Only the first step.
    Head,
}

pub(crate) fn load_path(
    path: &Path,
    extent: Extent,
    options: &ReadOptions,
) -> Result<Vec<u8>, Error> {
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    load(&mut file, size, extent, options)
}

/// A stream of about `size_hint` bytes, decompressed if it starts as a compressed one does.
pub(crate) fn load(
    input: &mut dyn Read,
    size_hint: u64,
    extent: Extent,
    options: &ReadOptions,
) -> Result<Vec<u8>, Error> {
    let consumed = Cell::new(0);
    Compression::raw_unpack(&mut Counted { input, consumed: &consumed }, |text, is_packed| {
        read_in_steps(text, size_hint, is_packed.then_some(&consumed), extent, options)
    })
}

struct Counted<'a, R> {
    input: R,
    consumed: &'a Cell<u64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input.read(buffer).inspect(|&count| self.consumed.update(|sum| sum + count as u64))
    }
}

/// `packed` is how many compressed bytes the input has taken in so far.
fn read_in_steps(
    input: &mut dyn Read,
    size_hint: u64,
    packed: Option<&Cell<u64>>,
    extent: Extent,
    options: &ReadOptions,
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    // One spare byte lets the end of the stream be seen without growing.
    bytes.reserve_exact(size_hint.min(STEP as u64) as usize + 1);
    let mut line_start = 0;
    loop {
        let start = bytes.len();
        let count = input.take(STEP as u64).read_to_end(&mut bytes)?;
        let (size, limit) = (bytes.len() as u64, options.max_size);
        if size.max(size_hint) > limit && extent == Extent::Whole && !is_binary(&bytes) {
            let message = format!("the input passes the size limit of {limit} bytes, uncompressed");
            return Err(Error::too_large(message));
        }
        if size > ALWAYS_UNPACKED && packed.is_some_and(|packed| size / MAX_RATIO > packed.get()) {
            return Err(Error::too_large(format!(
                "the input passes the limit on decompressed size, {MAX_RATIO} times its own; \
                 if it is an automaton, decompress it first"
            )));
        }
        line_start = check_line_length(&bytes, line_start, start)?;
        // Decoding will refuse a binary file, so a video need not be read to its end.
        if count < STEP || extent == Extent::Head || is_binary(&bytes) {
            return Ok(bytes);
        }
        options.poll_loaded(size)?;
        let expected = size_hint.saturating_sub(size) as usize + 1;
        bytes.try_reserve(expected.max(STEP)).map_err(io::Error::from)?;
    }
}

/// Checks the line that was open before the bytes from `fresh` on came; returns where the last
/// line starts now.
fn check_line_length(bytes: &[u8], line_start: usize, fresh: usize) -> Result<usize, Error> {
    let line_end =
        memchr::memchr2(b'\n', b'\r', &bytes[fresh..]).map_or(bytes.len(), |at| fresh + at);
    if line_end - line_start > MAX_LINE {
        let line = memchr::memchr_iter(b'\n', &bytes[..line_start]).count() + 1;
        let limit = MAX_LINE >> 20;
        return Err(Error::new(format!("line {line} is longer than the limit of {limit} MiB")));
    }
    Ok(memchr::memrchr2(b'\n', b'\r', &bytes[fresh..]).map_or(line_start, |at| fresh + at + 1))
}
