//! Other programs load what we write and find the same language, and we read what they write.

use std::fs;
use std::path::Path;
use std::process::Command;

use powerset_core::{Nfa, NfaBuilder};
use powerset_io::{AttDialect, AttLabels, AttSymbols, Format, ReadOptions, WriteOptions};

use crate::random::{self, AWKWARD, PLAIN};
use crate::support::{same_language, summary, write};

const SYMBOLS: &[&str] = &["a", "b", "0", "1", "word", "é", "-", "#", "\"", "?"];

/// Runs a shell script in a folder, and fails if it does.
#[track_caller]
pub fn run(folder: &Path, script: &str) -> String {
    let output = Command::new("sh").args(["-ec", script]).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{script}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Gives a peer random NFAs as `in.att`; its script leaves their DFAs in `out.att`.
fn check_att(
    dialect: AttDialect,
    symbols: &[&str],
    script: &str,
    options: impl Fn(&Path) -> ReadOptions,
) {
    for seed in 0..22 {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        let original = random::nfa(&mut random::rng(seed), AWKWARD, symbols, true);
        let writing = WriteOptions::new().att_dialect(dialect);
        powerset_io::write_path(folder.join("in.att"), &original, &writing).unwrap();
        if let Ok(table) = AttSymbols::for_automaton(&original, &writing) {
            fs::write(folder.join("syms"), table.to_string()).unwrap();
        }
        run(folder, script);
        let theirs = powerset_io::read_path(folder.join("out.att"), &options(folder)).unwrap();
        let theirs = theirs.into_nfa().unwrap();
        assert!(
            theirs.trim().is_deterministic() || theirs.trim().state_count() == 0,
            "seed {seed}"
        );
        assert!(same_language(&original, &theirs), "seed {seed}: {}", summary(&original));
        if script.contains("fstcompile") {
            powerset_io::write_path(folder.join("back.att"), &theirs, &writing).unwrap();
            run(
                folder,
                "fstcompile --isymbols=syms --osymbols=syms back.att | fstequivalent - dfa.fst",
            );
        }
    }
}

#[test]
#[ignore = "needs OpenFst"]
fn openfst_agrees() {
    let with_table = |folder: &Path| {
        ReadOptions::new().att_symbols(AttSymbols::read_path(folder.join("syms")).unwrap())
    };
    let script = |flags: &str| {
        format!(
            "fstcompile --isymbols=syms --osymbols=syms in.att nfa.fst
             fstrmepsilon nfa.fst | fstdeterminize - dfa.fst
             fstprint {flags} dfa.fst out.att"
        )
    };
    let named = script("--isymbols=syms --osymbols=syms");
    check_att(AttDialect::Foma, SYMBOLS, &named, |folder| {
        with_table(folder).att_labels(AttLabels::Names)
    });
    check_att(AttDialect::OpenFst, PLAIN, &script("--acceptor --isymbols=syms"), |_| {
        ReadOptions::new()
    });
    check_att(AttDialect::OpenFst, &["a", "b", "c"], &script(""), with_table);
}

#[test]
#[ignore = "needs foma"]
fn foma_agrees() {
    let script = "foma -e 'read att in.att' -e 'determinize net' -e 'write att out.att' -s";
    check_att(AttDialect::Foma, &[SYMBOLS, &[" ", "a b"]].concat(), script, |_| {
        ReadOptions::new().att_dialect(AttDialect::Foma)
    });
}

#[test]
#[ignore = "needs HFST"]
fn hfst_agrees() {
    let script =
        "hfst-txt2fst in.att | hfst-remove-epsilons | hfst-determinize | hfst-fst2txt > out.att";
    check_att(AttDialect::Hfst, &[SYMBOLS, &[" ", "a b", "\t"]].concat(), script, |_| {
        ReadOptions::new()
    });
}

/// Prints each NFA as Mata holds it, as a line of JSON.
const MATA_SCRIPT: &str = r#"
import json, sys
from libmata import alphabets, parser

for path in sys.argv[1:]:
    alphabet = alphabets.OnTheFlyAlphabet()
    nfa = parser.from_mata(path, alphabet)
    names = {number: name for name, number in alphabet.get_symbol_map().items()}
    moves = [(move.source, names[move.symbol], move.target) for move in nfa.iterate()]
    print(json.dumps([list(nfa.initial_states), list(nfa.final_states), moves]))
"#;

type MataNfa = (Vec<u32>, Vec<u32>, Vec<(u32, String, u32)>);

#[test]
#[ignore = "needs libmata, in the Python of POWERSET_MATA_PYTHON"]
fn mata_agrees() {
    let symbols =
        [PLAIN, &["0", "true", "a b", "#", "&", "(", "%", "@", "é", "{a,b}", "[0]"]].concat();
    let folder = tempfile::tempdir().unwrap();
    let originals: Vec<Nfa> = (0..300)
        .map(|seed| random::nfa(&mut random::rng(seed), AWKWARD, &symbols, seed % 2 == 0))
        .collect();
    for (index, nfa) in originals.iter().enumerate() {
        fs::write(folder.path().join(format!("{index:03}.mata")), write(Format::Mata, nfa))
            .unwrap();
    }
    fs::write(folder.path().join("load.py"), MATA_SCRIPT).unwrap();
    let output = run(folder.path(), r#""$POWERSET_MATA_PYTHON" load.py *.mata"#);
    assert_eq!(output.lines().count(), originals.len());
    for (line, original) in output.lines().zip(&originals) {
        let theirs = from_mata(serde_json::from_str(line).unwrap());
        assert!(same_language(original, &theirs), "{}{line}", write(Format::Mata, original));
    }
}

/// Mata keeps the quotes in the name of a symbol, and leaves ε for its caller to pick out.
fn from_mata((start, accepting, moves): MataNfa) -> Nfa {
    let mut builder = NfaBuilder::new();
    let state = |builder: &mut NfaBuilder, number: u32| builder.state(&number.to_string());
    for (from, label, to) in moves {
        let (from, to) = (state(&mut builder, from), state(&mut builder, to));
        if label == "eps" {
            builder.add_epsilon(from, to);
        } else {
            let symbol = builder.symbol(label.trim_matches('"'));
            builder.add_transition(from, symbol, to);
        }
    }
    for number in start {
        let state = state(&mut builder, number);
        builder.add_start(state);
    }
    for number in accepting {
        let state = state(&mut builder, number);
        builder.add_accepting(state);
    }
    builder.build().unwrap()
}
