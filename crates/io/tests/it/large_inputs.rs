//! A large text is read in blocks, on several threads, and gives just what it would give as a whole.

use powerset_core::Nfa;
use powerset_io::Format::{Att, Aut, Ba, Mata};
use powerset_io::{Format, ReadOptions};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::random;

const TEXTS: &[&str] = &[
    "a",
    "b",
    "0",
    "é",
    "tau",
    "a-text-of-more-than-sixteen-bytes",
    "a-text-of-more-THAN-sixteen-bytes",
];

/// Lines that are wrong, doubtful or only unusual, for any of the formats. `§` is a state's number.
#[rustfmt::skip]
const ODD_LINES: &[&str] = &[
    "", " ", "§", "q§", "# note", "% note", "--", "§\tInfinity", "§\t0§\ta\ta", "§ § b b", "§\t§\t@0@\t@0@",
    "§\t§\ta\tb", "§\t§\ta\ta\t0.000000", "§\t§\ta\ta\tInfinity", "§\t123456789\ta\ta", "§\t4000000000\ta\ta",
    "q§ a \\", "%Final q§ \\", "q§ a other", "q§ a|b q§", "q§ new q§", "%Epsilon a", "%Alias a b", "%Alias q7 q8",
    "@NFA-explicit\n%Alphabet a\n%Initial q1", "@NFA-intervals", "a,q§->other", "a,q§ ->q§", "a,q§->q§ ",
    "(§, \"a\", §)", "(§,a,99999)", "\x04des (0,0,1)", "\r", "\u{feff}", "\0",
];

fn text(format: Format, line_count: usize, rng: &mut impl Rng) -> String {
    let mut lines: Vec<String> = Vec::new();
    for _ in 0..line_count {
        let ([from, to], on) =
            ([0; 2].map(|_| rng.random_range(0..1500)), TEXTS.choose(rng).unwrap());
        lines.push(match format {
            Att => format!("{from}\t{to}\t{on}\t{on}"),
            Ba => format!("{on},q{from}->q{to}"),
            Aut => format!("({from},\"{on}\",{to})"),
            _ => format!("q{from} {on} q{to}"),
        });
    }
    for _ in 0..rng.random_range(0..3) {
        let odd =
            ODD_LINES.choose(rng).unwrap().replace('§', &rng.random_range(0..1500).to_string());
        lines[rng.random_range(40..line_count)] = odd;
    }
    let (head, tail) = match format {
        Att => (String::new(), "7\n"),
        Ba => ("q3\n".to_owned(), "q7"),
        Aut => (format!("des (0,{line_count},1500)\n"), ""),
        _ => ("@NFA-explicit\n%Initial q3\n".to_owned(), "%Final q7\n"),
    };
    let text = format!("{head}{}\n{tail}", lines.join("\n"));
    if rng.random_bool(0.2) { text.replace('\n', "\r\n") } else { text }
}

fn outcome(text: &str) -> Result<(Vec<Nfa>, Vec<String>), String> {
    let document = powerset_io::read(text.as_bytes(), "in", &ReadOptions::new());
    let document = document.map_err(|error| error.to_string())?;
    let warnings = document.warnings().iter().map(ToString::to_string).collect();
    Ok((document.into_automata(), warnings))
}

/// Whether it is an automaton. A byte-order mark keeps a text from being read in blocks.
#[track_caller]
fn check(text: &str, case: impl std::fmt::Debug) -> bool {
    let (in_blocks, whole) = (outcome(text), outcome(&format!("\u{feff}{text}")));
    let messages = |outcome: &Result<(_, Vec<_>), _>| outcome.clone().map(|(_, warnings)| warnings);
    assert_eq!(messages(&in_blocks), messages(&whole), "{case:?}");
    assert!(in_blocks == whole, "{case:?}");
    whole.is_ok()
}

#[test]
fn automata_warnings_and_errors_are_those_of_the_whole_text() {
    for format in [Att, Aut, Ba, Mata] {
        let is_read =
            |&seed: &u64| check(&text(format, 2000, &mut random::rng(seed)), (format, seed));
        let read = (0..30).filter(is_read).count();
        assert!((3..30).contains(&read), "{format}: {read}");
    }
}

#[test]
fn lines_may_cross_blocks_and_fill_them() {
    let moves =
        "q1 a-text-of-more-than-sixteen-bytes q2\nq2 a-text-of-more-than-sixteen-bytes q3\n"
            .repeat(15_000);
    let long_line = format!("#{}\n", "x".repeat(2 << 20));
    let start = format!("@NFA\n%Initial q1\n{moves}{long_line}{moves}");
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            assert!(check(&format!("{start}%Final q3\rq3 b q4\n{moves}q4 c q5"), threads));
            let error = outcome(&format!("{start}q1 a\n{moves}")).unwrap_err();
            assert!(error.starts_with("in:60004:5: expected a target"), "{error}");
        });
    }
}
