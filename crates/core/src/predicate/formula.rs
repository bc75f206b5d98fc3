//! The syntax of a predicate: operands joined by `!`, `&`, `|` and parentheses.

use std::borrow::Cow;

use super::class;
use super::cursor::{Cursor, Syntax};
use super::refusal::Refusal;
use super::step::Step;
use crate::{AlphabetKind, Meter};

/// The deepest nesting of parentheses in a predicate.
const MAX_NESTING: usize = 4096;

/// Parses a whole predicate.
pub(super) fn parse(predicate: &str, kind: AlphabetKind) -> Result<Vec<Step<'_>>, Syntax> {
    let mut cursor = Cursor::new(predicate);
    let mut steps = Vec::new();
    let mut enclosing = Vec::new();
    let mut group = Group::default();
    loop {
        let mut negated = false;
        while cursor.skip_spaces().eat("!") {
            negated = !negated;
        }
        if cursor.eat("(") {
            if enclosing.len() == MAX_NESTING {
                return Err(cursor.expected(format!("at most {MAX_NESTING} levels of nesting")));
            }
            enclosing.push(std::mem::replace(&mut group, Group { negated, ..Group::default() }));
            continue;
        }
        operand(&mut cursor, kind, &mut steps)?;
        steps.extend(negated.then_some(Step::Not));
        group.factors += 1;
        while let Some(outer) = enclosing.pop_if(|_| cursor.skip_spaces().eat(")")) {
            std::mem::replace(&mut group, outer).close(&mut steps);
            group.factors += 1;
        }
        if cursor.skip_spaces().eat("|") {
            group.close_term(&mut steps);
        } else if cursor.rest().is_empty() && enclosing.is_empty() {
            group.close(&mut steps);
            return Ok(steps);
        } else if !cursor.eat("&") {
            let end = if enclosing.is_empty() { "the end of the label" } else { "`)`" };
            return Err(cursor.expected(format!("`&`, `|` or {end}")));
        }
    }
}

/// Parses each predicate. `meter` is left holding the steps.
pub(super) fn parse_all<'a>(
    predicates: &[&'a str],
    kind: AlphabetKind,
    meter: &Meter<'_>,
) -> Result<Vec<Vec<Step<'a>>>, Refusal> {
    let parse_one = |(index, predicate): (usize, &&'a str)| {
        // No step is shorter than a byte, and evaluating it may take as much again.
        meter.budget().check_room(predicate.len() * 3 * size_of::<Step<'_>>())?;
        let mut steps = parse(predicate, kind).map_err(|it| Refusal::Malformed(index, it))?;
        steps.shrink_to_fit();
        meter.hold(size_of_val(&steps) + size_of_val(&*steps))?;
        Ok(steps)
    };
    predicates.iter().enumerate().map(parse_one).collect()
}

/// The variables of a conjunction of literals, as formulas write them, with their values. `None`
/// for any other formula.
pub(crate) fn literals(formula: &str) -> Result<Option<Vec<(&str, bool)>>, Refusal> {
    let steps = parse(formula, AlphabetKind::Bits).map_err(|it| Refusal::Malformed(0, it))?;
    let mut literals = Vec::new();
    for negated in steps.chunk_by(|_, next| matches!(next, Step::Not)) {
        let is_positive = negated.len() % 2 == 1;
        match negated[0] {
            Step::Variable(name) => literals.push((name, is_positive)),
            Step::Constant(value) if value == is_positive => {}
            Step::And(_) if is_positive => {}
            _ => return Ok(None),
        }
    }
    Ok(Some(literals))
}

/// Whether `text` is well formed as a predicate of this kind.
pub fn is_predicate(text: &str, kind: AlphabetKind) -> bool {
    parse(text, kind).is_ok()
}

/// The size of the input, which decides how much work it may cause.
pub(super) fn total_length(predicates: &[&str]) -> usize {
    predicates.iter().map(|predicate| predicate.len()).sum()
}

/// A disjunction of conjunctions that is still being read.
#[derive(Default)]
struct Group {
    negated: bool,
    terms: usize,
    factors: usize,
}

