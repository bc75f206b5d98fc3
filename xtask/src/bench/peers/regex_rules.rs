//! The driver for regex-automata on a rule file: from the text to its dense DFA with all matches.
//!
//! Its states are not the textbook's, so the driver checks answers instead: those of the file
//! `NAME.words.tsv`, where a corpus has one beside the rules.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};

use crate::bench::process::{DONE, READY};
use crate::workspace;

/// The options are those of `powerset convert`.
#[derive(Debug, clap::Args)]
pub struct Args {
    input: PathBuf,
    #[arg(long = "match", value_parser = ["whole", "search"])]
    mode: String,
    #[arg(long)]
    bytes: bool,
    #[arg(long)]
    minimize: bool,
}

/// Prints the seconds that the build takes.
pub fn drive(args: &Args) -> Result<()> {
    let text = workspace::read(&args.input)?;
    let (start_kind, anchored) = match args.mode.as_str() {
        "whole" => (StartKind::Anchored, Anchored::Yes),
        _ => (StartKind::Unanchored, Anchored::No),
    };
    let config = dense::Config::new().start_kind(start_kind).match_kind(MatchKind::All);
    println!("{READY}");
    let started = Instant::now();
    let patterns: Vec<String> = text.lines().map(with_inline_flags).collect();
    let dfa = dense::Builder::new()
        .configure(config.accelerate(false).minimize(args.minimize))
        .syntax(syntax::Config::new().unicode(!args.bytes).utf8(false))
        .thompson(thompson::Config::new().utf8(false).which_captures(WhichCaptures::None))
        .build_many(&patterns)?;
    let seconds = started.elapsed().as_secs_f64();
    println!("{DONE}");

    let words = args.input.with_extension("words.tsv");
    if words.exists() {
        check_words(&dfa, anchored, &workspace::read(&words)?)?;
    }
    println!("{seconds}");
    Ok(())
}

/// `/a/i` becomes `(?i)a`.
pub fn with_inline_flags(rule: &str) -> String {
    match rule.strip_prefix('/').and_then(|rest| rest.rsplit_once('/')) {
        Some((pattern, "")) => pattern.to_owned(),
        Some((pattern, flags)) => format!("(?{flags}){pattern}"),
        None => rule.to_owned(),
    }
}

/// Each line has a word in hexadecimal, a tab, and the rules that match it.
fn check_words(dfa: &dense::DFA<Vec<u32>>, anchored: Anchored, table: &str) -> Result<()> {
    for line in table.lines() {
        let (hex, expected) = line.split_once('\t').context("a line of words has no tab")?;
        let mut state = dfa.start_state(&start::Config::new().anchored(anchored))?;
        for digits in hex.as_bytes().chunks(2) {
            state = dfa.next_state(state, u8::from_str_radix(str::from_utf8(digits)?, 16)?);
        }
        let end = dfa.next_eoi_state(state);
        let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
        let mut rules: Vec<_> = (0..count).map(|it| dfa.match_pattern(end, it).as_u32()).collect();
        rules.sort_unstable();
        let found = Vec::from_iter(rules.iter().map(u32::to_string)).join(",");
        ensure!(found == expected, "{hex} matches the rules {found:?}, not {expected:?}");
    }
    Ok(())
}
