//! Tables in plain text: finds them among prose and footers, whether they are ruled or aligned.

use std::io::{self, Write};

use foldhash::HashSet;
use powerset_core::{Meter, Nfa, Stop};

use super::grid::{
    Part, Row, SAMPLE_ROWS, all_mentions, filled, hold_cells, is_target, plain_name, row_names,
};
use super::heading::{is_filler, is_over_states, is_phrase, move_columns};
use super::layout::{Arrows, TableRows, padded, widths};
use super::notation::{CORNER, is_fence, is_rule};
use super::sheet::{self, Header};
use super::tokens::Line;
use super::{aligned, document, ruled, written};
use crate::Error;
use crate::codec::Likeness;
use crate::loose::brackets::{is_sentence, words};
use crate::loose::keys::Role;
use crate::loose::marks::{Marks, without_marks};
use crate::loose::move_text::arguments;
use crate::loose::statement::field_on;
use crate::loose::states::is_nothing;
use crate::loose::{Snippet, piece_count};
use crate::slices::offset_in;
use crate::source::{STEP_WORK, Source, head};

/// How many lines above the first row may be the header.
const HEADER_LINES: usize = 3;
/// A line in the growing lists of a [`Survey`].
const SURVEYED_LINE_BYTES: usize = 96;

pub(super) fn examine(text: &str, meter: &Meter<'_>) -> Result<Likeness, Stop> {
    let lines: Vec<&str> = head(text).lines().take(2 * SAMPLE_ROWS).collect();
    if lines.iter().any(|line| is_fence(line)) {
        return Ok(Likeness::No);
    }
    hold_cells(&text[..lines.last().map_or(0, |last| offset_in(text, last) + last.len())], meter)?;
    document::likeness(&parts(&lines, meter)?, meter)
}

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    hold_cells(source.text(), source.meter())?;
    document::read(parts(&Vec::from_iter(source.text().lines()), source.meter())?, source)
}

pub(crate) fn write(rows: impl TableRows, out: &mut dyn Write) -> io::Result<()> {
    let widths = widths(rows.clone())?;
    rows.into_iter()
        .try_for_each(|row| writeln!(out, "{}", padded(&row?, &widths).join("  ").trim_end()))
}

pub(super) fn parts<'a>(lines: &[&'a str], meter: &Meter<'_>) -> Result<Vec<Part<'a>>, Stop> {
    if let Some(table) = as_written(lines) {
        return Ok(vec![table]);
    }
    let (mut parts, mut done, mut index) = (Vec::new(), 0, 0);
    while index < lines.len() {
        meter.spend(STEP_WORK)?;
        let length = ruled::length(&lines[index..]);
        if let Some(found) = ruled_parts(&lines[index..index + length], meter)? {
            parts.extend(unruled_parts(&lines[done..index], meter)?);
            parts.extend(found);
            done = index + length;
        }
        index += length.max(1);
    }
    parts.extend(unruled_parts(&lines[done..], meter)?);
    Ok(parts)
}

fn as_written<'a>(lines: &[&'a str]) -> Option<Part<'a>> {
    let mut lines = lines.iter().filter(|line| !line.trim().is_empty());
    let header = Line::header(lines.next().filter(|line| line.starts_with(CORNER))?)?.cells();
    let row = |line: &&'a str| {
        let after_marks = line.get(4..)?;
        let name = words(after_marks).next().filter(|name| after_marks.starts_with(name))?;
        let (head, rest) = line.split_at(4 + name.len());
        let mut row: Row<'a> = [head].into_iter().chain(words(rest)).map(Snippet::new).collect();
        row.shrink_to_fit();
        Some(row)
    };
    let rows: Option<Vec<Row<'a>>> = [Some(header)].into_iter().chain(lines.map(row)).collect();
    written::grid(rows?, Arrows::Ascii).ok().map(Part::Table)
}

