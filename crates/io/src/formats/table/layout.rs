//! From an automaton to the cells of its table.

use std::borrow::Cow;
use std::collections::HashSet;
use std::iter::once;

use powerset_core::{Alphabet, AlphabetKind, DfaStateId, NfaStateId, SymbolId};
use unicode_width::UnicodeWidthStr;

use super::notation::{CORNER, EMPTY_SET, NO_MOVE, NO_START, QUOTED_BARS, Set, spell_state};
use crate::automaton::View;
use crate::loose::edge_text::looks_special;
pub(crate) use crate::loose::marks::Marks;
use crate::quoting::quote;
use crate::symbol_list::{self, EPSILON, kind_name};
use crate::{Automaton, label_list};

/// Up to this many symbols each have their own column; of more, neighbours that move alike share.
const MOST_SEPARATE_SYMBOLS: usize = 10;
/// A wider cell sticks out instead of widening its whole column.
const MOST_PADDED_WIDTH: usize = 100;

/// How start and accepting states are marked.
#[derive(Clone, Copy)]
pub(crate) enum Arrows {
    /// `->* `, padded so that the names line up.
    Ascii,
    /// `→* `, which no spreadsheet takes for a formula.
    Unicode,
}

impl Arrows {
    /// The first cell of a row.
    pub(crate) fn head(self, Marks { start, accepting }: Marks, name: &str) -> String {
        let star = if accepting { "*" } else { "" };
        match self {
            Self::Ascii => {
                format!("{:4}{name}", format!("{}{star}", if start { "->" } else { "" }))
            }
            Self::Unicode if start => format!("→{star} {name}"),
            Self::Unicode if accepting => format!("* {name}"),
            Self::Unicode => name.to_owned(),
        }
    }
}

/// The table of an automaton. Rows are made on demand, so that writers can stream.
pub(super) struct Layout<'a> {
    automaton: Automaton<'a>,
    columns: Vec<Vec<SymbolId>>,
    start_states: Vec<u32>,
    /// An NFA's names that are sets. A cell which reads the same must be written another way.
    set_names: Vec<Cow<'a, str>>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(automaton: Automaton<'a>) -> Self {
        let mut set_names = Vec::new();
        if let View::Nfa(nfa) = automaton.view() {
            let names = nfa.states().map(|state| nfa.state_name(state));
            set_names.extend(names.filter(|name| Set::new(name).has_braces));
        }
        let (columns, start_states) = (columns(automaton), automaton.start_states());
        Self { automaton, columns, start_states, set_names }
    }

    /// The header, and then a row for each state.
    pub(super) fn rows(&self, arrows: Arrows) -> impl Iterator<Item = Vec<String>> + Clone {
        let taken: HashSet<Set<'_>> = self.set_names.iter().map(|name| Set::new(name)).collect();
        let rows = self.automaton.states().map(move |state| self.row(state, arrows, &taken));
        once(self.header()).chain(rows)
    }

    fn header(&self) -> Vec<String> {
        let kind = Some(self.automaton.alphabet().kind()).filter(|&it| it != AlphabetKind::Bits);
        let notes = [self.start_states.is_empty().then_some(NO_START), kind.and_then(kind_name)];
        let corner = match notes.into_iter().flatten().collect::<Vec<_>>().join(", ") {
            notes if notes.is_empty() => CORNER.to_owned(),
            notes => format!("{CORNER} ({notes})"),
        };
        let headings =
            self.columns.iter().map(|symbols| heading(self.automaton.alphabet(), symbols));
        let epsilon = self.automaton.has_epsilon().then(|| EPSILON.to_owned());
        once(corner).chain(headings).chain(epsilon).chain(labels_heading(self.automaton)).collect()
    }

    fn row(&self, state: u32, arrows: Arrows, taken: &HashSet<Set<'_>>) -> Vec<String> {
        let start = self.start_states.binary_search(&state).is_ok();
        let marks = Marks { start, accepting: self.automaton.is_accepting(state) };
        let mut row = vec![arrows.head(marks, &self.name(state))];
        let symbols = self.columns.iter().map(|symbols| symbols[0]);
        match self.automaton.view() {
            View::Dfa(dfa) => row.extend(symbols.map(|symbol| {
                let target = dfa.target(DfaStateId::new(state), symbol);
                target.map_or(NO_MOVE.into(), |target| self.name(target.as_u32()).into_owned())
            })),
            View::Nfa(nfa) => {
                let state = NfaStateId::new(state);
                row.extend(symbols.map(|symbol| self.set(nfa.targets(state, symbol), taken)));
                if self.automaton.has_epsilon() {
                    row.push(self.set(nfa.epsilon_targets(state).iter().copied(), taken));
                }
            }
        }
        row.extend(labels_cell(self.automaton, state));
        row
    }

    fn set(&self, states: impl Iterator<Item = NfaStateId>, taken: &HashSet<Set<'_>>) -> String {
        let members = states.map(|state| self.name(state.as_u32())).collect::<Vec<_>>().join(",");
        let (usual, otherwise) = match members.is_empty() {
            true => (EMPTY_SET.to_owned(), NO_MOVE.to_owned()),
            false => (format!("{{{members}}}"), members),
        };
        if !taken.is_empty() && taken.contains(&Set::new(&usual)) { otherwise } else { usual }
    }

    fn name(&self, state: u32) -> Cow<'a, str> {
        spell_state(self.automaton.state_name(state))
    }
}

