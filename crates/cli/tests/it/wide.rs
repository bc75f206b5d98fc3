//! Automata over many Boolean variables, `--erase`, and the options of operations.

use std::fmt::Write as _;
use std::path::Path;

use serde_json::{Value, json};

use crate::harness::{ENDS_WITH_AB, Run, Sandbox, nth_from_end, repository};

/// Waits for each of `count` variables in turn. Both of its DFAs have `count + 1` states.
pub fn in_order(count: usize, prefix: &str) -> String {
    let mut text = format!("@NFA-bits\n%Initial q0\n%Final q{count}\nq{count} \\true q{count}\n");
    for state in 0..count {
        writeln!(text, "q{state} \\true q{state}\nq{state} {prefix}{state} q{}", state + 1)
            .unwrap();
    }
    text
}

/// The words in which x and y agree at every letter.
const EQUAL: &str = "MONA DFA\nnumber of variables: 2\nvariables: x y\norders: 2 2\nstates: 2\n\
    initial: 0\nbdd nodes: 5\nfinal: 1 -1\nbehaviour: 4 1\nbdd:\n -1 0 0\n -1 1 0\n 1 0 1\n 1 1 0\n \
    0 2 3\nend\n";

fn states(sandbox: &Sandbox, command: &str) -> Value {
    sandbox.run(&format!("{command} --no-output")).json()["dfa_states"].clone()
}

#[test]
fn diagrams_are_chosen_only_where_minterms_are_too_many() {
    let sandbox = Sandbox::with("many.mata", in_order(40, "a"));
    sandbox.write("few.mata", in_order(3, "a"));
    let few = sandbox.run("convert few.mata --no-output").json();
    assert_eq!((&few["symbols"], few.get("variables")), (&json!(8), None));
    let many = sandbox.run("convert many.mata --no-output --verify").json();
    let fields = ["nfa_states", "nfa_transitions", "symbols", "variables", "dfa_states"];
    assert_eq!(fields.map(|field| many[field].as_u64().unwrap()), [41, 81, 0, 40, 41]);
    assert!(many["verify_seconds"].is_f64());

    let minimal = sandbox.run("convert many.mata --minimize -j 1").ok().to_owned();
    assert!(minimal.starts_with("@NFA-bits"), "{minimal}");
    for method in ["subset", "reversal", "simulation"] {
        let run = sandbox.run(&format!("convert many.mata --minimize --method {method} -j 2"));
        assert_eq!(run.ok(), minimal, "{method}");
    }
    sandbox.pipe("equiv many.mata -", &minimal).ok();
    assert!(sandbox.run("convert many.mata --names subsets --to json").ok().contains("{q0,q1}"));
    assert!(sandbox.run("convert many.mata --keep-subsets --to json").ok().contains("subsets"));
    sandbox.run("convert many.mata --max-states 40").fails(3, &["many.mata", "--max-states"]);
    assert_eq!(states(&sandbox, "convert many.mata --max-states 41"), 41);

    sandbox.write("both.mata", in_order(40, "a") + &in_order(2, "a"));
    assert_eq!(states(&sandbox, "convert both.mata"), 44);
    assert_eq!(states(&sandbox, "convert both.mata --section 2"), 3);
}

#[test]
fn a_result_is_in_monas_format_unless_it_is_an_nfa() {
    let sandbox = Sandbox::with("equal.dfa", EQUAL);
    for command in ["convert", "translate", "complement", "trim", "star --minimize"] {
        assert!(
            sandbox.run(&format!("{command} equal.dfa")).ok().starts_with("MONA DFA"),
            "{command}"
        );
    }
    let star = sandbox.run("star equal.dfa");
    assert!(star.json().is_object());
    sandbox.pipe("equiv equal.dfa -", star.ok()).ok();
    sandbox.run("star equal.dfa -o star.dfa").fails(2, &["star.dfa"]);
    assert_eq!(sandbox.run("closure equal.dfa").ok().lines().count(), 2);

    let info = sandbox.run("info equal.dfa --json").json();
    let facts = ["variable_names", "transitions", "deterministic", "complete"].map(|it| &info[it]);
    assert_eq!(facts, [&json!(["x", "y"]), &json!(3), &json!(true), &json!(true)]);
    assert_eq!(sandbox.run("info equal.dfa --json --erase x").json()["deterministic"], false);
}

