//! What `equiv` and `included` share: their arguments, and how a verdict is shown.

use powerset_batch::AnyAutomaton;
use powerset_convert::{Config, Counterexample, Side, Verdict};
use powerset_core::{AlphabetKind, LabelId};
use serde::Serialize;

use crate::args::{InputPair, Resources, name_of};
use crate::failure::{Answer, Result};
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
struct Judgement {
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
    /// What its bytes spell, if their names hide that.
    #[serde(skip)]
    text: Option<String>,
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
        decide: fn(&AnyAutomaton, &AnyAutomaton, &Config) -> Result<Verdict>,
    ) -> Result<Answer> {
        let session = self.resources.start()?;
        let ([a, b], _) = self.inputs.read(&session)?;
        let verdict = session.compute("comparing", |config| decide(&a, &b, config));
        let verdict = verdict.map_err(|failure| self.inputs.blame(failure))?;
        let witness = verdict.counterexample().map(|found| Witness::new(found, &a, &b));
        let judgement = Judgement { holds: verdict.holds(), witness };
        let text =
            if self.json { json_line(&judgement) } else { self.describe(relation, &judgement) };
        match terminal::print(text) {
            // The status is the answer, even if nobody reads the reason.
            Err(failure) if !failure.is_closed_pipe() => Err(failure),
            _ => Ok(judgement.holds.into()),
        }
    }

    fn describe(&self, relation: &str, judgement: &Judgement) -> String {
        let Some(Witness { word, accepted_by, named_label, text, .. }) = &judgement.witness else {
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
        let text = text.as_ref().map(|text| format!("text: {text:?}\n")).unwrap_or_default();
        format!("not {relation}\nword: {}\n{text}{difference}\n", spell(word))
    }
}

impl Witness {
    /// A symbol that is a range is shown as one of its members, so that `run` takes the word.
    fn new(found: &Counterexample, a: &AnyAutomaton, b: &AnyAutomaton) -> Self {
        let (accepted_by, nfa) = match found.accepted_by() {
            Side::Left => (Operand::A, a),
            Side::Right => (Operand::B, b),
        };
        Self {
            word: found.example().to_vec(),
            text: hidden_text(found.example())
                .filter(|_| nfa.alphabet().kind() == AlphabetKind::Bytes),
            accepted_by,
            label: found.label().map(LabelId::as_u32),
            named_label: found.label().map(|label| nfa.outline().label_list(&[label])),
        }
    }
}

/// The UTF-8 text that the names of bytes spell, if one of them is an escape such as `\xc3`.
fn hidden_text(names: &[String]) -> Option<String> {
    let byte = |name: &String| match name.strip_prefix(r"\x") {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => name.parse::<char>().ok()?.try_into().ok(),
    };
    let text = String::from_utf8(names.iter().map(byte).collect::<Option<_>>()?).ok();
    text.filter(|text| *text != names.concat())
}

/// The symbols with spaces between them, and in quotes wherever that would mislead.
fn spell(word: &[String]) -> String {
    if word.is_empty() {
        return "ε (the empty word)".to_owned();
    }
    word.iter().map(|symbol| terminal::quote_if_awkward(symbol)).collect::<Vec<_>>().join(" ")
}
