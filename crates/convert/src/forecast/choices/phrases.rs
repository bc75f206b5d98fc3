//! Finds the words that an NFA is likely to remember, such as `key` in `.*key.*value`.

use std::cmp::Reverse;

use powerset_core::raw::Rows;

use crate::forecast::outline::Outline;

/// A phrase that is forgotten sooner is not worth its time.
const SHORTEST_MEMORY: u32 = 12;
const FOR_EVER: u32 = u32::MAX;
const LONGEST_PHRASE: u32 = 200;

/// The shortest ways from the loops of the start subset to the other states.
pub(super) struct Phrases {
    /// The class that the most wildcards survive, and that begins the fewest paths.
    pub(super) filler: u32,
    /// Breadth-first.
    pub(super) nodes: Vec<PhraseNode>,
    /// The nodes whose states remember their phrases, the most promising last.
    pub(super) memorable: Vec<u32>,
    pub(super) children: Rows<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct PhraseNode {
    state: u32,
    pub(super) parent: Option<u32>,
    /// `None` at a root, and behind an ε-move.
    pub(super) class: Option<u32>,
    /// Whether the last link on the way has many classes.
    is_behind_wildcard: bool,
    length: u32,
}

impl Phrases {
    /// The graph must have a class.
    pub(super) fn new(outline: &Outline<'_>) -> Self {
        let roots =
            Vec::from_iter(outline.start.iter().copied().filter(|&it| outline.has_loop(it)));
        let mut beginnings = vec![0_u32; outline.graph.class_count];
        let edges = outline.start.iter().flat_map(|&state| outline.graph.edges(state));
        edges.for_each(|(class, _)| beginnings[class.index()] += 1);
        let survivors = outline.survivors(|state| outline.is_wildcard(state));
        let best = |classes: &mut dyn Iterator<Item = u32>| {
            let merit = |&it: &u32| (survivors[it as usize], Reverse(beginnings[it as usize]));
            classes.max_by_key(merit).expect("a link has a class")
        };
        let sets = outline.class_sets.iter();
        let class_of_set = Vec::from_iter(sets.map(|classes| best(&mut classes.iter().copied())));

        let nodes = search(outline, &roots, &class_of_set);
        let pairs =
            nodes.iter().zip(0..).filter_map(|(node, id)| Some((node.parent? as usize, id)));
        Self {
            filler: best(&mut (0..outline.graph.class_count as u32)),
            memorable: memorable(outline, &nodes),
            children: Rows::group(nodes.len(), pairs),
            nodes,
        }
    }

    /// The classes on the way to a node.
    pub(super) fn word(&self, node: u32) -> Vec<u32> {
        let path = std::iter::successors(Some(node), |&it| self.nodes[it as usize].parent);
        let mut word = Vec::from_iter(path.filter_map(|it| self.nodes[it as usize].class));
        word.reverse();
        word
    }
}

fn search(outline: &Outline<'_>, roots: &[u32], class_of_set: &[u32]) -> Vec<PhraseNode> {
    let mut seen = vec![false; outline.state_count()];
    let mut is_new = |state: u32| !std::mem::replace(&mut seen[state as usize], true);
    let root = |&state| PhraseNode {
        state,
        parent: None,
        class: None,
        is_behind_wildcard: false,
        length: 0,
    };
    let mut nodes = Vec::from_iter(roots.iter().filter(|&&state| is_new(state)).map(root));
    let mut next = 0;
    while let Some(&from) = nodes.get(next as usize) {
        let parent = Some(next);
        let silent = outline.graph.epsilon_targets(from.state).iter();
        let silent = silent.map(|&state| PhraseNode { state, parent, class: None, ..from });
        let reading = outline.links_from(from.state).iter().map(|link| PhraseNode {
            state: link.target,
            parent,
            class: Some(class_of_set[link.class_set as usize]),
            is_behind_wildcard: outline.is_wide(link),
            length: from.length + 1,
        });
        nodes.extend(silent.chain(reading).filter(|node| is_new(node.state)));
        next += 1;
    }
    nodes
}

/// The nodes at which a run of wildcards begins that is long or has a loop. Those with a loop come
/// last, as they leave room for any number of others.
fn memorable(outline: &Outline<'_>, nodes: &[PhraseNode]) -> Vec<u32> {
    // For how many symbols the longest run below each node remembers.
    let mut spans = vec![0_u32; nodes.len()];
    let mut ranked = Vec::new();
    for (id, node) in nodes.iter().enumerate().rev() {
        let Some(parent) = node.parent else { continue };
        let mut links = outline.links_from(node.state).iter();
        let stays = links.any(|link| link.target == node.state && outline.is_wide(link));
        let span = if stays { FOR_EVER } else { spans[id] };
        let goes_on = node.is_behind_wildcard || node.class.is_none();
        if goes_on {
            let longer = span.saturating_add(node.class.is_some().into());
            spans[parent as usize] = spans[parent as usize].max(longer);
        }
        let is_worth_it = span >= SHORTEST_MEMORY && (1..=LONGEST_PHRASE).contains(&node.length);
        if is_worth_it && (stays || !goes_on) {
            ranked.push((span / node.length, id as u32));
        }
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, id)| id).collect()
}
