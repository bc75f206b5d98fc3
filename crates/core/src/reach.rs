//! Finding the states that can be reached, and numbering those that stay.

use crate::rows::Rows;

/// Which of `count` states `roots` and their successors, however distant, include.
pub fn reached<I: Iterator<Item = u32>>(
    count: usize,
    roots: impl IntoIterator<Item = u32>,
    successors: impl Fn(u32) -> I,
) -> Vec<bool> {
    let mut seen = vec![false; count];
    let mut is_new = |state: &u32| !std::mem::replace(&mut seen[*state as usize], true);
    let mut unvisited: Vec<u32> = roots.into_iter().filter(&mut is_new).collect();
    while let Some(state) = unvisited.pop() {
        unvisited.extend(successors(state).filter(&mut is_new));
    }
    seen
}

/// Like [`reached`], in a graph that has a row of successors for each state.
pub fn reached_along(edges: &Rows<u32>, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
    reached(edges.row_count(), roots, |state| edges.row(state as usize).iter().copied())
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
