//! The serde form of a DFA, by symbol class.

use std::collections::HashSet;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::check::{self, Problem};
use super::header::{AlphabetForm, Marker};
use super::labels::{self, LabelNames, Mode};
use super::lists::{List, RowList};
use super::version::{Version, Versioned};
use crate::dfa::Subsets;
use crate::dfa::classes::{EqualColumns, SymbolClasses};
use crate::dfa::table::Table;
use crate::rows::Rows;
use crate::{ClassId, Dfa, DfaStateId, NfaStateId, StateSet, SymbolId};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Dfa", deny_unknown_fields, expecting = "an object that describes a DFA")]
struct Form<'a, Classes, Names, Accepting, Moves, Sets, Labels> {
    format: Marker,
    version: Version,
    r#type: Type,
    alphabet: AlphabetForm<'a>,
    /// For each class, its symbols.
    classes: Classes,
    states: Option<Names>,
    start: u32,
    accepting: Accepting,
    /// For each state, its `[class, target]` pairs.
    transitions: Moves,
    /// The names of the states that the subsets are made of.
    nfa_states: Option<Vec<String>>,
    /// For each state, the NFA states it stands for.
    subsets: Option<Sets>,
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
    #[serde(rename = "dfa", alias = "DFA")]
    Dfa,
}

/// Equal DFAs give equal output, however they group their symbols.
impl Serialize for Dfa {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let row =
            |state| self.class_transitions(state).map(|(class, to)| (class.as_u32(), to.as_u32()));
        let mut columns = EqualColumns::new(self.class_count());
        self.states().for_each(|state| columns.split(row(state).map(|(on, to)| (on, to.into()))));
        let (classes, written_as) = &columns.merge(self);
        let moves =
            |state| List(row(state).filter_map(|(on, to)| Some((written_as[on as usize]?, to))));
        let accepting = self.states().filter(|&it| self.is_accepting(it)).map(DfaStateId::as_u32);
        let labels = labels::sets(self.raw_labelling(), self.state_count());
        form(self, classes, List(accepting), List(self.states().map(moves)), labels)
            .serialize(serializer)
    }
}

/// The form of `dfa`, with these lists for its states.
pub(super) fn form(
    dfa: &Dfa,
    classes: &SymbolClasses,
    accepting: impl Serialize,
    transitions: impl Serialize,
    labels: impl Serialize,
) -> impl Serialize {
    let symbols = |class| List(classes.symbols(ClassId::new(class)).iter().map(|it| it.as_u32()));
    let (nfa_states, subsets) = subset_fields(dfa.subsets.as_ref());
    let version = Version::needed(dfa.alphabet(), dfa.has_labels());
    let (label_mode, label_names, labels) = labels::write(version, dfa.raw_labelling(), labels);
    Form {
        format: Marker::Automaton,
        version,
        r#type: Type::Dfa,
        alphabet: AlphabetForm::new(dfa.alphabet()),
        classes: List((0..classes.count() as u32).map(symbols)),
        states: (!dfa.has_numbered_names())
            .then(|| List(dfa.states().map(|state| dfa.state_name(state)))),
        start: dfa.start_state().as_u32(),
        accepting,
        transitions,
        nfa_states,
        subsets,
        label_mode,
        label_names,
        labels,
    }
}

/// `nfa_states` and `subsets`.
pub(super) fn subset_fields(
    subsets: Option<&Subsets>,
) -> (Option<Vec<String>>, Option<impl Serialize>) {
    let names = subsets.map(|it| &it.member_names).filter(|names| names.len() > 0);
    let names = names
        .map(|names| (0..names.len() as u32).map(|id| names.of_state(id).into_owned()).collect());
    let sets =
        subsets.map(|it| List(it.sets.iter().map(|set| List(set.iter().map(NfaStateId::as_u32)))));
    (names, sets)
}

