//! The labels of accepting states, in every command that shows or keeps them.

use serde_json::{Value, json};

use crate::harness::Sandbox;

/// `if` is a keyword and a word, and anything else over `i` and `f` only a word.
fn sandbox() -> Sandbox {
    Sandbox::with("lexer.table", Sandbox::with_examples().read("examples/keyword-or-word.table"))
}

/// The labels of `if` and of `ff`. `arguments` name the automaton.
fn labels(sandbox: &Sandbox, arguments: &str) -> Value {
    let run = sandbox.run(&format!("run {arguments} if ff --json"));
    let labels = |line| serde_json::from_str::<Value>(line).unwrap()["labels"].take();
    run.ok().lines().map(labels).collect()
}

#[test]
fn run_shows_them() {
    let sandbox = sandbox();
    let expected = "if: accepted with labels {0=keyword,1=word}\nε: rejected\n";
    assert_eq!(sandbox.run("run lexer.table if ε").exits(1), expected);
    let expected = "{\"accepted\":true,\"labels\":[0,1]}\n{\"accepted\":false,\"labels\":[]}\n";
    assert_eq!(sandbox.run("run lexer.table if ε --json").exits(1), expected);
    assert_eq!(sandbox.run("run lexer.table f --from-state k --json").json()["labels"], json!([0]));
}

#[test]
fn each_mode_survives_each_conversion() {
    let sandbox = sandbox();
    for (mode, expected, minimal_states) in [
        ("all", json!([[0, 1], [1]]), 4),
        ("first", json!([[0], [1]]), 4),
        ("none", json!([[], []]), 2),
    ] {
        assert_eq!(labels(&sandbox, &format!("lexer.table --labels {mode}")), expected);
        for (options, states) in [("", 4), ("--minimize", minimal_states), ("--all-subsets", 16)] {
            let convert = format!("convert lexer.table --labels {mode} {options} --verify");
            let stats = sandbox.run(&format!("{convert} -o dfa.json --stats -")).json();
            assert_eq!(stats["dfa_states"], states, "{convert}");
            assert_eq!(labels(&sandbox, "dfa.json"), expected, "{convert}");
        }
        sandbox.run(&format!("batch lexer.table -o out --resume --labels {mode}")).ok();
        assert_eq!(labels(&sandbox, "out/lexer.table"), expected);
    }
}

#[test]
fn info_lists_them() {
    let sandbox = sandbox();
    let run = sandbox.run("info lexer.table");
    assert!(run.ok().contains("labels            2: {0=keyword,1=word}\nlabel mode        all\n"));
    let info = sandbox.run("info lexer.table --labels first --json").json();
    assert_eq!([&info["labels"], &info["label_mode"]], [&json!([0, 1]), &json!("first")]);
    assert_eq!(info["label_names"], json!({"0": "keyword", "1": "word"}));
    assert!(!sandbox.run("info lexer.table --labels none --json").ok().contains("label"));
}

#[test]
fn a_format_that_drops_them_warns() {
    let (sandbox, warning) = (sandbox(), "lexer.ba: ba cannot hold labels, so 2 are dropped");
    for command in ["convert", "translate", "trim"] {
        let stderr = |options| sandbox.run(&format!("{command} lexer.table {options}")).stderr;
        assert!(stderr("-o lexer.ba").contains(warning), "{command}");
        assert_eq!([stderr("-o lexer.ba --labels none"), stderr("-o lexer.json")], ["", ""]);
    }
    let run = sandbox.run("batch lexer.table -o out --to ba --report -");
    assert!(run.json()["warnings"][0].as_str().unwrap().contains(warning), "{run:?}");
    assert!(run.stderr.contains(warning), "{run:?}");
}

#[test]
fn a_comparison_names_the_label_that_differs() {
    let sandbox = sandbox();
    sandbox.run("convert lexer.table --labels first -o first.json").ok();
    let expected = "not equivalent\nword: i f\nlabel: {1=word}\n\
                    given by B (lexer.table)\nnot given by A (first.json)\n";
    assert_eq!(sandbox.run("equiv first.json lexer.table").exits(1), expected);
    assert_eq!(
        sandbox.run("included lexer.table first.json --json").exits(1),
        "{\"holds\":false,\"word\":[\"i\",\"f\"],\"accepted_by\":\"A\",\"label\":1}\n"
    );
    sandbox.run("equiv first.json lexer.table --labels first").ok();
    sandbox.run("equiv first.json lexer.table --labels none").ok();
}
