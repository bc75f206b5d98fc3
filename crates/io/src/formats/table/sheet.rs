//! Finds the tables among rows whose cells are set apart, as in a spreadsheet or a ruled box.
//! Titles, footers and legends may have rows there too.

use powerset_core::{Meter, Stop};

use super::grid::{Grid, Part, Row, all_mentions, filled, find_header, plain_name};
use super::heading::is_over_states;
use crate::loose::Snippet;
use crate::loose::keys::{self, Role};
use crate::loose::marks::without_marks;
use crate::loose::statement::field_on;
use crate::source::STEP_WORK;

/// Where the header of a table is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Header {
    /// In the first row of several cells.
    First,
    /// Below any number of titles.
    Sought,
}

pub(super) fn parts<'a>(
    rows: Vec<Row<'a>>,
    place: Header,
    meter: &Meter<'_>,
) -> Result<Vec<Part<'a>>, Stop> {
    let scratch = Meter::new(meter.budget());
    let targets = all_mentions(rows.iter().flat_map(|row| filled(row).skip(1)), &scratch)?;
    let (mut parts, mut table, mut after_blank) = (Vec::new(), Vec::new(), true);
    for row in rows {
        meter.spend(STEP_WORK * row.len())?;
        let Some(first) = filled(&row).next() else {
            after_blank = true;
            continue;
        };
        let is_state = targets.contains(&plain_name(first));
        let is_apart = after_blank || table.is_empty();
        if let Some(line) = as_line(&row, is_apart, is_state, table.first()) {
            // Lines between two rows leave them in one table.
            let is_title = table.is_empty();
            parts.push((Part::Line(line), is_title));
            continue;
        }
        let is_header = |header: &Row<'_>| {
            let has_same_corner =
                header[0].text == row[0].text && (after_blank || !row[0].text.is_empty());
            let is_blank_corner = row[0].text.is_empty() && filled(&row).eq(filled(header));
            table.len() > 2
                && !is_state
                && (is_blank_corner
                    || (has_same_corner && !row[0].text.is_empty())
                    || (after_blank && first.len() > 1 && is_over_states(first)))
        };
        if table.first().is_some_and(is_header) {
            finish(std::mem::take(&mut table), place, &mut parts);
        }
        table.push(row);
        after_blank = false;
    }
    finish(table, place, &mut parts);
    Ok(parts.into_iter().map(|(part, _)| part).collect())
}

/// Puts the table before the lines that came after its first row, which are not yet `true`.
fn finish<'a>(mut rows: Vec<Row<'a>>, place: Header, parts: &mut Vec<(Part<'a>, bool)>) {
    let header = if place == Header::First { rows.first().map(|_| 0) } else { find_header(&rows) };
    let Some(index) = header else { return };
    let mut titles: Vec<Row<'a>> = rows.drain(..=index).collect();
    let Some(header) = titles.pop() else { return };
    let at = parts.iter().rposition(|(_, is_placed)| *is_placed).map_or(0, |last| last + 1);
    let title =
        |row: &Row<'a>| Part::Line(row[0].reworded(filled(row).collect::<Vec<_>>().join(" ")));
    let found = titles.iter().map(title).chain([Part::Table(Grid::new(header, rows))]);
    parts.splice(at..at, found.map(|part| (part, true)));
    parts[at..].iter_mut().for_each(|(_, is_placed)| *is_placed = true);
}

/// The text of a row that is a title, a legend or a field such as `Start state,q0`.
fn as_line<'a>(
    row: &Row<'a>,
    is_apart: bool,
    is_state: bool,
    header: Option<&Row<'_>>,
) -> Option<Snippet<'a>> {
    let mut cells = filled(row);
    let first = cells.next()?;
    let rest = cells.collect::<Vec<_>>().join(", ");
    let cell = row.iter().find(|cell| !cell.text.is_empty())?;
    let is_short = header.is_some_and(|header| row.len() < header.len());
    let is_key = matches!(keys::role(first), Some(Role::Start | Role::Accepting))
        && !rest.is_empty()
        && !filled(row).any(|text| text != first && is_over_states(text))
        && (is_apart || is_short || first.contains([' ', ':']))
        && !is_state;
    let has_value = field_on(first).is_some_and(|(_, is_open)| !is_open);
    // `start: q0` may also be the head of a row.
    let is_field = has_value
        && (rest.is_empty()
            || is_apart
            || is_short
            || first.split([':', '=']).next()?.trim().contains(' '));
    let text = if is_field {
        [first, &rest].join(if rest.is_empty() { "" } else { ", " })
    } else if is_key && !has_value {
        format!("{}: {rest}", first.trim_end_matches(':'))
    } else if rest.is_empty() && !is_state && (header.is_some() || !row[0].text.is_empty()) {
        let name = without_marks(first);
        let is_words = name.contains(' ') && name.starts_with(|c: char| !"\"{[(".contains(c));
        (is_words || (is_apart && name == first && !is_over_states(first)))
            .then(|| first.to_owned())?
    } else {
        return None;
    };
    Some(cell.reworded(text))
}
