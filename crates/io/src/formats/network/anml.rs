//! ANML, the XML of Micron's Automata Processor. Each `<automata-network>` is one automaton.

use std::borrow::Cow;

use powerset_core::Nfa;
use roxmltree::Node;

use super::element::{Context, Element, ElementKind, Enabled};
use super::to_nfa::to_nfa;
use crate::Error;
use crate::codec::{Codec, Likeness};
use crate::error::excerpt;
use crate::source::Source;
use crate::xml::{self, span};

pub(in crate::formats) const CODEC: Codec = Codec { detect, read: Some(read), ..Codec::NONE };

const NETWORK: &str = "automata-network";
const MATCHER: &str = "state-transition-element";
const ATTRIBUTES: [&str; 6] = ["id", "name", "symbol-set", "start", "latch", "high-only-on-eod"];

fn detect(text: &str) -> Likeness {
    let head = text[..text.floor_char_boundary(1 << 16)].trim_start();
    let has_root = || head.contains("<anml") || head.contains("<automata-network");
    Likeness::certain_if(head.starts_with('<') && has_root())
}

fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let document = xml::parse(source)?;
    let root = document.root_element();
    let networks = if tag(root) == "anml" { children(root).collect() } else { vec![root] };
    if networks.is_empty() {
        return Err(source.error(span(root), format!("<anml> has no <{NETWORK}>")));
    }
    networks.into_iter().map(|it| source.section(|source| read_network(it, source))).collect()
}

fn read_network(network: Node<'_, '_>, source: &mut Source<'_>) -> Result<Nfa, Error> {
    if tag(network) != NETWORK {
        let found = excerpt(tag(network));
        let cause = if is_macro(network) { ": macros are not supported" } else { "" };
        let message = format!("expected <{NETWORK}>, found <{found}>{cause}");
        return Err(source.error(span(network), message));
    }
    let elements = children(network).map(|node| read_element(node, source));
    let elements = elements.collect::<Result<Vec<_>, _>>()?;
    let mut attributes =
        children(network).flat_map(|node| node.attributes().map(move |it| (node, it)));
    if let Some((node, unknown)) = attributes.find(|(_, it)| !ATTRIBUTES.contains(&it.name())) {
        let message = format!("the unknown attribute `{}` is ignored", excerpt(unknown.name()));
        source.warn(span(node), message);
    }
    to_nfa(&elements, source)
}

fn read_element<'x>(node: Node<'x, 'x>, source: &Source<'_>) -> Result<Element<'x>, Error> {
    // Its place and those of its children, in growing lists.
    source.hold(4 + children(node).count(), 96)?;
    source.poll()?;
    let place = span(node);
    let id = node.attribute("id");
    let context = Context { source, place, id: id.unwrap_or(tag(node)) };
    let (kind, [activate, report]) = match tag(node) {
        MATCHER => (matcher(node, context)?, ["activate-on-match", "report-on-match"]),
        "or" => (ElementKind::OrGate, ["activate-on-high", "report-on-high"]),
        "counter" => return Err(context.unsupported("a counter")),
        name if is_macro(node) => {
            return Err(context.unsupported(&format!("a <{}>", excerpt(name))));
        }
        gate @ ("and" | "nand" | "nor" | "not" | "inverter") => {
            return Err(context.unsupported(&format!("the gate <{gate}>")));
        }
        other => return Err(context.unsupported(&format!("the tag <{}>", excerpt(other)))),
    };
    let id = id.ok_or_else(|| context.error("it has no `id`"))?.into();
    if is_set(node, "latch", context)? {
        return Err(context.unsupported("a latch"));
    }
    let waits_for_end = is_set(node, "high-only-on-eod", context)?;
    let (mut targets, mut reports) = (Vec::new(), Vec::new());
    for child in children(node) {
        let context = Context { place: span(child), ..context };
        if tag(child) == activate {
            let target = child.attribute("element");
            let target = target.ok_or_else(|| context.error("a target has no `element`"))?;
            targets.push((Cow::from(target), span(child)));
        } else if tag(child) == report {
            reports.push(child.attribute("reportcode").unwrap_or_default().trim().into());
        } else {
            let found = excerpt(tag(child));
            return Err(
                context.error(format!("expected <{activate}> or <{report}>, found <{found}>"))
            );
        }
    }
    Ok(Element { place, id, kind, targets, reports, waits_for_end })
}

fn matcher(node: Node<'_, '_>, context: Context<'_, '_>) -> Result<ElementKind, Error> {
    let set =
        node.attribute("symbol-set").ok_or_else(|| context.error("it has no `symbol-set`"))?;
    let enabled = match node.attribute("start") {
        None | Some("none") => Enabled::Never,
        Some("start-of-data") => Enabled::ForFirstByte,
        Some("all-input") => Enabled::Always,
        Some(other) => {
            let known = "`none`, `start-of-data` or `all-input`";
            return Err(context.error(format!("`start` is `{}`, not {known}", excerpt(other))));
        }
    };
    Ok(ElementKind::Matcher(context.bytes(set)?, enabled))
}

fn is_set(node: Node<'_, '_>, name: &str, context: Context<'_, '_>) -> Result<bool, Error> {
    match node.attribute(name).map(str::to_ascii_lowercase).as_deref() {
        None | Some("false" | "0") => Ok(false),
        Some("true" | "1") => Ok(true),
        Some(other) => {
            Err(context.error(format!("`{name}` is `{}`, not true or false", excerpt(other))))
        }
    }
}

fn is_macro(node: Node<'_, '_>) -> bool {
    tag(node).contains("macro")
}

fn tag<'x>(node: Node<'x, '_>) -> &'x str {
    node.tag_name().name()
}

/// The child elements that mean something.
fn children<'d, 'x>(node: Node<'d, 'x>) -> impl Iterator<Item = Node<'d, 'x>> {
    node.children().filter(|&child| child.is_element() && tag(child) != "description")
}
