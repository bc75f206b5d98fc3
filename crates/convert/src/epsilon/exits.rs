//! The first half of ε-removal: the moves that leave each ε-closure, move(E(q), a).

use std::ops::Range;

use powerset_core::{Nfa, NfaStateId, SymbolId};

use super::components::Components;
use crate::limits::{BudgetedVec, Guard, Poller};
use crate::{Error, Reservation};

/// A symbol, and the component that it leads to.
type Exit = (SymbolId, u32);

/// For each component, the distinct moves of all that its ε-closure holds, in order.
///
/// A component that adds nothing to the exits of a successor shares that successor's list.
pub(super) struct Exits {
    lists: BudgetedVec<Exit>,
    list_of: Vec<Range<usize>>,
    _memory: Reservation,
}

impl Exits {
    pub(super) fn new(nfa: &Nfa, components: &Components, guard: &Guard) -> Result<Self, Error> {
        let memory = guard.reserve(components.count() * size_of::<Range<usize>>())?;
        let mut list_of: Vec<Range<usize>> = Vec::with_capacity(components.count());
        let mut lists = BudgetedVec::new(guard)?;
        let mut merged = BudgetedVec::<Exit>::new(guard)?;
        let (mut least_result_bytes, mut poller) = (0_usize, Poller::default());
        for component in 0..components.count() as u32 {
            merged.clear();
            for &state in components.members(component) {
                let own = nfa.transitions(state).iter();
                merged.extend(own.map(|&(symbol, to)| (symbol, components.of(to))), guard)?;
            }
            let mut longest = 0..0;
            for &successor in components.successors(component) {
                let list = list_of[successor as usize].clone();
                merged.extend(lists[list.clone()].iter().copied(), guard)?;
                longest = std::cmp::max_by_key(longest, list, Range::len);
            }
            poller.count(merged.len(), guard)?;
            merged.sort_and_dedup(guard)?;

            // Every exit becomes at least one move of every member.
            let row_bytes = merged.len() * size_of::<(SymbolId, NfaStateId)>();
            let bytes = row_bytes.saturating_mul(components.members(component).len());
            least_result_bytes = least_result_bytes.saturating_add(bytes);
            guard.check_room(least_result_bytes)?;
            if merged.len() > longest.len() {
                longest = lists.len()..lists.len() + merged.len();
                lists.extend(merged.iter().copied(), guard)?;
            }
            list_of.push(longest);
        }
        Ok(Self { lists, list_of, _memory: memory })
    }

    pub(super) fn of(&self, component: u32) -> &[Exit] {
        &self.lists[self.list_of[component as usize].clone()]
    }
}
