//! `powerset trim`: only the states that matter.

use powerset_batch::Operation;

use crate::args::OneOperand;
use crate::failure::{Answer, Result};

/// Drop the states that are unreachable or cannot lead to acceptance
///
/// The others keep their names. With --keep-dead only the unreachable ones go, as in the last step
/// of the construction with all subsets.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset trim nfa.mata -o useful.mata
  powerset convert nfa.table --all-subsets | powerset trim - --keep-dead")]
pub struct Args {
    /// Keep the reachable states that cannot lead to acceptance
    #[arg(long)]
    keep_dead: bool,

    #[command(flatten)]
    operand: OneOperand,
}

pub fn run(args: Args) -> Result<Answer> {
    let operation = if args.keep_dead { Operation::RemoveUnreachable } else { Operation::Trim };
    args.operand.apply("trimming", operation)
}
