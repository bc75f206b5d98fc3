//! How a state is marked as starting or accepting: `→q0`, `q1*`, `★ q2`, `q3 (start, final)`.

use super::brackets::{inside, offsets_outside, words};
use super::keys::{Role, is_state_word, plain_words, role_of_word};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Marks {
    pub(crate) start: bool,
    pub(crate) accepting: bool,
}

/// Signs before a name that start, that accept and that do both, and signs after it that accept.
struct MarkSigns([&'static [&'static str]; 4]);

/// A name that powerset writes without quotes has none of these, but may have any other.
const RESERVED: MarkSigns = MarkSigns([
    &["->", "-->", "=>", ">", "→", "⟶", "➔", "⇒"],
    &["*", "∗", "+", "<-", "←"],
    &["<->", "↔"],
    &["*"],
]);

const OTHERS: MarkSigns = MarkSigns([
    &["--->", "==>", "–>", "—>", "-›", "➡", "➜", "➝", "➞", "⟹", "⇨", "↦", "⮕", "▶", "►", "▷", "▸"],
    &["★", "☆", "⋆", "✱", "＊", "⭐", "◎", "⊙", "✓", "✔", "✅", "⟵", "\\*"],
    &["±", "⟷", "⇔"],
    &["∗", "★", "☆", "⋆", "✱", "＊", "⭐", "◎", "✓", "✔", "✅"],
]);

/// Words for a state that neither starts nor accepts.
const ORDINARY: &str = "normal regular intermediate intermediario ordinary dead trap sink reject \
    rejecting rejected error morto erro none no";
/// Keeps the work on one name bounded, however many brackets follow it.
const MOST_PHRASES: usize = 8;

impl Marks {
    pub(crate) fn any(self) -> bool {
        self.start || self.accepting
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.start |= other.start;
        self.accepting |= other.accepting;
    }

    /// Takes the marks around a name, in any usual spelling, and returns the name.
    pub(crate) fn take<'t>(&mut self, text: &'t str) -> &'t str {
        let mut rest = text.trim();
        for _ in 0..MOST_PHRASES {
            if rest.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_,{}".contains(&byte)) {
                break;
            }
            let before = rest.len();
            rest = self.take_signs(rest, &RESERVED);
            rest = self.take_signs(rest, &OTHERS).trim_matches('\u{fe0f}');
            rest = self.take_phrase(rest).unwrap_or(rest).trim();
            if rest.len() == before {
                break;
            }
        }
        rest
    }

    /// Like [`take`](Self::take), for a table that powerset wrote.
    pub(crate) fn take_reserved<'t>(&mut self, text: &'t str) -> &'t str {
        self.take_signs(text, &RESERVED)
    }

    /// What a text says that holds marks and no name: `→`, `start, final`, `non-accepting`.
    pub(crate) fn of_phrase(text: &str) -> Option<Self> {
        let mut marks = Self::default();
        let rest = marks.take_reserved(text);
        let rest = marks.take_signs(rest, &OTHERS).trim_matches('\u{fe0f}');
        let (words, mut is_negated) = (plain_words(rest), false);
        if rest.len() > 60 || (words.is_empty() && !rest.is_empty()) {
            return None;
        }
        for word in &words {
            match (word.as_str(), role_of_word(word)) {
                (_, Some(Role::Start)) => marks.start |= !std::mem::take(&mut is_negated),
                (_, Some(Role::Accepting)) => marks.accepting |= !std::mem::take(&mut is_negated),
                ("non" | "not" | "nao" | "no", _) => is_negated = true,
                ("and" | "e" | "y" | "de" | "also", _) if words.len() > 1 => {}
                _ if is_state_word(word) || ORDINARY.split(' ').any(|it| it == word) => {}
                _ => return None,
            }
        }
        Some(marks)
    }

    fn take_signs<'t>(&mut self, text: &'t str, MarkSigns(signs): &MarkSigns) -> &'t str {
        let [starts, accepts, both, suffixes] = signs;
        let mut rest = text.trim();
        loop {
            let is_inert = |byte: &u8| byte.is_ascii_alphanumeric() || b"{}[]()".contains(byte);
            if [rest.as_bytes().first(), rest.as_bytes().last()].into_iter().flatten().all(is_inert)
            {
                return rest;
            }
            let after = |signs: &[&str]| signs.iter().find_map(|sign| rest.strip_prefix(sign));
            let before = || suffixes.iter().find_map(|sign| rest.strip_suffix(sign));
            let (next, start, accepting) = if let Some(next) = after(both) {
                (next, true, true)
            } else if let Some(next) = after(starts) {
                (next, true, false)
            } else if let Some(next) = after(accepts).or_else(before) {
                (next, false, true)
            } else {
                return rest;
            };
            self.add(Self { start, accepting });
            rest = next.trim();
        }
    }

    /// Takes one mark in brackets or in words.
    fn take_phrase<'t>(&mut self, text: &'t str) -> Option<&'t str> {
        let (marks, name) = Self::in_shape(text)
            .or_else(|| Self::in_brackets(text))
            .or_else(|| Self::in_words(text))?;
        self.add(marks);
        Some(name)
    }

    /// `((q))` is a double circle, and `-q` the start in books that write `+q` for accepting.
    fn in_shape(text: &str) -> Option<(Self, &str)> {
        let circled = text.strip_prefix("((").and_then(|rest| rest.strip_suffix("))"));
        let after_minus = text.strip_prefix(['-', '−']);
        if let Some(name) = circled.filter(|name| !name.contains(['(', ','])) {
            Some((Self { start: false, accepting: true }, name))
        } else if let Some(name) = after_minus.filter(|it| it.starts_with(char::is_alphabetic)) {
            Some((Self { start: true, accepting: false }, name))
        } else {
            // What is left of `q^*`, or the colon after the head of a row.
            let name = text.strip_suffix(['^', ':']).filter(|name| !name.is_empty())?;
            Some((Self::default(), name))
        }
    }

    fn in_brackets(text: &str) -> Option<(Self, &str)> {
        let (second, last) = (offsets_outside(text).nth(1)?, offsets_outside(text).last()?);
        let ((head, after), (before, tail)) = (text.split_at(second), text.split_at(last));
        [(tail, before), (head, after)].into_iter().find_map(|(group, name)| {
            let phrase = inside(group).filter(|it| !it.is_empty() && !group.starts_with('{'))?;
            let marks = match phrase {
                "S" | "s" | "I" | "i" if name.trim() != name => Self::of_phrase("start"),
                "F" | "f" if name.trim() != name => Self::of_phrase("final"),
                _ => Self::of_phrase(phrase),
            };
            Some((marks?, name))
        })
    }

    /// `start q0`, `A — start`. A name in words, such as `end of line`, keeps them.
    fn in_words(text: &str) -> Option<(Self, &str)> {
        let is_short = |word: &&str| {
            word.contains(|c: char| c.is_numeric())
                || (word.len() == 1 && word.starts_with(char::is_uppercase))
        };
        let name = words(text).take(MOST_PHRASES).find(is_short)?;
        // An arrow after the name marks the start in some books, and acceptance in others.
        let (before, after) = text.split_once(name).filter(|it| !it.1.ends_with(['>', '→']))?;
        Some((Self::of_phrase(&format!("{before} {after}")).filter(|marks| marks.any())?, name))
    }
}

pub(crate) fn without_marks(text: &str) -> &str {
    Marks::default().take(text)
}
