//! Finds the automaton in a drawing. DOT has no notion of one, so this follows conventions:
//! a double border accepts, and an arrow from a node that is no state marks a start.

use foldhash::HashSet;
use powerset_core::{Nfa, NfaBuilder, NfaStateId};

use super::graph::{Direction, Edge, Graph, Look, Node};
use super::symbols::{MAX_RANGE_SYMBOLS, Symbols};
use super::{lex, parse};
use crate::codec::Likeness;
use crate::error::excerpt;
use crate::expansion::check_expansion;
use crate::source::Source;
use crate::{Error, label_list};

pub(super) fn detect(text: &str) -> Likeness {
    let head = lex::skip_trivia(&text[..text.floor_char_boundary(1 << 16)]).to_ascii_lowercase();
    let graph = head.strip_prefix("strict").map_or(head.as_str(), lex::skip_trivia);
    let rest = graph.strip_prefix("digraph").unwrap_or_default();
    Likeness::certain_if(rest.starts_with([' ', '\t', '\n', '{', '"', '/']) && rest.contains('{'))
}

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let mut symbols_left = MAX_RANGE_SYMBOLS + source.text().len();
    let graphs = parse::parse(source)?;
    graphs.into_iter().map(|graph| automaton(graph, &mut symbols_left, source)).collect()
}

fn automaton(
    mut graph: Graph<'_>,
    symbols_left: &mut usize,
    source: &mut Source<'_>,
) -> Result<Nfa, Error> {
    graph.edges = arrows(graph.edges);
    let mut symbols = Symbols::declared(&graph, symbols_left, source)?;
    let is_marker = markers(&graph);
    let (markings, moves): (Vec<&Edge<'_>>, Vec<_>) =
        graph.edges.iter().partition(|edge| is_marker[edge.from]);
    let mut meanings = vec![None; graph.captions.len()];
    for edge in &moves {
        let label = edge.look.caption.flatten().filter(|_| !text(&graph, edge.look).is_empty());
        let label = label.ok_or_else(|| {
            source.error(edge.span, "expected a label on this edge; an ε-move is labelled ε")
        })?;
        if meanings[label].is_none() {
            meanings[label] = Some(symbols.read(&graph.captions[label], source)?);
        }
    }
    let meaning = |edge: &Edge<'_>| {
        edge.look.caption.flatten().and_then(|label| meanings[label].as_deref()).unwrap_or_default()
    };
    check_expansion(moves.iter().map(|edge| meaning(edge).len()))?;

    let mut builder = symbols.into_builder();
    let states = add_states(&graph, &is_marker, &mut builder);
    for edge in &moves {
        let (from, to) = (states[edge.from], states[edge.to]);
        for symbol in meaning(edge) {
            match *symbol {
                Some(symbol) => builder.add_transition(from, symbol, to),
                None => builder.add_epsilon(from, to),
            };
        }
    }
    for edge in &markings {
        builder.add_start(states[edge.to]);
    }
    if markings.is_empty()
        && !graph.nodes.iter().any(is_named_as_marker)
        && !source.options().names_start()
    {
        let start = guess_start(&graph, &is_marker, source)?;
        builder.add_start(states[start]);
    }
    let Some(legend) = graph.setting("accepts_with") else { return Ok(builder.build()?) };
    let (mode, unused) = label_list::parse_legend(&legend.text)
        .ok_or_else(|| source.expected(legend.span, "`all labels` or `first label`"))?;
    label_list::add(&mut builder, None, &unused);
    for (index, node) in graph.nodes.iter().enumerate().filter(|(index, _)| !is_marker[*index]) {
        if let Some(caption) = node.look.side_caption.map(|caption| &graph.captions[caption]) {
            let entries = label_list::parse(&caption.text)
                .ok_or_else(|| source.expected(caption.span, label_list::EXPECTED))?;
            label_list::add(&mut builder, Some(states[index]), &entries);
        }
    }
    Ok(builder.build()?.with_label_mode(mode))
}

