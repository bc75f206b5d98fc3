//! A table with a row for each state and a column for each symbol.

use powerset_core::{Message, NfaStateId};

use super::columns::{self, Column, classify};
use super::grid::{Grid, Row};
use super::heading;
use super::notation::{NO_START, is_corner, is_row_letter, label_legend, notes};
use crate::error::excerpt;
use crate::loose::brackets::words;
use crate::loose::edge_text::looks_special;
use crate::loose::fields::Field;
use crate::loose::keys::Role;
use crate::loose::marks::Marks;
use crate::loose::states::{is_nothing, name_in};
use crate::loose::{NfaDraft, Notation, Snippet};
use crate::source::{Source, end_of};
use crate::symbol_list::EPSILON;
use crate::{Error, label_list};

pub(super) fn draft<'a>(
    grid: &Grid<'a>,
    fields: &[Field<'a>],
    source: &mut Source<'a>,
) -> Result<NfaDraft<'a>, Error> {
    let place = grid.rows.first().unwrap_or(&grid.header)[0].span;
    let mut draft = NfaDraft::new(place, "put `->` before the name of one", source)?;
    draft.texts.are_headings = true;
    draft.unlisted = Some("has no row of its own; add one, or correct the name");
    read_corner(grid, &mut draft);

    let state_column = grid.state_column();
    // Spreadsheets pad every row to the longest, and editors strip such padding again.
    let width = 1 + grid
        .header
        .iter()
        .rposition(|cell| !cell.text.is_empty())
        .unwrap_or(0)
        .max(state_column);
    if width == state_column + 1 && !is_corner(&grid.header[0].text) {
        return Err(source.expected(grid.header[0].span, "a header that names the symbols"));
    }
    for row in &grid.rows {
        check_width(row, state_column + 1, width, grid.header.len(), source)?;
        add_row(&row[state_column], grid.is_written, &mut draft, source)?;
    }
    let (mut columns, mut remarks) = (Vec::new(), Vec::new());
    for (index, heading) in grid.header.iter().enumerate().filter(|it| it.0 != state_column) {
        source.meter().spend(grid.rows.len())?;
        let cells = grid.cells_in(index);
        let column = match () {
            () if label_legend(&heading.text).is_some() => {
                read_labels(grid, index, &mut draft, source)?;
                continue;
            }
            () if grid.is_written => Column::Targets,
            () if index < state_column => margin(grid, index, &cells, source)?,
            () => classify(&heading.text, &cells, &draft.states),
        };
        match column {
            Column::Marks(marks) => {
                states().zip(marks).for_each(|(state, it)| draft.mark(state, it))
            }
            Column::Foreign(why) => return Err(source.error(heading.span, why)),
            Column::Prose => source.warn(heading.span, "this column was passed over as remarks"),
            Column::Remarks => remarks.push(index),
            Column::Closure => {
                source.warn(heading.span, "this column was read as the targets of ε-moves");
                columns.push((index, heading.reworded(EPSILON)));
            }
            Column::Targets if grid.is_written => columns.push((index, heading.clone())),
            Column::Targets => columns.push((index, heading.part(heading::symbols(&heading.text)))),
        }
    }
    check_headings(grid, &columns, &draft, source)?;
    add_listed_states(fields, &mut draft, source)?;
    draft.mark_fields(Role::Start, fields, source)?;
    draft.mark_fields(Role::Accepting, fields, source)?;
    for (index, heading) in columns {
        let text =
            (!heading.text.is_empty()).then(|| draft.texts.add(&heading, source)).transpose()?;
        let cells =
            states().zip(&grid.rows).filter_map(|(state, row)| Some((state, row.get(index)?)));
        for (from, cell) in cells.filter(|(_, cell)| !cell.text.is_empty()) {
            let text =
                text.ok_or_else(|| source.error(cell.span, "this cell has no symbol above it"))?;
            let targets = draft.targets(cell, source)?;
            draft.add_moves(from, text, &targets, source)?;
        }
    }
    check_remarks(grid, &remarks, &draft, source);
    Ok(draft)
}

