//! The test words, known only by which NFA states accept them.

use std::cmp::Reverse;

use powerset_core::raw::bits::{self, include};
use powerset_core::{Budget, LabelId};

use crate::engine::Graph;
use crate::labels::used_labels;
use crate::{Error, Reservation};

/// A bit for each state and test. Test 0 is the empty word, and the next ones ask whether the empty
/// word has each label. Where only the first label counts, they ask for that one or a lower one.
///
/// A state's own ε-moves are not followed: they have been, by the time it is a member of a set.
pub(super) struct Signatures {
    words: Vec<u64>,
    /// The words in one signature.
    width: usize,
    test_count: usize,
    labels: Vec<LabelId>,
    /// How many tests each state accepts.
    weights: Vec<u32>,
    held: Reservation,
}

impl Signatures {
    pub(super) fn new(graph: &Graph<'_>, budget: &Budget) -> Result<Self, Error> {
        let labels = graph.labelling.as_deref().map_or_else(Vec::new, used_labels);
        let (test_count, width) = (labels.len() + 1, labels.len() / 64 + 1);
        let held = budget.reserve(graph.state_count() * (width * 8 + 4))?;
        let mut words = vec![0; graph.state_count() * width];
        for (state, signature) in words.chunks_exact_mut(width).enumerate() {
            signature[0] = graph.accepting[state].into();
            let Some(labelling) = &graph.labelling else { continue };
            for label in labelling.of(state) {
                budget.poll()?;
                let own = labels.partition_point(|other| other <= label);
                let hides = |later: &&LabelId| labelling.mode().absorbs(&[*label], &[**later]);
                let hidden = labels[own..].iter().take_while(hides).count();
                (own..=own + hidden).for_each(|test| bits::insert(signature, test));
            }
        }
        let weights = words.chunks_exact(width).map(|it| bits::count(it) as u32).collect();
        Ok(Self { words, width, test_count, labels, weights, held })
    }

    /// The labels whose tests a signature passes.
    pub(super) fn labels(&self, signature: &[u64]) -> impl Iterator<Item = LabelId> {
        let passed = (1..).zip(&self.labels).filter(|&(test, _)| bits::contains(signature, test));
        passed.map(|(_, &label)| label)
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn test_count(&self) -> usize {
        self.test_count
    }

    #[inline]
    pub(super) fn of(&self, state: u32) -> &[u64] {
        &self.words[state as usize * self.width..][..self.width]
    }

    /// Makes `signature` that of a set: the tests that any member accepts.
    pub(super) fn union(&self, members: &[u32], signature: &mut Vec<u64>) {
        signature.clear();
        signature.resize(self.width, 0);
        members.iter().for_each(|&member| include(signature, self.of(member)));
    }

    /// A part of `members` with the same signature, from which no state can be spared.
    ///
    /// It prefers the states that accept most, as they are the likeliest to make the others
    /// redundant for all words and not only for the tests.
    pub(super) fn core(&self, members: &[u32]) -> Vec<u32> {
        let mut core = members.to_vec();
        core.sort_unstable_by_key(|&state| (Reverse(self.weights[state as usize]), state));
        // What the states before each kept one accept, end to end.
        let (mut covered, mut earlier) = (vec![0; self.width], Vec::new());
        core.retain(|&state| {
            let is_needed = first_outside(self.of(state), &covered).is_some();
            if is_needed {
                earlier.extend_from_slice(&covered);
                include(&mut covered, self.of(state));
            }
            is_needed
        });
        let mut later = vec![0; self.width];
        for (index, others) in earlier.chunks_exact_mut(self.width).enumerate().rev() {
            include(others, &later);
            if first_outside(self.of(core[index]), others).is_some() {
                include(&mut later, self.of(core[index]));
            } else {
                core.swap_remove(index);
            }
        }
        core
    }

    /// Adds `count` tests, given as the low bits of one word for each state.
    pub(super) fn extend(
        &mut self,
        bits: &[u64],
        count: usize,
        budget: &Budget,
    ) -> Result<(), Error> {
        let first_test = self.test_count;
        self.test_count += count;
        if self.test_count > self.width * 64 {
            budget.resize(&mut self.held, bits.len() * (2 * self.width + 2) * size_of::<u64>())?;
            let mut wider = Vec::with_capacity(self.words.len() + bits.len());
            for signature in self.words.chunks_exact(self.width) {
                wider.extend_from_slice(signature);
                wider.push(0);
            }
            (self.words, self.width) = (wider, self.width + 1);
        }
        let rows = self.words.chunks_exact_mut(self.width).zip(&mut self.weights);
        for ((signature, weight), &bits) in rows.zip(bits) {
            *weight += bits.count_ones();
            add_tests(signature, first_test, bits);
        }
        Ok(())
    }
}

/// Marks the tests from `first_test` on that have a bit in `bits`.
#[inline]
pub(super) fn add_tests(signature: &mut [u64], first_test: usize, bits: u64) {
    let (word, shifted) = (first_test / 64, u128::from(bits) << (first_test % 64));
    signature[word] |= shifted as u64;
    if let Some(next) = signature.get_mut(word + 1) {
        *next |= (shifted >> 64) as u64;
    }
}

/// The first test that `signature` accepts and `bound` does not.
#[inline]
pub(super) fn first_outside(signature: &[u64], bound: &[u64]) -> Option<usize> {
    let extra = signature.iter().zip(bound).map(|(own, bound)| own & !bound);
    // Mostly there is none, and a loop without an exit takes several words at a time.
    if extra.clone().fold(0, |all, bits| all | bits) == 0 {
        return None;
    }
    extra
        .enumerate()
        .find(|&(_, bits)| bits != 0)
        .map(|(word, bits)| word * 64 + bits.trailing_zeros() as usize)
}
