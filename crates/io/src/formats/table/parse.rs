//! From the cells of a table to an automaton.

use std::borrow::Cow;
use std::collections::HashMap;

use powerset_core::{Alphabet, Nfa, NfaBuilder, NfaStateId, SymbolId};

use super::grid::{Cell, Grid, Row};
use super::notation::{
    Marks, Set, is_corner, is_nothing, is_row_letter, label_legend, notes, piece_length,
    split_outside, without_marks,
};
use crate::error::excerpt;
use crate::expansion::check_expansion;
use crate::quoting::unquote;
use crate::source::{Source, end_of};
use crate::symbol_list::{self, Item, MAX_RANGE_SYMBOLS, OTHER};
use crate::{Error, label_list};

pub(super) fn parse(grid: Option<Grid<'_>>, source: &Source<'_>) -> Result<Nfa, Error> {
    let Some(grid) = grid else {
        return Err(source.error(source.text(), "expected a transition table, found none"));
    };
    let first_target = grid.state_column() + 1;
    let label_column = grid.label_column().filter(|&column| column >= first_target);
    let headings = grid.header.get(first_target..label_column.unwrap_or(grid.header.len()));
    let (mut alphabet, columns) = read_header(headings.unwrap_or(&[]), source)?;
    let kinds = notes(&grid.header[0].text).into_iter().filter_map(symbol_list::kind_called);
    kinds.for_each(|kind| alphabet.set_kind(kind));
    if columns.is_empty() && !is_corner(&grid.header[0].text) {
        return Err(source.expected(grid.header[0].span, "a header that names the symbols"));
    }
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let mut states = States::default();
    let mut has_start = false;
    let width = label_column.map_or(columns.len(), |column| column + 1 - first_target);
    for row in &grid.rows {
        source.interrupt().poll()?;
        check_width(row, first_target, width, source)?;
        let (state, marks) = states.add(&row[..first_target], &mut builder, source)?;
        has_start |= marks.start;
        if marks.start {
            builder.add_start(state);
        }
        if marks.accepting {
            builder.add_accepting(state);
        }
        if let Some(cell) = label_column.map(|at| &row[at]).filter(|it| !is_nothing(&it.text)) {
            let entries = label_list::parse(&cell.text)
                .ok_or_else(|| source.expected(cell.span, label_list::EXPECTED))?;
            label_list::add(&mut builder, Some(state), &entries);
        }
    }

    let mut filled_cells = Vec::new();
    for (from, row) in (0..).map(NfaStateId::new).zip(&grid.rows) {
        for (column, cell) in columns.iter().zip(&row[first_target..]) {
            source.interrupt().poll()?;
            if column.is_blank() && !cell.text.is_empty() {
                return Err(source.error(cell.span, "this cell has no symbol above it"));
            }
            states.visit_targets(cell, source, |to| filled_cells.push((from, column, to)))?;
        }
    }
    check_expansion(filled_cells.iter().map(|(_, column, _)| column.symbols.len()))?;
    if !has_start && !grid.disclaims_start() && !source.options().names_start() {
        let place = &grid.rows.first().unwrap_or(&grid.header)[0];
        return Err(source.error(
            place.span,
            "no start state; put `->` before the name of one, or give --start",
        ));
    }
    for (from, column, to) in filled_cells {
        for &symbol in &column.symbols {
            builder.add_transition(from, symbol, to);
        }
        if column.has_epsilon {
            builder.add_epsilon(from, to);
        }
    }
    let legend = label_column.and_then(|column| label_legend(&grid.header[column].text));
    let Some((mode, unused)) = legend else { return Ok(builder.build()?) };
    label_list::add(&mut builder, None, &unused);
    Ok(builder.build()?.with_label_mode(mode))
}

#[derive(Default)]
struct Column {
    symbols: Vec<SymbolId>,
    has_epsilon: bool,
}

impl Column {
    fn is_blank(&self) -> bool {
        self.symbols.is_empty() && !self.has_epsilon
    }
}

