//! Bytes as text. Formats that have only plain symbols call a byte `a` or `\xc3`.

use crate::{Alphabet, SymbolId};

/// The byte itself if it is visible ASCII, and else its escape.
pub fn byte_name(byte: u8) -> String {
    byte_names(byte).next().expect("every byte has an escape")
}

/// The names that a byte may have, the usual one first. A format that cannot hold that one, such as
/// `"`, has the escape instead.
pub fn byte_names(byte: u8) -> impl Iterator<Item = String> {
    let itself = byte.is_ascii_graphic().then(|| char::from(byte).to_string());
    itself.into_iter().chain(std::iter::once_with(move || format!("\\x{byte:02x}")))
}

/// The symbol of a plain alphabet that is named after `byte`.
pub fn symbol_named_after(byte: u8, alphabet: &Alphabet) -> Option<SymbolId> {
    byte_names(byte).find_map(|name| alphabet.find(&name))
}

/// The text in `bytes`, with an escape for each byte that is not UTF-8.
pub fn escape_invalid(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(byte_name));
    }
    text
}
