//! The labels of accepting states, in the formats that hold them.

use powerset_core::{Alphabet, AlphabetKind, Dfa, LabelId, LabelMode, Nfa, NfaBuilder};
use powerset_io::{Format, ReadOptions};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::random::{self, AWKWARD};
use crate::support::{assert_refused, read, write};

const FORMATS: [Format; 5] =
    [Format::Table, Format::Markdown, Format::Csv, Format::Tsv, Format::Dot];

fn lexer() -> Nfa {
    let mut builder = NfaBuilder::new();
    let ([p, q], a) = (["p", "q"].map(|name| builder.state(name)), builder.symbol("a"));
    let [word, sum, bare, dead] = [0, 1, 5, 9].map(LabelId::new);
    builder.add_start(p).add_transition(p, a, q);
    builder.add_label(q, word).add_label(q, sum).add_label(q, bare);
    builder.name_label(word, "word").name_label(sum, "=a|b").name_label(dead, "dead");
    builder.build().unwrap()
}

#[test]
fn what_is_written() {
    let table = "\
δ      a    (all labels, unused {9=dead})
->  p  {q}  -
*   q  ∅    {0=word,1=\"=a|b\",5}
";
    assert_eq!(write(Format::Table, &lexer()), table);
    let dot = write(Format::Dot, &lexer().with_label_mode(LabelMode::First));
    assert!(dot.contains("accepts_with=\"first label, unused {1="), "{dot}");
    assert!(dot.contains("s1 [label=\"q\", shape=doublecircle, xlabel=\"{0=word}\"];"), "{dot}");
}

#[test]
fn numbers_names_and_mode_read_back() {
    for seed in 0..100 {
        let rng = &mut random::rng(seed);
        let mut builder = NfaBuilder::new();
        let states = ["p", "0", "{0}"].map(|name| builder.state(name));
        let symbol = builder.symbol(["a", "labels", "(all labels)"].choose(rng).unwrap());
        builder.add_start(states[0]).add_accepting(states[1]);
        for label in [0, 1, 7, u32::MAX - 1].map(LabelId::new) {
            let state = *states.choose(rng).unwrap();
            builder.add_transition(state, symbol, *states.choose(rng).unwrap());
            if label.index() == 0 || rng.random_bool(0.7) {
                builder.add_label(state, label);
            }
            if rng.random_bool(0.7) {
                builder.name_label(label, AWKWARD.choose(rng).unwrap());
            }
        }
        let mode = [LabelMode::All, LabelMode::First][seed as usize % 2];
        let original = builder.build().unwrap().with_label_mode(mode);
        for format in FORMATS {
            let dfa = Dfa::try_from(&original).ok().map(|dfa| write(format, &dfa));
            for text in dfa.into_iter().chain([write(format, &original)]) {
                let copy = powerset_io::read(text.as_bytes(), "pipe", &ReadOptions::new());
                let copy = copy.unwrap_or_else(|error| panic!("{error}\n{text}"));
                assert!(copy.into_nfa().unwrap() == original, "{format}, seed {seed}:\n{text}");
            }
        }
    }
}

#[test]
fn a_malformed_list_is_refused() {
    let table = "δ  a  (all labels)\n->* p  p  {if}";
    assert_refused(Format::Table, &[(table, "2:11", "labels such as")]);
    let dot = "digraph { accepts_with=\"all labels\"; __start0 -> p; p [xlabel=x] }";
    assert_refused(Format::Dot, &[(dot, "1:63", "labels such as")]);
}

#[test]
fn an_explanation_shows_labels() {
    let nfa = lexer();
    let mut dfa = Dfa::try_from(&nfa).unwrap();
    dfa.set_naming(powerset_core::Naming::Letters);
    dfa.set_raw_subsets(&nfa, nfa.states().map(|state| [state].into_iter().collect()).collect());
    let mut text = Vec::new();
    powerset_io::write_explanation(&mut text, &nfa, &dfa, Format::Markdown, 9).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.contains("which accepts with labels {0=word,1=\"=a\\|b\",5}"), "{text}");
    let copy = read(Format::Markdown, &text);
    assert_eq!(copy.labels(copy.find_state("{q}").unwrap()), [0, 1, 5].map(LabelId::new));
}

#[test]
fn an_alphabet_of_bytes_reads_back() {
    let mut alphabet = Alphabet::from_iter([r"[\x00-\x22]", "[,]", "[a-z]", r"[\x80-\xbf]"]);
    alphabet.set_kind(AlphabetKind::Bytes);
    let mut builder = NfaBuilder::with_alphabet(alphabet.clone());
    let state = builder.state("p");
    builder.add_start(state).add_accepting(state);
    alphabet.symbols().step_by(2).for_each(|on| _ = builder.add_transition(state, on, state));
    let original = builder.build().unwrap();
    for format in FORMATS {
        assert_eq!(read(format, &write(format, &original)), original, "{format}");
    }
}
