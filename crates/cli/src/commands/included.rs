//! `powerset included`: whether B accepts every word of A.

use powerset_batch::AnyAutomaton;

use super::compare::Comparison;
use crate::failure::{Answer, Result};

/// Tell whether B accepts every word that A does, or show one that it does not
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset included system.ba property.ba
  powerset included a.mata b.mata --json

The exit status is 0 for yes and 1 for no.")]
pub struct Args {
    #[command(flatten)]
    comparison: Comparison,
}

pub fn run(args: Args) -> Result<Answer> {
    args.comparison.run("included", AnyAutomaton::included)
}
