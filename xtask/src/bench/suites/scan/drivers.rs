//! Scans a text that is in memory with powerset or with `RegexSet`, and prints a [`Scan`] as JSON.

use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use powerset_convert::{Config, LazyDfa};
use powerset_io::{MatchMode, ReadOptions, read_patterns};
use regex::bytes::RegexSetBuilder;
use serde::{Deserialize, Serialize};

use crate::workspace;

/// What powerset keeps by default. The peer's own default of 2 MiB would be unfair to it.
const CACHE_BYTES: usize = 128 << 20;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A pattern on each line
    patterns: PathBuf,
    text: PathBuf,
    /// Scan with powerset, on this many threads
    #[arg(long)]
    threads: Option<usize>,
    /// Scan with RegexSet, and stop at the first line that begins after this many seconds
    #[arg(long, required_unless_present = "threads")]
    patience: Option<f64>,
}

/// One program's times and answers.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Scan {
    pub compile_seconds: f64,
    pub scan_seconds: f64,
    /// How much of the text it read.
    pub bytes: u64,
    pub lines: u64,
    /// The rules that it took, in order.
    pub rules: Vec<u32>,
    /// Each line, from 1, with each rule that matches it.
    pub matches: Vec<(u64, u32)>,
}

pub fn drive(args: &Args) -> Result<()> {
    let (patterns, text) = (workspace::read(&args.patterns)?, fs::read(&args.text)?);
    let patterns: Vec<&str> = patterns.lines().collect();
    let mut scan = Scan { rules: (0..patterns.len() as u32).collect(), ..Scan::default() };
    match args.threads {
        Some(threads) => with_powerset(&patterns, &text, threads, &mut scan)?,
        None => with_regex_set(&patterns, &text, args.patience.unwrap_or(f64::MAX), &mut scan)?,
    }
    println!("{}", serde_json::to_string(&scan)?);
    Ok(())
}

fn with_powerset(patterns: &[&str], text: &[u8], threads: usize, scan: &mut Scan) -> Result<()> {
    let started = Instant::now();
    let options = ReadOptions::new().match_mode(MatchMode::Contains).unicode(false);
    let nfa = read_patterns(patterns, &options)?.into_nfa()?;
    let lazy = LazyDfa::new(&nfa, &Config::default().threads(threads))?.cache_bytes(CACHE_BYTES);
    let mut scanner = lazy.scanner()?;
    scan.compile_seconds = started.elapsed().as_secs_f64();
    let started = Instant::now();
    scanner.feed(text, |line, rules| {
        scan.matches.extend(rules.iter().map(|it| (line, it.as_u32())))
    })?;
    scan.scan_seconds = started.elapsed().as_secs_f64();
    scan.bytes = text.len() as u64;
    scan.lines = text.iter().filter(|&&byte| byte == b'\n').count() as u64;
    Ok(())
}

fn with_regex_set(patterns: &[&str], text: &[u8], patience: f64, scan: &mut Scan) -> Result<()> {
    let started = Instant::now();
    let mut builder = RegexSetBuilder::new(patterns);
    let set = builder.unicode(false).size_limit(1 << 30).dfa_size_limit(CACHE_BYTES).build()?;
    scan.compile_seconds = started.elapsed().as_secs_f64();
    let started = Instant::now();
    for end in memchr::memchr_iter(b'\n', text) {
        let line = &text[std::mem::replace(&mut scan.bytes, end as u64 + 1) as usize..end];
        scan.lines += 1;
        // Asking first lets it use its faster engines on the lines that do not match.
        if set.is_match(line) {
            scan.matches.extend(set.matches(line).iter().map(|rule| (scan.lines, rule as u32)));
        }
        if scan.lines.is_multiple_of(64) && started.elapsed().as_secs_f64() > patience {
            break;
        }
    }
    scan.scan_seconds = started.elapsed().as_secs_f64();
    Ok(())
}
