//! The syntax of a predicate: operands joined by `!`, `&`, `|` and parentheses.

use crate::AlphabetKind;

use super::class;
use super::cursor::{Cursor, Syntax};
use super::step::Step;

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
