//! Which DFA to build: the options that `convert` and `batch` share.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use powerset_batch::Pipeline;
use powerset_convert::{Method, Sets};
use powerset_core::Naming;

use crate::terminal;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Conversion")]
pub struct Conversion {
    /// Build the minimal DFA, without dead states
    #[arg(long)]
    minimize: bool,

    /// How to minimize; the result is the same [default: auto]
    #[arg(long, value_name = "NAME", requires = "minimize", value_parser = method_parser())]
    method: Option<Method>,

    /// Add the sink state if a move is missing
    #[arg(long)]
    complete: bool,

    /// Keep the unreachable subsets too: 2^n states for an NFA of n
    #[arg(long, conflicts_with = "minimize")]
    all_subsets: bool,

    /// How states are named [default: subsets in tables and pictures of small DFAs, else ids]
    #[arg(long, value_name = "STYLE")]
    names: Option<Names>,

    /// Put the NFA states behind each state in JSON output
    #[arg(long, conflicts_with = "minimize")]
    keep_subsets: bool,

    /// How subsets are stored; the result is the same
    #[arg(long, value_name = "KIND", default_value = "auto")]
    sets: SetKind,

    /// Check the DFA against the input, by a route that does not share the engine
    #[arg(long)]
    verify: bool,

    /// Build the DFA and write only the figures
    #[arg(long)]
    pub no_output: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Names {
    /// q0, q1, …
    Ids,
    /// {p,q}: the NFA states behind each state
    Subsets,
    /// A, B, …
    Letters,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum SetKind {
    /// Chosen for each NFA
    Auto,
    /// Bitsets, for small NFAs and dense subsets
    Bits,
    /// Lists of members, for sparse subsets
    Lists,
    /// Sorted lists, for many sparse subsets of a medium NFA
    SortedLists,
    /// Roaring bitmaps, for large subsets of a large NFA
    Roaring,
}

impl Conversion {
    pub fn warn_of_idle_options(&self) {
        if self.minimize && self.names == Some(Names::Subsets) {
            terminal::warn("a state of a minimal DFA stands for no one subset, so it gets an id");
        }
    }

    /// Adds these options to `pipeline`.
    pub fn configure(&self, pipeline: Pipeline) -> Pipeline {
        let pipeline = pipeline
            .minimize(self.minimize)
            .method(self.method.unwrap_or_default())
            .complete(self.complete)
            .all_subsets(self.all_subsets)
            .keep_subsets(self.keep_subsets)
            .sets(self.sets.into())
            .verify(self.verify);
        self.names.map(Naming::from).into_iter().fold(pipeline, Pipeline::naming)
    }
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    let methods = || Method::ALL.iter().copied();
    PossibleValuesParser::new(methods().map(Method::name))
        .map(move |name| methods().find(|method| method.name() == name).unwrap_or_default())
}

impl From<Names> for Naming {
    fn from(names: Names) -> Self {
        match names {
            Names::Ids => Self::Ids,
            Names::Subsets => Self::Subsets,
            Names::Letters => Self::Letters,
        }
    }
}

impl From<SetKind> for Sets {
    fn from(kind: SetKind) -> Self {
        match kind {
            SetKind::Auto => Self::Auto,
            SetKind::Bits => Self::Bits,
            SetKind::Lists => Self::Lists,
            SetKind::SortedLists => Self::SortedLists,
            SetKind::Roaring => Self::Roaring,
        }
    }
}
