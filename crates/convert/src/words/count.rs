//! Counts the words of one length exactly, and draws from them fairly.
//!
//! In a DFA each word has one path, so the words that a state accepts in n letters are the sum,
//! over its moves, of those that the targets accept in n − 1. A sample is the word at a random
//! place in that order.

use std::fmt;

use num_bigint::BigUint;
use powerset_core::{Budget, ClassId, Dfa, DfaStateId, LabelMode, Nfa, SymbolId};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use rayon::prelude::*;

use super::letters::{self, AcceptedWord, Letter, WordList, letters};
use crate::determinize::determinize_within;
use crate::{Config, Error, Reservation};

const STATES_BETWEEN_POLLS: usize = 1024;

/// A number of words, however large. It displays in decimal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordCount(BigUint);

impl WordCount {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        (&self.0).try_into().ok()
    }
}

impl fmt::Display for WordCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// How many words of `length` letters `nfa` accepts. It builds the DFA.
///
/// Each character, byte or number in a symbol is a letter of its own.
///
/// ```
/// use powerset_convert::{Config, count_words};
///
/// let mut builder = powerset_core::NfaBuilder::new();
/// let (p, a, b) = (builder.state("p"), builder.symbol("a"), builder.symbol("b"));
/// builder.add_start(p).add_accepting(p).add_transition(p, a, p).add_transition(p, b, p);
///
/// let count = count_words(&builder.build()?, 100, &Config::default())?;
/// assert_eq!(count.to_string(), "1267650600228229401496703205376");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn count_words(nfa: &Nfa, length: usize, config: &Config) -> Result<WordCount, Error> {
    config.run(|budget| {
        let counter = Counter::new(nfa, config, budget)?;
        let mut counts = counter.of_empty_word()?;
        for _ in 0..length {
            if counts.most_bits == 0 {
                break;
            }
            counts = counter.one_longer(&counts)?;
        }
        Ok(WordCount(counts.of(counter.dfa.start_state()).clone()))
    })
}

/// `count` independent draws from the words of `length` letters that `nfa` accepts, each word as
/// likely as any other; none if there is no such word. It builds the DFA.
///
/// The same `seed` gives the same words.
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn sample_words(
    nfa: &Nfa,
    length: usize,
    count: usize,
    seed: u64,
    config: &Config,
) -> Result<Vec<AcceptedWord>, Error> {
    config.run(|budget| {
        let counter = Counter::new(nfa, config, budget)?;
        let mut by_length = vec![counter.of_empty_word()?];
        while let Some(last) = by_length.last().filter(|it| it.most_bits > 0)
            && by_length.len() <= length
        {
            by_length.push(counter.one_longer(last)?);
        }
        let (mut list, mut rng) =
            (WordList::new(nfa.alphabet(), budget), ChaCha8Rng::seed_from_u64(seed));
        let total = by_length[by_length.len() - 1].of(counter.dfa.start_state());
        while list.words.len() < count && total.bits() > 0 {
            let word = counter.word_at(below(total, &mut rng), &by_length[..length]);
            list.push(&word)?;
        }
        Ok(list.words)
    })
}

/// A fair draw from the numbers under `bound`.
fn below(bound: &BigUint, rng: &mut ChaCha8Rng) -> BigUint {
    let mut bytes = vec![0; bound.bits().div_ceil(8) as usize];
    loop {
        rng.fill_bytes(&mut bytes);
        let drawn = BigUint::from_bytes_le(&bytes) >> (8 * bytes.len() as u64 - bound.bits());
        if drawn < *bound {
            return drawn;
        }
    }
}

struct Counter<'a> {
    dfa: Dfa,
    letters_in_class: Vec<u64>,
    budget: &'a Budget,
    _memory: Reservation,
}

/// For each state, the number of words of one length that it accepts.
struct Counts {
    of_state: Vec<BigUint>,
    most_bits: u64,
    _memory: Reservation,
}

