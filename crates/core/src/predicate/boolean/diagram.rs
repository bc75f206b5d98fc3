//! One decision diagram for all the predicates at once, with a leaf for each minterm.
//!
//! Splitting every region by every predicate would take predicates × minterms operations. Walking all
//! the guards down together drops a predicate as soon as it is false, so predicates that barely overlap, as in
//! real files, cost time in proportion to their size.

use std::ops::ControlFlow::{Break, Continue};

use crate::predicate::allowance::Allowance;
use crate::predicate::refusal::{MAX_MINTERMS, Refusal};
use crate::rows::{DistinctRows, Rows};
use crate::wide::{Descent, DiagramStore, Split};
use crate::{Budget, Decision, Diagram, Meter, Stop};

/// Minterms are numbered in the order of their least assignments.
#[derive(Default)]
pub(super) struct MintermDiagram {
    /// Children come before their parents. A leaf is `None`.
    nodes: Vec<Option<Branch>>,
    parents: Rows<u32>,
    leaf_of_minterm: Vec<u32>,
    /// For each minterm, the guards that are true in it.
    holders: Rows<u32>,
}

#[derive(Clone, Copy)]
struct Branch {
    variable: u32,
    children: [u32; 2],
}

impl MintermDiagram {
    /// Splits all assignments by `guards`.
    pub(super) fn new(
        guards: &[Diagram],
        decisions: &[Decision],
        allowance: &Allowance<'_>,
    ) -> Result<Self, Refusal> {
        let (diagram, seen, node_of, halves) = Default::default();
        let meter = Meter::new(allowance.meter.budget());
        let mut walk = Walk { decisions, allowance, diagram, seen, node_of, halves, meter };
        walk.halves[0].extend((0..).zip(guards.iter().copied()));
        walk.halves[0].retain(|it| it.1 != Diagram::NOWHERE);
        let root = walk.intern(0)?;
        walk.descend(root)?;
        let mut diagram = walk.diagram;
        let links = (diagram.nodes.iter().zip(0..)).flat_map(|(node, parent)| {
            node.iter().flat_map(move |node| node.children.map(|child| (child as usize, parent)))
        });
        diagram.parents = Rows::group(diagram.nodes.len(), links);
        Ok(diagram)
    }

    pub(super) fn holders(&self) -> &Rows<u32> {
        &self.holders
    }
}

/// Makes the guards of sets of minterms.
pub(super) struct Regions<'a> {
    diagram: &'a MintermDiagram,
    /// For each node; all nowhere between calls.
    guards: Vec<Diagram>,
    above: Vec<u32>,
    store: DiagramStore<'a>,
}

impl<'a> Regions<'a> {
    pub(super) fn new(diagram: &'a MintermDiagram, budget: &'a Budget) -> Self {
        let guards = vec![Diagram::NOWHERE; diagram.nodes.len()];
        Self { diagram, guards, above: Vec::new(), store: DiagramStore::new(budget) }
    }

    /// The union of some minterms and its decisions. Visits only the nodes above their leaves.
    pub(super) fn union(
        &mut self,
        minterms: impl Iterator<Item = usize>,
        allowance: &Allowance<'_>,
    ) -> Result<(Diagram, &[Decision]), Refusal> {
        let Self { diagram, guards, above, store } = self;
        above.drain(..).for_each(|id| guards[id as usize] = Diagram::NOWHERE);
        store.clear();
        let mut is_new =
            |id: &u32| std::mem::replace(&mut guards[*id as usize], Diagram::TRUE) != Diagram::TRUE;
        above.extend(minterms.map(|it| diagram.leaf_of_minterm[it]).filter(&mut is_new));
        let mut next = 0;
        while let Some(&id) = above.get(next) {
            above.extend(diagram.parents.row(id as usize).iter().copied().filter(&mut is_new));
            next += 1;
        }
        allowance.spend(3 * above.len())?;
        above.sort_unstable();
        for &id in &*above {
            if let Some(Branch { variable, children }) = diagram.nodes[id as usize] {
                guards[id as usize] =
                    store.decide(variable, children.map(|it| guards[it as usize]))?;
            }
        }
        Ok((*guards.last().expect("the root is last"), store.decisions()))
    }
}

