//! One decision diagram for all the predicates at once, with a leaf for each minterm.
//!
//! Splitting every region by every predicate would take predicates × minterms operations. Walking all
//! the guards down together drops a predicate as soon as it is false, so predicates that barely
//! overlap cost time in proportion to their size. Hundreds that do overlap would still be carried
//! through every node, so many guards are first split in blocks, and the blocks' diagrams are then
//! walked down together in the same way.

use std::ops::ControlFlow::{Break, Continue};

use crate::predicate::allowance::Allowance;
use crate::predicate::refusal::{MAX_MINTERMS, Refusal};
use crate::rows::{DistinctRows, Rows};
use crate::wide::{Descent, Split};
use crate::{Decision, Diagram, Meter, Stop};

/// The most guards that are split without blocks.
const FEW_GUARDS: usize = 256;
const BLOCKS: usize = 32;
/// What a node costs beside its guards, in units of work; this keeps memory in bounds too.
const NODE_COST: usize = 16;
/// For the lists that are made of a node: its parents, and its guard in a region.
const NODE_BYTES: usize = 32;
/// In the list of holders, and in the lists that are made of it.
const HOLDER_BYTES: usize = 16;

/// Diagrams that each split all assignments by a block of guards.
#[derive(Default)]
pub(super) struct MintermDiagrams {
    /// Children come before their parents.
    pub(super) nodes: Vec<Node>,
    /// For each node of the one diagram that is left in the end.
    pub(super) parents: Rows<u32>,
    /// The node of each minterm. Those of one diagram are in the order of their least assignments.
    pub(super) leaves: Vec<u32>,
    /// For each minterm, the guards of its block that are true in it.
    pub(super) holders: Rows<u32>,
    roots: Vec<u32>,
    guards_per_root: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// [`LEAF`] for a leaf, whose children are both the number of its minterm.
    pub(super) variable: u32,
    pub(super) children: [u32; 2],
    /// How many guards are not yet false here.
    alive: u32,
}

/// Comes after every variable.
pub(super) const LEAF: u32 = u32::MAX;

impl MintermDiagrams {
    /// One diagram for all of `guards`.
    pub(super) fn new(
        guards: &[Diagram],
        decisions: &[Decision],
        allowance: &Allowance<'_>,
    ) -> Result<Self, Refusal> {
        let for_blocks = allowance.fork();
        let mut parts = Self::one_for_each(guards, decisions, &for_blocks.meter)?;
        if guards.len() > FEW_GUARDS {
            // The whole has every node of a block and as many guards alive in it, so blocks pass a
            // limit only if the whole would. They may share its nodes, and so do not pay for them.
            parts = parts.joined(guards.len().div_ceil(BLOCKS), &for_blocks, 0)?;
        }
        let whole = parts.joined(usize::MAX, allowance, NODE_COST)?;
        let inner = whole.nodes.iter().zip(0..).filter(|it| it.0.variable != LEAF);
        let links = inner.flat_map(|(node, id)| node.children.map(|child| (child as usize, id)));
        Ok(Self { parents: Rows::group(whole.nodes.len(), links), ..whole })
    }

    fn one_for_each(
        guards: &[Diagram],
        decisions: &[Decision],
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        meter.hold(decisions.len() * size_of::<Node>())?;
        let id =
            |it: Diagram| it.decision().map_or((it == Diagram::TRUE).into(), |it| it as u32 + 2);
        let leaves = [0, 1].map(|it| Node { variable: LEAF, children: [it; 2], alive: it });
        let node =
            |it: &Decision| Node { variable: it.variable, children: it.branches.map(id), alive: 1 };
        Ok(Self {
            nodes: leaves.into_iter().chain(decisions.iter().map(node)).collect(),
            holders: [0..0, 0..1].into_iter().collect(),
            roots: guards.iter().copied().map(id).collect(),
            guards_per_root: 1,
            ..Self::default()
        })
    }

    /// A diagram for every `count` of these, and one at least.
    fn joined(
        &self,
        count: usize,
        allowance: &Allowance<'_>,
        node_cost: usize,
    ) -> Result<Self, Refusal> {
        let count = count.min(self.roots.len()).max(1);
        let mut joined =
            Self { guards_per_root: self.guards_per_root * count as u32, ..Self::default() };
        let most_nodes = allowance.left() / NODE_COST;
        for block in self.roots.chunks(count).chain(self.roots.is_empty().then_some(&[][..])) {
            let (seen, node_of, halves, leaf_rows) = Default::default();
            let (parts, meter) = (&self.nodes, Meter::new(allowance.meter.budget()));
            let mut walk = Walk {
                parts,
                joined: &mut joined,
                seen,
                node_of,
                halves,
                leaf_rows,
                allowance,
                node_cost,
                most_nodes,
                meter,
            };
            walk.halves[0].extend((0..).zip(block).map(|(part, &root)| position(part, root)));
            walk.halves[0].retain(|&it| node_at(it, parts).alive > 0);
            let root = walk.intern(0)?;
            let root = walk.descend(root)?;
            walk.joined.roots.push(root);
            // The holders take most of the room, so they wait until no limit has been passed.
            let rows = walk.leaf_rows.iter().map(|&row| walk.seen.row(row as usize));
            let total: usize = rows.clone().map(|row| alive(row, parts)).sum();
            allowance.meter.hold(HOLDER_BYTES * total)?;
            let holders = &mut walk.joined.holders;
            holders.items.reserve(total);
            for row in rows {
                for &at in row {
                    let first = part_of(at) * self.guards_per_root;
                    let own = self.holders.row(node_at(at, parts).children[0] as usize);
                    holders.items.extend(own.iter().map(|it| first + it));
                }
                holders.end_row();
            }
        }
        Ok(joined)
    }
}

