//! What the lines of a keyed list have said, before any state or symbol is made of it.

use crate::loose::Snippet;
use crate::loose::fields::Field;
use crate::loose::keys::Role;
use crate::loose::move_text::Move;

/// The lines of one automaton, by kind.
#[derive(Default)]
pub(super) struct Listing<'a> {
    pub(super) fields: Vec<Field<'a>>,
    /// Each with its line.
    pub(super) moves: Vec<(Move<'a>, Snippet<'a>)>,
    /// Each with whether it stands above everything else, as a title does.
    pub(super) unused: Vec<(Snippet<'a>, bool)>,
}

impl<'a> Listing<'a> {
    pub(super) fn members(&self, role: Role) -> Vec<Snippet<'a>> {
        self.fields.iter().filter(|field| field.role == role).flat_map(Field::members).collect()
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.fields.iter().any(|field| field.role == role)
    }
}
