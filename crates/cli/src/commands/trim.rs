//! `powerset trim`: only the states that matter.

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
    args.operand.apply("trimming", |nfa, _| {
        Ok(if args.keep_dead { nfa.without_unreachable() } else { nfa.trim() })
    })
}
