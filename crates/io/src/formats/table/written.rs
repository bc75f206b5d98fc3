//! Knows a table that powerset wrote by its exact form.
//!
//! The writer quotes only the names that its own marks would garble, and 0.1.0 did not quote a
//! symbol such as `[a-z]`. So in these tables nothing is read by the habits of typed ones.

use foldhash::HashSet;

use super::grid::{Grid, Row};
use super::layout::Arrows;
use super::notation::{CORNER, EMPTY_SET, NO_MOVE, label_legend, notes, spell_state};
use crate::loose::brackets::split_outside;
use crate::loose::marks::Marks;
use crate::loose::states::name_in;

/// The table of `rows`, the first of which is the header; or `rows` again.
pub(super) fn grid<'a>(mut rows: Vec<Row<'a>>, arrows: Arrows) -> Result<Grid<'a>, Vec<Row<'a>>> {
    if !rows.split_first().is_some_and(|(header, rows)| is_written(header, rows, arrows)) {
        return Err(rows);
    }
    Ok(Grid { header: rows.remove(0), rows, is_written: true, ambiguous_cell: None })
}

fn is_written(header: &Row<'_>, rows: &[Row<'_>], arrows: Arrows) -> bool {
    let corner = &*header[0].text;
    let has_notes = corner.starts_with(CORNER) && !notes(corner).is_empty();
    if corner != CORNER && !has_notes {
        return false;
    }
    let is_bare = |text: &str| !text.is_empty() && split_outside(text, |c| c == ' ').count() == 1;
    let has_labels = header.last().is_some_and(|cell| label_legend(&cell.text).is_some());
    let end = header.len() - usize::from(has_labels);
    let mut names = HashSet::default();
    let has_exact_head = |row: &Row<'_>| {
        let mut marks = Marks::default();
        let spelling = marks.take_reserved(&row[0].text);
        row.len() == header.len()
            && name_in(spelling).is_some_and(|name| spell_state(name) == spelling)
            && arrows.head(marks, spelling).trim_start() == row[0].text
            && names.insert(spelling.to_owned())
    };
    if !(header[1..end].iter().all(|it| is_bare(&it.text)) && rows.iter().all(has_exact_head)) {
        return false;
    }
    let lists_names = |text: &str| split_outside(text, |c| c == ',').all(|it| names.contains(it));
    rows.iter().flat_map(|row| &row[1..end]).all(|cell| {
        let in_braces = cell.text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        ["", NO_MOVE, EMPTY_SET].contains(&&*cell.text)
            || in_braces.is_some_and(lists_names)
            || lists_names(&cell.text)
    })
}
