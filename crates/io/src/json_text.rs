//! JSON for the formats that are written in it, with errors that have a place in the text.

use std::io::{self, BufReader, Read};
use std::marker::PhantomData;

use powerset_core::Budget;
use serde::Deserialize;
use serde::de::DeserializeSeed;
use serde_json::Deserializer;

use crate::Error;
use crate::source::Source;

/// A slice is parsed fastest, but in one go. One of this length takes some tenths of a second.
const LONGEST_UNPOLLED: usize = 32 << 20;

/// Values may nest 128 deep, except in fields that `T` passes over.
pub(crate) fn parse<'a, T: Deserialize<'a>>(source: &Source<'a>) -> Result<T, Error> {
    let (text, budget) = (source.text(), source.meter().budget());
    let value = if text.len() > LONGEST_UNPOLLED && budget.time_limit().is_some() {
        let mut parser = Deserializer::from_reader(BufReader::new(Polled(text.as_bytes(), budget)));
        let value = T::deserialize(&mut parser).and_then(|value| parser.end().map(|()| value));
        value.map_err(|error| explain(source, &error))
    } else {
        parse_with(PhantomData, source)
    };
    budget.poll()?;
    value
}

/// For a value that charges the budget itself.
pub(crate) fn parse_with<'a, S: DeserializeSeed<'a>>(
    seed: S,
    source: &Source<'a>,
) -> Result<S::Value, Error> {
    let mut parser = Deserializer::from_str(source.text());
    let value = seed.deserialize(&mut parser).and_then(|value| parser.end().map(|()| value));
    value.map_err(|error| explain(source, &error))
}

struct Polled<'a>(&'a [u8], &'a Budget);

impl Read for Polled<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.poll()?;
        self.0.read(buffer)
    }
}

fn explain(source: &Source<'_>, error: &serde_json::Error) -> Error {
    let text = source.text();
    let (line, column, message) = (error.line(), error.column(), error.to_string());
    let cause = message.trim_end_matches(&format!(" at line {line} column {column}"));
    let offset = match line.checked_sub(1) {
        Some(lines_before) => {
            let line_start: usize =
                text.split_inclusive('\n').take(lines_before).map(str::len).sum();
            line_start + column.saturating_sub(1)
        }
        // Validation comes after parsing, and its messages open with the field at fault.
        None => {
            cause.split(": ").next().and_then(|field| text.find(&format!("{field}:"))).unwrap_or(0)
        }
    };
    source.error(source.at(offset), cause)
}
