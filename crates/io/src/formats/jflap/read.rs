//! Reads a .jff file as JFLAP's own loader does.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use powerset_core::{Message, Nfa, NfaBuilder, NfaStateId, Stop};
use roxmltree::Node;

use super::elements::{attribute, children, text};
use super::label::Passage;
use super::version8::Parts;
use crate::Error;
use crate::error::excerpt;
use crate::source::Source;
use crate::xml::{self, span};

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let document = xml::parse(source)?;
    let root = document.root_element();
    let mut reader = Reader { source, builder: NfaBuilder::new(), states: HashMap::default() };
    match Parts::find(root) {
        Some(parts) => reader.read_version8(&parts)?,
        None => reader.read_version7(root)?,
    }
    reader.builder.sort_symbols();
    Ok(vec![reader.builder.build()?])
}

struct Reader<'s, 'a> {
    source: &'s mut Source<'a>,
    builder: NfaBuilder,
    states: HashMap<String, NfaStateId>,
}

impl Reader<'_, '_> {
    fn read_version7(&mut self, root: Node<'_, '_>) -> Result<(), Error> {
        let kind = self.required(root, "type")?;
        self.check_type(kind, &text(kind))?;
        let automaton = children(root, "automaton").next().unwrap_or(root);
        if let Some(second) = children(root, "automaton").nth(1) {
            return Err(self.source.error(span(second), "a JFLAP file holds only one <automaton>"));
        }
        let mut initial = Vec::new();
        let mut names = HashSet::default();
        for element in children(automaton, "state") {
            let (id, state) = self.add_state(element, &mut names)?;
            if children(element, "final").next().is_some() {
                self.builder.add_accepting(state);
            }
            if children(element, "initial").next().is_some() {
                initial.push((id.parse().unwrap_or(-1_i64), state, span(element)));
            }
        }
        self.choose_start(&initial, automaton)?;
        self.read_transitions(children(automaton, "transition"), "read", &[])
    }

    fn read_version8(&mut self, parts: &Parts<'_, '_>) -> Result<(), Error> {
        self.check_type(parts.machine, parts.kind)?;
        let mut names = HashSet::default();
        for element in parts.of("state_set", "state") {
            self.add_state(element, &mut names)?;
        }
        for element in parts.of("final_states", "state") {
            let state = self.state(element)?;
            self.builder.add_accepting(state);
        }
        let marked = parts.of("start_state", "state").filter(Node::has_children);
        let initial: Result<Vec<_>, Error> =
            marked.map(|it| Ok((0, self.state(it)?, span(it)))).collect();
        self.choose_start(&initial?, parts.machine)?;
        let symbols = parts.symbols();
        for symbol in symbols.iter().filter(|it| !it.is_empty()) {
            self.source.hold(1, 96 + symbol.len())?;
            self.builder.make_room(0, symbol.len(), self.source.meter())?;
            self.builder.symbol(symbol);
        }
        self.read_transitions(parts.of("transition_set", "fsa_trans"), "input", &symbols)
    }

