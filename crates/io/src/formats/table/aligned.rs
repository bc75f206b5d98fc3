//! The cells of a table that only blanks or tabs set apart.
//!
//! Blanks may also stand inside a cell, or be all there is of one. So tabs decide if they form a
//! grid; then the count of cells, if it is right in every row; and otherwise which heading each
//! cell stands under.

use powerset_core::{Meter, Stop};

use super::grid::{Grid, MOST_CELLS_WITH_GAPS, Row, find_header};
use super::heading::{is_over_states, is_phrase, move_columns, symbols};
use super::notation::{is_corner, is_row_letter};
use super::tokens::{Line, Token};
use crate::loose::marks::without_marks;
use crate::loose::{Snippet, piece_count};
use crate::source::STEP_WORK;

/// The table in `lines`, none of which is blank. Its header is sought unless it is given.
pub(super) fn grid<'a>(
    lines: &[&'a str],
    header: Option<usize>,
    meter: &Meter<'_>,
) -> Result<Option<Grid<'a>>, Stop> {
    if let Some(grid) = split_at_tabs(lines) {
        return Ok(Some(grid));
    }
    let (scratch, mut rows) = (Meter::new(meter.budget()), Vec::new());
    for line in lines {
        // Its growing list of tokens, and the one of its two readings that is not kept.
        scratch
            .hold((4 + piece_count(line)) * (2 * size_of::<Token>() + size_of::<Snippet<'_>>()))?;
        scratch.spend(STEP_WORK + line.len())?;
        rows.extend(Line::row(line));
    }
    let as_headers = || lines.iter().take(4).map(|line| Some(Line::header(line)?.cells()));
    let is_evident = |cells: Option<Row<'_>>| {
        cells.is_some_and(|it| {
            let is_lengthy = |cell: &Snippet<'_>| symbols(&cell.text) != cell.text;
            move_columns(&it).is_some()
                || (it.len() > 1
                    && is_lengthy(&it[1])
                    && (is_over_states(&it[0].text) || is_lengthy(&it[0])))
        })
    };
    let index = header.or_else(|| as_headers().position(is_evident));
    let index = index.or_else(|| find_header(&rows.iter().map(Line::cells).collect::<Vec<_>>()));
    let take_header = |index: usize| {
        Line::header(rows.drain(..=index.min(rows.len().checked_sub(1)?)).next_back()?.text)
    };
    let Some(header) = index.and_then(take_header) else { return Ok(None) };
    drop_row_letters(&header, &mut rows);

    let has_corner = has_corner(&header, &rows);
    let symbols = &header.tokens[usize::from(has_corner)..];
    let mut header_cells = header.cells();
    if !has_corner {
        header_cells.insert(0, Snippet::new(&header.text[..0]));
    }
    let by_count: Vec<Row<'a>> = rows.iter().map(Line::cells).collect();
    let is_aligned = rows.len() * symbols.len() <= MOST_CELLS_WITH_GAPS
        && !symbols.windows(2).any(|pair| pair[0].adjoins(&pair[1]));
    // Cells that are left out take no room in the text.
    let gaps = by_count.iter().map(|row| header_cells.len().saturating_sub(row.len()));
    meter.hold(if is_aligned { gaps.sum::<usize>() * size_of::<Snippet<'_>>() } else { 0 })?;
    let by_place: Option<Vec<Row<'a>>> =
        rows.iter().map(|row| is_aligned.then(|| cells_under(symbols, row))?).collect();
    let Some(by_place) = by_place else { return Ok(Some(Grid::new(header_cells, by_count))) };
    if by_count.iter().all(|row| row.len() == header_cells.len()) {
        let mut pairs = by_place.iter().flatten().zip(by_count.iter().flatten());
        if let Some((cell, _)) = pairs.find(|(placed, counted)| placed.text != counted.text) {
            let ambiguous_cell = Some(cell.span);
            return Ok(Some(Grid { ambiguous_cell, ..Grid::new(header_cells, by_count) }));
        }
    }
    Ok(Some(Grid::new(header_cells, by_place)))
}

/// The grid that tabs make, if every line below the title has equally many.
fn split_at_tabs<'a>(lines: &[&'a str]) -> Option<Grid<'a>> {
    let table = &lines[lines.iter().position(|line| line.contains('\t'))?..];
    let mut rows: Vec<Row<'a>> =
        table.iter().map(|it| it.split('\t').map(Snippet::new).collect()).collect();
    let header = rows.drain(..=find_header(&rows)?).next_back()?;
    let grid = Grid::new(header, rows);
    let fits = |row: &Row<'_>| row.len() == grid.header.len();
    let is_one_heading = |cell: &Snippet<'_>| {
        Line::header(&cell.text).is_some_and(|line| line.tokens.len() == 1 || is_phrase(&cell.text))
    };
    let mut symbols = grid.header.iter().skip(grid.state_column() + 1);
    let is_grid = grid.rows.iter().all(fits) && symbols.all(is_one_heading);
    let under_corner = grid.header.get(grid.state_column()).map(|cell| cell.text.as_ref());
    let has_room_for_names = under_corner.is_some_and(|text| text.is_empty() || is_corner(text));
    let is_corner_whole = !grid.header[0].text.contains("  ");
    (is_grid && is_corner_whole && (has_room_for_names || grid.state_column() == 0)).then_some(grid)
}

