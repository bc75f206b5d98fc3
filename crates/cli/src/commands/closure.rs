//! `powerset closure`: the ε-closures of states.

use powerset_core::StateSet;

use crate::args::{Input, Resources, find_states};
use crate::failure::{Answer, Failure, Result};
use crate::terminal::{self, BUFFER_BYTES};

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
    let session = args.resources.start()?;
    let (nfa, _) = args.input.read_one(&session)?;
    let chosen = find_states(&nfa, &args.states)?;
    let sets: &mut dyn Iterator<Item = StateSet> = match chosen.is_empty() {
        true => &mut nfa.states().map(|state| StateSet::from_iter([state])),
        false => &mut std::iter::once(chosen),
    };
    let (budget, mut text) = (session.budget(), String::new());
    for set in sets {
        budget.poll().map_err(|stop| Failure::stopped(stop, "finding closures"))?;
        let closure = nfa.closure(set.iter());
        text += &format!("E({}) = {}\n", nfa.set_name(&set), nfa.set_name(&closure));
        if text.len() >= BUFFER_BYTES {
            terminal::print(std::mem::take(&mut text))?;
        }
    }
    terminal::print(text).map(|()| Answer::Yes)
}
