//! Finding the states that can be reached, and numbering those that stay.

use std::collections::VecDeque;

use crate::rows::Rows;

/// A reusable set of states with constant-time membership, cleared in proportion to its size.
///
/// [`close_under`](Self::close_under) is the search behind ε-closures and reachability.
#[derive(Debug)]
pub struct WorkingSet {
    members: Vec<u32>,
    is_member: Vec<bool>,
}

impl WorkingSet {
    /// The most memory that it takes for each state.
    pub const BYTES_PER_STATE: usize = size_of::<bool>() + size_of::<u32>();

    /// An empty set, for states below `state_count`.
    pub fn new(state_count: usize) -> Self {
        Self { members: Vec::with_capacity(state_count), is_member: vec![false; state_count] }
    }

    /// The set that [`close_under`](Self::close_under) makes.
    pub fn closure<I: IntoIterator<Item = u32>>(
        state_count: usize,
        roots: impl IntoIterator<Item = u32>,
        successors: impl FnMut(u32) -> I,
    ) -> Self {
        let mut set = Self::new(state_count);
        set.close_under(roots, successors);
        set
    }

    /// Becomes `roots` and their successors, however distant, in breadth-first order. It asks for
    /// the successors of each member once.
    #[inline]
    pub fn close_under<I: IntoIterator<Item = u32>>(
        &mut self,
        roots: impl IntoIterator<Item = u32>,
        mut successors: impl FnMut(u32) -> I,
    ) {
        self.clear();
        self.extend(roots);
        let mut visited = 0;
        while let Some(&state) = self.members.get(visited) {
            self.extend(successors(state));
            visited += 1;
        }
    }

    /// Like [`close_under`](Self::close_under), along the rows of `edges`, if any.
    #[inline]
    pub fn close(&mut self, roots: &[u32], edges: Option<&Rows<u32>>) {
        let roots = roots.iter().copied();
        match edges {
            Some(edges) => {
                self.close_under(roots, |state| edges.row(state as usize).iter().copied())
            }
            None => self.close_under(roots, |_| None),
        }
    }

    /// Removes every member.
    #[inline]
    pub fn clear(&mut self) {
        self.members.drain(..).for_each(|member| self.is_member[member as usize] = false);
    }

    /// Adds `state`, unless it is a member.
    #[inline]
    pub fn insert(&mut self, state: u32) {
        if !std::mem::replace(&mut self.is_member[state as usize], true) {
            self.members.push(state);
        }
    }

    /// Whether `state` is a member.
    #[inline]
    pub fn contains(&self, state: u32) -> bool {
        self.is_member[state as usize]
    }

    /// The members in order of arrival.
    #[inline]
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    /// The [`members`](Self::members), without spare room.
    pub fn into_members(mut self) -> Vec<u32> {
        self.members.shrink_to_fit();
        self.members
    }
}

impl Extend<u32> for WorkingSet {
    #[inline]
    fn extend<I: IntoIterator<Item = u32>>(&mut self, states: I) {
        states.into_iter().for_each(|state| self.insert(state));
    }
}

/// Which of `count` states `roots` and their successors, however distant, include.
pub fn reached<I: Iterator<Item = u32>>(
    count: usize,
    roots: impl IntoIterator<Item = u32>,
    successors: impl Fn(u32) -> I,
) -> Vec<bool> {
    WorkingSet::closure(count, roots, successors).is_member
}

/// Like [`reached`], in a graph that has a row of successors for each state.
pub fn reached_along(edges: &Rows<u32>, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
    reached(edges.row_count(), roots, |state| edges.row(state as usize).iter().copied())
}

/// The fewest symbols that lead from `roots` to each of `count` states, or `u32::MAX` if none do.
/// `moves` gives each target of a state, and whether the move there is on ε.
pub fn distances<I: Iterator<Item = (u32, bool)>>(
    count: usize,
    roots: &[u32],
    moves: impl Fn(usize) -> I,
) -> Vec<u32> {
    let mut distances = vec![u32::MAX; count];
    let mut queue: VecDeque<_> = roots.iter().map(|&state| (state, 0)).collect();
    while let Some((state, distance)) = queue.pop_front() {
        if distances[state as usize] == u32::MAX {
            distances[state as usize] = distance;
            moves(state as usize).for_each(|(to, is_epsilon)| match is_epsilon {
                true => queue.push_front((to, distance)),
                false => queue.push_back((to, distance + 1)),
            });
        }
    }
    distances
}

/// Maps each state that is kept to its position among those.
pub(crate) fn renumbering(kept: &[bool]) -> impl Fn(u32) -> Option<u32> {
    let mut count = 0;
    let kept_so_far: Vec<u32> = (kept.iter())
        .map(|&is_kept| {
            count += u32::from(is_kept);
            count
        })
        .collect();
    move |old| kept[old as usize].then(|| kept_so_far[old as usize] - 1)
}
