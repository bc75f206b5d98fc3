//! AT&T text: `source target input output [weight]` for a move, `state [weight]` for acceptance.
//!
//! OpenFst, foma and HFST disagree on ε, on the start state and on what four fields mean, and a
//! file does not say whose it is. The reader goes by what the file shows, and warns where it guesses.

mod fields;
mod labels;
mod order;
mod plain;
mod read;
mod signs;
mod spelling;
mod start;
mod symbols;
mod write;

use fields::{Fields, weight};
use spelling::is_number;

use crate::codec::{Codec, Likeness};
use crate::source::first_lines;
use crate::{AttDialect, AttLabels, AttSymbols, ReadOptions, WriteOptions};

pub(super) const CODEC: Codec = Codec {
    detect,
    read: Some(read::read),
    scanner: plain::scanner,
    write: Some(write::write),
    // foma would take the separator for an accepting state.
    separator: |options| (options.att_dialect == AttDialect::Hfst).then_some("--\n"),
    ..Codec::NONE
};

impl ReadOptions {
    /// Reads AT&T text in this dialect. Default: tell it from the content, and warn of a guess.
    #[must_use]
    pub fn att_dialect(mut self, dialect: AttDialect) -> Self {
        self.att.dialect = Some(dialect);
        self
    }

    /// Reads the fourth field of AT&T text as a weight, as `fstcompile --acceptor` does. Default:
    /// it is the output label, unless the file can only be meant the other way.
    #[must_use]
    pub fn att_acceptor(mut self, is_acceptor: bool) -> Self {
        self.att.is_acceptor = is_acceptor;
        self
    }

    /// Takes the alphabet of AT&T text from a symbol table. The labels are then all its names, or
    /// all its numbers. Default: the labels are the alphabet.
    #[must_use]
    pub fn att_symbols(mut self, symbols: AttSymbols) -> Self {
        self.att.symbols = Some(symbols);
        self
    }

    /// Says what labels that look like numbers are. Default: tell it from the content and the
    /// symbol table, and refuse a text that fits the table both ways.
    #[must_use]
    pub fn att_labels(mut self, labels: AttLabels) -> Self {
        self.att_labels = Some(labels);
        self
    }
}

impl WriteOptions {
    /// Writes AT&T text in this dialect. Default: [`AttDialect::Foma`].
    #[must_use]
    pub fn att_dialect(mut self, dialect: AttDialect) -> Self {
        self.att_dialect = dialect;
        self
    }
}

/// Any table of numbers has the shape of moves, so it takes a repeated label or an accepting state.
fn detect(text: &str) -> Likeness {
    let last = text.trim_end().rsplit('\n').next();
    let (mut has_move, mut is_marked, mut has_stray) = (false, false, false);
    for line in first_lines(text).take(32).filter(|line| *line != "--") {
        match *Fields::new(line) {
            [state] if is_number(state) => is_marked = true,
            [state, cost] if is_number(state) && weight(cost).is_some() => is_marked = true,
            [from, to, ref labels @ ..]
                if is_number(from) && is_number(to) && labels.len() <= 3 =>
            {
                has_move = true;
                is_marked |= matches!(labels, [input, output, ..] if input == output);
            }
            _ if has_move => has_stray = true,
            _ => return Likeness::No,
        }
    }
    is_marked |= last.is_some_and(|line| is_number(line.trim()));
    match (has_move && is_marked, has_stray) {
        (false, _) => Likeness::No,
        (true, true) => Likeness::Maybe,
        (true, false) => Likeness::Certain,
    }
}
