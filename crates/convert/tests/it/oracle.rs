//! The definitions, followed naively. Nothing here uses more than an NFA's plain accessors.

use std::collections::{BTreeMap, BTreeSet};

use powerset_core::{Alphabet, Dfa, LabelId, LabelMode, Nfa, NfaStateId, SymbolId};

pub type Subset = BTreeSet<NfaStateId>;

/// A DFA as a plain table. State 0 starts.
#[derive(Debug, PartialEq, Eq)]
pub struct SubsetDfa {
    pub subsets: Vec<Subset>,
    pub accepting: Vec<bool>,
    /// The target of each state on each symbol.
    pub targets: Vec<Vec<Option<usize>>>,
}

pub fn closure(nfa: &Nfa, states: impl IntoIterator<Item = NfaStateId>) -> Subset {
    let mut closure = Subset::new();
    let mut newest: Subset = states.into_iter().collect();
    while !newest.is_empty() {
        closure.extend(&newest);
        let next = newest.iter().flat_map(|&state| nfa.epsilon_targets(state));
        newest = next.copied().filter(|state| !closure.contains(state)).collect();
    }
    closure
}

/// Moves every member on `symbol`, then closes.
pub fn step(nfa: &Nfa, subset: &Subset, symbol: SymbolId) -> Subset {
    let moves = subset.iter().flat_map(|&state| nfa.transitions(state));
    closure(nfa, moves.filter(|&&(label, _)| label == symbol).map(|&(_, to)| to))
}

pub fn is_accepting(nfa: &Nfa, subset: &Subset) -> bool {
    subset.iter().any(|&state| nfa.accepting_states().contains(state))
}

/// The labels of a word, or `None` if it is rejected.
pub type Answer = Option<BTreeSet<LabelId>>;

pub fn answer(nfa: &Nfa, subset: &Subset) -> Answer {
    let all: BTreeSet<LabelId> =
        subset.iter().flat_map(|&state| nfa.labels(state)).copied().collect();
    let kept = if nfa.label_mode() == LabelMode::First { 1 } else { all.len() };
    is_accepting(nfa, subset).then(|| all.into_iter().take(kept).collect())
}

pub fn run(nfa: &Nfa, word: &[SymbolId]) -> Answer {
    let start = closure(nfa, nfa.start_states().iter());
    answer(nfa, &word.iter().fold(start, |active, &symbol| step(nfa, &active, symbol)))
}

pub fn accepts(nfa: &Nfa, word: &[SymbolId]) -> bool {
    run(nfa, word).is_some()
}

/// [`accepts`] for a word of symbol names, any of which may be foreign to the automaton.
pub fn accepts_names(nfa: &Nfa, word: &[impl AsRef<str>]) -> bool {
    let alphabet = nfa.alphabet();
    let word: Option<Vec<SymbolId>> =
        word.iter().map(|name| alphabet.find(name.as_ref()).or(alphabet.other())).collect();
    word.is_some_and(|word| accepts(nfa, &word))
}

/// Every word of at most `max_length` symbols, by length and then in symbol order.
pub fn words(alphabet: &Alphabet, max_length: usize) -> Vec<Vec<SymbolId>> {
    let mut words = vec![Vec::new()];
    let mut extended = 0;
    while let Some(stem) = words.get(extended).filter(|stem| stem.len() < max_length).cloned() {
        words.extend(alphabet.symbols().map(|symbol| [&stem[..], &[symbol]].concat()));
        extended += 1;
    }
    words
}

/// The subset construction, breadth-first in symbol order. `complete` makes ∅ a target.
pub fn determinize(nfa: &Nfa, complete: bool) -> SubsetDfa {
    let mut subsets = vec![closure(nfa, nfa.start_states().iter())];
    let mut ids = BTreeMap::from([(subsets[0].clone(), 0)]);
    let mut targets = Vec::new();
    while let Some(subset) = subsets.get(targets.len()).cloned() {
        let row = nfa.alphabet().symbols().map(|symbol| {
            let next = step(nfa, &subset, symbol);
            (complete || !next.is_empty()).then(|| {
                *ids.entry(next.clone()).or_insert_with(|| {
                    subsets.push(next);
                    subsets.len() - 1
                })
            })
        });
        targets.push(row.collect());
    }
    let accepting = subsets.iter().map(|subset| is_accepting(nfa, subset)).collect();
    SubsetDfa { subsets, accepting, targets }
}

impl SubsetDfa {
    /// Panics unless `dfa` is this table state for state, with these subsets if it kept any.
    #[track_caller]
    pub fn assert_matches(&self, dfa: &Dfa, context: &str) {
        assert_eq!(dfa.state_count(), self.subsets.len(), "{context}: states");
        assert_eq!(dfa.start_state().index(), 0, "{context}: start");
        for state in dfa.states() {
            let index = state.index();
            let row: Vec<Option<usize>> = (dfa.alphabet().symbols())
                .map(|symbol| dfa.target(state, symbol).map(|to| to.index()))
                .collect();
            assert_eq!(row, self.targets[index], "{context}: moves of {index}");
            assert_eq!(dfa.is_accepting(state), self.accepting[index], "{context}: state {index}");
            if let Some(subset) = dfa.subset(state) {
                let subset: Subset = subset.iter().collect();
                assert_eq!(subset, self.subsets[index], "{context}: subset {index}");
            }
        }
    }
}
