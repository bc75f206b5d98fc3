//! Tables as values between commas, semicolons or tabs.
//!
//! Fields are split here and not by a CSV library, because errors point at single fields, an
//! unclosed quote must be one, and people type `{p,q}` without quoting it.

use std::borrow::Cow;
use std::io::{self, Write};

use powerset_core::{Budget, Meter, Nfa, Stop};

use super::grid::{Grid, MOST_CELLS_WITH_GAPS, Part, Row, SAMPLE_ROWS, hold_cells};
use super::layout::{Arrows, TableRows};
use super::notation::{CORNER, NO_MOVE};
use super::sheet::{self, Header};
use super::{document, written};
use crate::Error;
use crate::codec::Likeness;
use crate::loose::brackets::piece_length;
use crate::loose::marks::without_marks;
use crate::loose::{MEMBER_BYTES, Snippet};
use crate::source::{Source, count_of, end_of, head};

const DELIMITERS: &[u8] = b",;\t";

pub(super) fn examine(text: &str, delimiters: &[u8], meter: &Meter<'_>) -> Result<Likeness, Stop> {
    let (text, delimiter) = find_delimiter(text, meter.budget())?;
    Ok(if delimiters.contains(&delimiter) {
        sample(text, delimiter, meter.budget())?.0
    } else {
        Likeness::No
    })
}

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let (text, delimiter) = find_delimiter(source.text(), source.meter().budget())?;
    hold_cells(text, source.meter())?;
    let mut rows = Vec::new();
    for row in (Records { rest: text, delimiter: delimiter.into() }) {
        source.poll()?;
        rows.push(row.map_err(|(span, message)| source.error(span, message))?);
    }
    document::read(parts(rows, delimiter, source.meter())?, source)
}

fn parts<'a>(rows: Vec<Row<'a>>, delimiter: u8, meter: &Meter<'_>) -> Result<Vec<Part<'a>>, Stop> {
    let mut parts = match written::grid(rows, Arrows::Unicode) {
        Ok(grid) => vec![Part::Table(grid)],
        Err(rows) => sheet::parts(rows, Header::Sought, meter)?,
    };
    for part in parts.iter_mut().filter(|_| delimiter == b'\t') {
        if let Part::Table(grid) = part {
            restore_trailing_tabs(grid, meter)?;
        }
    }
    Ok(parts)
}

/// Editors strip the tabs that end a line, and with them its last empty cells.
fn restore_trailing_tabs(
    Grid { header, rows, .. }: &mut Grid<'_>,
    meter: &Meter<'_>,
) -> Result<(), Stop> {
    if header.len() * rows.len() <= MOST_CELLS_WITH_GAPS {
        for row in rows.iter_mut().filter(|row| row.len() < header.len()) {
            meter.grow(row, header.len() - row.len())?;
            row.resize(header.len(), Snippet::new(end_of(row[row.len() - 1].span)));
        }
    }
    Ok(())
}

pub(super) fn write(rows: impl TableRows, delimiter: &str, out: &mut dyn Write) -> io::Result<()> {
    for (index, row) in rows.enumerate() {
        let mut row = row?;
        // A dash would need an apostrophe. In the header it is a symbol.
        row.iter_mut().filter(|cell| index > 0 && *cell == NO_MOVE).for_each(String::clear);
        writeln!(out, "{}", row.into_iter().map(escape).collect::<Vec<_>>().join(delimiter))?;
    }
    Ok(())
}

/// Quotes for every delimiter, since a spreadsheet picks one by its locale.
fn escape(mut cell: String) -> String {
    if is_formula(&cell) {
        cell.insert(0, '\'');
    }
    if cell.contains([',', ';', '\t', '"', '{']) {
        cell = format!("\"{}\"", cell.replace('"', "\"\""));
    }
    cell
}

/// Whether a spreadsheet would compute `cell`, or would but for the apostrophes before it.
fn is_formula(cell: &str) -> bool {
    cell.trim_start_matches('\'').starts_with(['=', '+', '-', '@'])
}