/// The symbols of each column, in the order of the alphabet.
pub(crate) fn columns(automaton: Automaton<'_>) -> Vec<Vec<SymbolId>> {
    let symbols: Vec<SymbolId> = automaton.alphabet().symbols().collect();
    let mut starts_column = vec![symbols.len() <= MOST_SEPARATE_SYMBOLS; symbols.len() + 1];
    if symbols.len() > MOST_SEPARATE_SYMBOLS {
        for state in automaton.states() {
            let moves = automaton.symbol_moves(state);
            for &(symbol, target) in &moves {
                let also_on = |on: u32| moves.binary_search(&(SymbolId::new(on), target)).is_ok();
                starts_column[symbol.index()] |= !also_on(symbol.as_u32().wrapping_sub(1));
                starts_column[symbol.index() + 1] |= !also_on(symbol.as_u32() + 1);
            }
        }
    }
    symbols.chunk_by(|_, next| !starts_column[next.index()]).map(<[_]>::to_vec).collect()
}

/// What stands over a column.
pub(crate) fn heading(alphabet: &Alphabet, symbols: &[SymbolId]) -> String {
    let is_plain = alphabet.kind() == AlphabetKind::Explicit;
    let spell = |&symbol| match symbol_list::spell(alphabet, symbol) {
        name if !name.starts_with('"') && (name.contains(' ') || name.contains(QUOTED_BARS)) => {
            quote(&name).into()
        }
        name if is_plain && !name.starts_with('"') && looks_special(&name) => quote(&name).into(),
        name => name,
    };
    symbol_list::abbreviate(&symbols.iter().map(spell).collect::<Vec<_>>()).join(",")
}

/// What stands over the last column, if the automaton has labels.
pub(crate) fn labels_heading(automaton: Automaton<'_>) -> Option<String> {
    automaton.has_labels().then(|| format!("({})", label_list::legend(automaton)))
}

/// What a state has in that column.
pub(crate) fn labels_cell(automaton: Automaton<'_>, state: u32) -> Option<String> {
    automaton.has_labels().then(|| match automaton.labels(state) {
        [] => NO_MOVE.to_owned(),
        labels => label_list::join(automaton, labels),
    })
}

/// How wide each column must be for its cells to line up.
pub(super) fn widths(rows: impl Iterator<Item = Vec<String>>) -> Vec<usize> {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(row.len(), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().min(MOST_PADDED_WIDTH).max(*width);
        }
    }
    widths
}

/// Each cell with spaces after it up to the width of its column.
pub(super) fn padded(row: &[String], widths: &[usize]) -> Vec<String> {
    let pad = |(cell, width): (&String, &usize)| {
        format!("{cell}{:spaces$}", "", spaces = width.saturating_sub(cell.width()))
    };
    row.iter().zip(widths).map(pad).collect()
}
