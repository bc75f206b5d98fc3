//! The serde form of an NFA.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::check::{self, Problem};
use super::header::{AlphabetForm, Marker};
use super::labels::{self, LabelNames, Mode};
use super::lists::{List, RowList};
use super::version::{Version, Versioned};
use crate::rows::Rows;
use crate::{Alphabet, Nfa, NfaStateId, StateSet, SymbolId};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Nfa", deny_unknown_fields, expecting = "an object that describes an NFA")]
struct Form<'a, Names, Moves, Epsilon, Labels> {
    format: Marker,
    version: Version,
    r#type: Type,
    alphabet: AlphabetForm<'a>,
    states: Option<Names>,
    start: Vec<u32>,
    accepting: Vec<u32>,
    /// For each state, its `[symbol, target]` pairs.
    transitions: Moves,
    /// For each state, the targets of its ε-moves.
    epsilon: Option<Epsilon>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    label_mode: Option<Mode>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    label_names: Option<LabelNames>,
    /// For each state, its labels.
    #[serde(default = "Option::default", skip_serializing_if = "Option::is_none")]
    labels: Option<Labels>,
}

#[derive(Serialize, Deserialize)]
enum Type {
    #[serde(rename = "nfa", alias = "NFA")]
    Nfa,
}

impl Serialize for Nfa {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ids = |set: &StateSet| set.iter().map(NfaStateId::as_u32).collect();
        let moves =
            |state| List(self.transitions(state).iter().map(|(on, to)| (on.as_u32(), to.as_u32())));
        let epsilon = |state| List(self.epsilon_targets(state).iter().map(|to| to.as_u32()));
        let version = Version::needed(self.alphabet(), self.has_labels());
        let sets = labels::sets(self.raw_labelling(), self.state_count());
        let (label_mode, label_names, labels) = labels::write(version, self.raw_labelling(), sets);
        let form = Form {
            format: Marker::Automaton,
            version,
            r#type: Type::Nfa,
            alphabet: AlphabetForm::new(self.alphabet()),
            states: (self.names.len() > 0)
                .then(|| List(self.states().map(|state| self.state_name(state)))),
            start: ids(&self.start),
            accepting: ids(&self.accepting),
            transitions: List(self.states().map(moves)),
            epsilon: (self.epsilon_count() > 0).then(|| List(self.states().map(epsilon))),
            label_mode,
            label_names,
            labels,
        };
        form.serialize(serializer)
    }
}

/// Refuses ids that are out of range, and names that occur twice.
impl<'de> Deserialize<'de> for Nfa {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        build(Form::deserialize(Versioned(deserializer))?).map_err(de::Error::custom)
    }
}

type OwnedForm<'a> = Form<'a, Vec<String>, RowList<(u32, u32)>, RowList<u32>, RowList<u32>>;

fn build(form: OwnedForm<'_>) -> Result<Nfa, Problem> {
    let Form { states, start, accepting, transitions: RowList(moves), epsilon, .. } = form;
    let labels = (form.label_mode, form.label_names, form.labels);
    Parts { moves, states, start, accepting, epsilon, labels }
        .build(form.alphabet.check()?, form.version)
}

/// The fields that make an NFA, or the states of a wide automaton.
pub(super) struct Parts {
    pub(super) moves: Rows<(u32, u32)>,
    pub(super) states: Option<Vec<String>>,
    pub(super) start: Vec<u32>,
    pub(super) accepting: Vec<u32>,
    pub(super) epsilon: Option<RowList<u32>>,
    pub(super) labels: labels::Fields<RowList<u32>>,
}

impl Parts {
    pub(super) fn build(self, alphabet: Alphabet, version: Version) -> Result<Nfa, Problem> {
        let moves = self.moves;
        let count = moves.row_count();
        let names = check::state_names(self.states, count)?;
        check::ids("transitions", "symbol", moves.items.iter().map(|&(on, _)| on), alphabet.len())?;
        check::ids("transitions", "state", moves.items.iter().map(|&(_, to)| to), count)?;
        let epsilon = self.epsilon.map(|RowList(rows)| rows).filter(|rows| !rows.items.is_empty());
        if let Some(epsilon) = &epsilon {
            check::length("epsilon", epsilon.row_count(), count)?;
            check::ids("epsilon", "state", epsilon.items.iter().copied(), count)?;
        }
        let set = |field, ids: Vec<u32>| {
            check::ids(field, "state", ids.iter().copied(), count)?;
            Ok(ids.into_iter().map(NfaStateId::new).collect())
        };
        let accepting: StateSet = set("accepting", self.accepting)?;
        let is_accepting = |state| accepting.contains(NfaStateId::new(state));
        let labelling = labels::read(version, self.labels, count, is_accepting)?;
        Ok(Nfa {
            alphabet: Arc::new(alphabet),
            names: Arc::new(names),
            moves: typed(moves, |(on, to)| (SymbolId::new(on), NfaStateId::new(to))),
            epsilon: typed(epsilon.unwrap_or_default(), NfaStateId::new),
            start: set("start", self.start)?,
            accepting,
            labelling: labelling.map(Arc::new),
        })
    }
}

fn typed<T, U: Copy + Ord>(rows: Rows<T>, convert: impl Fn(T) -> U) -> Rows<U> {
    let mut rows = rows.map(convert);
    rows.sort_and_dedup();
    rows
}
