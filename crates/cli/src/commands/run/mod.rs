//! `powerset run`: whether words are accepted, and with which labels.

mod word;
mod words;
mod working;

use std::fmt;
use std::path::PathBuf;

use powerset_batch::JobOutput;
use powerset_core::{LabelId, Nfa, StateSet, WideAutomaton};
use powerset_io::Automaton;
use rayon::prelude::*;
use serde::Serialize;

use word::{ForeignTokens, TypedWord};
use words::Words;
use working::Working;

use crate::args::{Input, Resources, find_states, is_dash, job_output};
use crate::failure::{Answer, Failure, Result};
use crate::terminal::{self, json_line, numbers};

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
  powerset run lexer.json --words words.txt --json
  powerset run -e '[a-z]+' -e 'if|else' iffy else
  powerset run nfa.table 0101 --tree -o tree.svg")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    words: Words,

    /// Print a line of JSON for each word: accepted, and labels
    #[arg(long, conflicts_with_all = ["trace", "paths", "tree"], help_heading = "Words")]
    json: bool,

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

/// The labels with which a word is accepted, or `None` if it is rejected.
type Acceptance = Option<Vec<LabelId>>;

#[derive(Serialize)]
struct JsonVerdict {
    accepted: bool,
    labels: Vec<u32>,
}

pub fn run(mut args: Args) -> Result<Answer> {
    let mut tree = args.tree.then(|| args.tree_output()).transpose()?;
    if args.input.is_standard_input() && args.words.file.as_deref().is_some_and(is_dash) {
        return Err(Failure::new("the automaton and the words cannot both be standard input")
            .with_hint("save one of them in a file"));
    }
    let session = args.resources.start()?;
    let (automaton, origin) = args.input.read_any_one(&session)?;
    if automaton.as_wide().is_some() {
        args.words.separator.get_or_insert_with(|| ",".to_owned());
    }
    let shows_working = args.trace || args.paths || args.tree;
    let wide = automaton.as_wide().filter(|_| !shows_working);
    let over_symbols;
    let nfa: &Nfa = match wide {
        Some(wide) => wide.states(),
        None => {
            over_symbols =
                automaton.to_nfa(&session.budget()).map_err(|it| it.about(origin.name()))?;
            &over_symbols
        }
    };
    let from = match args.from_state.is_empty() {
        true => nfa.start_states().clone(),
        false => find_states(nfa, &args.from_state)?,
    };
    let content = session.supervise("reading the words", || args.words.load())?;
    let mut foreign = ForeignTokens::default();
    let check = |word: &TypedWord<'_>| match wide {
        Some(wide) => word.letters(wide).map(drop),
        None if word.symbols(nfa.alphabet()).is_some() => Ok(()),
        None => foreign.note(word, nfa.alphabet()),
    };
    let words = session
        .supervise("reading the words", || args.words.parse(&content, nfa.alphabet(), check))?;
    let acceptances: Vec<Acceptance> = session.supervise("running a word", || {
        words.par_iter().map(|word| acceptance(nfa, wide, &from, word)).collect()
    });
    let verdicts = words.iter().zip(&acceptances).map(|(word, it)| args.verdict(nfa, word, it));

    if shows_working {
        for (word, verdict) in words.iter().zip(verdicts) {
            let working = Working::new(nfa, &from, word);
            let text = verdict + &session.supervise("running a word", || args.show(&working));
            tree.take().map_or(Ok(()), |output| write_tree(output, &working))?;
            match args.tree && args.output.as_deref().is_none_or(is_dash) {
                true => terminal::note(text.trim_end()),
                false => terminal::print(text)?,
            }
        }
    } else {
        terminal::print(verdicts.collect::<String>())?;
    }
    Ok(acceptances.iter().all(Option::is_some).into())
}

/// With `wide`, `nfa` is only its states.
fn acceptance(
    nfa: &Nfa,
    wide: Option<&WideAutomaton>,
    from: &StateSet,
    word: &TypedWord<'_>,
) -> Acceptance {
    let end = match wide {
        None => nfa.run_from(from.iter(), word.symbols(nfa.alphabet())?),
        Some(wide) => {
            let step = |active, letter: &Vec<bool>| wide.step(&active, letter);
            word.letters(wide).ok()?.iter().fold(nfa.closure(from.iter()), step)
        }
    };
    (!end.is_disjoint(nfa.accepting_states())).then(|| nfa.labels_of_set(&end))
}

impl Args {
    fn tree_output(&self) -> Result<JobOutput> {
        if self.words.typed.len() > 1 || self.words.file.is_some() {
            let hint = "give one word, and name the picture's file with -o";
            return Err(Failure::new("--tree draws one word, not several").with_hint(hint));
        }
        let output = self.input.guard(job_output(self.output.as_deref()));
        output.check_for_text().map(|()| output)
    }

    /// The line that says whether `word` is accepted.
    fn verdict(&self, nfa: &Nfa, word: &TypedWord<'_>, acceptance: &Acceptance) -> String {
        let shown = &word.shown;
        match acceptance.as_deref() {
            labels if self.json => json_line(&JsonVerdict {
                accepted: labels.is_some(),
                labels: numbers(labels.unwrap_or_default()),
            }),
            None => format!("{shown}: rejected\n"),
            Some([]) => format!("{shown}: accepted\n"),
            Some(labels) => {
                let labels = Automaton::from(nfa).label_list(labels);
                format!("{shown}: accepted with labels {labels}\n")
            }
        }
    }

    /// The lines of the trace and the paths, as far as they are asked for.
    fn show(&self, working: &Working<'_>) -> String {
        let text = fmt::from_fn(|f| {
            if self.trace {
                working.write_trace(f)?;
            }
            if self.paths { working.write_paths(self.max_paths, f) } else { Ok(()) }
        });
        text.to_string()
    }
}

fn write_tree(output: JobOutput, working: &Working<'_>) -> Result<()> {
    let Working { nfa, from, symbols, .. } = working;
    let tree = nfa.computation_tree(from, symbols, MOST_TREE_NODES);
    if !tree.is_whole() {
        terminal::warn(format_args!("the tree is cut short at {} nodes", tree.nodes().len()));
    }
    output.write_tree(nfa, symbols, &tree)
}
