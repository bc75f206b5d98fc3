//! Tables in Markdown. Each transition table of a document is one automaton; prose and tables of
//! other things are passed over, and so are code blocks unless they hold the only table.

use std::io::{self, Write};

use powerset_core::{Meter, Nfa, Stop};

use super::grid::{Part, hold_cells};
use super::layout::{Arrows, TableRows, padded, widths};
use super::notation::is_fence;
use super::sheet::{self, Header};
use super::{document, ruled, text, written};
use crate::Error;
use crate::codec::Likeness;
use crate::loose::Snippet;
use crate::loose::keys::{Role, role};
use crate::loose::statement::field_on;
use crate::source::{STEP_WORK, Source, head};

pub(super) fn examine(text: &str, meter: &Meter<'_>) -> Result<Likeness, Stop> {
    let text = head(text);
    if !text.contains('|') && !text.contains("```") {
        return Ok(Likeness::No);
    }
    document::likeness(&parts(text, meter)?, meter)
}

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    document::read(parts(source.text(), source.meter())?, source)
}

pub(crate) fn write(rows: impl TableRows, out: &mut dyn Write) -> io::Result<()> {
    let rows = rows.map(|row| Ok(row?.iter().map(|cell| escape(cell)).collect()));
    let widths: Vec<usize> = widths(rows.clone())?.iter().map(|&width| width.max(1)).collect();
    for (index, row) in rows.enumerate() {
        writeln!(out, "| {} |", padded(&row?, &widths).join(" | "))?;
        if index == 0 {
            widths.iter().try_for_each(|width| write!(out, "|{}", "-".repeat(width + 2)))?;
            writeln!(out, "|")?;
        }
    }
    Ok(())
}

/// `text` as Markdown that shows exactly that text.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if "\\|*_`<>[]&~$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

fn parts<'a>(text: &'a str, meter: &Meter<'_>) -> Result<Vec<Part<'a>>, Stop> {
    hold_cells(text, meter)?;
    let lines: Vec<&str> = text.lines().collect();
    let (mut outside, mut with_code) = (Vec::new(), Vec::new());
    for (index, block) in lines.split(|line| is_fence(line)).enumerate() {
        let is_code = index % 2 == 1;
        let found = if is_code {
            block.iter().map(|it| Part::Line(Snippet::new(it))).collect()
        } else {
            prose_parts(block, meter)?
        };
        outside.extend(found);
        with_code.push((is_code, block));
    }
    if with_code.len() == 1 || document::likeness(&outside, meter)? >= Likeness::Certain {
        return Ok(outside);
    }
    hold_cells(text, meter)?;
    let mut all = Vec::new();
    for (is_code, block) in with_code {
        all.extend(if is_code { text::parts(block, meter) } else { prose_parts(block, meter) }?);
    }
    // A code block that only shows the syntax has no accepting state.
    let mentions_accepting = |part: &Part<'_>| match part {
        Part::Table(grid) => {
            grid.marks().accepting
                || grid.header.iter().any(|it| role(&it.text) == Some(Role::Accepting))
        }
        Part::Line(line) => {
            field_on(&line.text).is_some_and(|(role, _)| role == Role::Accepting)
                || line.text.starts_with("F =")
        }
    };
    Ok(if all.iter().any(mentions_accepting) { all } else { outside })
}

fn prose_parts<'a>(mut lines: &[&'a str], meter: &Meter<'_>) -> Result<Vec<Part<'a>>, Stop> {
    let mut parts = Vec::new();
    while let Some(first) = lines.first() {
        let length = if first.contains('|') { ruled::length(lines) } else { 0 };
        meter.spend(STEP_WORK * (1 + length))?;
        let rows = ruled::rows(&lines[..length]);
        let is_escaped = |cell: &Snippet<'_>| cell.span == escape(&cell.text);
        let heads = rows.iter().take(1).flatten().chain(rows.iter().map(|row| &row[0]));
        let table = if heads.into_iter().all(is_escaped) {
            written::grid(rows, Arrows::Unicode)
        } else {
            Err(rows)
        };
        match table {
            Ok(grid) => parts.push(Part::Table(grid)),
            Err(_) if length == 0 => parts.push(Part::Line(Snippet::new(first))),
            // Without a border it may be aligned text, in which blanks part some columns.
            Err(_)
                if !first.starts_with('|')
                    && let Some(found) = text::ruled_parts(&lines[..length], meter)? =>
            {
                parts.extend(found)
            }
            Err(rows) => parts.extend(sheet::parts(rows, Header::First, meter)?),
        }
        lines = &lines[length.max(1)..];
    }
    Ok(parts)
}
