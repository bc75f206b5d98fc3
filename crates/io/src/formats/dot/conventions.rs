//! Which program drew a graph, as far as that changes what its edges say.

use super::graph::DotGraph;
use crate::Error;
use crate::loose::Notation;
use crate::loose::keys::{self, Role};
use crate::source::Source;

/// `texts` are those on the edges that are moves.
pub(super) fn notation(graph: &DotGraph<'_>, texts: &[&str], source: &Source<'_>) -> Notation {
    let has_node = |id: &str| graph.nodes.iter().any(|node| node.id == id);
    let all = |holds: fn(&str) -> bool| !texts.is_empty() && texts.iter().all(|text| holds(text));
    let has_mark =
        |text: &&str| ["<Epsilon>", "<Begin>", "<End>"].iter().any(|it| text.contains(it));
    let is_pire = graph.name.is_empty()
        && has_node("initial")
        && (texts.iter().any(has_mark) || all(|it| it == "." || it.starts_with('[')));
    match &*graph.name {
        _ if graph.setting("alphabet").is_some() => Notation::Exact,
        _ if source.text().starts_with("// This graph generated with hfst") => Notation::Hfst,
        "Automaton" if has_node("initial") => Notation::Ranges,
        "FST" => Notation::OpenFst,
        "A" if all(|text| text.ends_with([' ', '\n'])) => Notation::Foma,
        _ if is_pire || (graph.setting("root").is_some() && has_node("start")) => Notation::Bytes,
        _ => Notation::Typed,
    }
}

/// Rewrites the two signs that mean something else in one program than in all others.
pub(super) fn respell(
    graph: &DotGraph<'_>,
    notation: Notation,
    has_bare_symbols: bool,
    text: &str,
) -> String {
    if notation == Notation::Bytes
        && graph.name.is_empty()
        && text.ends_with('.')
        && !has_bare_symbols
    {
        // Pire puts every character in brackets, so its bare dot is any byte.
        return format!("{}/./", &text[..text.len() - 1]);
    }
    if graph.name != "finiteAutomaton" {
        return text.to_owned();
    }
    // Mata shows a character that does not print as `<10>`, and once showed ε as the largest number.
    let mut parts = text.split('<');
    let code = |part: &str| {
        let (number, rest) = part.split_once('>')?;
        Some(format!("\\u{{{:x}}}{rest}", number.parse::<u32>().ok()?))
    };
    let first = parts.next().unwrap_or_default().to_owned();
    let respelt =
        parts.fold(first, |text, part| text + &code(part).unwrap_or_else(|| format!("<{part}")));
    respelt.replace("4294967295", "ε")
}

/// Refuses the drawings that look like a finite acceptor over single symbols, but are none.
pub(super) fn check_kind(
    graph: &DotGraph<'_>,
    texts: &[&str],
    state_names: &[&str],
    source: &Source<'_>,
) -> Result<(), Error> {
    let is_bits = |text: &&str| text.chars().all(|c| "01X, \n".contains(c));
    let has_tracks = |text: &&str| text.contains('X') && text.trim().contains('\n');
    let has_accepting = graph.nodes.iter().any(|node| node.look.is_accepting());
    let has_output = |name: &&str| name.contains(['/', '|']);
    let has_weight = |name: &&str| {
        name.split_once('/').is_some_and(|it| it.1.parse::<f64>().is_ok_and(|it| it != 0.0))
    };
    let title = graph.setting("label").map_or_else(String::new, |title| title.text);
    let why = if !texts.is_empty()
        && texts.iter().all(is_bits)
        && (graph.name == "MONA_DFA" || texts.iter().any(has_tracks))
    {
        "the edges of MONA's drawings hold columns of 0, 1 and X for tracks that they do not name; \
         write the automaton as @NFA-bits, with a variable for each track"
    } else if title.contains("[Büchi]") || title.contains("Inf(") || title.contains("Fin(") {
        "a Büchi or other ω-automaton reads infinite words, so it is no finite acceptor"
    } else if (!has_accepting && !state_names.is_empty() && state_names.iter().all(has_output))
        || (graph.name == "FST" && state_names.iter().any(has_weight))
    {
        keys::refusal(Role::Output).unwrap_or_default()
    } else {
        return Ok(());
    };
    Err(source.error(graph.span, why))
}
