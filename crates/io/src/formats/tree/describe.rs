//! Finds the automata in a tree, and their states, symbols, start and accepting states.

use foldhash::{HashMap, HashSet};
use powerset_core::NfaStateId;

use super::node::{DataNode, Value};
use crate::Error;
use crate::error::excerpt;
use crate::loose::fields::Field;
use crate::loose::keys::{self, Role, answer};
use crate::loose::marks::Marks;
use crate::loose::{MEMBER_BYTES, NfaDraft, Snippet, markup, piece_count};
use crate::source::Source;

/// Keys of a state's object that only place or style it.
const LOOKS: [&str; 8] = ["x", "y", "top", "left", "position", "color", "radius", "displayId"];

pub(super) struct Reader<'s, 'a> {
    pub(super) source: &'s mut Source<'a>,
    pub(super) draft: NfaDraft<'a>,
    /// The states that moves refer to by an id or a position, not by their name.
    ids: HashMap<String, NfaStateId>,
}

pub(super) fn drafts<'a>(
    root: &DataNode<'a>,
    source: &mut Source<'a>,
) -> Result<Vec<NfaDraft<'a>>, Error> {
    check_kind(root, source)?;
    let found = automata(root);
    if found.is_empty() {
        let expected = "expected an automaton, with keys such as `transitions` and `initial_state`";
        return Err(source.error(root.span, expected));
    }
    // Powerset's own form holds positions, which would pass for names.
    if root.get(&["alphabet"]).and_then(|it| it.get(&["symbols"])).is_some() {
        return Err(source.error(
            source.text().trim_start(),
            r#"expected the field "format": "powerset-automaton""#,
        ));
    }
    found.into_iter().map(|node| draft(node, source)).collect()
}

/// The maps that describe an automaton. One inside another is what the program itself runs.
pub(super) fn automata<'n, 'a>(node: &'n DataNode<'a>) -> Vec<&'n DataNode<'a>> {
    let has = |role| node.with_role(role).next().is_some();
    let states = || node.with_role(Role::States).flat_map(|states| state_objects(states));
    let has_moves = node.with_role(Role::Moves).any(|it| it.is_collection())
        || (has(Role::Start) && states().any(|(_, state)| state.is_collection()));
    let children: Vec<&DataNode<'a>> = match &node.value {
        Value::List(members) => members.iter().collect(),
        _ => node.entries().iter().filter(|it| it.0.role().is_none()).map(|it| &it.1).collect(),
    };
    let inner: Vec<_> = children.into_iter().flat_map(automata).collect();
    let is_one = has_moves && [Role::Start, Role::Accepting, Role::States].into_iter().any(has);
    if is_one && (has(Role::Start) || inner.is_empty()) { vec![node] } else { inner }
}

fn check_kind(node: &DataNode<'_>, source: &Source<'_>) -> Result<(), Error> {
    let kind = node.get(&["type", "kind"]);
    let keys = node.entries().iter().filter(|it| !it.1.members().is_empty()).map(|it| &it.0);
    let refusal = |it: &DataNode<'_>| Some(source.error(it.span, keys::refusal(it.role()?)?));
    keys.chain(kind).find_map(refusal).map_or(Ok(()), Err)
}

/// Each state's key, if it has one, and its value.
fn state_objects<'n, 'a>(
    states: &'n DataNode<'a>,
) -> Vec<(Option<&'n DataNode<'a>>, &'n DataNode<'a>)> {
    match &states.value {
        Value::Map(entries) => entries.iter().map(|(key, value)| (Some(key), value)).collect(),
        _ => states.members().into_iter().map(|member| (None, member)).collect(),
    }
}

