//! Splits a line into fields.

use std::ops::Deref;

use super::spelling::is_number;
use crate::plain::take_words;
use crate::source::take_line;

/// One more than a line may have, so that the stray one can be shown.
const MOST: usize = 6;

pub(super) struct Fields<'a> {
    items: [&'a str; MOST],
    count: usize,
}

impl<'a> Fields<'a> {
    /// Takes the first line off `text`.
    #[inline]
    pub(super) fn take(text: &mut &'a str) -> Self {
        if let Some([from, to, input, output]) = take_words(text, b'\t') {
            return Self { items: [from, to, input, output, "", ""], count: 4 };
        }
        if let Some([state]) = take_words(text, b'\t') {
            return Self { items: [state, "", "", "", "", ""], count: 1 };
        }
        Self::new(take_line(text))
    }

    /// Splits at runs of white space, except that foma writes the spaces of a symbol as they are.
    pub(super) fn new(line: &'a str) -> Self {
        if line.contains("\t\t")
            && let Some(fields) = Self::with_empty_label(line)
        {
            return fields;
        }
        if line.contains(' ') {
            let by_tabs = Self::collect(line.split('\t').filter(|field| !field.is_empty()));
            if let [from, to, input, output, ..] = *by_tabs
                && !(from.contains(' ') || to.contains(' '))
                && (input == output || input == " " || output == " ")
            {
                return by_tabs;
            }
        }
        Self::collect(line.split_ascii_whitespace())
    }

    /// pyfoma writes ε as nothing, and then a weight such as `0.0`.
    #[cold]
    fn with_empty_label(line: &'a str) -> Option<Self> {
        let mut fields = Self::collect(line.trim_ascii_end().split('\t'));
        if fields.len() == 2 {
            fields = Self::collect(line.split('\t'));
        }
        let is_move = match *fields {
            [_, _, "", ""] => true,
            [_, _, "", "", cost] if weight(cost) == Some(0.0) => true,
            [_, _, "", label, cost] | [_, _, label, "", cost] => {
                label != cost && cost.contains('.') && weight(cost).is_some()
            }
            _ => false,
        };
        (is_move && is_number(fields[0]) && is_number(fields[1])).then_some(fields)
    }

    #[inline]
    fn collect(fields: impl Iterator<Item = &'a str>) -> Self {
        let mut all = Self { items: [""; MOST], count: 0 };
        for (item, field) in all.items.iter_mut().zip(fields) {
            *item = field;
            all.count += 1;
        }
        all
    }
}

impl<'a> Deref for Fields<'a> {
    type Target = [&'a str];

    fn deref(&self) -> &Self::Target {
        &self.items[..self.count]
    }
}

/// A tropical weight: 0 is an ordinary move or accepting state, and infinity is none at all.
pub(super) fn weight(field: &str) -> Option<f64> {
    field.parse().ok()
}
