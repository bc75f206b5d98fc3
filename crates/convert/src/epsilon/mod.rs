//! ε-removal: δ'(q, a) = E(move(E(q), a)).
//!
//! Closing each state by itself is quadratic on an ε-chain even when the result is tiny. So the
//! inner part, move(E(q), a), is handed down the [`Components`] once ([`Exits`]), and only the outer
//! closure is searched for, in parallel; that search finds nothing but moves of the result. It runs
//! twice, to count and then to fill, so that a result which is too large is never allocated.

pub(crate) mod components;
mod exits;
mod start_labels;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use components::Components;
use exits::Exits;
use powerset_core::raw::{Rows, WorkingSet};
use powerset_core::{Budget, Meter, Nfa, NfaStateId, StateSet, SymbolId};
use rayon::prelude::*;

use crate::{Config, Error};

type Move = (SymbolId, NfaStateId);

/// How many states a thread takes at a time.
const CHUNK: usize = 256;

/// The same language without ε-moves, by the textbook's definition.
///
/// The states, their names and the start states stay. A symbol leads from a state to all that δ\*
/// reaches. A start state also accepts when its ε-closure holds an accepting state, and gains that
/// closure's labels; no other state changes. So every word keeps its labels. The result can have a
/// move for every pair of states and every symbol.
///
/// ```
/// use powerset_convert::{Config, remove_epsilon};
/// use powerset_core::NfaBuilder;
///
/// let mut builder = NfaBuilder::new();
/// let (p, q, a) = (builder.state("p"), builder.state("q"), builder.symbol("a"));
/// builder.add_start(p).add_epsilon(p, q).add_transition(q, a, q).add_accepting(q);
/// let nfa = remove_epsilon(&builder.build()?, &Config::default())?;
/// assert_eq!(nfa.transitions(p), [(a, q)]);
/// assert!(nfa.accepting_states().contains(p));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn remove_epsilon(nfa: &Nfa, config: &Config) -> Result<Nfa, Error> {
    config.run(|budget| {
        let _span = tracing::info_span!("remove_epsilon").entered();
        budget.advance(nfa.state_count(), 0)?;
        let components = Components::new(nfa, budget)?;
        let exits = Exits::new(nfa, &components, budget)?;
        let removal = Removal { nfa, components: &components, exits: &exits, budget };
        let (labelling, _held) = start_labels::labelling(nfa, &components, budget)?.unzip();
        let mut result = nfa.with_raw_moves(removal.moves()?, accepting_states(nfa, &components));
        result.set_raw_labelling(labelling);
        Ok(result)
    })
}

fn accepting_states(nfa: &Nfa, components: &Components) -> StateSet {
    let mut accepting = nfa.accepting_states().clone();
    let mut closure_accepts = vec![false; components.count()];
    accepting.iter().for_each(|state| closure_accepts[components.of(state) as usize] = true);
    for component in 0..components.count() {
        let successors = components.successors(component as u32);
        closure_accepts[component] |= successors.iter().any(|&next| closure_accepts[next as usize]);
    }
    let start = nfa.start_states().iter();
    accepting.extend(start.filter(|&state| closure_accepts[components.of(state) as usize]));
    accepting
}

struct Removal<'a> {
    nfa: &'a Nfa,
    components: &'a Components,
    exits: &'a Exits,
    budget: &'a Budget,
}

impl Removal<'_> {
    fn moves(&self) -> Result<Rows<Move>, Error> {
        let (states, threads) = (self.nfa.state_count(), rayon::current_num_threads());
        let _memory = self.budget.reserve(states * (16 + threads * WorkingSet::BYTES_PER_STATE))?;
        let lengths = self.row_lengths()?;
        let mut offsets = Vec::with_capacity(states + 1);
        offsets.push(0);
        for state in self.nfa.states() {
            offsets.push(offsets[state.index()] + lengths[self.components.of(state) as usize]);
        }

        let _result = self.budget.reserve(offsets[states] * size_of::<Move>())?;
        let mut items = Vec::new();
        items.par_extend(rayon::iter::repeat_n(Move::default(), offsets[states]));
        let mut unfilled = items.as_mut_slice();
        let chunks = (0..states).step_by(CHUNK).map(|first| {
            let end = states.min(first + CHUNK);
            let (chunk, rest) =
                std::mem::take(&mut unfilled).split_at_mut(offsets[end] - offsets[first]);
            unfilled = rest;
            (first..end, chunk)
        });
        let filled = AtomicUsize::new(0);
        self.share(chunks, |closure, meter, (chunk_states, chunk)| {
            let mut cursor = 0;
            for state in chunk_states.clone() {
                let row_start = cursor;
                let component = self.components.of(NfaStateId::new(state as u32));
                self.visit_row(component, closure, meter, |symbol, targets| {
                    for &target in targets {
                        chunk[cursor] = (symbol, target);
                        cursor += 1;
                    }
                })?;
                chunk[row_start..cursor].sort_unstable();
            }
            let count = chunk_states.len();
            Ok(self.budget.advance(states, filled.fetch_add(count, Relaxed) + count)?)
        })?;
        Ok(Rows { offsets, items })
    }

    /// How many moves each member of each component will have. Stops once they cannot fit.
    fn row_lengths(&self) -> Result<Vec<usize>, Error> {
        let mut lengths = vec![0_usize; self.components.count()];
        let total_bytes = AtomicUsize::new(0);
        let chunks = (0..).step_by(CHUNK).zip(lengths.chunks_mut(CHUNK));
        self.share(chunks, |closure, meter, (first, lengths)| {
            let mut bytes = 0_usize;
            for (component, length) in (first..).zip(lengths) {
                self.visit_row(component, closure, meter, |_, targets| *length += targets.len())?;
                let row_bytes = self.components.members(component).len() * size_of::<Move>();
                bytes = bytes.saturating_add(length.saturating_mul(row_bytes));
            }
            Ok(self
                .budget
                .check_room(bytes.saturating_add(total_bytes.fetch_add(bytes, Relaxed)))?)
        })?;
        Ok(lengths)
    }

    /// Runs `work` on every job. Each thread keeps one set for its closures, as it is costly to make.
    fn share<J>(
        &self,
        jobs: impl Iterator<Item = J> + Send,
        work: impl Fn(&mut WorkingSet, &Meter<'_>, J) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let workers = rayon::current_num_threads().min(self.nfa.state_count().div_ceil(CHUNK));
        let jobs = Mutex::new(jobs);
        let take_job = || jobs.lock().ok()?.next();
        (0..workers).into_par_iter().try_for_each(|_| {
            let mut closure = WorkingSet::new(self.components.count());
            let meter = Meter::new(self.budget);
            std::iter::from_fn(take_job).try_for_each(|job| work(&mut closure, &meter, job))
        })
    }

    /// Reports each new move of a component's members once, in symbol order, a few at a time.
    fn visit_row(
        &self,
        component: u32,
        closure: &mut WorkingSet,
        meter: &Meter<'_>,
        mut report: impl FnMut(SymbolId, &[NfaStateId]),
    ) -> Result<(), Error> {
        for exits in self.exits.of(component).chunk_by(|a, b| a.0 == b.0) {
            let mut work = 0;
            closure.close_under(exits.iter().map(|&(_, target)| target), |next| {
                let (members, successors) =
                    (self.components.members(next), self.components.successors(next));
                report(exits[0].0, members);
                work += members.len() + successors.len();
                successors.iter().copied()
            });
            meter.spend(work)?;
        }
        Ok(())
    }
}
