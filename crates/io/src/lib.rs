#![doc = include_str!("../README.md")]
// The formats share helpers, and a build with a few of them uses only some.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports))]

mod alternatives;
mod atomic;
mod automaton;
mod bulk;
mod byte_set;
mod codec;
mod compression;
mod decode;
mod detect;
mod emit;
mod error;
#[cfg(feature = "table")]
mod explain;
mod format;
mod formats;
mod intake;
#[cfg(any(feature = "json", feature = "mnrl"))]
mod json_text;
#[cfg(any(feature = "att", feature = "jflap", feature = "rules"))]
mod keywords;
mod label_list;
mod load;
#[cfg(any(
    feature = "dot",
    feature = "json",
    feature = "list",
    feature = "table",
    feature = "yaml"
))]
mod loose;
mod meanings;
mod options;
mod parallel;
mod plain;
mod quoting;
mod read;
#[cfg(any(feature = "code", feature = "rules"))]
mod repertoire;
mod reserve;
mod slices;
mod source;
mod spelling;
mod symbol_list;
#[cfg(feature = "symbolic")]
mod symbolic;
#[cfg(any(feature = "code", feature = "rules"))]
mod utf8;
mod whole;
mod wide;
mod write;
#[cfg(any(feature = "anml", feature = "jflap"))]
mod xml;

pub use atomic::AtomicFile;
pub use automaton::Automaton;
pub use compression::Compression;
pub use error::{Error, Warning};
#[cfg(feature = "table")]
pub use explain::{Steps, write_explanation};
pub use format::Format;
#[cfg(feature = "dot")]
pub use formats::dot::tree::write_tree;
#[cfg(feature = "jflap")]
pub use formats::jflap::JflapLabels;
#[cfg(feature = "att")]
pub use options::att::{AttDialect, AttLabels, AttSymbols};
#[cfg(feature = "rules")]
pub use options::rules::{MatchMode, PatternSyntax};
pub use options::{ReadOptions, WriteOptions};
#[doc(no_inline)]
pub use powerset_core::{
    Alphabet, AlphabetKind, ComputationTree, Dfa, DfaBuilder, DfaStateId, LabelId, LabelMode, Nfa,
    NfaBuilder, NfaStateId, SymbolId, WideAutomaton,
};
#[cfg(feature = "rules")]
pub use read::read_patterns;
pub use read::{Document, detect_path, read, read_path};
#[cfg(feature = "symbolic")]
pub use symbolic::{TokenMap, align};
pub use write::{
    write, write_all, write_all_path, write_path, write_warnings, write_wide, write_wide_warnings,
};
