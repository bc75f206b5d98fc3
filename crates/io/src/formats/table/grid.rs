//! Rows of cells: where the header and the states are among them, and whether they are a
//! transition table at all.

use foldhash::HashSet;
use powerset_core::{Meter, Stop};

use super::heading::{is_over_states, move_columns, symbols};
use super::notation::{EMPTY_SET, is_corner, is_delta};
use crate::codec::Likeness;
use crate::loose::brackets::{inside, is_sentence, unwrapped};
use crate::loose::keys::{self, Role};
use crate::loose::marks::{Marks, without_marks};
use crate::loose::states::{is_nothing, without_remark, without_subscript};
use crate::loose::{MEMBER_BYTES, Snippet, piece_count};
use crate::source::STEP_WORK;

/// How many rows are enough to tell a transition table from other tables.
pub(super) const SAMPLE_ROWS: usize = 200;
/// Only typed tables leave cells out, and those take no room in the text but do in memory.
pub(super) const MOST_CELLS_WITH_GAPS: usize = 1 << 20;
/// More lines than these above a header are a document and not a title.
const MAX_TITLE_ROWS: usize = 8;

/// A row in growing lists, and its name in the sets of those.
const ROW_BYTES: usize = 256;
/// A name in a set that grows by doubling.
const NAME_BYTES: usize = 96;

/// Holds what it takes to cut `text` into lines and cells, and to find the tables among them.
pub(super) fn hold_cells(text: &str, meter: &Meter<'_>) -> Result<(), Stop> {
    let mut widest = 0;
    for line in text.lines() {
        let cells = piece_count(line);
        // Escapes and markup make a copy of a cell.
        meter.hold(ROW_BYTES + cells * size_of::<Snippet<'_>>() + line.len())?;
        meter.hold(cells.saturating_sub(widest) * MEMBER_BYTES)?;
        widest = widest.max(cells);
    }
    Ok(())
}

/// Every name that these cells may hold.
pub(super) fn all_mentions<'c>(
    cells: impl Iterator<Item = &'c str>,
    meter: &Meter<'_>,
) -> Result<HashSet<String>, Stop> {
    let mut names = HashSet::default();
    for name in cells.flat_map(mentions) {
        meter.spend(STEP_WORK)?;
        if !names.contains(&name) {
            meter.hold(NAME_BYTES + name.len())?;
            names.insert(name);
        }
    }
    Ok(names)
}

/// Has at least one cell.
pub(super) type Row<'a> = Vec<Snippet<'a>>;

/// A table without its title.
#[derive(Clone)]
pub(super) struct Grid<'a> {
    pub(super) header: Row<'a>,
    pub(super) rows: Vec<Row<'a>>,
    /// It is just as powerset writes tables, so every name in it is meant literally.
    pub(super) is_written: bool,
    /// Words that are one cell by their place, and several by the count of their row.
    pub(super) ambiguous_cell: Option<&'a str>,
}

