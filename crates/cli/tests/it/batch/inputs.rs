//! Which files are taken, and where their outputs go.

use std::os::unix::fs::symlink;

use super::{BROKEN, Report};
use crate::harness::{ENDS_WITH_AB, Sandbox};

fn sandbox_with(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    names.iter().for_each(|name| sandbox.write(name, ENDS_WITH_AB));
    sandbox
}

fn output_names(sandbox: &Sandbox) -> Vec<String> {
    sandbox.outputs("out").into_keys().collect()
}

#[test]
fn folders_are_mirrored_and_files_go_to_the_top() {
    let sandbox = sandbox_with(&["in/a.mata", "in/x/y/b.mata", "other/c.mata", "other/d.mata"]);
    sandbox.pipe("batch in other/c.mata --files-from - --out-dir out", "other/d.mata\r\n\n").ok();
    assert_eq!(output_names(&sandbox), ["a.mata", "c.mata", "d.mata", "x/y/b.mata"]);
}

#[test]
fn a_base_keeps_listed_files_in_their_subfolders() {
    let sandbox = sandbox_with(&["in/x/a.mata", "in/y/a.mata", "z.mata"]);
    sandbox.write("list", "in/x/a.mata\n./in/y/a.mata\n");
    sandbox.run("batch --files-from list --out-dir out").fails(2, &["would both become", "--base"]);
    sandbox.batch("--files-from list --base in --out-dir out", 0);
    assert_eq!(output_names(&sandbox), ["x/a.mata", "y/a.mata"]);
    sandbox.run("batch in/../z.mata --base in --out-dir out").fails(2, &["not inside"]);
}

#[test]
fn to_replaces_only_a_real_extension() {
    let sandbox = sandbox_with(&["in/a.b.mata", "in/c.txt", "in/model.1", "in/model.2"]);
    sandbox.batch("in --out-dir out --to ba.gz", 0);
    assert_eq!(output_names(&sandbox), ["a.b.ba.gz", "c.ba.gz", "model.1.ba.gz", "model.2.ba.gz"]);
    assert_eq!(sandbox.batch("out --out-dir again", 0).with("ok").len(), 4);
    assert_eq!(sandbox.files("again")["c.ba.gz"], sandbox.files("out")["c.ba.gz"]);
}

#[test]
fn what_is_no_automaton_is_passed_over_and_counted() {
    let sandbox = sandbox_with(&["in/a.txt", "in/.git/b.mata"]);
    for (name, format) in [("in/c.json", "json"), ("in/d.csv", "csv"), ("in/e.md", "markdown")] {
        sandbox.run(&format!("translate in/a.txt --to {format} -o {name}")).ok();
    }
    let others = [
        ("README.md", "# Inputs\n\nMade by a script.\n\n| file | states |\n|---|---|\n| a | 3 |\n"),
        ("results.csv", "file,states,seconds\na.mata,3,0.1\nb.mata,4,0.2\n"),
        ("results.tsv", "file\tstates\na.mata\t3\n"),
        ("settings.json", "{\"seed\": 1}\n"),
        ("report.jsonl", "{\"input\":\"a\",\"status\":\"ok\"}\n"),
        ("notes.txt", "Remember the milk.\n"),
        ("empty.txt", ""),
        ("picture.png", "\u{89}PNG\r\n\0\0\0"),
    ];
    others.iter().for_each(|(name, text)| sandbox.write(&format!("in/{name}"), text));
    let run = sandbox.run("batch in --out-dir out --report -");
    assert_eq!(Report::parse(run.ok()).0.len(), 4);
    assert_eq!(output_names(&sandbox), ["a.txt", "c.json", "d.csv", "e.md"]);
    assert!(run.stderr.contains("passed over 8 files"), "{}", run.stderr);
}

#[test]
fn what_is_meant_as_an_automaton_is_never_passed_over() {
    let sandbox = sandbox_with(&["in/good.mata"]);
    sandbox.write("in/prose.mata", "Remember the milk.\n");
    sandbox.write("in/broken.txt", BROKEN);
    sandbox.write("named.txt", "Remember the milk.\n");
    symlink("nowhere", sandbox.path("in/dangling.mata")).unwrap();
    let report = sandbox.batch("in named.txt absent.mata --out-dir out", 2);
    assert_eq!(report.with("ok"), ["in/good.mata"]);
    let errors = ["absent.mata", "in/broken.txt", "in/dangling.mata", "in/prose.mata", "named.txt"];
    assert_eq!(report.with("error"), errors);
}

#[test]
fn a_shared_output_is_caught_before_any_work() {
    let sandbox = sandbox_with(&["in/a.mata", "in/a.vtf", "in/b.mata"]);
    sandbox.run("batch in --out-dir out --to ba").fails(2, &["in/a.mata", "in/a.vtf", "out/a.ba"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_file_listed_twice_is_done_once() {
    let sandbox = sandbox_with(&["in/a.mata"]);
    assert_eq!(sandbox.batch("in ./in/a.mata in/a.mata --out-dir out", 0).0.len(), 1);
}

#[test]
fn no_input_is_ever_replaced() {
    let sandbox = sandbox_with(&["in/a.mata", "in/b.mata"]);
    sandbox.write("in/a.json", "{\"seed\": 1}\n");
    sandbox.shell("ln -s in alias; mkdir links; ln -s ../in/b.mata links/a.mata").ok();
    let before = sandbox.files("in");
    for options in [
        "--out-dir in",
        "--out-dir alias",
        "--out-dir in/new/..",
        "--out-dir links",
        "--out-dir in --to json",
        "--out-dir out --report in/a.mata",
        "--out-dir out --report out/a.mata",
    ] {
        sandbox.run(&format!("batch in {options}")).fails(2, &["would replace"]);
        assert_eq!(sandbox.files("in"), before);
    }
}

#[test]
fn an_output_folder_or_a_loop_inside_the_input_is_not_read() {
    let sandbox = sandbox_with(&["in/a.mata"]);
    symlink(".", sandbox.path("in/loop")).unwrap();
    for _ in 0..2 {
        assert_eq!(sandbox.batch("in --out-dir in/out", 0).with("ok"), ["in/a.mata"]);
    }
}

#[test]
fn only_a_mona_file_loses_the_extension_dfa() {
    let sandbox = Sandbox::with("in/other.dfa", ENDS_WITH_AB);
    sandbox.write("in/notes.dfa", "Remember to minimize.");
    let bits = "@NFA-bits\n%Initial p\n%Final q\np a0 q\n";
    sandbox.pipe("convert - -o in/mona.dfa", bits).ok();
    sandbox.batch("in --out-dir out --to json", 0);
    assert_eq!(Vec::from_iter(sandbox.visible("out").into_keys()), ["mona.json", "other.dfa.json"]);
}
