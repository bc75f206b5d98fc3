//! `powerset split`: several small DFAs for a rule set whose one DFA is too large.

use std::fs;
use std::path::{Path, PathBuf};

use powerset_batch::raw::{Origin, draft_text, would_replace};
use powerset_batch::{JobOutput, OutputFormat};
use powerset_convert::{Grouping, Limit, Split, split};
use powerset_core::Nfa;
use powerset_core::raw::excerpt;
use serde::{Deserialize, Serialize};

use crate::args::{Input, Resources};
use crate::failure::{Answer, Failure, Result};
use crate::session::Step;
use crate::terminal::{self, count, json_line, numbers};

const MANIFEST: &str = "manifest.json";
const PART_PREFIX: &str = "part-";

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

#[derive(Deserialize, Serialize)]
struct Manifest {
    max_states: u64,
    parts: Vec<Part>,
    too_large: Vec<u32>,
    undecided: Vec<u32>,
}

#[derive(Deserialize, Serialize)]
struct Part {
    file: String,
    states: usize,
    rules: Vec<u32>,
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
    fs::create_dir_all(&args.out_dir)
        .map_err(|error| Failure::io(format!("create {}", args.out_dir.display()), &error))?;
    let grouping = match args.grouping {
        GroupingName::LeastGrowth => Grouping::LeastGrowth,
        GroupingName::FirstFit => Grouping::FirstFit,
    };
    let split = session.compute("splitting", |config| split(&nfa, max_states, grouping, config))?;
    write(&split, max_states, &args, &origin)?;

    let kept: usize = split.groups().iter().map(|group| group.rules().len()).sum();
    let dfas = count(split.groups().len(), "DFA");
    terminal::note(format_args!("{} in {dfas}", count(kept, "rule")));
    report_left_out(&split, max_states, &nfa, &origin)
}

/// The manifest goes first and comes last, so that it never describes a mixture of two splits.
fn write(split: &Split, max_states: u64, args: &Args, origin: &Origin) -> Result<()> {
    let _step = Step::writing(Some(&args.out_dir));
    let parts = split.groups().iter().enumerate().map(|(index, group)| Part {
        file: format!("{PART_PREFIX}{index}.{}", args.to.extension()),
        states: group.dfa().state_count(),
        rules: numbers(group.rules()),
    });
    let (too_large, undecided) = (numbers(split.too_large()), numbers(split.undecided()));
    let manifest = Manifest { max_states, parts: parts.collect(), too_large, undecided };

    let manifest_path = args.out_dir.join(MANIFEST);
    let earlier = files_of_earlier_split(&manifest_path)?;
    let paths: Vec<PathBuf> = manifest.parts.iter().map(|it| args.out_dir.join(&it.file)).collect();
    let is_input = |path: &&PathBuf| args.input.file().is_some_and(|it| would_replace(path, it));
    if let Some(path) = paths.iter().chain(&earlier).find(is_input) {
        let failure = Failure::new("is the input, and would be replaced").about(path.display());
        return Err(failure.with_hint("name another --out-dir"));
    }
    for path in earlier.iter().filter(|path| path.exists()) {
        let failure = |error| Failure::io(format!("remove {}", path.display()), &error);
        fs::remove_file(path).map_err(failure)?;
    }
    for (index, (path, group)) in paths.iter().zip(split.groups()).enumerate() {
        // The parts are meant for one program, so their names must differ.
        let options = origin.options.clone().c_prefix(format!("{}{index}", args.c_prefix));
        let origin = &Origin { options, ..origin.clone() };
        let target = JobOutput::from(path).target(Some(args.to), origin, 1)?;
        target.write([group.dfa()])?.iter().for_each(terminal::warn);
    }
    Ok(draft_text(&manifest_path, &json_line(&manifest))?.commit()?)
}

/// The manifest at `path`, if there is one, and the parts beside it that it lists.
fn files_of_earlier_split(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.exists() {
        return Ok(Vec::new());
    }
    let text = fs::read(path).map_err(|it| Failure::io(format!("read {}", path.display()), &it))?;
    let manifest: Manifest = serde_json::from_slice(&text).map_err(|_| {
        let failure = Failure::new("was not written by split, and would be replaced");
        failure.about(path.display()).with_hint("name another --out-dir")
    })?;
    let is_ours = |name: &&String| name.starts_with(PART_PREFIX) && !name.contains(['/', '\\']);
    let names = manifest.parts.iter().map(|part| &part.file).filter(is_ours);
    Ok([path.to_owned()].into_iter().chain(names.map(|name| path.with_file_name(name))).collect())
}

fn report_left_out(split: &Split, max_states: u64, nfa: &Nfa, origin: &Origin) -> Result<Answer> {
    let too_large = split.too_large().iter().map(|rule| (rule, "is too large alone"));
    let undecided = split.undecided().iter().map(|rule| (rule, "could not be built alone"));
    let left_out: Vec<_> = too_large.chain(undecided).collect();
    for &(&rule, why) in &left_out {
        let line = origin.rule_lines.get(rule.index());
        let line = line.map(|line| format!(" (line {line})")).unwrap_or_default();
        let name = nfa.label_name(rule).map(|it| format!(": {}", excerpt(it))).unwrap_or_default();
        terminal::warn(format_args!("rule {}{line} {why}{name}", rule.index()));
    }
    if left_out.is_empty() {
        return Ok(Answer::Yes);
    }
    let when = format!("on {}, which {MANIFEST} lists as left out", count(left_out.len(), "rule"));
    Err(Failure::reached(Limit::States(max_states), when))
}
