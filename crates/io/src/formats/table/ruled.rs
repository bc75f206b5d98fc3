//! Tables whose cells stand between bars: those of Markdown, and boxes drawn in text.

use super::grid::Row;
use super::notation::{BARS, is_rule};
use crate::loose::Snippet;
use crate::loose::markup::plain;

/// How many of `lines`, from the first on, make a table with bars. 0 if the first starts none.
pub(super) fn length(lines: &[&str]) -> usize {
    let Some(first) = lines.first().filter(|line| has_bar(line)) else { return 0 };
    let is_underlined = |index: usize| {
        let next = lines[index + 1..].iter().find(|line| !line.trim().is_empty());
        next.is_some_and(|line| {
            is_rule(line) && (line.contains(|c| !"-= ".contains(c)) || index == 0)
        })
    };
    let (is_bordered, width) = (has_border(first), split_row(first).len());
    let (mut end, mut after_blank, mut rules) = (1, false, 0);
    for (index, line) in lines.iter().enumerate().skip(1) {
        if line.trim().is_empty() {
            after_blank = true;
        } else if is_rule(line) {
            rules += 1;
            // The line under a header belongs to it, even where every line has a blank one after it.
            after_blank &= end > 1;
        } else {
            let fits = (is_bordered && has_border(line))
                || split_row(line).len() == width
                || (!after_blank && split(line, false).len() == split(first, false).len())
                || !(is_bordered || after_blank || line.trim_end().ends_with('.'));
            let opens_table = (after_blank || rules > 1) && is_underlined(index);
            if !has_bar(line) || !fits || opens_table {
                break;
            }
            (end, after_blank, rules) = (index + 1, false, 0);
        }
    }
    if end > 1 || (is_bordered && is_underlined(0)) { end } else { 0 }
}

pub(super) fn rows<'a>(lines: &[&'a str]) -> Vec<Row<'a>> {
    let lines = lines.iter().filter(|line| has_bar(line));
    // In a table without a border, a bar that opens a line follows an empty cell.
    let is_bordered =
        lines.clone().filter(|line| has_border(line)).count() * 2 > lines.clone().count();
    lines.map(|line| split(line, is_bordered && has_border(line))).collect()
}

fn has_bar(line: &str) -> bool {
    line.contains(BARS) && !is_rule(line)
}

fn has_border(line: &str) -> bool {
    line.trim_start().starts_with(BARS)
}

fn split_row(line: &str) -> Row<'_> {
    split(line, has_border(line))
}

/// The cells between bars. With a border, a bar at either end of the line parts no cells.
fn split(line: &str, has_border: bool) -> Row<'_> {
    let line = line.trim();
    let inside = line.strip_prefix(BARS).filter(|_| has_border).unwrap_or(line);
    // A name may hold a bar of another kind than those that are drawn.
    let is_ascii = line.chars().find(|c| BARS.contains(c)) == Some('|');
    let mut is_escaped = false;
    let is_bar = |c: char| {
        let was_escaped = is_escaped;
        is_escaped = c == '\\' && !was_escaped;
        BARS.contains(&c) && (c == '|') == is_ascii && !was_escaped
    };
    let mut spans: Vec<&str> = inside.split(is_bar).collect();
    if has_border && matches!(spans[..], [_, .., ""]) {
        spans.pop();
    }
    spans.into_iter().map(str::trim).map(|span| Snippet { text: plain(span), span }).collect()
}
