//! What stands over a column, where it is more than the symbols: `δ(q, a)`, `Input 0`, `Next state`.

use super::notation::{is_corner, is_delta};
use crate::loose::Snippet;
use crate::loose::brackets::{unwrapped, words};
use crate::loose::keys::{self, Role, is_state_word, plain_words, role_of_word};
use crate::loose::move_text::arguments;

/// Words that only lead up to a symbol.
const LEADING: &str =
    "for of with when if upon given after reading under via is com con lendo para ao ler se de";

/// The part of `heading` that lists the symbols.
pub(super) fn symbols(heading: &str) -> &str {
    if let Some((arguments, "")) = arguments(heading).filter(|_| !heading.starts_with(['(', '['])) {
        return arguments.split_once(',').map_or(heading, |(_, symbols)| symbols.trim());
    }
    let after_delta =
        ["δ(", "δ_"].iter().find(|it| heading.starts_with(*it)).map(|_| &heading["δ".len()..]);
    if let Some(rest) = after_delta {
        return unwrapped(rest.trim_start_matches('_'));
    }
    if is_over_states(heading) {
        return heading;
    }
    let mut rest = heading;
    // `x = 0` names the input by a letter.
    if let Some((name, value)) = rest.split_once('=').filter(|it| it.0.trim().len() == 1)
        && name.starts_with(char::is_alphabetic)
        && !value.is_empty()
    {
        return value.trim();
    }
    while let Some(end) = rest.find([' ', '=', ':', '(']).filter(|&end| is_filler(&rest[..end])) {
        let after = rest[end..].trim_start();
        let after = after
            .strip_prefix(['=', ':'])
            .filter(|it| !it.is_empty())
            .unwrap_or(after)
            .trim_start();
        rest = if after.starts_with('(') && after.len() > 2 { unwrapped(after) } else { after };
    }
    let before_filler =
        rest.rsplit_once([' ', '-']).filter(|it| !it.0.is_empty() && is_filler(unwrapped(it.1)));
    let rest = before_filler.map_or(rest, |it| it.0.trim());
    // `ε (epsilon)` says the same twice.
    match words(rest).collect::<Vec<_>>()[..] {
        [sign, remark] if crate::spelling::is_epsilon(sign) && remark.starts_with('(') => sign,
        [] => heading,
        _ => rest,
    }
}

pub(super) fn is_filler(word: &str) -> bool {
    let [word] = &plain_words(word)[..] else { return false };
    is_state_word(word)
        || LEADING.split(' ').any(|known| known == word)
        || ["move", "inputs", "entradas"].contains(&word.as_str())
        || matches!(role_of_word(word), Some(Role::Symbol | Role::To | Role::Moves))
}

/// Whether several words are one heading.
pub(super) fn is_phrase(text: &str) -> bool {
    symbols(text) != text || keys::role(text).is_some() || is_over_states(text)
}

/// Whether `text` is what people write over the column of states.
pub(super) fn is_over_states(text: &str) -> bool {
    let is_about_states = |part: &str| {
        ["Q", "q"].contains(&part.trim())
            || matches!(keys::role(part), Some(Role::States | Role::From))
    };
    !matches!(keys::role(text), Some(Role::Start | Role::Accepting | Role::To))
        && (is_corner(text) || text.split(['/', '\\']).any(is_about_states))
}

/// The columns of the source, the symbol and the target, if the table has a row for each move.
pub(super) fn move_columns(header: &[Snippet<'_>]) -> Option<[usize; 3]> {
    let role = |text: &str| match keys::role(text)
        .filter(|_| text.len() < 30 && !text.contains(['0', '1']))
    {
        _ if text == "Σ" || text == "σ" => Some(Role::Symbol),
        None if is_delta(text) && text.contains('(') => Some(Role::To),
        Some(Role::States) => Some(Role::From),
        // `Input a` stands over the targets on `a`.
        Some(Role::Symbol | Role::To) if words(text).any(|word| unwrapped(word).len() == 1) => None,
        Some(Role::Alphabet) => Some(Role::Symbol),
        role => role,
    };
    let roles: Vec<_> = header.iter().take(12).map(|cell| role(&cell.text)).collect();
    let only = |role: Role| {
        let first = roles.iter().position(|it| *it == Some(role))?;
        (!roles[first + 1..].contains(&Some(role))).then_some(first)
    };
    Some([only(Role::From)?, only(Role::Symbol)?, only(Role::To)?])
}
