//! Timbuk: tree automata, of which words are the case with one argument.
//!
//! `a(p) -> q` is a move, and a rule without an argument, `x -> q`, makes `q` a start state. Real
//! files break their lines anywhere, so the text is read as tokens.

use std::collections::HashSet;
use std::io::Write;

use powerset_core::{Nfa, NfaBuilder, NfaStateId};

use crate::codec::{Codec, Likeness};
use crate::emit::{self, Lines, Sink, SpelledSymbols, StateNames};
use crate::error::excerpt;
use crate::source::Source;
use crate::{Automaton, Error, Format};

pub(super) const CODEC: Codec =
    Codec { detect, read: Some(read), write: Some(write), ..Codec::NONE };

const KEYWORDS: [&str; 5] = ["Ops", "Automaton", "States", "Final", "Transitions"];

/// Names, `->`, and `( ) , :`. Past the end, every token is empty.
#[derive(Clone, Copy)]
struct Tokens<'a> {
    next: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    fn new(text: &'a str) -> Self {
        let mut tokens = Self { next: "", rest: text };
        tokens.take();
        tokens
    }

    fn take(&mut self) -> &'a str {
        let mut text = self.rest.trim_ascii_start();
        while let Some(comment) = comment_at(text, self.rest, self.next.is_empty()) {
            self.rest = &text[comment.len()..];
            text = self.rest.trim_ascii_start();
        }
        let length = match text.as_bytes() {
            [b'-', b'>', ..] => 2,
            _ => name_length(text).max(1).min(text.len()),
        };
        let (token, rest) = text.split_at(length);
        // An error about the end of the text points to the last line that has something on it.
        let token = if token.is_empty() { &self.rest[..0] } else { token };
        self.rest = if token.is_empty() { token } else { rest };
        std::mem::replace(&mut self.next, token)
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.next.eq_ignore_ascii_case(token);
        if is_next {
            self.take();
        }
        is_next
    }

    fn after_next(mut self) -> &'a str {
        self.take();
        self.next
    }

    /// A symbol or a state may be spelled like a keyword; what follows tells them apart.
    fn at_keyword(self) -> bool {
        is_keyword(self.next)
            && !matches!(self.after_next(), ":" | "(" | "->")
            && (!self.next.eq_ignore_ascii_case("Final")
                || self.after_next().eq_ignore_ascii_case("States"))
    }
}

/// The comment with which `text` starts. A name may start with `#` too, so a comment must open its
/// line, and must not look like a rule or a declaration. `rest` is `text` with the blanks before it.
#[inline]
fn comment_at<'a>(text: &'a str, rest: &str, is_first: bool) -> Option<&'a str> {
    let blanks = &rest[..rest.len() - text.len()];
    if !text.starts_with(['#', '%']) || !(is_first || blanks.contains('\n')) {
        return None;
    }
    let line = text.lines().next()?;
    let after_name = line[name_length(line)..].trim_ascii_start();
    let is_item = ["(", "->", ":"].iter().any(|sign| after_name.starts_with(sign));
    let is_marked = matches!(line.as_bytes(), [_, b' ' | b'\t' | b'#' | b'%', ..]);
    (is_first || (!is_item && (is_marked || !after_name.is_empty()))).then_some(line)
}

fn name_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let ends_name = |&at: &usize| match bytes[at] {
        b'(' | b')' | b',' | b':' => true,
        b'-' => bytes.get(at + 1) == Some(&b'>'),
        byte => byte.is_ascii_whitespace(),
    };
    (0..bytes.len()).find(ends_name).unwrap_or(bytes.len())
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

fn is_keyword(token: &str) -> bool {
    KEYWORDS.iter().any(|keyword| token.eq_ignore_ascii_case(keyword))
}

fn detect(text: &str) -> Likeness {
    let mut tokens = Tokens::new(&text[..text.floor_char_boundary(1 << 16)]);
    Likeness::certain_if(if tokens.eat("Ops") {
        tokens.at_keyword() || tokens.after_next() == ":"
    } else {
        tokens.eat("Automaton") && tokens.after_next().eq_ignore_ascii_case("States")
    })
}

fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let mut tokens = Tokens::new(source.text());
    let mut automata = Vec::new();
    loop {
        automata.push(source.section(|source| {
            let mut reader =
                Reader { tokens, builder: NfaBuilder::new(), constants: HashSet::new(), source };
            reader.declarations()?;
            if reader.builder.alphabet().is_empty() {
                reader.builder.sort_symbols();
            }
            while reader.has_item() {
                reader.rule()?;
            }
            tokens = reader.tokens;
            Ok(reader.builder.build()?)
        })?);
        if tokens.next.is_empty() {
            return Ok(automata);
        }
    }
}

struct Reader<'s, 'a> {
    tokens: Tokens<'a>,
    builder: NfaBuilder,
    /// The symbols declared to take no argument.
    constants: HashSet<&'a str>,
    source: &'s Source<'a>,
}