fn draft<'a>(node: &DataNode<'a>, source: &mut Source<'a>) -> Result<NfaDraft<'a>, Error> {
    check_kind(node, source)?;
    let draft = NfaDraft::new(node.span, "add a key such as `initial_state`", source)?;
    let mut reader = Reader { source, draft, ids: HashMap::default() };
    let mut objects = Vec::new();
    for states in node.with_role(Role::States) {
        objects.extend(reader.declare_states(states)?);
    }
    reader.declare_symbols(node)?;
    for (role, start) in [(Role::Start, true), (Role::Accepting, false)] {
        for value in node.with_role(role) {
            let states = reader.states(value)?;
            states
                .into_iter()
                .for_each(|it| reader.draft.mark(it, Marks { start, accepting: !start }));
        }
    }
    let has_moves = node.with_role(Role::Moves).next().is_some();
    for (state, object) in objects {
        reader.read_state(state, object, has_moves)?;
    }
    for (key, value) in node.entries() {
        match key.role() {
            Some(Role::Moves) => reader.read_moves(value)?,
            None | Some(Role::From | Role::Symbol | Role::To) if value.is_collection() => {
                let name = excerpt(key.text().unwrap_or_default());
                reader.source.warn(key.span, format!("`{name}` was passed over"));
            }
            _ => {}
        }
    }
    Ok(reader.draft)
}

