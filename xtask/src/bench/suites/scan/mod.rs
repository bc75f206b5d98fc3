//! `scan` on generated text, against the regex crate's `RegexSet` and Hyperscan.

pub mod drivers;
mod text;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use drivers::Scan;

use crate::bench::context::Bench;
use crate::bench::markdown::{self, geometric_mean, number, optional};
use crate::bench::peers::hyperscan_driver;
use crate::bench::process::{Sample, Stop};
use crate::bench::results::{ONE_THREAD, POWERSET, Report, Row, Sink};
use crate::bench::timing::Timing;
use crate::bench::{process, rule_files};
use crate::workspace;

const REGEX_SET: &str = "RegexSet";
const HYPERSCAN: &str = "Hyperscan";
const TEXT_BYTES: usize = 64_000_000;
const SMALL_TEXT_BYTES: usize = 100_000;
const TARGET_RATIO: f64 = 3.0;

pub fn run(bench: &Bench, sink: Sink) -> Result<()> {
    let hyperscan =
        hyperscan_driver().inspect_err(|error| eprintln!("leaving out Hyperscan: {error}"));
    for file in files(bench)? {
        let name = workspace::file_name(&file.with_extension(""));
        if bench.is_selected(&name) {
            eprintln!("{name}");
            sink(measure(bench, name, &file, hyperscan.as_deref().ok())?)?;
        }
    }
    Ok(())
}

/// Every rule file in the corpus, or generated ones.
fn files(bench: &Bench) -> Result<Vec<PathBuf>> {
    let Some(folder) = &bench.args.corpus else {
        let generated = rule_files::generate(if bench.args.small { 10 } else { 2000 })?;
        return Ok(generated.into_iter().map(|file| file.path).collect());
    };
    let mut files =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|path| path.extension().is_some_and(|extension| extension == "rules"));
    files.sort();
    ensure!(!files.is_empty(), "{} has no .rules file", folder.display());
    Ok(files)
}

/// A timing holds the seconds that the whole text takes, or would take at the speed measured.
fn measure(bench: &Bench, name: String, file: &Path, hyperscan: Option<&Path>) -> Result<Row> {
    let rules = text::common_rules(&workspace::read(file)?);
    let folder = workspace::target_folder("bench/scan")?;
    let [patterns, text] = ["patterns", "txt"].map(|it| folder.join(format!("{name}.{it}")));
    let content =
        text::generate(&rules, if bench.args.small { SMALL_TEXT_BYTES } else { TEXT_BYTES });
    workspace::write(&patterns, String::from_iter(rules.iter().flat_map(|it| [&it.0, "\n"])))?;
    workspace::write(&text, &content)?;

    let worker = |option: &str, value: String| {
        let mut command = process::worker("scan", &patterns)?;
        command.arg(&text).args([option, &value]);
        Ok::<_, anyhow::Error>(command)
    };
    let mut programs = vec![
        (ONE_THREAD, worker("--threads", 1.to_string())?),
        (POWERSET, worker("--threads", bench.args.threads.to_string())?),
        (REGEX_SET, worker("--patience", bench.args.patience.to_string())?),
    ];
    programs.extend(hyperscan.map(|driver| {
        let mut command = Command::new(driver);
        command.arg(&patterns).arg(&text);
        (HYPERSCAN, command)
    }));
    let mut row = Row { name, ..Row::default() };
    row.figures.insert("megabytes".into(), content.len() as f64 / 1e6);
    let mut first: Option<Scan> = None;
    for (program, mut command) in programs {
        let timing: Timing = bench.time(program, || {
            let finished = process::measure(&mut command, 5.0 * bench.args.timeout)?;
            let mut scan: Scan = serde_json::from_str(&finished.stdout)?;
            scan.matches.sort_unstable();
            row.figures.insert(format!("{program}: compile seconds"), scan.compile_seconds);
            row.figures.insert(format!("{program}: rules"), scan.rules.len() as f64);
            let seconds = scan.scan_seconds * content.len() as f64 / scan.bytes as f64;
            match &first {
                Some(first) => check(first, &scan)?,
                None => first = Some(scan),
            }
            Ok(Sample { seconds, peak_bytes: 0 })
        });
        row.timings.push(timing);
    }
    if let Some(Scan { matches, lines, .. }) = first {
        let matching = matches.chunk_by(|a, b| a.0 == b.0).count();
        row.figures.insert("percent matching".into(), 100.0 * matching as f64 / lines as f64);
    }
    Ok(row)
}

