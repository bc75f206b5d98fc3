//! Finds the rules of a file, and takes each apart into its pattern and its flags.

use super::remark::Remark;
use crate::codec::Likeness;
use crate::error::{Place, excerpt};
use crate::slices::offset_in;
use crate::source::{first_lines, lines};

/// The flags by which Snort says which part of a packet to search, and others that change which
/// match is reported but not whether there is one.
const IGNORED_FLAGS: &str = "BCDEGHIKMOPRSUYg";

pub(super) struct Rule<'a> {
    /// Counts from 1.
    pub(super) line_number: usize,
    line: &'a str,
    /// The line without the white space around it.
    pub(super) text: &'a str,
    /// A string that is given alone need not be wrapped in slashes to start with one.
    is_from_file: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub(super) ignores_case: bool,
    pub(super) dot_matches_newline: bool,
    pub(super) multi_line: bool,
    pub(super) extended: bool,
    pub(super) anchored: bool,
    pub(super) unicode: bool,
}

pub(super) struct Pattern<'a> {
    pub(super) text: &'a str,
    /// Where it starts in the text of its rule.
    pub(super) offset: usize,
    pub(super) flags: Flags,
}

/// Any text is a list of patterns, so only slashes and flags on every line are a sign.
pub(super) fn detect(text: &str) -> Likeness {
    let mut rules = first_lines(text).filter(|line| !line.starts_with('#')).take(20).peekable();
    if rules.peek().is_some() && rules.all(|line| delimited(line).is_ok()) {
        Likeness::Maybe
    } else {
        Likeness::No
    }
}

/// Every line that is neither blank nor a comment.
pub(super) fn rules_of_file(text: &str) -> impl Iterator<Item = Rule<'_>> {
    let rule = |(line, line_number)| {
        let text = trim(line);
        let is_rule = !text.is_empty() && !text.starts_with('#');
        is_rule.then_some(Rule { line_number, line, text, is_from_file: true })
    };
    lines(text).zip(1..).filter_map(rule)
}

/// Leaves a last space that a backslash escapes.
fn trim(line: &str) -> &str {
    let line = line.trim_ascii_start();
    let trimmed = line.trim_ascii_end();
    let backslashes = trimmed.bytes().rev().take_while(|&byte| byte == b'\\').count();
    &line[..line.len().min(trimmed.len() + backslashes % 2)]
}

impl<'a> Rule<'a> {
    pub(super) fn given(text: &'a str, line_number: usize) -> Self {
        Self { line_number, line: text, text, is_from_file: false }
    }

    /// The place of a byte of [`text`](Self::text).
    pub(super) fn place(&self, offset: usize) -> Place {
        let indent = offset_in(self.line, self.text);
        Place::new(self.line, indent + offset).below(self.line_number - 1)
    }

    pub(super) fn pattern(&self, doubts: &mut Vec<Remark>) -> Result<Pattern<'a>, Remark> {
        let text = self.text;
        if text.starts_with('/') {
            match delimited(text) {
                Err(_) if !self.is_from_file => {}
                outcome => return outcome,
            }
        }
        if is_whole_snort_rule(text) {
            let message = "this is a whole Snort rule; give only the /pattern/ of its pcre option";
            return Err(Remark::new(0, message));
        }
        if text.len() < self.line.len() {
            let message = "the space around the pattern is left out; to keep it, write /pattern/";
            doubts.push(Remark::new(0, message));
        }
        let unquoted = text.strip_prefix('"').map(|rest| rest.trim_end_matches('"'));
        if self.is_from_file && unquoted.is_some_and(|rest| delimited(rest).is_ok()) {
            let message = "this looks like /pattern/flags after a quote, but all of it is read as \
                           a pattern; remove the quote, or escape it";
            doubts.push(Remark::new(0, message));
        }
        Ok(Pattern { text, offset: 0, flags: Flags::default() })
    }
}

/// Reads `/pattern/flags`.
fn delimited(text: &str) -> Result<Pattern<'_>, Remark> {
    const ADVICE: &str = "a pattern that starts with a slash is written `\\/…`";
    let Some((pattern, letters)) = text.strip_prefix('/').and_then(|rest| rest.rsplit_once('/'))
    else {
        return Err(Remark::new(0, format!("this `/` is never closed; {ADVICE}")));
    };
    let mut flags = Flags::default();
    for (index, letter) in letters.char_indices() {
        match letter {
            'i' => flags.ignores_case = true,
            's' => flags.dot_matches_newline = true,
            'm' => flags.multi_line = true,
            'x' => flags.extended = true,
            'A' => flags.anchored = true,
            'u' => flags.unicode = true,
            _ if IGNORED_FLAGS.contains(letter) => {}
            _ => {
                let found = excerpt(&letter.to_string());
                let message = format!("unknown flag `{found}` after the last `/`; {ADVICE}");
                return Err(Remark::new(text.len() - letters.len() + index, message));
            }
        }
    }
    Ok(Pattern { text: pattern, offset: 1, flags })
}

/// Snort's own files end in `.rules` too, and most of their lines would pass for patterns.
fn is_whole_snort_rule(text: &str) -> bool {
    const ACTIONS: [&str; 7] = ["alert", "block", "drop", "log", "pass", "reject", "sdrop"];
    text.ends_with([')', '\\'])
        && text.split_once(' ').is_some_and(|(action, _)| ACTIONS.contains(&action))
        && ["msg:", "sid:"].iter().any(|option| text.contains(option))
}
