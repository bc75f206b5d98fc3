//! One decision diagram for all the predicates at once, with a leaf for each minterm.
//!
//! Splitting every region by every predicate would take predicates × minterms BDD operations. Walking all
//! the BDDs down together drops a predicate as soon as it is false, so predicates that barely overlap, as in
//! real files, cost time in proportion to their size.

use std::collections::BTreeSet;

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};
use foldhash::HashMap;

use super::space::Space;
use crate::predicate::refusal::{MAX_MINTERMS, Refusal};
use crate::rows::Rows;

/// Minterms are numbered in the order of their least assignments.
pub(super) struct Diagram {
    /// Children come before their parents. A leaf is `None`.
    nodes: Vec<Option<Branch>>,
    parents: Rows<u32>,
    leaf_of_minterm: Vec<u32>,
    /// For each minterm, the functions that are true in it.
    holders: Rows<u32>,
}

#[derive(Clone, Copy)]
struct Branch {
    variable: BddVariable,
    children: [u32; 2],
}

impl Diagram {
    /// Splits all assignments by `functions`.
    pub(super) fn new(space: &Space<'_>, functions: &[Bdd]) -> Result<Self, Refusal> {
        let diagram = Self {
            nodes: Vec::new(),
            parents: Rows::default(),
            leaf_of_minterm: Vec::new(),
            holders: Rows::default(),
        };
        let mut walk = Walk { space, functions, diagram, visited: HashMap::default() };
        let roots = (0..).zip(functions.iter().map(Bdd::root_pointer));
        walk.visit(roots.filter(|(_, root)| !root.is_zero()).collect())?;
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

    /// The union of some minterms. Visits only the nodes above their leaves.
    pub(super) fn union(
        &self,
        space: &Space<'_>,
        minterms: impl Iterator<Item = usize>,
    ) -> Result<Bdd, Refusal> {
        let mut pending: BTreeSet<u32> = minterms.map(|m| self.leaf_of_minterm[m]).collect();
        if pending.is_empty() {
            return Ok(space.constant(false));
        }
        let mut pointers = HashMap::default();
        let mut nodes = Vec::new();
        while let Some(id) = pending.pop_first() {
            pending.extend(self.parents.row(id as usize));
            let pointer = self.nodes[id as usize].map_or(BddPointer::one(), |branch| {
                let [low, high] =
                    branch.children.map(|id| *pointers.get(&id).unwrap_or(&BddPointer::zero()));
                nodes.push(BddNode::mk_node(branch.variable, low, high));
                BddPointer::from_index(nodes.len() + 1)
            });
            pointers.insert(id, pointer);
        }
        space.reduce(nodes.into_iter())
    }
}

/// How far each function that is not yet false has been followed.
type Positions = Vec<(u32, BddPointer)>;

struct Walk<'a> {
    space: &'a Space<'a>,
    functions: &'a [Bdd],
    diagram: Diagram,
    visited: HashMap<Positions, u32>,
}

/// What a node costs beside its positions, in units of work; this keeps memory in bounds too.
const NODE_COST: usize = 16;
const BYTES_PER_COST: usize = 16;

impl Walk<'_> {
    /// Recurses once for each variable.
    fn visit(&mut self, positions: Positions) -> Result<u32, Refusal> {
        if let Some(&id) = self.visited.get(&positions) {
            return Ok(id);
        }
        let cost = NODE_COST + positions.len();
        self.space.allowance.meter.hold(cost * BYTES_PER_COST)?;
        self.space.allowance.spend(cost)?;
        let undecided = positions.iter().filter(|(_, node)| !node.is_one());
        let top = undecided.map(|&(index, node)| self.functions[index as usize].var_of(node)).min();
        let node = match top {
            Some(variable) => {
                let low = self.visit(self.assign(&positions, variable, false))?;
                let high = self.visit(self.assign(&positions, variable, true))?;
                Some(Branch { variable, children: [low, high] })
            }
            None => {
                self.add_minterm(&positions)?;
                None
            }
        };
        let id = self.diagram.nodes.len() as u32;
        self.diagram.nodes.push(node);
        self.visited.insert(positions, id);
        Ok(id)
    }

    fn assign(&self, positions: &Positions, variable: BddVariable, value: bool) -> Positions {
        let moved = positions.iter().map(|&(index, node)| {
            let function = &self.functions[index as usize];
            match (function.var_of(node) == variable, value) {
                (false, _) => (index, node),
                (true, false) => (index, function.low_link_of(node)),
                (true, true) => (index, function.high_link_of(node)),
            }
        });
        moved.filter(|(_, node)| !node.is_zero()).collect()
    }

    /// Makes the next node the leaf of a new minterm.
    fn add_minterm(&mut self, holders: &[(u32, BddPointer)]) -> Result<(), Refusal> {
        let diagram = &mut self.diagram;
        if diagram.leaf_of_minterm.len() == MAX_MINTERMS {
            return Err(Refusal::Minterms);
        }
        diagram.leaf_of_minterm.push(diagram.nodes.len() as u32);
        diagram.holders.items.extend(holders.iter().map(|&(function, _)| function));
        diagram.holders.end_row();
        Ok(())
    }
}
