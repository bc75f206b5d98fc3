//! `powerset reverse`: the words written backwards.

use powerset_batch::Operation;

use crate::args::OneOperand;
use crate::failure::{Answer, Result};

/// Make an NFA for an automaton's words written backwards
///
/// Every move is turned round, and start and accepting states swap.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset reverse nfa.table
  powerset reverse nfa.mata | powerset convert - -o backwards.mata")]
pub struct Args {
    #[command(flatten)]
    operand: OneOperand,
}

pub fn run(args: Args) -> Result<Answer> {
    args.operand.apply("reversing", Operation::Reverse)
}
