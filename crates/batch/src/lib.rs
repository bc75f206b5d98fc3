#![doc = include_str!("../README.md")]

mod batch;
mod error;
mod explanation;
mod figures;
mod job;
mod limits;
mod memory;
mod output_format;
mod paths;
mod picture;
mod pipeline;
mod scan;

pub use batch::{Batch, Outcome, Plan, Shard, Status, Summary};
pub use error::Error;
pub use figures::Figures;
pub use job::{Event, FinishedJob, Job, JobInput, JobOutput};
pub use limits::Limits;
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
pub use powerset_core::{Dfa, LabelId, LabelMode, Naming};
#[doc(no_inline)]
pub use powerset_io::{Format, MatchMode, PatternSyntax, ReadOptions, WriteOptions};
pub use scan::{LineMatch, scan};

/// The steps of a job, for the commands of `powerset` that do something else than convert.
#[doc(hidden)]
pub mod raw {
    pub use crate::error::{Kind, Result};
    pub use crate::explanation::Explanation;
    pub use crate::figures::ForecastFigures;
    pub use crate::job::{
        Origin, Target, check_folder, draft_text, pick_section, suits_subset_names,
    };
    pub use crate::memory::exceeds_memory;
    pub use crate::paths::would_replace;
    pub use crate::picture::{Picture, Shape};
}
