//! `powerset concat`: a word of A followed by a word of B.

use powerset_batch::Operation;

use crate::args::TwoOperands;
use crate::failure::{Answer, Result};

/// Make an NFA for a word of A followed by a word of B
///
/// ε-moves lead from A's accepting states to B's start. A state of B whose name is taken gains a
/// prime.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset concat a.table b.table
  powerset concat a.mata b.mata -o ab.mata")]
pub struct Args {
    #[command(flatten)]
    operands: TwoOperands,
}

pub fn run(args: Args) -> Result<Answer> {
    args.operands.apply("concatenating", Operation::Concat)
}
