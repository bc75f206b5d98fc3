//! Moves that are three bare words. Such a line may as well be prose, or a key without its colon,
//! and some programs put the target before the symbol.

use foldhash::HashSet;

use super::listing::Listing;
use crate::Error;
use crate::loose::Snippet;
use crate::loose::brackets::{items, unwrapped, words};
use crate::loose::fields::Field;
use crate::loose::keys::{self, Role};
use crate::loose::marks::without_marks;
use crate::loose::move_text::Move;
use crate::loose::states::without_subscript;
use crate::source::Source;
use crate::spelling::is_epsilon;

fn plain(text: &str) -> String {
    without_subscript(without_marks(text)).into_owned()
}

fn names(text: &str) -> impl Iterator<Item = String> {
    items(unwrapped(text), |c| c == ',' || c.is_whitespace()).map(plain)
}

/// Turns the lines that are keys into fields, and sets aside those that are prose.
/// `titles` says for each move whether it stands above the first key.
pub(super) fn sift(listing: &mut Listing<'_>, titles: &[bool]) {
    let later_words =
        listing.moves.iter().flat_map(|(it, _)| names(&it.text.text).chain(names(&it.to.text)));
    let mut known: HashSet<String> = later_words.collect();
    known.extend(listing.members(Role::States).iter().map(|it| plain(&it.text)));
    known.extend(listing.members(Role::Start).iter().map(|it| plain(&it.text)));
    // `start q0` and `final q1 q2`, unless a state is called so.
    let as_field = |line: &_| {
        let Snippet { text, .. } = line;
        let (key, value) = text.split_once([' ', '\t', ','])?;
        let role = keys::role(key).filter(|_| !known.contains(key))?;
        let is_listing = matches!(
            role,
            Role::States | Role::Alphabet | Role::Start | Role::Accepting | Role::Epsilon
        );
        is_listing.then(|| Field { role, value: line.part(value) })
    };
    let (mut moves, mut fields) = (Vec::new(), Vec::new());
    for ((parsed, line), &is_title) in std::mem::take(&mut listing.moves).into_iter().zip(titles) {
        match as_field(&line).filter(|_| !parsed.is_explicit && !is_header(&parsed)) {
            Some(field) => fields.push(field),
            None => moves.push((parsed, line, is_title)),
        }
    }
    listing.unused.retain(|(line, _)| as_field(line).map(|field| fields.push(field)).is_none());
    listing.fields.extend(fields);

    let sources: HashSet<String> = moves.iter().map(|it| plain(&it.0.from.text)).collect();
    for (parsed, line, is_title) in moves {
        let is_word = |word: &str| word.len() > 2 && word.chars().all(char::is_alphabetic);
        let leads_to_source =
            [&parsed.text, &parsed.to].iter().any(|it| sources.contains(&plain(&it.text)));
        let is_sentence =
            words(&parsed.to.text).filter(|it| is_word(it) && !sources.contains(*it)).count() > 1;
        let has_state = known.contains(&plain(&parsed.from.text)) || leads_to_source;
        if !is_sentence
            && (has_state
                || (parsed.is_explicit && !is_word(&parsed.from.text))
                || is_header(&parsed))
        {
            listing.moves.push((parsed, line));
        } else {
            listing.unused.push((line, is_title));
        }
    }
}

/// `from symbol to`, in either order.
fn is_header(parsed: &Move<'_>) -> bool {
    let [from, second, third] =
        [&parsed.from, &parsed.text, &parsed.to].map(|it| keys::role(&it.text));
    matches!(from, Some(Role::From | Role::States))
        && matches!(
            (second, third),
            (Some(Role::Symbol), Some(Role::To)) | (Some(Role::To), Some(Role::Symbol))
        )
}

/// Makes the second word of every bare move its symbol.
pub(super) fn settle_order(
    listing: &mut Listing<'_>,
    source: &mut Source<'_>,
) -> Result<(), Error> {
    let header = listing.moves.iter().position(|(parsed, _)| is_header(parsed));
    let told =
        header.map(|index| keys::role(&listing.moves.remove(index).0.text.text) == Some(Role::To));
    let bare = || listing.moves.iter().filter(|(parsed, _)| !parsed.is_explicit);
    let Some((_, first)) = bare().next() else { return Ok(()) };
    if bare().count() < listing.moves.len() {
        let (_, line) = bare()
            .next()
            .filter(|_| 2 * bare().count() < listing.moves.len())
            .unwrap_or(&listing.moves[0]);
        return Err(source.error(
            line.span,
            "this move is written unlike the others; write them all as `p, a -> q`",
        ));
    }
    let listed =
        |role| listing.members(role).iter().map(|it| plain(&it.text)).collect::<HashSet<_>>();
    let (mut states, alphabet) = (listed(Role::States), listed(Role::Alphabet));
    let (has_states, has_alphabet) = (states.len() > 1, alphabet.len() > 1);
    states.extend(bare().map(|(parsed, _)| plain(&parsed.from.text)));
    states.extend(listed(Role::Start).into_iter().chain(listed(Role::Accepting)));
    // How many moves speak against the symbol being the second word, or the third.
    let faults = |is_swapped: bool| {
        let is_fault = |(parsed, _): &&(Move<'_>, _)| {
            let (symbol, target) =
                if is_swapped { (&parsed.to, &parsed.text) } else { (&parsed.text, &parsed.to) };
            let is_symbol = |name: String| match has_alphabet {
                true => alphabet.contains(&name) || !states.contains(&name),
                false => {
                    !states.contains(&name)
                        || name.len() == 1 && !name.starts_with(char::is_uppercase)
                }
            };
            let is_target = |name: String| {
                states.contains(&name)
                    || !(has_states
                        || alphabet.contains(&name)
                        || is_epsilon(&name)
                        || (name.len() == 1 && name.starts_with(char::is_lowercase)))
            };
            !(names(&symbol.text).all(is_symbol) && names(&target.text).all(is_target))
        };
        bare().filter(is_fault).count()
    };
    let is_swapped = match (told, faults(false), faults(true)) {
        (Some(is_swapped), ..) => is_swapped,
        (_, 0, 0) if bare().any(|(parsed, _)| parsed.text.text != parsed.to.text) => {
            let named = |part: fn(&Move<'_>) -> String| {
                bare().filter(|it| states.contains(&part(&it.0))).count()
            };
            let (second, third) =
                (named(|it| plain(&it.text.text)), named(|it| plain(&it.to.text)));
            if second > 0 && third > 0 {
                source.warn(
                    first.span,
                    "the moves were read as source, symbol, target; `p, a -> q` leaves no doubt",
                );
            }
            third == 0 && second > 0
        }
        (_, usual, swapped) => swapped < usual,
    };
    let is_state = |it: &&Snippet<'_>| {
        it.text.len() > 1
            && it.text.parse::<u32>().is_err()
            && states.contains(&*it.text)
            && !alphabet.contains(&*it.text)
    };
    if let Some(symbol) =
        bare().map(|(it, _)| if is_swapped { &it.to } else { &it.text }).find(is_state)
    {
        return Err(source.error(
            symbol.span,
            "expected a symbol, found a state; a table needs a header that names the symbols",
        ));
    }
    if is_swapped {
        for (parsed, _) in &mut listing.moves {
            if words(&parsed.to.text).count() > 1 && !parsed.to.text.contains(',') {
                return Err(
                    source.expected(parsed.to.span, "one symbol after the source and the target")
                );
            }
            std::mem::swap(&mut parsed.text, &mut parsed.to);
        }
    }
    Ok(())
}
