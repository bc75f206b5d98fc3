//! YAML, which is only read. Every scalar stays text, so a symbol called `on` or `01` keeps its name.

use foldhash::HashMap;
use powerset_core::Nfa;
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::describe;
use super::node::{MAX_NESTING, Node, Value};
use crate::Error;
use crate::codec::{Codec, Likeness};
use crate::loose::build_all;
use crate::loose::keys::{self, Role};
use crate::source::{Source, first_lines};

pub(crate) const CODEC: Codec = Codec { detect, read: Some(read), ..Codec::NONE };

/// How many values aliases may repeat in all.
const MAX_REPEATED: usize = 1 << 20;
/// The key of the moves, or of the states that hold them, is among this many lines.
const SAMPLE_LINES: usize = 2000;

fn detect(text: &str) -> Likeness {
    let has_key = |line: &str| {
        let key = line.split_once(':').map(|(key, _)| key);
        matches!(key.and_then(keys::role), Some(Role::Moves | Role::States))
    };
    let mut lines = first_lines(text).take(SAMPLE_LINES).peekable();
    if lines.peek().is_none_or(|first| first.starts_with(['{', '[', '<', '@']))
        || !lines.any(has_key)
    {
        return Likeness::No;
    }
    let Ok(root) = parse(text, &|| true) else { return Likeness::No };
    // A typed list may be YAML by chance, but its moves are then lines of text.
    let is_nested = |moves: &Node<'_>| moves.members().iter().any(|member| member.is_collection());
    match describe::automata(&root).first() {
        Some(first) if first.with_role(Role::Moves).all(is_nested) => Likeness::Evident,
        Some(_) => Likeness::Certain,
        None => Likeness::No,
    }
}

fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let root = parse(source.text(), &|| source.interrupt().poll().is_ok());
    let root = root.map_err(|(span, cause)| source.error(span, cause))?;
    let drafts = describe::drafts(&root, source)?;
    build_all(drafts, source)
}

/// A list or a map whose end has not come yet.
struct Open<'a> {
    span: &'a str,
    anchor: usize,
    members: Vec<Node<'a>>,
    /// How many values it holds, and how deep they nest.
    size: (usize, usize),
}

/// A list of the documents in `text`, or the place and the cause of a fault.
fn parse<'a>(text: &'a str, may_go_on: &dyn Fn() -> bool) -> Result<Node<'a>, (&'a str, String)> {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let line =
        |number: usize| lines.get(number.saturating_sub(1)).copied().unwrap_or(&text[text.len()..]);
    let open = |span, anchor| Open { span, anchor, members: Vec::new(), size: (1, 0) };
    let (mut current, mut outer) = (open(text.trim_start(), 0), Vec::new());
    let (mut anchors, mut repeated) = (HashMap::<usize, (Node<'a>, (usize, usize))>::default(), 0);
    for event in Parser::new_from_str(text).take_while(|_| may_go_on()) {
        let (event, place) = event
            .map_err(|it| (line(it.marker().line()), format!("malformed YAML: {}", it.info())))?;
        let span = line(place.start.line());
        let too_deep =
            || (span, format!("the values pass the limit of {MAX_NESTING} levels of nesting"));
        let (node, anchor, size) = match event {
            Event::Scalar(text, style, anchor, _) => {
                let is_null = style == ScalarStyle::Plain && ["", "~", "null"].contains(&&*text);
                (
                    Node { span, value: if is_null { Value::Null } else { Value::Text(text) } },
                    anchor,
                    (1, 0),
                )
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                outer.push(std::mem::replace(&mut current, open(span, anchor)));
                if outer.len() > MAX_NESTING {
                    return Err(too_deep());
                }
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd if let Some(parent) = outer.pop() => {
                let Open { span, anchor, members, size } = std::mem::replace(&mut current, parent);
                let value =
                    if event == Event::SequenceEnd { Value::List(members) } else { pairs(members) };
                (Node { span, value }, anchor, (size.0, size.1 + 1))
            }
            Event::Alias(anchor) => {
                let (node, size) = anchors.get(&anchor).ok_or_else(too_deep)?;
                repeated += size.0;
                if repeated > MAX_REPEATED {
                    return Err((
                        span,
                        format!("the aliases pass the limit of {MAX_REPEATED} values"),
                    ));
                }
                (node.clone(), 0, *size)
            }
            _ => continue,
        };
        if size.1 > MAX_NESTING {
            return Err(too_deep());
        }
        if anchor != 0 {
            repeated += size.0;
            anchors.insert(anchor, (node.clone(), size));
        }
        current.size = (current.size.0 + size.0, current.size.1.max(size.1));
        current.members.push(node);
    }
    Ok(Node { span: current.span, value: Value::List(current.members) })
}

fn pairs(members: Vec<Node<'_>>) -> Value<'_> {
    let mut members = members.into_iter();
    Value::Map(std::iter::from_fn(|| members.next().zip(members.next())).collect())
}
