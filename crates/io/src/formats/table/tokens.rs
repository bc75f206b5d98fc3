//! The words of a line of aligned text, and where on the screen they stand.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::grid::Row;
use super::heading::{is_filler, is_phrase};
use super::notation::{BARS, is_corner, label_legend, notes};
use crate::loose::Snippet;
use crate::loose::brackets::split_outside;
use crate::loose::marks::{Marks, without_marks};
use crate::loose::move_text::arguments;
use crate::quoting::quoted_length;
use crate::slices::offset_in;

const TAB_STOP: usize = 8;

/// A part of a line.
#[derive(Clone, Debug)]
pub(super) struct Token {
    bytes: Range<usize>,
    pub(super) screen: Range<usize>,
}

impl Token {
    /// Whether at most one space lies between this and the next one.
    pub(super) fn adjoins(&self, next: &Self) -> bool {
        next.screen.start <= self.screen.end + 1
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.screen.start < other.screen.end && other.screen.start < self.screen.end
    }

    pub(super) fn extend_to(&mut self, last: &Self) {
        (self.bytes.end, self.screen.end) = (last.bytes.end, last.screen.end);
    }
}

/// A line that is not blank, so it has a token.
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    pub(super) tokens: Vec<Token>,
}

impl<'a> Line<'a> {
    /// Keeps together marks and their name, and sets with or without braces.
    pub(super) fn row(text: &'a str) -> Option<Self> {
        let mut line = Self::new(text, split_outside(text, is_gap))?;
        line.join(|left, right| left.ends_with(',') || right.starts_with(','));
        line.join_marks();
        Some(line)
    }

    /// In a header, brackets and a comma that stands alone are symbols.
    pub(super) fn header(text: &'a str) -> Option<Self> {
        let (mut rest, mut quotes_close) = (text, true);
        let words = std::iter::from_fn(|| {
            rest = rest.trim_start_matches(is_gap);
            let mut end = 0;
            while let Some(next) = rest[end..].chars().next().filter(|&next| !is_gap(next)) {
                let quotation = quotes_close.then(|| quoted_length(&rest[end..])).flatten();
                quotes_close &= next != '"' || quotation.is_some();
                end += quotation.unwrap_or(next.len_utf8());
            }
            let word;
            (word, rest) = rest.split_at(end);
            (end > 0).then_some(word)
        });
        let mut line = Self::new(text, words)?;
        line.join(|left, _| left.len() > 1 && left.ends_with(','));
        line.join_corner();
        line.join_label_legend();
        line.join_phrases();
        Some(line)
    }

    pub(super) fn slice(&self, token: &Token) -> &'a str {
        &self.text[token.bytes.clone()]
    }

    pub(super) fn cells(&self) -> Row<'a> {
        self.tokens.iter().map(|token| Snippet::new(self.slice(token))).collect()
    }

    pub(super) fn first(&self) -> &'a str {
        self.slice(&self.tokens[0])
    }

    pub(super) fn drop_first(&mut self) {
        self.tokens.remove(0);
        self.join_marks();
    }

    /// `words` are slices of `text`, in order.
    fn new(text: &'a str, words: impl Iterator<Item = &'a str>) -> Option<Self> {
        let (mut offset, mut column) = (0, 0);
        let mut column_at = |end: usize| {
            for c in text[std::mem::replace(&mut offset, end)..end].chars() {
                column +=
                    if c == '\t' { TAB_STOP - column % TAB_STOP } else { c.width().unwrap_or(0) };
            }
            column
        };
        let place = |word: &str| {
            let start = offset_in(text, word);
            let bytes = start..start + word.len();
            Token { screen: column_at(bytes.start)..column_at(bytes.end), bytes }
        };
        let tokens: Vec<Token> = words.filter(|word| !word.is_empty()).map(place).collect();
        (!tokens.is_empty()).then_some(Self { text, tokens })
    }

    fn join(&mut self, belong_together: impl Fn(&str, &str) -> bool) {
        let text = self.text;
        self.tokens.dedup_by(|right, left| {
            let joins = belong_together(&text[left.bytes.clone()], &text[right.bytes.clone()]);
            if joins {
                left.extend_to(right);
            }
            joins
        });
    }

    fn join_marks(&mut self) {
        let name = self.tokens.iter().position(|it| !without_marks(self.slice(it)).is_empty());
        self.join_first(name.unwrap_or(0));
        // `(start) q0`, `q0 (start)`, `q2 *`.
        let is_mark = |text: &str| {
            !text.starts_with(|c: char| c.is_alphanumeric() || "->→⟶".contains(c))
                && Marks::of_phrase(text).is_some_and(Marks::any)
        };
        while let [first, second, ..] = &self.tokens[..]
            && first.adjoins(second)
            && (is_mark(self.slice(first))
                || is_mark(self.slice(second))
                || self.slice(second).starts_with('(')
                    && without_marks(&self.text[first.bytes.start..second.bytes.end])
                        == without_marks(self.slice(first)))
        {
            self.join_first(1);
        }
    }

    /// Makes one token of a corner such as `Present state`, if a wider gap follows it.
    fn join_corner(&mut self) {
        let last = self.tokens.windows(2).take_while(|pair| pair[0].adjoins(&pair[1])).count();
        let words = &self.text[self.tokens[0].bytes.start..self.tokens[last].bytes.end];
        let is_set_off = last + 1 < self.tokens.len() && !is_corner(self.first());
        if is_corner(words) && (is_set_off || !notes(words).is_empty()) {
            self.join_first(last);
        }
    }

    /// Makes one token of `δ(q, a)`, `Input 0` or `Next state`.
    fn join_phrases(&mut self) {
        let (text, mut joined) = (self.text, Vec::<Token>::new());
        let between = |first: &Token, last: &Token| &text[first.bytes.start..last.bytes.end];
        for group in self.tokens.chunk_by(Token::adjoins) {
            let whole = between(&group[0], &group[group.len() - 1]);
            let is_one = group.len() < self.tokens.len()
                && group.len() <= 6
                && is_phrase(whole)
                && group.iter().filter(|it| !is_filler(self.slice(it))).count() <= 2
                && !(joined.is_empty() && whole.ends_with(|c: char| c.is_ascii_digit()));
            for (index, token) in group.iter().enumerate() {
                let continues = |last: &&mut Token| {
                    let left = between(last, last);
                    is_one
                        || ["input", "entrada"].contains(&&*left.to_lowercase())
                        || (left.ends_with(',') && arguments(between(last, token)).is_some())
                };
                match joined.last_mut().filter(|_| index > 0).filter(continues) {
                    Some(last) => last.extend_to(token),
                    None => joined.push(token.clone()),
                }
            }
        }
        self.tokens = joined;
    }

    /// Makes one token of `(all labels)`, which ends the line.
    fn join_label_legend(&mut self) {
        let opens_legend = |token: &Token| {
            self.slice(token).starts_with('(')
                && label_legend(self.text[token.bytes.start..].trim_end_matches(is_gap)).is_some()
        };
        if let Some(first) = self.tokens.iter().position(opens_legend) {
            let last = self.tokens[self.tokens.len() - 1].clone();
            self.tokens[first].extend_to(&last);
            self.tokens.truncate(first + 1);
        }
    }

    fn join_first(&mut self, last: usize) {
        let end = self.tokens[last].clone();
        self.tokens[0].extend_to(&end);
        self.tokens.drain(1..=last);
    }
}

fn is_gap(c: char) -> bool {
    c.is_whitespace() || BARS.contains(&c)
}
