//! A matcher in C99.

use std::io::{self, Write};

use super::tables::{Array, Tables};
use crate::emit::Sink;
use crate::error::excerpt;
use crate::{Automaton, Error};

/// In it, `$` is the prefix of every name.
const TEMPLATE: &str = include_str!("matcher.c.in");
const DENSE_STEP: &str = "return $_next[(size_t)state * $_class_count + column];";
const PACKED_STEP: &str = "size_t place = $_base[state] + column;
    return $_owner[place] == state ? $_next[place] : $_usual[column];";
/// A compiler need not take a longer string literal, and warns of one.
const MAX_LITERAL_BYTES: usize = 4095;

pub(super) fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    let prefix = out.options.c_prefix.as_deref().unwrap_or("dfa");
    let is_word = prefix.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !(is_word && prefix.starts_with(|c: char| c.is_ascii_alphabetic())) {
        return Err(Error::new(format!("the prefix `{}` is no C identifier", excerpt(prefix))));
    }
    let tables = Tables::new(automaton, out.meter)?;
    let step = if tables.is_packed { PACKED_STEP } else { DENSE_STEP };
    let text = TEMPLATE.replace("@STEP@", step).replace('$', prefix);
    let (head, functions) =
        text.split_once("@TABLES@\n").expect("the template has a place for them");

    out.write_all(head.as_bytes())?;
    if let Some(symbols) = &tables.symbols {
        writeln!(out, "/* The text is not made of characters: byte i stands for symbol i. */")?;
        writeln!(out, "extern const char *const {prefix}_symbols[];")?;
        write_strings("", &format!("{prefix}_symbols"), symbols, out)?;
        writeln!(out)?;
    }
    for (name, value) in tables.constants {
        writeln!(out, "#define {prefix}_{name} {value}u")?;
    }
    for array @ Array { name, bits, len, .. } in &tables.arrays {
        writeln!(out, "static const uint{bits}_t {prefix}_{name}[{len}] = {{")?;
        array.write_values(out)?;
        writeln!(out, "}};")?;
    }
    write_strings("static ", &format!("{prefix}_names"), &tables.label_names, out)?;
    Ok(out.write_all(functions.as_bytes())?)
}

/// An array that ends in `NULL`.
fn write_strings(linkage: &str, name: &str, texts: &[&str], out: &mut dyn Write) -> io::Result<()> {
    let is_long = |text: &str| text.len() > MAX_LITERAL_BYTES;
    for (index, text) in texts.iter().enumerate().filter(|(_, text)| is_long(text)) {
        writeln!(out, "static const unsigned char {name}_{index}[] = {{")?;
        Array::smallest("", text.bytes().chain([0]).map(u32::from).collect()).write_values(out)?;
        writeln!(out, "}};")?;
    }
    writeln!(out, "{linkage}const char *const {name}[] = {{")?;
    for (index, text) in texts.iter().enumerate() {
        match is_long(text) {
            true => writeln!(out, "    (const char *){name}_{index},")?,
            false => writeln!(out, "    \"{}\",", escape(text))?,
        }
    }
    writeln!(out, "    NULL,\n}};")
}

/// Octal escapes end after three digits, unlike hexadecimal ones. Two `?` could start a trigraph.
fn escape(text: &str) -> String {
    let spell = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    text.bytes().map(spell).collect()
}
