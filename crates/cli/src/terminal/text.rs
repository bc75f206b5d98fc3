//! How values are spelled in what the commands print.

use powerset_core::LabelId;
use serde::Serialize;

/// A value as JSON, with a newline at its end.
pub fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("plain data has a JSON form") + "\n"
}

/// Like "1 file" or "2 files".
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A name, in quotes if a list would hide its bounds.
pub fn quote_if_awkward(name: &str) -> String {
    let is_awkward = |c: char| c.is_whitespace() || c.is_control() || c == ',' || c == '"';
    if name.is_empty() || name.contains(is_awkward) { format!("{name:?}") } else { name.to_owned() }
}

/// Labels as JSON has them.
pub fn numbers(labels: &[LabelId]) -> Vec<u32> {
    labels.iter().map(|label| label.as_u32()).collect()
}

/// Two digits for each byte, as `run --hex` reads them.
pub fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xf]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}
