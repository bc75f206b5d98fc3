//! `scan` and `words`.

use std::io::{BufRead, BufReader, Write};

use crate::harness::{ENDS_WITH_AB, Sandbox};

const RULES: &str = "\\bcat\\b\n/^dog$/i\na.{40}z\n";

fn line(file: &str, line: u32, labels: &str) -> String {
    format!("{{\"file\":\"{file}\",\"line\":{line},\"labels\":[{labels}]}}\n")
}

#[test]
fn lines_are_scanned_as_people_save_them() {
    let sandbox = Sandbox::with("pets.rules", RULES);
    let long = "x".repeat(3_000_000);
    let text =
        [b"\xef\xbb\xbfDog\r\ncats\n\xff cat\n\n", long.as_bytes(), b" cat", &[b' '; 39], b"z"];
    sandbox.write("a.log", text.concat());
    let expected = |file| line(file, 1, "1") + &line(file, 3, "0") + &line(file, 5, "0,2");
    let run = sandbox.shell("gzip -k a.log && powerset scan pets.rules a.log a.log.gz --json");
    assert_eq!((run.status.unwrap(), run.stdout), (0, expected("a.log") + &expected("a.log.gz")));
    let run = sandbox.shell("powerset scan pets.rules --match whole --json < a.log.gz");
    assert_eq!(run.stdout, line("-", 1, "1"));
    let run = sandbox.pipe("scan pets.rules", "cats\ndogs\n");
    assert_eq!((run.status.unwrap(), &*run.stdout), (1, ""));
}

#[test]
fn any_automaton_reads_whole_lines() {
    let run = Sandbox::with("nfa.mata", ENDS_WITH_AB).pipe("scan nfa.mata", "aab\naba\ncab\nab");
    assert_eq!((run.status.unwrap(), &*run.stdout), (0, "-:1: accepted\n-:4: accepted\n"));
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_the_others_are_scanned() {
    let sandbox = Sandbox::with("a.log", "cat\n");
    let script =
        "seq 9999 | gzip | head -c 200 > cut.gz; powerset scan -e ^cat cut.gz no.log a.log --json";
    let run = sandbox.shell(script);
    assert_eq!((run.status.unwrap(), &*run.stdout), (2, &*line("a.log", 1, "0")));
    for part in ["cut.gz: the gzip data is truncated", "no.log", "2 files could not be read"] {
        assert!(run.stderr.contains(part), "{}", run.stderr);
    }
}

#[test]
fn a_match_is_printed_before_the_input_ends() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("scan -e cat --json");
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"a cat\n").unwrap();
    let mut first = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut first).unwrap();
    drop(stdin);
    assert_eq!((first, child.wait().unwrap().code()), (line("-", 1, "0"), Some(0)));
}

#[test]
fn words_are_listed_counted_and_sampled() {
    let sandbox = Sandbox::with("nfa.mata", ENDS_WITH_AB);
    let output = |arguments: &str| sandbox.run(&format!("words {arguments}")).stdout;
    assert_eq!(output("nfa.mata --first 4"), "ab\naab\nbab\naaab\n");
    assert_eq!(output("nfa.mata --count 70"), "295147905179352825856\n");
    assert_eq!(output("-e [a-z]+ --count 2 --json"), "{\"length\":2,\"count\":\"676\"}\n");
    assert_eq!(output("-e [\\n\\xff]?|é --bytes"), "\n\\n\n\\xff\né\n");
    assert_eq!(output("-e b -e [ab] --json --first 2").lines().last(), {
        Some("{\"word\":\"b\",\"hex\":\"62\",\"labels\":[0,1]}")
    });
    let sample = output("-e x.+ --sample 20 --length 6 --seed 3 --hex");
    assert_ne!(sample, output("-e x.+ --sample 20 --length 6 --hex"));
    let run = sandbox.pipe("run -e x.+ --hex --words -", &sample);
    assert_eq!((run.status.unwrap(), run.stdout.lines().count()), (0, 20));
    assert_eq!(sandbox.run("words nfa.mata --sample 1 --length 1").status.unwrap(), 1);
    assert_eq!(sandbox.run("words nfa.mata --first 1 --count 1").status.unwrap(), 2);
}
