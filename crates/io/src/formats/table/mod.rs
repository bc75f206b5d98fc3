//! Transition tables: a row for each state and a column for each symbol.
//!
//! ```text
//! δ       0        1
//! ->  q0  {q0,q1}  {q0}
//!     q1  ∅        {q2}
//! *   q2  ∅        ∅
//! ```
//!
//! [`text`], [`markdown`], [`csv`] and [`latex`] know only how cells are set apart and escaped;
//! the rest is the same for all. To write, [`layout`] makes the cells. To read, [`document`] picks
//! the transition tables, and [`matrix`] or [`move_rows`] hands their cells to [`crate::loose`].

mod aligned;
mod columns;
mod csv;
mod document;
mod grid;
mod heading;
pub(crate) mod latex;
pub(crate) mod layout;
pub(crate) mod markdown;
mod matrix;
mod move_rows;
mod notation;
mod ruled;
mod sheet;
pub(crate) mod text;
mod tokens;
mod written;

use layout::{Arrows, Layout};

use crate::codec::Codec;

pub(super) const TABLE: Codec = Codec {
    examine: text::examine,
    read: Some(text::read),
    write: Some(|automaton, out| {
        Ok(text::write(Layout::new(automaton, out.meter)?.rows(Arrows::Ascii), out)?)
    }),
    ..Codec::NONE
};

pub(super) const MARKDOWN: Codec = Codec {
    examine: markdown::examine,
    read: Some(markdown::read),
    write: Some(|automaton, out| {
        Ok(markdown::write(Layout::new(automaton, out.meter)?.rows(Arrows::Unicode), out)?)
    }),
    separator: |_| Some("\n"),
    ..Codec::NONE
};

pub(super) const CSV: Codec = Codec {
    examine: |text, meter| csv::examine(text, b",;", meter),
    read: Some(csv::read),
    write: Some(|automaton, out| {
        Ok(csv::write(Layout::new(automaton, out.meter)?.rows(Arrows::Unicode), ",", out)?)
    }),
    ..Codec::NONE
};

pub(super) const TSV: Codec = Codec {
    examine: |text, meter| csv::examine(text, b"\t", meter),
    write: Some(|automaton, out| {
        Ok(csv::write(Layout::new(automaton, out.meter)?.rows(Arrows::Unicode), "\t", out)?)
    }),
    ..CSV
};

pub(super) const LATEX: Codec = Codec {
    write: Some(|automaton, out| {
        let layout = Layout::new(automaton, out.meter)?;
        let rows = layout.rows(Arrows::Unicode);
        let width = latex::table_width(rows.clone())?;
        Ok(latex::write_document(width, out, |out| latex::write_table(rows, 1, out))?)
    }),
    ..Codec::NONE
};