/// A remark is no mark, so one that calls an unmarked state accepting is worth a warning.
fn check_remarks(
    grid: &Grid<'_>,
    columns: &[usize],
    draft: &NfaDraft<'_>,
    source: &mut Source<'_>,
) {
    let accepting: foldhash::HashSet<_> = draft.accepting.iter().collect();
    let rows = states().zip(&grid.rows).filter(|(state, _)| !accepting.contains(state));
    for cell in rows.flat_map(|(_, row)| columns.iter().filter_map(|&column| row.get(column))) {
        if columns::opening_marks(&cell.text).is_some_and(|marks| marks.accepting)
            && !source.options().names_accepting()
        {
            source.warn(
                cell.span,
                Message::template(
                    "this remark was not read as a mark; {accept} names the accepting states",
                ),
            );
        }
    }
}

/// The states of the rows, in order.
fn states() -> impl Iterator<Item = NfaStateId> {
    (0..).map(NfaStateId::new)
}

fn read_corner(grid: &Grid<'_>, draft: &mut NfaDraft<'_>) {
    let notes = notes(&grid.header[0].text);
    let has_kind = notes.iter().any(|note| draft.texts.name_kind(note));
    draft.how_to_start = draft.how_to_start.filter(|_| !notes.contains(&NO_START));
    if grid.is_written || has_kind {
        draft.texts.notation = Notation::Exact;
    }
}

fn check_width(
    row: &Row<'_>,
    first: usize,
    width: usize,
    most: usize,
    source: &Source<'_>,
) -> Result<(), Error> {
    let place = match row.iter().skip(most).find(|cell| !cell.text.is_empty()) {
        Some(surplus) => surplus.span,
        None if row.len() < width => end_of(row[row.len() - 1].span),
        None => return Ok(()),
    };
    let (count, found) = (width - first, row.len().saturating_sub(first));
    let message = format!(
        "expected one cell for each column of the header ({count}), found {found}; \
         write `-` for no move, and `{{p,q}}` for several"
    );
    Err(source.error(place, message))
}

fn add_row(
    head: &Snippet<'_>,
    is_written: bool,
    draft: &mut NfaDraft<'_>,
    source: &mut Source<'_>,
) -> Result<(), Error> {
    source.poll()?;
    let mut marks = Marks::default();
    let spelling =
        if is_written { marks.take_reserved(&head.text) } else { marks.take(&head.text) };
    let name = name_in(spelling).filter(|_| !spelling.is_empty());
    let name = name.ok_or_else(|| source.expected(head.span, "the name of a state"))?;
    let (state, is_new) = draft.states.declare(&name, spelling, source)?;
    if !is_new {
        return Err(
            source.error(head.span, format!("state `{}` has a row already", excerpt(spelling)))
        );
    }
    // An unknown mark on a row that cells name is an error there, but nothing need name the start.
    let is_odd = |c: char| !(c.is_alphanumeric() || "\"'{}[]<>()_′∅".contains(c));
    let has_remark = spelling.ends_with(')') && !spelling.starts_with('(');
    if !is_written
        && ((marks.start && (spelling.starts_with(is_odd) || spelling.ends_with(is_odd)))
            || (has_remark && spelling.contains(' ')))
    {
        source.warn(
            head.span,
            format!("all of `{}` was read as a name, and none as a mark", excerpt(spelling)),
        );
    }
    draft.mark(state, marks);
    Ok(())
}

