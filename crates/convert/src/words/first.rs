//! Lists the first words of an NFA, without building its DFA.
//!
//! Words of each length are walked depth-first, in the order of their letters. The walk keeps only
//! states that can still accept after exactly the letters that are left, so it meets no dead end.

use std::ops::RangeInclusive;

use powerset_core::{Budget, Meter, Nfa, NfaStateId, StateSet, SymbolId};

use super::letters::{AcceptedWord, Letter, WordList, letters};
use crate::{Config, Error, Reservation};

/// The first `count` words that `nfa` accepts, by length and then in the order of their letters;
/// fewer if it has no more.
///
/// Each character, byte or number in a symbol is a letter of its own.
///
/// ```
/// use powerset_convert::{Config, first_words};
///
/// let mut builder = powerset_core::NfaBuilder::new();
/// let (p, q) = (builder.state("p"), builder.state("q"));
/// let (a, b) = (builder.symbol("a"), builder.symbol("b"));
/// builder.add_start(p).add_accepting(q).add_transition(p, a, p).add_transition(p, b, q);
///
/// let words = first_words(&builder.build()?, 3, &Config::default())?;
/// assert_eq!(Vec::from_iter(words.iter().map(|word| word.to_string())), ["b", "ab", "aab"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn first_words(nfa: &Nfa, count: usize, config: &Config) -> Result<Vec<AcceptedWord>, Error> {
    config.run(|budget| {
        let _copies =
            budget.reserve(64 * nfa.state_count() + 48 * nfa.transition_count() as usize)?;
        let nfa = without_empty_symbols(nfa).trim();
        budget.poll()?;
        let reversed = nfa.reverse();
        let (mut list, meter) = (WordList::new(nfa.alphabet(), budget), Meter::new(budget));
        let mut finishing = Vec::new();
        let mut next = reversed.closure(reversed.start_states().iter());
        while list.words.len() < count && !next.is_empty() {
            budget.poll()?;
            meter.hold(256 + 4 * next.len())?;
            let sources = next.iter().flat_map(|state| reversed.transitions(state)).map(|it| it.1);
            let further = reversed.closure(sources);
            finishing.push(std::mem::replace(&mut next, further));
            Walk { nfa: &nfa, finishing: &finishing, budget }.list(count, &mut list)?;
        }
        Ok(list.words)
    })
}

/// A symbol without letters is on no word, so a cycle through it must not keep the search going.
fn without_empty_symbols(nfa: &Nfa) -> Nfa {
    let kept = |symbol| (!letters(nfa.alphabet(), symbol).is_empty()).then_some(symbol);
    nfa.raw_relabel(&nfa.raw_alphabet(), &nfa.alphabet().symbols().map(kept).collect())
}

/// The walk over the words of one length.
struct Walk<'a> {
    nfa: &'a Nfa,
    /// For each number of letters up to that length, the states that accept a word of so many.
    finishing: &'a [StateSet],
    budget: &'a Budget,
}

/// The ways on from one prefix.
struct Choices {
    /// Sorted.
    moves: Vec<(SymbolId, NfaStateId)>,
    /// The letters that have not been tried, the next one in the last range.
    untried: Vec<(RangeInclusive<Letter>, SymbolId)>,
    _memory: Reservation,
}

impl Walk<'_> {
    /// Adds words until `list` has `count` of them.
    fn list(&self, count: usize, list: &mut WordList<'_>) -> Result<(), Error> {
        let (length, start) = (self.finishing.len() - 1, self.nfa.start_states());
        if start.is_disjoint(&self.finishing[length]) {
            return Ok(());
        }
        if length == 0 {
            return list.push(&[]);
        }
        let (mut word, mut path) = (Vec::new(), vec![self.choices(start.iter(), length)?]);
        while list.words.len() < count {
            word.truncate(path.len().saturating_sub(1));
            let Some(choices) = path.last_mut() else { break };
            let Some((symbol, letter)) = choices.next_letter() else {
                path.pop();
                continue;
            };
            word.push((symbol, letter));
            if word.len() == length {
                list.push(&word)?;
            } else {
                let targets = choices.moves.iter().filter(|it| it.0 == symbol).map(|it| it.1);
                let next = self.choices(targets, length - word.len())?;
                path.push(next);
            }
        }
        Ok(())
    }

    /// The moves from `states` that begin an accepted word of `left` letters.
    fn choices(
        &self,
        states: impl Iterator<Item = NfaStateId>,
        left: usize,
    ) -> Result<Choices, Error> {
        self.budget.poll()?;
        let active = self.nfa.closure(states);
        let moves = active.iter().flat_map(|state| self.nfa.transitions(state)).copied();
        let mut moves = Vec::from_iter(moves.filter(|it| self.finishing[left - 1].contains(it.1)));
        moves.sort_unstable();
        moves.dedup();
        let mut untried = Vec::new();
        for symbol in moves.chunk_by(|a, b| a.0 == b.0).map(|same| same[0].0) {
            untried.extend(letters(self.nfa.alphabet(), symbol).into_iter().map(|it| (it, symbol)));
        }
        untried.sort_unstable_by_key(|(range, _)| std::cmp::Reverse(*range.start()));
        let _memory = self.budget.reserve(256 + 8 * moves.capacity() + 16 * untried.capacity())?;
        Ok(Choices { moves, untried, _memory })
    }
}

impl Choices {
    fn next_letter(&mut self) -> Option<(SymbolId, Letter)> {
        loop {
            let (range, symbol) = self.untried.last_mut()?;
            match range.next() {
                Some(letter) => return Some((*symbol, letter)),
                None => self.untried.pop(),
            };
        }
    }
}
