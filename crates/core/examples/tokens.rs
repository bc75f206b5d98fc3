//! Builds an NFA over ranges of characters, and says which tokens each argument could be.
//!
//! `cargo run -p powerset-core --example tokens -- 42 cafe word`

use powerset_core::{Alphabet, AlphabetKind, Error, LabelId, Nfa, NfaBuilder};

/// Accepts one or more characters from the ranges, with a label.
fn token(label: u32, name: &str, ranges: &[(char, char)]) -> Result<Nfa, Error> {
    let set = ranges.iter().map(|&(low, high)| low.into()..=high.into()).collect();
    let (alphabet, symbols) = Alphabet::from_ranges(AlphabetKind::Intervals, &[set])?;
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let (start, end, label) = (builder.add_state(), builder.add_state(), LabelId::new(label));
    builder.add_start(start).add_label(end, label).name_label(label, name);
    for &symbol in &symbols[0] {
        builder.add_transition(start, symbol, end).add_transition(end, symbol, end);
    }
    builder.build()
}

fn lexer() -> Result<Nfa, Error> {
    Nfa::union_all(&[
        token(0, "decimal", &[('0', '9')])?,
        token(1, "hexadecimal", &[('0', '9'), ('a', 'f')])?,
        token(2, "word", &[('a', 'z')])?,
    ])
}

fn tokens_of<'a>(lexer: &'a Nfa, text: &str) -> Vec<&'a str> {
    let labels = lexer.match_labels(text).unwrap_or_default();
    labels.iter().filter_map(|&label| lexer.label_name(label)).collect()
}

fn main() -> Result<(), Error> {
    let lexer = lexer()?;
    println!("symbols: {:?}", lexer.alphabet());
    for text in std::env::args().skip(1) {
        println!("{text}: {:?}", tokens_of(&lexer, &text));
    }
    Ok(())
}

#[test]
fn a_text_can_be_several_tokens() {
    assert_eq!(tokens_of(&lexer().unwrap(), "cafe"), ["hexadecimal", "word"]);
}
