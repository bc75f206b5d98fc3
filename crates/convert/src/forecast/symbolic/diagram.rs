//! Families of sets as zero-suppressed decision diagrams (ZDDs).
//!
//! A node stands for the sets of its `without` child, and those of its `with` child with its
//! element added. Larger elements are nearer the root. Equal families are the same node, so all 2ⁿ
//! subsets of a chain take n nodes.
//!
//! Results are remembered. An operation that runs out of *fuel* returns `None`, and goes on from
//! there when it is called again.

use foldhash::HashMap;

/// A family of sets, as a node of a [`Diagram`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Family(u32);

impl Family {
    const NONE: Self = Self(0);
    /// The family whose only set is the empty one.
    pub(super) const OF_EMPTY_SET: Self = Self(1);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct DiagramNode {
    /// Elements begin at 1. The two leaves have 0.
    element: u32,
    without: Family,
    with: Family,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Union(Family, Family),
    Join(Family, Family),
    Image(Family, u32),
    Successors(u32, u32),
}

/// Operations recurse along the elements, and this many calls fit in any thread's stack.
const MOST_DEPTH: u32 = 1500;
/// Counts stop here, well before an `f64` overflows.
pub(super) const MOST_COUNTED: f64 = 1e300;

pub(super) struct Diagram {
    nodes: Vec<DiagramNode>,
    /// For each node: how many sets it has, and how many of those have no marked element.
    counts: Vec<(f64, f64)>,
    is_marked: Vec<bool>,
    unique: HashMap<DiagramNode, Family>,
    results: HashMap<Operation, Family>,
    list: Vec<u32>,
    depth: u32,
    /// How many more results may be computed.
    pub(super) fuel: u32,
    /// The look-ups so far.
    pub(super) lookups: u64,
}

impl Diagram {
    /// For the elements from 1 to the number of `marks`.
    pub(super) fn new(marks: impl Iterator<Item = bool>) -> Self {
        let leaf = DiagramNode { element: 0, without: Family::NONE, with: Family::NONE };
        Self {
            nodes: vec![leaf; 2],
            counts: vec![(0.0, 0.0), (1.0, 1.0)],
            is_marked: std::iter::once(false).chain(marks).collect(),
            unique: HashMap::default(),
            results: HashMap::default(),
            list: Vec::new(),
            depth: 0,
            fuel: 0,
            lookups: 0,
        }
    }

    /// The most memory that it takes, while a table grows, by the time that `fuel` more is used.
    pub(super) fn bytes_after(&self, fuel: u32) -> usize {
        let nodes = self.nodes.len() + 3 * fuel as usize + self.is_marked.len();
        128 * nodes + 64 * (self.results.len() + fuel as usize)
    }

    /// How many sets a family has, and how many of those have a marked element.
    pub(super) fn count(&self, family: Family) -> (f64, f64) {
        let (all, unmarked) = self.counts[family.0 as usize];
        (all, all - unmarked)
    }

    /// The family of one set, whose elements are given in order.
    pub(super) fn only(&mut self, elements: &[u32]) -> Family {
        let add = |rest, &element: &u32| self.node(element, Family::NONE, rest);
        elements.iter().fold(Family::OF_EMPTY_SET, add)
    }

    pub(super) fn union(&mut self, left: Family, right: Family) -> Option<Family> {
        let (left, right) = (left.min(right), left.max(right));
        if left == Family::NONE || left == right {
            return Some(right);
        }
        let operation = Operation::Union(left, right);
        let element = self.top(left).element.max(self.top(right).element);
        let (left, right) = (self.split(left, element), self.split(right, element));
        // A chain's images are nearly all like this, which is quicker to do than to look up.
        if left.0.min(right.0) == Family::NONE && left.1.min(right.1) == Family::NONE {
            return Some(self.node(element, left.0.max(right.0), left.1.max(right.1)));
        }
        self.remembered(operation, |this| {
            let (without, with) = (this.union(left.0, right.0)?, this.union(left.1, right.1)?);
            Some(this.node(element, without, with))
        })
    }

    /// Replaces each set by the union of its elements' `successors`, which puts them in a list, in
    /// order. `class` names that function.
    pub(super) fn image(
        &mut self,
        family: Family,
        class: u32,
        successors: &mut impl FnMut(u32, &mut Vec<u32>),
    ) -> Option<Family> {
        if family <= Family::OF_EMPTY_SET {
            return Some(family);
        }
        self.remembered(Operation::Image(family, class), |this| {
            let DiagramNode { element, without, with } = this.top(family);
            let without = this.image(without, class, successors)?;
            let with = this.image(with, class, successors)?;
            let added = this.remembered(Operation::Successors(element, class), |this| {
                let mut set = std::mem::take(&mut this.list);
                successors(element, &mut set);
                this.fuel = this.fuel.saturating_sub(set.len() as u32);
                let added = this.only(&set);
                this.list = set;
                Some(added)
            })?;
            let with = this.join(added, with)?;
            this.union(without, with)
        })
    }

    /// Adds the elements of the one set in `added` to each set of `family`.
    fn join(&mut self, added: Family, family: Family) -> Option<Family> {
        if added == Family::OF_EMPTY_SET || family == Family::NONE {
            return Some(family);
        }
        let (first, top) = (self.top(added), self.top(family));
        if first.element > top.element && first.with == Family::OF_EMPTY_SET {
            return Some(self.node(first.element, Family::NONE, family));
        }
        self.remembered(Operation::Join(added, family), |this| {
            if first.element < top.element {
                let (without, with) = (this.join(added, top.without)?, this.join(added, top.with)?);
                return Some(this.node(top.element, without, with));
            }
            let (without, with) = this.split(family, first.element);
            let either = this.union(without, with)?;
            let with = this.join(first.with, either)?;
            Some(this.node(first.element, Family::NONE, with))
        })
    }

    /// `None` with fuel left means that the diagram is too deep.
    #[inline(always)]
    fn remembered(
        &mut self,
        operation: Operation,
        compute: impl FnOnce(&mut Self) -> Option<Family>,
    ) -> Option<Family> {
        self.lookups += 1;
        if let Some(&known) = self.results.get(&operation) {
            return Some(known);
        }
        if self.fuel == 0 || self.depth == MOST_DEPTH {
            return None;
        }
        self.depth += 1;
        let result = compute(self);
        self.depth -= 1;
        self.results.insert(operation, result?);
        self.fuel = self.fuel.saturating_sub(1);
        result
    }

    fn top(&self, family: Family) -> DiagramNode {
        self.nodes[family.0 as usize]
    }

    /// The sets without `element`, and the rests of those with it. No set has a larger element.
    fn split(&self, family: Family, element: u32) -> (Family, Family) {
        let top = self.top(family);
        if top.element == element { (top.without, top.with) } else { (family, Family::NONE) }
    }

    fn node(&mut self, element: u32, without: Family, with: Family) -> Family {
        if with == Family::NONE {
            return without;
        }
        self.lookups += 1;
        let node = DiagramNode { element, without, with };
        *self.unique.entry(node).or_insert_with(|| {
            let (without, with) = (self.counts[without.0 as usize], self.counts[with.0 as usize]);
            let unmarked = without.1 + if self.is_marked[element as usize] { 0.0 } else { with.1 };
            self.counts.push(((without.0 + with.0).min(MOST_COUNTED), unmarked.min(MOST_COUNTED)));
            self.nodes.push(node);
            Family(self.nodes.len() as u32 - 1)
        })
    }
}
