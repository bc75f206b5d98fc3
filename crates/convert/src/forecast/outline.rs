//! A graph with one *link* for each pair of states, in place of one edge for each class.
//!
//! NFAs of regexes have a hundred edges where their authors wrote one dot. The forecast has little
//! time, so it reads them once and then works on the links.

use powerset_core::raw::{DistinctRows, Rows};
use powerset_core::{Budget, Meter};

use crate::engine::Graph;
use crate::{Error, Reservation};

/// A state with moves on this many classes is no letter of a literal.
const WILDCARD_BREADTH: u32 = 8;

/// All the edges from one state to `target`.
#[derive(Clone, Copy, Hash)]
pub(super) struct Link {
    pub(super) target: u32,
    /// A row of [`Outline::class_sets`].
    pub(super) class_set: u32,
}

pub(super) struct Outline<'a> {
    pub(super) graph: &'a Graph<'a>,
    pub(super) links: Rows<Link>,
    /// The distinct sets of classes that links have, each in order.
    pub(super) class_sets: Rows<u32>,
    /// For each class set, its classes or else those that it lacks, whichever are fewer.
    short_lists: Rows<u32>,
    /// The start subset.
    pub(super) start: Vec<u32>,
    /// The reachable states, breadth-first, each with the one that it was reached from.
    pub(super) tree: Vec<(u32, Option<u32>)>,
    /// On how many classes each state has a move.
    pub(super) breadth: Vec<u32>,
    _memory: Reservation,
}

impl<'a> Outline<'a> {
    /// The effort of making one, and the tables that others derive from it.
    pub(super) fn effort(graph: &Graph<'_>) -> u64 {
        (3 * graph.size() + 50 * graph.state_count()) as u64
    }

    pub(super) fn new(graph: &'a Graph<'a>, budget: &Budget) -> Result<Self, Error> {
        let fixed_bytes = 96 * graph.state_count() + 16 * graph.epsilon_count();
        let mut memory = budget.reserve(fixed_bytes)?;
        let (mut links, mut class_sets) = (Rows::default(), DistinctRows::default());
        let mut breadth = Vec::with_capacity(graph.state_count());
        // The classes on which the state at hand reaches each of its targets.
        let (mut targets, mut classes): (Vec<u32>, Vec<Vec<u32>>) = Default::default();
        let mut slot_of = vec![0; graph.state_count()];
        let (meter, mut longest_row) = (Meter::new(budget), 0);
        for state in 0..graph.state_count() as u32 {
            let edges = graph.edges(state);
            meter.spend(edges.len())?;
            longest_row = longest_row.max(edges.len());
            let bytes =
                32 * (links.items.len() + class_sets.items.len()) + 128 * class_sets.row_count();
            let bytes = fixed_bytes + bytes + 256 * longest_row;
            if bytes as u64 > memory.bytes() {
                budget.resize(&mut memory, bytes + bytes / 8)?;
            }
            for &(class, target) in edges {
                let slot = &mut slot_of[target.index()];
                if targets.get(*slot) != Some(&target.as_u32()) {
                    *slot = targets.len();
                    targets.push(target.as_u32());
                    classes.resize_with(classes.len().max(targets.len()), Vec::new);
                }
                classes[*slot].push(class.as_u32());
            }
            for (target, classes) in targets.drain(..).zip(&mut classes) {
                links.items.push(Link { target, class_set: class_sets.intern(classes).0 });
                classes.clear();
            }
            links.end_row();
            breadth.push(edges.chunk_by(|left, right| left.0 == right.0).count() as u32);
        }
        let (start, tree) = (graph.start_subset(), Vec::new());
        let class_sets = class_sets.into_rows();
        let short_lists = class_sets.iter().map(|it| short_list(it, graph.class_count)).collect();
        let mut outline =
            Self { graph, links, class_sets, short_lists, start, tree, breadth, _memory: memory };
        outline.tree = outline.breadth_first_tree();
        Ok(outline)
    }

    fn breadth_first_tree(&self) -> Vec<(u32, Option<u32>)> {
        let mut seen = vec![false; self.state_count()];
        let mut is_new = |state: u32| !std::mem::replace(&mut seen[state as usize], true);
        let roots = self.start.iter().filter(|&&state| is_new(state));
        let mut tree: Vec<_> = roots.map(|&state| (state, None)).collect();
        let mut next = 0;
        while let Some(&(state, _)) = tree.get(next) {
            let children = self.targets(state).filter(|&target| is_new(target));
            tree.extend(children.map(|target| (target, Some(state))));
            next += 1;
        }
        tree
    }

    pub(super) fn state_count(&self) -> usize {
        self.graph.state_count()
    }

    #[inline]
    pub(super) fn links_from(&self, state: u32) -> &[Link] {
        self.links.row(state as usize)
    }

    /// Where the links and ε-moves of a state lead.
    pub(super) fn targets(&self, state: u32) -> impl Iterator<Item = u32> + Clone {
        let by_epsilon = self.graph.epsilon_targets(state).iter().copied();
        by_epsilon.chain(self.links_from(state).iter().map(|link| link.target))
    }

    /// Whether a state has moves on at least half of the classes, as a `.` or a `[^\n]` has.
    #[inline]
    pub(super) fn is_broad(&self, state: u32) -> bool {
        2 * self.breadth[state as usize] as usize >= self.graph.class_count
    }

    pub(super) fn is_wildcard(&self, state: u32) -> bool {
        self.breadth[state as usize] >= WILDCARD_BREADTH || self.is_broad(state)
    }

    /// Whether a link by itself would make a state a wildcard.
    pub(super) fn is_wide(&self, link: &Link) -> bool {
        let classes = self.class_sets.row(link.class_set as usize).len();
        classes >= WILDCARD_BREADTH as usize || 2 * classes >= self.graph.class_count
    }

    /// For each class, how many main links have it, of the states that `counts` picks.
    pub(super) fn survivors(&self, counts: impl Fn(u32) -> bool) -> Vec<u64> {
        let mut uses = vec![0; self.class_sets.row_count()];
        for state in (0..self.state_count() as u32).filter(|&state| counts(state)) {
            let size = |link: &&Link| self.class_sets.row(link.class_set as usize).len();
            let links = self.links_from(state).iter();
            let wide = links.filter(|link| 2 * size(link) >= self.breadth[state as usize] as usize);
            wide.for_each(|link| uses[link.class_set as usize] += 1);
        }
        let mut survivors = vec![0; self.graph.class_count];
        for (set, uses) in uses.into_iter().enumerate() {
            self.class_sets.row(set).iter().for_each(|&class| survivors[class as usize] += uses);
        }
        survivors
    }

    /// The classes of a set, or those that it lacks if they are fewer, and whether they are.
    #[inline]
    pub(super) fn short_list(&self, class_set: u32) -> (&[u32], bool) {
        let is_inverted =
            2 * self.class_sets.row(class_set as usize).len() > self.graph.class_count;
        (self.short_lists.row(class_set as usize), is_inverted)
    }

    pub(super) fn has_loop(&self, state: u32) -> bool {
        self.links_from(state).iter().any(|link| link.target == state)
    }
}

fn short_list(classes: &[u32], class_count: usize) -> Vec<u32> {
    if 2 * classes.len() <= class_count {
        return classes.to_vec();
    }
    let mut present = classes.iter().peekable();
    (0..class_count as u32).filter(|it| present.next_if_eq(&it).is_none()).collect()
}
