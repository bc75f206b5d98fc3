//! Finds the sections of a text and their keys without reading the moves, since a key such as
//! `%Epsilon` holds for the moves before it too.

use powerset_core::AlphabetKind;

use super::lex::{is_blank_or_comment, logical_line, tokenize};
use crate::Error;
use crate::error::excerpt;
use crate::source::{Source, end_of, lines};

pub(super) struct Section<'a> {
    /// The line that starts with `@`.
    pub(super) header: &'a str,
    /// The lines that start with `%`, each with those that continue it.
    pub(super) keys: Vec<&'a str>,
    /// The runs of lines between them.
    pub(super) bodies: Vec<&'a str>,
}

pub(super) fn sections<'a>(source: &Source<'a>) -> Result<Vec<Section<'a>>, Error> {
    let mut rest = source.text();
    let (preamble, first) = rest.split_at(next_marker(rest));
    let stray = lines(preamble).find(|line| !is_blank_or_comment(line));
    if stray.is_some() || !first.starts_with('@') {
        let found = stray.or(lines(first).next()).unwrap_or(end_of(rest));
        return Err(source.expected(found.trim_start(), "a section such as `@NFA-explicit`"));
    }
    rest = first;

    let mut sections: Vec<Section<'a>> = Vec::new();
    while !rest.is_empty() {
        let (line, after) = logical_line(rest);
        let body;
        (body, rest) = after.split_at(next_marker(after));
        // Its place in the growing lists.
        source.hold(1, 2 * size_of::<Section<'_>>())?;
        match sections.last_mut() {
            Some(section) if line.starts_with('%') => {
                section.keys.push(line);
                section.bodies.push(body);
            }
            _ => sections.push(Section { header: line, keys: Vec::new(), bodies: vec![body] }),
        }
    }
    Ok(sections)
}

/// The kind of labels, and whether the section is spelled as in .vtf.
pub(super) fn section_type(
    header: &str,
    source: &Source<'_>,
) -> Result<(AlphabetKind, bool), Error> {
    let mut tokens = Vec::new();
    tokenize(header, false, &mut tokens, source)?;
    let name = tokens[0].0;
    let upper = name.to_ascii_uppercase();
    let found = match upper.strip_prefix("@NFA").or(upper.strip_prefix("@DFA")) {
        Some("") => (AlphabetKind::Explicit, true),
        Some("-EXPLICIT") => (AlphabetKind::Explicit, false),
        Some("-BITS") => (AlphabetKind::Bits, false),
        Some("-INTERVALS") => (AlphabetKind::Intervals, false),
        _ => {
            let what = match upper.split('-').next() {
                Some("@AFA") => "an alternating automaton",
                Some("@NFT") => "a transducer",
                Some("@NTA") => "a tree automaton",
                _ => "an unknown type of section",
            };
            let known = "@NFA, @NFA-explicit, @NFA-bits or @NFA-intervals";
            return Err(
                source.error(name, format!("`{}` is {what}; expected {known}", excerpt(name)))
            );
        }
    };
    match tokens.get(1) {
        Some(stray) => Err(source.expected(stray.0, "the end of the line")),
        None => Ok(found),
    }
}

/// Where the next `@` or `%` that opens a line is, or else the end.
fn next_marker(text: &str) -> usize {
    let opens_line = |&at: &usize| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    };
    memchr::memchr2_iter(b'@', b'%', text.as_bytes()).find(opens_line).unwrap_or(text.len())
}
