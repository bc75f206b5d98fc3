//! All the outputs of a command appear together, replace no input, and are only ever text.

use std::io::Write;

use crate::harness::{ENDS_WITH_AB, Run, Sandbox, entry_count, nth_from_end};

const RULES: &str = "a.{3}b\nc.{3}d\ne.{3}f\n";
const SPLIT: &str = "split a.rules --bytes --match search --max-states 60 --out-dir parts";

#[test]
fn clashes_and_unwritable_files_are_found_before_any_work() {
    // Converting this would end at the limit, with status 3.
    let sandbox = Sandbox::with("in.mata", nth_from_end(40));
    sandbox.write("syms", "<eps> 0\na 1\n");
    sandbox.shell("ln -s in.mata link; mkdir folder.att").ok();
    let before = sandbox.files(".");
    for (options, cause) in [
        ("-o a.att --att-write-symbols in.mata", "is the input"),
        ("-o a.att --att-write-symbols link", "is the input"),
        ("-o a.att --att-write-symbols ./a.att", "replace another output"),
        ("-o a.att --att-write-symbols folder.att", "folder.att"),
        ("-o syms --att-symbols syms", "is the input"),
        ("-o folder.att", "folder.att"),
        ("-o absent/a.att", "create its folder"),
    ] {
        for command in ["convert", "complement"] {
            sandbox.run(&format!("{command} in.mata --max-states 9 {options}")).fails(2, &[cause]);
        }
    }
    for (options, cause) in [
        ("--no-output --stats link", "is the input"),
        ("-o a.att --att-write-symbols s --stats s", "replace another output"),
        ("--stats folder.att", "folder.att"),
    ] {
        sandbox.run(&format!("convert in.mata --max-states 9 {options}")).fails(2, &[cause]);
    }
    assert!(sandbox.files(".") == before);
}

#[test]
fn only_the_automaton_may_take_the_place_of_its_input() {
    let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
    sandbox.run("convert in.mata -o in.mata").ok();
    assert_eq!(sandbox.run("info in.mata --json").json()["deterministic"], true);
}

#[test]
#[cfg(target_os = "linux")]
fn a_failure_of_any_output_leaves_all_the_old_ones() {
    let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
    ["a.att", "syms"].iter().for_each(|name| sandbox.write(name, "old"));
    let before = sandbox.files(".");
    for options in [
        "-o a.att --att-write-symbols syms --stats /dev/full",
        "-o a.att --att-write-symbols syms --stats - > /dev/full",
        "-o a.att --att-write-symbols /dev/full --stats syms",
        "--to att --att-write-symbols syms > /dev/full",
    ] {
        sandbox.shell(&format!("powerset convert in.mata {options}")).fails(2, &["No space"]);
        assert!(sandbox.files(".") == before, "{options}");
    }
}

#[test]
fn a_closed_pipe_does_not_cost_the_files() {
    for (options, file) in [("-o a.att --stats -", "a.att"), ("--stats stats", "stats")] {
        let sandbox = Sandbox::new();
        let mut child = sandbox.spawn(&format!("convert - {options}"));
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(ENDS_WITH_AB.as_bytes()).unwrap();
        Run::of(child).ok();
        assert_eq!(sandbox.names("."), [file]);
    }
}

#[test]
fn a_failed_split_leaves_the_earlier_one() {
    let sandbox = Sandbox::with("a.rules", RULES);
    sandbox.run(SPLIT).ok();
    let before = sandbox.files("parts");
    assert!(before.len() > 2);
    sandbox.run(&format!("{SPLIT} --to c --c-prefix my-lexer")).fails(2, &["my-lexer"]);
    sandbox.shell(&format!("ulimit -f 1; powerset {SPLIT}")).fails(2, &["too large"]);
    assert!(sandbox.files("parts") == before);
}

/// Takes the place of `close`, and reports a lack of quota for our temporary files and the report.
const FAILING_CLOSE: &str = r#"
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
int close(int descriptor) {
    char link[64], name[4096] = {0};
    sprintf(link, "/proc/self/fd/%d", descriptor);
    int fails = readlink(link, name, 4095) > 0 && lseek(descriptor, 0, SEEK_END) > 0
        && (strstr(name, "powerset-tmp") || strstr(name, "/report"));
    int result = syscall(SYS_close, descriptor);
    if (fails) errno = EDQUOT;
    return fails ? -1 : result;
}
"#;

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_write_error_that_comes_only_at_close_is_an_error() {
    let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
    sandbox.write("close.c", FAILING_CLOSE);
    sandbox.shell("cc -shared -fPIC close.c -o close.so").ok();
    for command in [
        "convert in.mata -o new.mata",
        "explain in.mata -o new.txt",
        "batch in.mata -o new",
        "batch in.mata --no-output --report report",
        "convert in.mata > report",
    ] {
        let run = sandbox.shell(&format!("export LD_PRELOAD=$PWD/close.so; powerset {command}"));
        run.fails(2, &["quota"]);
    }
    let names = ["close.c", "close.so", "in.mata", "new/.powerset-journal", "report"];
    assert_eq!(sandbox.names("."), names);
}

fn with_many_inputs() -> Sandbox {
    let sandbox = Sandbox::new();
    (0..200).for_each(|index| sandbox.write(&format!("in/{index}.mata"), ENDS_WITH_AB));
    sandbox
}

#[test]
fn a_batch_whose_report_is_cut_short_fails() {
    for options in ["--no-output", "-o out --report -", "-o out --report /dev/stdout"] {
        let sandbox = with_many_inputs();
        let mut child = sandbox.spawn(&format!("batch --files-from - {options}"));
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(b"in\n").unwrap();
        Run::of(child).fails(2, &["report"]);
        let outputs = if options.starts_with("-o") { 201 } else { 0 };
        assert_eq!(entry_count(&sandbox.path("out")), outputs, "{options}");
    }
}

#[test]
fn a_report_to_standard_output_appends() {
    let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
    sandbox
        .shell("echo kept > log; powerset batch in.mata --no-output --report /dev/stdout >> log")
        .ok();
    assert!(sandbox.read("log").starts_with("kept\n{"));
}

#[test]
fn a_batch_holds_few_files_open() {
    let sandbox = with_many_inputs();
    (0..100).for_each(|shard| sandbox.write(&format!("out/.powerset-journal-{shard}-of-100"), ""));
    for options in ["", "--sync", "--resume"] {
        sandbox.shell(&format!("ulimit -n 40; powerset batch in -o out -j 4 {options}")).ok();
    }
}

#[test]
fn control_characters_in_names_stay_text() {
    let name = "p\u{1b}[2J\u{9b}\r";
    let automaton = serde_json::json!({
        "states": [name, "q"], "alphabet": ["a"], "start": name, "accepting": ["q"],
        "transitions": [[name, "a", "q"]],
    });
    let sandbox = Sandbox::with("in.json", automaton.to_string());
    for (command, status) in [
        ("closure in.json", 0),
        ("closure in.json absent", 2),
        ("run in.json a --trace --paths", 0),
        ("explain in.json", 0),
        ("info absent\u{1b}[2J.json", 2),
    ] {
        let arguments = command.split(' ');
        let run = Run::of(sandbox.command().args(arguments).spawn().unwrap());
        let text = run.exits(status).to_owned() + &run.stderr;
        assert!(text.contains("[2J") && !text.contains(['\u{1b}', '\u{9b}', '\r']), "{text:?}");
    }
}
