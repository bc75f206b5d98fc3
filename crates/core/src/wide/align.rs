//! Puts two wide automata over one list of variables.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;

use super::{BottomUp, Decision, Diagram, DiagramStore, Visit, WideAutomaton, check_variables};
use crate::rows::Rows;
use crate::{Budget, Error, Stop};

impl WideAutomaton {
    /// The same two automata over the variables of both, matched by name. Neither cares about those
    /// that it gains. Where their orders differ, that of `left` holds.
    ///
    /// # Errors
    /// If that makes too many variables, or the diagrams grow past the budget in the new order.
    pub fn with_common_variables<'a>(
        left: &'a Self,
        right: &'a Self,
        budget: &Budget,
    ) -> Result<[Cow<'a, Self>; 2], Error> {
        // Each operand chooses the values of its erased variables for itself.
        if left.variables == right.variables && left.variables.iter().all(Option::is_some) {
            return Ok([left, right].map(Cow::Borrowed));
        }
        let (variables, [of_left, of_right]) = merge(&left.variables, &right.variables);
        check_variables(&variables)?;
        let (variables, budget) = (variables.into(), &budget.start());
        let left = left.over(&variables, &of_left, budget)?;
        Ok([left, right.over(&variables, &of_right, budget)?].map(Cow::Owned))
    }

    /// `places` says where each of its own variables is among the new ones.
    pub(super) fn over(
        &self,
        variables: &Arc<[Option<String>]>,
        places: &[u32],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        budget.check_room(self.memory_bytes() as usize)?;
        let mut moved = Self { variables: Arc::clone(variables), ..self.clone() };
        if !places.is_sorted() {
            let mut store = DiagramStore::new(budget);
            moved.diagrams = self.map_diagrams(budget, |visit| match visit {
                Visit::Leaf(leaf) => Ok(leaf),
                Visit::Decision(old, branches) => store.select(places[old as usize], branches),
            })?;
            moved.decisions = store.into_decisions().into();
        } else if !places.iter().copied().eq(0..places.len() as u32) {
            let renumbered =
                |it: &Decision| Decision { variable: places[it.variable as usize], ..*it };
            moved.decisions = Arc::new(self.decisions.iter().map(renumbered).collect());
        }
        Ok(moved)
    }

    /// Each state's diagrams, made anew from their leaves up.
    pub(super) fn map_diagrams(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(Visit<Diagram>) -> Result<Diagram, Stop>,
    ) -> Result<Rows<Diagram>, Stop> {
        let (mut walk, mut diagrams) = (BottomUp::new(&self.decisions, budget)?, Rows::default());
        for row in self.diagrams.iter() {
            for &diagram in row {
                let mapped = walk.value(diagram, &mut visit)?;
                diagrams.items.extend(Some(mapped).filter(|&it| it != Diagram::NOWHERE));
            }
            diagrams.end_row();
        }
        Ok(diagrams)
    }
}

/// Both lists in one, and the places in it of each list's variables. One that only `right` has
/// comes just before the next that they share, so that its order survives wherever it can.
fn merge(
    left: &[Option<String>],
    right: &[Option<String>],
) -> (Vec<Option<String>>, [Vec<u32>; 2]) {
    let in_left: HashMap<_, _> = left.iter().zip(0..).filter(|it| it.0.is_some()).collect();
    let (mut before, mut waiting) = (vec![Vec::new(); left.len() + 1], Vec::new());
    for (index, variable) in right.iter().enumerate() {
        match in_left.get(variable) {
            Some(&shared) => Vec::append(&mut before[shared], &mut waiting),
            None => waiting.push(index),
        }
    }
    before[left.len()] = waiting;
    let (mut all, mut of_left, mut of_right) = (Vec::new(), Vec::new(), vec![0; right.len()]);
    for (index, newcomers) in before.into_iter().enumerate() {
        for newcomer in newcomers {
            of_right[newcomer] = all.len() as u32;
            all.push(right[newcomer].clone());
        }
        of_left.extend(left.get(index).map(|_| all.len() as u32));
        all.extend(left.get(index).cloned());
    }
    for (place, variable) in of_right.iter_mut().zip(right) {
        *place = in_left.get(variable).map_or(*place, |&shared| of_left[shared]);
    }
    (all, [of_left, of_right])
}
