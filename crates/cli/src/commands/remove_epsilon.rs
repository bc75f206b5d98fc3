//! `powerset remove-epsilon`: the same language without ε-moves.

use powerset_batch::Operation;

use crate::args::OneOperand;
use crate::failure::{Answer, Result};

/// Make an NFA without ε-moves
///
/// The states stay the same. A symbol leads to all that it reached with ε-moves before and after
/// it, and a start state accepts if its ε-closure holds an accepting state.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset remove-epsilon nfa.table
  powerset remove-epsilon big.mata -o plain.mata --max-memory 4G")]
pub struct Args {
    #[command(flatten)]
    operand: OneOperand,
}

pub fn run(args: Args) -> Result<Answer> {
    args.operand.apply("removing ε-moves", Operation::RemoveEpsilon)
}
