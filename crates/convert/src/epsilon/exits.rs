//! The first half of ε-removal: the moves that leave each ε-closure, move(E(q), a).

use std::ops::Range;

use powerset_core::{Budget, Meter, Nfa, NfaStateId, SymbolId};

use super::components::Components;
use crate::{Error, Reservation};

/// A symbol, and the component that it leads to.
type Exit = (SymbolId, u32);

/// For each component, the distinct moves of all that its ε-closure holds, in order.
///
/// A component that adds nothing to the exits of a successor shares that successor's list.
pub(super) struct Exits {
    lists: Vec<Exit>,
    list_of: Vec<Range<usize>>,
    _memory: Reservation,
}

impl Exits {
    pub(super) fn new(nfa: &Nfa, components: &Components, budget: &Budget) -> Result<Self, Error> {
        let (meter, scratch_meter) = (Meter::new(budget), Meter::new(budget));
        meter.hold(components.count() * size_of::<Range<usize>>())?;
        let mut list_of: Vec<Range<usize>> = Vec::with_capacity(components.count());
        let (mut lists, mut merged, mut least_result_bytes) = (Vec::new(), Vec::new(), 0_usize);
        for component in 0..components.count() as u32 {
            merged.clear();
            for &state in components.members(component) {
                let own = nfa.transitions(state).iter();
                scratch_meter.grow(&mut merged, own.len())?;
                merged.extend(own.map(|&(symbol, to)| (symbol, components.of(to))));
            }
            let mut longest = 0..0;
            for &successor in components.successors(component) {
                let list = list_of[successor as usize].clone();
                scratch_meter.grow(&mut merged, list.len())?;
                merged.extend_from_slice(&lists[list.clone()]);
                longest = std::cmp::max_by_key(longest, list, Range::len);
            }
            meter.spend(merged.len())?;
            // The stable sort is fastest on a few sorted runs, and needs room for a copy.
            budget.check_room(size_of_val(&merged[..]))?;
            merged.sort();
            merged.dedup();

            // Every exit becomes at least one move of every member.
            let row_bytes = merged.len() * size_of::<(SymbolId, NfaStateId)>();
            let bytes = row_bytes.saturating_mul(components.members(component).len());
            least_result_bytes = least_result_bytes.saturating_add(bytes);
            budget.check_room(least_result_bytes)?;
            if merged.len() > longest.len() {
                longest = lists.len()..lists.len() + merged.len();
                meter.grow(&mut lists, merged.len())?;
                lists.extend_from_slice(&merged);
            }
            list_of.push(longest);
        }
        Ok(Self { lists, list_of, _memory: meter.into_reservation() })
    }

    pub(super) fn of(&self, component: u32) -> &[Exit] {
        &self.lists[self.list_of[component as usize].clone()]
    }
}
