//! One page of headings, sentences, formulas and a table, in three notations.

use std::io::{self, Write};

use crate::Format;
use crate::formats::table::layout::TableRows;
use crate::formats::table::{latex, markdown, text};

/// Writes each block as it comes, with a blank line between each two.
pub(super) struct Page<'a> {
    /// Markdown, LaTeX, or else plain text.
    format: Format,
    out: &'a mut dyn Write,
    is_blank: bool,
}

impl<'a> Page<'a> {
    pub(super) fn new(format: Format, out: &'a mut dyn Write) -> Self {
        Self { format, out, is_blank: true }
    }

    fn begin_block(&mut self) -> io::Result<Format> {
        if !std::mem::take(&mut self.is_blank) {
            writeln!(self.out)?;
        }
        Ok(self.format)
    }

    pub(super) fn heading(&mut self, title: &str) -> io::Result<()> {
        match self.begin_block()? {
            Format::Markdown => writeln!(self.out, "## {title}"),
            Format::Latex => writeln!(self.out, "\\section*{{{}}}", latex::escape(title)),
            _ => writeln!(self.out, "{title}\n{}", "-".repeat(title.chars().count())),
        }
    }

    /// `prose` holds no name from the automaton.
    pub(super) fn prose(&mut self, prose: &str) -> io::Result<()> {
        match self.begin_block()? {
            Format::Latex => writeln!(self.out, "{}", latex::escape(prose)),
            _ => writeln!(self.out, "{prose}"),
        }
    }

    /// Lines that belong together, after the line that introduces them.
    pub(super) fn formulas(
        &mut self,
        lead: Option<&str>,
        mut lines: impl Iterator<Item = String>,
    ) -> io::Result<()> {
        let (format, out) = (self.begin_block()?, &mut self.out);
        match format {
            Format::Markdown => {
                lead.iter().try_for_each(|lead| writeln!(out, "{}\n", markdown::escape(lead)))?;
                lines.try_for_each(|line| writeln!(out, "- {}", markdown::escape(&line)))
            }
            Format::Latex => {
                let indented =
                    lines.map(|it| format!("\\hspace*{{1em}}{}", latex::typewriter(&it)));
                for (index, line) in
                    lead.map(latex::typewriter).into_iter().chain(indented).enumerate()
                {
                    write!(out, "{}{line}", if index > 0 { " \\\\\n" } else { "" })?;
                }
                writeln!(out)
            }
            _ => {
                lead.iter().try_for_each(|lead| writeln!(out, "{lead}"))?;
                lines.try_for_each(|line| writeln!(out, "  {line}"))
            }
        }
    }

    /// Its first two columns name the states.
    pub(super) fn table(&mut self, rows: impl TableRows) -> io::Result<()> {
        match self.begin_block()? {
            Format::Markdown => markdown::write(rows, self.out),
            Format::Latex => latex::write_table(rows, 2, self.out),
            _ => text::write(rows, self.out),
        }
    }
}
