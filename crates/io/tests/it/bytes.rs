//! Automata over bytes, in the formats of other programs.

use powerset_core::{Alphabet, AlphabetKind, DfaBuilder, Nfa};
use powerset_io::Format::{Att, Aut, Ba, Json, Mata, Timbuk, Vtf, Walnut};
use powerset_io::{AttDialect, AttSymbols, Automaton, ReadOptions, WriteOptions};
use rand::Rng;

use crate::random;
use crate::support::{try_write, write};

#[test]
fn every_byte_keeps_its_meaning() {
    for seed in 0..4 {
        let rng = &mut random::rng(seed);
        let mut sets = vec![Vec::new(); 4];
        (0..256).for_each(|byte| sets[rng.random_range(0..4)].push(byte..=byte));
        let (alphabet, _) = Alphabet::from_ranges(AlphabetKind::Bytes, &sets).unwrap();
        let symbols: Vec<_> = alphabet.symbols().collect();
        let mut builder = DfaBuilder::with_alphabet(alphabet);
        let [p, q] = [builder.add_state(), builder.add_state()];
        builder.set_start(p).add_accepting(p).add_accepting(q).add_transition(p, symbols[0], q);
        builder.add_transition(p, symbols[3], q).add_transition(p, symbols[1], p);
        builder.add_transition(q, symbols[2], q);
        let dfa = builder.build().unwrap();
        let nfa = Nfa::from(&dfa);

        let plain = [Mata, Json, Vtf, Ba, Timbuk, Aut].map(|format| (format, AttDialect::Foma));
        let att = [AttDialect::Foma, AttDialect::OpenFst, AttDialect::Hfst].map(|it| (Att, it));
        for (format, dialect) in plain.into_iter().chain(att) {
            for automaton in [Automaton::from(&dfa), Automaton::from(&nfa)] {
                let options = WriteOptions::new().att_dialect(dialect);
                let text = try_write(format, automaton, &options).unwrap();
                let copy =
                    powerset_io::read(text.as_bytes(), "in", &ReadOptions::new().strict(true));
                let copy = copy.unwrap().into_nfa().unwrap();
                let keeps_classes = copy.alphabet().kind() == AlphabetKind::Bytes;
                assert_eq!(keeps_classes, matches!(format, Mata | Json), "{format}");
                let (left, right) = Nfa::try_with_common_alphabet(&nfa, &copy).unwrap();
                for word in
                    (0..=255).flat_map(|byte| [vec![byte], vec![byte, byte], vec![b'a', byte]])
                {
                    let answers = [&copy, &left, &right].map(|it| it.matches(&word[..]));
                    assert_eq!(answers, [nfa.matches(&word[..]); 3], "{format}: {word:?}");
                }
            }
        }
        let refusal = try_write(Walnut, &dfa, &WriteOptions::new()).unwrap_err();
        assert!(refusal.to_string().starts_with("walnut cannot hold bytes"), "{refusal}");
    }
}

#[test]
fn a_byte_is_written_as_itself_where_the_format_allows_it() {
    let sets = [vec![0x20..=0x20, 0x2c..=0x2c, 0x61..=0x61]];
    let mut builder =
        DfaBuilder::with_alphabet(Alphabet::from_ranges(AlphabetKind::Bytes, &sets).unwrap().0);
    let (state, symbol) = (builder.add_state(), powerset_core::SymbolId::new(1));
    builder.set_start(state).add_accepting(state).add_transition(state, symbol, state);
    let dfa = builder.build().unwrap();
    assert_eq!(write(Ba, &dfa), "q0\n\\x20,q0->q0\n\\x2c,q0->q0\na,q0->q0\nq0\n");
    let table = AttSymbols::for_automaton(&dfa, &WriteOptions::new()).unwrap();
    assert!(table.to_string().contains("\n\\x20\t42\n!\t43\n"), "{table}");
}

#[test]
fn a_byte_that_a_format_had_to_escape_is_still_that_byte_in_a_pattern() {
    let escaped = crate::support::nfa("%Initial p\n%Final r\np a q\nq \\x2c r");
    assert!(escaped.matches("a,"));
    let rules = powerset_io::Format::Rules;
    let pattern = crate::support::read(rules, &write(rules, &escaped));
    assert!(pattern.matches("a,") && !pattern.matches("a\\x2c"));
}
