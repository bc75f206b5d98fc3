//! `powerset run`

mod word;
mod working;

use std::fmt;
use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use powerset_batch::raw::{Picture, Shape};
use powerset_core::{Nfa, StateSet};
use powerset_io::Format;

use word::Word;
use working::Working;

use crate::args::{Input, Resources, TextOutput, find_states};
use crate::failure::{Answer, Failure, Result};
use crate::terminal;

/// Few enough to be drawn, with an edge to each and a note under each leaf.
const MOST_TREE_NODES: usize = 240;

/// Say whether words are accepted, and why
///
/// The exit status is 0 if every word is accepted, and 1 if one is not.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset run nfa.table 0101 011
  powerset run nfa.table 0101 --trace --paths
  powerset run nfa.mata if,id,then --separator ,
  powerset run nfa.table 0101 --tree -o tree.svg")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// Words to run, one symbol for each character; '' or ε is the empty word
    #[arg(value_name = "WORD", required = true, allow_negative_numbers = true, help_heading = None)]
    words: Vec<String>,

    /// Split words into symbols at this text instead of into characters
    #[arg(long, short, value_name = "S", value_parser = NonEmptyStringValueParser::new(), help_heading = "Words")]
    separator: Option<String>,

    /// Begin in this state instead of the start states; p,q begins in both
    #[arg(long, value_name = "Q", help_heading = "Words")]
    from_state: Vec<String>,

    /// Show the active set after each symbol, and a path that accepts
    #[arg(long, help_heading = "Showing the working")]
    trace: bool,

    /// Show every path that reads the word without going round an ε-cycle
    #[arg(long, help_heading = "Showing the working")]
    paths: bool,

    /// Show at most this many paths
    #[arg(
        long,
        value_name = "N",
        default_value_t = 100,
        requires = "paths",
        help_heading = "Showing the working"
    )]
    max_paths: usize,

    /// Draw the tree of every choice on one word, as DOT or in the format of -o
    #[arg(long, help_heading = "Showing the working")]
    tree: bool,

    /// Write the tree to this .svg, .png, .pdf or .dot file [default: standard output]
    #[arg(
        long,
        short,
        value_name = "OUT",
        requires = "tree",
        help_heading = "Showing the working"
    )]
    output: Option<PathBuf>,

    #[command(flatten)]
    resources: Resources,
}

pub fn run(args: Args) -> Result<Answer> {
    let tree = args.tree.then(|| args.tree_output()).transpose()?;
    let session = args.resources.start()?;
    let (nfa, _) = args.input.read_one(&session)?;
    let from = match args.from_state.is_empty() {
        true => nfa.start_states().clone(),
        false => find_states(&nfa, &args.from_state)?,
    };
    let (nfa, words) = word::read_all(nfa, &args.words, args.separator.as_deref())?;
    let mut all_accepted = true;
    for word in &words {
        let working = Working { nfa: &nfa, from: &from, word };
        let (accepted, text) = session.supervise("running a word", || args.answer(&working));
        all_accepted &= accepted;
        if let Some(output) = &tree {
            write_tree(output, &nfa, &from, word)?;
        }
        if tree.as_ref().is_some_and(|output| output.path.is_none()) {
            terminal::note(text.trim_end());
        } else {
            terminal::print(text)?;
        }
    }
    Ok(all_accepted.into())
}

impl Args {
    fn tree_output(&self) -> Result<TextOutput<'_>> {
        if self.words.len() > 1 {
            let hint = "give one word, and name the picture's file with -o";
            return Err(Failure::new("--tree draws one word, not several").hint(hint));
        }
        let output = TextOutput::new(self.output.as_deref(), &self.input.path)?;
        if let Some(path) = output.path.filter(|path| path.extension().is_some())
            && Picture::from_path(path).is_none()
            && Format::from_path(path) != Some(Format::Dot)
        {
            let failure = Failure::new("a tree is a picture or DOT").about(path.display());
            return Err(failure.hint("use .svg, .png, .pdf or .dot"));
        }
        Ok(output)
    }

    /// Whether the word is accepted, and the lines that say so.
    fn answer(&self, working: &Working<'_>) -> (bool, String) {
        let accepted = working.is_accepted();
        let text = fmt::from_fn(|f| {
            let verdict = if accepted { "accepted" } else { "rejected" };
            writeln!(f, "{}: {verdict}", working.word.rest(0, usize::MAX))?;
            if self.trace {
                working.write_trace(f)?;
            }
            if self.paths { working.write_paths(self.max_paths, f) } else { Ok(()) }
        });
        (accepted, text.to_string())
    }
}

fn write_tree(output: &TextOutput<'_>, nfa: &Nfa, from: &StateSet, word: &Word<'_>) -> Result<()> {
    let tree = nfa.computation_tree(from, &word.symbols, MOST_TREE_NODES);
    if !tree.is_whole() {
        terminal::warn(format_args!("the tree is cut short at {} nodes", tree.nodes().len()));
    }
    let Some(picture) = output.path.and_then(Picture::from_path) else {
        return output.write(|out| powerset_io::write_tree(out, nfa, &word.symbols, &tree));
    };
    let bytes =
        picture.draw(Shape::Tree, |out| powerset_io::write_tree(out, nfa, &word.symbols, &tree))?;
    output.write(|out| Ok(out.write_all(&bytes)?))
}
