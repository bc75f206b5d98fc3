//! The marks, names and sets inside the cells of a table.

use std::borrow::Cow;

use powerset_core::LabelMode;

use crate::label_list::{Entry, parse_legend};
use crate::loose::brackets::{piece_length, split_outside};
use crate::loose::marks::Marks;
use crate::quoting::{is_invisible, quote};
use crate::symbol_list::kind_called;

pub(super) const CORNER: &str = "δ";
/// In the corner, this tells an automaton without start states from a forgotten arrow.
pub(super) const NO_START: &str = "no start";
pub(super) const EMPTY_SET: &str = "∅";
pub(super) const NO_MOVE: &str = "-";
/// What is drawn between columns.
pub(super) const BARS: [char; 4] = ['|', '│', '║', '┃'];
/// Those that the writer puts in quotes.
pub(super) const QUOTED_BARS: [char; 2] = ['|', '│'];

/// Whether `text` is what people write over the column of states.
pub(super) fn is_corner(text: &str) -> bool {
    let is_about_states = |part: &str| {
        let last_word = part.trim_end().rsplit(' ').next().unwrap_or_default();
        ["state", "states", "Σ"].iter().any(|known| known.eq_ignore_ascii_case(last_word))
    };
    is_delta(text) || (!text.starts_with('"') && text.split(['/', '\\']).any(is_about_states))
}

/// Whether `text` names the transition function, as `δ`, `δ'` and `δ(q, a)` do.
pub(super) fn is_delta(text: &str) -> bool {
    let after = ["δ", "Δ", "𝛿", "delta", "Delta"].iter().find_map(|name| text.strip_prefix(name));
    after.is_some_and(|after| {
        after.is_empty() || after.starts_with(['\'', '′', '(']) || !notes(text).is_empty()
    })
}

/// What a corner such as `δ (no start, bytes)` says about the whole table.
pub(super) fn notes(corner: &str) -> Vec<&str> {
    let inside = corner.split_once('(').and_then(|(_, rest)| rest.strip_suffix(')'));
    let notes: Vec<&str> = inside.into_iter().flat_map(|it| it.split(',')).map(str::trim).collect();
    let is_known = |note: &&str| *note == NO_START || kind_called(note).is_some();
    if notes.iter().all(is_known) { notes } else { Vec::new() }
}

/// What the heading of the column of labels says, if `heading` is that.
pub(super) fn label_legend(heading: &str) -> Option<(LabelMode, Vec<Entry>)> {
    parse_legend(heading.strip_prefix('(')?.strip_suffix(')')?)
}

/// Whether `text` is one of the letters `A`, `B`, …, `AA` that may stand to the left of the rows.
pub(super) fn is_row_letter(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// Whether a line is only drawn, as `|---|---|` and `────┼────` are.
pub(super) fn is_rule(line: &str) -> bool {
    let is_stroke = |c: char| "-=_".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c);
    line.contains(|c| is_stroke(c) && !BARS.contains(&c))
        && line.chars().all(|c| is_stroke(c) || "|+: \t".contains(c))
}

/// A cell or a row's name, read as a set. Equal sets may differ in order and spacing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Set<'a> {
    pub(super) has_braces: bool,
    /// Sorted, and still in their quotes.
    pub(super) members: Vec<&'a str>,
}

impl<'a> Set<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let braced = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let inside = match text {
            EMPTY_SET => Some(""),
            _ => braced.filter(|_| piece_length(text) == Some(text.len())),
        };
        let members = split_outside(inside.unwrap_or(text), |c| c == ',').map(str::trim);
        let mut members: Vec<&str> = members.filter(|member| !member.is_empty()).collect();
        members.sort_unstable();
        Self { has_braces: inside.is_some(), members }
    }
}

/// A state's name, in quotes if a reader would take it for anything else.
pub(super) fn spell_state(name: Cow<'_, str>) -> Cow<'_, str> {
    if is_plain(&name) { name } else { quote(&name).into() }
}

fn is_plain(name: &str) -> bool {
    let is_one_token = || {
        let in_a_set = format!("{{{name}}}");
        piece_length(&in_a_set) == Some(in_a_set.len())
            && split_outside(name, |c| c == ' ' || c == ',').count() == 1
    };
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphanumeric());
    !name.is_empty()
        && !is_corner(name)
        && (is_word
            || (Marks::default().take_reserved(name) == name
                && !name.starts_with(['"', '#', '-', '`', '~'])
                && !name.contains(|c| is_invisible(c) || QUOTED_BARS.contains(&c))
                && !is_rule(name)
                && !name.starts_with(BARS)
                && is_one_token()))
}

/// Whether a line opens or closes a block of code in Markdown.
pub(super) fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence))
}
