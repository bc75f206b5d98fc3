//! Traces, paths and trees against plain recursion.

use powerset_core::{Configuration, Fate, Nfa, NfaStateId, SymbolId};

use crate::support::{nfa, random_nfa, word};

type Path = Vec<(NfaStateId, usize)>;

fn plain(path: &[Configuration]) -> Path {
    path.iter().map(|step| (step.state(), step.position())).collect()
}

/// `path` and every extension of it that visits no configuration twice.
fn extensions(nfa: &Nfa, word: &[SymbolId], path: Path) -> Vec<Path> {
    let (state, position) = path[path.len() - 1];
    let reading = nfa.transitions(state).iter().filter(|(on, _)| word.get(position) == Some(on));
    let silent = nfa.epsilon_targets(state).iter().map(|&to| (to, position));
    let next = reading.map(|&(_, to)| (to, position + 1)).chain(silent);
    let longer = next.filter(|step| !path.contains(step)).map(|step| [&path[..], &[step]].concat());
    [path.clone()].into_iter().chain(longer.flat_map(|it| extensions(nfa, word, it))).collect()
}

#[test]
fn paths_traces_and_trees_agree_with_recursion() {
    for seed in 0..1000 {
        let nfa = random_nfa(seed);
        let from = nfa.start_states();
        let word: Vec<_> = nfa.alphabet().symbols().cycle().take(seed as usize % 4).collect();
        let branches: Vec<Path> =
            from.iter().flat_map(|state| extensions(&nfa, &word, vec![(state, 0)])).collect();
        let end = |path: &Path| path[path.len() - 1];

        let whole: Vec<Path> =
            branches.iter().filter(|it| end(it).1 == word.len()).cloned().collect();
        assert_eq!(Vec::from_iter(nfa.paths(from, &word).map(|it| plain(&it))), whole, "{seed}");

        let accepting =
            Vec::from_iter(whole.iter().filter(|it| nfa.accepting_states().contains(end(it).0)));
        let found = nfa.accepting_path(from, &word).map(|it| plain(&it));
        assert_eq!(found.as_ref().map(Vec::len), accepting.iter().map(|it| it.len()).min());
        assert!(found.is_none_or(|path| accepting.contains(&&path)));
        assert_eq!(nfa.accepts(word.iter().copied()), !accepting.is_empty());

        let active =
            |read| branches.iter().map(end).filter(|it| it.1 == read).map(|it| it.0).collect();
        assert!(nfa.trace(from, &word).eq((0..=word.len()).map(active)), "{seed}");

        let tree = nfa.computation_tree(from, &word, usize::MAX);
        let count = |fate| tree.nodes().iter().filter(|node| node.fate() == fate).count();
        assert_eq!(tree.nodes().len() - count(Fate::Repeats), branches.len());
        assert_eq!(count(Fate::Accepts), accepting.len());
    }
}

#[test]
fn a_maze_of_epsilon_moves_does_not_hold_up_the_next_path() {
    let maze = (0..30).flat_map(|from| (0..30).map(move |to| format!("{from}-ε-{to} {from}-ε-p ")));
    let nfa = nfa(&format!(">p p-a-q p-ε-0 {}", maze.collect::<String>()));
    assert_eq!(nfa.paths(nfa.start_states(), &word(&nfa, "a")).count(), 1);
}

#[test]
fn a_tree_tells_how_each_branch_ends() {
    let nfa = nfa(">p *q p-a-q p-a-r p-ε-s s-ε-p p-ε-t");
    let fates = |max_nodes| {
        let tree = nfa.computation_tree(nfa.start_states(), &word(&nfa, "a"), max_nodes);
        let describe = |node: &powerset_core::TreeNode| {
            format!("{} {:?}", nfa.state_name(node.configuration().state()), node.fate())
        };
        (Vec::from_iter(tree.nodes().iter().map(describe)).join(", "), tree.is_whole())
    };
    let whole = "p Continues, q Accepts, r Rejects, s Continues, t Dies, p Repeats";
    let tree = nfa.computation_tree(nfa.start_states(), &word(&nfa, "a"), 6);
    let parents = tree.nodes().iter().map(|node| node.parent());
    assert!(parents.eq([None, Some(0), Some(0), Some(0), Some(0), Some(3)]));
    assert_eq!(fates(6), (whole.to_owned(), true));
    assert_eq!(fates(5), ("p Continues, q Accepts, r Rejects, s Cut, t Dies".to_owned(), false));
}
