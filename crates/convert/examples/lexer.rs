//! Turns two token rules into one minimal DFA that says which rule a word matches, and checks it.
//!
//! Run it with `cargo run -p powerset-convert --example lexer`.

use std::time::Duration;

use powerset_convert::{Config, LabelId, LabelMode, NfaBuilder, minimize, universal, verify};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [keyword, name] = [0, 1].map(LabelId::new);
    let mut builder = NfaBuilder::new();
    builder.name_label(keyword, "keyword").name_label(name, "name");
    let [start, after_i, after_if, in_name] =
        ["start", "i", "if", "name"].map(|it| builder.state(it));
    let [f, i, x] = ["f", "i", "x"].map(|letter| builder.symbol(letter));
    builder.add_start(start).add_label(after_if, keyword).add_label(in_name, name);
    builder.add_transition(start, i, after_i).add_transition(after_i, f, after_if);
    for letter in [f, i, x] {
        builder.add_transition(start, letter, in_name).add_transition(in_name, letter, in_name);
    }
    // `if` matches both rules, and the earlier one wins.
    let nfa = builder.build()?.with_label_mode(LabelMode::First);

    let config = Config::default().max_memory(1 << 30).timeout(Duration::from_secs(30));
    let dfa = minimize(&nfa, &config)?.into_dfa();
    assert!(verify(&nfa, &dfa, &config)?.holds());
    println!("the minimal DFA has {} states", dfa.state_count());

    for word in ["if", "fix", "if?"] {
        let rule = dfa.match_labels(word).and_then(|labels| dfa.label_name(*labels.first()?));
        println!("{word}: {}", rule.unwrap_or("no rule"));
    }
    if let Some(rejected) = universal(&nfa, &config)?.counterexample() {
        println!("the first word that matches no rule is {:?}", rejected.word().concat());
    }
    Ok(())
}

#[test]
fn the_lexer_is_built_and_verified() {
    main().unwrap();
}
