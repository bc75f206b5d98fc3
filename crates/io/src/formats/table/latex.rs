//! Whole LaTeX documents that a bare pdfLaTeX compiles.
//!
//! Names are set in the typewriter font, the only default one that has every ASCII character.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::layout::{TableRows, widths};

const A4_POINTS: usize = 598;
const MARGIN_POINTS: usize = 56;
/// Near the largest length that TeX can hold.
const WIDEST_POINTS: usize = 16_000;
const POINTS_PER_CHARACTER: usize = 6;
/// The space around a column, in characters.
const COLUMN_GAP: usize = 2;

/// The Greek letters that TeX has commands for, and the signs of tables and explanations.
const MATH: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta \
    ι iota κ kappa λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi ϕ phi \
    χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega \
    ∅ emptyset → rightarrow ∪ cup … ldots";

/// A document whose page has room for lines of `width` characters.
pub(crate) fn write_document(
    width: usize,
    out: &mut dyn Write,
    write_body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let paper = (width * POINTS_PER_CHARACTER + 2 * MARGIN_POINTS).clamp(A4_POINTS, WIDEST_POINTS);
    writeln!(out, "\\documentclass[a4paper]{{article}}")?;
    writeln!(out, "\\usepackage[paperwidth={paper}pt,margin={MARGIN_POINTS}pt]{{geometry}}")?;
    writeln!(out, "\\usepackage{{longtable}}\n\\pagestyle{{empty}}\n\\begin{{document}}")?;
    write_body(out)?;
    writeln!(out, "\\end{{document}}")
}

/// The width of a table, in characters.
pub(crate) fn table_width(rows: impl TableRows) -> io::Result<usize> {
    Ok(widths(rows)?.iter().map(|width| width + COLUMN_GAP).sum())
}

/// A table with a rule under its first row and after its first `head_columns` columns.
pub(crate) fn write_table(
    rows: impl TableRows,
    head_columns: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (index, row) in rows.enumerate() {
        let row = row?;
        let cells = row.iter().map(|cell| typewriter(cell)).collect::<Vec<_>>().join(" & ");
        // A header that repeats on each page would line up only after a second run.
        if index == 0 {
            let (head, rest) = ("r".repeat(head_columns), "l".repeat(row.len() - head_columns));
            writeln!(out, "\\begin{{longtable}}{{{head}|{rest}}}\n{cells} \\\\ \\hline")?;
        } else {
            writeln!(out, "{cells} \\\\")?;
        }
    }
    writeln!(out, "\\end{{longtable}}")
}

/// Any text, shown as it is.
pub(crate) fn typewriter(text: &str) -> String {
    format!("\\texttt{{{}}}", escape(text).replace("  ", " \\ "))
}

/// A character that the default fonts lack is shown by its number, as `<U+4E2D>`.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        _ = match c {
            '#' | '%' | '&' => write!(escaped, "\\{c}"),
            '\\' | '{' | '}' | '_' | '^' | '~' | '$' => write!(escaped, "\\symbol{{{}}}", c as u8),
            // After `!` or `?` it would form a ligature.
            '`' => escaped.write_str("{}`"),
            '–' => escaped.write_str("\\textrm{--}"),
            ' '..='~' => escaped.write_char(c),
            'À'..='ÿ' if !"ÐÞðþ×÷".contains(c) => escaped.write_char(c),
            _ if let Some(command) = math_command(c) => write!(escaped, "$\\{command}$"),
            _ => write!(escaped, "<U+{:04X}>", u32::from(c)),
        };
    }
    escaped
}

fn math_command(sign: char) -> Option<&'static str> {
    MATH.split_once(sign)?.1.split_whitespace().next()
}
