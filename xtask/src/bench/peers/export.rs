//! Writes an NFA in the forms that the peers read, and keeps them under `target`.
//!
//! Symbols are renamed, because each peer gives some names a meaning of its own.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use powerset_core::{Nfa, NfaStateId, StateSet};
use serde::{Deserialize, Serialize};

use crate::bench::process::{self, Stop};
use crate::bench::timing::Answer;
use crate::workspace;

const ATT: &str = "nfa.att";
const NUMBERS: &str = "nfa.txt";
/// Written last, so the others are whole if it is there.
const FACTS: &str = "facts.json";

/// Removing ε-moves can square the size of an automaton.
const MAX_TRANSITIONS_WITHOUT_EPSILON: usize = 50_000_000;

/// The files for one input.
#[derive(Debug)]
pub struct Exported {
    folder: PathBuf,
    facts: Facts,
}

#[derive(Debug, Serialize, Deserialize)]
struct Facts {
    symbols: usize,
    /// Whether the peers that take one start state may need a new one.
    needs_new_start: bool,
    has_numbers: bool,
}

impl Exported {
    /// Exports `input`, unless that has been done since it last changed.
    pub fn of(input: &Path) -> Result<Self> {
        let file =
            fs::metadata(input).with_context(|| format!("cannot read {}", input.display()))?;
        let key = cache_key((input.canonicalize()?, file.len(), file.modified()?));
        let folder = workspace::target_folder(&format!("bench/exported/{key}"))?;
        if !folder.join(FACTS).exists() {
            workspace::run(process::worker("export", input)?.arg(&folder))?;
        }
        let facts = serde_json::from_str(&workspace::read(&folder.join(FACTS))?)?;
        Ok(Self { folder, facts })
    }

    pub fn symbols(&self) -> usize {
        self.facts.symbols
    }

    /// AT&T text with ε-moves, whose one start state is 0.
    pub fn att(&self) -> PathBuf {
        self.folder.join(ATT)
    }

    /// Lines of numbers, without ε-moves: the state count, the start states, the accepting states,
    /// and then `source symbol target` for each move.
    pub fn numbers(&self) -> Result<PathBuf, Stop> {
        let too_large = || Stop::Unsupported("too large without its ε-moves".into());
        self.facts.has_numbers.then(|| self.folder.join(NUMBERS)).ok_or_else(too_large)
    }

    /// Checks a subset DFA that was built from one start state. A new start state is a subset of
    /// its own, so there is one more if the true start subset is ever entered again.
    pub fn check_with_one_start(
        &self,
        answer: &mut Answer,
        states: u64,
        transitions: u64,
    ) -> Result<(), Stop> {
        if self.facts.needs_new_start && answer.states.is_some_and(|wanted| states == wanted + 1) {
            return Ok(());
        }
        answer.check(states, transitions)
    }
}

pub fn write(nfa: &Nfa, folder: &Path) -> Result<()> {
    write_att(nfa, &folder.join(ATT))?;
    let facts = Facts {
        symbols: nfa.alphabet().len(),
        needs_new_start: nfa.closure(nfa.start_states().iter()).len() != 1,
        has_numbers: write_numbers(nfa, &folder.join(NUMBERS))?,
    };
    workspace::write(&folder.join(FACTS), serde_json::to_string(&facts)?)
}

fn write_att(nfa: &Nfa, path: &Path) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    let starts: Vec<NfaStateId> = nfa.start_states().iter().collect();
    let number = |state: NfaStateId| match starts[..] {
        [start] if state == start => 0,
        [start] if state > start => state.index(),
        _ => state.index() + 1,
    };
    // State 0 gets the moves of all start states. ε-moves to them would slow foma down.
    let others = nfa.states().map(|state| (number(state), state)).filter(|&(from, _)| from != 0);
    let states = starts.iter().map(|&state| (0, state)).chain(others);
    for (from, state) in states.clone() {
        for &(symbol, to) in nfa.transitions(state) {
            writeln!(out, "{from}\t{}\ts{1}\ts{1}", number(to), symbol.index())?;
        }
        for &to in nfa.epsilon_targets(state) {
            writeln!(out, "{from}\t{}\t@0@\t@0@", number(to))?;
        }
    }
    for (number, _) in states.filter(|&(_, state)| nfa.accepting_states().contains(state)) {
        writeln!(out, "{number}")?;
    }
    Ok(out.flush()?)
}

/// Each move leads to the whole ε-closure of its target, which keeps the subsets exactly as they
/// are. Returns whether that fits the limit.
fn write_numbers(nfa: &Nfa, path: &Path) -> Result<bool> {
    let mut out = BufWriter::new(File::create(path)?);
    let line =
        |set: &StateSet| set.iter().map(|state| format!("{} ", state.index())).collect::<String>();
    let start = nfa.closure(nfa.start_states().iter());
    writeln!(out, "{}\n{}\n{}", nfa.state_count(), line(&start), line(nfa.accepting_states()))?;
    let mut written = 0;
    for state in nfa.states() {
        for moves in nfa.transitions(state).chunk_by(|left, right| left.0 == right.0) {
            let targets = nfa.closure(moves.iter().map(|&(_, to)| to));
            written += targets.len();
            if nfa.epsilon_count() > 0 && written > MAX_TRANSITIONS_WITHOUT_EPSILON {
                fs::remove_file(path)?;
                return Ok(false);
            }
            for to in targets.iter() {
                writeln!(out, "{} {} {}", state.index(), moves[0].0.index(), to.index())?;
            }
        }
    }
    out.flush()?;
    Ok(true)
}

pub(super) fn cache_key(content: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}