impl Counts {
    fn of(&self, state: DfaStateId) -> &BigUint {
        &self.of_state[state.index()]
    }
}

impl<'a> Counter<'a> {
    fn new(nfa: &Nfa, config: &Config, budget: &'a Budget) -> Result<Self, Error> {
        let plain = config.clone().complete(false).keep_subsets(false);
        let _copies =
            budget.reserve(64 * nfa.state_count() + 32 * nfa.transition_count() as usize)?;
        let dfa = determinize_within(&nfa.trim().with_label_mode(LabelMode::None), &plain, budget)?;
        let _memory = budget.reserve(dfa.memory_bytes())?;
        let size = |class| {
            let symbols = dfa.class_symbols(ClassId::new(class)).iter();
            symbols.flat_map(|&it| letters(dfa.alphabet(), it)).map(|it| letters::length(&it)).sum()
        };
        let letters_in_class = (0..dfa.class_count() as u32).map(size).collect();
        Ok(Self { dfa, letters_in_class, budget, _memory })
    }

    fn of_empty_word(&self) -> Result<Counts, Error> {
        self.counts(1, |state| u8::from(self.dfa.is_accepting(state)).into())
    }

    fn one_longer(&self, shorter: &Counts) -> Result<Counts, Error> {
        self.counts(shorter.most_bits + 64, |state| {
            let moves = self.dfa.class_transitions(state).filter(|it| shorter.of(it.1).bits() > 0);
            moves.map(|(class, to)| shorter.of(to) * self.letters_in_class[class.index()]).sum()
        })
    }

    /// Counts of up to `bits` bits each.
    fn counts(
        &self,
        bits: u64,
        count: impl Fn(DfaStateId) -> BigUint + Sync,
    ) -> Result<Counts, Error> {
        let bytes = |bits: u64| size_of::<BigUint>() + 16 * bits.div_ceil(64) as usize;
        let mut memory = self.budget.reserve(self.dfa.state_count() * bytes(bits) + 128)?;
        let mut of_state = vec![BigUint::ZERO; self.dfa.state_count()];
        of_state.par_chunks_mut(STATES_BETWEEN_POLLS).enumerate().try_for_each(|(n, chunk)| {
            let states = ((n * STATES_BETWEEN_POLLS) as u32..).map(DfaStateId::new);
            chunk.iter_mut().zip(states).for_each(|(slot, state)| *slot = count(state));
            self.budget.poll()
        })?;
        let sizes = of_state.iter().map(BigUint::bits);
        self.budget.resize(&mut memory, sizes.clone().map(bytes).sum::<usize>() + 128)?;
        Ok(Counts { most_bits: sizes.max().unwrap_or(0), of_state, _memory: memory })
    }

    /// The word at `place` among those with a letter for each of `shorter`.
    fn word_at(&self, mut place: BigUint, shorter: &[Counts]) -> Vec<(SymbolId, Letter)> {
        let mut state = self.dfa.start_state();
        let letter = |rest: &Counts| {
            for (class, target) in self.dfa.class_transitions(state) {
                let words = rest.of(target) * self.letters_in_class[class.index()];
                if place < words {
                    let nth = u64::try_from(&place / rest.of(target)).expect("a class is smaller");
                    place %= rest.of(target);
                    state = target;
                    return self.nth_letter(class, nth);
                }
                place -= words;
            }
            unreachable!("a place is under the sum over all moves")
        };
        shorter.iter().rev().map(letter).collect()
    }

    fn nth_letter(&self, class: ClassId, mut nth: u64) -> (SymbolId, Letter) {
        for &symbol in self.dfa.class_symbols(class) {
            for range in letters(self.dfa.alphabet(), symbol) {
                match nth.checked_sub(letters::length(&range)) {
                    Some(rest) => nth = rest,
                    None => return (symbol, range.start() + nth as u32),
                }
            }
        }
        unreachable!("the letters of the class were counted")
    }
}
