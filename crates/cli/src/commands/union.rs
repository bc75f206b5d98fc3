//! `powerset union`: the words of either automaton.

use powerset_batch::Operation;

use crate::args::TwoOperands;
use crate::failure::{Answer, Result};

/// Make an NFA for the words of either automaton
///
/// A new start state has ε-moves to both. A state of B whose name is taken gains a prime.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset union a.table b.table -o either.svg
  powerset union a.mata b.mata | powerset convert - --minimize")]
pub struct Args {
    #[command(flatten)]
    operands: TwoOperands,
}

pub fn run(args: Args) -> Result<Answer> {
    args.operands.apply("uniting", Operation::Union)
}