/// Drops the `A`, `B`, … that stand further left than the corner.
fn drop_row_letters(header: &Line<'_>, rows: &mut [Line<'_>]) {
    let has_letter = |row: &Line<'_>| {
        is_row_letter(row.first())
            && row.tokens.len() == header.tokens.len() + 1 + marks_after_letter(row)
            && row.tokens[0].screen.end <= header.tokens[0].screen.start
    };
    if is_corner(header.first()) && rows.iter().all(has_letter) {
        rows.iter_mut().for_each(Line::drop_first);
    }
}

fn marks_after_letter(row: &Line<'_>) -> usize {
    let is_marks = |token: &&Token| without_marks(row.slice(token)).is_empty();
    row.tokens[1..].iter().take_while(is_marks).count()
}

/// Whether the header's first word stands over the states and is no symbol.
fn has_corner(header: &Line<'_>, rows: &[Line<'_>]) -> bool {
    let is_one_longer = |row: &Line<'_>| row.tokens.len() == header.tokens.len() + 1;
    let is_as_long = |row: &Line<'_>| row.tokens.len() == header.tokens.len();
    let ends_before = |row: &Line<'_>| row.tokens[0].screen.end < header.tokens[0].screen.start;
    let starts_under =
        |row: &Line<'_>| row.tokens.get(1).is_some_and(|it| it.overlaps(&header.tokens[0]));
    let is_indented = rows.iter().all(ends_before)
        && (!rows.iter().all(is_as_long) || rows.iter().any(starts_under));
    (header.first().len() > 1
        && is_over_states(header.first())
        && (symbols(header.first()) == header.first() || rows.iter().all(is_as_long)))
        || !(is_indented || rows.iter().all(is_one_longer))
}

/// The row's name, and what stands under each symbol; `None` if something stands under none.
fn cells_under<'a>(symbols: &[Token], row: &Line<'a>) -> Option<Row<'a>> {
    let mut placed: Vec<Option<Token>> = vec![None; symbols.len()];
    let mut previous = None;
    for token in &row.tokens[1..] {
        let first = symbols.partition_point(|symbol| symbol.screen.end <= token.screen.start);
        let column = match symbols[first..].iter().take_while(|it| it.overlaps(token)).count() {
            0 => previous?,
            1 => first,
            _ => return None,
        };
        match &mut placed[column] {
            Some(cell) if cell.adjoins(token) => cell.extend_to(token),
            Some(_) => return None,
            empty => *empty = Some(token.clone()),
        }
        previous = Some(column);
    }
    let cell = |token: &Option<Token>| token.as_ref().map_or(&row.text[..0], |it| row.slice(it));
    Some(std::iter::once(row.first()).chain(placed.iter().map(cell)).map(Snippet::new).collect())
}
