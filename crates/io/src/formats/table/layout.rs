//! From an automaton to the cells of its table.

use std::borrow::Cow;
use std::collections::HashSet;
use std::iter::once;
use std::rc::Rc;

use powerset_core::{Alphabet, AlphabetKind, DfaStateId, Meter, NfaStateId, Stop, SymbolId};
use unicode_width::UnicodeWidthStr;

use super::notation::{CORNER, EMPTY_SET, NO_MOVE, NO_START, QUOTED_BARS, Set, spell_state};
use crate::automaton::View;
use crate::loose::edge_text::looks_special;
pub(crate) use crate::loose::marks::Marks;
use crate::quoting::quote;
use crate::symbol_list::{self, BITS, EPSILON, kind_name};
use crate::{Automaton, label_list};

/// Up to this many symbols each have their own column; of more, neighbours that move alike share.
const MOST_SEPARATE_SYMBOLS: usize = 10;
/// A wider cell sticks out instead of widening its whole column.
const MOST_PADDED_WIDTH: usize = 100;

/// A bound on what a cell of this length takes, as it is escaped, padded and joined to its row.
pub(crate) fn cell_cost(length: usize) -> usize {
    2 * MOST_PADDED_WIDTH + 24 * length
}

/// The rows of a table, made anew for each pass over them.
pub(crate) trait TableRows: Iterator<Item = Result<Vec<String>, Stop>> + Clone {}

impl<I: Iterator<Item = Result<Vec<String>, Stop>> + Clone> TableRows for I {}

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
    /// Holds the row that is being made.
    meter: Meter<'a>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(automaton: Automaton<'a>, meter: &Meter<'a>) -> Result<Self, Stop> {
        let mut set_names = Vec::new();
        if let View::Nfa(nfa) = automaton.view() {
            let names = nfa.states().map(|state| nfa.state_name(state));
            for name in names.filter(|name| Set::new(name).has_braces) {
                meter.hold(cell_cost(name.len()))?;
                set_names.push(name);
            }
        }
        let (columns, start_states) = (columns(automaton, meter)?, automaton.start_states());
        Ok(Self { automaton, columns, start_states, set_names, meter: Meter::new(meter.budget()) })
    }

    /// The header, and then a row for each state.
    pub(super) fn rows(&self, arrows: Arrows) -> impl TableRows {
        let taken = Rc::new(HashSet::from_iter(self.set_names.iter().map(|name| Set::new(name))));
        let rows = self.automaton.states().map(move |state| self.row(state, arrows, &taken));
        once(()).map(|()| Ok(self.header())).chain(rows)
    }

    fn header(&self) -> Vec<String> {
        let kind = kind_name(self.automaton).filter(|&it| it != BITS);
        let notes = [self.start_states.is_empty().then_some(NO_START), kind];
        let corner = match notes.into_iter().flatten().collect::<Vec<_>>().join(", ") {
            notes if notes.is_empty() => CORNER.to_owned(),
            notes => format!("{CORNER} ({notes})"),
        };
        let headings =
            self.columns.iter().map(|symbols| heading(self.automaton.alphabet(), symbols));
        let epsilon = self.automaton.has_epsilon().then(|| EPSILON.to_owned());
        once(corner).chain(headings).chain(epsilon).chain(labels_heading(self.automaton)).collect()
    }

    fn row(
        &self,
        state: u32,
        arrows: Arrows,
        taken: &HashSet<Set<'_>>,
    ) -> Result<Vec<String>, Stop> {
        self.meter.hold_exactly(self.columns.len() * cell_cost(0))?;
        let start = self.start_states.binary_search(&state).is_ok();
        let marks = Marks { start, accepting: self.automaton.is_accepting(state) };
        let mut row = vec![arrows.head(marks, &self.name(state)?)];
        for symbol in self.columns.iter().map(|symbols| symbols[0]) {
            self.meter.spend(1)?;
            row.push(match self.automaton.view() {
                View::Nfa(nfa) => self.set(nfa.targets(NfaStateId::new(state), symbol), taken)?,
                View::Dfa(dfa) => match dfa.target(DfaStateId::new(state), symbol) {
                    Some(target) => self.name(target.as_u32())?.into_owned(),
                    None => NO_MOVE.into(),
                },
            });
        }
        if self.automaton.has_epsilon() {
            row.push(self.set(self.automaton.epsilon_targets(state).iter().copied(), taken)?);
        }
        row.extend(labels_cell(self.automaton, state));
        Ok(row)
    }

    fn set(
        &self,
        states: impl Iterator<Item = NfaStateId>,
        taken: &HashSet<Set<'_>>,
    ) -> Result<String, Stop> {
        let members = states.map(|state| self.name(state.as_u32()));
        let members = members.collect::<Result<Vec<_>, _>>()?.join(",");
        let (usual, otherwise) = match members.is_empty() {
            true => (EMPTY_SET.to_owned(), NO_MOVE.to_owned()),
            false => (format!("{{{members}}}"), members),
        };
        Ok(if !taken.is_empty() && taken.contains(&Set::new(&usual)) { otherwise } else { usual })
    }

    fn name(&self, state: u32) -> Result<Cow<'a, str>, Stop> {
        let name = spell_state(self.automaton.state_name(state));
        self.meter.hold(cell_cost(name.len() + 1) - cell_cost(0)).map(|()| name)
    }
}

/// The symbols of each column, in the order of the alphabet.
pub(crate) fn columns(
    automaton: Automaton<'_>,
    meter: &Meter<'_>,
) -> Result<Vec<Vec<SymbolId>>, Stop> {
    let symbols: Vec<SymbolId> = automaton.alphabet().symbols().collect();
    let mut starts_column = vec![symbols.len() <= MOST_SEPARATE_SYMBOLS; symbols.len() + 1];
    if symbols.len() > MOST_SEPARATE_SYMBOLS {
        for state in automaton.states() {
            let moves = automaton.symbol_moves(state);
            meter.spend(moves.len())?;
            for &(symbol, target) in &moves {
                let also_on = |on: u32| moves.binary_search(&(SymbolId::new(on), target)).is_ok();
                starts_column[symbol.index()] |= !also_on(symbol.as_u32().wrapping_sub(1));
                starts_column[symbol.index() + 1] |= !also_on(symbol.as_u32() + 1);
            }
        }
    }
    Ok(symbols.chunk_by(|_, next| !starts_column[next.index()]).map(<[_]>::to_vec).collect())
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
pub(super) fn widths(rows: impl TableRows) -> Result<Vec<usize>, Stop> {
    let mut widths = Vec::new();
    for row in rows {
        let row = row?;
        widths.resize(row.len(), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().min(MOST_PADDED_WIDTH).max(*width);
        }
    }
    Ok(widths)
}

/// Each cell with spaces after it up to the width of its column.
pub(super) fn padded(row: &[String], widths: &[usize]) -> Vec<String> {
    let pad = |(cell, width): (&String, &usize)| {
        format!("{cell}{:spaces$}", "", spaces = width.saturating_sub(cell.width()))
    };
    row.iter().zip(widths).map(pad).collect()
}
