//! The NFA of a network: a state for each element, which means "it matched the last byte".
//!
//! A network is mostly many small patterns side by side. Each connected part gets start states of
//! its own, so that it stays apart in the NFA, where conversion can take the parts one at a time.

use std::collections::HashMap;

use powerset_core::{Alphabet, AlphabetKind, LabelId, Nfa, NfaBuilder, NfaStateId, SymbolId};

use super::element::{Context, Element, ElementKind, Enabled};
use crate::Error;
use crate::byte_set::ByteSet;
use crate::error::excerpt;
use crate::source::Source;

/// A report code below this is its label's number. Others are names.
const NUMBERED_CODES: u32 = 1 << 31;

/// From a state to another, on a set of bytes or on ε.
type Edge = (NfaStateId, Option<ByteSet>, NfaStateId);

pub(super) fn to_nfa(elements: &[Element<'_>], source: &Source<'_>) -> Result<Nfa, Error> {
    let (mut builder, meter) = (NfaBuilder::new(), source.meter());
    let starts = |it: &Element<'_>| !matches!(it.kind, ElementKind::Matcher(_, Enabled::Never));
    let edge_count = elements.iter().map(|it| it.targets.len() + 2 * usize::from(starts(it))).sum();
    let mut edges = Vec::new();
    meter.grow(&mut edges, edge_count)?;
    // For the parts, their start states and the codes that they report.
    let codes = elements.iter().flat_map(|it| &it.reports).map(|code| 128 + code.len());
    meter.hold(
        16 * elements.len()
            + 128 * elements.iter().filter(|it| starts(it)).count()
            + codes.sum::<usize>(),
    )?;
    connect(elements, &mut builder, &mut edges, source)?;
    add_starts(elements, &mut builder, &mut edges);
    add_reports(elements, &mut builder);

    let mut index_of = HashMap::new();
    let mut sets = Vec::new();
    for set in edges.iter().filter_map(|edge| edge.1) {
        source.poll()?;
        if *index_of.entry(set).or_insert(sets.len()) == sets.len() {
            let ranges = set.ranges();
            meter.hold(192 + 2 * size_of_val(&*ranges))?;
            sets.push(ranges);
        }
    }
    let (alphabet, symbols_of_set) =
        Alphabet::from_ranges_within(AlphabetKind::Bytes, &sets, meter)?;
    *builder.alphabet_mut() = alphabet;
    let symbols = |set: ByteSet| -> &[SymbolId] { &symbols_of_set[index_of[&set]] };
    let size = |edge: &Edge| edge.1.map_or(0, |set| symbols(set).len());
    builder.make_room(edges.iter().map(size).sum(), 0, meter)?;
    for (from, set, to) in edges {
        builder.make_room(size(&(from, set, to)), 0, meter)?;
        match set {
            Some(set) => {
                symbols(set).iter().for_each(|&on| _ = builder.add_transition(from, on, to))
            }
            None => _ = builder.add_epsilon(from, to),
        }
    }
    Ok(builder.build()?)
}

/// Makes the elements the first states, in order. An edge reads what its target matches.
fn connect(
    elements: &[Element<'_>],
    builder: &mut NfaBuilder,
    edges: &mut Vec<Edge>,
    source: &Source<'_>,
) -> Result<(), Error> {
    for (index, element) in elements.iter().enumerate() {
        let context = Context { source, place: element.place, id: &element.id };
        builder.make_room(0, element.id.len(), source.meter())?;
        if builder.state(&element.id).index() != index {
            return Err(context.error("an earlier element has the same id"));
        }
        if element.waits_for_end && !element.targets.is_empty() {
            return Err(context.unsupported("an end-of-data element with targets"));
        }
    }
    for (from, element) in states().zip(elements) {
        for (id, place) in &element.targets {
            let to = builder.find_state(id).ok_or_else(|| {
                let context = Context { source, place, id: &element.id };
                context.error(format!("its target `{}` does not exist", excerpt(id)))
            })?;
            edges.push(match elements[to.index()].kind {
                ElementKind::Matcher(set, _) => (from, Some(set), to),
                ElementKind::OrGate => (from, None, to),
            });
        }
    }
    Ok(())
}

/// A part's state `start` is left by the first byte, while its state `any` loops on every byte.
fn add_starts(elements: &[Element<'_>], builder: &mut NfaBuilder, edges: &mut Vec<Edge>) {
    let parts = connected_parts(elements.len(), edges);
    let mut starts = HashMap::new();
    for (to, element) in states().zip(elements) {
        let (set, loops) = match element.kind {
            ElementKind::Matcher(_, Enabled::Never) | ElementKind::OrGate => continue,
            ElementKind::Matcher(set, enabled) => (set, enabled == Enabled::Always),
        };
        let number = starts.len();
        let from = *starts.entry((parts[to.index()], loops)).or_insert_with(|| {
            let state =
                builder.fresh_state(&format!("{}{number}", if loops { "any" } else { "start" }));
            builder.add_start(state);
            edges.extend(loops.then_some((state, Some(ByteSet::ALL), state)));
            state
        });
        edges.push((from, Some(set), to));
    }
}

/// For each state, one that stands for its part. This is union-find, with paths halved.
fn connected_parts(state_count: usize, edges: &[Edge]) -> Vec<usize> {
    fn root(parents: &mut [usize], mut state: usize) -> usize {
        while parents[state] != state {
            parents[state] = parents[parents[state]];
            state = parents[state];
        }
        state
    }
    let mut parents: Vec<usize> = (0..state_count).collect();
    for (from, _, to) in edges {
        let [from, to] = [from, to].map(|state| root(&mut parents, state.index()));
        parents[from.max(to)] = from.min(to);
    }
    (0..state_count).map(|state| root(&mut parents, state)).collect()
}

/// A code that is a number is that label. Any other names a label of its own, after the numbers.
fn add_reports(elements: &[Element<'_>], builder: &mut NfaBuilder) {
    let number = |code: &str| {
        code.parse()
            .ok()
            .filter(|&number: &u32| number < NUMBERED_CODES && number.to_string() == code)
    };
    let numbers = elements.iter().flat_map(|element| &element.reports).filter_map(|it| number(it));
    let first_named = numbers.max().map_or(0, |highest| highest + 1);
    let mut named = HashMap::new();
    for (state, element) in states().zip(elements) {
        for code in &element.reports {
            builder.add_accepting(state);
            if let Some(number) = number(code) {
                builder.add_label(state, LabelId::new(number));
            } else if !code.is_empty() {
                let next = LabelId::new(first_named + named.len() as u32);
                let label = *named.entry(code).or_insert(next);
                builder.add_label(state, label).name_label(label, code);
            }
        }
    }
}

fn states() -> impl Iterator<Item = NfaStateId> {
    (0..).map(NfaStateId::new)
}