impl<'a> Reader<'_, 'a> {
    fn declarations(&mut self) -> Result<(), Error> {
        if self.tokens.eat("Ops") {
            while self.has_item() {
                let name = self.name("a symbol")?;
                self.expect(":", "`:` and the number of the symbol's arguments")?;
                match self.number()? {
                    0 => {
                        self.source.hold(1, 64)?;
                        self.constants.insert(name);
                    }
                    1 => _ = self.builder.symbol(name),
                    _ => {}
                }
            }
        }
        if !self.tokens.at_keyword() {
            self.expect("Automaton", "`Automaton`")?;
        }
        // The name means nothing, and is often just "automaton".
        while self.has_item() || self.tokens.next.eq_ignore_ascii_case("Automaton") {
            self.source.poll()?;
            self.tokens.take();
        }
        if self.tokens.eat("States") {
            while self.has_item() {
                self.state()?;
            }
        }
        self.expect("Final", "`Final States`")?;
        self.expect("States", "`Final States`")?;
        while self.has_item() {
            let state = self.state()?;
            self.builder.add_accepting(state);
        }
        self.expect("Transitions", "`Transitions`")
    }

    fn rule(&mut self) -> Result<(), Error> {
        let symbol = self.name("a rule such as `a(p) -> q`")?;
        let mut from = None;
        if self.tokens.eat("(") && !self.tokens.eat(")") {
            from = Some(self.state()?);
            if self.tokens.next == "," {
                let name = excerpt(symbol);
                let message = format!(
                    "`{name}` takes several arguments: this is a tree automaton, not one on words"
                );
                return Err(self.source.error(symbol, message));
            }
            self.expect(")", "`)`")?;
        }
        self.expect("->", "`->`")?;
        if from.is_none()
            && !self.constants.contains(symbol)
            && self.builder.find_state(symbol).is_some()
        {
            let message = "ε-rules between states are not supported; if this is a symbol, declare it with `:0`";
            return Err(self.source.error(symbol, message));
        }
        let to = self.state()?;
        match from {
            Some(from) => {
                let symbol = self.builder.symbol(symbol);
                self.builder.add_transition(from, symbol, to)
            }
            None => self.builder.add_start(to),
        };
        Ok(())
    }

    fn has_item(&self) -> bool {
        !self.tokens.next.is_empty() && !self.tokens.at_keyword()
    }

    fn state(&mut self) -> Result<NfaStateId, Error> {
        let name = self.name("a state")?;
        if self.tokens.eat(":") {
            self.number()?;
        }
        Ok(self.builder.state(name))
    }

    fn name(&mut self, what: &str) -> Result<&'a str, Error> {
        match self.tokens.take() {
            token @ ("" | "(" | ")" | "," | ":" | "->") => Err(self.source.expected(token, what)),
            name => {
                // Only a name can add a state, a symbol or a move.
                self.builder.make_room(1, name.len(), self.source.meter())?;
                Ok(name)
            }
        }
    }

    fn number(&mut self) -> Result<u64, Error> {
        let token = self.tokens.take();
        token.parse().map_err(|_| self.source.expected(token, "a number"))
    }

    fn expect(&mut self, token: &str, what: &str) -> Result<(), Error> {
        if self.tokens.eat(token) {
            Ok(())
        } else {
            Err(self.source.expected(self.tokens.next, what))
        }
    }
}

fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    emit::refuse_epsilon(automaton, Format::Timbuk)?;
    let alphabet = automaton.alphabet();
    let is_writable = |name: &str| {
        is_name(name) && name.chars().all(|c| emit::survives_in_line(c) && !c.is_whitespace())
    };
    let rule = "a name is not empty, and has no space, `->` or any of `( ) , :`";
    let symbols = SpelledSymbols::new(automaton, Format::Timbuk, rule, |symbol, name| {
        (is_writable(name) && Some(symbol) != alphabet.other()).then_some(name.into())
    })?;
    let names = StateNames::new(automaton, out.meter, |_, name| {
        (is_writable(name) && !is_keyword(name)).then(|| name.to_owned())
    })?;
    let leaf = emit::unused_name("x", |name| {
        alphabet.find(name).is_some() || symbols.texts().any(|text| text == name)
    });

    write!(out, "Ops")?;
    symbols.texts().try_for_each(|symbol| write!(out, " {symbol}:1"))?;
    write!(out, " {leaf}:0\n\nAutomaton A\nStates")?;
    names.write_states(out, (" ", ""), automaton, false)?;
    write!(out, "\nFinal States")?;
    names.write_states(out, (" ", ""), automaton, true)?;
    writeln!(out, "\nTransitions")?;
    names.write_each(
        out,
        (&format!("{leaf} -> "), "\n"),
        emit::listed(automaton.start_states()),
    )?;
    let line = |label: &str| [format!("{label}("), ") -> ".to_owned(), "\n".to_owned()];
    Ok(Lines::new(automaton, &names, &symbols, None, line).write(out, 0)?)
}
