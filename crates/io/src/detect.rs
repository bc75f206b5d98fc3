//! Tells the format of a text from its content, with its file's extension as a tie-breaker.

use std::cmp::Reverse;

use crate::Format;
use crate::codec::Likeness;

/// The likeliest format. A text that looks like none is left to the reader that its extension
/// names, whose error will say what is missing.
pub(crate) fn detect(text: &str, extension: Option<Format>) -> Option<(Format, Likeness)> {
    // Any text is a list of patterns, so the content cannot speak against this extension.
    if extension == Some(Format::Rules) {
        return Some((Format::Rules, Likeness::Certain));
    }
    let likeness = |format: Format| match format.codec() {
        Ok(codec) if codec.read.is_some() => (codec.detect)(text),
        _ => Likeness::No,
    };
    let named = extension.map(|format| (format, likeness(format)));
    if let Some((_, Likeness::Certain)) = named {
        return named;
    }
    let others = Format::ALL.iter().map(|&format| (format, likeness(format)));
    let candidates = named.into_iter().chain(others.filter(|other| other.1 > Likeness::No));
    candidates.min_by_key(|&(_, likeness)| Reverse(likeness))
}
