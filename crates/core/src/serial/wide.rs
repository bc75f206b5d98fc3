//! The serde form of a wide automaton, which is all that version 3 holds.
//!
//! A *node* is a number: the states come first, and the decisions follow. `None` leads nowhere.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::check::{self, Problem};
use super::dfa;
use super::header::Marker;
use super::labels::{self, LabelNames, Mode};
use super::lists::{List, RowList};
use super::nfa;
use super::version::Version;
use crate::rows::Rows;
use crate::wide::{check_size, check_variables};
use crate::{Alphabet, Decision, Diagram, NfaStateId, StateSet, WideAutomaton};

#[derive(Serialize, Deserialize)]
#[serde(
    rename = "WideAutomaton",
    deny_unknown_fields,
    expecting = "an object that describes a wide automaton"
)]
struct Form<Names, Decisions, Moves, Epsilon, Sets, Labels> {
    format: Marker,
    version: WideVersion,
    r#type: Type,
    /// `None` is an erased one.
    variables: Vec<Option<String>>,
    states: Option<Names>,
    start: Vec<u32>,
    accepting: Vec<u32>,
    /// Each is `[variable, node if false, node if true]`.
    decisions: Decisions,
    /// For each state, the first node of each of its diagrams.
    transitions: Moves,
    epsilon: Option<Epsilon>,
    nfa_states: Option<Vec<String>>,
    subsets: Option<Sets>,
    label_mode: Option<Mode>,
    label_names: Option<LabelNames>,
    labels: Option<Labels>,
}

#[derive(Serialize, Deserialize)]
enum Type {
    #[serde(rename = "wide")]
    Wide,
}

#[derive(Serialize, Deserialize)]
#[serde(try_from = "u32")]
struct WideVersion(u32);

const VERSION: u32 = 3;

impl TryFrom<u32> for WideVersion {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            VERSION => Ok(Self(version)),
            _ => Err(format!("expected version {VERSION}, found version {version}")),
        }
    }
}

impl Serialize for WideAutomaton {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (states, count) = (self.states(), self.state_count());
        let ids = |set: &StateSet| set.iter().map(NfaStateId::as_u32).collect();
        let node = move |diagram: Diagram| {
            let decision = diagram.decision().map(|index| (count + index) as u32);
            decision.or(diagram.state().map(NfaStateId::as_u32))
        };
        let decision = |it: &Decision| (it.variable, node(it.branches[0]), node(it.branches[1]));
        let moves = |state| List(self.diagrams(state).iter().filter_map(move |&it| node(it)));
        let epsilon = |state| List(states.epsilon_targets(state).iter().map(|to| to.as_u32()));
        let sets = labels::sets(states.raw_labelling(), count);
        let (label_mode, label_names, labels) =
            labels::write(Version::LABELLED, states.raw_labelling(), sets);
        let (nfa_states, subsets) = dfa::subset_fields(self.subsets.as_ref());
        let form = Form {
            format: Marker::Automaton,
            version: WideVersion(VERSION),
            r#type: Type::Wide,
            variables: self.variables().to_vec(),
            states: (states.names.len() > 0)
                .then(|| List(states.states().map(|state| states.state_name(state)))),
            start: ids(states.start_states()),
            accepting: ids(states.accepting_states()),
            decisions: List(self.decisions().iter().map(decision)),
            transitions: List(states.states().map(moves)),
            epsilon: (states.epsilon_count() > 0).then(|| List(states.states().map(epsilon))),
            nfa_states,
            subsets,
            label_mode,
            label_names,
            labels,
        };
        form.serialize(serializer)
    }
}

/// Refuses what [`WideAutomaton::new`] does, and names or subsets that occur twice.
impl<'de> Deserialize<'de> for WideAutomaton {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        build(Form::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

type Decisions = Vec<(u32, Option<u32>, Option<u32>)>;
type OwnedForm =
    Form<Vec<String>, Decisions, RowList<u32>, RowList<u32>, RowList<u32>, RowList<u32>>;

fn build(form: OwnedForm) -> Result<WideAutomaton, Problem> {
    check_variables(&form.variables).map_err(|error| Problem::new("variables", error))?;
    let RowList(roots) = form.transitions;
    let count = roots.row_count();
    check_size(count, form.decisions.len()).map_err(|error| Problem::new("decisions", error))?;
    let node_count = count + form.decisions.len();
    let branches = form.decisions.iter().flat_map(|it| [it.1, it.2]).flatten();
    check::ids("decisions", "node", branches, node_count)?;
    check::ids("transitions", "node", roots.items.iter().copied(), node_count)?;
    let parts = nfa::Parts {
        moves: (0..count).map(|_| []).collect::<Rows<_>>(),
        states: form.states,
        start: form.start,
        accepting: form.accepting,
        epsilon: form.epsilon,
        labels: (form.label_mode, form.label_names, form.labels),
    };
    let states = parts.build(Alphabet::new(), Version::LABELLED)?;

    let diagram = |node: u32| match (node as usize).checked_sub(count) {
        Some(index) => Diagram::from_decision(index),
        None => Diagram::to_state(NfaStateId::new(node)),
    };
    let decision = |(variable, low, high): (u32, Option<u32>, Option<u32>)| Decision {
        variable,
        branches: [low, high].map(|node| node.map_or(Diagram::NOWHERE, diagram)),
    };
    let decisions = form.decisions.into_iter().map(decision).collect();
    let checked = WideAutomaton::new(states, form.variables, decisions, &[]);
    let mut wide = checked.map_err(|error| Problem::new("decisions", error))?;
    // Unlike `new`, this keeps the order of a state's diagrams.
    wide.diagrams = roots.map(diagram);
    if let Some(RowList(sets)) = form.subsets {
        wide.subsets = Some(dfa::subsets(&sets, form.nfa_states, count)?);
    }
    Ok(wide)
}
