//! What a column is for, from its heading and its cells together: `final` may be a symbol too.

use super::heading::symbols;
use crate::loose::keys::{self, Role, answer, plain_words};
use crate::loose::marks::Marks;
use crate::loose::states::{States, is_nothing};

pub(super) enum Column {
    Targets,
    /// What each row is marked as.
    Marks(Vec<Marks>),
    /// The states that ε-moves reach, which serve as well as those moves.
    Closure,
    /// Says so in its heading.
    Remarks,
    /// Has prose under a heading that could be a symbol.
    Prose,
    /// Belongs to another kind of machine, for this reason.
    Foreign(&'static str),
}

pub(super) fn classify(heading: &str, cells: &[&str], states: &States) -> Column {
    let filled = || cells.iter().copied().filter(|text| !is_nothing(text));
    let is_target = |text: &str| states.find(text).unknown.is_empty();
    let (role, words) = (keys::role(heading), plain_words(heading));
    let has = |known: &str| words.iter().any(|word| known.split(' ').any(|it| it == word));
    let is_short = symbols(heading).chars().count() == 1 && heading != "F";
    if is_short && !heading.contains('(') {
        return Column::Targets;
    }
    let (are_targets, is_empty) = (filled().all(is_target), filled().next().is_none());
    let is_binary = !is_empty && cells.iter().all(|text| ["0", "1"].contains(text));
    if has("closure eclose fecho clausura") || ["ε*", "λ*", "E(q)"].contains(&heading) {
        let holds_own = |(row, text): (usize, &&str)| {
            states.find(text).states.iter().any(|it| it.index() == row)
        };
        let is_closure = are_targets && cells.iter().enumerate().all(holds_own);
        return if is_closure { Column::Closure } else { Column::Remarks };
    }
    if has("subset subsets subconjunto") || (role == Some(Role::States) && has("nfa afn set")) {
        return Column::Remarks;
    }
    if let Some(why) =
        role.and_then(keys::refusal).filter(|_| !are_targets || (is_binary && has("output saida")))
    {
        return Column::Foreign(why);
    }
    let is_flag = !are_targets || heading.ends_with('?') || (is_binary && heading.len() > 1);
    if let Some(marks) = marks(heading, cells).filter(|_| is_flag) {
        return Column::Marks(marks);
    }
    let is_sentence = |text: &str| {
        text.starts_with(char::is_alphabetic)
            && text
                .split_once(' ')
                .is_some_and(|(first, _)| !is_target(first.trim_end_matches(',')))
    };
    match role {
        Some(Role::Remark) if !are_targets || is_empty => Column::Remarks,
        _ if !filled().any(is_target)
            && 2 * filled().filter(|it| is_sentence(it)).count() > filled().count() =>
        {
            Column::Prose
        }
        _ => Column::Targets,
    }
}

/// What a cell such as `Accepting (saw ab)` says before its remark.
pub(super) fn opening_marks(text: &str) -> Option<Marks> {
    Marks::of_phrase(text).or_else(|| {
        Marks::of_phrase(text.split_once([':', '(', '—']).filter(|it| !it.0.is_empty())?.0)
    })
}

/// The marks in a column of answers under `Accepting?`, or of words such as `start` under anything.
pub(super) fn marks(heading: &str, cells: &[&str]) -> Option<Vec<Marks>> {
    let role = keys::role(heading).or_else(|| keys::role_of_letter(heading.trim_end_matches('?')));
    let asked = match role {
        Some(Role::Start) => Marks { start: true, accepting: false },
        Some(Role::Accepting) => Marks { start: false, accepting: true },
        _ => {
            let phrase =
                |text: &&str| opening_marks(text).or(is_nothing(text).then(Marks::default));
            let all: Option<Vec<Marks>> = cells.iter().map(phrase).collect();
            return all.filter(|all| all.iter().any(|marks| marks.any()));
        }
    };
    // A cross or an F says yes, unless something else does.
    let has_yes = cells.iter().any(|text| answer(text) == Some(true));
    let says_yes = |text: &str| match text {
        "x" | "X" | "F" => Some(!has_yes),
        _ => answer(text).or_else(|| {
            Marks::of_phrase(text)
                .map(|it| it.start && asked.start || it.accepting && asked.accepting)
        }),
    };
    cells.iter().map(|text| Some(if says_yes(text)? { asked } else { Marks::default() })).collect()
}
