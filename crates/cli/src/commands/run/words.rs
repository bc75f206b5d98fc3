//! Where the words to run come from: the arguments, and a file with one on each line.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fs;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use powerset_core::{Alphabet, AlphabetKind};

use super::word::{EMPTY, TypedWord};
use crate::args::{is_dash, name_of};
use crate::failure::{Failure, Result};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Words")]
pub struct Words {
    /// Words to run, one symbol for each character; '' or ε is the empty word
    #[arg(value_name = "WORD", required_unless_present = "file", allow_negative_numbers = true, help_heading = None)]
    pub typed: Vec<OsString>,

    /// Run each line of this file as a word; - is standard input
    #[arg(long = "words", value_name = "FILE")]
    pub file: Option<PathBuf>,

    /// Words are bytes in hexadecimal, like 6162
    #[arg(long, conflicts_with = "separator")]
    hex: bool,

    /// Split words into symbols at this text instead of into characters
    #[arg(long, short, value_name = "S", value_parser = NonEmptyStringValueParser::new())]
    pub separator: Option<String>,
}

impl Words {
    /// The content of the file, or nothing if there is none.
    pub fn load(&self) -> Result<Vec<u8>> {
        let mut content = Vec::new();
        let Some(path) = &self.file else { return Ok(content) };
        let loaded = match is_dash(path) {
            true => io::stdin().read_to_end(&mut content).map(|_| content),
            false => fs::read(path),
        };
        loaded.map_err(|error| Failure::io(format!("read {}", name_of(path)), error))
    }

    /// The arguments and then the lines of `content`, each of which must pass `check`.
    pub fn parse<'a>(
        &'a self,
        content: &'a [u8],
        alphabet: &Alphabet,
        mut check: impl FnMut(&TypedWord<'a>) -> Result<()>,
    ) -> Result<Vec<TypedWord<'a>>> {
        let mut checked = |text: &'a [u8], epsilon_is_empty: bool| {
            let is_empty = epsilon_is_empty && text == EMPTY.as_bytes();
            let word = self.word(if is_empty { &[] } else { text })?;
            check(&word).map(|()| word)
        };
        let epsilon_is_empty = alphabet.find(EMPTY).is_none();
        let typed = self.typed.iter().map(|text| checked(text.as_bytes(), epsilon_is_empty));
        let mut words = typed.collect::<Result<Vec<_>>>()?;

        let Some(path) = &self.file else { return Ok(words) };
        if content.starts_with(b"\xff\xfe") || content.starts_with(b"\xfe\xff") {
            let failure = Failure::new("the words are in UTF-16").about(name_of(path));
            return Err(
                failure.with_hint("save them as UTF-8, or write bytes in hexadecimal for --hex")
            );
        }
        // In a file of text, ε is a Greek letter.
        let is_text = matches!(alphabet.kind(), AlphabetKind::Bytes | AlphabetKind::Intervals);
        for (line, number) in lines(content).zip(1..) {
            let word = checked(line, epsilon_is_empty && !is_text);
            words.push(word.map_err(|it| it.about(format_args!("{}:{number}", name_of(path))))?);
        }
        Ok(words)
    }

    fn word<'a>(&'a self, text: &'a [u8]) -> Result<TypedWord<'a>> {
        let bytes = if self.hex { from_hex(text)?.into() } else { Cow::Borrowed(text) };
        let shown = if bytes.is_empty() { EMPTY.into() } else { String::from_utf8_lossy(text) };
        Ok(TypedWord { shown, bytes, is_hex: self.hex, separator: self.separator.as_deref() })
    }
}

/// Without a byte-order mark, and without their endings of either kind.
fn lines(content: &[u8]) -> impl Iterator<Item = &[u8]> {
    let content = content.strip_prefix("\u{feff}".as_bytes()).unwrap_or(content);
    let lines = content.split_inclusive(|&byte| byte == b'\n');
    lines.map(|line| line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line))
}

/// Spaces may stand between bytes.
fn from_hex(text: &[u8]) -> Result<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |pair: &[u8]| Some((16 * digit(pair[0])? + digit(*pair.get(1)?)?) as u8);
    let pairs = text.split(|&byte| byte == b' ').flat_map(|group| group.chunks(2));
    let refuse = |pair: &[u8]| {
        Failure::new(format!("expected two hexadecimal digits, found `{}`", pair.escape_ascii()))
    };
    pairs.map(|pair| byte(pair).ok_or_else(|| refuse(pair))).collect()
}
