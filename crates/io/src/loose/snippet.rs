//! A piece of an input, with the place that a message about it should point to.

use std::borrow::Cow;

use crate::slices::offset_in;

/// A member of a list, as a slice and as a [`Snippet`] in growing lists.
pub(crate) const MEMBER_BYTES: usize = 128;

/// The most cells or members that `text` could be cut into.
pub(crate) fn piece_count(text: &str) -> usize {
    let (mut count, mut previous) = (1, b',');
    let mut is_after_word = false;
    for byte in text.bytes() {
        let starts_box_drawing = matches!([previous, byte], [0xe2, 0x94 | 0x95]);
        if starts_box_drawing || matches!(byte, b',' | b';' | b'|' | b'\t' | b'\n') {
            (count, is_after_word) = (count + 1, false);
        } else if byte != b' ' {
            count += usize::from(is_after_word && previous == b' ');
            is_after_word = true;
        }
        previous = byte;
    }
    count
}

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

    /// The length of its text, if that is a copy.
    pub(crate) fn owned_bytes(&self) -> usize {
        if let Cow::Owned(text) = &self.text { text.len() } else { 0 }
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
