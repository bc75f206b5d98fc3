#![doc = include_str!("../README.md")]

mod any_automaton;
mod batch;
mod commit;
mod error;
mod explanation;
mod figures;
mod job;
mod limits;
mod memory;
mod operation;
mod output_format;
mod paths;
mod picture;
mod pipeline;
mod scan;
mod split_folder;
mod symbol_changes;

pub use any_automaton::AnyAutomaton;
pub use batch::{Batch, Outcome, Plan, Shard, Status, Summary};
pub use error::{Error, Result};
pub use explanation::Explanation;
pub use figures::{Figures, ForecastFigures};
pub use job::{Event, FinishedJob, Job, JobInput, JobOutput, Origin, Target};
pub use limits::Limits;
pub use operation::Operation;
pub use output_format::OutputFormat;
pub use pipeline::Pipeline;
#[cfg(feature = "cluster")]
#[doc(no_inline)]
pub use powerset_cluster::{Hosts, Setup};
#[doc(no_inline)]
pub use powerset_convert::{
    CancelToken, Forecast, Limit, MemoryBudget, Method, Progress, Scanner, Sets,
};
#[doc(no_inline)]
pub use powerset_core::{Budget, Dfa, LabelId, LabelMode, Message, Naming};
#[doc(no_inline)]
pub use powerset_io::{Format, MatchMode, PatternSyntax, ReadOptions, WriteOptions};
pub use scan::{LineMatch, scan};
pub use split_folder::SplitFolder;
pub use symbol_changes::SymbolChanges;
