//! `lint`, `split`, and what a limit error says about rules.

use serde_json::{Value, json};

use crate::harness::{ENDS_WITH_AB, Sandbox, nth_from_end};

const FAULTY: &str = "# numbers\n[0-4]+\n[5-9]\n\n[0-9]\n[01234][0-4]*\n[^\\s\\S]\n4\\xff?\n";
/// Each of the first three doubles the states of the others, and the last is too large alone.
const GAPS: &str = "a.*b\nc.*d\ne.*f\nx.{20}\n";

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn lint_prints_each_finding_and_fails_on_faults() {
    let sandbox = Sandbox::with("a.rules", FAULTY);
    let findings = lines(sandbox.run("lint a.rules --bytes --json").exits(1));
    let faults = Vec::from_iter(findings.iter().filter(|it| it["kind"] != "overlap").cloned());
    let expected = [
        json!({"kind": "shadowed", "rule": 2, "by": [0, 1], "word": "0", "line": 5}),
        json!({"kind": "duplicate", "rule": 3, "by": [0], "word": "0", "line": 6}),
        json!({"kind": "empty", "rule": 4, "line": 7}),
    ];
    assert_eq!(faults, expected);
    assert!(
        findings
            .contains(&json!({"kind": "overlap", "rule": 5, "by": [2], "word": "4", "line": 8}))
    );
    let text = sandbox.run("lint a.rules --bytes");
    let sentence =
        "rule 2 (line 5) is shadowed by rule 0 (line 2) and rule 1 (line 3), as on \"0\"\n";
    assert!(text.exits(1).starts_with(sentence), "{}", text.stdout);
}

#[test]
fn overlaps_and_skipped_rules_are_no_faults() {
    let sandbox = Sandbox::with("a.rules", "\\xffa?\n(a)\\1\n\\xffb?\n");
    let findings = lines(sandbox.run("lint a.rules --bytes --skip-unsupported --json").exits(0));
    let overlap =
        json!({"kind": "overlap", "rule": 2, "by": [0], "word": "\\xff", "hex": "ff", "line": 3});
    assert_eq!(findings, [overlap]);
}

#[test]
fn an_undecided_rule_is_not_clean() {
    let sandbox = Sandbox::with("a.rules", "a{1,30}\na{1,31}\n");
    sandbox.run("lint a.rules").exits(0);
    let findings = lines(sandbox.run("lint a.rules --max-states 5 --json").exits(3));
    let is_open =
        |it: &Value| it["questions"].as_array().is_some_and(|it| it.contains(&json!("shadowed")));
    assert!(findings.iter().any(|it| it["kind"] == "undecided" && it["rule"] == 1 && is_open(it)));
}

#[test]
fn lint_needs_labels() {
    Sandbox::with("a.mata", ENDS_WITH_AB).run("lint a.mata").fails(2, &["a.mata", "no labels"]);
}

#[test]
fn split_writes_the_dfas_that_its_manifest_lists() {
    let sandbox = Sandbox::with("a.rules", GAPS);
    let split = |states: u32| {
        let run = sandbox.run(&format!(
            "split a.rules --bytes --match search --out-dir out --max-states {states}"
        ));
        run.exits(3);
        assert!(
            run.stderr.contains("rule 3 (line 4) is too large alone: x.{20}"),
            "{}",
            run.stderr
        );
        serde_json::from_str::<Value>(&sandbox.read("out/manifest.json")).unwrap()
    };
    let part =
        |index: u32| json!({"file": format!("part-{index}.json"), "states": 3, "rules": [index]});
    let parts = [0, 1, 2].map(part);
    assert_eq!(
        split(3),
        json!({"max_states": 3, "parts": parts, "too_large": [3], "undecided": []})
    );
    assert_eq!(sandbox.run("run out/part-1.json abcd --json").json()["labels"], json!([1]));

    // What is left of the earlier split goes, and nothing else.
    sandbox.write("out/part-notes.txt", "");
    assert_eq!(split(100)["parts"][0]["rules"], json!([0, 1, 2]));
    assert_eq!(sandbox.names("out"), ["manifest.json", "part-0.json", "part-notes.txt"]);
}

#[test]
fn the_parts_of_a_split_in_c_link_into_one_program() {
    let sandbox = Sandbox::with("a.rules", "ab\ncd\n");
    sandbox.run("split a.rules --out-dir . --max-states 3 --to c").ok();
    let main = "#include \"part-0.c\"\n#include \"part-1.c\"\nint main(void) {
        return dfa0_accepts(dfa0_start()) || dfa1_accepts(dfa1_start());\n}\n";
    sandbox.write("main.c", main);
    sandbox.shell("cc main.c -o main && ./main").ok();
}

#[test]
fn split_refuses_to_lose_labels_or_files() {
    let sandbox = Sandbox::with("a.rules", "a\nb\n");
    sandbox.run("split a.rules --out-dir out").fails(2, &["--max-states"]);
    sandbox.run("split a.rules --out-dir out --max-states 9 --to ba").fails(2, &["labels"]);
    sandbox.run("split a.rules --out-dir out --max-states 9").exits(0);
    sandbox.run("split out/part-0.json --out-dir out --max-states 2").fails(2, &["is the input"]);
    sandbox.write("manifest.json", "{}");
    sandbox.run("split a.rules --out-dir . --max-states 9").fails(2, &["not written by split"]);
    assert_eq!(sandbox.read("manifest.json"), "{}");
}

#[test]
fn split_says_that_it_needs_labels() {
    let sandbox = Sandbox::with("a.mata", nth_from_end(6));
    let run = sandbox.run("split a.mata --out-dir out --max-states 9");
    run.fails(3, &["words without a label need more than 9 states"]);
}

#[test]
fn a_limit_error_names_the_costly_rule_and_its_line() {
    let sandbox = Sandbox::with("a.rules", GAPS);
    let convert = "convert a.rules --bytes --match search --max-states 500";
    let run = sandbox.run(convert);
    run.fails(3, &["rule 3 (x.{20})", "line 4"]);
    assert_eq!(run.stderr.matches("--minimize").count(), 1, "{}", run.stderr);
    sandbox.run(&format!("{convert} --minimize")).fails(3, &["rule 3 (x.{20})", "line 4", "split"]);
}
