//! From bytes as people save them to the text that readers see: UTF-8, with `\n` between lines.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1253};
use powerset_core::Meter;

use crate::Error;
use crate::error::Place;

const BYTE_ORDER_MARK: char = '\u{feff}';
/// How many bytes are enough to tell UTF-16 and binary files from other text.
const SAMPLE: usize = 1024;

/// A guess that the user should hear of, and where in the text it first matters.
#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    pub(crate) offset: usize,
    pub(crate) message: &'static str,
}

/// `meter` holds just `bytes`, and afterwards just the text.
pub(crate) fn decode(bytes: Vec<u8>, meter: &Meter<'_>) -> Result<(String, Option<Doubt>), Error> {
    if is_binary(&bytes) {
        return Err(refuse_binary(&bytes));
    }
    let length = bytes.len();
    let (mut text, doubt) = match wide_encoding(&bytes) {
        Some(encoding) => {
            // Two bytes become up to three, and the decoder makes room for that.
            meter.hold(length / 2 * 3)?;
            (tidy(from_utf16(encoding, &bytes)?)?, None)
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (tidy(text)?, None),
            Err(error) => {
                meter.hold(3 * length)?;
                from_legacy(error.as_bytes(), error.utf8_error().valid_up_to())?
            }
        },
    };
    text.shrink_to_fit();
    meter.hold_exactly(text.len())?;
    Ok((text, doubt))
}

/// Good enough to detect the format of bytes that may end in the middle of a character.
pub(crate) fn decode_lossily(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let text = wide_encoding(bytes).unwrap_or(UTF_8).decode_without_bom_handling(bytes).0;
    let is_tidy = memchr::memchr3(b'\r', 0, 0xef, bytes).is_none()
        && !text.ends_with('\x1a')
        && !text.trim_start().starts_with('`');
    if is_tidy { Some(text) } else { tidy(text.into_owned()).ok().map(Cow::Owned) }
}

pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(SAMPLE)];
    head.contains(&0) && (wide_encoding(head).is_none() || is_utf32(head))
}

fn is_utf32(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..])
}

fn refuse_binary(bytes: &[u8]) -> Error {
    let message = match bytes {
        _ if is_utf32(bytes) => return Error::new("UTF-32 is not supported; save it as UTF-8"),
        [0xd6, 0xfd, 0xb2, 0x7e, ..] => "a binary OpenFst file; turn it into text with fstprint",
        [b'H', b'F', b'S', b'T', 0, ..] => {
            "a binary HFST file; turn it into text with hfst-fst2txt"
        }
        [b'P', b'K', 3, 4, ..] => "a zip archive or a workbook; unpack it, or save it as CSV",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "xz data; unpack it first",
        _ => "binary data",
    };
    Error::new(format!("expected text, found {message}")).not_an_automaton()
}

/// Without a mark, UTF-16 shows in the zero bytes of its ASCII characters, all on one side.
fn wide_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let (units, _) = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>();
    let mostly_ascii = |value: fn([u8; 2]) -> u16| {
        let ascii = units.iter().filter(|&&unit| (b'\t'.into()..0x80).contains(&value(unit)));
        2 * ascii.count() > units.len() && !units.contains(&[0, 0])
    };
    if mostly_ascii(u16::from_le_bytes) {
        Some(UTF_16LE)
    } else {
        mostly_ascii(u16::from_be_bytes).then_some(UTF_16BE)
    }
}

fn from_utf16(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Error> {
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    if is_malformed {
        let place = text.find(char::REPLACEMENT_CHARACTER).map(|offset| Place::new(&text, offset));
        return Err(Error::new("the UTF-16 text is damaged or truncated").at(place));
    }
    Ok(text.into_owned())
}

/// Any single-byte code page keeps distinct names distinct, so a wrong guess only misspells them.
fn from_legacy(bytes: &[u8], first_invalid: usize) -> Result<(String, Option<Doubt>), Error> {
    // A legacy pair such as `Ã©` may be UTF-8 by chance, but hardly the first accent of a file.
    if !bytes[..first_invalid].is_ascii() {
        let place = Place::new(&String::from_utf8_lossy(bytes), first_invalid);
        let byte = bytes[first_invalid];
        let message = format!("byte {byte:#04x} is not UTF-8, unlike the text before it");
        return Err(Error::new(message + "; save the file as UTF-8").at(Some(place)));
    }
    let (encoding, message) = if has_only_greek_signs(bytes) {
        (
            WINDOWS_1253,
            "this is not UTF-8, so it was read as Windows-1253, which has ε and δ; \
                        if names look wrong, save the file as UTF-8",
        )
    } else {
        (
            WINDOWS_1252,
            "this is not UTF-8, so it was read as Windows-1252; \
                        if names look wrong, save the file as UTF-8",
        )
    };
    let text = tidy(encoding.decode_without_bom_handling(bytes).0.into_owned())?;
    let doubt = text.find(|c: char| !c.is_ascii()).map(|offset| Doubt { offset, message });
    Ok((text, doubt))
}

/// Whether all that is not ASCII stands alone and is ε, λ, δ or Σ in the Greek code page. Taking
/// that ε for `å` would change the language, and not just a name.
fn has_only_greek_signs(bytes: &[u8]) -> bool {
    let mut words = bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    words.all(|word| word.is_ascii() || matches!(word, [0xe5 | 0xeb | 0xe4 | 0xd3]))
}

/// Works in place, so it needs no more memory.
fn tidy(mut text: String) -> Result<String, Error> {
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        let (mut bytes, mut previous) = (text.into_bytes(), 0);
        bytes.retain_mut(|byte| {
            let ends_pair = [std::mem::replace(&mut previous, *byte), *byte] == *b"\r\n";
            *byte = if *byte == b'\r' { b'\n' } else { *byte };
            !ends_pair
        });
        text = String::from_utf8(bytes).expect("only ASCII has changed");
    }
    text.drain(..text.len() - text.trim_start_matches(BYTE_ORDER_MARK).len());
    // Joining files leaves their marks at the starts of lines.
    if memchr::memmem::find(text.as_bytes(), "\u{feff}".as_bytes()).is_some() {
        let mut previous = ' ';
        text.retain(|c| [std::mem::replace(&mut previous, c), c] != ['\n', BYTE_ORDER_MARK]);
    }
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    remove_code_fence(&mut text);
    match memchr::memchr(0, text.as_bytes()) {
        Some(offset) => {
            let place = Place::new(&text, offset);
            Err(Error::new("expected text, found a zero byte").at(Some(place)))
        }
        None => Ok(text),
    }
}

/// Text copied from Markdown often comes with its fence. The lines keep their numbers.
fn remove_code_fence(text: &mut String) {
    let start = text.len() - text.trim_start().len();
    if let Some(fenced) = text.trim().strip_prefix("```")
        && let Some(inner) = fenced.strip_suffix("\n```")
        && let Some((language, body)) = inner.split_once('\n')
        && !body.contains("```")
    {
        let opening = start..start + "```".len() + language.len();
        text.truncate(opening.end + 1 + body.len());
        text.drain(opening);
    }
}
