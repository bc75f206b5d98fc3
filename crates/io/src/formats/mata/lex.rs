//! Lines, tokens and quoting.

use std::borrow::Cow;

use crate::Error;
use crate::source::{Source, end_of};

pub(super) fn is_blank_or_comment(line: &str) -> bool {
    matches!(line.trim_ascii_start().as_bytes(), [] | [b'#', ..])
}

/// The first line of `text` with those that a backslash joins to it, and the text after them.
pub(super) fn logical_line(text: &str) -> (&str, &str) {
    let mut start = 0;
    loop {
        let Some(length) = memchr::memchr(b'\n', &text.as_bytes()[start..]) else {
            return (text, end_of(text));
        };
        let (line, rest) = (&text[start..start + length], &text[start + length + 1..]);
        let continues = line.trim_ascii_end().ends_with('\\')
            && !is_blank_or_comment(line)
            && !rest.trim_start_matches([' ', '\t']).starts_with(['@', '%']);
        if !continues {
            return (&text[..start + length], rest);
        }
        start += length + 1;
    }
}

/// A word, a quoted name, or one of `( ) & | !`, as it stands in the text.
#[derive(Clone, Copy)]
pub(super) struct Token<'a>(pub(super) &'a str);

impl<'a> Token<'a> {
    pub(super) fn is_operator(self) -> bool {
        matches!(self.0, "(" | ")" | "&" | "|" | "!")
    }

    /// The name without its quotes. A backslash escapes only a quote or a backslash.
    pub(super) fn name(self) -> Cow<'a, str> {
        let Some(inner) = self.0.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
            return self.0.into();
        };
        if !inner.contains('\\') {
            return inner.into();
        }
        let parts: Vec<String> =
            inner.split(r"\\").map(|part| part.replace("\\\"", "\"")).collect();
        parts.join("\\").into()
    }
}

/// Replaces `tokens` by those of a logical line. With `classes`, `[…]` is part of a word whatever
/// it holds.
pub(super) fn tokenize<'a>(
    line: &'a str,
    classes: bool,
    tokens: &mut Vec<Token<'a>>,
    source: &Source<'_>,
) -> Result<(), Error> {
    tokens.clear();
    let mut rest = line.trim_ascii_start();
    while let Some(&first) = rest.as_bytes().first() {
        let length = match first {
            b'#' => rest.find('\n').unwrap_or(rest.len()),
            b'\\' if ends_line(&rest[1..]) => 1,
            _ => {
                let length = token_length(rest, classes, source)?;
                source.meter().push(tokens, Token(&rest[..length]))?;
                length
            }
        };
        rest = rest[length..].trim_ascii_start();
    }
    Ok(())
}

fn ends_line(rest: &str) -> bool {
    matches!(rest.trim_start_matches([' ', '\t']).as_bytes(), [] | [b'\n', ..])
}

fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b"#()&|!".contains(&byte)
}

fn token_length(text: &str, classes: bool, source: &Source<'_>) -> Result<usize, Error> {
    let bytes = text.as_bytes();
    let closed = |open: usize, close: u8| {
        closing(&bytes[open..], close).map(|at| open + at + 1).ok_or_else(|| {
            let message = format!("expected a closing `{}` on this line", char::from(close));
            source.error(&text[open..], message)
        })
    };
    let mut end = 0;
    while let Some(&byte) = bytes.get(end) {
        end = match byte {
            b'\\' if ends_line(&text[end + 1..]) => break,
            _ if ends_word(byte) => return Ok(end.max(1)),
            b'"' if end == 0 => closed(0, b'"')?,
            _ if byte == b'"' || bytes[0] == b'"' => {
                return Err(source.error(&text[end..], "expected quotes around the whole name"));
            }
            b'[' if classes => closed(end, b']')?,
            _ => end + 1,
        };
    }
    Ok(end)
}

/// Where the first `close` after the opening byte is that no backslash escapes.
fn closing(bytes: &[u8], close: u8) -> Option<usize> {
    let mut is_escaped = true;
    bytes.iter().take_while(|&&byte| byte != b'\n').enumerate().position(|(at, &byte)| {
        let is_close = byte == close && !is_escaped;
        is_escaped = at > 0 && byte == b'\\' && !is_escaped;
        is_close
    })
}

/// Whether a name would be misread without quotes, here or by Mata.
pub(super) fn needs_quotes(name: &str) -> bool {
    let is_awkward = |c: char| c.is_whitespace() || c.is_control() || r##""#\()&|!@%"##.contains(c);
    name.is_empty() || name.contains(is_awkward)
}

pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', r"\\").replace('"', "\\\""))
}
