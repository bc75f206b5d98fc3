//! Reads a .jff file as JFLAP's own loader does.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use powerset_core::{Nfa, NfaBuilder, NfaStateId};
use roxmltree::Node;

use super::label::Reading;
use crate::Error;
use crate::error::excerpt;
use crate::expansion::check_expansion;
use crate::source::Source;
use crate::xml::{self, span};

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let document = xml::parse(source)?;
    let root = document.root_element();
    let mut reader = Reader { source, builder: NfaBuilder::new(), states: HashMap::default() };
    reader.check_type(root)?;
    let automaton = children(root, "automaton").next().unwrap_or(root);
    if let Some(second) = children(root, "automaton").nth(1) {
        return Err(reader.source.error(span(second), "a JFLAP file holds only one <automaton>"));
    }
    reader.read_states(automaton)?;
    reader.read_transitions(automaton)?;
    reader.builder.sort_symbols();
    Ok(vec![reader.builder.build()?])
}

struct Reader<'s, 'a> {
    source: &'s mut Source<'a>,
    builder: NfaBuilder,
    states: HashMap<String, NfaStateId>,
}

impl Reader<'_, '_> {
    fn check_type(&self, root: Node<'_, '_>) -> Result<(), Error> {
        let element = self.required(root, "type")?;
        let kind = text(element).trim().to_lowercase();
        let machine = match kind.as_str() {
            "fa" => return Ok(()),
            "pda" => "a pushdown automaton",
            "turing" | "turingbb" => "a Turing machine",
            "mealy" => "a Mealy machine",
            "moore" => "a Moore machine",
            "grammar" => "a grammar",
            "re" => "a regular expression",
            _ => "something else",
        };
        let found = format!("{machine} (`{}`)", excerpt(&kind));
        let message = format!("expected a finite automaton (type `fa`), found {found}");
        Err(self.source.error(span(element), message))
    }

    fn read_states(&mut self, automaton: Node<'_, '_>) -> Result<(), Error> {
        let mut initial = Vec::new();
        let mut names = HashSet::default();
        for element in children(automaton, "state") {
            let id = attribute(element, "id").map(canonical_id);
            let id = id.ok_or_else(|| self.source.error(span(element), "<state> has no `id`"))?;
            let given = children(element, "name").next().map(text);
            let given = given.or(attribute(element, "name").map(Cow::Borrowed));
            let name = given.filter(|name| !name.is_empty()).unwrap_or(format!("q{id}").into());
            // JFLAP lets names repeat; the id tells such states apart.
            let is_new = names.insert(name.clone());
            let state = self.builder.fresh_state(&if is_new {
                name
            } else {
                format!("{name}_{id}").into()
            });
            if children(element, "final").next().is_some() {
                self.builder.add_accepting(state);
            }
            if children(element, "initial").next().is_some() {
                initial.push((id.parse().unwrap_or(-1_i64), state, span(element)));
            }
            if self.states.insert(id, state).is_some() {
                return Err(self.source.error(span(element), "an earlier state has the same `id`"));
            }
        }
        let Some(&(_, start, place)) = initial.iter().max() else {
            let message = "there is no initial state; mark one with <initial/>";
            return Err(self.source.error(span(automaton), message));
        };
        if initial.len() > 1 {
            let message = "several states are initial; as in JFLAP, only this one, \
                           with the highest id, counts";
            self.source.warn(place, message);
        }
        self.builder.add_start(start);
        Ok(())
    }

    fn read_transitions(&mut self, automaton: Node<'_, '_>) -> Result<(), Error> {
        let labels = self.source.options().jflap_labels;
        let mut transitions = Vec::new();
        let mut doubted = HashSet::default();
        for element in children(automaton, "transition") {
            self.source.interrupt().poll()?;
            let ends = [self.end(element, "from")?, self.end(element, "to")?];
            let read = children(element, "read").next();
            let label = read.map(text).unwrap_or_default();
            let place = span(read.unwrap_or(element));
            if labels.is_negated_class(&label) {
                let message = "a class with `^` has no meaning here, as the file lists no alphabet";
                return Err(self.source.error(place, message));
            }
            if let Some(intent) = labels.doubt(&label)
                && doubted.insert(label.clone())
            {
                let message = format!(
                    "JFLAP takes `{}` literally, character by character; \
                     `--jflap-labels lists` or `tokens` reads it as {intent}",
                    excerpt(&label)
                );
                self.source.warn(place, message);
            }
            transitions.push((ends, label));
        }
        let readings = transitions.iter().flat_map(|(ends, label)| {
            labels.read(label).into_iter().map(move |reading| (*ends, reading))
        });
        check_expansion(readings.clone().map(|(_, reading)| match reading {
            Reading::Range(range) => range.count(),
            _ => 1,
        }))?;
        readings.for_each(|([from, to], reading)| self.add(from, reading, to));
        Ok(())
    }

    fn add(&mut self, from: NfaStateId, reading: Reading<'_>, to: NfaStateId) {
        let builder = &mut self.builder;
        match reading {
            Reading::Word("") => drop(builder.add_epsilon(from, to)),
            Reading::Word(word) => {
                let mut state = from;
                for (offset, character) in word.char_indices() {
                    let end = offset + character.len_utf8();
                    let next = if end == word.len() { to } else { builder.add_state() };
                    let symbol = builder.symbol(&word[offset..end]);
                    builder.add_transition(state, symbol, next);
                    state = next;
                }
            }
            Reading::Token(token) => {
                let symbol = builder.symbol(token);
                builder.add_transition(from, symbol, to);
            }
            Reading::Range(range) => {
                for character in range {
                    let symbol = builder.symbol(character.encode_utf8(&mut [0; 4]));
                    builder.add_transition(from, symbol, to);
                }
            }
        }
    }

    fn end(&self, transition: Node<'_, '_>, tag: &'static str) -> Result<NfaStateId, Error> {
        let element = self.required(transition, tag)?;
        let id = canonical_id(&text(element));
        self.states.get(&id).copied().ok_or_else(|| {
            self.source.error(span(element), format!("no state has the id `{}`", excerpt(&id)))
        })
    }

    fn required<'n, 'x>(
        &self,
        parent: Node<'n, 'x>,
        tag: &'static str,
    ) -> Result<Node<'n, 'x>, Error> {
        children(parent, tag).next().ok_or_else(|| {
            let parent_tag = excerpt(parent.tag_name().name());
            self.source.error(span(parent), format!("expected <{tag}> in this <{parent_tag}>"))
        })
    }
}

/// Ids are integers, so `07` and `7` are one.
fn canonical_id(id: &str) -> String {
    id.trim().parse::<i64>().map_or_else(|_| id.trim().to_owned(), |number| number.to_string())
}

fn children<'n, 'x>(parent: Node<'n, 'x>, tag: &'static str) -> impl Iterator<Item = Node<'n, 'x>> {
    parent.children().filter(move |child| child.tag_name().name().eq_ignore_ascii_case(tag))
}

fn attribute<'n>(element: Node<'n, '_>, name: &str) -> Option<&'n str> {
    element.attributes().find(|found| found.name().eq_ignore_ascii_case(name)).map(|a| a.value())
}

/// The text in an element, which a comment may break into pieces.
fn text<'n>(element: Node<'n, '_>) -> Cow<'n, str> {
    let mut pieces = element.children().filter(Node::is_text).filter_map(|piece| piece.text());
    let first = Cow::Borrowed(pieces.next().unwrap_or_default());
    pieces.fold(first, |joined, piece| joined + piece)
}
