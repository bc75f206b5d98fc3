//! Many small inputs of each kind, kept as data under `tests/kinds`.
//!
//! A case opens with `=== NAME OUTCOME`, where the outcome is `read`, `warn TEXT` or `refuse TEXT`,
//! and the text is part of the message. Unless words follow after ` ;; `, with `+` before those that
//! are accepted and `-` before the others, every automaton in it is for the words that end in `ab`.

use powerset_io::{Format, ReadOptions};

use crate::support::{nfa, same_language, summary, try_read};

#[test]
fn tables() {
    check_all(include_str!("../kinds/tables.txt"));
}

#[test]
fn lists() {
    check_all(include_str!("../kinds/lists.txt"));
}

#[test]
fn trees() {
    check_all(include_str!("../kinds/trees.txt"));
}

#[test]
fn drawings() {
    check_all(include_str!("../kinds/drawings.txt"));
}

fn check_all(cases: &str) {
    let fault = |case: &str| {
        let (header, text) = case.split_once('\n').unwrap();
        check(header, text).err().map(|fault| format!("{header}\n    {fault}"))
    };
    let faults: Vec<String> =
        format!("\n{cases}").split("\n=== ").skip(1).filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn check(header: &str, text: &str) -> Result<(), String> {
    let (header, words) = header.split_once(" ;; ").unwrap_or((header, ""));
    let (name, outcome) = header.split_once(' ').unwrap();
    let (outcome, message) = outcome.split_once(' ').unwrap_or((outcome, ""));
    let document = match powerset_io::read(text.as_bytes(), name, &ReadOptions::new()) {
        Err(error) if outcome == "refuse" && error.to_string().contains(message) => return Ok(()),
        document => document.map_err(|error| error.to_string())?,
    };
    let warnings: String = document.warnings().iter().map(ToString::to_string).collect();
    let ends_in_ab = nfa("%Initial p\n%Final r\np a p\np b p\np a q\nq b r");
    for nfa in document.automata() {
        let is_right =
            |word: &str| nfa.matches(word[1..].replace('␣', " ").as_str()) == word.starts_with('+');
        let has_language = if words.is_empty() {
            same_language(nfa, &ends_in_ab)
        } else {
            words.split(' ').all(is_right)
        };
        let has_outcome = outcome == if warnings.is_empty() { "read" } else { "warn" };
        if !(has_language && has_outcome && warnings.contains(message)) {
            return Err(format!("as {}: {} {warnings}", document.format(), summary(nfa)));
        }
    }
    Ok(())
}

#[test]
fn nesting_and_repetition_have_limits() {
    let aliases = (0..30).map(|level| format!("k{0}: &a{0} [*a{level}, *a{level}]\n", level + 1));
    let ranges = (0..9).map(|to| format!("p, {to}..999999 -> q{to}\n"));
    for (format, text, limit) in [
        (Format::Yaml, format!("a: {}", "[".repeat(200)), "levels of nesting"),
        (Format::Json, "[".repeat(100_000), "recursion limit"),
        (Format::List, format!("NFA(states={}", "[".repeat(100_000)), "expected"),
    ] {
        let error = try_read(format, &text).unwrap_err().to_string();
        assert!(error.contains(limit), "{error}");
    }
    crate::support::assert_out_of_memory(
        Format::Yaml,
        &format!("k: &a0 x\n{}", String::from_iter(aliases)),
    );
    crate::support::assert_out_of_memory(
        Format::List,
        &format!("Start: p\n{}", String::from_iter(ranges)),
    );
}
