//! Lines, comments, numbering and detection.

use powerset_io::{Document, Error, Format, LabelId, MatchMode, ReadOptions};

use super::{compile, labels};
use crate::support::assert_refused;

fn read(text: &str, options: &ReadOptions) -> Result<Document, Error> {
    powerset_io::read(text.as_bytes(), "in.rules", options)
}

#[test]
fn comments_and_blank_lines_are_not_rules() {
    let text = "\u{feff}# names\r\n\r\nif\r\n  # more\r\n\t/[a-z]+ /i  \r\n\\#\\ \r\n";
    let document = read(text, &ReadOptions::new().strict(true)).unwrap();
    let lines = [0, 1, 2, 3].map(|rule| document.rule_line(LabelId::new(rule)));
    assert_eq!(lines, [Some(3), Some(5), Some(6), None]);
    let nfa = document.into_nfa().unwrap();
    assert_eq!(["if", "IF ", "# "].map(|word| labels(&nfa, word)), [[0], [1], [2]]);
    assert_eq!(nfa.label_name(LabelId::new(1)), Some("/[a-z]+ /i"));
}

#[test]
fn a_given_pattern_is_never_trimmed_or_a_comment() {
    let nfa = compile(&["# a ", "", "a\nb"], &ReadOptions::new());
    assert_eq!(["# a ", "", "a\nb"].map(|word| labels(&nfa, word)), [[0], [1], [2]]);
}

#[test]
fn doubtful_lines_are_warned_of() {
    let document = read("a \n\"/b/i\n", &ReadOptions::new()).unwrap();
    let lines: Vec<_> = document.warnings().iter().map(|warning| warning.line()).collect();
    assert_eq!(lines, [Some(1), Some(2)]);
    assert_eq!(labels(&document.automata()[0], "a"), [0]);
}

#[test]
fn damaged_lines_are_refused() {
    let snort = "alert tcp any any -> any 80 (msg:\"x\"; pcre:\"/a/\"; sid:1;)";
    let cases = [
        ("a\n\n  /b(?=c)/\n", "3:5", "rule 1: the look-ahead"),
        ("/abc\n", "1:1", "never closed"),
        ("/abc/iq\n", "1:7", "unknown flag `q`"),
        (snort, "1:1", "whole Snort rule"),
    ];
    assert_refused(Format::Rules, &cases);
    let error = read("# nothing\n", &ReadOptions::new()).unwrap_err();
    assert_eq!(error.to_string(), "in.rules: expected a rule, but there is none");
}

#[test]
fn every_skipped_rule_is_warned_of_and_keeps_its_number() {
    let text = "(a)\\1\n".repeat(30) + "b\n[^\\s\\S]\n";
    let document = read(&text, &ReadOptions::new().skip_unsupported(true)).unwrap();
    let lines = document.warnings().iter().map(|warning| warning.line().unwrap());
    assert!(lines.eq(1..=30));
    let nfa = document.into_nfa().unwrap();
    assert_eq!(labels(&nfa, "b"), [30]);
    assert_eq!(nfa.label_ids(), [30, 31].map(LabelId::new));
}

#[test]
fn the_extension_or_slashes_tell_the_format() {
    let format = |text: &str, name| {
        powerset_io::read(text.as_bytes(), name, &ReadOptions::new()).map(|it| it.format()).ok()
    };
    for name in ["a.rules", "a.pcre", "a.regex"] {
        assert_eq!(format("p\na,p->q\nq\n", name), Some(Format::Rules));
    }
    assert_eq!(format("# ids\n/a+/i\n/b/\n", "input"), Some(Format::Rules));
    assert_eq!(format("/usr/bin\n/usr/lib\n", "input"), None);
}

#[test]
fn a_long_file_is_numbered_in_order_and_no_state_is_shared() {
    let text: String = (0..3000).map(|rule| format!("x{rule}y{}\n", ["", "+"][rule % 2])).collect();
    let options = ReadOptions::new().match_mode(MatchMode::Contains);
    let nfa = read(&text, &options).unwrap().into_nfa().unwrap();
    assert_eq!(labels(&nfa, "x2999y x0y x1500y"), [0, 1500, 2999]);
    let starts: Vec<_> = nfa.start_states().iter().collect();
    let rule = |state| starts.partition_point(|&start| start <= state);
    assert_eq!((starts.len(), nfa.epsilon_count()), (3000, 0));
    assert!(
        nfa.states().all(|from| nfa.transitions(from).iter().all(|it| rule(it.1) == rule(from)))
    );
}

#[test]
fn a_watcher_can_refuse_what_a_short_text_stands_for() {
    let options = ReadOptions::new().watch(|bytes| bytes < 100_000);
    assert!(read(r"\w{2}", &options).is_ok());
    let error = read(r"\w{20}", &options).unwrap_err();
    assert_eq!(error.io_error_kind(), Some(std::io::ErrorKind::Interrupted));
}

#[test]
fn skipping_every_rule_leaves_the_empty_language() {
    let document = read("(?=a)\n", &ReadOptions::new().skip_unsupported(true)).unwrap();
    assert!(document.warnings()[1].to_string().ends_with("no rule matches any word"));
    assert!(document.automata()[0].is_deterministic() && document.automata()[0].is_empty());
}

#[test]
fn a_short_text_that_takes_long_can_be_stopped() {
    let error = read(&"a{5000}\n".repeat(100), &ReadOptions::new().stop_when(|| true)).unwrap_err();
    assert_eq!(error.io_error_kind(), Some(std::io::ErrorKind::Interrupted));
}
