//! Shorthands, and a naive comparison of languages.

use std::collections::{BTreeSet, HashSet};

use powerset_core::{Nfa, NfaStateId};
use powerset_io::{Automaton, Document, Error, Format, ReadOptions, WriteOptions};

/// The formats that are both written and read, and are meant for any language over any symbols.
pub fn formats() -> impl Iterator<Item = Format> {
    let is_general = |format: &Format| {
        !matches!(format, Format::Walnut | Format::Aut | Format::Rules | Format::Mona)
    };
    let all = Format::ALL.iter().copied().filter(is_general);
    all.filter(|format| format.is_readable() && format.is_writable())
}

pub fn try_read(format: Format, text: &str) -> Result<Document, Error> {
    powerset_io::read(text.as_bytes(), "in", &ReadOptions::new().format(format))
}

/// The warnings, but for the one about a missing start or accepting state, which many tests have.
pub fn doubts(document: &Document) -> Vec<String> {
    let warnings = document.warnings().iter().map(ToString::to_string);
    warnings.filter(|warning| !warning.contains("so it accepts no word")).collect()
}

/// The automaton of a text that gives no cause for a warning.
#[track_caller]
pub fn read(format: Format, text: &str) -> Nfa {
    let document = try_read(format, text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(doubts(&document), [""; 0]);
    document.into_nfa().unwrap()
}

/// The automaton of a text whose only warning holds `part`.
#[track_caller]
pub fn read_warned(format: Format, text: &str, part: &str) -> Nfa {
    let document = try_read(format, text).unwrap_or_else(|error| panic!("{error}"));
    let warnings = doubts(&document);
    assert!(matches!(&warnings[..], [only] if only.contains(part)), "{warnings:?}");
    document.into_nfa().unwrap()
}

/// Checks that each text is refused at `line:column` with a message that holds some words.
#[track_caller]
pub fn assert_refused(format: Format, cases: &[(&str, &str, &str)]) {
    for (text, place, words) in cases {
        let options = tight().format(format);
        let message =
            powerset_io::read(text.as_bytes(), "in", &options).expect_err(text).to_string();
        let first_line = message.lines().next().unwrap();
        let is_right =
            first_line.starts_with(&format!("in:{place}: ")) && first_line.contains(words);
        assert!(is_right, "{text:?} gave\n{message}");
    }
}

pub fn try_write<'a>(
    format: Format,
    automaton: impl Into<Automaton<'a>>,
    options: &WriteOptions,
) -> Result<String, Error> {
    let mut bytes = Vec::new();
    powerset_io::write(&mut bytes, automaton, format, options)?;
    Ok(String::from_utf8(bytes).unwrap())
}

#[track_caller]
pub fn write<'a>(format: Format, automaton: impl Into<Automaton<'a>>) -> String {
    try_write(format, automaton, &WriteOptions::new()).unwrap_or_else(|error| panic!("{error}"))
}

/// The NFA of the keys and moves of a .mata section in which `ε` is an ε-move.
#[track_caller]
pub fn nfa(section: &str) -> Nfa {
    read(Format::Mata, &format!("@NFA-explicit\n%Epsilon ε\n%Initial\n%Final\n{section}"))
}

/// `starts | accepting | moves` by name, each part sorted.
pub fn summary(nfa: &Nfa) -> String {
    let name = |state| nfa.state_name(state).into_owned();
    let moves = nfa.states().flat_map(|from| {
        let reading = nfa.transitions(from).iter().map(|&(on, to)| (nfa.alphabet().name(on), to));
        let silent = nfa.epsilon_targets(from).iter().map(|&to| ("ε", to));
        reading.chain(silent).map(move |(on, to)| format!("{}-{on}-{}", name(from), name(to)))
    });
    let parts: [BTreeSet<String>; 3] = [
        nfa.start_states().iter().map(name).collect(),
        nfa.accepting_states().iter().map(name).collect(),
        moves.collect(),
    ];
    parts.map(|part| Vec::from_iter(part).join(" ")).join(" | ")
}

pub fn symbol_names(nfa: &Nfa) -> Vec<&str> {
    nfa.alphabet().symbols().map(|symbol| nfa.alphabet().name(symbol)).collect()
}

/// Walks every pair of subsets that some word of tokens reaches.
pub fn same_language(left: &Nfa, right: &Nfa) -> bool {
    let own_names = |nfa| {
        let is_own = |name: &&str| Nfa::alphabet(nfa).find(name) != Nfa::alphabet(nfa).other();
        symbol_names(nfa).into_iter().filter(is_own).collect::<Vec<_>>()
    };
    let tokens = [own_names(left), own_names(right), vec!["\0 in neither alphabet"]].concat();
    let start = |nfa: &Nfa| closure(nfa, nfa.start_states().iter().collect());
    let accepts =
        |nfa: &Nfa, set: &BTreeSet<_>| set.iter().any(|&it| nfa.accepting_states().contains(it));
    let mut seen = HashSet::new();
    let mut pending = vec![(start(left), start(right))];
    while let Some(pair) = pending.pop() {
        if accepts(left, &pair.0) != accepts(right, &pair.1) {
            return false;
        }
        if seen.insert(pair.clone()) {
            pending.extend(
                tokens.iter().map(|it| (step(left, &pair.0, it), step(right, &pair.1, it))),
            );
        }
    }
    true
}

fn step(nfa: &Nfa, set: &BTreeSet<NfaStateId>, token: &str) -> BTreeSet<NfaStateId> {
    let symbol = nfa.alphabet().find(token).or(nfa.alphabet().other());
    let moves = set.iter().flat_map(|&state| nfa.transitions(state));
    closure(nfa, moves.filter(|&&(on, _)| Some(on) == symbol).map(|&(_, to)| to).collect())
}

fn closure(nfa: &Nfa, mut pending: Vec<NfaStateId>) -> BTreeSet<NfaStateId> {
    let mut set = BTreeSet::new();
    while let Some(state) = pending.pop() {
        if set.insert(state) {
            pending.extend(nfa.epsilon_targets(state));
        }
    }
    set
}

#[test]
fn the_comparison_tells_languages_apart() {
    let a_star = nfa("%Initial p\n%Final p\np a p");
    assert!(same_language(&a_star, &nfa("%Initial x\n%Final y\nx ε y\ny a x\nx b z")));
    assert!(!same_language(&a_star, &nfa("%Initial x\n%Final y\nx a y\ny a y")));
    assert!(!same_language(&a_star, &nfa("%Other a\n%Initial p\n%Final p\np a p")));
}

const TIGHT_BYTES: u64 = 16 << 20;

/// Options with little memory.
pub fn tight() -> ReadOptions {
    ReadOptions::new().budget(powerset_core::Budget::new().max_memory(TIGHT_BYTES))
}

/// Whether the memory of [`tight`] options is the cause.
pub fn is_out_of_memory(error: &powerset_io::Error) -> bool {
    error.stop().and_then(|stop| stop.limit()) == Some(powerset_core::Limit::Memory(TIGHT_BYTES))
}

pub fn assert_out_of_memory(format: Format, text: &str) {
    let error = powerset_io::read(text.as_bytes(), "in", &tight().format(format)).unwrap_err();
    assert!(is_out_of_memory(&error), "{error}");
}