/// `other` must agree with `ours` on the lines that it read and the rules that it took.
fn check(ours: &Scan, other: &Scan) -> Result<(), Stop> {
    let is_shared = |&&(line, rule): &&(u64, u32)| {
        line <= other.lines && other.rules.binary_search(&rule).is_ok()
    };
    let missed =
        ours.matches.iter().filter(is_shared).find(|it| other.matches.binary_search(it).is_err());
    let added = other.matches.iter().find(|it| ours.matches.binary_search(it).is_err());
    match missed.or(added) {
        Some((line, rule)) => Err(Stop::Wrong(format!("line {line} differs on rule {rule}"))),
        None => Ok(()),
    }
}

pub fn table(report: &Report) -> String {
    let figure = |row: &Row, name: &str| row.figures.get(name).copied();
    let own = |row: &Row, program: &str, name: &str| figure(row, &format!("{program}: {name}"));
    let count =
        |value: Option<f64>| value.map_or_else(|| markdown::MISSING.into(), |it| it.to_string());
    let ratio = |row: &Row, peer: &str| Some(row.median(peer)? / row.median(ONE_THREAD)?);
    let with_compiling =
        |row: &Row, program| Some(row.median(program)? + own(row, program, "compile seconds")?);

    let header = [
        "MB/s",
        "Rules",
        "% of lines",
        "One thread",
        "All",
        REGEX_SET,
        "Ratio",
        HYPERSCAN,
        "Ratio",
    ];
    let speeds = report.rows.iter().map(|row| {
        let speed = |program| {
            optional(figure(row, "megabytes").zip(row.median(program)).map(|(a, b)| a / b))
        };
        let mut cells = vec![row.name.clone(), count(own(row, ONE_THREAD, "rules"))];
        cells.extend([
            optional(figure(row, "percent matching")),
            speed(ONE_THREAD),
            speed(POWERSET),
        ]);
        for peer in [REGEX_SET, HYPERSCAN] {
            cells.extend([speed(peer), optional(ratio(row, peer))]);
        }
        cells
    });
    let mut text = markdown::table(&header, speeds);
    let header = [
        "Seconds to compile",
        POWERSET,
        REGEX_SET,
        HYPERSCAN,
        "Its rules",
        "Its ratio, compiling included",
    ];
    let compiling = report.rows.iter().map(|row| {
        let mut cells = vec![row.name.clone()];
        cells.extend(
            [ONE_THREAD, REGEX_SET, HYPERSCAN].map(|it| optional(own(row, it, "compile seconds"))),
        );
        let totals = with_compiling(row, HYPERSCAN).zip(with_compiling(row, ONE_THREAD));
        cells.extend([count(own(row, HYPERSCAN, "rules")), optional(totals.map(|(a, b)| a / b))]);
        cells
    });
    text += &format!("\n{}", markdown::table(&header, compiling));
    text += "\nA ratio is the peer's time ÷ ours on one thread.\n";
    for peer in [REGEX_SET, HYPERSCAN] {
        let ratios: Vec<f64> = report.rows.iter().filter_map(|row| ratio(row, peer)).collect();
        let Some(mean) = geometric_mean(&ratios) else { continue };
        let losses = report.rows.iter().filter(|row| ratio(row, peer).is_some_and(|it| it < 1.0));
        let losses = Vec::from_iter(losses.map(|row| row.name.as_str())).join(", ");
        let target = if peer == REGEX_SET {
            format!("; the target is {TARGET_RATIO}")
        } else {
            String::new()
        };
        text += &format!(
            "Against {peer}, its geometric mean over {} sets is **{}**{target}. Losses: {}.\n",
            ratios.len(),
            number(mean),
            if losses.is_empty() { "none" } else { &losses },
        );
    }
    text
}

#[cfg(test)]
mod tests {
    use super::{Scan, check};

    #[test]
    fn answers_are_compared_where_both_gave_one() {
        let scan = |lines, rules: &[u32], matches: &[(u64, u32)]| Scan {
            lines,
            rules: rules.into(),
            matches: matches.into(),
            ..Scan::default()
        };
        let ours = scan(9, &[0, 1], &[(1, 0), (1, 1), (7, 0)]);
        assert!(check(&ours, &scan(5, &[0], &[(1, 0)])).is_ok());
        assert!(check(&ours, &scan(7, &[0], &[(1, 0)])).is_err());
        assert!(check(&ours, &scan(5, &[0], &[(1, 0), (2, 0)])).is_err());
    }
}
