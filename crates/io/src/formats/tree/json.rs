//! The JSON of other tools.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::fmt;

use powerset_core::{Meter, Nfa, Stop};
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::describe;
use super::node::{DataNode, Value, append, closed, text_bytes};
use crate::Error;
use crate::codec::Likeness;
use crate::loose::build_all;
use crate::loose::keys::{self, Role};
use crate::source::{Source, head};

/// How many different keys are looked at.
const SAMPLE_KEYS: usize = 2000;

/// Goes by the keys alone, since the text may be cut off.
pub(crate) fn detect(text: &str) -> Likeness {
    let text = head(text).trim_start();
    if !text
        .trim_start_matches(['[', ' ', '\n', '\t'])
        .strip_prefix('{')
        .is_some_and(|it| it.trim_start().starts_with('"'))
    {
        return Likeness::No;
    }
    let (mut seen, mut roles) = (foldhash::HashSet::default(), Vec::new());
    for colon in memchr::memchr_iter(b':', text.as_bytes()) {
        let Some(before) = text[..colon].trim_end().strip_suffix('"') else { continue };
        let key = &before[before.rfind('"').map_or(0, |quote| quote + 1)..];
        let is_collection = text[colon + 1..].trim_start().starts_with(['{', '[']);
        if seen.len() < SAMPLE_KEYS && seen.insert((key, is_collection)) {
            let role = keys::role(key).or_else(|| keys::role_of_letter(key));
            roles.extend(
                role.filter(|role| is_collection || matches!(role, Role::Start | Role::Accepting)),
            );
        }
    }
    let has = |role| roles.contains(&role);
    match (has(Role::Moves), has(Role::States), has(Role::Start), has(Role::Accepting)) {
        (true, true, _, true) | (true, _, true, true) | (_, true, true, true) => Likeness::Certain,
        (true, true, ..) | (true, _, true, _) | (true, .., true) => Likeness::Maybe,
        _ => Likeness::No,
    }
}

pub(crate) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let stop = OnceCell::new();
    let root =
        crate::json_text::parse_with(AnyValue { meter: source.meter(), stop: &stop }, source);
    let mut root = root.map_err(|error| stop.into_inner().map_or(error, Error::from))?;
    place(&mut root, source.text().trim_start());
    let drafts = describe::drafts(&root, source)?;
    build_all(drafts, source)
}

/// Only a string without escapes knows its place, so any other value takes that of its key.
fn place<'a>(node: &mut DataNode<'a>, near: &'a str) {
    let first_key = node.entries().first().map(|(key, _)| key.span);
    node.span = [node.span].into_iter().chain(first_key).find(|it| !it.is_empty()).unwrap_or(near);
    match &mut node.value {
        Value::List(members) => members.iter_mut().for_each(|member| place(member, node.span)),
        Value::Map(entries) => entries.iter_mut().for_each(|(key, value)| {
            place(key, node.span);
            place(value, key.span);
        }),
        _ => {}
    }
}

impl<'a> DeserializeSeed<'a> for AnyValue<'_> {
    type Value = DataNode<'a>;

    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<DataNode<'a>, D::Error> {
        let value = deserializer.deserialize_any(self)?;
        if let Value::Text(text) = &value {
            self.unless_stopped(self.meter.hold(text_bytes(text)))?;
        }
        Ok(DataNode {
            span: if let Value::Text(Cow::Borrowed(text)) = value { text } else { "" },
            value,
        })
    }
}

#[derive(Clone, Copy)]
struct AnyValue<'m> {
    meter: &'m Meter<'m>,
    /// An error of serde's carries only text.
    stop: &'m OnceCell<Stop>,
}

impl AnyValue<'_> {
    fn unless_stopped<E: de::Error>(self, charged: Result<(), Stop>) -> Result<(), E> {
        charged.map_err(|stop| E::custom(self.stop.get_or_init(|| stop)))
    }
}

macro_rules! as_text {
    ($($method:ident: $type:ty),*) => {
        $(fn $method<E>(self, value: $type) -> Result<Self::Value, E> {
            Ok(Value::Text(value.to_string().into()))
        })*
    };
}

impl<'a> Visitor<'a> for AnyValue<'_> {
    type Value = Value<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    as_text!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Self::Value, E> {
        Ok(Value::Text(text.into()))
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut members = Vec::new();
        while let Some(member) = list.next_element_seed(self)? {
            self.unless_stopped(append(&mut members, member, self.meter))?;
        }
        Ok(Value::List(closed(members, self.meter)))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(entry) = map.next_entry_seed(self, self)? {
            self.unless_stopped(append(&mut entries, entry, self.meter))?;
        }
        Ok(Value::Map(closed(entries, self.meter)))
    }
}
