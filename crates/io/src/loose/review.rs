//! What only all the edge texts together can show: a sign that may stand for ε, a symbol that the
//! file does not list, or one that may be a word of others.

use powerset_core::{Alphabet, AlphabetKind, Message};

use super::Notation;
use super::alphabet::{Coverage, EdgeTexts};
use super::edge_text::{Sense, Term};
use crate::Error;
use crate::error::excerpt;
use crate::source::Source;

/// Course work writes ε so, but they are ordinary symbols elsewhere.
const MAYBE_EPSILON: [&str; 16] = [
    "e", "E", "$", "&", "#", "_", "~", "^", "@", "-", "€", "∈", "null", "empty", "(empty)", "None",
];

impl EdgeTexts<'_> {
    /// Warns of each guess, and decides about the signs that may stand for ε.
    pub(super) fn review(
        &self,
        senses: &mut [Sense],
        declared: Option<&Alphabet>,
        source: &mut Source<'_>,
    ) -> Result<(), Error> {
        let terms = || senses.iter().flat_map(|sense| &sense.terms);
        let is_settled = !(source.options().epsilons.is_empty() && self.silent.is_empty())
            || terms().any(|term| *term == Term::Epsilon);
        let has_only = |is_plain: fn(&str) -> bool| {
            terms().all(|term| matches!(term, Term::Symbol(name) if is_plain(name)))
        };
        let is_textbook = has_only(|it| MAYBE_EPSILON.contains(&it) || "012abcxyz".contains(it));
        let is_numeric = has_only(|name| name.parse::<u32>().is_ok());
        let is_typed = self.notation == Notation::Typed;
        for (text, sense) in self.texts.iter().zip(senses) {
            let mut warn = |doubt| {
                source.warn(
                    text.span,
                    Message::plain(format!("`{}` ", excerpt(&text.text))).then(doubt),
                )
            };
            sense.doubt.into_iter().for_each(&mut warn);
            let mut ambiguous = None;
            for term in &mut sense.terms {
                if declared.is_none() && !self.are_headings && matches!(term, Term::AllBut(_)) {
                    warn("was read over the symbols that the file mentions, as it lists none");
                }
                let Term::Symbol(name) = term else { continue };
                let is_listed = declared.map(|declared| declared.find(name).is_some());
                let may_be_epsilon = is_typed && MAYBE_EPSILON.contains(&name.as_str());
                if may_be_epsilon && is_listed == Some(false) {
                    // noam documents its `$`.
                    if name != "$" {
                        warn("is not in the alphabet, so it was read as ε");
                    }
                    *term = Term::Epsilon;
                } else if is_settled {
                } else if may_be_epsilon && is_textbook {
                    warn("was read as a symbol; if it stands for ε, say so with {epsilon}");
                } else if (is_typed
                    && name == " "
                    && text.text.trim().is_empty()
                    && is_listed.is_none())
                    || (self.notation == Notation::OpenFst && is_numeric && name == "0")
                {
                    ambiguous = Some(name.clone());
                }
            }
            if let Some(name) = ambiguous {
                let message = Message::plain(format!("`{name}` may be ε or a symbol; give "))
                    .and(Message::setting("epsilon", name))
                    .then(" if it is ε, and {epsilon=ε} if it is not");
                return Err(source.error(text.span, message));
            }
        }
        Ok(())
    }

    pub(super) fn check_symbols(
        &self,
        alphabet: &Alphabet,
        declared: Option<&Alphabet>,
        meanings: &[Coverage],
        source: &mut Source<'_>,
    ) -> Result<(), Error> {
        let is_typed =
            self.notation == Notation::Typed && alphabet.kind() == AlphabetKind::Explicit;
        let has_numbers = alphabet.symbols().any(|symbol| {
            let name = alphabet.name(symbol);
            name.parse::<u32>().is_ok() && name.contains(|digit| digit > '1')
        });
        let is_word = |name: &str| {
            name.chars().nth(1).is_some()
                && !(has_numbers && name.parse::<u32>().is_ok())
                && name.chars().all(|c| alphabet.find(c.encode_utf8(&mut [0; 4])).is_some())
        };
        let mut is_seen = vec![false; alphabet.len()];
        for (text, meaning) in self.texts.iter().zip(meanings) {
            for &symbol in &meaning.symbols {
                let name = alphabet.name(symbol);
                let about = |what: &str| format!("`{}` {what}", excerpt(name));
                if std::mem::replace(&mut is_seen[symbol.index()], true) {
                    if self.are_headings {
                        return Err(source.error(text.span, about("is in the header twice")));
                    }
                } else if !is_typed || alphabet.other() == Some(symbol) {
                } else if declared.is_some_and(|declared| declared.find(name).is_none()) {
                    source.warn(text.span, about("is missing from the declared alphabet"));
                } else if declared.is_none() && is_word(name) && !text.text.contains('"') {
                    source
                        .warn(text.span, about("was read as one symbol, not as several in a row"));
                }
            }
        }
        Ok(())
    }
}
