//! gzip and zstd.
//!
//! Output is cut into blocks of a fixed size, each compressed as a member (or frame) of its own.
//! Every decompressor joins those, and the bytes do not depend on how many threads made them.

use std::io::{self, Read, Write};
use std::path::Path;

use crate::Error;
use crate::parallel;

/// Large enough that starting afresh costs little of the ratio.
const BLOCK: usize = 1 << 20;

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

/// Compresses what is written to it. Without [`finish`](Self::finish), the end is lost.
pub(crate) struct Encoder<'a> {
    backend: Backend,
    pending: Vec<u8>,
    output: &'a mut dyn Write,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(compression: Compression, output: &'a mut dyn Write) -> Result<Self, Error> {
        Ok(Self { backend: compression.backend()?, pending: Vec::new(), output })
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        // Even an empty stream needs one member.
        self.compress(self.pending.len().div_ceil(BLOCK).max(1))?;
        self.output.flush()
    }

    fn compress(&mut self, blocks: usize) -> io::Result<()> {
        let Self { backend, pending, output } = self;
        let bound = |block: usize| pending.len().min(block * BLOCK);
        let compress = |block| (backend.compress)(&pending[bound(block)..bound(block + 1)]);
        for member in parallel::map(blocks, compress) {
            output.write_all(&member?)?;
        }
        pending.drain(..bound(blocks));
        Ok(())
    }
}

impl Write for Encoder<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        // At least a byte stays behind, so that the last member is empty only in an empty stream.
        let blocks = self.pending.len().saturating_sub(1) / BLOCK;
        if blocks > 0 && blocks >= 4 * parallel::threads() {
            self.compress(blocks)?;
        }
        Ok(bytes.len())
    }

    /// Does nothing: where a block ends must not depend on the caller.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
