//! Which version of the form an automaton is written in, and reading either one.
//!
//! Version 2 adds fields at the end. A format without field names, such as postcard, cannot tell
//! that they are absent from version 1, so [`Versioned`] tells it.

use std::fmt;

use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{Alphabet, AlphabetKind};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "u32")]
pub(super) struct Version(u32);

impl Version {
    /// Without labels or bytes.
    pub(super) const PLAIN: Self = Self(1);
    pub(super) const LABELLED: Self = Self(2);

    /// The oldest version that holds an automaton, so that older programs read all they can.
    pub(super) fn needed(alphabet: &Alphabet, has_labels: bool) -> Self {
        if has_labels || alphabet.kind() == AlphabetKind::Bytes {
            Self::LABELLED
        } else {
            Self::PLAIN
        }
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match Self(version) {
            known @ (Self::PLAIN | Self::LABELLED) => Ok(known),
            _ => Err(format!("expected version 1 or 2, found version {version}")),
        }
    }
}

/// Where the version stands among the fields of a form, and how many fields version 2 adds.
const VERSION_FIELD: usize = 1;
const ADDED_FIELDS: usize = 3;

/// A deserializer that ends a form after the last field of its version.
pub(super) struct Versioned<D>(pub(super) D);

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Versioned<D> {
    type Error = D::Error;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        let fields_of_form = Fields { inner: visitor, next: 0, count: fields.len() };
        self.0.deserialize_struct(name, fields, fields_of_form)
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

/// Counts the fields of a form, first around its visitor and then around its sequence.
struct Fields<T> {
    inner: T,
    next: usize,
    count: usize,
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Fields<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.expecting(f)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<V::Value, A::Error> {
        self.inner.visit_map(map)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, sequence: A) -> Result<V::Value, A::Error> {
        self.inner.visit_seq(Fields { inner: sequence, next: self.next, count: self.count })
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Fields<A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        let field = self.next;
        self.next += 1;
        if field >= self.count {
            return Ok(None);
        }
        if field != VERSION_FIELD {
            return self.inner.next_element_seed(seed);
        }
        let Some(version) = self.inner.next_element::<u32>()? else { return Ok(None) };
        if Version(version) == Version::PLAIN {
            self.count -= ADDED_FIELDS;
        }
        seed.deserialize(version.into_deserializer()).map(Some)
    }
}
