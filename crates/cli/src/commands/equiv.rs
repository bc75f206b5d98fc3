//! `powerset equiv`: whether two automata accept the same words.

use powerset_batch::AnyAutomaton;

use super::compare::Comparison;
use crate::failure::{Answer, Result};

/// Tell whether A and B accept the same words, or show one that they differ on
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset equiv nfa.mata dfa.mata
  powerset equiv answer.jff solution.table --json

The exit status is 0 for yes and 1 for no.")]
pub struct Args {
    #[command(flatten)]
    comparison: Comparison,
}

pub fn run(args: Args) -> Result<Answer> {
    args.comparison.run("equivalent", AnyAutomaton::equivalent)
}
