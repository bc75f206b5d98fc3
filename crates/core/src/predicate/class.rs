//! The operands of interval predicates, read and written: `[a-z0-9]`, `[^"]`, `[10-55]`, `a`.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::RangeInclusive;

use crate::AlphabetKind;

use super::cursor::{Cursor, Syntax};
use super::step::Step;

/// Reads a class in brackets, or one value.
pub(super) fn parse(
    cursor: &mut Cursor<'_>,
    kind: AlphabetKind,
    steps: &mut Vec<Step<'_>>,
) -> Result<(), Syntax> {
    if !cursor.eat("[") {
        if cursor.rest().starts_with(['&', '|', ')']) {
            return Err(cursor.expected("a class such as `[a-z]`, `!` or `(`"));
        }
        let quoted = cursor.eat("\"");
        let value = value(cursor, kind)?;
        if quoted && !cursor.eat("\"") {
            return Err(cursor.expected("a closing `\"` after one symbol"));
        }
        steps.push(Step::Range(value, value));
        return Ok(());
    }
    let negated = cursor.eat("^");
    let first_step = steps.len();
    while steps.len() == first_step || !cursor.eat("]") {
        if cursor.rest().is_empty() {
            return Err(cursor.expected("`]`"));
        }
        steps.push(range(cursor, kind)?);
        if kind == AlphabetKind::Numbers {
            cursor.skip_spaces().eat(",");
        }
    }
    let count = steps.len() - first_step;
    steps.extend((count > 1).then_some(Step::Or(count)));
    steps.extend(negated.then_some(Step::Not));
    Ok(())
}

fn range(cursor: &mut Cursor<'_>, kind: AlphabetKind) -> Result<Step<'static>, Syntax> {
    let start = cursor.clone();
    let low = value(cursor, kind)?;
    let is_range = !cursor.rest().starts_with("-]") && cursor.eat("-");
    let high = if is_range { value(cursor, kind)? } else { low };
    if low > high {
        return Err(start.expected("a range whose lower bound comes first"));
    }
    Ok(Step::Range(low, high))
}

fn value(cursor: &mut Cursor<'_>, kind: AlphabetKind) -> Result<u32, Syntax> {
    if kind == AlphabetKind::Numbers {
        cursor.skip_spaces();
    }
    if cursor.eat("\\min") {
        Ok(0)
    } else if cursor.eat("\\max") {
        Ok(kind.last_value())
    } else if kind == AlphabetKind::Numbers {
        let start = cursor.clone();
        let digits = cursor.take_while(|c| c.is_ascii_digit());
        digits.parse().map_err(|_| start.expected(format!("a number from 0 to {}", u32::MAX)))
    } else if kind == AlphabetKind::Bytes {
        // Only `\xe9` is plainly one byte; `é` could be its two bytes in UTF-8.
        let start = cursor.clone();
        let last = if start.rest().starts_with("\\x") { 0xff } else { 0x7f };
        let byte = character(cursor).filter(|&code| code <= last);
        byte.ok_or_else(|| start.expected("an ASCII character, or a byte like `\\xe9`"))
    } else {
        let start = cursor.clone();
        character(cursor).ok_or_else(|| start.expected("a character, or an escape like `\\u{1c}`"))
    }
}

fn character(cursor: &mut Cursor<'_>) -> Option<u32> {
    if cursor.eat("\\u{") {
        let code = u32::from_str_radix(cursor.take_while(|c| c.is_ascii_hexdigit()), 16).ok()?;
        return (cursor.eat("}") && code <= char::MAX.into()).then_some(code);
    }
    let character = match cursor.next_char()? {
        '\\' => match cursor.next_char()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'x' => return hexadecimal(cursor, 2),
            'u' => return hexadecimal(cursor, 4),
            other if other.is_alphanumeric() => return None,
            other => other,
        },
        other => other,
    };
    Some(character.into())
}

fn hexadecimal(cursor: &mut Cursor<'_>, digits: usize) -> Option<u32> {
    (0..digits).try_fold(0, |code, _| Some(code * 16 + cursor.next_char()?.to_digit(16)?))
}

/// An explicit symbol as a predicate: one character stands for itself, whatever it is.
pub fn predicate_of_symbol(name: &str, kind: AlphabetKind) -> Cow<'_, str> {
    let stands_for_itself =
        |c: &char| kind == AlphabetKind::Intervals || (kind == AlphabetKind::Bytes && c.is_ascii());
    match name.parse::<char>().ok().filter(stands_for_itself) {
        Some(only) => spell(&[only.into()..=only.into()], kind).into(),
        None => name.into(),
    }
}

/// The predicate for sorted ranges that do not touch.
pub fn spell(ranges: &[RangeInclusive<u32>], kind: AlphabetKind) -> String {
    let last = kind.last_value();
    match ranges {
        [] => "\\false".to_owned(),
        [only] if *only == (0..=last) => "\\true".to_owned(),
        _ if kind == AlphabetKind::Numbers => {
            let bound = |value| if value == last { "\\max".to_owned() } else { format!("{value}") };
            let class = |range: &RangeInclusive<u32>| {
                format!("[{}-{}]", bound(*range.start()), bound(*range.end()))
            };
            ranges.iter().map(class).collect::<Vec<_>>().join(" | ")
        }
        [head, .., tail] if *head.start() == 0 && *tail.end() == last => {
            let gaps = ranges.windows(2).map(|pair| pair[0].end() + 1..=pair[1].start() - 1);
            character_class("[^", gaps, kind)
        }
        _ => character_class("[", ranges.iter().cloned(), kind),
    }
}

fn character_class(
    opening: &str,
    ranges: impl Iterator<Item = RangeInclusive<u32>>,
    kind: AlphabetKind,
) -> String {
    let mut text = opening.to_owned();
    for range in ranges {
        push_character(&mut text, *range.start(), kind);
        if range.end() > range.start() {
            text.push('-');
            push_character(&mut text, *range.end(), kind);
        }
    }
    text + "]"
}

/// Escapes whatever is invisible or means something in a class, a predicate or a .mata line.
fn push_character(text: &mut String, code: u32, kind: AlphabetKind) {
    let is_byte = kind == AlphabetKind::Bytes;
    let is_plain = |c: char| c.is_alphanumeric() || "$'*+./:;<=>?_`{}~".contains(c);
    match char::from_u32(code).filter(|&c| is_plain(c) && (c.is_ascii() || !is_byte)) {
        Some(plain) => text.write_char(plain),
        None if is_byte => write!(text, "\\x{code:02x}"),
        None => write!(text, "\\u{{{code:x}}}"),
    }
    .expect("a string takes any text");
}
