//! `powerset explain`: the subset construction, step by step.

use std::path::{Path, PathBuf};

use powerset_batch::Explanation;
use powerset_io::Format;

use crate::args::{Input, Resources, is_dash, job_output};
use crate::failure::{Answer, Failure, Result};

/// Show the subset construction step by step
///
/// First come the ε-closures, then each subset with the unions that make its moves, then the table.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset explain nfa.table
  powerset explain --syntax textbook -e '(0+1)*01'
  powerset explain nfa.jff --complete -o solution.tex")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// Make the empty set a state if a move leads to it
    #[arg(long, help_heading = "Steps")]
    complete: bool,

    /// Show at most this many closures and subsets
    #[arg(long, value_name = "N", default_value_t = 50, help_heading = "Steps")]
    max_steps: usize,

    /// Write to this .txt, .md or .tex file [default: standard output]
    #[arg(long, short, value_name = "OUT", help_heading = "Output")]
    output: Option<PathBuf>,

    /// Write this notation [default: that of OUT, or markdown for Markdown input, or text]
    #[arg(long, value_name = "FORMAT", ignore_case = true, help_heading = "Output")]
    to: Option<Notation>,

    #[command(flatten)]
    resources: Resources,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Notation {
    #[value(aliases = ["txt", "table"])]
    Text,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
}

pub fn run(args: Args) -> Result<Answer> {
    let path = args.output.as_deref().filter(|path| !is_dash(path));
    let output = args.input.guard(job_output(path));
    output.check_for_text()?;
    let notation = args.to.map(Ok).or_else(|| path.and_then(notation_of)).transpose()?;
    let session = args.resources.start()?;
    let (nfa, origin) = args.input.read_one(&session)?;
    let format = match notation {
        Some(Notation::Latex) => Format::Latex,
        Some(Notation::Markdown) => Format::Markdown,
        None if origin.format() == Format::Markdown => Format::Markdown,
        Some(Notation::Text) | None => Format::Table,
    };
    let explanation = session.compute("converting", |config| {
        let config = config.clone().complete(args.complete);
        Explanation::new(&nfa, args.max_steps, &config)
    })?;
    output.write_text(|out| explanation.write(out, &nfa, format))?;
    Ok(Answer::Yes)
}

/// `None` for a path without an extension.
fn notation_of(path: &Path) -> Option<Result<Notation>> {
    let notation = clap::ValueEnum::from_str(&path.extension()?.to_string_lossy(), true);
    Some(notation.map_err(|_| {
        Failure::new("an explanation is text, Markdown or LaTeX")
            .about(path.display())
            .with_hint("use .txt, .md or .tex, or name the notation with --to")
    }))
}
