//! Published rule sets, from their text to the minimal DFA and through a file.

use std::fs;
use std::path::Path;

use powerset_batch::{Job, Pipeline};
use powerset_core::LabelId;
use powerset_io::{ReadOptions, WriteOptions};

/// Checks each line of `hex<TAB>labels`.
fn check_words(list: &str, name: &str, labels_of: impl Fn(&[u8]) -> Option<Vec<LabelId>>) {
    for (hex, expected) in list.lines().map(|line| line.split_once('\t').unwrap()) {
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        let word: Vec<u8> = (0..hex.len()).step_by(2).map(byte).collect();
        let labels = labels_of(&word).into_iter().flatten().map(|label| label.index().to_string());
        assert_eq!(Vec::from_iter(labels).join(","), expected, "{name}: {hex}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_rule_sets_give_their_minimal_dfas() {
    let corpus = std::env::var_os("POWERSET_CORPUS").expect("POWERSET_CORPUS is set");
    let (folder, scratch) = (Path::new(&corpus).join("rules"), tempfile::tempdir().unwrap());
    let expected = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(expected.lines().count() > 1);
    for row in expected.lines().skip(1) {
        let [name, mode, unicode, _, minimal, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let reading =
            ReadOptions::new().match_mode(mode.parse().unwrap()).unicode(unicode == "utf8");
        let pipeline = Pipeline::new().reading(reading.strict(true)).minimize(true);
        let dfa = Job::new(folder.join(name)).run(&pipeline).unwrap().into_dfas().remove(0);
        assert_eq!(dfa.state_count().to_string(), minimal, "{name}");
        let words = fs::read_to_string(folder.join(name).with_extension("words.tsv")).unwrap();
        check_words(&words, name, |word| dfa.match_labels(word));

        // Without optimization, JSON of this size takes minutes.
        if cfg!(debug_assertions) && dfa.transition_count() > 2_000_000 {
            continue;
        }
        let file = scratch.path().join("dfa.json");
        powerset_io::write_path(&file, &dfa, &WriteOptions::new()).unwrap();
        drop(dfa);
        let copy = powerset_io::read_path(&file, &ReadOptions::new()).unwrap().into_nfa().unwrap();
        assert!(copy.is_deterministic() && copy.state_count().to_string() == minimal, "{name}");
        check_words(&words, name, |word| copy.match_labels(word));
    }
}
