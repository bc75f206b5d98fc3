//! Rule files and patterns.

mod corpus;
mod files;
mod random;
mod spellings;
mod textbook;
mod writing;

use powerset_io::{LabelId, MatchMode, Nfa, ReadOptions};

const MODES: [MatchMode; 3] = [MatchMode::Whole, MatchMode::Search, MatchMode::Contains];

#[track_caller]
fn compile(patterns: &[&str], options: &ReadOptions) -> Nfa {
    let document = powerset_io::read_patterns(patterns, options);
    document.unwrap_or_else(|error| panic!("{error}")).into_nfa().unwrap()
}

fn labels(nfa: &Nfa, word: impl AsRef<[u8]>) -> Vec<usize> {
    nfa.match_labels(word.as_ref()).into_iter().flatten().map(LabelId::index).collect()
}

/// The first line of the error that one pattern gives.
#[track_caller]
fn refusal(pattern: &str, options: &ReadOptions) -> String {
    let error = powerset_io::read_patterns([pattern], options).expect_err(pattern);
    error.to_string().lines().next().unwrap().to_owned()
}
