//! The readers and writers, one module for each format. To add one, name it in `format.rs`, write
//! its [`Codec`], and enter that here.

#[cfg(feature = "att")]
mod att;
#[cfg(feature = "aut")]
mod aut;
#[cfg(feature = "ba")]
mod ba;
#[cfg(feature = "code")]
mod code;
#[cfg(feature = "dot")]
pub(crate) mod dot;
#[cfg(feature = "jflap")]
pub(crate) mod jflap;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "list")]
mod list;
#[cfg(feature = "mata")]
mod mata;
#[cfg(feature = "mona")]
mod mona;
#[cfg(any(feature = "anml", feature = "mnrl"))]
mod network;
#[cfg(feature = "rules")]
pub(crate) mod rules;
#[cfg(feature = "table")]
pub(crate) mod table;
#[cfg(feature = "timbuk")]
mod timbuk;
#[cfg(any(feature = "json", feature = "list", feature = "yaml"))]
mod tree;
#[cfg(feature = "walnut")]
mod walnut;

use crate::codec::{Codec, Reader, Writer};
use crate::{Error, Format, WriteOptions};

macro_rules! codecs {
    ($($variant:ident: $feature:literal => $codec:path;)*) => {
        impl Format {
            /// Fails if the format's feature is off.
            pub(crate) fn codec(self) -> Result<&'static Codec, Error> {
                match self {
                    $(
                        #[cfg(feature = $feature)]
                        Self::$variant => Ok(&$codec),
                        #[cfg(not(feature = $feature))]
                        Self::$variant => Err(Error::feature_off(self.name(), $feature)),
                    )*
                }
            }
        }
    };
}

codecs! {
    Vtf: "mata" => mata::VTF;
    Mata: "mata" => mata::MATA;
    Timbuk: "timbuk" => timbuk::CODEC;
    Jflap: "jflap" => jflap::CODEC;
    Dot: "dot" => dot::CODEC;
    Json: "json" => json::CODEC;
    Ba: "ba" => ba::CODEC;
    Att: "att" => att::CODEC;
    Markdown: "table" => table::MARKDOWN;
    Csv: "table" => table::CSV;
    Tsv: "table" => table::TSV;
    Table: "table" => table::TABLE;
    Latex: "table" => table::LATEX;
    Rules: "rules" => rules::CODEC;
    Walnut: "walnut" => walnut::CODEC;
    Aut: "aut" => aut::CODEC;
    Anml: "anml" => network::anml::CODEC;
    Mnrl: "mnrl" => network::mnrl::CODEC;
    C: "code" => code::C;
    Rust: "code" => code::RUST;
    Yaml: "yaml" => tree::yaml::CODEC;
    List: "list" => list::CODEC;
    Mona: "mona" => mona::CODEC;
}

impl Format {
    /// Whether this build reads the format.
    pub fn is_readable(self) -> bool {
        self.codec().is_ok_and(|codec| codec.read.is_some())
    }

    /// Whether this build writes the format.
    pub fn is_writable(self) -> bool {
        self.codec().is_ok_and(|codec| codec.write.is_some())
    }

    /// Whether it can be written from a DFA that is not in memory.
    #[doc(hidden)]
    pub fn raw_streams(self) -> bool {
        matches!(self, Self::Att | Self::Ba | Self::Json | Self::Mata | Self::Timbuk | Self::Vtf)
    }

    /// Whether a file written with these options can hold more than one automaton.
    pub fn holds_several(self, options: &WriteOptions) -> bool {
        self.codec().is_ok_and(|codec| (codec.separator)(options).is_some())
    }

    /// The error that writing this format would end in, for a caller who wants it before the work.
    #[doc(hidden)]
    pub fn check_writable(self) -> Result<(), Error> {
        self.writer().map(drop)
    }

    pub(crate) fn reader(self) -> Result<Reader, Error> {
        self.codec()?.read.ok_or_else(|| {
            let others = Self::list(Self::is_readable);
            Error::new(format!("{self} can be written but not read; use one of {others}"))
        })
    }

    pub(crate) fn writer(self) -> Result<Writer, Error> {
        self.codec()?.write.ok_or_else(|| {
            let others = Self::list(Self::is_writable);
            Error::new(format!("{self} can be read but not written; use one of {others}"))
        })
    }
}
