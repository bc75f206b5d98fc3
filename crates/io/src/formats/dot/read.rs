//! Finds the automaton in a drawing. DOT has no notion of one, so this follows conventions:
//! a double border accepts, and an arrow from a node that is no state marks a start.

use foldhash::HashSet;
use powerset_core::{Message, Nfa, NfaStateId};

use super::graph::{Caption, Direction, DotGraph, DotNode, Edge, Look};
use super::{conventions, lex, parse};
use crate::codec::Likeness;
use crate::error::excerpt;
use crate::loose::marks::Marks;
use crate::loose::{NfaDraft, Notation, Snippet, build_all, markup};
use crate::source::Source;
use crate::spelling::is_epsilon;
use crate::{Error, label_list};

pub(super) fn detect(text: &str) -> Likeness {
    let head = lex::skip_trivia(&text[..text.floor_char_boundary(1 << 16)]).to_ascii_lowercase();
    let graph = head.strip_prefix("strict").map_or(head.as_str(), lex::skip_trivia);
    let rest = graph.strip_prefix("digraph").unwrap_or_default();
    Likeness::certain_if(rest.starts_with([' ', '\t', '\n', '{', '"', '/']) && rest.contains('{'))
}

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let graphs = parse::parse(source)?.into_iter();
    let drafts = graphs.map(|graph| draft(graph, source)).collect::<Result<_, _>>()?;
    build_all(drafts, source)
}

fn draft<'a>(mut graph: DotGraph<'a>, source: &mut Source<'a>) -> Result<NfaDraft<'a>, Error> {
    make_arrows(&mut graph.edges, source)?;
    // The lists of moves, and of what the nodes are and show.
    source.hold(graph.edges.len() + 4 * graph.nodes.len(), 16)?;
    let is_marker = markers(&graph);
    let mut draft =
        NfaDraft::new(graph.span, "mark one with an arrow from a node of shape `point`", source)?;
    let (states, names) = add_states(&graph, &is_marker, &mut draft, source)?;
    let mut moves = Vec::new();
    for edge in &graph.edges {
        match (is_marker[edge.from], is_marker[edge.to]) {
            (false, false) => moves.push(edge),
            (true, _) => draft.start.push(states[edge.to]),
            (_, true) => draft.accepting.push(states[edge.from]),
        }
    }
    let used: HashSet<usize> = moves.iter().filter_map(|edge| caption_of(edge)).collect();
    let texts: Vec<&str> = used.iter().map(|&index| &*graph.captions[index].text).collect();
    draft.texts.notation = conventions::notation(&graph, &texts, source);
    read_settings(&graph, &states, &is_marker, &mut draft, source)?;
    if draft.texts.notation != Notation::Exact {
        conventions::check_kind(&graph, &texts, &names, source)?;
    }
    add_moves(&graph, &moves, &texts, &states, &mut draft, source)?;

    // A marker without an arrow says that there is no start state.
    if graph.nodes.iter().any(is_named_as_marker) {
        draft.how_to_start = None;
    } else if draft.start.is_empty() && !source.options().names_start() {
        draft.start.push(states[find_start(&graph, &is_marker, draft.texts.notation, source)?]);
    }
    let is_undrawn =
        |(node, is_marker): (&DotNode<'_>, &bool)| !is_marker && node.look.shape.is_none();
    if draft.texts.notation == Notation::Bytes
        && graph.name.is_empty()
        && !source.options().names_accepting()
        && graph.nodes.iter().zip(&is_marker).any(is_undrawn)
    {
        let message = Message::template(
            "Pire does not show whether a state without moves accepts; {accept} names those that do",
        );
        source.warn(graph.span, message);
    }
    Ok(draft)
}

fn caption_of(edge: &Edge<'_>) -> Option<usize> {
    edge.look.caption.flatten().or(edge.look.side_caption)
}

fn add_moves<'a>(
    graph: &DotGraph<'a>,
    moves: &[&Edge<'a>],
    texts: &[&str],
    states: &[NfaStateId],
    draft: &mut NfaDraft<'a>,
    source: &mut Source<'a>,
) -> Result<(), Error> {
    let notation = draft.texts.notation;
    let spells_epsilon = texts.iter().any(|text| text.split(',').any(|it| is_epsilon(it.trim())));
    let has_bare_symbols = texts.iter().any(|text| text.len() == 1 && *text != ".");
    let mut numbers = vec![None; graph.captions.len() + 1];
    for edge in moves {
        let index = caption_of(edge);
        let number = &mut numbers[index.unwrap_or(graph.captions.len())];
        if number.is_none() {
            let caption = index.map(|index| &graph.captions[index]);
            let is_blank = caption.is_none_or(|caption| caption.text.is_empty());
            if is_blank && !source.options().is_named_epsilon("") {
                if spells_epsilon
                    || notation != Notation::Typed
                    || (caption.is_none() && texts.is_empty())
                {
                    let message = Message::template(
                        "expected a label on this edge; label an ε-move ε, or give {epsilon=}",
                    );
                    return Err(source.error(edge.span, message));
                } else if caption.is_none() {
                    source.warn(edge.span, "an edge without a label was read as an ε-move");
                }
            }
            let text = caption.map_or("", |caption| &caption.text);
            let mut text = conventions::respell(graph, notation, has_bare_symbols, text);
            if notation == Notation::Typed
                && text.len() > 2
                && text.starts_with('$')
                && text.ends_with('$')
            {
                text = markup::plain(&text).into_owned();
            }
            let span = caption.map_or(edge.span, |caption| caption.span);
            *number = Some(draft.texts.add(&Snippet { text: text.into(), span }, source)?);
        }
        if let Some(text) = *number {
            draft.add_moves(states[edge.from], text, &[states[edge.to]], source)?;
        }
    }
    Ok(())
}

/// Powerset's own graphs list their alphabet, and may have labels.
fn read_settings<'a>(
    graph: &DotGraph<'a>,
    states: &[NfaStateId],
    is_marker: &[bool],
    draft: &mut NfaDraft<'a>,
    source: &Source<'_>,
) -> Result<(), Error> {
    let snippet = |Caption { span, text }: Caption<'a>| Snippet { text: text.into(), span };
    let listed = graph.setting("alphabet").map(snippet);
    draft.texts.declared =
        listed.map(|list| if list.text.is_empty() { Vec::new() } else { vec![list] });
    if let Some(kind) = graph.setting("alphabet_kind")
        && !draft.texts.name_kind(&kind.text)
    {
        return Err(source.expected(kind.span, "formulas, bits, bytes, intervals or numbers"));
    }
    let Some(legend) = graph.setting("accepts_with") else { return Ok(()) };
    label_list::make_room(draft.builder(), &legend.text, source)?;
    let (mode, unused) = label_list::parse_legend(&legend.text)
        .ok_or_else(|| source.expected(legend.span, "`all labels` or `first label`"))?;
    draft.label_mode = Some(mode);
    label_list::add(draft.builder(), None, &unused);
    for (index, node) in graph.nodes.iter().enumerate().filter(|(index, _)| !is_marker[*index]) {
        if let Some(caption) = node.look.side_caption.map(|caption| &graph.captions[caption]) {
            label_list::make_room(draft.builder(), &caption.text, source)?;
            let entries = label_list::parse(&caption.text)
                .ok_or_else(|| source.expected(caption.span, label_list::EXPECTED))?;
            label_list::add(draft.builder(), Some(states[index]), &entries);
        }
    }
    Ok(())
}

