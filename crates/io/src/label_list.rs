//! The labels of an accepting state as one piece of text, for tables and pictures:
//! `{0=keyword,3="[a-z]+",7}`.

use powerset_core::{LabelId, LabelMode, NfaBuilder, NfaStateId, Stop};

use crate::Automaton;
use crate::quoting::{quote, unquote};
use crate::source::{Source, count_of};

/// What [`parse`] takes, for an error message.
pub(crate) const EXPECTED: &str = "labels such as `{0,3=name}`";

/// A label's number, and its name if it has one.
pub(crate) type Entry = (LabelId, Option<String>);

/// `labels` in braces. A name is quoted unless it is one word, so it never passes for syntax.
pub(crate) fn join(automaton: Automaton<'_>, labels: &[LabelId]) -> String {
    let is_word = |name: &str| {
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let entry = |&label: &LabelId| match automaton.label_name(label) {
        Some(name) if is_word(name) => format!("{}={name}", label.as_u32()),
        Some(name) => format!("{}={}", label.as_u32(), quote(name)),
        None => label.as_u32().to_string(),
    };
    format!("{{{}}}", labels.iter().map(entry).collect::<Vec<_>>().join(","))
}

impl Automaton<'_> {
    /// Some of its labels, as tables and pictures show them: `{0=keyword,7}`.
    pub fn label_list(self, labels: &[LabelId]) -> String {
        join(self, labels)
    }
}

/// Says that an automaton has labels: `all labels`, or `first label` where only the least counts.
/// Labels that no state has would be lost, so they follow: `all labels, unused {2=dead}`.
pub(crate) fn legend(automaton: Automaton<'_>) -> String {
    let mode = if automaton.label_mode() == LabelMode::First { FIRST } else { ALL };
    let labels = automaton.label_ids();
    let mut is_used = vec![false; labels.len()];
    for label in automaton.states().flat_map(|state| automaton.labels(state)) {
        labels.binary_search(label).into_iter().for_each(|index| is_used[index] = true);
    }
    let unused = labels.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|it| *it.0);
    match &unused.collect::<Vec<_>>()[..] {
        [] => mode.to_owned(),
        unused => format!("{mode}{UNUSED}{}", join(automaton, unused)),
    }
}

const ALL: &str = "all labels";
const FIRST: &str = "first label";
const UNUSED: &str = ", unused ";

/// The mode and the unused labels of a [`legend`].
pub(crate) fn parse_legend(text: &str) -> Option<(LabelMode, Vec<Entry>)> {
    let (mode, unused) = text.split_once(UNUSED).unwrap_or((text, ""));
    let modes = [(ALL, LabelMode::All), (FIRST, LabelMode::First)];
    Some((modes.iter().find(|(name, _)| name.eq_ignore_ascii_case(mode))?.1, parse(unused)?))
}

/// The entries of a list, whose braces may be left out.
pub(crate) fn parse(text: &str) -> Option<Vec<Entry>> {
    let inside = text.strip_prefix('{').map_or(Some(text), |rest| rest.strip_suffix('}'))?;
    let (mut rest, mut entries) = (inside.trim(), Vec::new());
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(['=', ',']).unwrap_or(rest.len()));
        let (name, after) = match after.strip_prefix('=').map(str::trim_start) {
            Some(name) if name.starts_with('"') => unquote(name).map(|it| (Some(it.0), it.1))?,
            Some(name) => {
                let (name, after) = name.split_at(name.find(',').unwrap_or(name.len()));
                (Some(name.trim_end().to_owned()), after)
            }
            None => (None, after),
        };
        entries.push((LabelId::new(number.trim().parse().ok()?), name));
        rest = after.trim_start();
        rest = if rest.is_empty() { rest } else { rest.strip_prefix(',')?.trim_start() };
    }
    Some(entries)
}

/// Charges what it takes to parse a list and to [`add`] its entries.
pub(crate) fn make_room(
    builder: &mut NfaBuilder,
    list: &str,
    source: &Source<'_>,
) -> Result<(), Stop> {
    let entries = 1 + count_of(b',', list);
    builder.make_room(0, list.len() + entries * 2 * size_of::<Entry>(), source.meter())
}

/// Makes the labels known, and gives them to `state` if there is one.
pub(crate) fn add(builder: &mut NfaBuilder, state: Option<NfaStateId>, entries: &[Entry]) {
    for (label, name) in entries {
        name.iter().for_each(|name| _ = builder.name_label(*label, name));
        state.iter().for_each(|&state| _ = builder.add_label(state, *label));
    }
}
