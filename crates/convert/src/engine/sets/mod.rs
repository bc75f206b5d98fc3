//! The ways to store a subset and to find its successors.
//!
//! [`representation`] lists and prices them, and an [`expander`] is one of them at work. It turns the
//! keys of known subsets into the keys of their [`successors`].
//!
//! | A subset is | One at a time | All classes at once | 256 subsets at once |
//! |---|---|---|---|
//! | A sorted list | [`edge_walk`] | [`list_table`] | [`list_slices`] |
//! | A bitset | | [`bit_table`] | [`bit_slices`] |
//! | Shared containers | | [`roaring`] | |

mod bit_matrix;
mod bit_slices;
mod bit_table;
mod closure;
mod columns;
mod diagram_walk;
mod edge_walk;
mod expander;
mod list_slices;
mod list_table;
mod representation;
mod roaring;
mod slices;
mod successors;

pub(super) use self::diagram_walk::DiagramWalk;
pub(crate) use self::diagram_walk::{DiagramGraph, DiagramNode};
pub(super) use self::expander::{Expander, ExpanderScratch};
pub(super) use self::representation::{AverageSubset, Encoding, Representation};
pub(super) use self::roaring::Blocks;
pub(super) use self::slices::LANES;
pub(super) use self::successors::{Halt, Successor, SuccessorSink, Successors};
