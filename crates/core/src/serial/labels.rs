//! The fields that version 2 adds to both forms: labels, their names and their mode.

use serde::{Deserialize, Serialize};

use super::check::{self, Problem};
use super::lists::{List, RowList};
use super::version::Version;
use crate::LabelId;
use crate::labels::{Labelling, Legend};
use crate::rows::Rows;

#[derive(Serialize, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Mode {
    All,
    First,
    None,
}

/// Each label that has a name, with that name.
pub(super) type LabelNames = Vec<(u32, String)>;

/// `label_mode`, `label_names` and `labels`: all three in version 2, and none in version 1.
pub(super) type Fields<Sets> = (Option<Mode>, Option<LabelNames>, Option<Sets>);

pub(super) fn write<Sets>(
    version: Version,
    labelling: Option<&Labelling>,
    sets: Sets,
) -> Fields<Sets> {
    if version == Version::PLAIN {
        return (None, None, None);
    }
    let mode = match labelling {
        Some(labelling) if labelling.legend.keeps_first_only => Mode::First,
        Some(_) => Mode::All,
        None => Mode::None,
    };
    let names = labelling.iter().flat_map(|labelling| &labelling.legend.names);
    let names = names.map(|(label, name)| (label.as_u32(), name.to_string())).collect();
    (Some(mode), Some(names), Some(sets))
}

/// The labels of each state, or an empty list for an automaton without labels.
pub(super) fn sets(labelling: Option<&Labelling>, state_count: usize) -> impl Serialize {
    List(labelling.into_iter().flat_map(move |labelling| {
        (0..state_count).map(|state| List(labelling.of(state).iter().map(|label| label.as_u32())))
    }))
}

pub(super) fn read(
    version: Version,
    (mode, names, sets): Fields<RowList<u32>>,
    state_count: usize,
    is_accepting: impl Fn(u32) -> bool,
) -> Result<Option<Labelling>, Problem> {
    let (names, sets) = (names.unwrap_or_default(), sets.map_or_else(Rows::default, |it| it.0));
    if matches!(mode, None | Some(Mode::None)) && names.is_empty() && sets.row_count() == 0 {
        return Ok(None);
    }
    if version == Version::PLAIN {
        return Err(Problem::new("version", "labels need version 2"));
    }
    if mode == Some(Mode::None) {
        return Err(Problem::new("label_mode", "the mode is none, yet there are labels"));
    }
    check::length("labels", sets.row_count(), state_count)?;
    let is_misplaced = |&state: &usize| !sets.row(state).is_empty() && !is_accepting(state as u32);
    if let Some(state) = (0..state_count).find(is_misplaced) {
        let cause = format!("state {state} has labels, but does not accept");
        return Err(Problem::new("labels", cause));
    }
    let mut legend = Legend { keeps_first_only: mode == Some(Mode::First), ..Legend::default() };
    for (label, name) in names {
        if legend.names.insert(LabelId::new(label), name.into()).is_some() {
            return Err(Problem::new("label_names", format!("label {label} is named twice")));
        }
    }
    Ok(Some(Labelling::from_rows(legend, &sets.map(LabelId::new))))
}
