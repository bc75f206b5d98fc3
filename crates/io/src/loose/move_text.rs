//! A move written on one line: `δ(p, a) = {q}`, `p, a -> q`, `p --a--> q`, `p -> q : a`, `p a q`.

use super::Snippet;
use super::brackets::{
    inside, items, offsets_outside, piece_length, split_outside, unwrapped, words,
};
use super::keys;
use super::marks::{Marks, without_marks};
use crate::slices::offset_in;

const ARROWS: [&str; 8] = ["->", "=>", "→", "⟶", "↦", "⇒", ">", "="];
const DASHES: [char; 5] = ['-', '–', '—', '─', '='];
const FUNCTIONS: &str = "δ Δ 𝛿 ∂ d delta t f trans transition move";

#[derive(Clone, Debug)]
pub(crate) struct Move<'a> {
    pub(crate) from: Snippet<'a>,
    pub(crate) text: Snippet<'a>,
    pub(crate) to: Snippet<'a>,
    /// False for three bare words, whose second may be the target, and which may be prose.
    pub(crate) is_explicit: bool,
}

pub(crate) fn parse<'a>(line: &Snippet<'a>) -> Option<Move<'a>> {
    let text = unwrapped(&line.text);
    let explicit = call(text).or_else(|| arrow(text)).map(|parts| (parts, true));
    let (parts, is_explicit) = explicit.or_else(|| Some((bare(text)?, false)))?;
    let [from, text, to] = parts.map(|part| line.part(part));
    Some(Move { from, text, to, is_explicit })
}

/// Several moves after their source: `p: a -> q, b -> r`.
pub(crate) fn of_one_state<'a>(
    line: &Snippet<'a>,
) -> Option<impl ExactSizeIterator<Item = Move<'a>>> {
    let is_name = |from: &str| {
        words(without_marks(from)).count() == 1 && keys::role(from).is_none() && from != "δ"
    };
    let (from, rest) = line
        .text
        .split_once(':')
        .filter(|(from, rest)| rest.contains([',', ';']) && is_name(from))?;
    let is_symbol =
        |text: &str| words(text).count() == 1 && !text.contains(':') && !text.ends_with('-');
    let arrows =
        items(rest, |c| c == ',' || c == ';').map(|it| find_arrow(it).filter(|it| is_symbol(it.0)));
    let arrows = arrows.collect::<Option<Vec<_>>>().filter(|arrows| arrows.len() > 1)?;
    Some(arrows.into_iter().map(move |(text, to)| Move {
        from: line.part(from),
        text: line.part(text),
        to: line.part(to),
        is_explicit: true,
    }))
}

/// The arguments of `δ(p, a)` or `(p, a)` at the start of `text`, and what follows.
pub(crate) fn arguments(text: &str) -> Option<(&str, &str)> {
    let open = text.bytes().take(16).position(|byte| byte == b'(' || byte == b'[')?;
    let name = text[..open].trim_end().trim_end_matches(['\'', '′']);
    let name = name.split_once('_').map_or(name, |(name, _)| name);
    let is_function =
        name.is_empty() || FUNCTIONS.split(' ').any(|it| it.eq_ignore_ascii_case(name));
    let (group, rest) = text[open..].split_at(piece_length(&text[open..]).filter(|_| is_function)?);
    Some((inside(group).filter(|it| it.contains(','))?, rest.trim_start()))
}

/// Whether `text` is a move that also reads a stack or a tape: `δ(p, a, Z) = (q, AZ)`.
pub(crate) fn has_memory(text: &str) -> bool {
    arguments(text).is_some_and(|(arguments, rest)| {
        let tuple = unwrapped(unwrapped(rest.trim_start_matches(['=', '-', '>', '→', ' '])));
        items(arguments, |c| c == ',').count() == 3 && rest.contains('(') && tuple.contains(',')
    })
}

fn call(text: &str) -> Option<[&str; 3]> {
    let (arguments, rest) = arguments(text)?;
    let to = ARROWS.iter().chain(&[":", ",", "∋"]).find_map(|sign| rest.strip_prefix(sign))?;
    // In `(p,q), a -> r` the brackets hold a state.
    let from =
        split_outside(arguments, |c| c == ',').next().filter(|_| find_arrow(to).is_none())?;
    Some([from, arguments.get(from.len() + 1..)?, to])
}

