//! Lists without keys, as programs for course work read them: the states, the alphabet, and then
//! start, accepting states and moves in some order, each perhaps after its length.
//!
//! Every such layout is tried, and one fits only if all its counts and names agree.

use powerset_core::{Budget, Message, Meter, Stop};

use crate::Error;
use crate::codec::Likeness;
use crate::loose::brackets::{items, unwrapped};
use crate::loose::fields::Field;
use crate::loose::keys::Role::{self, Accepting, Alphabet, Moves, Start, States};
use crate::loose::move_text;
use crate::loose::statement::Statement;
use crate::loose::{MEMBER_BYTES, Snippet, piece_count};
use crate::source::{Source, check_room, count_of};

/// The start comes before the accepting states in the first three, which are the likelier.
const ENDINGS: [[Role; 3]; 6] = [
    [Start, Accepting, Moves],
    [Moves, Start, Accepting],
    [Start, Moves, Accepting],
    [Accepting, Start, Moves],
    [Moves, Accepting, Start],
    [Accepting, Moves, Start],
];

/// Where the length of a list stands.
#[derive(Clone, Copy, PartialEq)]
enum Count {
    Nowhere,
    LineAbove,
    /// On the line above, with each member on a line of its own.
    AboveColumn,
    InFront,
}

/// The text of each part, line by line.
type Arrangement<'a> = Vec<(Role, Vec<&'a str>)>;

fn content(text: &str) -> Vec<&str> {
    let lines = text.lines().map(|line| line.split(" //").next().unwrap_or(line).trim());
    lines
        .filter(|line| !(line.is_empty() || line.starts_with("# ") || line.starts_with("//")))
        .collect()
}

fn members(line: &str) -> impl Iterator<Item = &str> {
    items(unwrapped(line), |c| c == ',' || c.is_whitespace())
}

pub(super) fn likeness(text: &str, budget: &Budget) -> Result<Likeness, Stop> {
    // Only a program writes a long one, and it counts.
    let is_short = text.len() < 1 << 16;
    if !is_short && !text.lines().take(2).any(|line| line.trim().parse::<u32>().is_ok()) {
        return Ok(Likeness::No);
    }
    // The lines are listed, and so are those of each layout that fits.
    let meter = Meter::new(budget);
    meter.hold(96 * count_of(b'\n', text))?;
    let lines = content(text);
    let is_counted = lines.len() > 4
        && lines[0].parse::<u32>().is_ok()
        && lines.iter().filter(|it| members(it).count() == 3).count() > 1;
    Ok(if has_bare_counts(&lines) || !layouts(&lines, &meter)?.is_empty() {
        Likeness::Evident
    } else if is_counted {
        Likeness::Maybe
    } else {
        Likeness::No
    })
}

/// Whether lone numbers open the text, one of which is how many moves follow.
fn has_bare_counts(lines: &[&str]) -> bool {
    let is_move = |line: &&&str| members(line).count() == 3 && !line.contains(['\t', '>']);
    let first_move = lines.iter().take(8).position(|line| is_move(&line)).unwrap_or(0);
    let moves = lines[first_move..].iter().take_while(is_move).count();
    let numbers: Vec<usize> = lines[..first_move]
        .iter()
        .flat_map(|it| members(it))
        .filter_map(|it| it.parse().ok())
        .collect();
    numbers.len() >= 2
        && numbers[0] >= 2
        && moves >= 2
        && numbers.contains(&moves)
        && lines[0].starts_with(|c: char| c.is_ascii_digit())
        && !lines.iter().any(|line| line.contains(['>', '→', '*', '{']))
}

pub(super) fn statements<'a>(source: &mut Source<'a>) -> Result<Vec<Statement<'a>>, Error> {
    let lines = content(source.text());
    let mut layouts = layouts(&lines, source.meter())?.into_iter();
    let unsaid = Message::template(
        "nothing says which of these lines is a count, the start or an accepting state; \
                  give them keys such as `Start:`, or keep only the moves and give {from=list}, {start} and {accept}",
    );
    let layout = layouts.next().ok_or_else(|| source.error(lines[0], unsaid.clone()))?;
    source.hold(piece_count(source.text()), MEMBER_BYTES / 2)?;
    let part = |layout: &Arrangement<'a>, role| {
        let lines = layout.iter().filter(|it| it.0 == role).flat_map(|it| it.1.clone());
        lines.flat_map(members).collect::<Vec<_>>()
    };
    let options = source.options();
    for other in layouts {
        if [States, Moves].iter().any(|&role| part(&other, role) != part(&layout, role)) {
            return Err(source.error(lines[0], unsaid));
        }
        if part(&other, Start) != part(&layout, Start)
            && !(options.names_start() && options.names_accepting())
        {
            let message = Message::template(
                "the start state was taken to come before the accepting one; {start} and {accept} settle it",
            );
            source.warn(part(&layout, Start)[0], message);
            break;
        }
    }
    let lines = layout
        .into_iter()
        .flat_map(|(role, lines)| lines.into_iter().map(move |line| (role, Snippet::new(line))));
    let statement = |(role, line): (Role, Snippet<'a>)| match move_text::parse(&line)
        .filter(|_| role == Moves)
    {
        Some(parsed) => Statement::Move(parsed, line),
        None => Statement::Field(Field { role, value: line }),
    };
    Ok(lines.map(statement).collect())
}

