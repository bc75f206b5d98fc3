//! Splitting text without cutting through its brackets and quotations.

use crate::quoting::quoted_length;

/// The length of the first piece of `text`: a quotation, a whole bracketed group, or a character.
///
/// `None` if the text is empty or the piece is never closed.
pub(crate) fn piece_length(text: &str) -> Option<usize> {
    let (mut length, mut depth) = (0, 0_usize);
    loop {
        let rest = &text[length..];
        let next = rest.chars().next()?;
        length += if next == '"' { quoted_length(rest)? } else { next.len_utf8() };
        match next {
            '{' | '(' | '[' => depth += 1,
            '}' | ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 {
            return Some(length);
        }
    }
}

/// The offsets at which the pieces of `text` start, up to one that is never closed.
pub(crate) fn offsets_outside(text: &str) -> impl Iterator<Item = usize> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end;
        end += piece_length(&text[start..])?;
        Some(start)
    })
}

/// Splits at each separator outside quotes and brackets. What is never closed runs to the end.
pub(crate) fn split_outside(
    text: &str,
    is_separator: impl Fn(char) -> bool,
) -> impl Iterator<Item = &str> {
    let mut unsplit = Some(text);
    std::iter::from_fn(move || {
        let text = unsplit.take()?;
        let Some(end) = offsets_outside(text).find(|&at| text[at..].starts_with(&is_separator))
        else {
            return Some(text);
        };
        unsplit = Some(&text[end + piece_length(&text[end..])?..]);
        Some(&text[..end])
    })
}

/// Like [`split_outside`], trimmed and without the empty parts.
pub(crate) fn items(text: &str, is_separator: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    split_outside(text, is_separator).map(str::trim).filter(|item| !item.is_empty())
}

/// The parts between blanks.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    items(text, char::is_whitespace)
}

/// Whether `text` has several words that are too long for the names of states or symbols.
pub(crate) fn is_sentence(text: &str) -> bool {
    let is_long = |word: &&str| word.len() > 3 && word.chars().all(char::is_alphabetic);
    text.split([' ', ',', '.']).filter(is_long).nth(1).is_some()
}

/// What stands in the brackets, of any kind, that enclose all of `text`.
pub(crate) fn inside(text: &str) -> Option<&str> {
    let between = |(open, close): (char, char)| text.strip_prefix(open)?.strip_suffix(close);
    let nesting = [('{', '}'), ('[', ']'), ('(', ')')].into_iter().find_map(between);
    let angled = || [('<', '>'), ('⟨', '⟩')].into_iter().find_map(between);
    nesting
        .filter(|_| piece_length(text) == Some(text.len()))
        .or_else(|| angled().filter(|inner| !inner.contains(['<', '⟨'])))
}

/// `text` without such brackets, if it has them.
pub(crate) fn unwrapped(text: &str) -> &str {
    inside(text).unwrap_or(text).trim()
}
