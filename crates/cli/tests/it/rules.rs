//! Rule files and patterns as the input of every command.

use crate::harness::Sandbox;

#[test]
fn patterns_stand_for_the_input_and_the_next_argument_keeps_its_meaning() {
    let sandbox = Sandbox::new();
    let verdicts = "{\"accepted\":true,\"labels\":[0,1]}\n{\"accepted\":true,\"labels\":[1]}\n";
    for arguments in ["-e -?a+ -e a|b a b", "a b -qe -?a+ --pattern=a|b"] {
        assert_eq!(sandbox.run(&format!("run --json {arguments}")).ok(), verdicts);
    }
    assert_eq!(
        sandbox.shell("powerset run -e 'a*' ''").ok(),
        "ε: accepted with labels {0=\"a*\"}\n"
    );
    assert_eq!(sandbox.run("closure -e ab q1").ok(), "E({q1}) = {q1}\n");
    assert_eq!(sandbox.run("info re:abc --json").json()["states"], 4);
    sandbox.run("info -e a b.rules").fails(2, &["unexpected argument", "b.rules"]);
    sandbox.run("info").fails(2, &["<IN>"]);
}

#[test]
fn every_command_takes_rules() {
    let sandbox = Sandbox::with("a.rules", "a+\nb\n");
    for command in
        ["translate", "remove-epsilon", "trim", "star", "reverse", "complement", "convert"]
    {
        let from_file = sandbox.run(&format!("{command} a.rules")).json();
        assert_eq!(sandbox.run(&format!("{command} -e a+ -e b")).json(), from_file);
    }
    for command in ["union", "concat", "intersect"] {
        sandbox.run(&format!("{command} a.rules re:aa -o {command}.json")).ok();
    }
    sandbox.run("equiv concat.json re:(a+|b)aa").ok();
    sandbox.run("included re:aa a.rules").ok();
    assert!(sandbox.run("equiv re:a+ re:a*").exits(1).contains("accepted by B (re:a*)"));
    sandbox.run("equiv re:.*é re:é --match search").ok();
    sandbox.run("equiv re:\\d re:[0-9]").exits(1);
    sandbox.run("equiv re:\\d re:[0-9] --bytes").ok();
}

#[test]
fn a_match_mode_without_rules_is_warned_about() {
    let sandbox = Sandbox::new();
    sandbox.run("convert -e a -o a.json").ok();
    sandbox.write("text", "a\n");
    for (arguments, warns) in [
        ("convert a.json --match search", true),
        ("info a.json --match contains", true),
        ("scan a.json text --match contains", true),
        ("equiv a.json a.json --match search", true),
        ("convert a.json --match whole", false),
        ("convert -e a --match search", false),
        ("scan a.json text", false),
        ("included a.json re:a --match search", false),
    ] {
        let run = sandbox.run(arguments);
        run.ok();
        assert_eq!(run.stderr.contains("applies only to rules"), warns, "{arguments}: {run:?}");
    }
}

#[test]
fn a_file_whose_name_starts_like_a_pattern_is_a_file() {
    let sandbox = Sandbox::with("re:x.rules", "abc\n");
    sandbox.run("run re:x.rules abc").ok();
}

#[test]
fn a_batch_turns_rule_files_into_json_and_notices_other_options() {
    let sandbox = Sandbox::with("in/a.rules", "ab\n(c)\\1\n");
    sandbox.run("batch in --out-dir out").exits(2);
    let batch = "batch in --out-dir out --minimize --skip-unsupported";
    sandbox.run(batch).exits(0);
    sandbox.run("run out/a.json xabx").exits(1);
    sandbox.run(&format!("{batch} --match contains --resume")).exits(0);
    sandbox.run("run out/a.json xabx").ok();
}

#[test]
fn a_rule_that_cannot_be_read_is_named() {
    let sandbox = Sandbox::with("a.rules", "# two\nb\n/a(?=b)/i\n");
    let parts = ["a.rules:3:3: rule 1: the look-ahead `(?=`", "--skip-unsupported"];
    sandbox.run("convert a.rules").fails(2, &parts);
    let (run, peak) = sandbox.run_measured("convert -e a{1000}{1000}{1000}");
    run.fails(2, &["pattern:1:1", "limit"]);
    assert!(peak < 100 << 20, "{peak}");
}

#[test]
fn a_pattern_is_written_on_request_and_reads_back() {
    let sandbox = Sandbox::with_examples();
    sandbox.run("convert examples/contains-101-or-11.table --minimize -o out.regex").ok();
    sandbox.run("equiv out.regex examples/contains-101-or-11.table").ok();
    assert_eq!(sandbox.run("convert -e (a|b)*b* --minimize --to regex").ok(), "[ab]*\n");
    let tangled = "convert -e (a|b)*a(a|b){9} --minimize -o tangled.regex";
    sandbox.run(tangled).fails(3, &["tangled.regex", "limit of 2000000 bytes"]);
    assert!(!sandbox.path("tangled.regex").exists());
}

#[test]
fn code_is_written_by_extension_or_name_and_with_a_prefix() {
    let sandbox = Sandbox::with("in/a.rules", "a*a\n");
    sandbox.run("convert in/a.rules -o a.rs").ok();
    assert_eq!(sandbox.run("convert in/a.rules --to rust").ok(), sandbox.read("a.rs"));
    sandbox.run("batch in --out-dir out --to c --c-prefix lexer").exits(0);
    assert!(sandbox.read("out/a.c").contains("lexer_step("));
    assert!(sandbox.run("translate -e a --to c --c-prefix one").ok().contains("one_step("));
    sandbox.run("translate in/a.rules --to c").fails(2, &["this is an NFA"]);
}