/// The source of the first edge, as in Graphviz's own example, or else the first state.
fn guess_start(
    graph: &Graph<'_>,
    is_marker: &[bool],
    source: &mut Source<'_>,
) -> Result<usize, Error> {
    let first_state = || Some((graph.span, is_marker.iter().position(|&is_marker| !is_marker)?));
    let guess = graph.edges.first().map(|edge| (edge.span, edge.from)).or_else(first_state);
    let (span, start) =
        guess.ok_or_else(|| source.error(graph.span, "this graph has no states"))?;
    let message = format!(
        "no start state is marked, so it is taken to be `{}`; \
         mark one with an arrow from a node of shape `point`",
        excerpt(&graph.nodes[start].id)
    );
    source.warn(span, message);
    Ok(start)
}

/// The arrows as they are seen. Invisible edges only steer the layout.
fn arrows(edges: Vec<Edge<'_>>) -> Vec<Edge<'_>> {
    let mut arrows = Vec::new();
    for edge in edges.into_iter().filter(|edge| edge.look.is_invisible != Some(true)) {
        let reversed = Edge { from: edge.to, to: edge.from, ..edge };
        match edge.look.direction {
            Some(Direction::Back) => arrows.push(reversed),
            Some(Direction::Both) => arrows.extend([edge, reversed]),
            Some(Direction::Forward) | None => arrows.push(edge),
        }
    }
    arrows
}

/// Which nodes are not states: the tails of start arrows, and captions.
fn markers(graph: &Graph<'_>) -> Vec<bool> {
    let mut has_arrow_out = vec![false; graph.nodes.len()];
    graph.edges.iter().for_each(|edge| has_arrow_out[edge.from] = true);
    let looks_like_one = |(node, has_arrow_out): (&Node<'_>, bool)| {
        let is_blank = node.look.caption.flatten().is_some() && text(graph, node.look).is_empty();
        let is_hinted = has_arrow_out && (is_blank || says_start(&node.id));
        is_named_as_marker(node)
            || (!node.look.has_double_border() && (node.look.has_no_border() || is_hinted))
    };
    let mut is_marker: Vec<bool> =
        graph.nodes.iter().zip(has_arrow_out).map(looks_like_one).collect();
    for edge in &graph.edges {
        let tail = &graph.nodes[edge.from];
        let label = text(graph, edge.look);
        is_marker[edge.from] &=
            label.is_empty() || (says_start(label) && tail.look.has_no_border());
        is_marker[edge.to] = false;
    }
    is_marker
}

fn is_named_as_marker(node: &Node<'_>) -> bool {
    node.id.starts_with("__start")
}

fn says_start(text: &str) -> bool {
    ["", "start", "init", "initial"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// The label of a node or edge. A lone space is blank, as many people draw it so.
fn text<'g>(graph: &'g Graph<'_>, look: Look) -> &'g str {
    let text = look.caption.flatten().map_or("", |label| &graph.captions[label].text);
    if text == " " { "" } else { text }
}

/// The state for each node. States take their labels as names if those tell them all apart.
fn add_states(graph: &Graph<'_>, is_marker: &[bool], builder: &mut NfaBuilder) -> Vec<NfaStateId> {
    let shown = |index: usize| {
        let node = &graph.nodes[index];
        node.look.caption.flatten().map_or(&*node.id, |label| &graph.captions[label].text)
    };
    let indexes = (0..graph.nodes.len()).filter(|&index| !is_marker[index]);
    let mut seen = HashSet::default();
    let are_distinct = indexes.clone().all(|index| seen.insert(shown(index)));
    let mut states = vec![NfaStateId::default(); graph.nodes.len()];
    for index in indexes {
        let node = &graph.nodes[index];
        states[index] = builder.state(if are_distinct { shown(index) } else { &node.id });
        if node.look.has_double_border() {
            builder.add_accepting(states[index]);
        }
    }
    states
}
