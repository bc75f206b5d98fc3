//! An automaton as the literal that builds it in a program: automata-lib's `NFA(states={…}, …)`,
//! GAP's `Automaton("det", …)`, or a dictionary of Python or JavaScript. Nothing is evaluated.

use powerset_core::{Budget, Meter, Stop};

use super::describe;
use super::node::{DataNode, Fault, MAX_NESTING, NODE_BYTES, Value, append, closed, text_bytes};
use crate::Error;
use crate::loose::NfaDraft;
use crate::source::Source;

/// GAP names up to this many symbols by letters.
const LETTERS: usize = 26;

pub(crate) fn is_like(text: &str, budget: &Budget) -> Result<bool, Stop> {
    let meter = &Meter::new(budget);
    match starts(text, meter).first().map(|start| Parser(start, meter).value(0)) {
        Some(Ok(node)) => Ok(is_gap(&node) || !describe::automata(&node).is_empty()),
        Some(Err(Fault::Stopped(stop))) => Err(stop),
        Some(Err(Fault::Malformed(..))) | None => Ok(false),
    }
}

pub(crate) fn drafts<'a>(source: &mut Source<'a>) -> Result<Vec<NfaDraft<'a>>, Error> {
    let mut drafts = Vec::new();
    let mut rest = source.text();
    for start in starts(source.text(), source.meter()) {
        if start.len() > rest.len() {
            continue;
        }
        let mut parser = Parser(start, source.meter());
        let mut node = parser.value(0).map_err(|fault| match fault {
            Fault::Malformed(span, what) => source.expected(span, what),
            Fault::Stopped(stop) => stop.into(),
        })?;
        rest = parser.0;
        if is_gap(&node) {
            // Each target, which takes two bytes or more, becomes a list of three texts.
            source.hold((start.len() - rest.len()) / 2, 4 * NODE_BYTES)?;
            node = from_gap(&node).ok_or_else(|| {
                source.error(
                    node.span,
                    "expected GAP's type, size, alphabet, table, initial and accepting states",
                )
            })?;
        }
        drafts.extend(describe::drafts(&node, source)?);
    }
    Ok(drafts)
}

/// The text from the bracket of each literal on.
fn starts<'a>(text: &'a str, meter: &Meter<'_>) -> Vec<&'a str> {
    let find = |name: &'static str| {
        memchr::memmem::find_iter(text.as_bytes(), name).map(move |at| &text[at + name.len() - 1..])
    };
    let opens = |call: &&str| {
        ["states", "\"det", "\"nondet", "\"epsilon"]
            .iter()
            .any(|it| call[1..].trim_start().starts_with(it))
    };
    let mut calls: Vec<&str> =
        ["FA(", "PDA(", "TM(", "Automaton("].into_iter().flat_map(find).filter(opens).collect();
    calls.sort_by_key(|call| std::cmp::Reverse(call.len()));
    let first = Parser(text, meter).skip();
    let assigned = first
        .split_once('\n')
        .map_or(first, |it| it.0)
        .find('=')
        .map_or(first, |at| first[at + 1..].trim_start());

    if calls.is_empty() && assigned.starts_with('{') { vec![assigned] } else { calls }
}

fn is_gap(node: &DataNode<'_>) -> bool {
    matches!(
        node.members().first().and_then(|kind| kind.text()),
        Some("det" | "nondet" | "epsilon")
    )
}

/// The arguments of GAP's call as a map. Its table has a row for each symbol, with 0 for no move.
fn from_gap<'a>(call: &DataNode<'a>) -> Option<DataNode<'a>> {
    let [kind, size, alphabet, table, start, accepting] = call.members()[..] else { return None };
    let node = |value| DataNode { span: call.span, value };
    let text = |text: String| node(Value::Text(text.into()));
    let rows = table.members();
    let mut symbols: Vec<String> = match alphabet.text()? {
        letters if alphabet.span.starts_with('"') => letters.chars().map(String::from).collect(),
        count if count.parse() != Ok(rows.len()) => return None,
        _ if rows.len() <= LETTERS => ('a'..='z').take(rows.len()).map(String::from).collect(),
        _ => (1..=rows.len()).map(|index| format!("a{index}")).collect(),
    };
    if kind.text() == Some("epsilon") {
        *symbols.last_mut()? = "ε".to_owned();
    }
    let (size, mut moves): (usize, _) = (size.text()?.parse().ok()?, Vec::new());
    for (row, symbol) in rows.iter().zip(&symbols) {
        for (from, cell) in (1..=size).zip(row.members()) {
            for to in cell.members().into_iter().filter(|to| to.text() != Some("0")) {
                to.text()?.parse().ok().filter(|to| (1..=size).contains(to))?;
                moves.push(node(Value::List(vec![
                    text(from.to_string()),
                    text(symbol.clone()),
                    to.clone(),
                ])));
            }
        }
    }
    let listed = node(Value::List(symbols.iter().cloned().map(text).collect()));
    let entries = [
        ("alphabet", listed),
        ("transitions", node(Value::List(moves))),
        ("start", start.clone()),
        ("accepting", accepting.clone()),
    ];
    (symbols.len() == rows.len())
        .then(|| node(Value::Map(entries.map(|(key, value)| (text(key.into()), value)).into())))
}