impl Group {
    fn close_term(&mut self, steps: &mut Vec<Step<'_>>) {
        steps.extend((self.factors > 1).then_some(Step::And(self.factors)));
        self.factors = 0;
        self.terms += 1;
    }

    fn close(mut self, steps: &mut Vec<Step<'_>>) {
        self.close_term(steps);
        steps.extend((self.terms > 1).then_some(Step::Or(self.terms)));
        steps.extend(self.negated.then_some(Step::Not));
    }
}

fn operand<'a>(
    cursor: &mut Cursor<'a>,
    kind: AlphabetKind,
    steps: &mut Vec<Step<'a>>,
) -> Result<(), Syntax> {
    let word = leading_word(cursor.rest());
    if let Some(value) = constant(word) {
        cursor.advance(word.len());
        steps.push(Step::Constant(value));
    } else if kind == AlphabetKind::Bits {
        steps.push(Step::Variable(variable(cursor, word)?));
    } else {
        class::parse(cursor, kind, steps)?;
    }
    Ok(())
}

/// Older files write the constants without their backslash.
fn constant(word: &str) -> Option<bool> {
    let word = word.strip_prefix('\\').unwrap_or(word);
    let constants = [("true", true), ("false", false)];
    constants.into_iter().find_map(|(name, value)| word.eq_ignore_ascii_case(name).then_some(value))
}

/// A variable keeps its quotes only if it needs them, so its name can be written as it is.
fn variable<'a>(cursor: &mut Cursor<'a>, word: &'a str) -> Result<&'a str, Syntax> {
    if cursor.rest().starts_with('"') {
        let quoted = cursor.quoted()?;
        let inner = &quoted[1..quoted.len() - 1];
        return Ok(if is_variable(inner) && constant(inner).is_none() { inner } else { quoted });
    }
    if !is_variable(word) {
        return Err(cursor.expected("a variable, `\\true`, `\\false`, `!` or `(`"));
    }
    cursor.advance(word.len());
    Ok(word)
}

/// A variable's name as formulas write it: on one line, and in quotes if it needs them.
pub fn quote_variable(name: &str) -> Cow<'_, str> {
    if is_variable(name) && constant(name).is_none() {
        return name.into();
    }
    let mut quoted = String::from('"');
    for c in name.chars() {
        match c == '"' || c == '\\' || c.is_control() {
            true => quoted.extend(c.escape_default()),
            false => quoted.push(c),
        }
    }
    (quoted + "\"").into()
}

/// Undoes [`quote_variable`]. A backslash that begins none of its escapes stands for itself.
pub(crate) fn unquote_variable(written: &str) -> String {
    let inner = written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let (mut name, mut rest) = (String::new(), inner.unwrap_or(written));
    while let Some((before, after)) = rest.split_once('\\') {
        let (c, length) = match after.chars().next() {
            Some(c @ ('"' | '\\')) => (c, 1),
            Some('n') => ('\n', 1),
            Some('r') => ('\r', 1),
            Some('t') => ('\t', 1),
            _ => code_point(after).unwrap_or(('\\', 0)),
        };
        name.extend(before.chars().chain([c]));
        rest = &after[length..];
    }
    name + rest
}

/// The character of a leading `u{1b}`, and the length of that.
fn code_point(text: &str) -> Option<(char, usize)> {
    let digits = Cursor::new(text.strip_prefix("u{")?).take_while(|c| c.is_ascii_hexdigit());
    let c = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    text[digits.len() + 2..].starts_with('}').then_some((c, digits.len() + 3))
}

/// Whether `text` is one variable without quotes.
pub(crate) fn is_variable(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_.'$".contains(c))
}

/// The text up to the next space, operator or backslash, not counting a leading backslash.
fn leading_word(text: &str) -> &str {
    let ends_word = |c: char| c.is_whitespace() || matches!(c, '&' | '|' | '!' | '(' | ')' | '\\');
    let start = usize::from(text.starts_with('\\'));
    &text[..text[start..].find(ends_word).map_or(text.len(), |end| start + end)]
}