/// The start of a graph without a start arrow: the one bold node, or foma's state 0. Failing those
/// it is a guess, the source of the first edge, as in Graphviz's own example.
fn find_start(
    graph: &DotGraph<'_>,
    is_marker: &[bool],
    notation: Notation,
    source: &mut Source<'_>,
) -> Result<usize, Error> {
    let states = || (0..graph.nodes.len()).filter(|&index| !is_marker[index]);
    let is_first = |&index: &usize| {
        let id = graph.nodes[index].id.to_ascii_lowercase();
        ["0", "q0", "s0", "q_0", "q₀"].contains(&&*id) || (!id.is_empty() && says_start(&id))
    };
    let bold: Vec<usize> =
        states().filter(|&it| graph.nodes[it].look.is_bold == Some(true)).collect();
    let by_name = states().find(is_first);
    match (&bold[..], by_name, notation) {
        (_, Some(zero), Notation::Foma | Notation::Hfst) => return Ok(zero),
        (&[only], ..) => {
            let accepts = |&index: &usize| graph.nodes[index].look.is_accepting();
            if notation != Notation::OpenFst && states().filter(accepts).eq([only]) {
                source.warn(graph.span, Message::template("the bold state was taken to be the start, though it may be bold because it accepts; {start} settles it"));
            }
            return Ok(only);
        }
        _ => {}
    }
    let first_edge = graph.edges.first().map(|edge| (edge.span, edge.from));
    let guess = first_edge.or_else(|| Some((graph.span, states().next()?)));
    let (span, start) =
        guess.ok_or_else(|| source.error(graph.span, "this graph has no states"))?;
    let name = |index: usize| excerpt(&graph.nodes[index].id);
    let advice =
        Message::template("mark one with an arrow from a node of shape `point`, or give {start}");

    if let Some(rival) = by_name.filter(|&rival| rival != start) {
        let (first, rival) = (name(start), name(rival));
        let message = Message::plain(format!(
            "no start state is marked, and it may be `{first}` or `{rival}`; "
        ))
        .and(advice);
        return Err(source.error(span, message));
    }
    source.warn(
        span,
        Message::plain(format!(
            "no start state is marked, so it is taken to be `{}`; ",
            name(start)
        ))
        .and(advice),
    );
    Ok(start)
}

