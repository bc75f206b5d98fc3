//! Runs a *flight* of random walks at once, one in each lane of a [`Bundle`].

use powerset_core::raw::bits;
use powerset_core::{Budget, Meter};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::RngCore;

use super::guide::{Guide, Token};
use super::population::{Parent, Population};
use super::repeats::Draw;
use crate::Error;
use crate::forecast::bundle::{Bundle, LANES, NO_LANES, and, only, or};
use crate::forecast::outline::Outline;

pub(super) const WALKS: usize = LANES;
/// What choosing one symbol for each walk costs.
const STEERING_EFFORT: u64 = 10 * WALKS as u64;

/// What all walks share.
pub(super) struct Course<'a> {
    pub(super) outline: &'a Outline<'a>,
    guide: Guide<'a>,
    /// The states that a link leads to. A subset is the ε-closure of those that it has.
    is_entered: Vec<bool>,
}

/// What a flight is to do.
pub(super) struct Errand<'p> {
    pub(super) population: &'p Population,
    pub(super) length: usize,
    /// It brings back the subsets that are at least this rare, as far as they fit in `bytes`.
    pub(super) least_rarity: u32,
    pub(super) bytes: usize,
}

#[derive(Default)]
pub(super) struct Flight {
    /// For each walk that did not die.
    pub(super) ends: Vec<(Draw, Option<Parent>)>,
    /// If this is above the allowance, the flight has stopped early and is void.
    pub(super) effort: u64,
}

impl<'a> Course<'a> {
    pub(super) fn new(outline: &'a Outline<'a>) -> Self {
        let mut is_entered = vec![false; outline.state_count()];
        outline.links.items.iter().for_each(|link| is_entered[link.target as usize] = true);
        Self { outline, guide: Guide::new(outline), is_entered }
    }

    pub(super) fn can_walk(&self) -> bool {
        !self.outline.start.is_empty() && self.outline.graph.class_count > 0
    }

    /// One thread's working memory.
    pub(super) fn walker_bytes(&self) -> usize {
        Bundle::bytes(self.outline) + 128 * WALKS
    }

    pub(super) fn fly(
        &self,
        bundle: &mut Bundle<'_>,
        errand: &Errand<'_>,
        rng: &mut ChaCha8Rng,
        allowance: u64,
        budget: &Budget,
    ) -> Result<Flight, Error> {
        let all = &errand.population.parents;
        let parents: [&Parent; WALKS] =
            std::array::from_fn(|_| &all[rng.next_u32() as usize % all.len()]);
        bundle.effort = 2 * STEERING_EFFORT;
        bundle.clear();
        for (walk, parent) in parents.iter().enumerate() {
            parent.members.iter().for_each(|&state| bundle.insert(state, only(walk)));
            bundle.effort += parent.members.len() as u64;
        }
        bundle.close();
        let mut tokens: [Token; WALKS] = std::array::from_fn(|walk| {
            let Parent { members, token, .. } = parents[walk];
            token.passed_on(members, |state| bundle.has(walk, state), rng)
        });
        let meter = Meter::new(budget);
        for _ in 0..errand.length {
            let before = bundle.effort;
            for (walk, token) in tokens.iter_mut().enumerate() {
                let is_member = |state| bundle.has(walk, state);
                let class = self.guide.next_class(token, &parents[walk].members, is_member, rng);
                bundle.read(class, only(walk));
            }
            bundle.effort += STEERING_EFFORT;
            bundle.advance();
            meter.spend((bundle.effort - before) as usize / 4)?;
            if bundle.effort > allowance || bundle.members().len() == 0 {
                break;
            }
        }
        Ok(self.land(bundle, errand, &tokens))
    }

    fn land(&self, bundle: &Bundle<'_>, errand: &Errand<'_>, tokens: &[Token]) -> Flight {
        let population = errand.population;
        let mut effort = bundle.effort + 16 * bundle.members().len() as u64;
        let entered = || bundle.members().filter(|&(state, _)| self.is_entered[state as usize]);
        let broad = bundle.members().filter(|&(state, _)| self.outline.is_broad(state));
        let broad = broad.fold(NO_LANES, |all, (_, holders)| or(all, holders));
        // For each walk: its hash, its rarity and its members.
        let mut sums = [(0_u64, population.base, 0_u32); WALKS];
        for (state, holders) in entered() {
            let (term, weight) = (hash_term(state), population.weights[state as usize]);
            bits::members(holders).for_each(|walk| {
                let (hash, rarity, members) = sums[walk];
                sums[walk] =
                    (hash.wrapping_add(term), rarity.wrapping_add_signed(weight), members + 1);
            });
        }

        let (mut kept, mut lists, mut bytes) = (NO_LANES, vec![Vec::new(); WALKS], 0);
        for (walk, &(_, rarity, members)) in sums.iter().enumerate() {
            effort += u64::from(members);
            let more = Parent::bytes_with(members as usize);
            if rarity >= errand.least_rarity && bytes + more <= errand.bytes {
                kept = or(kept, only(walk));
                lists[walk].reserve_exact(members as usize);
                (bytes, effort) = (bytes + more, effort + 30 + u64::from(members));
            }
        }
        for (state, holders) in entered() {
            bits::members(and(holders, kept)).for_each(|walk| lists[walk].push(state));
        }

        let end = |(walk, list): (usize, Vec<u32>)| {
            let (hash, rarity, members) = sums[walk];
            let grade = population.grade(rarity, members);
            let parent = (!list.is_empty()).then(|| Parent {
                members: list.into(),
                token: tokens[walk],
                rarity,
            });
            (Draw { hash, grade, has_broad_member: bits::contains(&broad, walk) }, parent)
        };
        let ends = lists.into_iter().enumerate().filter(|&(walk, _)| sums[walk].2 > 0).map(end);
        Flight { ends: ends.collect(), effort }
    }
}

/// A member's term of its subset's hash, which is their sum.
fn hash_term(state: u32) -> u64 {
    let mix = |bits: u64| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(u64::from(state) + 1)))
}