/// Refuses ids that are out of range, names or subsets that occur twice, classes that are not a
/// partition of the alphabet, and a state with two moves on one class.
impl<'de> Deserialize<'de> for Dfa {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        build(Form::deserialize(Versioned(deserializer))?).map_err(de::Error::custom)
    }
}

type OwnedForm<'a> =
    Form<'a, RowList<u32>, Vec<String>, Vec<u32>, RowList<(u32, u32)>, RowList<u32>, RowList<u32>>;

fn build(form: OwnedForm<'_>) -> Result<Dfa, Problem> {
    let alphabet = form.alphabet.check()?;
    let (RowList(listed), RowList(mut moves)) = (form.classes, form.transitions);
    let classes = partition(&listed, alphabet.len())?;
    let count = moves.row_count();
    check::ids("transitions", "class", moves.items.iter().map(|&(on, _)| on), classes.count())?;
    check::ids("transitions", "state", moves.items.iter().map(|&(_, to)| to), count)?;
    for (class, _) in &mut moves.items {
        *class = classes.class_of(SymbolId::new(listed.row(*class as usize)[0])).as_u32();
    }
    moves.sort_and_dedup();
    if let Some(state) = (0..count).find(|&state| !moves.row(state).is_sorted_by(|a, b| a.0 < b.0))
    {
        return Err(Problem::new(
            "transitions",
            format!("state {state} has two moves on one class"),
        ));
    }
    check::ids("start", "state", [form.start], count)?;
    check::ids("accepting", "state", form.accepting.iter().copied(), count)?;
    let mut accepting = vec![false; count];
    form.accepting.iter().for_each(|&state| accepting[state as usize] = true);
    let fields = (form.label_mode, form.label_names, form.labels);
    let labelling = labels::read(form.version, fields, count, |state| accepting[state as usize])?;

    let start = DfaStateId::new(form.start);
    let mut dfa =
        Dfa::from_raw(Arc::new(alphabet), classes, Table::Sparse(moves), accepting, start);
    dfa.set_raw_labelling(labelling);
    dfa.names = check::state_names(form.states, count)?;
    if let Some(RowList(sets)) = form.subsets {
        dfa.subsets = Some(subsets(&sets, form.nfa_states, count)?);
    }
    Ok(dfa)
}

fn partition(listed: &Rows<u32>, symbol_count: usize) -> Result<SymbolClasses, Problem> {
    check::ids("classes", "symbol", listed.items.iter().copied(), symbol_count)?;
    let mut labels = vec![None; symbol_count];
    for class in 0..listed.row_count() {
        if listed.row(class).is_empty() {
            return Err(Problem::new("classes", format!("class {class} is empty")));
        }
        for &symbol in listed.row(class) {
            if labels[symbol as usize].replace(class as u32).is_some() {
                return Err(Problem::new("classes", format!("symbol {symbol} is listed twice")));
            }
        }
    }
    match labels.iter().position(Option::is_none) {
        Some(symbol) => Err(Problem::new("classes", format!("symbol {symbol} is in no class"))),
        None => Ok(SymbolClasses::from_labels(labels.into_iter().flatten())),
    }
}

pub(super) fn subsets(
    rows: &Rows<u32>,
    names: Option<Vec<String>>,
    count: usize,
) -> Result<Subsets, Problem> {
    check::length("subsets", rows.row_count(), count)?;
    let member_count = names.as_ref().map_or(crate::id::MAX_IDS, Vec::len);
    check::ids("subsets", "NFA state", rows.items.iter().copied(), member_count)?;
    let sets: Vec<StateSet> = (0..count)
        .map(|state| rows.row(state).iter().copied().map(NfaStateId::new).collect())
        .collect();
    let mut seen = HashSet::new();
    if let Some(state) = sets.iter().position(|set| !seen.insert(set)) {
        return Err(Problem::new("subsets", format!("state {state} repeats an earlier subset")));
    }
    let member_names = Arc::new(check::names("nfa_states", &names.unwrap_or_default())?);
    Ok(Subsets { sets, member_names })
}
