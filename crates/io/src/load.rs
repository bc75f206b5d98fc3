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
/// How much is read before the format is detected and the limits are checked.
const FIRST_STEP: usize = 1 << 20;
/// Later steps are short, so that their buffers are used again while they are in the cache.
const STEP: usize = 1 << 18;

/// Like [`load`], for a file.
pub(crate) fn load_path<T>(
    path: &Path,
    options: &ReadOptions,
    take: impl FnOnce(&mut Steps<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    load(&mut file, size, options, take)
}

/// Gives `take` a stream of about `size_hint` bytes, decompressed if it starts as if it needed that.
pub(crate) fn load<T>(
    input: &mut dyn Read,
    size_hint: u64,
    options: &ReadOptions,
    take: impl FnOnce(&mut Steps<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let consumed = Cell::new(0);
    Compression::raw_unpack(&mut Counted { input, consumed: &consumed }, |text, is_packed| {
        take(&mut Steps::new(text, size_hint, is_packed.then_some(&consumed), options))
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

/// An input that is read a megabyte at a time, with a look at the limits after each.
pub(crate) struct Steps<'a> {
    input: &'a mut dyn Read,
    size_hint: u64,
    /// How many compressed bytes the input has taken in so far.
    packed: Option<&'a Cell<u64>>,
    options: &'a ReadOptions,
    size: u64,
    whole_lines: usize,
    open_line_length: usize,
    have_ended: bool,
}

impl<'a> Steps<'a> {
    fn new(
        input: &'a mut dyn Read,
        size_hint: u64,
        packed: Option<&'a Cell<u64>>,
        options: &'a ReadOptions,
    ) -> Self {
        let (size, whole_lines, open_line_length, have_ended) = Default::default();
        Self { input, size_hint, packed, options, size, whole_lines, open_line_length, have_ended }
    }

    pub(crate) fn have_ended(&self) -> bool {
        self.have_ended
    }

    /// The first step, whatever the size of the input.
    pub(crate) fn first(&mut self) -> Result<Vec<u8>, Error> {
        // One spare byte lets the end of the stream be seen without growing.
        let mut bytes = Vec::with_capacity(self.size_hint.min(FIRST_STEP as u64) as usize + 1);
        self.append_next(&mut bytes)?;
        Ok(bytes)
    }

    /// Appends all the steps that are left.
    pub(crate) fn append_rest(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.check_size()?;
        while !self.have_ended {
            let expected = self.size_hint.saturating_sub(self.size) as usize + 1;
            bytes.try_reserve(expected).map_err(io::Error::from)?;
            self.append_next(bytes)?;
            self.check_size()?;
        }
        Ok(())
    }

    pub(crate) fn append_next(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let (start, is_first) = (bytes.len(), self.size == 0);
        if !is_first {
            self.check_size()?;
            self.options.poll_loaded(self.size)?;
            bytes.try_reserve(STEP).map_err(io::Error::from)?;
        }
        let step = if is_first { FIRST_STEP } else { STEP };
        let count = self.input.take(step as u64).read_to_end(bytes)?;
        self.size += count as u64;
        self.have_ended = count < step;
        if is_first && is_binary(bytes) {
            // Decoding will refuse it, so a video need not be read to its end, nor be too large.
            (self.have_ended, self.size, self.size_hint) = (true, 0, 0);
        }
        self.check_line_length(&bytes[start..])
    }

    fn check_size(&self) -> Result<(), Error> {
        let (size, limit) = (self.size, self.options.max_size);
        if size.max(self.size_hint) > limit {
            let message = format!("the input passes the size limit of {limit} bytes, uncompressed");
            return Err(Error::too_large(message));
        }
        if size > ALWAYS_UNPACKED && self.packed.is_some_and(|it| size / MAX_RATIO > it.get()) {
            return Err(Error::too_large(format!(
                "the input passes the limit on decompressed size, {MAX_RATIO} times its own; \
                 if it is an automaton, decompress it first"
            )));
        }
        Ok(())
    }

    /// Only the line that was open before the `fresh` bytes came can be too long.
    fn check_line_length(&mut self, fresh: &[u8]) -> Result<(), Error> {
        self.open_line_length += memchr::memchr2(b'\n', b'\r', fresh).unwrap_or(fresh.len());
        if self.open_line_length > MAX_LINE {
            let (line, limit) = (self.whole_lines + 1, MAX_LINE >> 20);
            return Err(Error::new(format!("line {line} is longer than the limit of {limit} MiB")));
        }
        if let Some(last_break) = memchr::memrchr2(b'\n', b'\r', fresh) {
            self.open_line_length = fresh.len() - last_break - 1;
            self.whole_lines += memchr::memchr_iter(b'\n', fresh).count();
        }
        Ok(())
    }
}
