//! The `%Key values` lines of a section.

use powerset_core::AlphabetKind;

use super::lex::{Token, tokenize};
use crate::Error;
use crate::error::excerpt;
use crate::source::Source;

pub(super) struct Key<'a> {
    pub(super) name: &'a str,
    pub(super) role: KeyRole,
    pub(super) values: Vec<Token<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum KeyRole {
    Initial,
    Final,
    States,
    Alphabet,
    Epsilon,
    /// Names the symbol that stands for all others. Only powerset knows this key.
    Other,
    Alias,
    Ignored,
}

impl<'a> Key<'a> {
    pub(super) fn new(
        line: &'a str,
        kind: AlphabetKind,
        source: &mut Source<'a>,
    ) -> Result<Self, Error> {
        let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');
        let (name, rest) =
            line[1..].split_at(line[1..].find(|c| !is_in_name(c)).unwrap_or(line.len() - 1));
        if name.is_empty()
            || rest.starts_with(|c: char| !c.is_ascii_whitespace() && !"#\\(!".contains(c))
        {
            return Err(
                source.expected(line, "a key such as `%Initial`, then a space and its values")
            );
        }
        let role = match name.to_ascii_lowercase().as_str() {
            "initial" => KeyRole::Initial,
            "final" => KeyRole::Final,
            "states" | "states-enum" | "states-auto" | "states-marked" => KeyRole::States,
            "epsilon" => KeyRole::Epsilon,
            "other" => KeyRole::Other,
            "alias" => KeyRole::Alias,
            "symbol-vars" if kind != AlphabetKind::Explicit => KeyRole::Alphabet,
            "name" | "symbol-vars" => KeyRole::Ignored,
            name if name == "alphabet" || name.starts_with("alphabet-") => KeyRole::Alphabet,
            _ => {
                source.warn(line, format!("the unknown key `%{}` is ignored", excerpt(name)));
                KeyRole::Ignored
            }
        };
        let mut values = Vec::new();
        if role != KeyRole::Ignored {
            tokenize(rest, kind == AlphabetKind::Intervals, &mut values, source)?;
        }
        Ok(Self { name, role, values })
    }
}

/// The values of all keys with one role: repeats add up.
pub(super) fn values<'k, 'a>(
    keys: &'k [Key<'a>],
    role: KeyRole,
) -> impl Iterator<Item = Token<'a>> + 'k {
    keys.iter().filter(move |key| key.role == role).flat_map(|key| key.values.iter().copied())
}
