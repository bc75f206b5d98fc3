//! Minimizes a wide DFA on its diagrams, in Moore's rounds.
//!
//! Each round gives every state a hash of the words that it accepts, one letter longer than before,
//! in one pass over the decisions from the leaves up. No result rests on a hash: the quotient checks
//! every state against the first of its group.

use foldhash::{HashMap, HashSet};
use powerset_core::raw::{BottomUp, NO_MOVE, Visit};
use powerset_core::{Budget, Diagram, Meter, Stop, WideAutomaton};

use super::rough::{Numbering, RoughDfa};
use crate::Error;

/// A DFA that needs more rounds than this for each variable is left to Hopcroft's algorithm, for
/// which it must be read in steps.
const MOST_ROUNDS_PER_VARIABLE: usize = 64;

/// `None` for a deep DFA, or if hashes have collided.
pub(super) fn minimize(
    dfa: &RoughDfa<'_>,
    complete: bool,
    budget: &Budget,
) -> Result<Option<WideAutomaton>, Error> {
    let meter = Meter::new(budget);
    meter.hold(dfa.roots.len() * 96)?;
    let Some(leaders) = Flat::new(dfa, &meter)?.leaders(dfa, &meter)? else { return Ok(None) };
    dfa.quotient(|state| leaders[state as usize], complete, true, budget)
}

/// The reachable part, with every node numbered: the sink, the old states, and the decisions, each
/// after its branches.
struct Flat {
    reachable: Vec<u32>,
    roots: Vec<u32>,
    /// The variable, and the two branches.
    decisions: Vec<[u32; 3]>,
}

impl Flat {
    fn new(dfa: &RoughDfa<'_>, meter: &Meter<'_>) -> Result<Self, Stop> {
        let (mut roots, mut decisions) = (Vec::new(), Vec::new());
        meter.grow(&mut decisions, dfa.decisions.len())?;
        let mut walk = BottomUp::new(&dfa.decisions, meter.budget())?;
        let (mut seen, first_decision) =
            (Numbering::new(dfa.roots.len(), false), dfa.roots.len() + 1);
        seen.leaf(dfa.start);
        while let Some(&state) = seen.order.get(roots.len()) {
            roots.push(walk.value(dfa.roots[state as usize], &mut |visit| {
                Ok(match visit {
                    Visit::Leaf(Diagram::NOWHERE) => 0,
                    Visit::Leaf(leaf) => leaf.state().map_or(0, |state| {
                        seen.leaf(state.as_u32());
                        state.as_u32() + 1
                    }),
                    Visit::Decision(variable, [low, high]) => {
                        decisions.push([variable, low, high]);
                        (first_decision + decisions.len() - 1) as u32
                    }
                })
            })?);
        }
        Ok(Self { reachable: seen.order, roots, decisions })
    }

    /// For each state the first that accepts the same words, or [`NO_MOVE`] if it accepts none. An
    /// unreachable one is its own.
    fn leaders(&self, dfa: &RoughDfa<'_>, meter: &Meter<'_>) -> Result<Option<Vec<u32>>, Stop> {
        let _span = tracing::info_span!("refine", decisions = self.decisions.len()).entered();
        let first_decision = dfa.roots.len() + 1;
        meter.hold((first_decision + self.decisions.len()) * size_of::<u64>())?;
        let mut hashes = vec![0; first_decision + self.decisions.len()];
        self.reachable.iter().for_each(|&it| hashes[it as usize + 1] = dfa.output(it));
        let (mut next, mut distinct, mut groups) = (Vec::new(), HashSet::default(), 0);
        let (mut round, mut next_count) = (0, 0);
        loop {
            // Counting can cost more than a round, so later ones are counted less often.
            if round == next_count {
                distinct.clear();
                distinct.extend(
                    self.reachable.iter().map(|&it| hashes[it as usize + 1]).chain([hashes[0]]),
                );
                if std::mem::replace(&mut groups, distinct.len()) == distinct.len() {
                    break;
                }
                next_count += 1 + round / 8;
            }
            if round > MOST_ROUNDS_PER_VARIABLE * (dfa.variables.len() + 1) {
                return Ok(None);
            }
            for (at, &[variable, low, high]) in (first_decision..).zip(&self.decisions) {
                let (low, high) = (hashes[low as usize], hashes[high as usize]);
                // A test that makes no difference must leave no trace.
                hashes[at] =
                    if low == high { low } else { mix(mix(u64::from(variable) + 1, low), high) };
            }
            let renewed =
                |own: u32, root: u32| mix(mix(0, hashes[own as usize]), hashes[root as usize]);
            next.extend(
                self.reachable.iter().zip(&self.roots).map(|(&it, &root)| renewed(it + 1, root)),
            );
            hashes[0] = renewed(0, 0);
            self.reachable
                .iter()
                .zip(next.drain(..))
                .for_each(|(&it, hash)| hashes[it as usize + 1] = hash);
            meter.spend(hashes.len())?;
            round += 1;
        }
        tracing::debug!(round, groups);
        let mut firsts: HashMap<u64, u32> = [(hashes[0], NO_MOVE)].into_iter().collect();
        let mut leaders = Vec::from_iter(0..dfa.roots.len() as u32);
        for &state in &self.reachable {
            leaders[state as usize] = *firsts.entry(hashes[state as usize + 1]).or_insert(state);
        }
        Ok(Some(leaders))
    }
}

#[inline]
fn mix(hash: u64, word: u64) -> u64 {
    let product =
        u128::from(hash.rotate_left(23) ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
