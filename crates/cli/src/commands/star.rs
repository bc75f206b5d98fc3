//! `powerset star`: any number of words in a row.

use powerset_batch::Operation;

use crate::args::OneOperand;
use crate::failure::{Answer, Result};

/// Make an NFA for any number of an automaton's words in a row
///
/// A new state starts and accepts; ε-moves lead from it to the start and back from each accepting
/// state.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset star nfa.table
  powerset star nfa.jff -o repeated.jff")]
pub struct Args {
    #[command(flatten)]
    operand: OneOperand,
}

pub fn run(args: Args) -> Result<Answer> {
    args.operand.apply("building the star", Operation::Star)
}