/// The rest of the text, and what holds the values.
struct Parser<'a, 'm>(&'a str, &'m Meter<'m>);

impl<'a> Parser<'a, '_> {
    fn value(&mut self, depth: usize) -> Result<DataNode<'a>, Fault<'a>> {
        let start = self.skip();
        let Some(first) = start.chars().next() else { return Err(self.expected("a value")) };
        let value = match first {
            _ if depth > MAX_NESTING => {
                return Err(self.expected(&format!("at most {MAX_NESTING} levels of nesting")));
            }
            '{' => self.collection('}', depth)?,
            '[' => self.collection(']', depth)?,
            '(' => self.collection(')', depth)?,
            '"' | '\'' => self.string(first)?,
            _ => {
                let word = self.take(
                    start
                        .find(|c: char| !c.is_alphanumeric() && !"_.-".contains(c))
                        .unwrap_or(start.len()),
                );
                match word {
                    "" => return Err(self.expected("a value")),
                    "None" | "null" => Value::Null,
                    // These only change the type of what they hold.
                    "set" | "frozenset" | "frozendict" | "dict" | "list" | "tuple"
                        if self.0.starts_with('(') =>
                    {
                        match self.collection(')', depth)? {
                            Value::List(mut only) if only.len() == 1 => only.remove(0).value,
                            value => value,
                        }
                    }
                    _ => Value::Text(word.into()),
                }
            }
        };
        if let Value::Text(text) = &value {
            self.1.hold(text_bytes(text))?;
        }
        Ok(DataNode { span: &start[..start.len() - self.0.len()], value })
    }

    /// A list, or a map if its members have keys. GAP leaves holes in lists.
    fn collection(&mut self, close: char, depth: usize) -> Result<Value<'a>, Fault<'a>> {
        self.take(1);
        let (mut members, mut entries) = (Vec::new(), Vec::new());
        while !self.eat(&[close]) {
            if self.eat(&[',']) {
                append(&mut members, DataNode { span: &self.0[..0], value: Value::Null }, self.1)?;
                continue;
            }
            let first = self.value(depth + 1)?;
            match self.eat(&[':', '=']) {
                true => append(&mut entries, (first, self.value(depth + 1)?), self.1)?,
                false => append(&mut members, first, self.1)?,
            }
            if !(self.eat(&[',']) || self.skip().starts_with(close))
                || !(members.is_empty() || entries.is_empty())
            {
                return Err(self.expected(&format!("`,` or `{close}` after a literal value")));
            }
        }
        Ok(if entries.is_empty() {
            Value::List(closed(members, self.1))
        } else {
            Value::Map(closed(entries, self.1))
        })
    }

    fn string(&mut self, quote: char) -> Result<Value<'a>, Fault<'a>> {
        let (mut text, mut rest) = (String::new(), self.0[1..].chars());
        loop {
            text.push(match rest.next().filter(|&c| c != '\n') {
                Some(c) if c == quote => break,
                Some('\\') => match rest.next() {
                    Some('n') => '\n',
                    Some('t') => '\t',
                    Some(c @ ('\\' | '"' | '\'')) => c,
                    _ => return Err(self.expected("a string without numeric escapes")),
                },
                Some(c) => c,
                None => return Err(self.expected("a closing quote")),
            });
        }
        self.0 = rest.as_str();
        Ok(Value::Text(text.into()))
    }

    /// Skips blanks, comments and the prompt that continues a line in GAP.
    fn skip(&mut self) -> &'a str {
        loop {
            self.0 = self.0.trim_start_matches(|c: char| c.is_whitespace() || c == '>');
            if !(self.0.starts_with('#') || self.0.starts_with("//")) {
                return self.0;
            }
            self.take(self.0.find('\n').unwrap_or(self.0.len()));
        }
    }

    fn eat(&mut self, signs: &[char]) -> bool {
        self.skip().starts_with(signs).then(|| self.take(1)).is_some()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(length);
        taken
    }

    fn expected(&self, what: &str) -> Fault<'a> {
        Fault::Malformed(self.0.lines().next().unwrap_or(self.0), what.to_owned())
    }
}
