//! Reading DOT, as other programs and people write it.

use std::io::Write;
use std::process::{Command, Stdio};

use powerset_io::Format;

use crate::random::{self, AWKWARD};
use crate::support::{
    assert_refused, nfa, read, read_warned, same_language, summary, symbol_names, try_read, write,
};

fn summary_of(statements: &str) -> String {
    summary(&read(Format::Dot, &format!("digraph {{ {statements} }}")))
}

#[test]
fn automatalib_and_aalpy_have_start_nodes_and_display_names() {
    let text = r#"digraph g {
        s0 [shape="circle" label="idle"];
        s1 [shape="doublecircle" label="busy"];
        s0 -> s1 [label="go"];
        s1 -> s0 [label="put(1,2)"];
        __start0 [label="" shape="none" width="0" height="0"];
        __start0 -> s0;
        __start1 [shape=none, label=""];
        __start1 -> s1 [label=""];
    }"#;
    let expected = "busy idle | busy | busy-put(1,2)-idle idle-go-busy";
    assert_eq!(summary(&read(Format::Dot, text)), expected);
}

#[test]
fn automata_lib_joins_symbols_with_commas() {
    let text = r#"strict digraph "" {
        graph [rankdir=LR]; node [label="\N"];
        "5f0c-4e" [label="", shape=point, tooltip="."];
        "5f0c-4e" -> q0 [arrowsize=0.85, tooltip="->q0"];
        q1 [shape=doublecircle];
        q0 -> q1 [label="0,1,ε"];
    }"#;
    assert_eq!(summary(&read(Format::Dot, text)), "q0 | q1 | q0-0-q1 q0-1-q1 q0-ε-q1");
}

#[test]
fn defaults_count_where_a_node_first_appears_and_a_start_is_guessed() {
    let text = r#"digraph machine {
        node [shape = doublecircle]; 3 4;
        node [shape = circle];
        1 -> 3 [label = "SS(B)"];
        4 -> 1 [label = "S($end)"];
    }"#;
    let nfa = read_warned(Format::Dot, text, "taken to be `1`");
    assert_eq!(summary(&nfa), "1 | 3 4 | 1-SS(B)-3 4-S($end)-1");
}

#[test]
fn start_markers_are_told_by_their_look() {
    for marker in ["m [shape=point]", "m [style=invis]", "m [shape=plaintext]", "m [label=\"\"]"] {
        let statements = format!("{marker}; q [peripheries=2]; m -> p; p -> q [label=a]");
        assert_eq!(summary_of(&statements), "p | q | p-a-q", "{marker}");
    }
    assert_eq!(summary_of("start -> p; p -> p [label=a]"), "p |  | p-a-p");
    assert_eq!(
        summary_of("\"\" [shape=none]; \"\" -> start; start -> p [label=a]"),
        "start |  | start-a-p"
    );
    assert_eq!(summary_of("node [shape=plaintext]; m -> p; p -> q [label=a]"), "p |  | p-a-q");
}

#[test]
fn the_rest_of_the_grammar_is_understood() {
    let cases = [
        ("p -> q -> r [label=a]", "p-a-q q-a-r"),
        ("p -> {q r} [label=a]", "p-a-q p-a-r"),
        ("subgraph s { edge [label=a]; p:n -> q:s:e } EDGE [label=b] q -> p", "p-a-q q-b-p"),
        ("/* p -> r */ p -> q // why\n [label=\"a\" + \"b\"][color=red]\n# 1\n", "p-ab-q"),
        ("p -> q [label=<&epsilon;>]; q [label=<q<sub>1</sub>>]", "p-ε-q1"),
        ("p -> q [label=\"a\\nb, 0–3\"]", "p-0-q p-1-q p-2-q p-3-q p-a-q p-b-q"),
        ("p -> q [label=\"\\\"\"]; q -> p [label=\",\"]", "p-\"-q q-,-p"),
        ("p -> q [label=a, dir=back]; p -> q [style=invis]", "q-a-p"),
        ("p [label=x]; q [label=x]; p -> q [label=-1.5]", "p--1.5-q"),
    ];
    for (statements, moves) in cases {
        assert_eq!(summary_of(&format!("__start0 -> p; {statements}")), format!("p |  | {moves}"));
    }
    let strict = "strict digraph { __start0 -> p; p -> p [label=a]; p -> p [label=b] }";
    assert_eq!(summary(&read(Format::Dot, strict)), "p |  | p-b-p");
}

#[test]
fn each_graph_is_a_section() {
    let text = "digraph { __start0 -> p } digraph { __start0 -> q }";
    let summaries =
        Vec::from_iter(try_read(Format::Dot, text).unwrap().automata().iter().map(summary));
    assert_eq!(summaries, ["p |  | ", "q |  | "]);
}

#[test]
fn what_is_not_an_automaton_is_refused() {
    let nested = format!("digraph {}", "{".repeat(100_000));
    let group = String::from_iter((0..2000).map(|node| format!("{node} ")));
    let product = format!("digraph {{ {{{group}}} -> {{{group}}} }}");
    assert_refused(
        Format::Dot,
        &[
            ("graph { a -- b }", "1:1", "`digraph`"),
            ("digraph { a -> b }", "1:11", "a label on this edge"),
            ("digraph { a -> b [label=\"x] }", "1:25", "never closed"),
            ("digraph { a -> b [label] }", "1:24", "`=`"),
            ("digraph { a -> b [label=x]", "1:27", "`}`"),
            ("digraph { a -> b [label=\"0–999999999\"] }", "1:25", "memory limit"),
            ("digraph {}", "1:1", "no states"),
            (&nested, "1:110", "nesting"),
            (&product, "1:11", "limit"),
        ],
    );
}

#[test]
fn our_own_output_reads_back_with_every_name() {
    for seed in 0..400 {
        let original = random::nfa(&mut random::rng(seed), AWKWARD, AWKWARD, true);
        let text = write(Format::Dot, &original);
        assert_eq!(read(Format::Dot, &text), original, "{text}");
    }
}

#[test]
fn a_symbol_called_else_is_not_the_one_for_all_others() {
    let original = nfa("%Other rest\n%Initial p\n%Final q\np rest q\np else p\nq else' p");
    assert!(same_language(&original, &read(Format::Dot, &write(Format::Dot, &original))));
}

#[test]
#[ignore = "needs Graphviz"]
fn what_graphviz_makes_of_our_output_reads_back() {
    let originals = Vec::from_iter(
        (0..60).map(|seed| random::nfa(&mut random::rng(seed), AWKWARD, AWKWARD, true)),
    );
    let text = String::from_iter(originals.iter().map(|nfa| write(Format::Dot, nfa)));
    for language in ["-Tcanon", "-Tdot"] {
        let mut command = Command::new("dot");
        let mut dot =
            command.arg(language).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut input, text) = (dot.stdin.take().unwrap(), text.clone());
        std::thread::spawn(move || input.write_all(text.as_bytes()));
        let output = dot.wait_with_output().unwrap();
        assert!(output.status.success());
        let document = try_read(Format::Dot, &String::from_utf8(output.stdout).unwrap()).unwrap();
        assert_eq!(document.automata().len(), originals.len());
        for (copy, original) in document.automata().iter().zip(&originals) {
            assert_eq!(
                (summary(copy), symbol_names(copy)),
                (summary(original), symbol_names(original))
            );
        }
    }
}
