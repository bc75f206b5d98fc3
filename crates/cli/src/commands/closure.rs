//! `powerset closure`: the ε-closures of states.

use std::fmt;

use powerset_core::StateSet;

use crate::args::{Input, Resources, find_states};
use crate::failure::{Answer, Result};
use crate::terminal;

/// Show what ε-moves alone reach from a state or a set
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset closure nfa.table
  powerset closure nfa.table q0 q2")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The members of the set to close [default: each state by itself]
    #[arg(value_name = "STATE", help_heading = None)]
    states: Vec<String>,

    #[command(flatten)]
    resources: Resources,
}

pub fn run(args: Args) -> Result<Answer> {
    let (nfa, _) = args.input.read_one(&args.resources.start()?)?;
    let chosen = find_states(&nfa, &args.states)?;
    terminal::print(fmt::from_fn(|f| {
        let mut show = |set: &StateSet| {
            writeln!(f, "E({}) = {}", nfa.set_name(set), nfa.set_name(&nfa.closure(set.iter())))
        };
        match chosen.is_empty() {
            true => nfa.states().try_for_each(|state| show(&StateSet::from_iter([state]))),
            false => show(&chosen),
        }
    }))?;
    Ok(Answer::Yes)
}
