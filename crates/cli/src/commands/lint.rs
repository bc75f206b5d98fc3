//! `powerset lint`: the rules of a set that are useless, ambiguous or costly.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use powerset_batch::Origin;
use powerset_convert::{Finding, FindingKind, Limit, lint_each};
use powerset_core::raw::printable;
use powerset_core::{AlphabetKind, LabelId, Nfa};
use serde::Serialize;

use crate::args::{Input, Resources};
use crate::failure::{Answer, Failure, Result};
use crate::terminal::{self, BUFFER_BYTES, count, hex, json_line, numbers};

const FAULTS: [FindingKind; 3] =
    [FindingKind::Empty, FindingKind::Duplicate, FindingKind::Shadowed];

/// Find rules that are empty, duplicate, shadowed, overlapping or explosive
///
/// Exits with 1 if a rule is empty, a duplicate or shadowed, and else with 3 if a limit left that
/// open. --max-states holds for each question, and is about 50000 by default.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset lint tokens.rules
  powerset lint snort.rules --bytes --match search --skip-unsupported --json")]
pub struct Args {
    /// Print one line of JSON for each finding
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    resources: Resources,
}

pub fn run(args: Args) -> Result<Answer> {
    let session = args.resources.start()?;
    let (nfa, origin) = args.input.read_one(&session)?;
    if !nfa.has_labels() && !nfa.accepting_states().is_empty() {
        let failure = Failure::new("has no labels, so there are no rules to compare");
        return Err(failure
            .about(origin.name())
            .with_hint("give a rule file, without --labels none"));
    }
    let (mut text, mut printed, mut tally) = (String::new(), Ok(()), Tally::default());
    session.compute("linting", |config| {
        lint_each(&nfa, config, |finding| {
            tally.add(&finding);
            text += &match args.json {
                true => json_line(&Record::new(&finding, &nfa, &origin)),
                false => sentence(&finding, &nfa, &origin),
            };
            if text.len() >= BUFFER_BYTES {
                printed = terminal::print(std::mem::take(&mut text));
            }
            if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    })?;
    printed.and_then(|()| terminal::print(text))?;
    terminal::note(format_args!("{}: {}", count(nfa.label_ids().len(), "rule"), tally.summary()));
    match (tally.counts.keys().any(|kind| FAULTS.contains(kind)), tally.hiding_faults) {
        (true, _) => Ok(Answer::No),
        (false, Some(limit)) => Err(Failure::reached(limit, "before every rule was decided")),
        (false, None) => Ok(Answer::Yes),
    }
}

#[derive(Default)]
struct Tally {
    counts: BTreeMap<FindingKind, u64>,
    /// A limit that left open whether some rule has one of the [`FAULTS`].
    hiding_faults: Option<Limit>,
}

impl Tally {
    fn add(&mut self, finding: &Finding) {
        *self.counts.entry(finding.kind()).or_default() += 1;
        if finding.open_questions().iter().any(|question| FAULTS.contains(question)) {
            self.hiding_faults = finding.limit();
        }
    }

    fn summary(&self) -> String {
        let counts = self.counts.iter().map(|(kind, count)| format!("{count} {kind}"));
        if self.counts.is_empty() {
            "no findings".into()
        } else {
            Vec::from_iter(counts).join(", ")
        }
    }
}

#[derive(Serialize)]
struct Record {
    kind: &'static str,
    rule: u32,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    by: Vec<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    word: Option<String>,
    /// The bytes of a word that is not UTF-8.
    #[serde(skip_serializing_if = "Option::is_none")]
    hex: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    more_states_than: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    factor: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    questions: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
}

impl Record {
    fn new(finding: &Finding, nfa: &Nfa, origin: &Origin) -> Self {
        let alphabet = nfa.alphabet();
        let bytes = finding.word().filter(|_| alphabet.kind() == AlphabetKind::Bytes);
        let bytes = bytes.map(|word| alphabet.example_bytes(word));
        Self {
            kind: finding.kind().name(),
            rule: finding.rule().as_u32(),
            by: numbers(finding.by()),
            word: finding.word().map(|word| alphabet.example_text(word)),
            hex: bytes.filter(|bytes| str::from_utf8(bytes).is_err()).map(|bytes| hex(&bytes)),
            more_states_than: finding.more_states_than(),
            factor: finding.factor(),
            questions: finding.open_questions().iter().map(|kind| kind.name()).collect(),
            limit: finding.limit().map(|limit| limit.to_string()),
            line: origin.rule_lines().get(finding.rule().index()).copied(),
        }
    }
}

fn sentence(finding: &Finding, nfa: &Nfa, origin: &Origin) -> String {
    let rule = |label: &LabelId| match origin.rule_lines().get(label.index()) {
        Some(line) => format!("rule {} (line {line})", label.index()),
        None => format!("rule {}", label.index()),
    };
    let by = Vec::from_iter(finding.by().iter().map(rule)).join(" and ");
    let record = Record::new(finding, nfa, origin);
    let word = match (record.word, record.hex) {
        (Some(word), None) => format!("{word:?}"),
        (Some(escaped), Some(_)) => format!("\"{}\"", printable(&escaped)),
        (None, _) => String::new(),
    };
    let fact = match (finding.kind(), record.more_states_than, record.factor, record.limit) {
        (FindingKind::Empty, ..) => "matches nothing".to_owned(),
        (FindingKind::Duplicate, ..) => format!("is a duplicate of {by}, as on {word}"),
        (FindingKind::Shadowed, ..) => format!("is shadowed by {by}, as on {word}"),
        (FindingKind::Overlap, ..) => format!("overlaps {by} on {word}"),
        (_, Some(states), ..) => format!("is explosive: alone it needs over {states} states"),
        (_, _, Some(factor), _) => {
            format!("is explosive: it multiplies the states of other rules by about {factor:.1}")
        }
        (.., Some(limit)) => format!("is undecided ({}) at {limit}", record.questions.join(", ")),
        (kind, ..) => format!("is {kind}"),
    };
    format!("{} {fact}\n", rule(&finding.rule()))
}