pub(super) fn ruled_parts<'a>(
    lines: &[&'a str],
    meter: &Meter<'_>,
) -> Result<Option<Vec<Part<'a>>>, Stop> {
    let rows = ruled::rows(lines);
    let Some(header) = rows.iter().find(|row| row.len() > 1) else { return Ok(None) };
    // Blanks alone may part some columns, as in `δ | a  b`.
    let is_one_cell = |text: &str| {
        !text.contains("  ") && (header.len() > 2 || words(text).count() < 2 || is_phrase(text))
    };
    if filled(header).all(is_one_cell) {
        return sheet::parts(rows, Header::First, meter).map(Some);
    }
    let lines: Vec<&str> = lines.iter().copied().filter(|it| is_content(it)).collect();
    let is_barred = |line: &&str| ruled::rows(&[line]).first().is_some_and(|row| row.len() <= 3);
    let grid = lines.iter().all(is_barred).then(|| aligned::grid(&lines, Some(0), meter));
    Ok(grid.transpose()?.flatten().map(|grid| vec![Part::Table(grid)]))
}

fn is_content(line: &str) -> bool {
    !(line.trim().is_empty() || is_rule(line))
}

#[derive(Clone, Copy, PartialEq)]
enum LineKind {
    Row,
    /// A header or prose, or a row whose targets are all misspelt.
    Unsure,
    /// A field or a comment, which no table holds.
    Aside,
}

struct Survey<'a> {
    lines: Vec<&'a str>,
    cells: Vec<Row<'a>>,
    kinds: Vec<LineKind>,
    /// For each line, whether a blank one is above it.
    is_apart: Vec<bool>,
    /// What the rows name as targets.
    targets: HashSet<String>,
}

