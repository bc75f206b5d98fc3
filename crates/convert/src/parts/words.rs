//! Parts that are single words, which go into one trie instead of a DFA each.
//!
//! A word is a chain of states; each step may allow several symbols. The engine makes the trie,
//! which is the subset DFA of the chains. To search for the words, each state then gets an
//! Aho-Corasick *link*: the state of the next shorter match in progress. Its row is a copy of the
//! link's row, changed where the trie has a move.
//!
//! Where each word has its own label, both automata are minimal as they are built: two sets that
//! differ in a state of some chain are told apart by the rest of that word.

use std::sync::Arc;

use powerset_core::raw::{NO_MOVE, SymbolClasses, Table};
use powerset_core::{Budget, Dfa, DfaStateId, Meter, Nfa, NfaStateId};

use super::components::Parts;
use super::held::HeldDfa;
use super::pairs::{Pair, Pairs};
use super::stem::{Activity, loops_on_every_symbol};
use crate::engine::{Buffer, Construction, Graph, Options};
use crate::{Error, Sets};

/// The symbols that a step may allow where labels do not keep words apart: two cases of a letter.
/// With wider steps the trie can be far larger than the minimal DFA.
const NARROW_STEP: usize = 2;

/// Where in the input a word must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Whole,
    Suffix,
    /// Only without labels, which would have to be remembered.
    Anywhere,
}

impl Position {
    pub(super) const ALL: [Self; 3] = [Self::Whole, Self::Suffix, Self::Anywhere];
}

impl Parts<'_> {
    /// Where a part looks for its word, if it is one.
    pub(super) fn word_position(&self, part: usize) -> Option<Position> {
        let (nfa, entries) = (self.nfa, self.entries.row(part));
        let widest = if self.has_own_labels() { usize::MAX } else { NARROW_STEP };
        let (when, mut state) = (entries[0].when, entries[0].target);
        let is_step = entries.iter().all(|it| it.symbol.is_some() && it.when == when);
        if !is_step || entries.len() > widest || entries.iter().any(|it| it.target != state) {
            return None;
        }
        let is_inner = |state: NfaStateId| self.activities[state.index()] == Activity::Varies;
        for _ in 1..self.state_count(part) {
            let moves = nfa.transitions(state);
            let next = moves.first()?.1;
            let is_step = moves.len() <= widest && moves.iter().all(|&(_, to)| to == next);
            let is_plain = !self.accepting[state.index()] && nfa.epsilon_targets(state).is_empty();
            if !(is_step && is_plain && is_inner(next)) {
                return None;
            }
            state = next;
        }
        if !self.accepting[state.index()] || !nfa.epsilon_targets(state).is_empty() {
            return None;
        }
        let moves = nfa.transitions(state).len();
        let stays = || moves == nfa.alphabet().len() && loops_on_every_symbol(nfa, state);
        match when {
            Activity::AtStart if moves == 0 => Some(Position::Whole),
            Activity::Always if moves == 0 => Some(Position::Suffix),
            Activity::Always if !nfa.has_labels() && stays() => Some(Position::Anywhere),
            _ => None,
        }
    }

    /// A DFA for the union of `words`, all of which have this `position`.
    pub(super) fn dfa_of_words(
        &self,
        words: &[usize],
        position: Position,
        sets: Sets,
        budget: &Budget,
    ) -> Result<HeldDfa, Error> {
        let _span = tracing::info_span!("words", count = words.len()).entered();
        if words.len() == self.count() && self.is_plain_union() {
            return subset_dfa(self.nfa, sets, budget);
        }
        let trie = subset_dfa(&self.anchored_nfa_of(words, budget)?.0, sets, budget)?;
        if position == Position::Whole { Ok(trie) } else { linked(&trie, position, budget) }
    }
}

pub(super) fn subset_dfa(nfa: &Nfa, sets: Sets, budget: &Budget) -> Result<HeldDfa, Error> {
    let (graph, classes) = Graph::from_nfa(nfa, budget)?;
    let options = Options { sets, ..Options::default() };
    let mut construction = Construction::new(Arc::new(graph), options, budget)?;
    while construction.advance()? {}
    let (dfa, _) = construction.finish().into_dfa(nfa.raw_alphabet(), classes);
    HeldDfa::new(dfa, budget)
}

/// The DFA that searches for the words of a trie. A state is a node of the trie and a link.
fn linked(trie: &Dfa, position: Position, budget: &Budget) -> Result<HeldDfa, Error> {
    let width = trie.class_count();
    let mut states = Pairs::starting_at(Pair::new(0, NO_MOVE), budget)?;
    let (mut cells, mut accepting) = (Buffer::<u32>::new(budget)?, Vec::new());
    let mut labelling = trie.raw_labelling().map(|labelling| (labelling.builder(), Vec::new()));
    let (mut labels, meter) = (Vec::new(), Meter::new(budget));
    while let Some(&pair) = states.found().get(accepting.len()) {
        let (state, [node, link]) = (accepting.len(), pair.states());
        // A shorter word leads to the link, so its row is there. The root's moves lead to itself.
        let link = (link != NO_MOVE).then_some(link as usize);
        cells.append(width, budget)?;
        if let Some(link) = link {
            cells.copy_within(link * width..(link + 1) * width, state * width);
        }
        let ends_here = trie.is_accepting(DfaStateId::new(node));
        accepting.push(ends_here || link.is_some_and(|link| accepting[link]));
        let row = &mut cells[state * width..];
        if position == Position::Anywhere && accepting[state] {
            row.fill(state as u32);
        } else {
            for (class, child) in trie.raw_table().row(node as usize) {
                let cell = &mut row[class as usize];
                *cell = states.number(Pair::new(child, *cell), budget)?;
            }
        }
        if let Some((builder, sets)) = &mut labelling {
            let mut set = link.map_or(0, |link| sets[link]);
            if ends_here {
                builder.sets().row(set as usize).clone_into(&mut labels);
                labels.extend_from_slice(trie.labels(DfaStateId::new(node)));
                set = builder.intern(&labels);
            }
            sets.push(set);
        }
        let sets = labelling.as_ref().map_or(0, |(builder, _)| builder.memory_bytes());
        meter.hold_exactly(sets + 8 * states.found().len())?;
        states.report(accepting.len(), budget)?;
    }
    let classes = trie.alphabet().symbols().map(|symbol| trie.class_of(symbol).as_u32());
    let classes = SymbolClasses::from_labels(classes);
    let table = Table::Dense { width, cells: cells.into_parts().0 };
    let mut dfa = Dfa::from_raw(trie.raw_alphabet(), classes, table, accepting, DfaStateId::new(0));
    dfa.set_raw_labelling(labelling.map(|(builder, sets)| builder.finish_with(sets)));
    drop((states, meter));
    HeldDfa::new(dfa, budget)
}
