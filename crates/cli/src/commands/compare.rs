//! What `equiv` and `included` share: their arguments, and how a verdict is shown.

use powerset_convert::{Config, Counterexample, Error, Side, Verdict};
use powerset_core::{LabelId, Nfa};
use powerset_io::Automaton;
use serde::Serialize;

use crate::args::{InputPair, Resources, name_of};
use crate::failure::{Answer, Kind, Result};
use crate::terminal::{self, json_line};

#[derive(Debug, clap::Args)]
pub struct Comparison {
    /// Print the verdict as JSON: holds, and if not, word, accepted_by and perhaps label
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    inputs: InputPair,

    #[command(flatten)]
    resources: Resources,
}

#[derive(Serialize)]
struct Finding {
    holds: bool,
    #[serde(flatten)]
    witness: Option<Witness>,
}

/// A word that only one side accepts, or to which only one gives some label.
#[derive(Serialize)]
struct Witness {
    word: Vec<String>,
    accepted_by: Operand,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<u32>,
    #[serde(skip)]
    named_label: Option<String>,
}

#[derive(Clone, Copy, Serialize)]
enum Operand {
    A,
    B,
}

impl Comparison {
    /// Decides whether the inputs stand in a `relation`, named like "equivalent".
    pub fn run(
        &self,
        relation: &str,
        decide: fn(&Nfa, &Nfa, &Config) -> std::result::Result<Verdict, Error>,
    ) -> Result<Answer> {
        let session = self.resources.start()?;
        let ([a, b], _) = self.inputs.read(&session)?;
        let verdict = session.compute("comparing", |config| decide(&a, &b, config));
        let verdict = verdict.map_err(|failure| self.inputs.blame(failure))?;
        let witness = verdict.counterexample().map(|found| Witness::new(found, &a, &b));
        let finding = Finding { holds: verdict.holds(), witness };
        let text = if self.json { json_line(&finding) } else { self.describe(relation, &finding) };
        match terminal::print(text) {
            // The status is the answer, even if nobody reads the reason.
            Err(failure) if failure.kind() != Kind::ClosedPipe => Err(failure),
            _ => Ok(finding.holds.into()),
        }
    }

    fn describe(&self, relation: &str, finding: &Finding) -> String {
        let Some(Witness { word, accepted_by, named_label, .. }) = &finding.witness else {
            return format!("{relation}\n");
        };
        let a = format!("A ({})", name_of(&self.inputs.first));
        let b = format!("B ({})", name_of(&self.inputs.second));
        let (one, other) = match accepted_by {
            Operand::A => (a, b),
            Operand::B => (b, a),
        };
        let difference = match named_label {
            Some(label) => format!("label: {label}\ngiven by {one}\nnot given by {other}"),
            None => format!("accepted by {one}\nrejected by {other}"),
        };
        format!("not {relation}\nword: {}\n{difference}\n", spell(word))
    }
}

impl Witness {
    /// A symbol that is a range is shown as one of its members, so that `run` takes the word.
    fn new(found: &Counterexample, a: &Nfa, b: &Nfa) -> Self {
        let (accepted_by, nfa) = match found.accepted_by() {
            Side::Left => (Operand::A, a),
            Side::Right => (Operand::B, b),
        };
        Self {
            word: found.example().to_vec(),
            accepted_by,
            label: found.label().map(LabelId::as_u32),
            named_label: found.label().map(|label| Automaton::from(nfa).raw_label_list(&[label])),
        }
    }
}

/// The symbols with spaces between them, and in quotes wherever that would mislead.
fn spell(word: &[String]) -> String {
    if word.is_empty() {
        return "ε (the empty word)".to_owned();
    }
    word.iter().map(|symbol| terminal::quote_if_awkward(symbol)).collect::<Vec<_>>().join(" ")
}
