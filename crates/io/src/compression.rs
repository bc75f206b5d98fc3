//! gzip and zstd.
//!
//! Output is cut into blocks of a fixed size, each compressed as a member (or frame) of its own.
//! Every decompressor joins those, and the bytes do not depend on how many threads made them.

use std::io::{self, Read, Write};
use std::path::Path;

use powerset_core::{Budget, Meter};

use crate::Error;
use crate::parallel::{self, Queue};

/// Large enough that starting afresh costs little of the ratio.
const BLOCK: usize = 1 << 20;

/// What a block of this length takes, with its member and the tables of its compressor.
fn block_cost(length: usize) -> usize {
    (512 << 10) + 4 * length
}

/// A way of compressing a file. Each needs its Cargo feature; both are on by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// gzip, `.gz`.
    Gzip,
    /// Zstandard, `.zst`.
    Zstd,
}

impl Compression {
    /// The compression that a file's extension stands for.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        [Self::Gzip, Self::Zstd]
            .into_iter()
            .find(|it| extension.eq_ignore_ascii_case(it.extension()))
    }

    /// The extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Gzip => "gz",
            Self::Zstd => "zst",
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        }
    }

    /// `head` is the first four bytes, or fewer if the stream was cut there.
    pub(crate) fn from_magic(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f] | [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5] | [0x28, 0xb5, 0x2f] => Some(Self::Zstd),
            // pzstd opens with a skippable frame.
            [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// Gives `read` the content of `input`, and says whether that is being decompressed.
    #[doc(hidden)]
    pub fn raw_unpack<T>(
        input: &mut dyn Read,
        read: impl FnOnce(&mut dyn Read, bool) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut magic = Vec::with_capacity(4);
        input.take(4).read_to_end(&mut magic)?;
        let mut input = magic.chain(input);
        let Some(compression) = Self::from_magic(&magic) else { return read(&mut input, false) };
        read(&mut (compression.backend()?.decoder)(&mut input)?, true).map_err(|error| {
            use io::ErrorKind::{InvalidData, InvalidInput, Other, UnexpectedEof};
            let name = compression.name();
            match error.io_error_kind() {
                Some(UnexpectedEof) => Error::new(format!("the {name} data is truncated")),
                Some(InvalidData | InvalidInput | Other) => {
                    Error::new(format!("the {name} data is damaged: {error}"))
                }
                _ => error,
            }
        })
    }

    /// Compresses what `write` writes. If that `may_be_long`, other threads do so while it goes on.
    pub(crate) fn encode(
        self,
        output: &mut dyn Write,
        may_be_long: bool,
        budget: &Budget,
        write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let compress = self.backend()?.compress;
        parallel::with_queue(
            may_be_long,
            |block: Vec<u8>| (compress(&block), block),
            |queue| {
                let meter = Meter::new(budget);
                // The blocks of the writer, which can be made smaller, get what this leaves.
                meter.hold(if may_be_long { block_cost(BLOCK) } else { 0 })?;
                let mut encoder = Encoder { block: Vec::new(), queue, output, meter };
                write(&mut encoder)?;
                // Even an empty stream needs one member.
                encoder.queue.push(std::mem::take(&mut encoder.block));
                while encoder.pass_on()?.is_some() {}
                Ok(encoder.output.flush()?)
            },
        )
    }

    fn backend(self) -> Result<Backend, Error> {
        let backend = match self {
            #[cfg(feature = "gzip")]
            Self::Gzip => Some(Backend {
                decoder: |input| Ok(Box::new(flate2::read::MultiGzDecoder::new(input))),
                compress: |block| {
                    let mut member =
                        flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::new(3));
                    member.write_all(block)?;
                    member.finish()
                },
            }),
            #[cfg(feature = "zstd")]
            Self::Zstd => Some(Backend {
                decoder: |input| Ok(Box::new(zstd::Decoder::new(input)?)),
                compress: |block| {
                    let mut frame = zstd::bulk::Compressor::new(zstd::DEFAULT_COMPRESSION_LEVEL)?;
                    frame.include_checksum(true)?;
                    frame.compress(block)
                },
            }),
            #[cfg(not(all(feature = "gzip", feature = "zstd")))]
            _ => None,
        };
        backend.ok_or_else(|| Error::feature_off("this compression", self.name()))
    }
}

#[derive(Clone, Copy)]
struct Backend {
    decoder: fn(&mut dyn Read) -> io::Result<Box<dyn Read + '_>>,
    compress: fn(&[u8]) -> io::Result<Vec<u8>>,
}

/// Cuts what is written to it into blocks, and passes them on compressed.
struct Encoder<'a, 'q> {
    block: Vec<u8>,
    queue: &'a mut Queue<'q, Vec<u8>, Member>,
    output: &'a mut dyn Write,
    meter: Meter<'a>,
}

/// A compressed block, and the block, whose buffer is used again.
type Member = (io::Result<Vec<u8>>, Vec<u8>);

impl Encoder<'_, '_> {
    /// Writes the oldest member, if there is one, and returns its block.
    fn pass_on(&mut self) -> io::Result<Option<Vec<u8>>> {
        let Some((member, block)) = self.queue.pop() else { return Ok(None) };
        self.output.write_all(&member?)?;
        Ok(Some(block))
    }
}

impl Write for Encoder<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A full block waits for another byte, so that the last is empty only in an empty stream.
        if self.block.len() == BLOCK && !bytes.is_empty() {
            self.queue.push(std::mem::take(&mut self.block));
            if self.queue.is_full() || self.meter.budget().room() / 2 < block_cost(BLOCK) {
                self.block = self.pass_on()?.unwrap_or_default();
                self.block.clear();
            } else {
                self.meter.hold(block_cost(BLOCK))?;
            }
            self.block.reserve_exact(BLOCK);
        }
        let count = bytes.len().min(BLOCK - self.block.len());
        self.meter.hold_exactly(self.meter.held().max(block_cost(self.block.len() + count)))?;
        self.block.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    /// Does nothing: where a block ends must not depend on the caller.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
