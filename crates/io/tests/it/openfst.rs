//! Round trips through OpenFst's programs, in each way that they can print a machine.

use std::fs;

use powerset_core::Nfa;
use powerset_io::{AttDialect, AttLabels, AttSymbols, ReadOptions, WriteOptions};

use crate::peers::run;
use crate::random::{self, PLAIN};
use crate::support::same_language;

const NAMES: &str = "--isymbols=syms --osymbols=syms";

/// What `fstprint` with `flags` makes of `original` after `steps`, and the symbol table.
fn through(original: &Nfa, dialect: AttDialect, steps: &str, flags: &str) -> (String, AttSymbols) {
    let (folder, options) =
        (tempfile::tempdir().unwrap(), WriteOptions::new().att_dialect(dialect));
    powerset_io::write_path(folder.path().join("in.att"), original, &options).unwrap();
    let table = AttSymbols::for_automaton(original, &options).unwrap();
    fs::write(folder.path().join("syms"), table.to_string()).unwrap();
    (run(folder.path(), &format!("fstcompile {NAMES} in.att | {steps} | fstprint {flags}")), table)
}

fn read(text: &str, options: ReadOptions) -> Result<Nfa, powerset_io::Error> {
    powerset_io::read(text.as_bytes(), "out.att", &options)?.into_nfa()
}

#[test]
#[ignore = "needs OpenFst"]
fn the_start_state_is_found_after_operations_that_move_it() {
    type Operation = fn(&Nfa) -> Nfa;
    let operations: [(&str, Operation); 4] = [
        ("fstclosure", Nfa::star),
        ("fstclosure | fstrmepsilon", Nfa::star),
        ("fstclosure | fstrmepsilon | fstdeterminize | fstminimize", Nfa::star),
        ("fstreverse", Nfa::reverse),
    ];
    for seed in 0..48 {
        let original = random::nfa(&mut random::rng(seed), PLAIN, &["a", "b", "c"], true);
        let (steps, operation) = operations[seed as usize / 2 % operations.len()];
        let dialect = [AttDialect::Foma, AttDialect::OpenFst][seed as usize % 2];
        let (text, _) = through(&original, dialect, steps, NAMES);
        let theirs = read(&text, ReadOptions::new()).unwrap();
        assert!(same_language(&operation(&original), &theirs), "seed {seed}, {steps}:\n{text}");
    }
}

#[test]
#[ignore = "needs OpenFst"]
fn symbols_that_are_numbers_neither_shift_nor_become_epsilon() {
    let mut refused = 0;
    for seed in 0..48 {
        let original = random::nfa(&mut random::rng(seed), PLAIN, &["0", "1", "2"], seed % 3 == 0);
        let dialect = [AttDialect::Foma, AttDialect::OpenFst][seed as usize % 2];
        for (flags, labels) in [("", AttLabels::Numbers), (NAMES, AttLabels::Names)] {
            let (text, table) = through(&original, dialect, "cat", flags);
            let options = ReadOptions::new().att_symbols(table);
            let theirs = read(&text, options.clone()).unwrap_or_else(|error| {
                assert!(error.to_string().contains("--att-labels"), "{error}");
                refused += 1;
                read(&text, options.att_labels(labels)).unwrap()
            });
            assert!(same_language(&original, &theirs), "seed {seed}, `{flags}`:\n{text}");
            if (dialect, labels) == (AttDialect::OpenFst, AttLabels::Names) {
                let without_table = read(&text, ReadOptions::new().att_dialect(dialect)).unwrap();
                assert!(same_language(&original, &without_table), "seed {seed}:\n{text}");
            }
        }
    }
    // Only a machine whose one label is `0` leaves a doubt.
    assert!(refused < 12, "{refused}");
}
