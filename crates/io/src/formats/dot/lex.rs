//! The tokens of the DOT language.

use std::borrow::Cow;

use crate::Error;
use crate::loose::markup::entity;
use crate::source::Source;

/// An identifier, number, string or piece of punctuation. At the end of the text it is empty.
#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: TokenKind,
    pub(super) span: &'a str,
    /// Without its quotes. Escapes other than `\"` are left, since only labels have them.
    pub(super) value: Cow<'a, str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Word,
    Quoted,
    Html,
    Punctuation,
}

impl Token<'_> {
    /// Whether this is the given keyword or punctuation.
    pub(super) fn is(&self, text: &str) -> bool {
        self.span.eq_ignore_ascii_case(text)
    }
}

/// Takes the next token off `rest`.
pub(super) fn next<'a>(rest: &mut &'a str, source: &Source<'a>) -> Result<Token<'a>, Error> {
    let text = skip_trivia(rest);
    let unclosed = |what| source.error(text, format!("this {what} is never closed"));
    let (kind, length, value) = match text.as_bytes() {
        [b'/', b'*', ..] => return Err(unclosed("comment")),
        [b'"', ..] => {
            let (length, value) = joined_strings(text).ok_or_else(|| unclosed("string"))?;
            (TokenKind::Quoted, length, Some(value))
        }
        [b'<', ..] => {
            let length = html_length(text).ok_or_else(|| unclosed("`<`"))?;
            (TokenKind::Html, length, Some(text[1..length - 1].into()))
        }
        [b'-', b'>' | b'-', ..] => (TokenKind::Punctuation, 2, None),
        [b'-' | b'.' | b'0'..=b'9', ..] => {
            (TokenKind::Word, 1 + word_length(&text[1..], |c| c == '.'), None)
        }
        _ => match word_length(text, |_| false) {
            0 => (TokenKind::Punctuation, text.len().min(1), None),
            length => (TokenKind::Word, length, None),
        },
    };
    let span;
    (span, *rest) = text.split_at(length);
    Ok(Token { kind, span, value: value.unwrap_or(span.into()) })
}

/// Skips spaces, comments and the `#` lines of a preprocessor.
pub(super) fn skip_trivia(mut text: &str) -> &str {
    loop {
        text = text.trim_ascii_start();
        if text.starts_with("//") || text.starts_with('#') {
            text = &text[text.find('\n').unwrap_or(text.len())..];
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|c| c.split_once("*/")) {
            text = rest;
        } else {
            return text;
        }
    }
}

fn word_length(text: &str, also: impl Fn(char) -> bool) -> usize {
    let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii();
    text.find(|c: char| !(is_letter(c) || also(c))).unwrap_or(text.len())
}

/// `"a" + "b"` is one string.
fn joined_strings(text: &str) -> Option<(usize, Cow<'_, str>)> {
    let (mut value, mut rest) = string(text)?;
    while let Some(next) = skip_trivia(rest).strip_prefix('+').map(skip_trivia) {
        let more;
        (more, rest) = string(next)?;
        value += more;
    }
    Some((text.len() - rest.len(), value))
}

/// The string at the start of `text`, and what follows it.
fn string(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let mut rest = text.strip_prefix('"')?;
    let mut value = Cow::Borrowed("");
    loop {
        let stop = rest.find(['"', '\\'])?;
        value += &rest[..stop];
        let (kept, length) = match &rest.as_bytes()[stop..] {
            [b'"', ..] => return Some((value, &rest[stop + 1..])),
            [_, b'"', ..] => ("\"", 2),
            [_, b'\n', ..] => ("", 2),
            [_, b'\\', ..] => ("\\\\", 2),
            _ => ("\\", 1),
        };
        value += kept;
        rest = &rest[stop + length..];
    }
}

fn html_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    let end = text.bytes().position(|byte| {
        depth = depth + usize::from(byte == b'<') - usize::from(byte == b'>');
        depth == 0
    });
    end.map(|end| end + 1)
}

impl Token<'_> {
    /// The text that Graphviz shows for this token as a label.
    pub(super) fn shown(&self) -> String {
        let mut shown = String::new();
        let mut rest = &*self.value;
        while let Some(first) = rest.chars().next() {
            rest = &rest[first.len_utf8()..];
            match first {
                '&' => shown.push(entity(&mut rest).unwrap_or('&')),
                '<' if self.kind == TokenKind::Html => {
                    let (tag, after) = rest.split_once('>').unwrap_or_default();
                    let is_break = tag.get(..2).is_some_and(|name| name.eq_ignore_ascii_case("br"));
                    shown.extend(is_break.then_some('\n'));
                    rest = after;
                }
                '\\' if self.kind != TokenKind::Html => {
                    // Graphviz drops the backslash of `\u00e0`, but its author meant an escape.
                    let is_foreign =
                        |c: char| (c.is_alphanumeric() || c == ' ') && !"nlr".contains(c);
                    let is_command = ["lambda", "ldots"].iter().any(|name| rest.starts_with(name));
                    if rest.starts_with(is_foreign) || is_command {
                        shown.push('\\');
                        continue;
                    }
                    let mut after = rest.chars();
                    shown.extend(after.next().map(|c| if "nlr".contains(c) { '\n' } else { c }));
                    rest = after.as_str();
                }
                _ => shown.push(first),
            }
        }
        shown
    }
}
