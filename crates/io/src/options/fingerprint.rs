//! The options that decide a result, as the text of which a batch's journal keeps a hash.
//!
//! The text is a stored format: journals match only while every byte stays. It looks like Rust's
//! debugging output, which is what it first was. A new option is appended, and only when it is set.

use std::fmt::Display;

use powerset_core::LabelMode;

use super::att::{AttDialect, AttReading, AttSymbols};
use super::read::ReadOptions;
use super::write::WriteOptions;
use crate::{Compression, Format};

impl ReadOptions {
    /// Text that differs for options which may read a file differently, and is the same in every
    /// release. Limits are not part of it.
    #[must_use]
    pub fn fingerprint(&self) -> String {
        // Naming every field makes a new one a compile error here.
        let Self {
            format,
            start,
            accepting,
            epsilons,
            is_strict,
            labels,
            jflap_labels,
            att: AttReading { dialect, is_acceptor, symbols },
            rules,
            att_labels,
            reads_diagrams: _,
            max_size: _,
            budget: _,
            watch: _,
            stop: _,
        } = self;
        let from = optional(format.map(|format| {
            format!(
                "Encoding {{ format: {}, compression: None, picture: None }}",
                format_name(format)
            )
        }));
        let first = format!(
            "Reading {{ from: {from}, jflap_labels: {}, att_dialect: {}, \
             att_acceptor: {is_acceptor}, att_symbols: {} }}",
            capitalized(jflap_labels),
            optional(dialect.map(dialect_name)),
            optional(symbols.as_ref().map(symbol_table)),
        );
        let is_usual = [start, accepting, epsilons].iter().all(|names| names.is_empty())
            && (is_strict, labels, att_labels) == (&false, &None, &None)
            && *rules == Default::default();
        if is_usual {
            return first;
        }
        format!(
            "{first}ReadOptions {{ format: None, max_size: 2147483648, start: {}, accepting: {}, \
             epsilons: {}, is_strict: {is_strict}, labels: {}, jflap_labels: Literal, watch: None, \
             stop: None, att: AttReading {{ dialect: None, is_acceptor: false, symbols: None }}, \
             rules: RuleReading {{ mode: {}, syntax: {}, unicode: {}, skips_unsupported: {} }}, \
             att_labels: {} }}",
            list(start),
            list(accepting),
            list(epsilons),
            optional(labels.map(label_mode_name)),
            capitalized(rules.mode),
            capitalized(rules.syntax),
            rules.unicode,
            rules.skips_unsupported,
            optional(att_labels.map(capitalized)),
        )
    }
}

impl WriteOptions {
    /// As [`ReadOptions::fingerprint`], for the bytes that are written.
    #[must_use]
    pub fn fingerprint(&self) -> String {
        let Self {
            format,
            compression,
            watch,
            jflap_labels,
            att_dialect,
            pattern_syntax,
            c_prefix,
            budget: _,
        } = self;
        format!(
            "WriteOptions {{ format: {}, compression: {}, watch: {}, jflap_labels: {}, \
             att_dialect: {}, pattern_syntax: {}, c_prefix: {} }}",
            optional(format.map(format_name)),
            optional(compression.map(|it| if it == Compression::Gzip { "Gzip" } else { "Zstd" })),
            optional(watch.as_ref().map(|_| "Callback")),
            capitalized(jflap_labels),
            dialect_name(*att_dialect),
            capitalized(pattern_syntax),
            optional(c_prefix.as_deref().map(quoted)),
        )
    }
}

fn symbol_table(symbols: &AttSymbols) -> String {
    let (names, numbers) = symbols.entries();
    let names = names.iter().map(|(number, name)| format!("{number}: {}", quoted(name)));
    let numbers = numbers.iter().map(|(name, number)| format!("{}: {number}", quoted(name)));
    let (names, numbers) = (Vec::from_iter(names).join(", "), Vec::from_iter(numbers).join(", "));
    format!("AttSymbols(Table {{ names: {{{names}}}, numbers: {{{numbers}}} }})")
}

fn format_name(format: Format) -> String {
    capitalized(format.name())
}

fn label_mode_name(mode: LabelMode) -> &'static str {
    match mode {
        LabelMode::First => "First",
        LabelMode::None => "None",
        _ => "All",
    }
}

fn dialect_name(dialect: AttDialect) -> String {
    if dialect == AttDialect::OpenFst { "OpenFst".to_owned() } else { capitalized(dialect) }
}

/// Keywords are part of the command line, so they never change.
fn capitalized(keyword: impl Display) -> String {
    let mut name = keyword.to_string();
    name[..1].make_ascii_uppercase();
    name
}

fn optional(value: Option<impl Display>) -> String {
    value.map_or("None".to_owned(), |value| format!("Some({value})"))
}

fn list(names: &[String]) -> String {
    format!("[{}]", Vec::from_iter(names.iter().map(|name| quoted(name))).join(", "))
}

/// As a Rust literal.
fn quoted(text: &str) -> String {
    let escaped =
        text.chars().map(|c| if c == '\'' { c.into() } else { c.escape_debug().to_string() });
    format!("\"{}\"", String::from_iter(escaped))
}
