//! Whatever a format writes it reads back with the same language. Every listed format takes part.

use powerset_core::{DfaBuilder, Naming, Nfa};
use powerset_io::{AttDialect, Automaton, Format, ReadOptions, WriteOptions};
use rand::Rng;

use crate::random::{self, AWKWARD, PLAIN};
use crate::support::{
    formats, nfa, same_language, summary, symbol_names, try_read, try_write, write,
};

/// `None` if the format refuses the automaton, which it must do by name and before writing.
#[track_caller]
fn round_trip(
    format: Format,
    automaton: Automaton<'_>,
    options: &WriteOptions,
) -> Option<(Nfa, String)> {
    let mut bytes = Vec::new();
    if let Err(refusal) = powerset_io::write(&mut bytes, automaton, format, options) {
        assert!(refusal.to_string().contains(['`', 'ε']), "{format}: {refusal}");
        assert!(bytes.is_empty(), "{format}: {refusal}");
        return None;
    }
    let text = String::from_utf8(bytes).unwrap();
    let document =
        try_read(format, &text).unwrap_or_else(|error| panic!("{format}: {error}\n{text}"));
    Some((document.into_nfa().unwrap(), text))
}

/// How many of `rounds` random NFAs the format took.
fn check_languages(format: Format, options: &WriteOptions, symbols: &[&str], rounds: u64) -> usize {
    // XML has no way to write a control character.
    let states: Vec<&str> = AWKWARD
        .iter()
        .copied()
        .filter(|it| format != Format::Jflap || !it.contains('\x1a'))
        .collect();
    let is_taken = |&seed: &u64| {
        let original = random::nfa(&mut random::rng(seed), &states, symbols, seed % 3 == 0);
        let Some((copy, text)) = round_trip(format, (&original).into(), options) else {
            return false;
        };
        assert!(
            same_language(&original, &copy),
            "{format}, seed {seed}: {:?}\n{text}",
            summary(&original)
        );
        true
    };
    (0..rounds).filter(is_taken).count()
}

#[test]
fn awkward_names_keep_the_language_or_are_refused() {
    for format in formats() {
        let taken = check_languages(format, &WriteOptions::new(), AWKWARD, 600);
        assert!(taken > 30, "{format} took only {taken}");
    }
    for dialect in [AttDialect::OpenFst, AttDialect::Hfst] {
        assert!(
            check_languages(Format::Att, &WriteOptions::new().att_dialect(dialect), AWKWARD, 600)
                > 300
        );
    }
}

#[test]
fn only_epsilon_or_a_symbol_can_be_a_reason_to_refuse() {
    for format in formats() {
        let taken = check_languages(format, &WriteOptions::new(), &["a", "b", "c"], 300);
        let lacks_epsilon = matches!(format, Format::Ba | Format::Timbuk);
        assert!(taken == 300 || (lacks_epsilon && taken >= 200), "{format} took {taken}");
    }
}

#[test]
fn mata_vtf_and_json_keep_every_name() {
    let names: Vec<&str> =
        AWKWARD.iter().copied().filter(|it| !it.contains(['\n', '\r'])).collect();
    for seed in 0..600 {
        let original = random::nfa(&mut random::rng(seed), &names, &names, true);
        for format in [Format::Mata, Format::Vtf, Format::Json] {
            let (copy, text) =
                round_trip(format, (&original).into(), &WriteOptions::new()).unwrap();
            assert_eq!(summary(&copy), summary(&original), "{text}");
            assert_eq!(symbol_names(&copy), symbol_names(&original), "{text}");
            assert_eq!(copy.state_count(), original.state_count(), "{text}");
        }
    }
}

#[test]
fn dfas_keep_their_language() {
    for seed in 0..60 {
        let rng = &mut random::rng(seed);
        let (states, symbols) = (rng.random_range(1..=12), rng.random_range(1..=20));
        let mut dfa = random::dfa(rng, states, symbols, [0.1, 0.6, 1.0][seed as usize % 3]);
        dfa.set_naming(if seed % 4 == 0 { Naming::Letters } else { Naming::Ids });
        // A JFLAP label is a word of characters, not a token.
        for format in formats().filter(|&format| format != Format::Jflap) {
            let (copy, text) = round_trip(format, (&dfa).into(), &WriteOptions::new()).unwrap();
            assert!(same_language(&Nfa::from(&dfa), &copy), "{format}, seed {seed}:\n{text}");
        }
    }
}