/// A column to the left of the states holds marks, or letters or numbers for the rows.
fn margin(
    grid: &Grid<'_>,
    index: usize,
    cells: &[&str],
    source: &Source<'_>,
) -> Result<Column, Error> {
    if let Some(marks) = columns::marks(&grid.header[index].text, cells) {
        return Ok(Column::Marks(marks));
    }
    let read = |row: &Row<'_>| {
        let mut marks = Marks::default();
        let rest = marks.take(&row[index].text);
        let is_known = is_nothing(rest) || is_row_letter(rest) || rest.parse::<u32>().is_ok();
        let expected =
            || source.expected(row[index].span, "`->` or `*` left of the states' column");
        is_known.then_some(marks).ok_or_else(expected)
    };
    Ok(Column::Marks(grid.rows.iter().map(read).collect::<Result<_, _>>()?))
}

fn read_labels(
    grid: &Grid<'_>,
    index: usize,
    draft: &mut NfaDraft<'_>,
    source: &Source<'_>,
) -> Result<(), Error> {
    let (mode, unused) = label_legend(&grid.header[index].text).unwrap_or_default();
    draft.label_mode = Some(mode);
    label_list::add(draft.builder(), None, &unused);
    for (state, row) in states().zip(&grid.rows).filter(|it| !is_nothing(&it.1[index].text)) {
        label_list::make_room(draft.builder(), &row[index].text, source)?;
        let entries = label_list::parse(&row[index].text)
            .ok_or_else(|| source.expected(row[index].span, label_list::EXPECTED))?;
        label_list::add(draft.builder(), Some(state), &entries);
    }
    Ok(())
}

fn check_headings(
    grid: &Grid<'_>,
    columns: &[(usize, Snippet<'_>)],
    draft: &NfaDraft<'_>,
    source: &mut Source<'_>,
) -> Result<(), Error> {
    let headings = columns.iter().map(|(_, heading)| heading).filter(|it| !it.text.is_empty());
    if grid.is_written {
        let is_unquoted =
            |symbol: &&str| !symbol.contains('"') && *symbol != EPSILON && !symbol.contains('–');
        for heading in
            headings.filter(|_| notes(&grid.header[0].text).iter().all(|it| *it == NO_START))
        {
            if let Some(symbol) =
                heading.text.split(',').filter(is_unquoted).find(|it| looks_special(it))
            {
                let message =
                    "was read as one symbol, as powerset 0.1.0 meant it in tables of this form";
                source.warn(heading.span, format!("`{}` {message}", excerpt(symbol)));
            }
        }
        return Ok(());
    }
    let is_cell = |text: &str| {
        text.chars().count() > 1
            && text.parse::<u32>().is_err()
            && !crate::spelling::is_epsilon(text)
            && draft.states.find(text).unknown.is_empty()
    };
    if !is_corner(&grid.header[0].text) && headings.clone().any(|heading| is_cell(&heading.text)) {
        return Err(source
            .error(grid.header[0].span, "expected a header that names the symbols, found a row"));
    }
    if let Some(heading) =
        headings.clone().find(|it| it.text.contains("  ") && !it.text.contains([',', '"']))
    {
        return Err(source
            .error(heading.span, "expected one column for each symbol, or commas between them"));
    }
    let is_several_words = |text: &str| {
        !text.contains([',', '"', '-', '.']) && words(text).any(|it| it.len() > 2 && it != text)
    };
    for heading in headings.filter(|heading| is_several_words(&heading.text)) {
        source.warn(heading.span, format!("`{}` was read as one symbol", excerpt(&heading.text)));
    }
    Ok(())
}

/// A list of the states that has all the rows may add some without a row.
fn add_listed_states(
    fields: &[Field<'_>],
    draft: &mut NfaDraft<'_>,
    source: &Source<'_>,
) -> Result<(), Error> {
    for members in fields.iter().filter(|field| field.role == Role::States).map(Field::members) {
        let (known, new): (Vec<_>, Vec<_>) =
            members.iter().partition(|it| draft.states.one(&it.text).is_some());
        if known.len() == draft.builder().state_count() {
            for Snippet { text, .. } in new {
                draft.states.declare(text, text, source)?;
            }
        }
    }
    Ok(())
}