/// A diagram in which some guard is alive, and the node to which it has been followed.
/// They share a word, since rows of words are hashed several times faster than rows of pairs.
type Position = u64;

fn position(part: u32, node: u32) -> Position {
    u64::from(part) << 32 | u64::from(node)
}

fn part_of(position: Position) -> u32 {
    (position >> 32) as u32
}

fn node_at(position: Position, nodes: &[Node]) -> &Node {
    &nodes[position as u32 as usize]
}

fn alive(positions: &[Position], nodes: &[Node]) -> usize {
    positions.iter().map(|&it| node_at(it, nodes).alive as usize).sum()
}

/// Follows several diagrams down together.
struct Walk<'a> {
    parts: &'a [Node],
    joined: &'a mut MintermDiagrams,
    seen: DistinctRows<Position>,
    /// For each row of positions, once it has been visited.
    node_of: Vec<Option<u32>>,
    halves: [Vec<Position>; 2],
    /// The row of each minterm.
    leaf_rows: Vec<u32>,
    allowance: &'a Allowance<'a>,
    node_cost: usize,
    most_nodes: usize,
    /// Holds what is needed only during the walk.
    meter: Meter<'a>,
}

impl Walk<'_> {
    fn intern(&mut self, half: usize) -> Result<u32, Refusal> {
        let (row, is_new) = self.seen.intern(&self.halves[half]);
        if is_new {
            self.meter.hold(2 * size_of_val(&*self.halves[half]) + 64)?;
            self.node_of.push(None);
        }
        if self.node_of.len() > self.most_nodes { Err(Refusal::Intricate) } else { Ok(row) }
    }

    fn add_node(&mut self, row: u32, node: Node) -> Result<u32, Stop> {
        let id = self.joined.nodes.len() as u32;
        self.allowance.meter.hold(NODE_BYTES)?;
        self.allowance.meter.push(&mut self.joined.nodes, node)?;
        self.node_of[row as usize] = Some(id);
        Ok(id)
    }

    fn add_minterm(&mut self, row: u32, alive: u32) -> Result<u32, Refusal> {
        if self.leaf_rows.len() == MAX_MINTERMS {
            return Err(Refusal::Minterms);
        }
        let children = [self.joined.leaves.len() as u32; 2];
        let leaf = self.add_node(row, Node { variable: LEAF, children, alive })?;
        self.joined.leaves.push(leaf);
        self.leaf_rows.push(row);
        Ok(leaf)
    }
}

impl Descent for Walk<'_> {
    /// A row of positions.
    type Task = u32;
    /// The same, the variable that splits it, and its guards that are alive.
    type Pending = (u32, u32, u32);
    /// A node.
    type Value = u32;
    type Error = Refusal;

    fn split(&mut self, row: u32) -> Result<Split<Self>, Refusal> {
        if let Some(node) = self.node_of[row as usize] {
            return Ok(Break(node));
        }
        let (positions, parts) = (self.seen.row(row as usize), self.parts);
        let nodes = positions.iter().map(|&it| node_at(it, parts));
        let (variable, alive) =
            nodes.fold((LEAF, 0), |all, node| (all.0.min(node.variable), all.1 + node.alive));
        self.allowance.spend(self.node_cost + alive as usize)?;
        if variable == LEAF {
            return self.add_minterm(row, alive).map(Break);
        }
        for (half, kept) in self.halves.iter_mut().enumerate() {
            kept.clear();
            kept.extend(positions.iter().filter_map(|&at| {
                let node = node_at(at, parts);
                if node.variable != variable {
                    return Some(at);
                }
                let next = node.children[half];
                (parts[next as usize].alive > 0).then(|| position(part_of(at), next))
            }));
        }
        Ok(Continue(((row, variable, alive), [self.intern(0)?, self.intern(1)?])))
    }

    fn join(&mut self, pending: Self::Pending, children: [u32; 2]) -> Result<u32, Refusal> {
        let (row, variable, alive) = pending;
        Ok(self.add_node(row, Node { variable, children, alive })?)
    }
}
