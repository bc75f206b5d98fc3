//! Files in the shapes that people and other tools save, each with its outcome in `expected.tsv`.

use std::collections::{BTreeSet, HashMap};

use powerset_core::{Nfa, StateSet};
use powerset_io::ReadOptions;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/as-saved");

#[test]
fn every_file_has_its_expected_outcome() {
    let table = std::fs::read_to_string(format!("{FOLDER}/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(rows.len() > 60);
    let mut faults = Vec::new();
    for row in rows {
        let (file, section) = row[0].split_once('#').unwrap_or((row[0], "1"));
        let bytes = std::fs::read(format!("{FOLDER}/{file}")).unwrap();
        // The content alone must be enough.
        for name in [file, "pipe"] {
            let fault = check(&bytes, name, section.parse().unwrap(), &row).err();
            faults.extend(fault.map(|fault| format!("{} as {name}: {fault}", row[0])));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn check(bytes: &[u8], name: &str, section: usize, row: &[&str]) -> Result<(), String> {
    let document = match (powerset_io::read(bytes, name, &ReadOptions::new()), row[1]) {
        (Err(error), "refuse") if !error.is_not_an_automaton() => return Ok(()),
        (Err(error), _) => return Err(error.to_string()),
        (Ok(document), _) => document,
    };
    let outcome = if document.warnings().is_empty() { "read" } else { "warn" };
    if outcome != row[1] {
        return Err(format!("{outcome} as {}: {:?}", document.format(), document.warnings()));
    }
    let nfa = document.automata().get(section - 1).ok_or("too few sections")?;
    if minimal_size(nfa).to_string() != row[2] {
        return Err(format!("{} states", minimal_size(nfa)));
    }
    for (words, is_accepted) in [(row[3], true), (row[4], false)] {
        for word in serde_json::from_str::<Vec<Vec<String>>>(words).unwrap() {
            if nfa.matches(&word[..]) != is_accepted {
                return Err(format!("wrong on {word:?}"));
            }
        }
    }
    Ok(())
}

/// The states of the minimal DFA, by the textbook: the start, and each other that is not dead.
fn minimal_size(nfa: &Nfa) -> usize {
    let mut subsets = vec![StateSet::default(), nfa.closure(nfa.start_states().iter())];
    let mut rows: Vec<Vec<usize>> = Vec::new();
    while let Some(subset) = subsets.get(rows.len()).cloned() {
        let number = |symbol| {
            let next = nfa.run_from(subset.iter(), [symbol]);
            subsets.iter().position(|known| *known == next).unwrap_or_else(|| {
                subsets.push(next);
                subsets.len() - 1
            })
        };
        rows.push(nfa.alphabet().symbols().map(number).collect());
    }
    let rejects = |subset: &StateSet| usize::from(subset.is_disjoint(nfa.accepting_states()));
    let mut classes: Vec<usize> = subsets.iter().map(rejects).collect();
    for _ in 0..rows.len() {
        let mut numbers = HashMap::new();
        let refine = |(row, own): (&Vec<usize>, &usize)| {
            let next = numbers.len();
            *numbers
                .entry((*own, Vec::from_iter(row.iter().map(|&to| classes[to]))))
                .or_insert(next)
        };
        classes = rows.iter().zip(&classes).map(refine).collect();
    }
    (BTreeSet::from_iter(classes).len() - 1).max(1)
}
