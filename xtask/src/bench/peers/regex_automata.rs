//! The driver for the regex-automata crate.
//!
//! Its subsets are ordered and it reports matches one step late, so its state count is not the
//! textbook's. The driver checks the language instead, on random walks through the NFA.

use std::collections::HashMap;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use powerset_core::{Nfa, NfaStateId};
use rand::SeedableRng;
use rand::seq::IteratorRandom;
use rand_chacha::ChaCha8Rng;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, Transition};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

use super::export::Exported;
use crate::bench::process::{self, LOADING_SECONDS, Sample, Stop};
use crate::bench::workload::Workload;
use crate::workspace;

const WALKS: usize = 20;
const STEPS: usize = 40;

pub fn version() -> Result<String> {
    let lock = workspace::read(&workspace::root().join("Cargo.lock"))?;
    let after_name = lock.split("name = \"regex-automata\"").nth(1);
    Ok(after_name.and_then(|text| text.split('"').nth(1)).context("it is not there")?.to_owned())
}

pub fn determinize(workload: &Workload, input: &Exported, limit: f64) -> Result<Sample, Stop> {
    if input.symbols() > 256 {
        return Err(Stop::Unsupported("more than 256 symbols".into()));
    }
    let mut driver = process::worker("regex-automata", &workload.path)?;
    let finished = process::measure_after_loading(&mut driver, LOADING_SECONDS, limit)?;
    Ok(Sample { seconds: finished.stdout.trim().parse()?, peak_bytes: finished.peak_bytes })
}

/// Prints the seconds that the conversion takes.
pub fn drive(nfa: &Nfa) -> Result<()> {
    let thompson = to_thompson(nfa)?;
    let config = dense::Config::new()
        .start_kind(StartKind::Anchored)
        .match_kind(MatchKind::All)
        .accelerate(false);
    println!("{}", process::READY);
    let started = Instant::now();
    let dfa = dense::Builder::new().configure(config).build_from_nfa(&thompson)?;
    println!("{}\n{}", started.elapsed().as_secs_f64(), process::DONE);
    check_language(nfa, &dfa)
}

/// Each state becomes a union of its ε-moves, its match and one table of byte ranges.
fn to_thompson(nfa: &Nfa) -> Result<thompson::NFA> {
    let mut builder = thompson::Builder::new();
    builder.start_pattern()?;
    let mut unions = Vec::new();
    for _ in nfa.states() {
        unions.push(builder.add_union(Vec::new())?);
    }
    let union_of = |state: NfaStateId| unions[state.index()];
    let accept = builder.add_match()?;
    let mut choices = HashMap::new();
    for state in nfa.states() {
        let mut ranges: Vec<Transition> = Vec::new();
        for moves in nfa.transitions(state).chunk_by(|left, right| left.0 == right.0) {
            let byte = u8::try_from(moves[0].0.index())?;
            let targets: Vec<_> = moves.iter().map(|&(_, to)| union_of(to)).collect();
            let next = match (&targets[..], choices.get(&targets)) {
                (&[next], _) | (_, Some(&next)) => next,
                _ => *choices.entry(targets.clone()).or_insert(builder.add_union(targets)?),
            };
            match ranges.last_mut() {
                Some(last) if last.next == next && last.end + 1 == byte => last.end = byte,
                _ => ranges.push(Transition { start: byte, end: byte, next }),
            }
        }
        let table = if ranges.is_empty() { None } else { Some(builder.add_sparse(ranges)?) };
        let accept = nfa.accepting_states().contains(state).then_some(accept);
        let epsilon = nfa.epsilon_targets(state).iter().copied().map(union_of);
        for branch in table.into_iter().chain(accept).chain(epsilon) {
            builder.patch(union_of(state), branch)?;
        }
    }
    let start = builder.add_union(nfa.start_states().iter().map(union_of).collect())?;
    builder.finish_pattern(start)?;
    Ok(builder.build(start, start)?)
}

fn check_language(nfa: &Nfa, dfa: &dense::DFA<Vec<u32>>) -> Result<()> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    for _ in 0..WALKS {
        let mut active = nfa.closure(nfa.start_states().iter());
        let mut state = dfa.start_state(&start::Config::new().anchored(Anchored::Yes))?;
        for _ in 0..STEPS {
            let accepts = !active.is_disjoint(nfa.accepting_states());
            ensure!(dfa.is_match_state(dfa.next_eoi_state(state)) == accepts, "wrong language");
            let moves = active.iter().flat_map(|from| nfa.transitions(from));
            let Some(&(symbol, _)) = moves.choose(rng) else { break };
            active = nfa.run_from(active.iter(), [symbol]);
            state = dfa.next_state(state, u8::try_from(symbol.index())?);
        }
    }
    Ok(())
}
