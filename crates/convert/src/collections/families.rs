//! Tells a comparison whether it has met a subset of some set before.
//!
//! It keeps numbered families of sets, each of which answers "is one of yours contained in this?".
//!
//! A family starts as a short list. A list that grows long bursts into a trie node with a child
//! for each next member, so a query only visits the sets that begin with its own members.

use foldhash::HashMap;
use powerset_core::raw::Rows;

use super::WorkingSet;

const LONGEST_LIST: usize = 8;
/// Trying a child costs about this many times less than looking one up.
const LOOKUP_COST: usize = 8;

/// The sets below a node at depth `d` agree on their first `d` members.
#[derive(Clone)]
enum TrieNode {
    Sets(Vec<u32>),
    /// Each next member, and the node it leads to.
    Branches(Vec<(u32, usize)>),
    /// A set ends here, and is contained in any other that would come this way.
    End,
}

pub(crate) struct Families {
    sets: Rows<u32>,
    /// The first nodes are the roots of the families.
    nodes: Vec<TrieNode>,
    children: HashMap<(usize, u32), usize>,
    entry_count: usize,
    unvisited: Vec<(usize, usize)>,
}

impl Families {
    pub(crate) fn new(family_count: usize) -> Self {
        Self {
            sets: Rows::default(),
            nodes: vec![TrieNode::Sets(Vec::new()); family_count],
            children: HashMap::default(),
            entry_count: 0,
            unvisited: Vec::new(),
        }
    }

    /// The memory of [`new`](Self::new), with room to double.
    pub(crate) fn empty_bytes(family_count: usize) -> usize {
        2 * family_count * size_of::<TrieNode>()
    }

    /// Stores a set, so that any number of families can [`add`](Self::add) it.
    pub(crate) fn store(&mut self, members: &[u32]) -> u32 {
        let start = self.sets.items.len();
        self.sets.items.extend_from_slice(members);
        self.sets.items[start..].sort_unstable();
        self.sets.end_row();
        self.sets.row_count() as u32 - 1
    }

    pub(crate) fn members(&self, set: u32) -> &[u32] {
        self.sets.row(set as usize)
    }

    pub(crate) fn add(&mut self, family: u32, set: u32) {
        self.entry_count += 1;
        let mut homeless = vec![(family as usize, 0, set)];
        while let Some((node, depth, set)) = homeless.pop() {
            let Some(&member) = self.sets.row(set as usize).get(depth) else {
                self.nodes[node] = TrieNode::End;
                continue;
            };
            let next_node = self.nodes.len();
            match &mut self.nodes[node] {
                TrieNode::End => {}
                TrieNode::Sets(sets) if sets.len() < LONGEST_LIST => sets.push(set),
                TrieNode::Sets(sets) => {
                    homeless.extend(sets.iter().chain([&set]).map(|&set| (node, depth, set)));
                    self.nodes[node] = TrieNode::Branches(Vec::new());
                }
                TrieNode::Branches(branches) => {
                    let child = *self.children.entry((node, member)).or_insert(next_node);
                    if child == next_node {
                        branches.push((member, child));
                        self.nodes.push(TrieNode::Sets(Vec::new()));
                    }
                    homeless.push((child, depth + 1, set));
                }
            }
        }
    }

    /// Whether some set of `family` is a subset of `query`.
    pub(crate) fn has_subset_of(&mut self, family: u32, query: &WorkingSet) -> bool {
        self.unvisited.clear();
        self.unvisited.push((family as usize, 0));
        while let Some((node, depth)) = self.unvisited.pop() {
            match &self.nodes[node] {
                TrieNode::End => return true,
                TrieNode::Sets(sets) => {
                    let mut rests = sets.iter().map(|&set| &self.sets.row(set as usize)[depth..]);
                    if rests.any(|rest| rest.iter().all(|&member| query.contains(member))) {
                        return true;
                    }
                }
                TrieNode::Branches(all) if all.len() <= query.members().len() * LOOKUP_COST => {
                    let open = all.iter().filter(|&&(member, _)| query.contains(member));
                    self.unvisited.extend(open.map(|&(_, child)| (child, depth + 1)));
                }
                TrieNode::Branches(_) => {
                    let members = query.members().iter();
                    let open = members.filter_map(|&member| self.children.get(&(node, member)));
                    self.unvisited.extend(open.map(|&child| (child, depth + 1)));
                }
            }
        }
        false
    }

    /// The memory in use, with room for each list to double.
    pub(crate) fn bytes(&self) -> usize {
        2 * self.sets.memory_bytes()
            + 2 * (size_of_val(&self.nodes[..]) + self.children.len() * 48 + self.entry_count * 16)
    }
}
