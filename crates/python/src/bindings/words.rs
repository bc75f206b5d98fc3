//! The calls that run one word, or answer with words.

use powerset_batch::Error;
use powerset_convert::{AcceptedWord, Finding, LazyDfa};
use powerset_core::Nfa;
use pyo3::prelude::*;

use super::automaton::{Automaton, PyAutomaton, numbers};
use super::call::Call;
use super::error::shielded;
use super::word::{Speller, Word};

/// On a shorter word, preparing a lazy DFA takes longer than running the NFA.
const SHORTEST_LAZY_WORD: u64 = 1 << 12;

/// The labels of `word`, or nothing if it is rejected.
#[pyfunction]
pub fn match_labels(automaton: PyAutomaton, word: &Bound<'_, PyAny>) -> PyResult<Option<Vec<u32>>> {
    let (py, PyAutomaton(automaton)) = (word.py(), automaton);
    if let Automaton::Wide(wide) = automaton {
        let letters = shielded(py, || Word::letters(word, &wide))?;
        let steps = (letters.len() as u64 + 1).saturating_mul(wide.memory_bytes());
        return Call::run_linear(py, steps, move || {
            let (end, states) = (wide.run(letters), wide.states());
            let is_accepted = !end.is_disjoint(states.accepting_states());
            Ok(is_accepted.then(|| numbers(&states.labels_of_set(&end))))
        });
    }
    let word = shielded(py, || Word::from_python(word, automaton.alphabet()))?;
    let length = word.size() as u64;
    /// Gives `word` to a generic method.
    macro_rules! run_on {
        ($runner:expr) => {
            match &word {
                Word::Text(text) => $runner.match_labels(text),
                Word::Bytes(bytes) => $runner.match_labels(bytes),
                Word::Tokens(tokens) => $runner.match_labels(tokens),
            }
        };
    }
    let labels = match automaton {
        Automaton::Dfa(dfa) => Call::run_linear(py, length, move || Ok(run_on!(dfa))),
        Automaton::Nfa(nfa) if length < SHORTEST_LAZY_WORD => {
            let steps = (length + 1) * (nfa.state_count() as u64 + nfa.transition_count());
            Call::run_linear(py, steps, move || Ok(run_on!(nfa)))
        }
        _ => Call::UNLIMITED.run(py, move |context| {
            let nfa = automaton.to_nfa(&context.budget)?;
            let lazy = LazyDfa::new(&nfa, &context.config())?;
            let mut matcher = lazy.matcher()?;
            Ok(run_on!(matcher)?.map(<[_]>::to_vec))
        }),
    };
    Ok(labels?.map(|labels| numbers(&labels)))
}

/// The first `count` words, but for the first `skipped` of them.
#[pyfunction]
pub fn first_words(
    py: Python<'_>,
    call: &Call,
    automaton: PyAutomaton,
    count: usize,
    skipped: usize,
) -> PyResult<Vec<Word>> {
    call.run(py, move |context| {
        let nfa = automaton.0.to_nfa(&context.budget)?;
        let words = powerset_convert::first_words(&nfa, count, &context.config())?;
        Ok(spell_all(&nfa, words.get(skipped..).unwrap_or_default()))
    })
}

#[pyfunction]
pub fn sample_words(
    py: Python<'_>,
    call: &Call,
    automaton: PyAutomaton,
    count: usize,
    length: usize,
    seed: u64,
) -> PyResult<Vec<Word>> {
    call.run(py, move |context| {
        let nfa = automaton.0.to_nfa(&context.budget)?;
        let words = powerset_convert::sample_words(&nfa, length, count, seed, &context.config())?;
        Ok(spell_all(&nfa, &words))
    })
}

/// In decimal.
#[pyfunction]
pub fn count_words(
    py: Python<'_>,
    call: &Call,
    automaton: PyAutomaton,
    length: usize,
) -> PyResult<String> {
    call.run(py, move |context| {
        let nfa = automaton.0.to_nfa(&context.budget)?;
        Ok(powerset_convert::count_words(&nfa, length, &context.config())?.to_string())
    })
}

fn spell_all(nfa: &Nfa, words: &[AcceptedWord]) -> Vec<Word> {
    let speller = Speller::new(nfa.alphabet());
    words.iter().map(|word| speller.spell(word.symbols(), word.as_bytes().to_vec())).collect()
}

/// It becomes a dictionary with these keys.
#[derive(IntoPyObject)]
pub struct FindingFields {
    kind: &'static str,
    rule: u32,
    by: Vec<u32>,
    word: Option<Word>,
    more_states_than: Option<u64>,
    factor: Option<f64>,
    questions: Vec<&'static str>,
}

#[pyfunction]
pub fn lint(py: Python<'_>, call: &Call, automaton: PyAutomaton) -> PyResult<Vec<FindingFields>> {
    call.run(py, move |context| {
        let nfa = automaton.0.to_nfa(&context.budget)?;
        if !nfa.has_labels() && !nfa.accepting_states().is_empty() {
            return Err(Error::new(
                "the automaton has no labels, so there are no rules to compare",
            ));
        }
        let speller = Speller::new(nfa.alphabet());
        let fields = |finding: &Finding| FindingFields {
            kind: finding.kind().name(),
            rule: finding.rule().as_u32(),
            by: numbers(finding.by()),
            word: finding.word().map(|word| speller.example(word)),
            more_states_than: finding.more_states_than(),
            factor: finding.factor(),
            questions: finding.open_questions().iter().map(|kind| kind.name()).collect(),
        };
        Ok(powerset_convert::lint(&nfa, &context.config())?.iter().map(fields).collect())
    })
}
