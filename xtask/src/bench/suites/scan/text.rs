//! The inputs of a scan: the rules of a file that every program reads alike, and a text for them.
//!
//! The text looks like a log. Some lines hold a match of a random rule, and more hold the first
//! part of one, so that the rules are not merely idle.

use std::io::Write;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use crate::bench::peers::regex_rules::with_inline_flags;

const MATCH_SHARE: f64 = 0.02;
const NEAR_MISS_SHARE: f64 = 0.10;
const VOCABULARY: usize = 5000;

/// Each rule that the regex crate reads as PCRE does, with Unicode off.
pub fn common_rules(file: &str) -> Vec<(String, Hir)> {
    let parse = |pattern: String| {
        let hir = ParserBuilder::new().unicode(false).utf8(false).build().parse(&pattern).ok()?;
        let differs = [r"\<", r"\>", r"\v"].iter().any(|escape| pattern.contains(escape));
        // The group keeps a slash or a space at either end part of the pattern.
        (!differs).then(|| (format!("(?:{pattern})"), hir))
    };
    file.lines().filter(|line| !line.is_empty()).map(with_inline_flags).filter_map(parse).collect()
}

/// Whole lines of at least `bytes` in all.
pub fn generate(rules: &[(String, Hir)], bytes: usize) -> Vec<u8> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let words: Vec<String> = (0..VOCABULARY)
        .map(|_| (0..rng.random_range(2..10)).map(|_| rng.random_range('a'..='z')).collect())
        .collect();
    let mut text = Vec::new();
    while text.len() < bytes {
        let mut fields: Vec<Vec<u8>> =
            (0..rng.random_range(4..16)).map(|_| field(&words, rng)).collect();
        let kind: f64 = rng.random();
        if let Some((_, hir)) = rules.choose(rng).filter(|_| kind < MATCH_SHARE + NEAR_MISS_SHARE) {
            let mut word = Vec::new();
            push_match(hir, rng, &mut word);
            if kind >= MATCH_SHARE {
                word.truncate(rng.random_range(0..word.len().max(1)));
            }
            let is_anchored = hir.properties().look_set_prefix().iter().any(is_start);
            fields.insert(if is_anchored { 0 } else { rng.random_range(0..=fields.len()) }, word);
        }
        let line = fields.join(&b' ');
        text.extend(line.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }));
        // To powerset, a return here would be part of the line's end.
        text.pop_if(|last| *last == b'\r').into_iter().for_each(|_| text.push(b' '));
        text.push(b'\n');
    }
    text
}

fn is_start(look: Look) -> bool {
    matches!(look, Look::Start | Look::StartLF)
}

fn field(words: &[String], rng: &mut ChaCha8Rng) -> Vec<u8> {
    // Squaring makes a few words common and most of them rare.
    let mut word = || &words[(rng.random::<f64>().powi(2) * words.len() as f64) as usize];
    let (first, second, number) = (word(), word(), rng.random::<u32>());
    let mut field = Vec::new();
    match rng.random_range(0..12) {
        0 => write!(field, "{}", number % 100_000),
        1 => write!(field, "{number:08x}"),
        2 => write!(field, "/{first}/{second}.html"),
        3 => write!(field, "{first}={second}&id={}", number % 1000),
        4 => write!(
            field,
            "{}{}/{}.{}",
            first[..1].to_uppercase(),
            &first[1..],
            number % 20,
            number % 7
        ),
        5 => write!(field, "({first}; {})", second.to_uppercase()),
        6 => write!(field, "{first}: \"{second}\""),
        _ => write!(field, "{first}"),
    }
    .expect("a vector takes any bytes");
    field
}

/// Adds a word that `hir` matches, unless an assertion happens not to hold.
fn push_match(hir: &Hir, rng: &mut ChaCha8Rng, word: &mut Vec<u8>) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => word.extend_from_slice(&literal.0),
        HirKind::Class(class) => {
            let bytes = match class {
                Class::Bytes(bytes) => Some(bytes.clone()),
                Class::Unicode(characters) => characters.to_byte_class(),
            };
            let all = Vec::from_iter(
                bytes.iter().flat_map(|it| it.iter()).flat_map(|it| it.start()..=it.end()),
            );
            let legible =
                Vec::from_iter(all.iter().copied().filter(|byte| (b' '..=b'~').contains(byte)));
            word.extend(legible.choose(rng).or_else(|| all.choose(rng)));
        }
        HirKind::Repetition(repetition) => {
            let most = repetition.max.unwrap_or(u32::MAX).min(repetition.min + 6);
            (0..rng.random_range(repetition.min..=most))
                .for_each(|_| push_match(&repetition.sub, rng, word));
        }
        HirKind::Capture(capture) => push_match(&capture.sub, rng, word),
        HirKind::Concat(parts) => parts.iter().for_each(|part| push_match(part, rng, word)),
        HirKind::Alternation(choices) => {
            push_match(choices.choose(rng).expect("there are choices"), rng, word);
        }
    }
}
