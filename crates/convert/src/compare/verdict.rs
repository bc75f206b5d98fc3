//! The answer to a question about languages.

use powerset_core::{Alphabet, LabelId};

use super::difference::{Difference, Excess, Side};

/// Yes, or a word that shows why not.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Verdict(Option<Counterexample>);

impl Verdict {
    pub(super) fn new(difference: Option<Difference>, alphabet: &Alphabet) -> Self {
        Self(difference.map(|Difference { word, excess }| Counterexample {
            example: word.iter().map(|&symbol| alphabet.example(symbol)).collect(),
            word: word.iter().map(|&symbol| alphabet.name(symbol).to_owned()).collect(),
            excess,
        }))
    }

    /// The same answer about automata whose words were spelled in other symbols for the search.
    pub(crate) fn respelled(self, spell: impl FnOnce(&[String]) -> Vec<String>) -> Self {
        Self(self.0.map(|found| {
            let word = spell(&found.word);
            Counterexample { example: word.clone(), word, ..found }
        }))
    }

    /// Whether the answer is yes.
    pub fn holds(&self) -> bool {
        self.0.is_none()
    }

    /// The word that shows it, if the answer is no.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.0.as_ref()
    }
}

/// A word that only one of two automata accepts, or that has a label in only one.
///
/// Of all such words it is the first by length, and then in the order of the common alphabet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    word: Vec<String>,
    example: Vec<String>,
    excess: Excess,
}

impl Counterexample {
    /// The names of the word's symbols in the common alphabet. None at all is the empty word.
    pub fn word(&self) -> &[String] {
        &self.word
    }

    /// The word as both automata [run](powerset_core::Nfa::matches) it: where a symbol stands for a
    /// range or a bit formula, one of its values. Other symbols appear by name.
    pub fn example(&self) -> &[String] {
        &self.example
    }

    /// The automaton that accepts the word or, if both do, that gives it the [label](Self::label).
    pub fn accepted_by(&self) -> Side {
        self.excess.side
    }

    /// If both automata accept the word, the least label that shows the difference.
    pub fn label(&self) -> Option<LabelId> {
        self.excess.label
    }
}
