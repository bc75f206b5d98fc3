//! Sets of characters as patterns write them: `[a-z_]`, `[^\n]`, `\d`, `\u00e0-\u00e5`.

use std::ops::RangeInclusive;

use powerset_core::raw::{Ranges, complement, normalized};

/// Takes one character, or an escape that stands for one.
pub(super) fn take_character(rest: &mut &str) -> Option<u32> {
    let first = rest.chars().next()?;
    let (value, after) = match rest.strip_prefix('\\').filter(|after| !after.is_empty()) {
        Some(after) => escape(after)?,
        None => (first.into(), &rest[first.len_utf8()..]),
    };
    *rest = after;
    (value <= char::MAX.into()).then_some(value)
}

fn escape(text: &str) -> Option<(u32, &str)> {
    let letter = text.chars().next()?;
    let after = &text[letter.len_utf8()..];
    let digits = |text: &'_ str, count, radix| u32::from_str_radix(text.get(..count)?, radix).ok();
    Some(match letter {
        'u' | 'x' if after.starts_with('{') => {
            let (number, after) = after[1..].split_once('}')?;
            (u32::from_str_radix(number, 16).ok()?, after)
        }
        'x' => (digits(after, 2, 16)?, &after[2..]),
        'u' => (digits(after, 4, 16)?, &after[4..]),
        'U' => (digits(after, 8, 16)?, &after[8..]),
        '0'..='3' if let Some(value) = digits(text, 3, 8) => (value, &text[3..]),
        '0' => (0, after),
        _ if let Some(index) = "tnvfr".find(letter) => (9 + index as u32, after),
        _ if letter.is_alphanumeric() => return None,
        _ => (letter.into(), after),
    })
}

/// The one character that `text` stands for, perhaps in single quotes.
pub(super) fn character(text: &str) -> Option<u32> {
    let in_quotes = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let mut rest = in_quotes.filter(|inner| !inner.is_empty()).unwrap_or(text);
    take_character(&mut rest).filter(|_| rest.is_empty())
}

/// Two characters around a hyphen or dots, the lower first.
pub(super) fn range(text: &str) -> Option<RangeInclusive<u32>> {
    let around = |(at, mark): (usize, &str)| {
        let [low, high] = [&text[..at], &text[at + mark.len()..]].map(|it| character(it.trim()));
        Some(low?..=high?).filter(|range| range.start() < range.end())
    };
    let marks = ["-", "–", "..", "...", "…"].into_iter().filter(|_| text.len() <= 32);
    marks.flat_map(|mark| text.match_indices(mark)).find_map(around)
}

/// What stands between the brackets of a class, among the values up to `last`.
pub(super) fn members(text: &str, last: u32) -> Option<Ranges> {
    let negated = text.strip_prefix('^').filter(|rest| !rest.is_empty());
    let (mut rest, mut ranges) = (negated.unwrap_or(text), Ranges::new());
    while !rest.is_empty() {
        if let Some(known) = rest.get(..2).and_then(|it| shorthand(it, last)) {
            ranges.extend(known);
            rest = &rest[2..];
            continue;
        }
        let low = take_character(&mut rest)?;
        let mut high = low;
        if let Some(after) = rest.strip_prefix(['-', '–']).filter(|after| !after.is_empty()) {
            rest = after;
            high = take_character(&mut rest).filter(|&high| high >= low)?;
        }
        ranges.push(low..=high);
    }
    let ranges =
        Some(normalized(ranges)).filter(|it| it.last().is_some_and(|it| *it.end() <= last))?;
    Some(if negated.is_some() { complement(&ranges, last) } else { ranges })
}

/// `\d`, `\s` or `\w` in ASCII, or the rest of the values for a capital.
pub(super) fn shorthand(text: &str, last: u32) -> Option<Ranges> {
    let listed = match text {
        "\\d" | "\\D" => "0-9",
        "\\s" | "\\S" => "\t-\r ",
        "\\w" | "\\W" => "0-9A-Z_a-z",
        _ => return None,
    };
    let ranges = members(listed, last)?;
    Some(if text.ends_with(char::is_uppercase) { complement(&ranges, last) } else { ranges })
}

pub(super) fn size(ranges: &Ranges) -> usize {
    ranges.iter().map(|range| (range.end() - range.start()) as usize + 1).sum()
}