fn read_header(cells: &[Cell<'_>], source: &Source<'_>) -> Result<(Alphabet, Vec<Column>), Error> {
    let mut lists = Vec::new();
    let mut symbol_count = 0;
    for cell in cells {
        let items =
            if cell.text.is_empty() { Ok(Vec::new()) } else { symbol_list::parse(&cell.text) };
        let items = items.map_err(|what| source.expected(cell.span, what))?;
        symbol_count += items.len();
        if symbol_count > MAX_RANGE_SYMBOLS + source.text().len() {
            let message = format!("the ranges stand for more than {MAX_RANGE_SYMBOLS} symbols");
            return Err(source.error(cell.span, message));
        }
        lists.push(items);
    }
    // A quoted "else" is an ordinary symbol, and keeps its name.
    let mut other = OTHER.to_owned();
    while lists.iter().flatten().any(|item| matches!(item, Item::Symbol(name) if *name == other)) {
        other.push('\'');
    }

    let (mut alphabet, mut columns) = (Alphabet::new(), Vec::new());
    for (cell, items) in cells.iter().zip(lists) {
        let mut column = Column::default();
        for item in items {
            let known = alphabet.len();
            let symbol = match item {
                Item::Epsilon => {
                    column.has_epsilon = true;
                    continue;
                }
                Item::Other => alphabet.insert_other(&other),
                Item::Symbol(name) => alphabet.insert(&name),
            };
            if alphabet.len() == known {
                let name = excerpt(alphabet.name(symbol));
                return Err(source.error(cell.span, format!("`{name}` is in the header twice")));
            }
            column.symbols.push(symbol);
        }
        columns.push(column);
    }
    // Spreadsheets pad every row to the longest, and editors strip such padding again.
    columns.truncate(columns.iter().rposition(|it| !it.is_blank()).map_or(0, |last| last + 1));
    Ok((alphabet, columns))
}

fn check_width(
    row: &Row<'_>,
    first: usize,
    count: usize,
    source: &Source<'_>,
) -> Result<(), Error> {
    let surplus = row.iter().skip(first + count).find(|cell| !cell.text.is_empty());
    let place = match surplus {
        Some(cell) => cell.span,
        None if row.len() < first + count => end_of(row[row.len() - 1].span),
        None => return Ok(()),
    };
    let found = row.len().saturating_sub(first);
    let message = format!(
        "expected one cell for each column of the header ({count}), found {found}; \
         write `-` for no move, and `{{p,q}}` for several"
    );
    Err(source.error(place, message))
}

/// The states that have a row.
#[derive(Default)]
struct States<'a> {
    by_name: HashMap<Cow<'a, str>, NfaStateId>,
    /// By the text before the row, quotes and all.
    by_spelling: HashMap<&'a str, NfaStateId>,
    /// The states whose names are sets; `None` where two names are the same set.
    by_set: HashMap<Set<'a>, Option<NfaStateId>>,
}

impl<'a> States<'a> {
    /// `head` is the cells of a row up to its name.
    fn add(
        &mut self,
        head: &'a [Cell<'_>],
        builder: &mut NfaBuilder,
        source: &Source<'_>,
    ) -> Result<(NfaStateId, Marks), Error> {
        let mut marks = Marks::default();
        let (before, cell) = (&head[..head.len() - 1], &head[head.len() - 1]);
        for cell in before {
            let rest = marks.take(&cell.text);
            if !rest.is_empty() && !is_row_letter(rest) {
                return Err(source.expected(cell.span, "`->` or `*` left of the states' column"));
            }
        }
        let spelling = marks.take(&cell.text);
        let name = name_in(spelling).filter(|_| !spelling.is_empty());
        let name = name.ok_or_else(|| source.expected(cell.span, "the name of a state"))?;
        let state = builder.state(&name);
        if self.by_name.insert(name, state).is_some() {
            let message = format!("state `{}` has a row already", excerpt(spelling));
            return Err(source.error(cell.span, message));
        }
        self.by_spelling.insert(spelling, state);
        let set = Set::new(spelling);
        if set.has_braces || set.members.len() > 1 {
            self.by_set.entry(set).and_modify(|same| *same = None).or_insert(Some(state));
        }
        Ok((state, marks))
    }

    /// A cell that is the name of a row means that state, even if it could be read as a set.
    fn visit_targets(
        &self,
        cell: &'a Cell<'_>,
        source: &Source<'_>,
        mut visit: impl FnMut(NfaStateId),
    ) -> Result<(), Error> {
        let text = cell.text.as_ref();
        if let Some(state) = self.row_called(text) {
            visit(state);
        } else if !is_nothing(text) {
            for member in Set::new(text).members {
                if let Some(state) = self.member(member) {
                    visit(state);
                    continue;
                }
                for word in split_outside(member, char::is_whitespace).filter(|it| !it.is_empty()) {
                    visit(self.member(word).ok_or_else(|| self.no_row(cell, word, source))?);
                }
            }
        }
        Ok(())
    }

    fn row_called(&self, text: &'a str) -> Option<NfaStateId> {
        let by_set = || (!self.by_set.is_empty()).then(|| *self.by_set.get(&Set::new(text))?)?;
        self.by_spelling.get(text).copied().or_else(by_set)
    }

    fn member(&self, text: &'a str) -> Option<NfaStateId> {
        let named = self.by_name.get(&name_in(text)?).copied();
        named.or_else(|| self.row_called(without_marks(text)))
    }

    fn no_row(&self, cell: &Cell<'_>, word: &str, source: &Source<'_>) -> Error {
        if piece_length(word).is_none() {
            return source.expected(cell.span, "a closing bracket or quote");
        }
        // Where the rows are subsets, it is the subset that lacks one and not its member.
        let rows_are_sets = self.by_set.len() == self.by_name.len();
        let target = if rows_are_sets { &cell.text } else { word };
        let place = cell.span.find(target).map_or(cell.span, |offset| &cell.span[offset..]);
        let message = "has no row of its own; add one, or correct the name";
        source.error(place, format!("state `{}` {message}", excerpt(target)))
    }
}

/// The name that `spelling` stands for, or `None` if its quotes are broken.
fn name_in(spelling: &str) -> Option<Cow<'_, str>> {
    if !spelling.starts_with('"') {
        return Some(spelling.into());
    }
    unquote(spelling).filter(|(_, rest)| rest.is_empty()).map(|(name, _)| name.into())
}