#[test]
fn erasing_applies_to_every_operand_and_warns_if_it_matches_none() {
    let sandbox = Sandbox::with("equal.dfa", EQUAL);
    sandbox.write("any.mata", "@NFA-bits\n%Initial p\n%Final p\np \\true p\n");
    sandbox.run("equiv equal.dfa any.mata").exits(1);
    for operands in ["equal.dfa any.mata", "any.mata equal.dfa"] {
        let run = sandbox.run(&format!("equiv {operands} --erase y"));
        assert_eq!((run.ok(), &*run.stderr), ("equivalent\n", ""));
    }
    assert_eq!(states(&sandbox, "convert equal.dfa --erase x --minimize --complete"), 1);
    for command in ["convert", "trim", "closure"] {
        let run = sandbox.run(&format!("{command} equal.dfa --erase z"));
        assert_eq!(run.ok(), sandbox.run(&format!("{command} equal.dfa")).ok());
        assert!(run.stderr.contains("equal.dfa: there is no variable or track `z`"), "{run:?}");
    }
    sandbox.write("few.mata", in_order(2, "a"));
    sandbox.run("run few.mata !a0&!a1,!a0&a1 -s ,").exits(1);
    sandbox.run("run few.mata !a1,a1 --erase a0").ok();
    assert!(
        sandbox.run("run few.mata !a1,a1 --erase a0 --trace").ok().contains("!a1    {q0,q1}\n")
    );
}

#[test]
fn erasing_a_track_leaves_a_walnut_file() {
    let text = "msd_2 {0, 5}lsd_3\n0 0\n1 0 2 -> 1\n1 5 2 -> 0\n\n1 1\n";
    let sandbox = Sandbox::with("three.txt", text);
    let erased = |options: &str| {
        let run = sandbox.run(&format!("convert three.txt --minimize {options}"));
        Vec::from_iter(run.ok().lines().filter(|line| !line.is_empty())).join("/")
    };
    assert_eq!(erased("--erase 1"), "msd_2 lsd_3/0 0/1 2 -> 1/1 1/1 2 -> 1");
    assert_eq!(erased("--erase 2 --erase 0"), "{0, 5}/0 0/0 -> 1/5 -> 0/1 1");
    assert_eq!(erased("--erase 0 --erase 1 --erase 2"), "true");
    assert!(sandbox.run("convert three.txt --erase 3").stderr.contains("track `3`"));
}

#[test]
fn a_batch_resumes_only_with_the_same_variables_erased() {
    let sandbox = Sandbox::with("in/equal.dfa", EQUAL);
    let batch = |options: &str| {
        let row =
            sandbox.run(&format!("batch in --out-dir out --resume --report - {options}")).json();
        (row["status"].as_str().unwrap().to_owned(), row["variables"].as_u64().unwrap())
    };
    assert_eq!(batch(""), ("ok".into(), 2));
    assert_eq!(batch("--erase x"), ("ok".into(), 1));
    assert_eq!(batch("--erase x"), ("skipped".into(), 1));
    assert!(sandbox.read("out/equal.dfa").contains("variables: y\n"));
}

#[test]
fn every_operation_minimizes_as_convert_would() {
    let sandbox = Sandbox::with("plain-a.mata", ENDS_WITH_AB);
    sandbox.write("plain-b.mata", nth_from_end(3));
    sandbox.write("wide-a.mata", in_order(20, "a"));
    sandbox.write("wide-b.dfa", EQUAL);
    for (a, b) in [("plain-a.mata", "plain-b.mata"), ("wide-a.mata", "wide-b.dfa")] {
        let binary = ["union", "intersect", "concat"].map(|name| format!("{name} {a} {b}"));
        let unary = ["complement", "star", "reverse", "trim", "remove-epsilon"];
        for command in binary.into_iter().chain(unary.map(|name| format!("{name} {a}"))) {
            sandbox.run(&format!("{command} -o made.json --stats figures.json")).ok();
            let figures: Value = serde_json::from_str(&sandbox.read("figures.json")).unwrap();
            assert_eq!(
                figures["dfa_states"],
                sandbox.run("info made.json --json").json()["states"]
            );
            for options in ["--minimize", "--minimize --complete", "--complete"] {
                let direct = states(&sandbox, &format!("{command} {options}"));
                assert_eq!(
                    direct,
                    states(&sandbox, &format!("convert made.json {options}")),
                    "{command}"
                );
            }
        }
    }
    let run = sandbox.run("union plain-a.mata plain-b.mata -o new.mata --stats plain-b.mata");
    run.fails(2, &["plain-b.mata"]);
    assert!(!sandbox.path("new.mata").exists());
    sandbox.run("union wide-b.dfa re:a").fails(2, &["wide-b.dfa and", "Boolean variables"]);
}

