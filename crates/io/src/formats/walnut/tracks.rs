//! The header: which digits each track has, and so which tuples there are.
//!
//! As in Walnut, a tuple's *code* counts the tuples with the first track varying fastest.

use std::collections::HashMap;

use super::lines::{Mismatch, take_integer};

const MAX_TRACKS: usize = 64;
const MAX_BASE: i32 = 1 << 20;

/// Joins the digits in a symbol's name. Unlike a space or a comma, every format can write it.
pub(super) const JOINT: char = '_';

pub(super) struct Track<'a> {
    /// As it stands in the header.
    pub(super) text: &'a str,
    /// Whether it names a number system of the user's own, whose digits only Walnut can look up.
    pub(super) is_custom: bool,
    /// The digits below this come first, each at its own position.
    base: u32,
    /// The others, and their positions.
    digits: Vec<i32>,
    positions: HashMap<i32, u32>,
}

impl<'a> Track<'a> {
    fn new(text: &'a str, digits: impl IntoIterator<Item = i32>) -> Self {
        let mut track =
            Self { text, is_custom: false, base: 0, digits: Vec::new(), positions: HashMap::new() };
        digits.into_iter().for_each(|digit| track.insert(digit));
        track
    }

    pub(super) fn insert(&mut self, digit: i32) {
        if self.position(digit).is_none() {
            self.positions.insert(digit, self.len());
            self.digits.push(digit);
        }
    }

    pub(super) fn len(&self) -> u32 {
        self.base + self.digits.len() as u32
    }

    pub(super) fn position(&self, digit: i32) -> Option<u32> {
        let is_in_place = (digit as u32) < self.base;
        if is_in_place { Some(digit as u32) } else { self.positions.get(&digit).copied() }
    }

    /// Whether a word like it is hardly found in any other format.
    pub(super) fn is_unmistakable(&self) -> bool {
        ["{", "msd", "lsd"].iter().any(|opening| self.text.starts_with(opening))
    }
}

pub(super) fn parse(header: &str) -> Result<Vec<Track<'_>>, Mismatch<'_>> {
    let mut tracks = Vec::new();
    let mut rest = header.trim_ascii();
    while !rest.is_empty() {
        let track = if rest.starts_with('{') { set(rest) } else { number_system(rest) }?;
        rest = rest[track.text.len()..].trim_ascii_start();
        tracks.push(track);
        if tracks.len() > MAX_TRACKS || tuple_count(&tracks).is_none() {
            return Err((header, "at most 64 tracks, with fewer than 2³¹ tuples of digits"));
        }
    }
    Ok(tracks)
}

/// The track such as `{0, 1}` with which `text` starts.
fn set(text: &str) -> Result<Track<'_>, Mismatch<'_>> {
    let (mut digits, mut rest) = (Vec::new(), &text[1..]);
    loop {
        digits.push(take_integer(&mut rest)?);
        rest = rest.trim_ascii_start();
        if let Some(after) = rest.strip_prefix('}') {
            return Ok(Track::new(&text[..text.len() - after.len()], digits));
        }
        rest = rest.strip_prefix(',').ok_or((rest, "`,` or `}`"))?;
    }
}

/// The track such as `msd_fib` with which `text` starts.
fn number_system(text: &str) -> Result<Track<'_>, Mismatch<'_>> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let word = &text[..text.bytes().take_while(is_in_word).count()];
    if word.is_empty() {
        return Err((text, "a track such as `msd_2` or `{0, 1}`"));
    }
    let name = word.strip_prefix("msd").or(word.strip_prefix("lsd")).unwrap_or(word);
    let base = match name.strip_prefix('_').unwrap_or(name) {
        "" | "fib" | "neg_fib" | "trib" | "nara" | "pisot4" => 2,
        "pell" | "kim" => 3,
        "ns" | "tib" => 4,
        name => match name.strip_prefix("neg_").unwrap_or(name).parse() {
            Ok(base @ 2..=MAX_BASE) => base,
            Ok(_) => return Err((word, "a base from 2 to 2²⁰")),
            Err(_) => return Ok(Track { is_custom: true, base: 1, ..Track::new(word, []) }),
        },
    };
    Ok(Track { base: base as u32, ..Track::new(word, []) })
}

/// `None` if there are more than Walnut can number.
pub(super) fn tuple_count(tracks: &[Track<'_>]) -> Option<u32> {
    let times = |count: u32, track: &Track<'_>| count.checked_mul(track.len());
    tracks.iter().try_fold(1, times).filter(|&count| count < 1 << 31)
}

/// The name of the symbol with this code, such as `0_1`.
pub(super) fn name_of(mut code: u32, tracks: &[Track<'_>]) -> String {
    let mut name = String::new();
    for track in tracks {
        let position = code % track.len();
        let listed = position.checked_sub(track.base).map(|index| track.digits[index as usize]);
        name += &listed.unwrap_or(position as i32).to_string();
        name.push(JOINT);
        code /= track.len();
    }
    name.pop();
    name
}