#[test]
fn the_symbol_for_all_others_keeps_its_meaning_or_is_refused() {
    let original =
        nfa("%Alphabet a never else\n%Other else\n%Initial p\n%Final q\np a p\np else q");
    for format in formats() {
        match round_trip(format, (&original).into(), &WriteOptions::new()) {
            Some((copy, text)) => assert!(same_language(&original, &copy), "{format}:\n{text}"),
            None => {
                assert!(matches!(format, Format::Ba | Format::Timbuk | Format::Jflap), "{format}")
            }
        }
    }
}

#[test]
fn what_is_written_is_recognised_without_an_extension() {
    for seed in 0..100 {
        let original = random::nfa(&mut random::rng(seed), PLAIN, &["a", "b", "0"], false);
        let has_first_move =
            original.start_states().iter().any(|it| !original.transitions(it).is_empty());
        for format in formats().filter(|_| has_first_move) {
            let text = write(format, &original);
            let document = powerset_io::read(text.as_bytes(), "pipe", &ReadOptions::new());
            let document = document.unwrap_or_else(|error| panic!("{format}: {error}\n{text}"));
            assert_eq!(document.format(), format, "{text}");
        }
    }
}

#[test]
fn a_large_dfa_is_written_as_its_moves_are_listed_on_any_number_of_threads() {
    for (states, symbols, density) in [(1500, 600, 0.02), (1500, 200, 0.5), (90_000, 2, 0.9)] {
        let dfa = random::dfa(&mut random::rng(1), states, symbols, density);
        let mut expected = format!("q{}\n", dfa.start_state().index());
        for from in dfa.states() {
            for (symbol, to) in dfa.transitions(from) {
                expected += &format!("s{},q{}->q{}\n", symbol.index(), from.index(), to.index());
            }
        }
        let accepting = dfa.states().filter(|&state| dfa.is_accepting(state));
        expected.extend(accepting.map(|state| format!("q{}\n", state.index())));
        for threads in [1, 2, 7] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(pool.install(|| write(Format::Ba, &dfa)) == expected, "{threads} threads");
        }
    }
}

#[test]
fn symbols_of_every_length_are_written_whole() {
    for length in 1..40 {
        let (mut builder, name) =
            (DfaBuilder::new(), "é".repeat(length / 2) + &"x".repeat(length % 2));
        let (state, symbol) = (builder.add_state(), builder.symbol(&name));
        builder.set_start(state).add_accepting(state).add_transition(state, symbol, state);
        let dfa = builder.build().unwrap();
        assert_eq!(write(Format::Att, &dfa), format!("0\t0\t{name}\t{name}\n0\n"));
        assert_eq!(write(Format::Ba, &dfa), format!("q0\n{name},q0->q0\nq0\n"));
    }
}

#[test]
fn several_automata_are_all_written_or_refused() {
    let both = [nfa("%Initial p\n%Final p\np a p"), nfa("%Initial p\n%Final q\np b q")];
    let options = WriteOptions::new().att_dialect(AttDialect::Hfst);
    for format in formats() {
        let mut bytes = Vec::new();
        let written = powerset_io::write_all(&mut bytes, &both, format, &options);
        assert_eq!(written.is_ok(), format.holds_several(&options), "{format}");
        if written.is_ok() {
            let document = try_read(format, &String::from_utf8(bytes).unwrap()).unwrap();
            let [first, second] = document.automata() else { panic!("{format}") };
            assert!(same_language(first, &both[0]) && same_language(second, &both[1]), "{format}");
            assert!(document.into_nfa().unwrap_err().to_string().contains("2 sections"));
        }
    }
    assert!(!Format::Att.holds_several(&WriteOptions::new()));
}

#[test]
fn a_refusal_names_what_the_format_cannot_hold() {
    let refusal = |format, section| {
        try_write(format, &nfa(section), &WriteOptions::new()).unwrap_err().to_string()
    };
    assert!(refusal(Format::Ba, "p ε q").contains("ba cannot hold ε-moves"));
    assert!(refusal(Format::Ba, "p a,b q").contains("the symbol `a,b`"));
    assert!(refusal(Format::Timbuk, "p \"a b\" q").contains("the symbol `a b`"));
    assert!(refusal(Format::Att, "%Initial p\np <eps> q").contains("the symbol `<eps>`"));
}
