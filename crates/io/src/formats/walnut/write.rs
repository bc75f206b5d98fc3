//! Writes a file as Walnut does: the start state first and as 0, and one line for each tuple.

use std::collections::{BTreeSet, HashSet};
use std::io::Write;

use powerset_core::AlphabetKind;

use super::tracks::{self, JOINT, Track};
use crate::emit::{self, Moves, Numbering, Sink, SpelledSymbols, StateNames, States};
use crate::error::excerpt;
use crate::{Automaton, Error, Format};

const RULE: &str = "a symbol is an integer, or a tuple of them such as `0_1`";

pub(super) fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    emit::refuse_epsilon(automaton, Format::Walnut)?;
    let alphabet = automaton.alphabet();
    if alphabet.kind() != AlphabetKind::Explicit {
        let what = format!("bytes, ranges or formulas ({RULE})");
        return Err(emit::cannot_hold(Format::Walnut, what, "json holds every automaton"));
    }
    let merged = emit::with_one_start(automaton, out.meter)?;
    let automaton = merged.as_ref().map_or(automaton, Automaton::from);
    let symbols = SpelledSymbols::new(automaton, Format::Walnut, RULE, |symbol, name| {
        let digits = tuple(name).filter(|_| Some(symbol) != alphabet.other())?;
        Some(digits.iter().map(i32::to_string).collect::<Vec<_>>().join(" ").into())
    })?;
    let tuples: Vec<Vec<i32>> = symbols.texts().filter_map(tuple).collect();
    let start = automaton.start_states()[0];
    if tuples.is_empty() {
        return Ok(writeln!(out, "{}", automaton.is_accepting(start))?);
    }
    check_alike(&tuples)?;
    match alphabet.declaration().filter(|header| declares(header, &tuples)) {
        Some(header) => writeln!(out, "{header}")?,
        None => writeln!(out, "{}", header_of_sets(&tuples)?)?,
    }

    let names = StateNames::Numbered(Numbering { prefix: "", zero: start });
    let moves = Moves::new(automaton, &symbols);
    let append_states = |mut states: States<'_>, text: &mut Vec<u8>, bytes| {
        let mut row = Vec::new();
        while text.len() < bytes
            && let Some(state) = states.next()
        {
            text.push(b'\n');
            names.append(state.into(), text);
            text.extend_from_slice(if automaton.is_accepting(state) { b" 1\n" } else { b" 0\n" });
            row.clear();
            moves.push_those_of(state, &mut row);
            for alike in row.chunk_by(|left, right| left.text == right.text) {
                text.extend_from_slice(symbols.text(alike[0].text).unwrap_or_default().as_bytes());
                text.extend_from_slice(b" ->");
                for next in alike {
                    text.push(b' ');
                    names.append(next.to.into(), text);
                }
                text.push(b'\n');
            }
        }
    };
    let line_bytes = symbols.texts().map(str::len).max().unwrap_or(0) + names.longest() + 5;
    Ok(moves.write_in_blocks(out, start, line_bytes, append_states)?)
}

/// The digits of a name such as `7`, `0_1`, `0 1` or `[0, 1]`.
fn tuple(name: &str) -> Option<Vec<i32>> {
    let inside = |(open, close)| name.strip_prefix(open)?.strip_suffix(close);
    let bare = [('[', ']'), ('(', ')')].into_iter().find_map(inside).unwrap_or(name);
    let joint = [JOINT, ','].into_iter().find(|&joint| bare.contains(joint)).unwrap_or(' ');
    let digit = |text: &str| {
        text.parse().ok().filter(|&digit: &i32| digit != i32::MIN && digit.to_string() == text)
    };
    let digits: Vec<i32> =
        bare.replace(", ", ",").split(joint).map(digit).collect::<Option<_>>()?;
    // `[7]` would come back as `7`.
    (digits.len() > 1 || bare == name).then_some(digits)
}

fn check_alike(tuples: &[Vec<i32>]) -> Result<(), Error> {
    let mut seen = HashSet::new();
    for tuple in tuples {
        let what = if tuple.len() != tuples[0].len() {
            format!("both `{}` and `{}`, which differ in length", shown(&tuples[0]), shown(tuple))
        } else if !seen.insert(tuple) {
            format!("two symbols that both spell `{}`", shown(tuple))
        } else {
            continue;
        };
        return Err(emit::cannot_hold(Format::Walnut, what, "rename the symbols"));
    }
    Ok(())
}

fn shown(tuple: &[i32]) -> String {
    excerpt(&format!("{tuple:?}"))
}

/// Whether the header that an automaton was read with still covers its symbols.
fn declares(header: &str, tuples: &[Vec<i32>]) -> bool {
    let has = |(track, &digit): (&Track<'_>, _)| track.is_custom || track.position(digit).is_some();
    tracks::parse(header).is_ok_and(|tracks| {
        header.chars().all(emit::survives_in_line)
            && tracks.len() == tuples[0].len()
            && tuples.iter().all(|tuple| tracks.iter().zip(tuple).all(has))
    })
}

fn header_of_sets(tuples: &[Vec<i32>]) -> Result<String, Error> {
    let set = |track: usize| {
        let digits: BTreeSet<i32> = tuples.iter().map(|tuple| tuple[track]).collect();
        format!("{{{}}}", digits.iter().map(i32::to_string).collect::<Vec<_>>().join(", "))
    };
    let header = (0..tuples[0].len()).map(set).collect::<Vec<_>>().join(" ");
    if let Err((_, limit)) = tracks::parse(&header) {
        let what = format!("the tracks `{}`", excerpt(&header));
        return Err(emit::cannot_hold(Format::Walnut, what, &format!("it takes {limit}")));
    }
    Ok(header)
}