fn arrow(text: &str) -> Option<[&str; 3]> {
    let after_pair = || text.split_once(':').filter(|(pair, _)| pair.contains(','));
    let (left, right) = find_arrow(text).or_else(after_pair)?;
    let tail = left.trim_end_matches(DASHES).trim_end();
    let is_one = |text: &str| items(without_marks(text), |c| " \t,:".contains(c)).count() == 1;
    if is_one(tail) {
        if let Some((middle, to)) = find_arrow(right).filter(|it| !it.0.contains(['[', ':'])) {
            return find_arrow(to).is_none().then_some([tail, middle.trim_end_matches(DASHES), to]);
        }
        if let Some((to, text)) = text_after_target(right.trim()) {
            return Some([tail, text, to]);
        }
    }
    if find_arrow(right).is_some() {
        return None;
    }
    let name_start = left.len() - after_signs(left).len();
    let end_at = |marks: &[char]| {
        let is_end = |&at: &usize| at > name_start && left[at..].starts_with(marks);
        offsets_outside(left).find(is_end).filter(|&end| is_one(&left[..end]) && end < tail.len())
    };
    let end = [&[',', ':'][..], &[' ', '\t'], &DASHES].into_iter().find_map(end_at)?;
    let rest = left[end..].trim();
    let text = match rest.strip_prefix([',', ':']).unwrap_or(rest).trim() {
        shaft if rest.starts_with(DASHES) && !shaft.trim_matches(DASHES).is_empty() => {
            let text = shaft.trim_matches(DASHES).trim();
            let is_class = text.starts_with('[') && text.contains('-');
            if is_class || text.starts_with('<') { text } else { unwrapped(text) }
        }
        text => text.strip_suffix(" -").unwrap_or(text),
    };
    Some([&left[..end], text, right])
}

/// `text` from the name on, if marks open it.
fn after_signs(text: &str) -> &str {
    let name = Marks::default().take_reserved(text);
    &text[offset_in(text, name)..]
}

/// What stands before and after the first arrow that is not the mark of a start state.
fn find_arrow(text: &str) -> Option<(&str, &str)> {
    let skipped = text.len() - after_signs(text).len();
    ARROWS.iter().find_map(|arrow| {
        let is_arrow = |&at: &usize| {
            at > skipped
                && text[at..].starts_with(arrow)
                && !(*arrow == ">" && text[..at].contains('<'))
        };
        offsets_outside(text).find(is_arrow).map(|at| (&text[..at], &text[at + arrow.len()..]))
    })
}

/// `q : a`, `q on a`, `q [label=a]`, `q (a)`.
fn text_after_target(text: &str) -> Option<(&str, &str)> {
    const JOINTS: [&str; 7] = [":", " on ", " with ", " via ", " com ", " con ", " lendo "];
    let after_joint = |at: usize| {
        let rest = JOINTS.iter().find_map(|joint| text[at..].strip_prefix(joint))?.trim();
        Some((&text[..at], rest.strip_prefix("input ").unwrap_or(rest)))
    };
    offsets_outside(text).find_map(after_joint).or_else(|| {
        let [to, last] = words(text).collect::<Vec<_>>()[..] else { return None };
        let text =
            inside(last).filter(|it| !last.starts_with('{') && Marks::of_phrase(it).is_none());
        let text = text
            .map(|inner| if inner.contains('-') && last.starts_with('[') { last } else { inner });
        let text = text.or(Some(last).filter(|last| last.starts_with(['"', '\''])))?;
        Some((to, text.strip_prefix("label=").unwrap_or(text)))
    })
}

/// Three words, or more if there are several targets.
fn bare(text: &str) -> Option<[&str; 3]> {
    if text.starts_with(['|', '│']) {
        return None;
    }
    let text = arguments(text).filter(|it| it.1.is_empty()).map_or(text, |it| it.0);
    let split_by = |mark: char| {
        let mut parts = split_outside(text, move |c| c == mark);
        let (from, second) = (parts.next()?, parts.next()?);
        let is_word = |part: &str| words(without_marks(part)).count() <= 1;
        let rest = text.get(from.len() + second.len() + 2..)?;
        (is_word(from) && is_word(second) && !from.is_empty()).then_some([from, second, rest])
    };
    [',', ';', '|'].into_iter().find_map(split_by).or_else(|| {
        let mut words = words(after_signs(text)).filter(|word| !ARROWS[..6].contains(word));
        let offset = |word: &str| offset_in(text, word);
        let (from, second, third) = (words.next()?, words.next()?, words.next()?);
        let second = second.strip_suffix(',').filter(|it| !it.is_empty()).unwrap_or(second);
        Some([&text[..offset(from) + from.len()], second, &text[offset(third)..]])
    })
}