/// Leaves the arrows as they are seen. Invisible edges only steer the layout.
fn make_arrows(edges: &mut Vec<Edge<'_>>, source: &Source<'_>) -> Result<(), Error> {
    edges.retain(|edge| edge.look.is_invisible != Some(true));
    for index in 0..edges.len() {
        let edge = &edges[index];
        let reversed = Edge { from: edge.to, to: edge.from, ..*edge };
        match edge.look.direction {
            Some(Direction::Back) => edges[index] = reversed,
            Some(Direction::Both) => source.meter().push(edges, reversed)?,
            Some(Direction::Forward) | None => {}
        }
    }
    Ok(())
}

/// Which nodes are not states: the tails of start arrows, the heads of arrows that leave accepting
/// states, and captions.
fn markers(graph: &DotGraph<'_>) -> Vec<bool> {
    let mut has_arrow_out = vec![false; graph.nodes.len()];
    graph.edges.iter().for_each(|edge| has_arrow_out[edge.from] = true);
    let looks_like_one = |(node, &has_arrow_out): (&DotNode<'_>, &bool)| {
        let is_blank = node.look.caption.flatten().is_some() && text(graph, node.look).is_empty();
        let is_hinted = has_arrow_out && (is_blank || says_start(&node.id));
        is_named_as_marker(node)
            || (!node.look.is_accepting() && (node.look.has_no_border() || is_hinted))
    };
    let mut is_marker: Vec<bool> =
        graph.nodes.iter().zip(&has_arrow_out).map(looks_like_one).collect();
    for edge in &graph.edges {
        let (tail, head) = (&graph.nodes[edge.from], &graph.nodes[edge.to]);
        let text = caption_of(edge).map_or("", |index| &graph.captions[index].text);
        let is_blank = text.is_empty() || (text == " " && tail.look.has_no_border());
        is_marker[edge.from] &= is_blank || (says_start(text) && tail.look.has_no_border());
        is_marker[edge.to] &= text.is_empty()
            && !has_arrow_out[edge.to]
            && !tail.look.has_no_border()
            && !is_named_as_marker(tail)
            && !says_start(&tail.id)
            && head.look.has_no_border();
    }
    is_marker
}

fn is_named_as_marker(node: &DotNode<'_>) -> bool {
    node.id.starts_with("__start")
}

fn says_start(text: &str) -> bool {
    ["", "start", "init", "initial"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// The label of a node or edge. A lone space is blank, as many people draw it so.
fn text<'g>(graph: &'g DotGraph<'_>, look: Look) -> &'g str {
    let text = look.caption.flatten().map_or("", |label| &graph.captions[label].text);
    if text == " " { "" } else { text }
}

/// The state for each node, and what the states show. That is their names if it tells them apart.
fn add_states<'g>(
    graph: &'g DotGraph<'_>,
    is_marker: &[bool],
    draft: &mut NfaDraft<'_>,
    source: &Source<'_>,
) -> Result<(Vec<NfaStateId>, Vec<&'g str>), Error> {
    let shown = |index: usize| {
        let node = &graph.nodes[index];
        node.look.caption.flatten().map_or(&*node.id, |caption| &graph.captions[caption].text)
    };
    let indexes = (0..graph.nodes.len()).filter(|&index| !is_marker[index]);
    let mut seen = HashSet::default();
    let are_distinct = indexes.clone().all(|index| seen.insert(shown(index)));
    let mut states = vec![NfaStateId::default(); graph.nodes.len()];
    for index in indexes.clone() {
        let node = &graph.nodes[index];
        let name = if are_distinct { shown(index) } else { &node.id };
        draft.builder().make_room(0, name.len(), source.meter())?;
        states[index] = draft.builder().state(name);
        draft.mark(states[index], Marks { accepting: node.look.is_accepting(), ..node.look.marks });
    }
    Ok((states, indexes.map(shown).collect()))
}
