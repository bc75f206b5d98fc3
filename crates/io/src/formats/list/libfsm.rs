//! The text format of libfsm, which is over bytes.
//!
//! ```text
//! 0 -> 1 "a" .. "z", "_";
//! 1 -> 0;     # reads nothing
//! 1 -> 2 ?;   # reads any byte
//! start: 0;
//! end: 1, 2 = [7];
//! ```

use powerset_core::{LabelId, NfaStateId};

use crate::Error;
use crate::loose::{NfaDraft, Notation, Snippet};
use crate::quoting::quoted_length;
use crate::source::{Source, head};

/// How many statements must be well-formed for a text to be taken for this format.
const SAMPLE_STATEMENTS: usize = 50;

pub(super) fn is_like(text: &str) -> bool {
    let mut tokens = Tokens(head(text));
    let mut has_more_than_states = false;
    for _ in 0..SAMPLE_STATEMENTS {
        let opening = loop {
            match (tokens.next(), tokens.next()) {
                (name, ";") if is_name(name) => {}
                opening => break opening,
            }
        };
        let is_well_formed = match opening {
            ("", _) => break,
            ("start" | "end", ":") => true,
            (from, "->") => {
                is_name(from)
                    && is_name(tokens.next())
                    && !is_name(tokens.peek())
                    && tokens.peek() != ":"
            }
            _ => false,
        };
        let mut rest = std::iter::from_fn(|| Some(tokens.next())).take_while(|it| !it.is_empty());
        if !is_well_formed || rest.find(|token| [";", "->", ":"].contains(token)) != Some(";") {
            return false;
        }
        has_more_than_states = true;
    }
    has_more_than_states
}

pub(super) fn draft<'a>(source: &Source<'a>) -> Result<NfaDraft<'a>, Error> {
    let mut draft =
        NfaDraft::new(source.text().trim_start(), "add a line such as `start: 0;`", source)?;
    draft.texts.notation = Notation::Bytes;
    let mut reader = Reader { tokens: Tokens(source.text()), draft, source };
    while !reader.tokens.peek().is_empty() {
        reader.statement()?;
        reader.expect(";")?;
    }
    Ok(reader.draft)
}

struct Reader<'s, 'a> {
    tokens: Tokens<'a>,
    draft: NfaDraft<'a>,
    source: &'s Source<'a>,
}

impl<'a> Reader<'_, 'a> {
    fn statement(&mut self) -> Result<(), Error> {
        let mut ahead = self.tokens;
        match (ahead.next(), ahead.next()) {
            (key @ ("start" | "end"), ":") => {
                self.tokens = ahead;
                self.marked_states(key == "start")
            }
            (_, "->") => self.edge(),
            _ => self.state().map(drop),
        }
    }

    fn marked_states(&mut self, are_starts: bool) -> Result<(), Error> {
        loop {
            let state = self.state()?;
            let marked = if are_starts { &mut self.draft.start } else { &mut self.draft.accepting };
            self.source.meter().push(marked, state)?;
            if !are_starts && self.tokens.eat("=") {
                self.expect("[")?;
                while !self.tokens.eat("]") {
                    let id = self.tokens.next();
                    let label = id
                        .parse()
                        .map_err(|_| self.source.expected(id, "the number of an end id"))?;
                    self.draft.builder().add_label(state, LabelId::new(label)).make_room(
                        0,
                        0,
                        self.source.meter(),
                    )?;
                    self.tokens.eat(",");
                }
            }
            if !self.tokens.eat(",") {
                return Ok(());
            }
        }
    }

    fn edge(&mut self) -> Result<(), Error> {
        let from = self.state()?;
        self.expect("->")?;
        let (to, span) = (self.state()?, self.tokens.peek());
        let mut class = String::new();
        if self.tokens.eat("?") {
            class.push_str("\\x00-\\xff");
        }
        while self.tokens.peek().starts_with(['"', '\'']) {
            class += &self.byte()?;
            if self.tokens.eat("..") {
                class += &format!("-{}", self.byte()?);
            }
            self.tokens.eat(",");
        }
        let text = if class.is_empty() { "ε".to_owned() } else { format!("[{class}]") };
        let text = self.draft.texts.add(&Snippet { text: text.into(), span }, self.source)?;
        Ok(self.draft.add_moves(from, text, &[to], self.source)?)
    }

    /// One byte in quotes, as a member of a class.
    fn byte(&mut self) -> Result<String, Error> {
        let token = self.tokens.next();
        let inner =
            token.get(1..token.len().saturating_sub(1)).filter(|_| token.starts_with(['"', '\'']));
        let byte = match inner.unwrap_or_default().as_bytes() {
            &[byte] => Some(byte),
            [b'\\', b'x', digits @ ..] => number(digits, 16),
            [b'\\', digits @ ..] if digits[0].is_ascii_digit() => number(digits, 8),
            &[b'\\', sign @ (b'\\' | b'"' | b'\'')] => Some(sign),
            [b'\\', letter] => {
                b"tnvfr".iter().position(|it| it == letter).map(|index| 9 + index as u8)
            }
            _ => None,
        };
        Ok(format!(
            "\\x{:02x}",
            byte.ok_or_else(|| self.source.expected(token, "one byte in quotes"))?
        ))
    }

    fn state(&mut self) -> Result<NfaStateId, Error> {
        let name = self.tokens.next();
        self.draft.builder().make_room(0, name.len(), self.source.meter())?;
        is_name(name)
            .then(|| self.draft.builder().state(name))
            .ok_or_else(|| self.source.expected(name, "a state"))
    }

    fn expect(&mut self, sign: &str) -> Result<(), Error> {
        let found = self.tokens.next();
        if found == sign { Ok(()) } else { Err(self.source.expected(found, format!("`{sign}`"))) }
    }
}

fn number(digits: &[u8], radix: u32) -> Option<u8> {
    u8::from_str_radix(std::str::from_utf8(digits).ok()?, radix).ok()
}

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_')
}

/// The rest of the text. At its end every token is empty.
#[derive(Clone, Copy)]
struct Tokens<'a>(&'a str);

impl<'a> Tokens<'a> {
    fn next(&mut self) -> &'a str {
        let mut rest = self.0.trim_start();
        while rest.starts_with('#') {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        let length = match rest.as_bytes() {
            [b'"', ..] => quoted_length(rest).unwrap_or(1),
            [b'\'', b'\'', b'\'', ..] => 3,
            [b'\'', ..] => rest[1..].find('\'').map_or(1, |end| end + 2),
            [b'-', b'>', ..] | [b'.', b'.', ..] => 2,
            _ if is_name(rest) => {
                rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len())
            }
            _ => rest.chars().next().map_or(0, char::len_utf8),
        };
        let token;
        (token, self.0) = rest.split_at(length);
        token
    }

    fn peek(mut self) -> &'a str {
        self.next()
    }

    fn eat(&mut self, token: &str) -> bool {
        (self.peek() == token).then(|| self.next()).is_some()
    }
}