#[test]
fn operands_with_too_many_minterms_together_get_diagrams_and_a_witness_that_runs() {
    let sandbox = Sandbox::with("a.mata", in_order(10, "a"));
    sandbox.write("b.mata", in_order(10, "b"));
    sandbox.write("long.mata", in_order(20, "a"));
    assert_eq!(states(&sandbox, "intersect a.mata b.mata --minimize"), 11 * 11);
    assert_eq!(states(&sandbox, "union a.mata b.mata --minimize"), 10 * 10 + 1);
    assert_eq!(states(&sandbox, "concat a.mata b.mata --minimize"), 21);
    sandbox.run("included long.mata a.mata").ok();
    for (one, other) in [("a.mata", "b.mata"), ("long.mata", "b.mata"), ("a.mata", "long.mata")] {
        let run = sandbox.run(&format!("included {one} {other} --json"));
        let verdict: Value = serde_json::from_str(run.exits(1)).unwrap();
        let letters = verdict["word"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
        sandbox.write("word", Vec::from_iter(letters).join(","));
        sandbox.run(&format!("run {one} --words word -s ,")).ok();
        sandbox.run(&format!("run {other} --words word -s ,")).exits(1);
    }
    sandbox.run("run long.mata a0,a1|").fails(2, &["a1|"]);
}

/// The words whose `n`-th letter from the end has `a` and `b`, with `copies` of each state but the
/// first. Its subsets take far more memory than its DFA.
fn nth_letter_from_end(n: usize, copies: usize) -> String {
    let last = Vec::from_iter((0..copies).map(|copy| format!("q{n}_{copy}"))).join(" ");
    let mut text = format!("@NFA-bits\n%Initial q0\n%Final {last}\nq0 \\true q0\n");
    for copy in 0..copies {
        writeln!(text, "q0 (a & b) q1_{copy}").unwrap();
        (1..n).for_each(|at| writeln!(text, "q{at}_{copy} \\true q{}_{copy}", at + 1).unwrap());
    }
    text
}

#[test]
fn diagrams_go_on_on_disk_with_the_same_result() {
    let sandbox = Sandbox::with("nfa.mata", nth_letter_from_end(15, 200));
    sandbox.write("small.mata", nth_letter_from_end(15, 1));
    sandbox.run("convert small.mata --erase b -o memory.dfa").ok();
    let tight = "convert nfa.mata --erase b -j 1 --max-memory 32M -o disk.dfa";
    sandbox.run(tight).fails(3, &["--spill-dir"]);
    let figures = sandbox.run(&format!("{tight} --spill-dir scratch --stats -")).json();
    assert!(figures["beyond_memory"].is_object(), "{figures}");
    assert!(sandbox.read("memory.dfa") == sandbox.read("disk.dfa"));
}

#[test]
#[ignore = "needs MONA"]
fn mona_agrees_with_the_projection_in_the_manual() {
    let page = std::fs::read_to_string(repository().join("docs/wide.md")).unwrap();
    let blocks = page.split("```").filter_map(|block| block.strip_prefix("sh\n"));
    let run = Sandbox::new().shell(&format!("set -e\n{}", String::from_iter(blocks)));
    assert!(run.ok().contains("Formula is valid"), "{run:?}");
}

#[test]
#[ignore = "needs the corpus"]
fn every_symbolic_file_of_the_corpus_has_its_minimal_size() {
    let folder = Path::new(&std::env::var("POWERSET_CORPUS").unwrap()).join("symbolic");
    let mut count = 0;
    for table in ["automata.tsv", "operations.tsv"] {
        let text = std::fs::read_to_string(folder.join(table)).unwrap();
        let mut rows = text.lines().map(|line| Vec::from_iter(line.split('\t')));
        let heads = rows.next().unwrap();
        for row in rows {
            let field = |name| heads.iter().position(|&it| it == name).map(|column| row[column]);
            let mut command = Sandbox::new().command();
            command.current_dir(&folder);
            command.arg(if row[0].contains(' ') { "intersect" } else { "convert" });
            command.args(row[0].split(' ')).args(["--minimize", "--complete", "--no-output"]);
            command.args(field("erase").filter(|&it| it != "-").map(|it| format!("--erase={it}")));
            let found = Run::of(command.spawn().unwrap()).json();
            assert_eq!(
                found["dfa_states"].to_string(),
                field("minimal_complete").unwrap(),
                "{row:?}"
            );
            count += 1;
        }
    }
    assert!(count >= 20, "only {count} rows were found");
}