/// What a text is made of.
pub(super) enum Part<'a> {
    Table(Grid<'a>),
    Line(Snippet<'a>),
}

impl<'a> Grid<'a> {
    /// Takes the first row for a part of the header if it lists the symbols under `Input`.
    pub(super) fn new(mut header: Row<'a>, mut rows: Vec<Row<'a>>) -> Self {
        let spans = |index: usize| {
            let text = &header[index].text;
            let is_over_symbols = is_delta(text)
                || matches!(
                    keys::role(text),
                    Some(Role::Symbol | Role::To | Role::Alphabet | Role::Moves)
                );
            is_over_symbols
                && symbols(text) == text
                && header.get(index + 1).is_none_or(|it| it.text.is_empty() || it.text == *text)
        };
        if rows.first().is_some_and(|it| {
            it[0].text.is_empty() || (it[0].text.len() > 1 && is_over_states(&it[0].text))
        }) && (1..header.len()).any(spans)
            && move_columns(&header).is_none()
        {
            let upper = std::mem::replace(&mut header, rows.remove(0));
            header
                .iter_mut()
                .zip(upper)
                .filter(|it| it.0.text.is_empty())
                .for_each(|it| *it.0 = it.1);
        }
        Self { header, rows, is_written: false, ambiguous_cell: None }
    }

    /// The column that names the states. Marks and letters may have columns of their own before it.
    pub(super) fn state_column(&self) -> usize {
        if self.is_written {
            return 0;
        }
        let name_column = |row: &Row<'_>| row.iter().position(|cell| has_name(&cell.text));
        let first_named = self.rows.iter().filter_map(name_column).min().unwrap_or(0);

        let first_headed = self.header.iter().position(|cell| !is_margin(&cell.text));
        let is_corner =
            |text: &str| text.len() > 1 && is_over_states(text) && symbols(text) == text;
        first_named.max(first_headed.filter(|&it| is_corner(&self.header[it].text)).unwrap_or(0))
    }

    /// The cells of a column, which are empty in the rows that end before it.
    pub(super) fn cells_in(&self, column: usize) -> Vec<&str> {
        self.rows.iter().map(|row| row.get(column).map_or("", |cell| &cell.text)).collect()
    }

    /// The marks that its rows carry.
    pub(super) fn marks(&self) -> Marks {
        let (mut marks, heads) = (Marks::default(), self.state_column() + 1);
        self.rows
            .iter()
            .flat_map(|row| row.iter().take(heads))
            .for_each(|it| _ = marks.take(&it.text));
        marks
    }

    /// The table with rows and columns exchanged, if it has a column for each state.
    ///
    /// Where the symbols are numbers like the states, only `is_expected` can tell.
    pub(super) fn transposed(
        &self,
        is_expected: bool,
        meter: &Meter<'_>,
    ) -> Result<Option<Self>, Stop> {
        let names: HashSet<String> =
            self.header[1..].iter().map(|it| plain_name(&it.text)).collect();
        let cells =
            || self.rows.iter().flat_map(|row| filled(&row[1..])).filter(|it| !is_nothing(it));
        let all_name = |names: &HashSet<String>| cells().all(|text| names_only(text, names));
        let is_marked = |text: &str| text.chars().nth(1).is_some() && without_marks(text) != text;
        let fits = !self.is_written
            && self
                .rows
                .iter()
                .all(|row| row.len() == self.header.len() && !is_marked(&row[0].text))
            && cells().next().is_some()
            && all_name(&names)
            && (is_expected || !all_name(&row_names(&self.rows, 0)));
        let all = || [&self.header].into_iter().chain(&self.rows);
        let size = |cell: &Snippet<'_>| size_of_val(cell) + cell.owned_bytes();
        meter.hold(if fits {
            all().flatten().map(size).sum::<usize>() + ROW_BYTES * self.header.len()
        } else {
            0
        })?;
        Ok(fits.then(|| {
            let column = |index: usize| all().map(|row| row[index].clone()).collect::<Row<'a>>();
            let mut header = column(0);
            header[0].text = "".into();
            Self::new(header, (1..self.header.len()).map(column).collect())
        }))
    }

    /// Weighs three signs: a corner, a start state, and cells that name rows. Tables of other
    /// things have one of them now and then, but hardly two.
    pub(super) fn likeness(&self, is_start_named: bool) -> Likeness {
        if self.is_written {
            return Likeness::Evident;
        }
        if let Some(columns) = move_columns(&self.header) {
            let is_known =
                |cell: &&Snippet<'_>| cell.text.len() < 2 || keys::role(&cell.text).is_some();
            let known = self
                .header
                .iter()
                .enumerate()
                .filter(|it| columns.contains(&it.0) || is_known(&it.1));
            return if known.count() == self.header.len() {
                Likeness::Certain
            } else {
                Likeness::Maybe
            };
        }
        let rows = &self.rows[..self.rows.len().min(SAMPLE_ROWS)];
        let sticks_out =
            |row: &&Row<'_>| row.iter().skip(self.header.len()).any(|it| !it.text.is_empty());
        let too_wide = rows.iter().filter(sticks_out).count();
        let state_column = self.state_column();
        let names = row_names(&self.rows, state_column);
        let (mut targets, mut others) = (0, 0);
        for column in state_column + 1..rows.iter().map(Vec::len).max().unwrap_or(0) {
            let cells = rows.iter().filter_map(|row| Some(&*row.get(column)?.text));
            let cells = cells.filter(|text| *text == EMPTY_SET || !is_nothing(text));
            let (named, other): (Vec<_>, Vec<_>) = cells.partition(|text| is_target(text, &names));
            let heading = self.header.get(column).map_or("", |cell| &cell.text);
            // A column of remarks says nothing either way.
            let is_aside = is_margin(heading) && heading.len() > 1
                || keys::role(heading) == Some(Role::States);
            let is_prose = heading.len() > 3 && named.is_empty() && targets > 0;
            if !(is_aside || is_prose) {
                (targets, others) = (targets + named.len(), others + other.len());
            }
        }
        let corner = self.header.get(state_column).map_or("", |cell| &cell.text);
        let has_delta = filled(&self.header)
            .next()
            .is_some_and(|it| is_delta(it) && it.contains('(') == it.contains(')'));
        // In a list of moves, the first line would pass for a header.
        let is_corner_named = rows.iter().flat_map(|row| filled(row)).any(|text| text == corner);
        let is_list = !has_delta
            && !is_over_states(corner)
            && (is_corner_named
                || corner.parse::<u32>().is_ok()
                || 2 * names.len() <= self.rows.len());
        let has_start = (is_start_named && targets > 0) || self.marks().start;
        let has_shape = !is_list && self.header.len() > 1 && 2 * too_wide <= rows.len();
        match (has_delta, has_start, targets > others) {
            (false, false, true) if has_shape && is_over_states(corner) => Likeness::Certain,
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
    if let Some(index) = top.iter().position(|row| move_columns(row).is_some()) {
        return Some(index);
    }
    let candidates = &top[..1 + top[1..].iter().take_while(|row| !is_marked(row)).count()];
    let width = rows.get(candidates.len()).or(rows.last())?.len();
    let has_corner = |row: &Row<'_>| {
        filled(row)
            .find(|it| !is_margin(it))
            .is_some_and(|it| is_corner(it) || (it.len() > 1 && is_over_states(it)))
    };
    let is_wide =
        |row: &Row<'_>| row.len() == width && (width == 1 || filled(row).nth(1).is_some());
    if let Some(index) = candidates.iter().rposition(|row| has_corner(row) && is_wide(row)) {
        return Some(index);
    }
    // A row whose targets are all misspelt looks like a header too, so a plain one above it wins.
    let is_plain_header = |row: &Row<'_>| {
        let has_letters = filled(row).nth(1).is_some()
            && filled(row).skip(1).all(|text| text.chars().count() == 1);
        filled(row).next().is_some_and(is_delta) || (row.len() == width && has_letters)
    };

    let names = row_names(rows, 0);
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

pub(super) fn filled<'a>(cells: &'a [Snippet<'_>]) -> impl Iterator<Item = &'a str> + Clone {
    cells.iter().map(|cell| cell.text.as_ref()).filter(|text| !text.is_empty())
}

/// Whether a heading may stand to the left of that of the states.
fn is_margin(text: &str) -> bool {
    ["", "#"].contains(&text)
        || matches!(keys::role(text), Some(Role::Start | Role::Accepting | Role::Remark))
}

fn has_name(text: &str) -> bool {
    !without_marks(text).is_empty()
}

/// A name in the form in which rows and cells are compared before there are states.
pub(super) fn plain_name(text: &str) -> String {
    without_subscript(without_remark(without_marks(text))).into_owned()
}

/// The names of the rows, from the first cell with one in or after `column`.
pub(super) fn row_names(rows: &[Row<'_>], column: usize) -> HashSet<String> {
    let name = |row: &Row<'_>| filled(row.get(column..)?).find(|it| has_name(it)).map(plain_name);
    rows.iter().filter_map(name).collect()
}

/// The names that a cell may hold.
fn mentions(text: &str) -> impl Iterator<Item = String> {
    let parts = unwrapped(text).split([',', ' ', ';', '/', '|']).filter(|part| !part.is_empty());
    parts.map(plain_name).chain([plain_name(text)])
}

fn names_only(text: &str, names: &HashSet<String>) -> bool {
    let mut parts = unwrapped(text).split([',', ' ']).filter(|part| !part.is_empty());
    parts.all(|part| names.contains(&plain_name(part)))
}

/// Whether a cell looks like a set of states.
pub(super) fn is_target(text: &str, names: &HashSet<String>) -> bool {
    let is_set = text.starts_with('{') && inside(text).is_some() && !text.contains(':');
    // `q0q1` opens with a name that a letter follows.
    let opens_with_name = || {
        let mut ends = text.char_indices().skip(2).take(6).filter(|it| it.1.is_alphabetic());
        text.ends_with(char::is_numeric) && ends.any(|(end, _)| names.contains(&text[..end]))
    };

    text == EMPTY_SET
        || names.contains(text)
        || is_set
        || (!is_sentence(text) && mentions(text).any(|name| names.contains(&name)))
        || opens_with_name()
}
