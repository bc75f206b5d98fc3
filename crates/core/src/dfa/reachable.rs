//! Dropping the states that no word leads to.

use std::sync::Arc;

use super::Subsets;
use super::table::Table;
use crate::reach::{reached, renumbering};
use crate::{Dfa, DfaStateId, Naming};

impl Dfa {
    /// The same language with only the states that some word leads to.
    ///
    /// They keep their order, labels, subsets and names: of the states `A` to `H`, `B`, `E` and `F` may
    /// remain. Letters that are kept in this way count as [given names](Naming::Ids) from then on.
    pub fn without_unreachable(&self) -> Self {
        let successors = |state: u32| self.table.row(state as usize).map(|(_, to)| to);
        let reachable = reached(self.state_count(), [self.start.as_u32()], successors);
        if !reachable.contains(&false) {
            return self.clone();
        }
        let new_ids = renumbering(&reachable);
        let renumber = |old| new_ids(old).expect("a reachable state leads only to reachable ones");
        let kept = self.states().filter(|state| reachable[state.index()]);
        let row = |it: DfaStateId| self.table.row(it.index()).map(|(on, to)| (on, renumber(to)));
        let is_lettered = self.naming == Naming::Letters;
        let name = |state: DfaStateId| match is_lettered {
            true => self.state_name(state),
            false => self.names.of_state(state.as_u32()),
        };
        Self {
            alphabet: Arc::clone(&self.alphabet),
            classes: self.classes.clone(),
            table: Table::Sparse(kept.clone().map(row).collect()),
            accepting: kept.clone().map(|state| self.is_accepting(state)).collect(),
            labelling: (self.raw_labelling())
                .map(|labelling| Box::new(labelling.select(kept.clone().map(DfaStateId::index)))),
            start: DfaStateId::new(renumber(self.start.as_u32())),
            names: kept.clone().map(name).collect(),
            naming: if is_lettered { Naming::Ids } else { self.naming },
            subsets: self.subsets.as_ref().map(|subsets| Subsets {
                sets: kept.map(|state| subsets.sets[state.index()].clone()).collect(),
                member_names: Arc::clone(&subsets.member_names),
            }),
        }
    }
}
