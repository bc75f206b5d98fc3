//! The guard of a set of minterms, read off the diagram that has a leaf for each.

use super::diagram::{LEAF, MintermDiagrams, Node};
use crate::predicate::allowance::Allowance;
use crate::predicate::refusal::Refusal;
use crate::wide::DiagramStore;
use crate::{Budget, Decision, Diagram};

/// Visits only the nodes above the leaves that it is asked for, however large the diagram is.
pub(super) struct Regions<'a> {
    diagram: &'a MintermDiagrams,
    marks: &'a mut Marks,
    store: DiagramStore<'a>,
}

/// As large as the diagram, and so worth keeping from one use to the next.
#[derive(Default)]
pub(super) struct Marks {
    /// For each node. It is nowhere for all but those `above` the last leaves.
    guards: Vec<Diagram>,
    above: Vec<u32>,
}

impl<'a> Regions<'a> {
    pub(super) fn new(
        diagram: &'a MintermDiagrams,
        marks: &'a mut Marks,
        budget: &'a Budget,
    ) -> Self {
        marks.guards.resize(diagram.nodes.len(), Diagram::NOWHERE);
        Self { diagram, marks, store: DiagramStore::new(budget) }
    }

    /// The union of some minterms, and its decisions.
    pub(super) fn union(
        &mut self,
        minterms: impl Iterator<Item = usize>,
        allowance: &Allowance<'_>,
    ) -> Result<(Diagram, &[Decision]), Refusal> {
        let Self { diagram, marks: Marks { guards, above }, store } = self;
        above.drain(..).for_each(|id| guards[id as usize] = Diagram::NOWHERE);
        store.clear();
        let mut is_new =
            |id: &u32| std::mem::replace(&mut guards[*id as usize], Diagram::TRUE) != Diagram::TRUE;
        above.extend(minterms.map(|it| diagram.leaves[it]).filter(&mut is_new));
        let mut next = 0;
        while let Some(&id) = above.get(next) {
            above.extend(diagram.parents.row(id as usize).iter().copied().filter(&mut is_new));
            next += 1;
        }
        allowance.spend(3 * above.len())?;
        above.sort_unstable();
        for &id in &*above {
            let Node { variable, children, .. } = diagram.nodes[id as usize];
            if variable != LEAF {
                guards[id as usize] =
                    store.decide(variable, children.map(|it| guards[it as usize]))?;
            }
        }
        Ok((*guards.last().expect("the root is last"), store.decisions()))
    }
}
