//! Rows of cells, and where the header and the states are among them.

use std::borrow::Cow;
use std::collections::HashSet;

use super::notation::{
    EMPTY_SET, Marks, NO_START, Set, is_corner, is_delta, is_nothing, label_legend, notes,
    without_marks,
};
use crate::codec::Likeness;

/// How many rows are enough to tell a transition table from other tables.
pub(super) const SAMPLE_ROWS: usize = 200;
/// Only typed tables leave cells out, and those take no room in the text but do in memory.
pub(super) const MOST_CELLS_WITH_GAPS: usize = 1 << 20;
/// More lines than these above a header are a document and not a title.
const MAX_TITLE_ROWS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Cell<'a> {
    /// Trimmed, and with the escapes of its file format undone.
    pub(super) text: Cow<'a, str>,
    /// Where it stands in the source.
    pub(super) span: &'a str,
}

impl<'a> Cell<'a> {
    pub(super) fn new(span: &'a str) -> Self {
        let span = span.trim();
        Self { text: span.into(), span }
    }
}

/// Has at least one cell.
pub(super) type Row<'a> = Vec<Cell<'a>>;

/// A table without its title.
pub(super) struct Grid<'a> {
    pub(super) header: Row<'a>,
    pub(super) rows: Vec<Row<'a>>,
}

impl<'a> Grid<'a> {
    /// `None` if every row is blank.
    pub(super) fn below_title(mut rows: Vec<Row<'a>>) -> Option<Self> {
        rows.retain(|row| filled(row).next().is_some());
        let header_index = find_header(&rows)?;
        let header = rows.drain(..=header_index).next_back()?;
        Some(Self { header, rows })
    }

    /// The column that names the states. Marks and letters may have columns of their own before it.
    pub(super) fn state_column(&self) -> usize {
        let name_column = |row: &Row<'_>| row.iter().position(|cell| has_name(&cell.text));
        let first_named = self.rows.iter().filter_map(name_column).min().unwrap_or(0);
        let first_headed = self.header.iter().position(|cell| !cell.text.is_empty());
        let corner = first_headed.filter(|&column| is_delta(&self.header[column].text));
        first_named.max(corner.unwrap_or(0))
    }

    /// The column that lists the labels of the accepting states.
    pub(super) fn label_column(&self) -> Option<usize> {
        self.header.iter().position(|cell| label_legend(&cell.text).is_some())
    }

    /// Whether the corner says that no start state is meant.
    pub(super) fn disclaims_start(&self) -> bool {
        filled(&self.header).next().is_some_and(|corner| notes(corner).contains(&NO_START))
    }

    /// Weighs three signs: a δ in the corner, an arrow before a row, and cells that name rows.
    /// Tables of other things have one of them now and then, but hardly two.
    pub(super) fn likeness(&self) -> Likeness {
        let rows = &self.rows[..self.rows.len().min(SAMPLE_ROWS)];
        let sticks_out =
            |row: &&Row<'_>| row.iter().skip(self.header.len()).any(|it| !it.text.is_empty());
        let too_wide = rows.iter().filter(sticks_out).count();
        let names = row_names(&self.rows);
        let (mut marks, mut targets, mut others) = (Marks::default(), 0, 0);
        let first_target = self.state_column() + 1;
        let end = self.label_column().unwrap_or(usize::MAX);
        for row in rows {
            row.iter().take(first_target).for_each(|cell| _ = marks.take(&cell.text));
            for text in filled(row.get(first_target..row.len().min(end)).unwrap_or_default()) {
                if is_target(text, &names) {
                    targets += 1;
                } else if !is_nothing(text) {
                    others += 1;
                }
            }
        }
        let has_delta = filled(&self.header).next().is_some_and(is_delta);
        let has_shape = self.header.len() > 1 && 2 * too_wide <= rows.len();
        match (has_delta, marks.start || self.disclaims_start(), targets > others) {
            (false, false, _) => Likeness::No,
            (false, true, _) if self.header.len() == 1 || (targets == 0 && others > 0) => {
                Likeness::No
            }
            (true, true, _) | (_, _, true) if has_shape => Likeness::Certain,
            _ => Likeness::Maybe,
        }
    }
}

/// Which row is the header. It lies above the first row with a mark, and below any title.
pub(super) fn find_header(rows: &[Row<'_>]) -> Option<usize> {
    let is_marked = |row: &Row<'_>| filled(row).next().is_some_and(|it| without_marks(it) != it);
    let top = rows.get(..rows.len().min(MAX_TITLE_ROWS + 1)).filter(|top| !top.is_empty())?;
    let candidates = &top[..1 + top[1..].iter().take_while(|row| !is_marked(row)).count()];
    let width = rows.get(candidates.len()).or(rows.last())?.len();
    let has_corner = |row: &Row<'_>| filled(row).next().is_some_and(is_corner);
    if let Some(index) = candidates.iter().rposition(|row| has_corner(row) && row.len() == width) {
        return Some(index);
    }
    // A row whose targets are all misspelt looks like a header too, so a plain one above it wins.
    let is_plain_header = |row: &Row<'_>| {
        let has_letters = filled(row).nth(1).is_some()
            && filled(row).skip(1).all(|text| text.chars().count() == 1);
        filled(row).next().is_some_and(is_delta) || (row.len() == width && has_letters)
    };

    let names = row_names(rows);
    let is_header = |row: &Row<'_>| {
        // Symbols 0 and 1 look like the states 0 and 1, but without a corner they are a cell short.
        let is_number = |text: &str| text.parse::<u32>().is_ok();
        has_corner(row)
            || (row.len() + 1 == width && filled(row).all(is_number))
            || (filled(row).skip(1).any(|text| !is_nothing(text))
                && !filled(row).skip(1).any(|text| is_target(text, &names)))
    };
    let first_wide = || candidates.iter().position(|row| filled(&row[1..]).next().is_some());
    let plain = candidates.iter().position(|row| is_header(row) && is_plain_header(row));
    Some(plain.or_else(|| candidates.iter().rposition(is_header)).or_else(first_wide).unwrap_or(0))
}

fn filled<'a>(cells: &'a [Cell<'_>]) -> impl Iterator<Item = &'a str> {
    cells.iter().map(|cell| cell.text.as_ref()).filter(|text| !text.is_empty())
}

fn has_name(text: &str) -> bool {
    !without_marks(text).is_empty()
}

fn row_names<'a>(rows: &'a [Row<'_>]) -> HashSet<&'a str> {
    rows.iter().filter_map(|row| filled(row).find(|it| has_name(it))).map(without_marks).collect()
}

fn is_target(text: &str, names: &HashSet<&str>) -> bool {
    let is_set = || {
        let set = Set::new(text);
        let is_name = |member: &&str| names.contains(member);
        (set.has_braces && !text.contains(':')) || set.members.iter().any(is_name)
    };
    text == EMPTY_SET || names.contains(text) || is_set()
}