/// The text after any `sep=;` line, and the delimiter that makes the likeliest table of it.
fn find_delimiter<'a>(text: &'a str, budget: &Budget) -> Result<(&'a str, u8), Stop> {
    if let [b's', b'e', b'p', b'=', delimiter, b'\n', ..] = text.as_bytes()
        && DELIMITERS.contains(delimiter)
    {
        return Ok((&text["sep=;\n".len()..], *delimiter));
    }
    let rate = |&delimiter: &u8| Ok((sample(text, delimiter, budget)?, delimiter));
    let rated = DELIMITERS.iter().rev().map(rate).collect::<Result<Vec<_>, Stop>>()?;
    Ok((text, rated.iter().max_by_key(|it| it.0).map_or(b',', |it| it.1)))
}

/// How much the first rows look like a transition table, and how wide its header is.
fn sample(text: &str, delimiter: u8, budget: &Budget) -> Result<(Likeness, usize), Stop> {
    let (meter, mut rows) = (&Meter::new(budget), Vec::new());
    let mut records = Records { rest: head(text), delimiter: delimiter.into() };
    while rows.len() < SAMPLE_ROWS
        && let Some(line) = records.rest.lines().next()
    {
        meter.hold(count_of(delimiter, line) * MEMBER_BYTES + line.len())?;
        let Ok(row) = records.record() else { break };
        rows.push(row);
    }
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    if width < 2 && !text.starts_with(CORNER) {
        return Ok((Likeness::No, width));
    }
    let parts = parts(rows, delimiter, meter)?;
    let widths =
        parts.iter().map(|it| if let Part::Table(grid) = it { grid.header.len() } else { 0 });
    Ok((document::likeness(&parts, meter)?, widths.max().unwrap_or(0)))
}

/// Where the text is malformed, and how.
type Fault<'a> = (&'a str, &'static str);

struct Records<'a> {
    rest: &'a str,
    delimiter: char,
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Row<'a>, Fault<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.rest.is_empty()).then(|| self.record())
    }
}

impl<'a> Records<'a> {
    fn record(&mut self) -> Result<Row<'a>, Fault<'a>> {
        let mut row = Vec::new();
        loop {
            self.rest = self.rest.trim_start_matches(' ');
            let mut cell = if self.rest.starts_with('"') { self.quoted()? } else { self.bare()? };
            if cell.text.starts_with('\'') && is_formula(&cell.text) {
                cell.text = Cow::Owned(cell.text[1..].to_owned());
            }
            row.push(cell);
            let mut rest = self.rest.trim_start_matches(' ').chars();
            match rest.next() {
                Some(next) if next == self.delimiter => self.rest = rest.as_str(),
                Some('\n') | None => {
                    self.rest = rest.as_str();
                    row.shrink_to_fit();
                    return Ok(row);
                }
                Some(_) => {
                    return Err((self.rest, "expected the cell to end with its closing quote"));
                }
            }
        }
    }

    fn quoted(&mut self) -> Result<Snippet<'a>, Fault<'a>> {
        let mut end = 0;
        while self.rest[end..].starts_with('"') {
            end += 2 + self.rest[end + 1..]
                .find('"')
                .ok_or((self.rest, "this quote is never closed"))?;
        }
        let span = self.take(end);
        Ok(Snippet { text: span[1..end - 1].trim().replace("\"\"", "\"").into(), span })
    }

    fn bare(&mut self) -> Result<Snippet<'a>, Fault<'a>> {
        let ends = [self.delimiter, '\n'];
        let end_after =
            |skip: usize| self.rest[skip..].find(ends).map_or(self.rest.len(), |at| skip + at);
        let field = &self.rest[..end_after(0)];
        let set_start = field.find(['{', '[']).filter(|&at| without_marks(&field[..at]).is_empty());
        // A brace by itself is a symbol.
        let Some(start) = set_start
            .filter(|_| field.trim() != "{" && (field.contains('{') || self.closes_bracket()))
        else {
            return Ok(Snippet::new(self.take(field.len())));
        };
        let set = &self.rest[start..];
        let length = piece_length(set).filter(|&length| !set[..length].contains('\n'));
        let end = end_after(start + length.ok_or((set, "this brace is never closed"))?);
        Ok(Snippet::new(self.take(end)))
    }

    /// Whether the field opens a list such as `[1, 2]`, as opposed to being the symbol `[`.
    fn closes_bracket(&self) -> bool {
        let after =
            self.rest.split_once('[').map_or("", |(_, after)| after.trim_start_matches(' '));
        let end = after.bytes().take(200).position(|byte| b"[]\n\"".contains(&byte));
        after.starts_with(char::is_alphanumeric)
            && end.is_some_and(|end| after[end..].starts_with(']'))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }
}