/// How far a guard that is not yet false has been followed.
type Position = (u32, Diagram);

struct Walk<'a> {
    decisions: &'a [Decision],
    allowance: &'a Allowance<'a>,
    diagram: MintermDiagram,
    seen: DistinctRows<Position>,
    /// For each row of positions, once it has been visited.
    node_of: Vec<Option<u32>>,
    halves: [Vec<Position>; 2],
    /// Holds what is needed only during the walk.
    meter: Meter<'a>,
}

/// What a node costs beside its positions, in units of work; this keeps memory in bounds too.
pub(super) const NODE_COST: usize = 16;
/// In growing lists of the nodes, their parents and their guards.
const NODE_BYTES: usize = 80;
/// In a growing list of holders, and in the lists that are made of it.
const HOLDER_BYTES: usize = 16;

impl Walk<'_> {
    fn intern(&mut self, half: usize) -> Result<u32, Refusal> {
        let (row, is_new) = self.seen.intern(&self.halves[half]);
        if is_new {
            let count = self.halves[half].len();
            self.meter.hold(2 * size_of::<Position>() * count + 64)?;
            self.allowance.spend(NODE_COST + count)?;
            self.node_of.push(None);
        }
        Ok(row)
    }

    fn add_node(&mut self, row: u32, node: Option<Branch>) -> Result<u32, Stop> {
        self.allowance.meter.hold(NODE_BYTES)?;
        let id = self.diagram.nodes.len() as u32;
        self.diagram.nodes.push(node);
        self.node_of[row as usize] = Some(id);
        Ok(id)
    }

    fn add_minterm(&mut self, row: u32) -> Result<u32, Refusal> {
        let (diagram, positions) = (&mut self.diagram, self.seen.row(row as usize));
        if diagram.leaf_of_minterm.len() == MAX_MINTERMS {
            return Err(Refusal::Minterms);
        }
        self.allowance.meter.hold(HOLDER_BYTES * positions.len())?;
        diagram.leaf_of_minterm.push(diagram.nodes.len() as u32);
        diagram.holders.push_row(positions.iter().map(|it| it.0));
        Ok(self.add_node(row, None)?)
    }
}

impl Descent for Walk<'_> {
    /// A row of positions.
    type Task = u32;
    /// The same, and the variable that splits it.
    type Pending = (u32, u32);
    /// A node.
    type Value = u32;
    type Error = Refusal;

    fn split(&mut self, row: u32) -> Result<Split<Self>, Refusal> {
        if let Some(node) = self.node_of[row as usize] {
            return Ok(Break(node));
        }
        let (positions, decisions) = (self.seen.row(row as usize), self.decisions);
        let first = positions.iter().map(|it| it.1.first_variable(decisions)).min();
        let Some(variable) = first.filter(|&it| it != u32::MAX) else {
            return self.add_minterm(row).map(Break);
        };
        let mut lengths = [0; 2];
        self.halves.iter_mut().for_each(|half| half.resize(positions.len(), Position::default()));
        for &(index, guard) in positions {
            // Whether a branch is kept cannot be predicted, so it is written either way.
            for (half, branch) in guard.branches(variable, decisions).into_iter().enumerate() {
                self.halves[half][lengths[half]] = (index, branch);
                lengths[half] += usize::from(branch != Diagram::NOWHERE);
            }
        }
        self.halves.iter_mut().zip(lengths).for_each(|(half, length)| half.truncate(length));
        Ok(Continue(((row, variable), [self.intern(0)?, self.intern(1)?])))
    }

    fn join(&mut self, (row, variable): (u32, u32), children: [u32; 2]) -> Result<u32, Refusal> {
        Ok(self.add_node(row, Some(Branch { variable, children }))?)
    }
}
