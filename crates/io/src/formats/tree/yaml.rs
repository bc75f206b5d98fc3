//! YAML, which is only read. Every scalar stays text, so a symbol called `on` or `01` keeps its name.

use std::cell::{Cell, OnceCell};

use foldhash::HashMap;
use powerset_core::{Meter, Nfa, Stop};
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::describe;
use super::node::{DataNode, Fault, MAX_NESTING, NODE_BYTES, Value, append, closed, text_bytes};
use crate::Error;
use crate::codec::{Codec, Likeness};
use crate::loose::build_all;
use crate::loose::keys::{self, Role};
use crate::source::{Source, check_room, count_of, first_lines};

pub(crate) const CODEC: Codec = Codec { examine, read: Some(read), ..Codec::NONE };

/// What the parser's growing queue takes for a sign, and for the value that may come with it.
const SIGN_BYTES: usize = 512;
/// The key of the moves, or of the states that hold them, is among this many lines.
const SAMPLE_LINES: usize = 2000;

fn examine(text: &str, meter: &Meter<'_>) -> Result<Likeness, Stop> {
    let has_key = |line: &str| {
        let key = line.split_once(':').map(|(key, _)| key);
        matches!(key.and_then(keys::role), Some(Role::Moves | Role::States))
    };
    let mut lines = first_lines(text).take(SAMPLE_LINES).peekable();
    if lines.peek().is_none_or(|first| first.starts_with(['{', '[', '<', '@']))
        || !lines.any(has_key)
    {
        return Ok(Likeness::No);
    }
    let root = match parse(text, meter) {
        Ok(root) => root,
        Err(Fault::Malformed(..)) => return Ok(Likeness::No),
        Err(Fault::Stopped(stop)) => return Err(stop),
    };
    // A typed list may be YAML by chance, but its moves are then lines of text.
    let is_nested =
        |moves: &DataNode<'_>| moves.members().iter().any(|member| member.is_collection());
    Ok(match describe::automata(&root).first() {
        Some(first) if first.with_role(Role::Moves).all(is_nested) => Likeness::Evident,
        Some(_) => Likeness::Certain,
        None => Likeness::No,
    })
}

fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let root = parse(source.text(), source.meter()).map_err(|fault| match fault {
        Fault::Malformed(span, cause) => source.error(span, cause),
        Fault::Stopped(stop) => stop.into(),
    })?;
    let drafts = describe::drafts(&root, source)?;
    build_all(drafts, source)
}

/// A list or a map whose end has not come yet.
struct Open<'a> {
    span: &'a str,
    anchor: usize,
    members: Vec<DataNode<'a>>,
    /// The bytes of a copy, and how deep its values nest.
    size: (usize, usize),
}

/// A list of the documents in `text`.
fn parse<'a>(text: &'a str, meter: &Meter<'_>) -> Result<DataNode<'a>, Fault<'a>> {
    // Aliases of aliases can stand for any amount, so that is worked out before anything is copied.
    if text.contains('&') && text.contains('*') {
        let (_, bytes) = assemble(text, false, &Meter::new(meter.budget()))?;
        meter.budget().check_room(bytes)?;
    }
    Ok(assemble(text, true, meter)?.0)
}

/// The root and its bytes. Unless it `copies`, each alias is left empty.
fn assemble<'a>(
    text: &'a str,
    copies: bool,
    meter: &Meter<'_>,
) -> Result<(DataNode<'a>, usize), Fault<'a>> {
    let parsing = Meter::new(meter.budget());
    parsing.hold(2 * size_of::<&str>() * count_of(b'\n', text))?;
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let line =
        |number: usize| lines.get(number.saturating_sub(1)).copied().unwrap_or(&text[text.len()..]);
    let open = |span, anchor| Open { span, anchor, members: Vec::new(), size: (NODE_BYTES, 0) };
    let (mut current, mut outer) = (open(text.trim_start(), 0), Vec::new());
    let mut anchors = HashMap::<usize, (DataNode<'a>, (usize, usize))>::default();
    let copy = |node: &DataNode<'a>, bytes| match copies {
        true => meter.hold(bytes).map(|()| node.clone()),
        false => Ok(DataNode { span: node.span, value: Value::Null }),
    };

    // The parser reads to the end of a `[…]` or `{…}` before it gives the first event of that.
    let (queue, ahead, stop) = (Meter::new(meter.budget()), Cell::new(0), OnceCell::new());
    let characters = text.chars().take_while(|c| {
        ahead.update(|bytes| bytes + if "[]{},:".contains(*c) { SIGN_BYTES } else { 2 });
        let charged = queue.hold(ahead.get().saturating_sub(queue.held()));
        charged.map_err(|why| stop.set(why)).is_ok()
    });
    for event in Parser::new_from_iter(characters.fuse()) {
        ahead.set(0);
        stop.get().cloned().map_or(Ok(()), Err)?;
        let (event, place) = event.map_err(|it| {
            Fault::Malformed(line(it.marker().line()), format!("malformed YAML: {}", it.info()))
        })?;
        let span = line(place.start.line());
        let too_deep = || {
            let cause = format!("the values pass the limit of {MAX_NESTING} levels of nesting");
            Fault::Malformed(span, cause)
        };
        let (node, anchor, size) = match event {
            Event::Scalar(text, style, anchor, _) => {
                let is_null = style == ScalarStyle::Plain && ["", "~", "null"].contains(&&*text);
                let bytes = text_bytes(&text);
                meter.hold(bytes)?;
                // The parser's own string has room to spare.
                let value =
                    if is_null { Value::Null } else { Value::Text(text.to_string().into()) };
                (DataNode { span, value }, anchor, (NODE_BYTES + bytes, 0))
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
                let members = closed(members, meter);
                let value = if event == Event::SequenceEnd {
                    Value::List(members)
                } else {
                    pairs(members, meter)?
                };
                (DataNode { span, value }, anchor, (size.0, size.1 + 1))
            }
            Event::Alias(anchor) => {
                let (node, size) = anchors.get(&anchor).ok_or_else(too_deep)?;
                (copy(node, size.0)?, 0, *size)
            }
            _ => continue,
        };
        if size.1 > MAX_NESTING {
            return Err(too_deep());
        }
        if anchor != 0 {
            // Its entries in our table and in the parser's.
            parsing.hold(512)?;
            anchors.insert(anchor, (copy(&node, size.0)?, size));
        }
        current.size = (current.size.0.saturating_add(size.0), current.size.1.max(size.1));
        append(&mut current.members, node, meter)?;
    }
    Ok((DataNode { span: current.span, value: Value::List(current.members) }, current.size.0))
}

fn pairs<'a>(members: Vec<DataNode<'a>>, meter: &Meter<'_>) -> Result<Value<'a>, Stop> {
    check_room(meter, members.len(), size_of::<DataNode<'_>>())?;
    let (mut entries, mut members) = (Vec::with_capacity(members.len() / 2), members.into_iter());
    entries.extend(std::iter::from_fn(|| members.next().zip(members.next())));
    Ok(Value::Map(entries))
}
