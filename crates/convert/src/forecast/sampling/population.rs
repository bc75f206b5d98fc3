//! The subsets from which walks set out, and the choice of those for the next generation.
//!
//! Walks from the start mostly end at a few common subsets. A *rare* subset has states that few
//! others have, and lacks those that most have. Keeping the rare ones drives the population to where
//! the subsets are most varied: to larger ones where they dwindle, to smaller ones where they fill up.

use std::cmp::Reverse;
use std::sync::Arc;

use super::guide::Token;
use crate::forecast::outline::Outline;

/// Frequencies are counted in parts of this.
const WHOLE: u64 = 1 << 10;
/// No state counts as rarer than about one in this many.
const RAREST: u64 = 32;
const BYTES_PER_PARENT: usize = 2 * size_of::<Parent>() + 32;

/// A reachable subset, and how the walk that ended there was steered.
#[derive(Clone)]
pub(super) struct Parent {
    /// The subset is the ε-closure of these.
    pub(super) members: Arc<[u32]>,
    pub(super) token: Token,
    pub(super) rarity: u32,
}

/// What is fixed for one generation.
pub(super) struct Population {
    pub(super) parents: Vec<Parent>,
    /// What each state adds to the rarity of a subset, and the rarity of one with no state.
    pub(super) weights: Vec<i32>,
    pub(super) base: u32,
    /// About the highest rarity that a walk may reach. `None` while the walks set out from the start.
    top: Option<u32>,
    /// The share of the parents that have each state, smoothed over the generations.
    frequencies: Vec<u32>,
}

/// The rarest subsets of the generation so far, and of its parents.
pub(super) struct Selection {
    parents: Vec<Parent>,
    /// A subset that is less rare need not be offered.
    pub(super) least_rarity: u32,
}

impl Population {
    /// Just the start subset, with each of `tokens`.
    pub(super) fn new(outline: &Outline<'_>, tokens: impl Iterator<Item = Token>) -> Self {
        let members: Arc<[u32]> = outline.start.as_slice().into();
        let parents = tokens.map(|token| Parent { members: members.clone(), token, rarity: 0 });
        let weights = vec![weight(0); outline.state_count()];
        let (top, frequencies) = (None, vec![0; outline.state_count()]);
        Self { parents: parents.collect(), weights, base: 0, top, frequencies }
    }

    /// Begins the next generation, unless no walk has found anything. Returns the effort.
    pub(super) fn renew(&mut self, selection: &mut Selection) -> u64 {
        if selection.parents.is_empty() {
            return 0;
        }
        let parents = &mut selection.parents;
        let mut holders = vec![0_u32; self.weights.len()];
        let members = || parents.iter().flat_map(|parent| parent.members.iter());
        members().for_each(|&state| holders[state as usize] += 1);
        let effort = 3 * members().count() + 20 * parents.len() + 4 * holders.len();
        self.base = 0;
        for ((own, frequency), holders) in
            self.weights.iter_mut().zip(&mut self.frequencies).zip(holders)
        {
            if *frequency > 0 || holders > 0 {
                let share = WHOLE * u64::from(holders) / parents.len() as u64;
                *frequency = (*frequency + share as u32) / 2;
                *own = weight(*frequency);
                self.base = self.base.saturating_add((*own).min(0).unsigned_abs());
            }
        }
        for parent in parents.iter_mut() {
            let weights = parent.members.iter().map(|&state| self.weights[state as usize]);
            parent.rarity = weights.fold(self.base, u32::saturating_add_signed);
        }
        let rarest = parents.iter().map(|parent| parent.rarity).max().unwrap_or(0);
        self.top = Some(rarest.saturating_add(rarest / 4 + 1));
        self.parents = parents.clone();
        selection.least_rarity = 0;
        effort as u64
    }

    /// How likely a subset is to be one of many. Until there are parents to compare with, its size
    /// says most: small sizes have a grade each, and larger ones sixteen for each doubling.
    pub(super) fn grade(&self, rarity: u32, members: u32) -> u8 {
        let shift = members.ilog2().saturating_sub(4);
        let by_rarity = self.top.map(|top| u64::from(rarity) * 256 / u64::from(top));
        let grade = by_rarity.unwrap_or((16 * shift + (members >> shift)).into());
        grade.try_into().unwrap_or(u8::MAX)
    }

    pub(super) fn bytes(&self) -> usize {
        self.parents.iter().map(Parent::bytes).sum::<usize>() + 12 * self.weights.len()
    }
}

impl Selection {
    pub(super) fn new() -> Self {
        Self { parents: Vec::new(), least_rarity: 0 }
    }

    pub(super) fn offer(&mut self, parent: Parent) {
        self.parents.push(parent);
    }

    /// Keeps the rarest, up to this many and in this much memory. Returns the effort.
    pub(super) fn narrow(&mut self, count: usize, mut bytes: usize) -> u64 {
        let effort = 20 * self.parents.len() as u64;
        self.parents.sort_by_key(|parent| Reverse(parent.rarity));
        let fits = |it: &&Parent| bytes.checked_sub(it.bytes()).map(|left| bytes = left).is_some();
        let kept = self.parents.iter().take(count).take_while(fits).count();
        self.least_rarity = self.parents.get(kept).map_or(0, |parent| parent.rarity);
        self.parents.truncate(kept);
        effort
    }

    pub(super) fn bytes(&self) -> usize {
        self.parents.iter().map(Parent::bytes).sum()
    }
}

impl Parent {
    pub(super) fn bytes_with(members: usize) -> usize {
        BYTES_PER_PARENT + members * size_of::<u32>()
    }

    fn bytes(&self) -> usize {
        Self::bytes_with(self.members.len())
    }
}

/// The odds against a state with this frequency, in quarters of a bit.
fn weight(frequency: u32) -> i32 {
    let quarter_bits = |share: u64| (share + WHOLE / RAREST).pow(4).ilog2() as i32;
    quarter_bits(WHOLE - u64::from(frequency)) - quarter_bits(frequency.into())
}
