//! What both forms begin with: the marker of the format, and the alphabet.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::check::{self, Problem};
use crate::{Alphabet, AlphabetKind, SymbolId};

#[derive(Serialize, Deserialize)]
pub(super) enum Marker {
    #[serde(rename = "powerset-automaton")]
    Automaton,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an alphabet: an object with a list of symbols")]
pub(super) struct AlphabetForm<'a> {
    #[serde(default, with = "KindForm")]
    kind: AlphabetKind,
    symbols: Vec<Cow<'a, str>>,
    other: Option<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "AlphabetKind", rename_all = "lowercase")]
enum KindForm {
    Explicit,
    Bits,
    Intervals,
    Numbers,
    Bytes,
}

impl<'a> AlphabetForm<'a> {
    pub(super) fn new(alphabet: &'a Alphabet) -> Self {
        Self {
            kind: alphabet.kind(),
            symbols: alphabet.symbols().map(|symbol| alphabet.name(symbol).into()).collect(),
            other: alphabet.other().map(SymbolId::as_u32),
        }
    }

    pub(super) fn check(self) -> Result<Alphabet, Problem> {
        check::names("symbols", &self.symbols)?;
        check::ids("other", "symbol", self.other, self.symbols.len())?;
        let mut alphabet: Alphabet = self.symbols.iter().collect();
        alphabet.set_kind(self.kind);
        if let Some(other) = self.other {
            alphabet.insert_other(&self.symbols[other as usize]);
        }
        Ok(alphabet)
    }
}
