//! A piece of an input, with the place that a message about it should point to.

use std::borrow::Cow;

use crate::slices::offset_in;

#[derive(Clone, Debug)]
pub(crate) struct Snippet<'a> {
    /// With the escapes of its file format undone.
    pub(crate) text: Cow<'a, str>,
    /// Where it stands in the source.
    pub(crate) span: &'a str,
}

impl<'a> Snippet<'a> {
    /// A slice of the source, trimmed.
    pub(crate) fn new(span: &'a str) -> Self {
        let span = span.trim();
        Self { text: span.into(), span }
    }

    /// Other text in the same place.
    pub(crate) fn reworded(&self, text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), span: self.span }
    }

    /// A slice of its text, trimmed, with as exact a place as is known.
    pub(crate) fn part(&self, part: &str) -> Self {
        let offset = offset_in(&self.text, part);
        match &self.text {
            Cow::Borrowed(whole) if offset <= whole.len() => {
                Self::new(&whole[offset..offset + part.len()])
            }
            _ => self.reworded(part.trim().to_owned()),
        }
    }
}
