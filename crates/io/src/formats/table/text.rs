//! Tables as aligned text.
//!
//! Blanks set cells apart, but they may also stand inside a cell or be all there is of one. So
//! tabs or bars decide if they form a grid; then the count of cells, if it is right in every row;
//! and otherwise which symbol each cell stands under.

use std::io::{self, Write};

use powerset_core::Nfa;

use super::grid::{Cell, Grid, MOST_CELLS_WITH_GAPS, Row, SAMPLE_ROWS, find_header};
use super::layout::{padded, widths};
use super::markdown;
use super::notation::{BARS, is_corner, is_row_letter, is_rule, split_outside, without_marks};
use super::parse::parse;
use super::tokens::{Line, Token};
use crate::Error;
use crate::codec::Likeness;
use crate::source::{Source, head};

pub(super) fn detect(text: &str) -> Likeness {
    let lines: Vec<&str> = content_lines(head(text)).take(SAMPLE_ROWS).collect();
    if lines.iter().any(|line| markdown::is_fence(line)) {
        return Likeness::No;
    }
    match split(&lines) {
        Ok(grid) => grid.map_or(Likeness::No, |grid| grid.likeness()),
        Err(Ambiguous { grid, .. }) => grid.likeness(),
    }
}

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let lines: Vec<&str> = content_lines(source.text()).collect();
    let grid = split(&lines).map_err(|Ambiguous { cell, .. }| {
        source.error(cell, "cannot tell one cell from several; use braces, or line up the columns")
    })?;
    Ok(vec![parse(grid, source)?])
}

pub(crate) fn write(
    rows: impl Iterator<Item = Vec<String>> + Clone,
    out: &mut dyn Write,
) -> io::Result<()> {
    let widths = widths(rows.clone());
    rows.into_iter()
        .try_for_each(|row| writeln!(out, "{}", padded(&row, &widths).join("  ").trim_end()))
}

/// Words that are one cell by their place, and several by the count of their row.
struct Ambiguous<'a> {
    cell: &'a str,
    grid: Grid<'a>,
}

fn content_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !(line.trim().is_empty() || line.starts_with('#') || is_rule(line)))
}

fn split<'a>(lines: &[&'a str]) -> Result<Option<Grid<'a>>, Ambiguous<'a>> {
    if let Some(grid) = split_at_bars(lines).or_else(|| split_at_tabs(lines)) {
        return Ok(Some(grid));
    }
    let mut rows: Vec<Line<'a>> = lines.iter().filter_map(|line| Line::row(line)).collect();
    let header = find_header(&rows.iter().map(cells).collect::<Vec<_>>())
        .and_then(|index| Line::header(rows.drain(..=index).next_back()?.text));
    let Some(header) = header else { return Ok(None) };
    drop_row_letters(&header, &mut rows);

    let has_corner = has_corner(&header, &rows);
    let symbols = &header.tokens[usize::from(has_corner)..];
    let mut header_cells = cells(&header);
    if !has_corner {
        header_cells.insert(0, Cell::new(&header.text[..0]));
    }
    let by_count: Vec<Row<'a>> = rows.iter().map(cells).collect();
    let is_aligned = rows.len() * symbols.len() <= MOST_CELLS_WITH_GAPS
        && !symbols.windows(2).any(|pair| pair[0].adjoins(&pair[1]));
    let by_place: Option<Vec<Row<'a>>> =
        rows.iter().map(|row| is_aligned.then(|| cells_under(symbols, row))?).collect();
    let Some(by_place) = by_place else {
        return Ok(Some(Grid { header: header_cells, rows: by_count }));
    };
    if by_count.iter().all(|row| row.len() == header_cells.len()) {
        let mut pairs = by_place.iter().flatten().zip(by_count.iter().flatten());
        if let Some((cell, _)) = pairs.find(|(placed, counted)| placed.text != counted.text) {
            let cell = cell.span;
            return Err(Ambiguous { cell, grid: Grid { header: header_cells, rows: by_count } });
        }
    }
    Ok(Some(Grid { header: header_cells, rows: by_place }))
}

fn cells<'a>(line: &Line<'a>) -> Row<'a> {
    line.tokens.iter().map(|token| Cell::new(line.slice(token))).collect()
}

/// The grid that bars make, if every line below the title has some.
fn split_at_bars<'a>(lines: &[&'a str]) -> Option<Grid<'a>> {
    let has_bar = |line: &&str| split_outside(line, |c| BARS.contains(&c)).nth(1).is_some();
    let table = &lines[lines.iter().position(has_bar)?..];
    let has_border = table.iter().all(|line| line.trim_start().starts_with(BARS));
    let rows = table
        .iter()
        .map(|line| has_bar(line).then(|| markdown::split_row(line, &BARS, has_border)));
    let grid = Grid::below_title(rows.collect::<Option<_>>()?)?;
    is_split_in_full(&grid).then_some(grid)
}

/// The grid that tabs make, if every line below the title has equally many.
fn split_at_tabs<'a>(lines: &[&'a str]) -> Option<Grid<'a>> {
    let table = &lines[lines.iter().position(|line| line.contains('\t'))?..];
    let rows = table.iter().map(|line| line.split('\t').map(Cell::new).collect());
    let grid = Grid::below_title(rows.collect())?;
    let fits = |row: &Row<'_>| row.len() == grid.header.len();
    let mut symbols = grid.header.iter().skip(grid.state_column() + 1);
    let is_grid = grid.rows.iter().all(fits) && symbols.all(|cell| !cell.text.is_empty());
    let under_corner = grid.header.get(grid.state_column()).map(|cell| cell.text.as_ref());
    let has_room_for_names = under_corner.is_some_and(|text| text.is_empty() || is_corner(text));
    (is_grid && (has_room_for_names || grid.state_column() == 0) && is_split_in_full(&grid))
        .then_some(grid)
}

/// False if blanks alone part some columns, as in `δ | a  b`.
fn is_split_in_full(grid: &Grid<'_>) -> bool {
    let words = |cell: &Cell<'_>| Line::header(&cell.text).map_or(0, |line| line.tokens.len());
    let (corner, symbols) = grid.header.split_at(1);
    !corner[0].text.contains("  ") && symbols.iter().all(|cell| words(cell) <= 1)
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
    is_corner(header.first()) || !(is_indented || rows.iter().all(is_one_longer))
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
    Some(std::iter::once(row.first()).chain(placed.iter().map(cell)).map(Cell::new).collect())
}
