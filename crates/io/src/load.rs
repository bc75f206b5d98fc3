//! Brings an input into memory, a step at a time and within the limits.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use powerset_core::{Meter, Reservation};

use crate::decode::is_binary;
use crate::{Compression, Error, ReadOptions};

/// How much is read before the format is detected and the limits are checked.
const FIRST_STEP: usize = 1 << 20;
/// Later steps are short, so that their buffers are used again while they are in the cache.
const STEP: usize = 1 << 18;

/// Like [`load`], for a file.
pub(crate) fn load_path<T>(
    path: &Path,
    options: &ReadOptions,
    meter: &Meter<'_>,
    take: impl FnOnce(&mut Steps<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    load(&mut file, size, options, meter, take)
}

/// Gives `take` a stream of about `size_hint` bytes, decompressed if it starts as if it needed that.
pub(crate) fn load<T>(
    input: &mut dyn Read,
    size_hint: u64,
    options: &ReadOptions,
    meter: &Meter<'_>,
    take: impl FnOnce(&mut Steps<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut header = Vec::new();
    input.take(ZSTD_HEADER_BYTES).read_to_end(&mut header)?;
    let (window, decoder) = (zstd_window(&header), meter.budget().reserve(0)?);
    Compression::raw_unpack(&mut header.chain(input), |input, _| {
        take(&mut Steps {
            input,
            size_hint,
            options,
            meter,
            window,
            decoder,
            size: 0,
            have_ended: false,
        })
    })
}

const ZSTD_HEADER_BYTES: u64 = 18;

/// How much of the text zstd keeps beside ours, by the header of the first frame (RFC 8878, 3.1.1.1).
fn zstd_window(header: &[u8]) -> u64 {
    const SINGLE_SEGMENT: u8 = 0x20;
    match *header {
        [0x28, 0xb5, 0x2f, 0xfd, flags, descriptor, ..] if flags & SINGLE_SEGMENT == 0 => {
            (8 + u64::from(descriptor & 7)) << (7 + (descriptor >> 3))
        }
        // The window is the whole frame, whose size follows the number of the dictionary.
        [0x28, 0xb5, 0x2f, 0xfd, flags, ref rest @ ..] => {
            let size =
                rest.iter().skip([0, 1, 2, 4][usize::from(flags & 3)]).take(1 << (flags >> 6));
            size.rev().fold(0, |size, &byte| size << 8 | u64::from(byte))
        }
        _ => 0,
    }
}

/// An input that is read a step at a time, with a look at the limits before each.
pub(crate) struct Steps<'a> {
    input: &'a mut dyn Read,
    size_hint: u64,
    options: &'a ReadOptions,
    /// Holds the buffers that steps are appended to.
    pub(crate) meter: &'a Meter<'a>,
    /// The most that a decompressor keeps, and the part of that which it has filled.
    window: u64,
    decoder: Reservation,
    size: u64,
    have_ended: bool,
}

impl Steps<'_> {
    pub(crate) fn have_ended(&self) -> bool {
        self.have_ended
    }

    /// The first step, whatever the size of the input.
    pub(crate) fn first(&mut self) -> Result<Vec<u8>, Error> {
        // One spare byte lets the end of the stream be seen without growing.
        let mut bytes = Vec::new();
        self.meter.grow(&mut bytes, self.size_hint.min(FIRST_STEP as u64) as usize + 1)?;
        self.append(FIRST_STEP, &mut bytes)?;
        if is_binary(&bytes) {
            // Decoding will refuse it, so a video need not be read to its end, nor be too large.
            (self.have_ended, self.size, self.size_hint) = (true, 0, 0);
        }
        bytes.shrink_to_fit();
        self.meter.hold_exactly(bytes.capacity())?;
        Ok(bytes)
    }

    /// Appends all the steps that are left. The meter then holds just `bytes`.
    pub(crate) fn append_rest(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.check_size()?;
        if !self.have_ended {
            self.meter.grow(bytes, self.size_hint.saturating_sub(self.size) as usize + STEP)?;
        }
        while !self.have_ended {
            self.append_next(bytes)?;
        }
        self.check_size()?;
        bytes.shrink_to_fit();
        Ok(self.meter.hold_exactly(bytes.capacity())?)
    }

    pub(crate) fn append_next(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.check_size()?;
        self.options.poll_loaded(self.size)?;
        let budget = self.meter.budget();
        budget.poll()?;
        budget.resize(&mut self.decoder, self.window.min(self.size + STEP as u64) as usize)?;
        self.meter.grow(bytes, STEP)?;
        self.append(STEP, bytes)
    }

    fn append(&mut self, step: usize, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let count = self.input.take(step as u64).read_to_end(bytes)?;
        self.size += count as u64;
        self.have_ended = count < step;
        Ok(())
    }

    fn check_size(&self) -> Result<(), Error> {
        let limit = self.options.max_size;
        if self.size.max(self.size_hint) > limit {
            let message = format!("the input passes the size limit of {limit} bytes, uncompressed");
            return Err(Error::too_large(message));
        }
        Ok(())
    }
}
