//! `run`, `closure` and `explain`.

use crate::harness::{ENDS_WITH_AB, Sandbox, nth_from_end};

#[test]
fn a_trace_shows_each_set_and_an_accepting_path() {
    let expected = "\
ab: accepted
  start  {p0,p1,p5}
  a      {p1,p2,p3,p5}
  b      {p1,p4,p5}
  ⟨p0, ab⟩ ⊢ ⟨p1, ab⟩ ⊢ ⟨p3, b⟩ ⊢ ⟨p4, ε⟩ ⊢ ⟨p1, ε⟩ ⊢ ⟨p5, ε⟩
";
    let run = Sandbox::with_examples().run("run examples/ab-ac-loop.table ab --trace");
    assert_eq!(run.ok(), expected);
}

#[test]
fn a_symbol_outside_the_alphabet_rejects_with_a_warning() {
    let run = Sandbox::new().pipe("run - axb --trace", ENDS_WITH_AB);
    assert_eq!(
        run.exits(1),
        "axb: rejected\n  start  {p}\n  a      {p,q}\n  x      ∅\n  b      ∅\n"
    );
    assert!(run.stderr.contains("`x` is not in the alphabet"), "{run:?}");
}

#[test]
fn else_reads_what_no_column_names() {
    let run = Sandbox::new().pipe("run - é a --paths", "δ else a\n-> p q -\n* q - -\n");
    let expected =
        "é: accepted\n  p -é→ q  (accepts)\na: rejected\n  no path reads the whole word\n";
    assert_eq!((run.exits(1), run.stderr.as_str()), (expected, ""));
}

#[test]
fn tokens_need_a_separator() {
    let sandbox = Sandbox::with("a.table", "δ if then\n->* p q -\nq - p\n");
    assert_eq!(sandbox.run("run a.table if,then --separator ,").ok(), "if,then: accepted\n");
    assert_eq!(sandbox.shell("powerset run a.table '' -s ,").ok(), "ε: accepted\n");
    let run = sandbox.run("run a.table if");
    assert_eq!(run.exits(1), "if: rejected\n");
    assert!(run.stderr.contains("need --separator"), "{run:?}");
}

#[test]
fn a_class_reads_each_of_its_characters() {
    let run = Sandbox::new().pipe("run - k K", "@NFA-intervals\n%Initial p\n%Final q\np [a-z] q\n");
    assert_eq!(run.exits(1), "k: accepted\nK: rejected\n");
}

#[test]
fn paths_are_bounded() {
    let arguments = format!("run - {} --paths --max-paths 3", "a".repeat(200));
    let run = Sandbox::new().pipe(&arguments, "δ a ε\n-> p p,q q\n* q p,q p\n");
    assert_eq!(run.ok().lines().count(), 5);
    assert!(run.ok().ends_with("and more; --max-paths shows more than 3\n"));
}

#[test]
fn states_are_named_singly_or_as_a_set() {
    let sandbox = Sandbox::with("a.mata", ENDS_WITH_AB);
    assert_eq!(sandbox.run("run a.mata b --from-state {p,q}").ok(), "b: accepted\n");
    sandbox.run("run a.mata b --from-state z").fails(2, &["no state `z`", "the states are p, "]);
    sandbox.run("closure a.mata p,z").fails(2, &["no state `z`"]);
}

#[test]
fn a_tree_goes_to_standard_output_as_dot() {
    let sandbox = Sandbox::with("a.mata", ENDS_WITH_AB);
    let run = sandbox.run("run a.mata aab --tree");
    assert!(run.ok().starts_with("digraph") && run.ok().contains("no move on a"), "{run:?}");
    assert_eq!(run.stderr, "aab: accepted\n");
    sandbox.run("run a.mata a b --tree").fails(2, &["one word"]);
    sandbox.run("run a.mata a --tree -o t.mata").fails(2, &["t.mata", ".svg"]);
}

#[test]
fn an_explanation_without_epsilon_moves() {
    let expected = "\
From B = {q0,q1}, which accepts
  δ(B, a) = {q0,q1} ∪ ∅ = {q0,q1} = B
  δ(B, b) = ∅ ∪ {q2} = {q2} = C (new)

From C = {q2}, which accepts
  δ(C, a) = ∅ (no move)
";
    let sandbox = Sandbox::with_examples();
    let run = sandbox.run("explain examples/a-run-then-b.table");
    assert!(run.ok().contains(expected), "{}", run.stdout);
    let run = sandbox.run("explain examples/a-run-then-b.table --complete");
    assert!(run.ok().contains("δ(A, b) = ∅ = C (new)"), "{}", run.stdout);
}

#[test]
fn a_large_explanation_is_cut_short_with_a_note() {
    let run = Sandbox::new().pipe("explain -", &nth_from_end(12));
    assert!(run.ok().contains("Cut short: 4046 more subsets not shown."), "{}", run.stdout);
    assert!(run.ok().contains("It has 4096 states and 8192 transitions."));
    assert!(run.ok().lines().count() < 300);
}

#[test]
fn the_table_of_an_explanation_in_markdown_reads_back() {
    let sandbox = Sandbox::with_examples();
    sandbox.run("explain examples/ab-ac-loop.table -o steps.md").ok();
    let dfa = sandbox.run("convert examples/ab-ac-loop.table");
    assert_eq!(
        sandbox.run("translate steps.md --to json").ok(),
        sandbox.pipe("translate - --to json", dfa.ok()).ok()
    );
    sandbox.run("explain steps.md -o steps.md").fails(2, &["would replace"]);
    sandbox.run("explain steps.md -o steps.svg").fails(2, &["steps.svg", ".tex"]);
}

#[test]
fn a_hopeless_construction_is_explained_as_far_as_it_is_shown() {
    let run = Sandbox::new().pipe("explain - --max-steps 3 --max-memory 256M", &nth_from_end(60));
    assert_eq!(run.ok().matches("From ").count(), 3);
    assert!(run.ok().contains("too large to be built here. The steps above found 6 states."));
    Sandbox::new().pipe("explain - --max-states 5", &nth_from_end(60)).fails(3, &["5 states"]);
}

#[test]
fn the_first_steps_are_those_of_the_whole_construction() {
    let sandbox = Sandbox::with_examples();
    let mut cut_short = 0;
    for name in sandbox.names("examples").iter().filter(|name| name.ends_with(".table")) {
        for complete in ["", "--complete"] {
            let explain = |limit| {
                sandbox.run(&format!("explain examples/{name} --max-steps 2 {complete} {limit}"))
            };
            let whole = explain(String::new());
            let size =
                sandbox.run(&format!("convert examples/{name} --no-output {complete}")).json();
            let first =
                explain(format!("--max-states {}", size["dfa_states"].as_u64().unwrap() - 1));
            if first.status == Some(3) {
                continue;
            }
            let is_step = |line: &&str| !line.starts_with("Cut short") && !line.starts_with("It ");
            let [first, whole] =
                [&first, &whole].map(|run| Vec::from_iter(run.ok().lines().filter(is_step)));
            assert_eq!(first, whole, "{name} {complete}");
            cut_short += 1;
        }
    }
    assert!(cut_short >= 10, "only {cut_short} were compared");
}
