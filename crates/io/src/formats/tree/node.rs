//! A value of JSON, YAML or a program's literal, with its place in the text.

use std::borrow::Cow;

use powerset_core::{Meter, Stop};

use crate::loose::Snippet;
use crate::loose::keys::{self, Role};
use crate::source::STEP_WORK;

/// How deep lists and maps may nest.
pub(super) const MAX_NESTING: usize = 64;

/// A node, and the references and names that reading makes of it for a while.
pub(super) const NODE_BYTES: usize = size_of::<DataNode<'_>>() + 24;

/// Why a text could not be parsed.
pub(super) enum Fault<'a> {
    /// With the place and the cause.
    Malformed(&'a str, String),
    Stopped(Stop),
}

impl From<Stop> for Fault<'_> {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// Appends a member or an entry to a collection that is being parsed.
pub(super) fn append<T>(items: &mut Vec<T>, item: T, meter: &Meter<'_>) -> Result<(), Stop> {
    meter.spend(STEP_WORK)?;
    meter.hold(
        (NODE_BYTES - size_of::<DataNode<'_>>()) * (size_of::<T>() / size_of::<DataNode<'_>>()),
    )?;
    meter.push(items, item)
}

/// Gives back the room that a finished collection has not used.
pub(super) fn closed<T>(mut items: Vec<T>, meter: &Meter<'_>) -> Vec<T> {
    meter.release((items.capacity() - items.len()) * size_of::<T>());
    items.shrink_to_fit();
    items
}

/// What a text takes, with the names that may be made of it.
pub(super) fn text_bytes(text: &str) -> usize {
    3 * text.len()
}

#[derive(Clone, Debug)]
pub(super) struct DataNode<'a> {
    pub(super) span: &'a str,
    pub(super) value: Value<'a>,
}

#[derive(Clone, Debug)]
pub(super) enum Value<'a> {
    Null,
    /// Also a number or a truth value, as it is written.
    Text(Cow<'a, str>),
    List(Vec<DataNode<'a>>),
    /// In order, and with any repeated keys.
    Map(Vec<(DataNode<'a>, DataNode<'a>)>),
}

impl<'a> DataNode<'a> {
    pub(super) fn text(&self) -> Option<&str> {
        if let Value::Text(text) = &self.value { Some(text) } else { None }
    }

    pub(super) fn entries(&self) -> &[(Self, Self)] {
        if let Value::Map(entries) = &self.value { entries } else { &[] }
    }

    pub(super) fn is_null(&self) -> bool {
        matches!(self.value, Value::Null)
    }

    pub(super) fn is_collection(&self) -> bool {
        matches!(self.value, Value::List(_) | Value::Map(_))
    }

    /// Its role as a key.
    pub(super) fn role(&self) -> Option<Role> {
        self.text().and_then(|key| keys::role(key).or_else(|| keys::role_of_letter(key)))
    }

    /// The value under one of these keys, in any case.
    pub(super) fn get(&self, keys: &[&str]) -> Option<&Self> {
        let has_key =
            |key: &Self, name: &str| key.text().is_some_and(|it| it.eq_ignore_ascii_case(name));
        keys.iter()
            .find_map(|name| self.entries().iter().find(|it| has_key(&it.0, name)))
            .map(|it| &it.1)
    }

    /// The values under the keys of a role.
    pub(super) fn with_role(&self, role: Role) -> impl Iterator<Item = &Self> {
        self.entries()
            .iter()
            .filter(move |(key, _)| key.role() == Some(role))
            .map(|(_, value)| value)
    }

    /// The members of a list or a set; anything else is the only member of itself.
    pub(super) fn members(&self) -> Vec<&Self> {
        match &self.value {
            Value::Null => Vec::new(),
            Value::List(members) => members.iter().collect(),
            // YAML writes a set as a map without values.
            Value::Map(entries) if entries.iter().all(|it| it.1.is_null()) => {
                entries.iter().map(|it| &it.0).collect()
            }
            _ => vec![self],
        }
    }

    /// Its text as a name. A list is named as a set, as the states of a subset construction are.
    pub(super) fn name(&self) -> Option<Snippet<'a>> {
        let text = match &self.value {
            Value::Null => Cow::Borrowed(""),
            Value::Text(text) => text.clone(),
            Value::List(members) => {
                let names = members.iter().map(|member| Some(member.name()?.text));
                format!("{{{}}}", names.collect::<Option<Vec<_>>>()?.join(",")).into()
            }
            Value::Map(_) => return None,
        };
        Some(Snippet { text, span: self.span })
    }
}
