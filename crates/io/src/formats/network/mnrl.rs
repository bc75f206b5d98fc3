//! MNRL, the open JSON counterpart of ANML.

use std::borrow::Cow;
use std::fmt;

use powerset_core::Nfa;
use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::element::{Context, Element, ElementKind, Enabled};
use super::to_nfa::to_nfa;
use crate::codec::{Codec, Likeness};
use crate::error::excerpt;
use crate::source::{Source, count_of, head};
use crate::{Error, json_text};

pub(in crate::formats) const CODEC: Codec = Codec { detect, read: Some(read), ..Codec::NONE };

fn detect(text: &str) -> Likeness {
    let head = head(text).trim_start();
    let has = |word: &str| memchr::memmem::find(head.as_bytes(), word.as_bytes()).is_some();
    let has_node = || has("\"outputDefs\"") || has("\"hState\"");
    Likeness::certain_if(head.starts_with('{') && has("\"nodes\"") && has_node())
}

#[derive(Deserialize)]
#[serde(expecting = "a network with a list of `nodes`")]
struct Network<'a> {
    #[serde(borrow)]
    nodes: Vec<MnrlNode<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a node")]
struct MnrlNode<'a> {
    #[serde(borrow)]
    id: Cow<'a, str>,
    #[serde(rename = "type")]
    kind: String,
    enable: Enable,
    report: bool,
    report_enable: Option<ReportEnable>,
    #[serde(borrow)]
    output_defs: Vec<Port<'a>>,
    #[serde(default)]
    attributes: Attributes,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Enable {
    OnActivateIn,
    OnStartAndActivateIn,
    Always,
    OnLast,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
enum ReportEnable {
    Always,
    OnLast,
}

#[derive(Deserialize)]
#[serde(expecting = "an output port")]
struct Port<'a> {
    #[serde(borrow)]
    activate: Vec<Connection<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a target with an `id`")]
struct Connection<'a> {
    #[serde(borrow)]
    id: Cow<'a, str>,
}

/// The set is a string for `hState`, but other types of node must get as far as their refusal.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", expecting = "the attributes of a node")]
struct Attributes {
    symbol_set: Scalar,
    report_id: Scalar,
    latched: bool,
    gate_type: String,
}

/// A value of which lists and maps are passed over, so that they take no memory.
#[derive(Default)]
enum Scalar {
    #[default]
    Null,
    Number(String),
    String(String),
    Other,
}

impl<'a> Deserialize<'a> for Scalar {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::Null)
    }
}

macro_rules! visit {
    ($($method:ident($($value:ident: $type:ty)?) => $scalar:expr),*) => {
        $(fn $method<E>(self, $($value: $type)?) -> Result<Self, E> {
            Ok($scalar)
        })*
    };
}

impl<'a> Visitor<'a> for Scalar {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    visit!(
        visit_unit() => Self::Null,
        visit_bool(_value: bool) => Self::Other,
        visit_i64(value: i64) => Self::Number(value.to_string()),
        visit_u64(value: u64) => Self::Number(value.to_string()),
        visit_f64(value: f64) => Self::Number(format!("{value:?}")),
        visit_str(value: &str) => Self::String(value.to_owned())
    );

    fn visit_seq<A: SeqAccess<'a>>(self, list: A) -> Result<Self, A::Error> {
        IgnoredAny.visit_seq(list).map(|_| Self::Other)
    }

    fn visit_map<A: MapAccess<'a>>(self, map: A) -> Result<Self, A::Error> {
        IgnoredAny.visit_map(map).map(|_| Self::Other)
    }
}

fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    // Nodes, ports and connections stand in growing lists, and some strings are copied.
    let text = source.text();
    source.hold(count_of(b'{', text) + count_of(b'[', text), 96)?;
    source.hold(text.len(), 1)?;
    let network: Network<'_> = json_text::parse(source)?;
    let elements = network.nodes.into_iter().map(|node| read_element(node, source));
    Ok(vec![to_nfa(&elements.collect::<Result<Vec<_>, _>>()?, source)?])
}

fn read_element<'a>(node: MnrlNode<'a>, source: &Source<'_>) -> Result<Element<'a>, Error> {
    source.hold(1, size_of::<Element<'_>>())?;
    source.poll()?;
    let Attributes { symbol_set, report_id, latched, gate_type } = node.attributes;
    let place = place_of(&node.id);
    let context = Context { source, place, id: &node.id };
    let enabled = match node.enable {
        Enable::OnActivateIn => Enabled::Never,
        Enable::OnStartAndActivateIn => Enabled::ForFirstByte,
        Enable::Always => Enabled::Always,
        Enable::OnLast => return Err(context.unsupported("a node that is enabled `onLast`")),
    };
    let kind = match (node.kind.as_str(), &symbol_set) {
        ("hState", Scalar::String(set)) => ElementKind::Matcher(context.bytes(set)?, enabled),
        ("hState", _) => return Err(context.error("it has no string as its `symbolSet`")),
        ("boolean", _) if gate_type == "or" => ElementKind::OrGate,
        ("boolean", _) => {
            return Err(context.unsupported(&format!("the gate `{}`", excerpt(&gate_type))));
        }
        ("upCounter", _) => return Err(context.unsupported("a counter (`upCounter`)")),
        (other, _) => return Err(context.unsupported(&format!("the type `{}`", excerpt(other)))),
    };
    if latched {
        return Err(context.unsupported("a latch"));
    }
    let code = match report_id {
        Scalar::Null => String::new(),
        Scalar::String(code) | Scalar::Number(code) => code,
        Scalar::Other => {
            return Err(context.error("its `reportId` is neither a number nor a string"));
        }
    };
    let targets = node.output_defs.into_iter().flat_map(|port| port.activate);
    Ok(Element {
        place,
        kind,
        targets: targets.map(|Connection { id }| (id.clone(), place_of(&id))).collect(),
        reports: node.report.then(|| code.into()).into_iter().collect(),
        waits_for_end: node.report_enable == Some(ReportEnable::OnLast),
        id: node.id,
    })
}

/// A string is a slice of the text, and so has a place in it, unless it has escapes.
fn place_of<'a>(string: &Cow<'a, str>) -> &'a str {
    if let Cow::Borrowed(slice) = string { slice } else { "" }
}
