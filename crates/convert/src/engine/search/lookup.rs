//! Looks a group of successors up among the known subsets.
//!
//! This is split over short loops that are compiled apart. Each keeps its variables in registers,
//! takes few branches, and has many cache misses under way at once.

use super::candidates::CandidateScratch;
use super::chunk::Chunk;
use super::index::IndexView;
use super::store::{LOOKAHEAD, StoreReader};
use crate::engine::cpu;
use crate::engine::key::{self, Keys};
use crate::engine::sets::{Successor, Successors};

/// The most successors in one round of the loops.
const ROUND: usize = 512;
/// As the `LEN` of [`Lookup::confirm`]: keys have one length, which is only known at run time.
const ANY: usize = usize::MAX;

pub(super) struct Lookup {
    /// The position of each successor whose hash is in the index, and the state that has it.
    guessed: [(u32, u32); ROUND],
    guessed_count: usize,
    unknown: [u32; ROUND],
    unknown_count: usize,
    pub(super) candidates: CandidateScratch,
}

impl Default for Lookup {
    fn default() -> Self {
        let (guessed_count, unknown_count, candidates) = Default::default();
        Self {
            guessed: [(0, 0); ROUND],
            guessed_count,
            unknown: [0; ROUND],
            unknown_count,
            candidates,
        }
    }
}

impl Lookup {
    /// Puts each successor's state in its cell if it is known, and else makes it a candidate.
    pub(super) fn settle(
        &mut self,
        group: &Successors,
        store: &StoreReader<'_>,
        chunk: &mut Chunk,
    ) {
        let Some(buckets) = store.buckets() else {
            return group
                .list()
                .iter()
                .for_each(|new| chunk.candidates.push(new, new.key(group.words(), None)));
        };
        let keys = store.keys();
        for list in group.list().chunks(ROUND) {
            self.guess(list, buckets, keys);
            let confirm = match keys.fixed_len {
                None => Self::confirm::<0>,
                Some(1) => Self::confirm::<1>,
                Some(2) => Self::confirm::<2>,
                Some(3) => Self::confirm::<3>,
                Some(4) => Self::confirm::<4>,
                Some(5) => Self::confirm::<5>,
                Some(_) => Self::confirm::<ANY>,
            };
            confirm(self, list, group, keys, chunk);
        }
    }

    /// Sorts the successors into `guessed` and `unknown`.
    #[inline(never)]
    fn guess(&mut self, list: &[Successor], buckets: IndexView<'_>, keys: Keys<'_>) {
        let (known, (by_state, stride), mut count) = (keys.count(), keys.first_read(), 0);
        list.iter().take(LOOKAHEAD).for_each(|first| buckets.prefetch(first.hash));
        for (position, successor) in list.iter().enumerate() {
            if let Some(ahead) = list.get(position + LOOKAHEAD) {
                buckets.prefetch(ahead.hash);
            }
            let state = buckets.guess(successor.hash);
            let is_known = (state as usize) < known;
            self.guessed[count % ROUND] = (position as u32, state);
            self.unknown[(position - count) % ROUND] = position as u32;
            count += usize::from(is_known);
            // Asking for an address that is not mapped is slow.
            cpu::prefetch(
                by_state,
                std::hint::select_unpredictable(is_known, state as usize, 0) * stride,
            );
        }
        (self.guessed_count, self.unknown_count) = (count, list.len() - count);
    }

    /// Compares the keys behind the guesses, which have `LEN` words, or vary if that is 0. A wrong
    /// guess becomes a candidate like any other, for the recorder to settle.
    #[inline(never)]
    fn confirm<const LEN: usize>(
        &mut self,
        list: &[Successor],
        group: &Successors,
        keys: Keys<'_>,
        chunk: &mut Chunk,
    ) {
        let fixed_len = match LEN {
            0 => None,
            ANY => Some(keys.fixed_len.unwrap_or(1)),
            len => Some(len),
        };
        let (keys, words) = (Keys { fixed_len, ..keys }, group.words());
        let (guessed, targets) = (&self.guessed[..self.guessed_count], &mut chunk.rows.targets[..]);
        let is_spread = !matches!(LEN, 1 | 2);
        guessed
            .iter()
            .take(LOOKAHEAD)
            .filter(|_| is_spread)
            .for_each(|&(_, state)| keys.prefetch_rest(state as usize));
        for (at, &(position, state)) in guessed.iter().enumerate() {
            if is_spread && let Some(&(_, state)) = guessed.get(at + LOOKAHEAD) {
                keys.prefetch_rest(state as usize);
            }
            let successor = &list[position as usize];
            if key::same(successor.key(words, fixed_len), keys.get(state as usize)) {
                targets[successor.cell as usize] = state;
            } else {
                self.unknown[self.unknown_count] = position;
                self.unknown_count += 1;
            }
        }
        let unknown =
            self.unknown[..self.unknown_count].iter().map(|&position| &list[position as usize]);
        let with_keys = unknown.map(|successor| (successor, successor.key(words, fixed_len)));
        chunk.candidates.add_all(with_keys, fixed_len, &mut self.candidates);
    }
}
