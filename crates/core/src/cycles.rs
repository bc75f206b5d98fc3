//! Strongly connected components, for finding and collapsing cycles.

const UNSET: u32 = u32::MAX;

/// The component of each state, and their count. An edge that leaves a component leads to one with
/// a lower number.
///
/// Tarjan's algorithm with a stack of its own, since ε-chains can be millions of moves long.
pub fn number_components(
    state_count: usize,
    nth_target: impl Fn(usize, usize) -> Option<usize>,
) -> (Vec<u32>, usize) {
    let mut component = vec![UNSET; state_count];
    // For each open state, the lowest place in `open` that it is known to reach.
    let mut lowest = vec![UNSET; state_count];
    let mut open: Vec<usize> = Vec::new();
    // The path of the search: each state's place in `open`, and how many of its moves are done.
    let mut path: Vec<(u32, u32)> = Vec::new();
    let mut count = 0;
    for root in 0..state_count {
        let mut entering = (component[root] == UNSET).then_some(root);
        loop {
            if let Some(state) = entering.take() {
                lowest[state] = open.len() as u32;
                path.push((open.len() as u32, 0));
                open.push(state);
            }
            let Some((place, done)) = path.last_mut() else { break };
            let state = open[*place as usize];
            match nth_target(state, *done as usize) {
                Some(next) if lowest[next] == UNSET => entering = Some(next),
                Some(next) => {
                    if component[next] == UNSET {
                        lowest[state] = lowest[state].min(lowest[next]);
                    }
                    *done += 1;
                }
                None => {
                    if lowest[state] == *place {
                        open.drain(*place as usize..).for_each(|it| component[it] = count);
                        count += 1;
                    }
                    path.pop();
                }
            }
        }
    }
    (component, count as usize)
}