/// Each run of rows is a table, with a header just above it.
fn unruled_parts<'a>(lines: &[&'a str], meter: &Meter<'_>) -> Result<Vec<Part<'a>>, Stop> {
    let scratch = Meter::new(meter.budget());
    let survey = Survey::new(lines, &scratch)?;
    let mut runs = survey.runs(meter)?;
    // A table with a fault may have no line that looks like a row.
    if runs.is_empty() {
        runs.push(
            (0..survey.lines.len()).filter(|&it| survey.kinds[it] != LineKind::Aside).collect(),
        );
    }
    let (mut parts, mut done) = (Vec::new(), 0);
    let prose =
        |lines: &[&'a str]| lines.iter().map(|it| Part::Line(Snippet::new(it))).collect::<Vec<_>>();
    for run in runs {
        let lines: Vec<&str> = run.iter().map(|&index| survey.lines[index]).collect();
        let Some(grid) = aligned::grid(&lines, None, meter)? else { continue };
        let header = run[run.len() - 1 - grid.rows.len()];
        parts.extend(prose(&survey.lines[done..header]));
        parts.push(Part::Table(grid));
        done = run[run.len() - 1] + 1;
        let within = (header..done).filter(|&index| survey.kinds[index] == LineKind::Aside);
        parts.extend(within.map(|index| Part::Line(Snippet::new(survey.lines[index]))));
    }
    parts.extend(prose(&survey.lines[done..]));
    Ok(parts)
}

impl<'a> Survey<'a> {
    fn new(lines: &[&'a str], meter: &Meter<'_>) -> Result<Self, Stop> {
        let content = lines.iter().enumerate().filter(|(_, line)| is_content(line));
        let rows = content.filter_map(|(index, line)| Some((index, Line::row(line)?)));
        let is_apart = |index: usize| index > 0 && lines[index - 1].trim().is_empty();
        let mut columns: (Vec<_>, Vec<_>, Vec<_>) = Default::default();
        for (index, line) in rows {
            meter.hold(SURVEYED_LINE_BYTES + piece_count(line.text) * size_of::<Snippet<'_>>())?;
            meter.spend(STEP_WORK + line.text.len())?;
            columns.extend([(line.text, line.cells(), is_apart(index))]);
        }
        let (lines, cells, is_apart) = columns;
        let (mut kinds, mut awaits_value) = (Vec::new(), false);
        for line in &lines {
            meter.spend(STEP_WORK + line.len())?;
            let field = field_on(line);
            let is_aside = field.is_some()
                || awaits_value
                || arguments(line.trim())
                    .is_some_and(|it| it.1.starts_with(['=', '→']) || it.1.starts_with("->"))
                || line.starts_with('#')
                || line.starts_with("//");
            kinds.push(if is_aside { LineKind::Aside } else { LineKind::Unsure });
            awaits_value = field.is_some_and(|(role, is_open)| is_open && role != Role::States);
        }
        let names = row_names(&cells, 0);
        for (row, kind) in cells.iter().zip(&mut kinds).filter(|it| *it.1 == LineKind::Unsure) {
            meter.spend(STEP_WORK * row.len())?;
            let is_cell = |text: &str| is_nothing(text) || is_target(text, &names);
            let is_header = row[0].text.len() > 1 && is_over_states(&row[0].text);
            let hits = filled(&row[1..]).filter(|text| is_cell(text)).count();
            let leads = filled(&row[1..]).take(2).all(is_cell);
            if !is_header && hits > 0 && (leads || 2 * hits >= row.len() - 1) && !is_legend(row) {
                *kind = LineKind::Row;
            }
        }
        let rows = cells.iter().zip(&kinds).filter(|it| *it.1 == LineKind::Row);
        let targets = all_mentions(rows.flat_map(|(row, _)| filled(&row[1..])), meter)?;
        Ok(Self { lines, cells, kinds, is_apart, targets })
    }

    /// Whether this line is the header of a table with a row for each move.
    fn opens_moves(&self, index: usize) -> bool {
        let header =
            || Line::header(self.lines[index]).and_then(|line| move_columns(&line.cells()));
        self.kinds[index] == LineKind::Unsure
            && (3..10).contains(&self.cells[index].len())
            && is_filler(&self.cells[index][1].text)
            && header().is_some()
    }

    /// The lines of each table, with a few before its first row.
    fn runs(&self, meter: &Meter<'_>) -> Result<Vec<Vec<usize>>, Stop> {
        let (mut runs, mut above) = (Vec::<Vec<usize>>::new(), Vec::new());
        let (mut named, mut has_moves) = (HashSet::default(), false);
        for (index, row) in self.cells.iter().enumerate() {
            meter.spend(STEP_WORK * row.len())?;
            let name = plain_name(&row[0].text);
            // Leaving out a row that has no mark and that no other names cannot change the language.
            let is_marked = without_marks(&row[0].text) != row[0].text && !is_legend(row);
            let is_needed = !named.contains(&name) && (is_marked || self.targets.contains(&name));
            let line = self.lines[index].trim_end();
            let is_prose = line.ends_with(['.', ':'])
                || (row.len() > 4 && is_sentence(line))
                || is_legend(row);
            let is_as_long = index > 0 && self.cells[index - 1].len() == row.len();
            let is_alike = !is_prose
                && row.len() > 1
                && if has_moves { row.len() > 2 } else { is_as_long && !self.is_apart[index] };
            let is_needed = is_needed
                || is_alike
                || (named.contains(&name)
                    && !is_sentence(self.lines[index])
                    && row.len() <= self.cells[index - 1].len());
            let is_open = above.is_empty() && !runs.is_empty();
            match self.kinds[index] {
                LineKind::Aside => continue,
                _ if self.opens_moves(index) => {
                    has_moves = true;
                    runs.push(Vec::new());
                    above.clear();
                    named.clear();
                }
                LineKind::Unsure if !(is_needed && is_open) => {
                    above.push(index);
                    continue;
                }
                _ if is_open => {}
                _ => {
                    has_moves = false;
                    runs.push(above.split_off(above.len().saturating_sub(HEADER_LINES)));
                    above.clear();
                    named.clear();
                }
            }
            runs.last_mut().into_iter().for_each(|run| run.push(index));
            named.insert(name);
        }
        Ok(runs)
    }
}

/// `* = accepting state`, `-> marks the start`.
fn is_legend(row: &Row<'_>) -> bool {
    let name = without_marks(&row[0].text);
    let explains = |text: &str| {
        Marks::of_phrase(text.trim_matches([',', '.', ';', '('])).is_some_and(Marks::any)
    };
    let is_word = |text: &str| text.len() > 3 && text.chars().all(char::is_alphabetic);
    name != row[0].text
        && (["=", ":", "-", "is"].contains(&name)
            || (is_word(name)
                && row.len() <= 2
                && explains(name)
                && filled(&row[1..]).all(is_word))
            || (is_word(name)
                && filled(&row[1..]).any(|it| is_word(it) && explains(it))
                && filled(&row[1..]).any(|it| ["the", "a", "an", "state", "states"].contains(&it))))
}
