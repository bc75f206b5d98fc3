//! `powerset complement`: the words that an automaton rejects.

use powerset_batch::Operation;

use crate::args::OneOperand;
use crate::failure::{Answer, Result};

/// Make a DFA for the words that an automaton rejects
///
/// This is the complete DFA with accepting and rejecting states swapped. Its words are those over
/// the automaton's own alphabet.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset complement nfa.table
  powerset complement nfa.mata -o others.mata --timeout 30s")]
pub struct Args {
    #[command(flatten)]
    operand: OneOperand,
}

pub fn run(args: Args) -> Result<Answer> {
    args.operand.apply("complementing", Operation::Complement)
}