impl<'a> Reader<'_, 'a> {
    pub(super) fn name(&self, node: &DataNode<'a>, what: &str) -> Result<Snippet<'a>, Error> {
        node.name()
            .ok_or_else(|| self.source.error(node.span, format!("expected {what}, found a map")))
    }

    /// The one state that `node` names.
    pub(super) fn state(&mut self, node: &DataNode<'a>) -> Result<NfaStateId, Error> {
        let name = self.name(node.get(&["id", "name"]).unwrap_or(node), "a state")?;
        match self.known(&name.text) {
            Some(state) => Ok(state),
            None if self.draft.unlisted.is_none() && !name.text.is_empty() => {
                Ok(self.draft.states.declare(&name.text, &name.text, self.source)?.0)
            }
            None => self.draft.state(&name, self.source),
        }
    }

    /// The states that `node` lists or names.
    pub(super) fn states(&mut self, node: &DataNode<'a>) -> Result<Vec<NfaStateId>, Error> {
        let whole = node.name().filter(|_| !node.is_null());
        let first_known = node.members().first().and_then(|it| self.known(it.text()?));
        match whole.as_ref().and_then(|name| self.known(&name.text)) {
            Some(state) if !node.is_collection() || first_known.is_none() => Ok(vec![state]),
            _ if let Some(text) = whole.filter(|_| !node.is_collection()) => {
                self.draft.targets(&text, self.source)
            }
            _ => node
                .members()
                .into_iter()
                .filter(|it| !it.is_null())
                .map(|it| self.state(it))
                .collect(),
        }
    }

    pub(super) fn known(&mut self, name: &str) -> Option<NfaStateId> {
        self.ids.get(name).copied().or_else(|| self.draft.builder().find_state(name))
    }

    /// Returns the states that have an object of their own, with it.
    fn declare_states<'n>(
        &mut self,
        states: &'n DataNode<'a>,
    ) -> Result<Vec<(NfaStateId, &'n DataNode<'a>)>, Error> {
        if let Some(value) = states.name().filter(|_| !states.is_collection()) {
            self.source.check_room(piece_count(&value.text), MEMBER_BYTES)?;
            // A number is how many there are.
            let members = Field { role: Role::States, value }.members();
            if members.len() > 1 {
                for Snippet { text, .. } in &members {
                    self.draft.states.declare(text, text, self.source)?;
                }
                self.draft.unlisted = Some("is not among the listed states");
            }
            return Ok(Vec::new());
        }
        let objects = state_objects(states);
        // Each is in the table of ids, and may be in a set of names and in a list.
        self.source.hold(objects.len(), MEMBER_BYTES)?;
        let shown = |object: &DataNode<'a>| {
            Some(markup::plain(object.get(&["name", "label", "text"])?.text()?).into_owned())
        };
        let names: HashSet<String> =
            objects.iter().filter_map(|it| shown(it.1)).filter(|it| !it.is_empty()).collect();
        let mut declared = Vec::new();
        for (index, &(key, object)) in objects.iter().enumerate() {
            let id = match key.or_else(|| object.get(&["id", "name"])) {
                None if !object.entries().is_empty() => index.to_string(),
                id => self.name(id.unwrap_or(object), "a state")?.text.into_owned(),
            };
            let name = shown(object).filter(|_| key.is_none() && names.len() == objects.len());
            let name = name.unwrap_or_else(|| id.clone());
            let (state, _) = self.draft.states.declare(&name, &name, self.source)?;
            if self.ids.insert(id, state).is_some() && !object.entries().is_empty() {
                return Err(self.source.error(object.span, "an earlier state has the same id"));
            }
            declared
                .extend((key.is_some() || !object.entries().is_empty()).then_some((state, object)));
        }
        self.draft.unlisted = (!objects.is_empty()).then_some("is not among the listed states");
        Ok(declared)
    }

    fn declare_symbols(&mut self, node: &DataNode<'a>) -> Result<(), Error> {
        for alphabet in node.with_role(Role::Alphabet) {
            let most = alphabet.text().map_or(alphabet.members().len(), str::len);
            self.source.hold(most, MEMBER_BYTES)?;
            let symbols = match alphabet.name().filter(|_| !alphabet.is_collection()) {
                Some(value) if value.text.contains([',', ' ']) => {
                    Field { role: Role::Alphabet, value }.members()
                }
                Some(value) => value.text.chars().map(|c| value.reworded(c.to_string())).collect(),
                None => alphabet.members().into_iter().filter_map(DataNode::name).collect(),
            };
            self.draft.texts.declared.get_or_insert_default().extend(symbols);
        }
        let silent = node.with_role(Role::Epsilon).filter_map(|it| Some(it.text()?.to_owned()));
        self.draft.texts.silent.extend(silent);
        // Automaton Simulator reads any one character as itself, and only nothing as ε.
        if node.get(&["acceptStates"]).is_some() && node.get(&["states"]).is_none() {
            self.draft.texts.silent.push(String::new());
        }
        Ok(())
    }

    /// A state's object may say whether it starts or accepts, and may hold its moves.
    fn read_state(
        &mut self,
        state: NfaStateId,
        object: &DataNode<'a>,
        has_moves: bool,
    ) -> Result<(), Error> {
        if let Value::List(_) = object.value {
            return self.read_moves_of(state, object);
        }
        for (key, value) in object.entries() {
            let (name, text) = (key.text().unwrap_or_default(), value.text().unwrap_or_default());
            let flag = answer(text).filter(|_| !value.is_collection());
            let is_target = self.known(text).is_some() && name.len() == 1;
            match key.role().filter(|_| !is_target) {
                Some(role @ (Role::Start | Role::Accepting)) if let Some(flag) = flag => {
                    let start = role == Role::Start;
                    self.draft
                        .mark(state, Marks { start: flag && start, accepting: flag && !start });
                }
                Some(Role::Moves | Role::Symbol) if value.is_collection() => {
                    self.read_moves_of(state, value)?
                }
                Some(Role::Output) => {
                    return Err(self
                        .source
                        .error(key.span, keys::refusal(Role::Output).unwrap_or_default()));
                }
                Some(Role::Remark) if ["type", "kind"].contains(&name) => {
                    let marks = Marks::of_phrase(text);
                    self.draft.mark(state, marks.unwrap_or_default());
                }
                Some(Role::Remark | Role::Symbol) => {}
                _ if has_moves
                    || (LOOKS.contains(&name)
                        && !is_target
                        && object.get(&["on", "transitions"]).is_some()) =>
                {
                    if text == "true" {
                        self.source.warn(key.span, format!("`{}` was passed over", excerpt(name)));
                    }
                }
                _ => self.add_moves(state, key, value)?,
            }
        }
        Ok(())
    }
}
