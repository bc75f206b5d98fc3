//! The subset construction. docs/engine.md shows the textbook loop beside these modules.
//!
//! - [`graph`] is the NFA as the engine reads it: by symbol class.
//! - [`sets`] are the ways to store a subset, as a [`key`], and to find its successors.
//! - [`search`] owns the frontier, the index of known subsets and the numbering.
//! - [`plan`] picks a representation from a [`sample`] of the subsets.
//! - [`construction`] runs a search under a changing plan, and adds [`labels`].
//! - [`footprint`] says what memory every plan needs, for the forecast.
//! - [`step`] offers the successor step alone, to searches outside the engine.

mod buffer;
mod construction;
mod cpu;
mod diagram_search;
mod footprint;
mod graph;
mod key;
mod labels;
mod plan;
mod sample;
mod search;
mod sets;
mod step;
mod sync;

pub(crate) use buffer::Buffer;
pub(crate) use construction::{Built, Construction};
pub(crate) use cpu::prefer_huge_pages;
pub use cpu::prefetch;
pub(crate) use diagram_search::DiagramSearch;
pub(crate) use footprint::least_bytes;
pub(crate) use graph::Graph;
pub(crate) use plan::Options;
pub(crate) use search::SOLO_WORK;
pub(crate) use sets::{DiagramGraph, DiagramNode};
pub use step::{KEY_VERSION, StepScratch, Stepper};
