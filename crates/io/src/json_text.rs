//! JSON for the formats that are written in it, with errors that have a place in the text.

use serde::Deserialize;

use crate::Error;
use crate::source::Source;

/// Values may nest 128 deep, except in fields that `T` passes over.
pub(crate) fn parse<'a, T: Deserialize<'a>>(source: &Source<'a>) -> Result<T, Error> {
    let text = source.text();
    serde_json::from_str(text).map_err(|error| {
        let (line, column, message) = (error.line(), error.column(), error.to_string());
        let cause = message.trim_end_matches(&format!(" at line {line} column {column}"));
        let offset = match line.checked_sub(1) {
            Some(lines_before) => {
                let line_start: usize =
                    text.split_inclusive('\n').take(lines_before).map(str::len).sum();
                line_start + column.saturating_sub(1)
            }
            // Validation comes after parsing, and its messages open with the field at fault.
            None => cause
                .split(": ")
                .next()
                .and_then(|field| text.find(&format!("{field}:")))
                .unwrap_or(0),
        };
        source.error(source.at(offset), cause)
    })
}
