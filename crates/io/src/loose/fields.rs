//! Enters into a draft what keyed lines say about its states and symbols.

use powerset_core::{Message, NfaStateId};

use super::brackets::{items, offsets_outside, unwrapped, words};
use super::keys::{self, Role};
use super::marks::without_marks;
use super::states::is_nothing;
use super::{NfaDraft, Snippet};
use crate::Error;
use crate::error::excerpt;
use crate::source::Source;

/// `Start: q0`, `F = {q1, q2}`, or `q2 is accepting`.
#[derive(Clone, Debug)]
pub(crate) struct Field<'a> {
    pub(crate) role: Role,
    pub(crate) value: Snippet<'a>,
}

impl<'a> Field<'a> {
    /// What its value lists, between commas or else blanks.
    pub(crate) fn members(&self) -> Vec<Snippet<'a>> {
        let list = unwrapped(self.value.text.trim_end_matches('.'));
        let parts: Vec<&str> = items(list, |c| c == ',' || c == ';').collect();
        let is_one = parts.len() > 1 || words(without_marks(list)).count() == 1;
        let members = if is_one { parts } else { words(list).collect() };
        members.into_iter().map(|member| self.value.part(member)).collect()
    }

    /// Fails if it belongs to another kind of machine.
    pub(crate) fn check(&self, source: &Source<'_>) -> Result<(), Error> {
        keys::refusal(self.role).map_or(Ok(()), |why| Err(source.error(self.value.span, why)))
    }
}

impl<'a> NfaDraft<'a> {
    /// Marks the states that the fields of one role name, `Start` or `Accepting`.
    ///
    /// Marks on the states themselves count for more, as a line of prose may be about something else.
    pub(crate) fn mark_fields(
        &mut self,
        role: Role,
        fields: &[Field<'a>],
        source: &mut Source<'_>,
    ) -> Result<(), Error> {
        let (what, is_overridden, mut marked) = match role {
            Role::Start => ("start", source.options().names_start(), self.start.clone()),
            _ => ("accepting", source.options().names_accepting(), self.accepting.clone()),
        };
        let values = fields.iter().filter(|field| field.role == role).map(|field| &field.value);
        let mut named = Vec::new();
        for value in values.clone() {
            match self.known_states(value) {
                Some(states) => named.extend(states),
                None if is_overridden || !marked.is_empty() => {}
                None => named.extend(self.add_named_states(value, source)?),
            }
        }
        for states in [&mut marked, &mut named] {
            states.sort_unstable();
            states.dedup();
        }
        if marked.is_empty() {
            *(if role == Role::Start { &mut self.start } else { &mut self.accepting }) = named;
        } else if let Some(value) = values.clone().next()
            && named.iter().any(|state| marked.binary_search(state).is_err())
            && !is_overridden
        {
            let option = if role == Role::Start { "{start}" } else { "{accept}" };
            let message =
                Message::plain(format!("this differs from the {what} states that are marked; "))
                    .then(option)
                    .then(" settles it");
            return Err(source.error(value.span, message));
        }
        Ok(())
    }

    /// The states that `value` names, perhaps before a remark.
    fn known_states(&self, value: &Snippet<'_>) -> Option<Vec<NfaStateId>> {
        let text = value.text.trim_end_matches('.');
        let mut readings = [text, before_remark(text)].into_iter().map(|it| self.states.find(it));
        readings.find(|it| it.unknown.is_empty() && it.doubtful.is_none()).map(|it| it.states)
    }

    /// A state without moves of its own may be missing from the rows or the sources.
    fn add_named_states(
        &mut self,
        value: &Snippet<'a>,
        source: &Source<'_>,
    ) -> Result<Vec<NfaStateId>, Error> {
        let value = value.part(before_remark(&value.text));
        let mut states = Vec::new();
        for member in (Field { role: Role::States, value }).members() {
            let named = self.states.find(&member.text);
            if named.unknown.is_empty() && named.doubtful.is_none() {
                states.extend(named.states);
            } else if words(&member.text).count() > 1 {
                let message =
                    Message::plain(format!("expected states, found `{}`", excerpt(&member.text)));
                return Err(
                    source.error(member.span, message.then("; {start} and {accept} name them"))
                );
            } else if !is_nothing(&member.text) {
                let unlisted = self.unlisted.take();
                let state = self.state(&member, source)?;
                self.unlisted = unlisted;
                source.meter().push(&mut self.unconfirmed, (state, member))?;
                states.push(state);
            }
        }
        Ok(states)
    }

    /// Whether a move that a line of prose describes is between known states, and yet missing.
    pub(crate) fn lacks_move(&self, from: &str, text: &str, to: &str) -> bool {
        let (Some(from), targets) = (self.states.one(from), self.states.find(to)) else {
            return false;
        };
        let text = self.texts.find(text);
        let is_missing = |&to| text.is_none_or(|text| !self.moves.contains(&(from, text, to)));
        targets.unknown.is_empty() && targets.states.iter().any(is_missing)
    }
}

/// `q0` for `q0 (marked with an arrow)` and `q0, since nothing was read`.
fn before_remark(text: &str) -> &str {
    const OPENINGS: [&str; 8] = [" (", " - ", " – ", " — ", " ←", ", since", " because", ", which"];
    let opens = |&at: &usize| OPENINGS.iter().any(|opening| text[at..].starts_with(opening));
    &text[..offsets_outside(text).find(opens).unwrap_or(text.len())]
}
