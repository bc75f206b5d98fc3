//! Remembers what each edge text of a file means, so that a reader examines it only once.

use powerset_core::{Alphabet, Meter, NfaBuilder, NfaStateId, Stop, SymbolId};

use crate::Error;

/// A symbol, or `None` for ε.
pub(crate) type Meaning = Option<SymbolId>;

/// What it takes to remember a text, in tables that grow by doubling.
fn remembering_bytes(text: &str) -> usize {
    64 + 2 * text.len()
}

pub(crate) struct Meanings<'a> {
    meter: &'a Meter<'a>,
    seen: Alphabet,
    meanings: Vec<Meaning>,
}

impl<'a> Meanings<'a> {
    pub(crate) fn new(meter: &'a Meter<'a>) -> Self {
        Self { meter, seen: Alphabet::new(), meanings: Vec::new() }
    }

    /// The meaning of `text`, which `examine` gives at its first sight.
    #[inline]
    pub(crate) fn meaning(
        &mut self,
        text: &str,
        examine: impl FnOnce() -> Result<Meaning, Error>,
    ) -> Result<Meaning, Error> {
        if let Some(known) = self.seen.find(text) {
            return Ok(self.meanings[known.index()]);
        }
        self.meter.hold(remembering_bytes(text))?;
        let meaning = examine()?;
        self.seen.insert(text);
        self.meanings.push(meaning);
        Ok(meaning)
    }
}

/// Numbers the distinct edge texts of a file, for a reader that must see them all before it can
/// tell what any of them means.
#[derive(Default)]
pub(crate) struct Texts<'a> {
    numbers: Alphabet,
    first_places: Vec<&'a str>,
}

impl<'a> Texts<'a> {
    #[inline]
    pub(crate) fn number(&mut self, text: &'a str, meter: &Meter<'_>) -> Result<SymbolId, Stop> {
        if let Some(known) = self.numbers.find(text) {
            return Ok(known);
        }
        meter.hold(remembering_bytes(text))?;
        meter.push(&mut self.first_places, text)?;
        Ok(self.numbers.insert(text))
    }

    /// By number, each where it first stands.
    pub(crate) fn all(&self) -> &[&'a str] {
        &self.first_places
    }
}

/// A move whose symbol is, for the time being, the number of its text.
pub(crate) type TextMove = (NfaStateId, SymbolId, NfaStateId);

/// Gives the moves of `builder`, which are all [`TextMove`]s, the meanings of their texts.
pub(crate) fn resolve_texts(
    builder: &mut NfaBuilder,
    meanings: &[Meaning],
    meter: &Meter<'_>,
) -> Result<(), Stop> {
    let mut silent = Vec::new();
    if meanings.contains(&None) {
        let moves = builder.raw_moves_mut().iter();
        meter.grow(&mut silent, moves.filter(|it| meanings[it.1.index()].is_none()).count())?;
    }
    builder.raw_moves_mut().retain_mut(|(from, text, to)| {
        let meaning = meanings[text.index()];
        match meaning {
            Some(symbol) => *text = symbol,
            None => silent.push((*from, *to)),
        }
        meaning.is_some()
    });
    silent
        .into_iter()
        .try_for_each(|(from, to)| builder.add_epsilon(from, to).make_room(0, 0, meter))
}

#[inline]
pub(crate) fn add_move(builder: &mut NfaBuilder, from: NfaStateId, on: Meaning, to: NfaStateId) {
    match on {
        Some(symbol) => builder.add_transition(from, symbol, to),
        None => builder.add_epsilon(from, to),
    };
}
