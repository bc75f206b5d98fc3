//! `powerset translate`: the same automaton in another format.

use crate::args::{Input, Output, Resources};
use crate::failure::{Answer, Result};

/// Write the same automaton in another format, or as a picture
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset translate nfa.jff -o nfa.mata
  powerset translate nfa.mata.gz --to table
  powerset translate nfa.table -o nfa.svg")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    resources: Resources,
}

pub fn run(args: Args) -> Result<Answer> {
    let session = args.resources.start()?;
    let (automata, origin) = args.input.read(&session)?;
    let target = args.output.target(|it| args.input.guard(it), origin, automata.len())?;
    args.output.write(&session, target, &automata)?;
    Ok(Answer::Yes)
}
