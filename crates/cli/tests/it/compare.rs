use serde_json::json;

use crate::harness::{ENDS_WITH_AB, Sandbox, nth_from_end};

/// `ab.mata` accepts some of the words that `ax.mata` does: not `aa`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with("ab.mata", ENDS_WITH_AB);
    sandbox.write("ax.mata", nth_from_end(2));
    sandbox
}

#[test]
fn a_dfa_is_equivalent_to_its_nfa() {
    let run = sandbox().shell("powerset convert ab.mata --to ba | powerset equiv ab.mata -");
    assert_eq!(run.ok(), "equivalent\n");
}

#[test]
fn a_no_comes_with_a_word_and_its_side() {
    let expected = "not equivalent\nword: a a\naccepted by B (ax.mata)\nrejected by A (ab.mata)\n";
    assert_eq!(sandbox().run("equiv ab.mata ax.mata").exits(1), expected);
}

#[test]
fn inclusion_has_a_direction() {
    let sandbox = sandbox();
    assert_eq!(sandbox.run("included ab.mata ax.mata --json").json(), json!({"holds": true}));
    assert_eq!(
        sandbox.run("included ax.mata ab.mata --json").exits(1),
        "{\"holds\":false,\"word\":[\"a\",\"a\"],\"accepted_by\":\"A\"}\n"
    );
}

#[test]
fn the_empty_word_is_spelled_out() {
    let run = sandbox().pipe("included - ab.mata", "@NFA-explicit\n%Initial p\n%Final p\n");
    assert!(run.exits(1).contains("word: ε"));
}

#[test]
fn bytes_that_are_shown_as_escapes_come_with_their_text() {
    let shown = |pattern| sandbox().run(&format!("included re:{pattern} re:z")).exits(1).to_owned();
    assert!(shown("aé").contains("word: a \\xc3 \\xa9\ntext: \"aé\"\n"));
    assert!(!shown("ab").contains("text:") && !shown(r"(?-u)\xff").contains("text:"));
}

#[test]
fn sections_are_picked_for_each_side() {
    let sandbox = sandbox();
    sandbox.write("both.mata", ENDS_WITH_AB.to_owned() + &nth_from_end(2));
    sandbox.run("equiv both.mata ax.mata").fails(2, &["both.mata", "--section"]);
    sandbox.run("equiv both.mata ax.mata --section 2").ok();
    sandbox.run("included both.mata both.mata --section 1,2").ok();
    sandbox.run("included both.mata both.mata --section 2,1").exits(1);
    sandbox.run("equiv - -").fails(2, &["standard input"]);
}

#[test]
fn ranges_are_compared_by_their_members() {
    let one_of = |range| format!("@NFA-intervals\n%Initial p\n%Final q\np [{range}] q\n");
    let sandbox = Sandbox::with("narrow.mata", one_of("a-m"));
    sandbox.write("wide.mata", one_of("a-z"));
    sandbox.run("included narrow.mata wide.mata").ok();
    assert!(sandbox.run("included wide.mata narrow.mata").exits(1).contains("word: n\n"));
}

#[test]
fn alphabets_of_different_kinds_are_refused_by_every_command_with_two_operands() {
    let sandbox = Sandbox::with("bits.mata", "@NFA-bits\n%Initial p\n%Final q\np a0 q\n");
    sandbox.write("text.mata", "@NFA-intervals\n%Initial p\n%Final q\np [a-z] q\n");
    for command in ["equiv", "included", "union", "concat", "intersect"] {
        let run = sandbox.run(&format!("{command} bits.mata text.mata"));
        run.fails(2, &["bits.mata and text.mata: one automaton reads"]);
    }
}
