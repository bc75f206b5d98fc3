//! `powerset intersect`: the words of both automata.

use powerset_batch::Operation;

use crate::args::TwoOperands;
use crate::failure::{Answer, Result};

/// Make an NFA for the words of both automata
///
/// Its states are the reachable pairs of a state of A and a state of B.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset intersect a.table b.table
  powerset intersect a.mata b.mata -o both.mata --max-states 1000000")]
pub struct Args {
    #[command(flatten)]
    operands: TwoOperands,
}

pub fn run(args: Args) -> Result<Answer> {
    args.operands.apply("intersecting", Operation::Intersect)
}