/// Every layout that fits, the likeliest first.
fn layouts<'a>(lines: &[&'a str], meter: &Meter<'_>) -> Result<Vec<Arrangement<'a>>, Stop> {
    let mut found = Vec::new();
    // The first lines may be entered into sets of states and of symbols.
    check_room(meter, lines.iter().take(4).map(|line| piece_count(line)).sum(), 64)?;
    for ending in ENDINGS {
        for opening in [[States, Alphabet], [Alphabet, States]] {
            for count in [Count::LineAbove, Count::AboveColumn, Count::InFront, Count::Nowhere] {
                // The start state and the moves may go without a count where the lists have one.
                for (counts_start, counts_moves) in
                    [(false, true), (true, true), (false, false), (true, false)]
                {
                    let style = |role| match role {
                        Start if !counts_start => Count::Nowhere,
                        Moves => {
                            if counts_moves {
                                Count::AboveColumn
                            } else {
                                Count::Nowhere
                            }
                        }
                        _ => count,
                    };
                    let layout = fit(
                        lines,
                        opening.into_iter().chain(ending).map(|role| (role, style(role))),
                    );
                    meter.spend(lines.len())?;
                    meter.hold(layout.as_ref().map_or(0, |_| size_of_val(lines)))?;
                    found.extend(layout);
                }
            }
        }
    }
    Ok(found)
}

fn fit<'a>(
    mut lines: &[&'a str],
    parts: impl Iterator<Item = (Role, Count)>,
) -> Option<Arrangement<'a>> {
    let mut layout = Arrangement::new();
    let (mut states, mut symbols) = (foldhash::HashSet::default(), foldhash::HashSet::default());
    for (role, count) in parts {
        let is_move = |line: &str| {
            move_text::parse(&Snippet::new(line)).is_some_and(|it| {
                let leads = |symbol: &str, to: &str| {
                    let is_symbol = symbols.contains(symbol)
                        || (symbol.chars().count() == 1 && !states.contains(symbol))
                        || crate::spelling::is_epsilon(symbol);
                    is_symbol && members(to).all(|state| states.contains(state))
                };
                states.contains(&*it.from.text)
                    && (leads(&it.text.text, &it.to.text) || leads(&it.to.text, &it.text.text))
            })
        };
        let own = match role {
            Moves if count == Count::Nowhere => {
                let length = lines.iter().take_while(|line| is_move(line)).count();
                lines.split_off(..length)?.to_vec()
            }
            _ => take_list(&mut lines, count, role == Moves)?,
        };
        let mut names = own.iter().flat_map(|line| members(line));
        let is_name = |name: &str| name.len() < 20 && !name.contains(['>', ':', '=']);
        let fits = match role {
            States => names.all(|name| is_name(name) && states.insert(name)) && !states.is_empty(),
            Alphabet => {
                names.all(|name| is_name(name) && symbols.insert(name)) && !symbols.is_empty()
            }
            Moves => !own.is_empty() && own.iter().all(|line| is_move(line)),
            Start if count == Count::Nowhere => {
                names.next().is_some_and(|it| states.contains(it)) && names.next().is_none()
            }
            Start => {
                names.next().is_some_and(|it| states.contains(it))
                    && names.all(|it| states.contains(it))
            }
            _ => names.all(|name| states.contains(name)),
        };
        fits.then(|| layout.push((role, own)))?;
    }
    lines.is_empty().then_some(layout)
}

/// Takes the lines of one list, without its count, if that is right.
fn take_list<'a>(lines: &mut &[&'a str], count: Count, are_moves: bool) -> Option<Vec<&'a str>> {
    let first = *lines.split_off_first()?;
    let (length, own) = match count {
        Count::Nowhere => return Some(vec![first]),
        Count::InFront => {
            let (length, rest) =
                first.split_once([' ', '\t', ',']).unwrap_or((first, &first[first.len()..]));
            (length.parse().ok()?, vec![rest])
        }
        Count::LineAbove => {
            let length: usize = first.parse().ok()?;
            (length, lines.split_off(..length.min(1))?.to_vec())
        }
        Count::AboveColumn => {
            let length = first.parse().ok()?;
            (length, lines.split_off(..length)?.to_vec())
        }
    };
    (are_moves || own.iter().flat_map(|line| members(line)).count() == length).then_some(own)
}
