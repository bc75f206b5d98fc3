//! What is done to the symbols of an input once it is read.

use std::collections::BTreeSet;

use powerset_core::{Alphabet, Budget, Nfa};

use crate::any_automaton::AnyAutomaton;
use crate::error::Result;

/// Changes to the letters that automata read. By default there are none.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SymbolChanges {
    erased: BTreeSet<String>,
}

impl SymbolChanges {
    /// No changes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Projects away a Boolean variable, by its name, or a track of a Walnut file, by the number
    /// that it has there, counting from 0. A word is then accepted if it was for some values of it.
    pub fn erase(mut self, track: impl Into<String>) -> Self {
        self.erased.insert(track.into());
        self
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.erased.is_empty()
    }

    /// Changes each automaton. Returns a warning for each change that applies to none of them.
    ///
    /// # Errors
    /// If the budget stops the work.
    pub fn apply(&self, automata: &mut [AnyAutomaton], budget: &Budget) -> Result<Vec<String>> {
        let mut idle = self.erased.clone();
        for automaton in automata.iter_mut().filter(|_| !self.is_empty()) {
            if automaton.as_wide().is_some() || automaton.has_formulas() {
                let mut wide = automaton.to_wide(budget)?;
                for variable in &self.erased {
                    let Some(projected) = wide.erase(variable) else { continue };
                    wide = projected.into();
                    *automaton = AnyAutomaton::Wide(wide.clone());
                    idle.remove(variable);
                }
            } else if let Some(header) = automaton.alphabet().declaration() {
                let tracks = tracks_of(header);
                let numbers = Vec::from_iter((0..tracks.len()).map(|track| track.to_string()));
                let is_kept = Vec::from_iter(numbers.iter().map(|it| !self.erased.contains(it)));
                idle.retain(|track| !numbers.contains(track));
                if is_kept.contains(&false) {
                    let nfa = automaton.to_nfa(budget)?;
                    *automaton = keep_tracks(&nfa, &tracks, &is_kept, budget)?.into();
                }
            }
        }
        Ok(idle.iter().map(|it| format!("there is no variable or track `{it}` to erase")).collect())
    }

    /// Its part of a pipeline's fingerprint, which is a stored format. Empty without changes.
    pub(crate) fn fingerprint(&self) -> String {
        self.erased.iter().map(|track| format!(" erase {}:{track}", track.len())).collect()
    }
}

/// The parts of a Walnut header, such as `msd_2` and `{0, 1}`.
fn tracks_of(header: &str) -> Vec<&str> {
    let parts = header.split_inclusive('}').flat_map(|part| {
        let (systems, set) = part.split_at(part.find('{').unwrap_or(part.len()));
        systems.split_whitespace().chain([set])
    });
    parts.filter(|track| !track.is_empty()).collect()
}

/// A symbol is named by a digit for each track, like `0_1`. With no digit left, it becomes ε.
fn keep_tracks(nfa: &Nfa, tracks: &[&str], is_kept: &[bool], budget: &Budget) -> Result<Nfa> {
    fn kept<'a>(parts: impl Iterator<Item = &'a str>, is_kept: &[bool]) -> Vec<&'a str> {
        parts.zip(is_kept).filter(|it| *it.1).map(|it| it.0).collect()
    }
    let (old, mut new) = (nfa.alphabet(), Alphabet::new());
    let images = Vec::from_iter(old.symbols().map(|symbol| {
        let digits = kept(old.name(symbol).split('_'), is_kept);
        (!digits.is_empty()).then(|| new.insert(&digits.join("_")))
    }));
    if is_kept.contains(&true) {
        new.set_declaration(&kept(tracks.iter().copied(), is_kept).join(" "));
    }
    Ok(nfa.map_symbols(new, |symbol| [images[symbol.index()]], budget)?)
}