    fn check_type(&self, element: Node<'_, '_>, kind: &str) -> Result<(), Error> {
        let kind = kind.trim().to_lowercase();
        let machine = match kind.as_str() {
            "fa" | "fsa" => return Ok(()),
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

    fn add_state(
        &mut self,
        element: Node<'_, '_>,
        names: &mut HashSet<String>,
    ) -> Result<(String, NfaStateId), Error> {
        let field = |name| {
            children(element, name).next().map(text).or(attribute(element, name).map(Cow::Borrowed))
        };
        let id = attribute(element, "id")
            .map(Cow::Borrowed)
            .or_else(|| field("id"))
            .map(|id| canonical_id(&id));
        let id = id.ok_or_else(|| self.source.error(span(element), "<state> has no `id`"))?;
        let name =
            field("name").filter(|name| !name.is_empty()).map_or(format!("q{id}"), Cow::into_owned);
        // Both are kept in tables, and a start state in a list too.
        self.source.hold(1, 256 + id.len() + name.len())?;
        self.builder.make_room(0, id.len() + name.len(), self.source.meter())?;
        // JFLAP lets names repeat; the id tells such states apart.
        let name = if names.insert(name.clone()) { name } else { format!("{name}_{id}") };
        let state = self.builder.fresh_state(&name);
        if self.states.insert(id.clone(), state).is_some() {
            return Err(self.source.error(span(element), "an earlier state has the same `id`"));
        }
        Ok((id, state))
    }

    /// `initial` has the id, the state and the place of each that is marked.
    fn choose_start(
        &mut self,
        initial: &[(i64, NfaStateId, &str)],
        automaton: Node<'_, '_>,
    ) -> Result<(), Error> {
        if self.source.options().names_start() {
            return Ok(());
        }
        let Some(&(_, start, place)) = initial.iter().max() else {
            let message = Message::template(
                "there is no initial state; mark one with <initial/>, or give {start}",
            );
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

    /// `tag` holds the text of each. JFLAP 8 lists its `symbols`, which may be words.
    fn read_transitions<'n, 'x: 'n>(
        &mut self,
        elements: impl Iterator<Item = Node<'n, 'x>>,
        tag: &'static str,
        symbols: &[String],
    ) -> Result<(), Error> {
        let options = self.source.options();
        let labels = options.jflap_labels;
        let words: HashSet<&str> =
            symbols.iter().map(String::as_str).filter(|it| it.chars().count() > 1).collect();
        let mut transitions = Vec::new();
        let mut doubted = HashSet::default();
        for element in elements {
            let ends = [self.end(element, "from")?, self.end(element, "to")?];
            let read = children(element, tag).next();
            let label =
                read.map(text).filter(|it| !options.is_named_epsilon(it)).unwrap_or_default();
            let place = span(read.unwrap_or(element));
            // A label is cut into passages, and may be kept twice.
            self.source.check_room(label.len(), 64)?;
            self.source.hold(1, 64 + 2 * label.len())?;
            if words.contains(&*label) {
                self.builder.make_room(1, 0, self.source.meter())?;
                let symbol = self.builder.symbol(&label);
                self.builder.add_transition(ends[0], symbol, ends[1]);
                continue;
            }
            let is_spaced =
                label.contains(' ') && !symbols.is_empty() && !symbols.iter().any(|it| it == " ");
            if label.chars().count() > 1 && (is_spaced || !words.is_empty()) {
                return Err(self.source.expected(place, "one of the listed symbols"));
            }
            if labels.is_negated_class(&label) {
                let message = "a class with `^` has no meaning here, as the file lists no alphabet";
                return Err(self.source.error(place, message));
            }
            if let Some(intent) = labels.doubt(&label)
                && doubted.insert(label.clone())
            {
                let message = Message::plain(format!(
                    "JFLAP takes `{}` literally",
                    excerpt(&label)
                ))
                .then(", character by character; `{jflap-labels=lists}` or `tokens` reads it as ")
                .and(Message::plain(intent));
                self.source.warn(place, message);
            }
            self.source.meter().push(&mut transitions, (ends, label))?;
        }
        let readings = transitions.iter().flat_map(|(ends, label)| {
            labels.read(label).into_iter().map(move |reading| (*ends, reading))
        });
        let size = |(_, reading)| match reading {
            Passage::Range(range) => range.count(),
            Passage::Word(word) => word.chars().count(),
            Passage::Token(_) => 1,
        };
        self.builder.make_room(readings.clone().map(size).sum(), 0, self.source.meter())?;
        Ok(readings
            .into_iter()
            .try_for_each(|([from, to], reading)| self.add(from, reading, to))?)
    }

    fn add(&mut self, from: NfaStateId, reading: Passage<'_>, to: NfaStateId) -> Result<(), Stop> {
        match reading {
            Passage::Word("") => {
                self.builder.add_epsilon(from, to).make_room(0, 0, self.source.meter())
            }
            Passage::Word(word) => {
                let mut state = from;
                for (offset, character) in word.char_indices() {
                    let end = offset + character.len_utf8();
                    let next = if end == word.len() { to } else { self.builder.add_state() };
                    self.add_move(state, &word[offset..end], next)?;
                    state = next;
                }
                Ok(())
            }
            Passage::Token(token) => self.add_move(from, token, to),
            Passage::Range(mut range) => {
                range.try_for_each(|it| self.add_move(from, it.encode_utf8(&mut [0; 4]), to))
            }
        }
    }

    fn add_move(&mut self, from: NfaStateId, name: &str, to: NfaStateId) -> Result<(), Stop> {
        self.builder.make_room(1, name.len(), self.source.meter())?;
        let symbol = self.builder.symbol(name);
        self.builder.add_transition(from, symbol, to);
        Ok(())
    }

    fn end(&self, transition: Node<'_, '_>, tag: &'static str) -> Result<NfaStateId, Error> {
        self.state(self.required(transition, tag)?)
    }

    /// The state whose id is the text of `element`, or in JFLAP 8 of its `<id>`.
    fn state(&self, element: Node<'_, '_>) -> Result<NfaStateId, Error> {
        let id = canonical_id(&text(children(element, "id").next().unwrap_or(element)));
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
