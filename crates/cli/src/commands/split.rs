//! `powerset split`: several small DFAs for a rule set whose one DFA is too large.

use std::path::{Path, PathBuf};

use powerset_batch::{Origin, OutputFormat, SplitFolder};
use powerset_convert::{Grouping, Limit, Split, split};
use powerset_core::Nfa;
use powerset_core::raw::excerpt;

use crate::args::{Input, Resources};
use crate::failure::{Answer, Failure, Result};
use crate::session::Step;
use crate::terminal::{self, count};

/// Make few DFAs of at most N states each, which together keep every label
///
/// DIR gets part-0.json, part-1.json and so on, and manifest.json, which lists the rules of each. A
/// rule that is too large alone is named and left out, and the exit status is then 3.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset split secrets.rules --match search --max-states 10000 --out-dir dfas
  powerset split tokens.rules --max-states 255 --out-dir dfas --to json.gz")]
#[command(mut_arg("max_states", |arg| arg.required(true).help("The most states that a DFA may have")))]
pub struct Args {
    /// The folder for the DFAs and the manifest. The parts of an earlier split are replaced
    #[arg(long, value_name = "DIR")]
    out_dir: PathBuf,

    /// Write this format, which must hold labels, with .gz or .zst to compress
    #[arg(long, value_name = "FORMAT", default_value = "json")]
    to: OutputFormat,

    /// Start every name in a C matcher with this and the number of its part
    #[arg(long, value_name = "NAME", default_value = "dfa")]
    c_prefix: String,
    /// How rules are grouped
    #[arg(long, value_name = "HOW", default_value = "least-growth")]
    grouping: GroupingName,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    resources: Resources,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum GroupingName {
    /// Together go the rules that multiply each other least
    LeastGrowth,
    /// In file order, each into the first DFA that has room
    FirstFit,
}

pub fn run(mut args: Args) -> Result<Answer> {
    let max_states = args.resources.take_max_states().filter(|&states| states > 0);
    let max_states = max_states.ok_or_else(|| Failure::new("--max-states must be at least 1"))?;
    let (format, session) = (args.to.format(), args.resources.start()?);
    format.check_writable()?;
    let (nfa, origin) = args.input.read_one(&session)?;
    if nfa.has_labels() && !format.holds_labels() {
        return Err(Failure::new(format!("{format} cannot hold labels")).with_hint("use --to json"));
    }
    let inputs = args.input.file().into_iter().chain(args.input.reading.symbols_file());
    let folder = SplitFolder::new(&args.out_dir, args.to, inputs.map(Path::to_owned).collect())?;
    let grouping = match args.grouping {
        GroupingName::LeastGrowth => Grouping::LeastGrowth,
        GroupingName::FirstFit => Grouping::FirstFit,
    };
    let split = session.compute("splitting", |config| split(&nfa, max_states, grouping, config))?;
    let (step, _held) = (Step::writing(Some(&args.out_dir)), session.hold_results());
    let warnings = folder.write(&split, max_states, &origin, &args.c_prefix, &session.budget())?;
    drop(step);
    warnings.iter().for_each(terminal::warn);

    let kept: usize = split.groups().iter().map(|group| group.rules().len()).sum();
    let dfas = count(split.groups().len(), "DFA");
    terminal::note(format_args!("{} in {dfas}", count(kept, "rule")));
    report_left_out(&split, max_states, &nfa, &origin)
}

fn report_left_out(split: &Split, max_states: u64, nfa: &Nfa, origin: &Origin) -> Result<Answer> {
    let too_large = split.too_large().iter().map(|rule| (rule, "is too large alone"));
    let undecided = split.undecided().iter().map(|rule| (rule, "could not be built alone"));
    let left_out: Vec<_> = too_large.chain(undecided).collect();
    for &(&rule, why) in &left_out {
        let line = origin.rule_lines().get(rule.index());
        let line = line.map(|line| format!(" (line {line})")).unwrap_or_default();
        let name = nfa.label_name(rule).map(|it| format!(": {}", excerpt(it))).unwrap_or_default();
        terminal::warn(format_args!("rule {}{line} {why}{name}", rule.index()));
    }
    if left_out.is_empty() {
        return Ok(Answer::Yes);
    }
    let when =
        format!("on {}, which manifest.json lists as left out", count(left_out.len(), "rule"));
    Err(Failure::reached(Limit::States(max_states), when))
}
