//! A finished DFA whose table is in the workers' stores.

use std::sync::Arc;

use powerset_convert::{Limit, Reservation};
use powerset_core::raw::{self, Detail, DfaStream, NO_MOVE, Rows};
use powerset_core::{Budget, Dfa, DfaStateId};
use powerset_io::Automaton;

use crate::error::{Error, Result};
use crate::table::Table;

/// A DFA that need not fit in memory, and whose states may be more than 32 bits can count.
///
/// The functions of `powerset-io` write it in att, ba, json, mata, timbuk and vtf, in the same
/// bytes as a [`Dfa`]. For anything else, [`load`](Self::load) it.
#[derive(Debug)]
pub struct StoredDfa {
    pub(crate) stream: DfaStream,
    pub(crate) table: Arc<Table>,
    /// The moves: one for each class, and one for each symbol.
    pub(crate) move_counts: [u64; 2],
    pub(crate) budget: Arc<Budget>,
}

impl StoredDfa {
    /// The number of states.
    pub fn state_count(&self) -> u64 {
        self.stream.state_count()
    }

    /// The number of transitions, one for each symbol and not each class.
    pub fn transition_count(&self) -> u64 {
        self.move_counts[1]
    }

    /// Reads it into memory.
    ///
    /// # Errors
    /// If it does not fit within the session's limits, or a file cannot be read.
    pub fn load(&self) -> Result<Dfa> {
        Ok(self.load_reserved()?.0)
    }

    /// Like [`load`](Self::load), but if it does not fit, the error says that it has too many
    /// states to do `purpose` in memory. That is a verb, like "minimize".
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn load_to(&self, purpose: &str) -> Result<Dfa> {
        self.load().map_err(|error| self.explain(error, purpose))
    }

    /// Also returns its share of the memory limit.
    pub(crate) fn load_reserved(&self) -> Result<(Dfa, Reservation)> {
        let (states, most) = (self.state_count(), u64::from(NO_MOVE) - 1);
        if states > most {
            return Err(self.budget.reached(Limit::States(most)).into());
        }
        let (alphabet, classes, ..) = self.stream.outline().clone().into_raw();
        let (width, moves) = (classes.count(), self.move_counts[0]);
        let (dense_bytes, sparse_bytes) = (4 * states * width as u64, 8 * (states + moves));
        let mut labels = self.stream.outline().raw_labelling().map(raw::Labelling::builder);
        let mark_bytes = states * if labels.is_some() { 5 } else { 1 };
        let table_bytes = (dense_bytes.min(sparse_bytes) + mark_bytes) as usize;
        let mut memory = self.budget.reserve(table_bytes)?;

        let states = states as usize;
        let mut table = if dense_bytes <= sparse_bytes {
            raw::Table::Dense { width, cells: vec![NO_MOVE; states * width] }
        } else {
            raw::Table::Sparse(Rows::with_capacity(states, moves as usize))
        };
        let mut accepting = Vec::with_capacity(states);
        let mut label_sets = Vec::with_capacity(if labels.is_some() { states } else { 0 });
        for block in self.table.pieces(Detail::Moves) {
            self.budget.poll()?;
            let block = block?;
            let sets =
                labels.as_ref().map(|it| it.memory_bytes() + 4 * block.labels.memory_bytes());
            self.budget.resize(&mut memory, table_bytes + sets.unwrap_or(0))?;
            for (row, state) in (0..block.accepting.len()).zip(accepting.len()..) {
                let moves = block.moves.row(row).iter();
                let moves =
                    moves.map(|&(class, to)| (class, (to - self.table.states.start) as u32));
                push_row(&mut table, state, moves);
                label_sets.extend(labels.as_mut().map(|it| it.intern(block.labels.row(row))));
            }
            accepting.extend(block.accepting);
        }
        let mut dfa = Dfa::from_raw(alphabet, classes, table, accepting, DfaStateId::new(0));
        dfa.set_raw_labelling(labels.map(|labels| labels.finish_with(label_sets)));
        Ok((dfa, memory))
    }

    /// Says what did not fit, if `error` is about size. `verb` is like "minimize".
    pub(crate) fn explain(&self, error: Error, verb: &str) -> Error {
        if !matches!(error.limit(), Some(Limit::Memory(_) | Limit::States(_))) {
            return error;
        }
        let states = self.state_count();
        error.context(format!("the DFA has {states} states, too many to {verb} in memory"))
    }
}

fn push_row(table: &mut raw::Table, state: usize, moves: impl Iterator<Item = (u32, u32)>) {
    match table {
        raw::Table::Dense { width, cells } => {
            moves.for_each(|(class, to)| cells[state * *width + class as usize] = to);
        }
        raw::Table::Sparse(rows) => {
            rows.push_row(moves);
        }
    }
}

impl<'a> From<&'a StoredDfa> for Automaton<'a> {
    fn from(dfa: &'a StoredDfa) -> Self {
        Self::raw_streamed(&dfa.stream)
    }
}
