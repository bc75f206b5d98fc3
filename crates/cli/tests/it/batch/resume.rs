//! Nothing is lost, and nothing is done twice.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::time::{Duration, UNIX_EPOCH};

use super::Report;
use crate::harness::{ENDS_WITH_AB, Sandbox, nth_from_end, repository, signal, wait_for};

const FILES: usize = 40;

/// Inputs, and the outputs of an unbroken run.
fn with_expected() -> (Sandbox, BTreeMap<String, Vec<u8>>) {
    let sandbox = Sandbox::with_inputs(FILES);
    sandbox.batch("in --out-dir expected", 0);
    let expected = sandbox.outputs("expected");
    assert_eq!(expected.len(), FILES);
    (sandbox, expected)
}

/// Asserts that what is visible is whole, and that a resumed run adds exactly the rest.
#[track_caller]
fn assert_resumes(sandbox: &Sandbox, out: &str, expected: &BTreeMap<String, Vec<u8>>) -> usize {
    let visible = sandbox.visible(out);
    assert!(visible.iter().all(|(name, content)| *content == expected[name]));
    let report = sandbox.batch(&format!("in --out-dir {out} --resume"), 0);
    assert_eq!(report.with("skipped").len(), visible.len());
    assert!(sandbox.outputs(out) == *expected, "{:?}", sandbox.names(out));
    visible.len()
}

#[test]
fn a_run_that_is_stopped_anywhere_resumes_to_the_same_bytes() {
    let (sandbox, expected) = with_expected();
    sandbox.shell("mkfifo silent.mata").ok();
    for (point, name) in (0..FILES).step_by(2).zip(["KILL", "KILL", "INT", "TERM"].iter().cycle()) {
        let (out, report) = (format!("out{point}"), format!("report{point}"));
        // The pipe comes last and never ends, so the run cannot outrun the signal.
        let mut child =
            sandbox.spawn(&format!("batch in silent.mata --out-dir {out} --report {report}"));
        let lines = || fs::read_to_string(sandbox.path(&report)).map(|text| text.lines().count());
        wait_for(&mut child, || lines().is_ok_and(|lines| lines >= point));
        if *name == "KILL" {
            child.kill().unwrap();
        } else {
            signal(&mut child, name);
        }
        assert_eq!(child.wait().unwrap().code(), None);
        if *name != "KILL" {
            assert!(sandbox.outputs(&out) == sandbox.visible(&out), "{name} left a temporary file");
        }
        assert!(assert_resumes(&sandbox, &out, &expected) >= point);
    }
}

#[test]
fn a_run_with_failed_writes_resumes_to_the_same_bytes() {
    let (sandbox, expected) = with_expected();
    let run = sandbox.shell("ulimit -f 24; powerset batch in --out-dir out --report -");
    let report = Report::parse(run.exits(2));
    assert!(report.with("error").iter().all(|input| report.message(input).contains("too large")));
    assert!(sandbox.outputs("out") == sandbox.visible("out"));
    assert_eq!(assert_resumes(&sandbox, "out", &expected), report.with("ok").len());
}

#[test]
fn only_what_is_missing_or_changed_is_redone() {
    let sandbox = Sandbox::with_inputs(9);
    let first = sandbox.batch("in --out-dir out", 0);

    let edited = sandbox.path("in/0/3.mata");
    let time = edited.metadata().unwrap().modified().unwrap();
    fs::write(&edited, nth_from_end(4).replace("q0 a q1", "q0 b q1")).unwrap();
    File::open(&edited).unwrap().set_modified(time).unwrap();
    fs::remove_file(sandbox.path("out/1/1.mata")).unwrap();
    sandbox.write("out/2/2.mata", "damaged");
    sandbox.write("in/new.mata", nth_from_end(2));
    sandbox.write("in/0/6.mata", sandbox.read("in/0/6.mata"));

    let second = sandbox.batch("./in --out-dir out --resume --threads 1 --sets lists", 0);
    assert_eq!(
        second.with("ok"),
        ["./in/0/3.mata", "./in/1/1.mata", "./in/2/2.mata", "./in/new.mata"]
    );
    assert_eq!(second.0["./in/0/6.mata"]["dfa_states"], first.0["in/0/6.mata"]["dfa_states"]);
    sandbox.batch("in --out-dir expected", 0);
    assert!(sandbox.outputs("out") == sandbox.outputs("expected"));
}

#[test]
fn other_options_redo_everything() {
    let sandbox = Sandbox::with_inputs(3);
    for options in
        ["", "--names letters", "", "--minimize", "--complete", "--section 1", "--all-subsets", ""]
    {
        let arguments = format!("in --out-dir out --resume {options}");
        assert_eq!(sandbox.batch(&arguments, 0).with("ok").len(), 3, "{options}");
        assert_eq!(sandbox.batch(&arguments, 0).with("skipped").len(), 3, "{options}");
    }
    let records = sandbox.read("out/.powerset-journal").matches("dfa_states").count();
    assert!(records <= 9, "the journal keeps growing: {records}");
}

#[test]
fn a_torn_journal_costs_one_conversion() {
    let sandbox = Sandbox::with_inputs(3);
    sandbox.batch("in --out-dir out", 0);
    let journal = sandbox.read("out/.powerset-journal");
    sandbox.write("out/.powerset-journal", &journal[..journal.len() - 9]);
    assert_eq!(sandbox.batch("in --out-dir out --resume", 0).with("ok").len(), 1);
    assert_eq!(sandbox.batch("in --out-dir out --resume", 0).with("ok").len(), 0);
}

fn stored(name: &str) -> Vec<u8> {
    fs::read(repository().join("snapshots/journals").join(name)).unwrap()
}

#[test]
fn a_journal_of_the_second_release_still_resumes_under_each_option() {
    let sandbox = Sandbox::with("out/.powerset-journal", stored("0.2.0/journal"));
    sandbox.write("syms", stored("0.2.0/syms"));
    sandbox.write("out/0.json.gz", stored("0.2.0/0.json.gz"));
    let written = UNIX_EPOCH + Duration::new(1_798_156_993, 258_052_837);
    File::open(sandbox.path("out/0.json.gz")).unwrap().set_modified(written).unwrap();
    let all_options = String::from_utf8(stored("0.2.0/options")).unwrap();
    for (index, options) in all_options.lines().enumerate() {
        let input = format!("in/{index}.mata");
        sandbox.write(&input, ENDS_WITH_AB);
        let report = sandbox.batch(&format!("{input} --out-dir out --resume {options}"), 0);
        assert_eq!(report.with("skipped"), [input], "{options}");
    }
}

#[test]
fn a_journal_of_the_first_release_still_resumes() {
    let sandbox = Sandbox::with("in/a.mata", ENDS_WITH_AB);
    sandbox.write("out/.powerset-journal", stored("0.1.0/journal"));
    sandbox.write("out/a.mata", sandbox.run("convert in/a.mata").ok());
    let written = UNIX_EPOCH + Duration::new(1_797_843_544, 96_611_213);
    File::open(sandbox.path("out/a.mata")).unwrap().set_modified(written).unwrap();
    sandbox.write("syms", "<eps> 0\na 1\n");
    let many = "--no-output --from mata --to json.gz --section 1 --minimize --names letters \
                --jflap-labels lists --att-dialect hfst --att-symbols syms";
    for options in ["", many] {
        let report = sandbox.batch(&format!("in --out-dir out --resume {options}"), 0);
        assert_eq!(report.with("skipped"), ["in/a.mata"], "{options}");
    }
}
