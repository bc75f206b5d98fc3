//! `cargo xtask slurm`: runs the job-array script on a real Slurm, and requeues one of its tasks.
//! Then it builds one DFA under `srun`.

mod cluster;
mod one_dfa;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cluster::Cluster;
use powerset_io::WriteOptions;
use serde::Deserialize;

use crate::generate::Family;
use crate::powerset::{self, Powerset};
use crate::workspace;

const FILES: usize = 90;
const CORES: usize = 3;
const MEBIBYTES: usize = 160;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    binary: powerset::Choice,
}

#[derive(Debug, Deserialize)]
struct ReportLine {
    input: String,
    status: String,
    threads: Option<usize>,
    message: Option<String>,
}

pub fn run(args: &Args) -> Result<()> {
    let powerset = args.binary.resolve()?;
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    write_inputs(folder, &powerset)?;

    let mut cluster = Cluster::start().context("Slurm did not start")?;
    eprintln!("Slurm is up");
    let checked = run_array(&mut cluster, folder, &powerset)
        .and_then(|()| check_report(&workspace::read(&folder.join("report.jsonl"))?))
        .and_then(|()| check_outputs(folder));
    checked.with_context(|| {
        format!(
            "the job array failed, after printing:\n{}",
            workspace::read(&folder.join("log")).unwrap_or_default()
        )
    })?;
    println!("three shards, one of them requeued, gave one report and the bytes of a single run");

    one_dfa::check(&cluster, folder, &powerset).context("one DFA under srun failed")?;
    println!("three tasks of one srun built one DFA, with the bytes of a single run");
    Ok(())
}

/// Ordinary inputs with their expected outputs, a hopeless input, and a pipe to stall a task on.
fn write_inputs(folder: &Path, powerset: &Powerset) -> Result<()> {
    let write = |name: &str, family: Family, seed| -> Result<()> {
        let path = folder.join("in").join(name);
        Ok(powerset_io::write_path(path, &family.build(seed)?, &WriteOptions::new())?)
    };
    fs::create_dir(folder.join("in"))?;
    for index in 0..FILES {
        write(&format!("{index}.mata"), Family::Keywords { count: 1 + index % 9 }, index as u64)?;
    }
    let mut single_run = powerset.command();
    workspace::output(single_run.current_dir(folder).args([
        "batch",
        "in",
        "--out-dir",
        "expected",
    ]))?;
    write("hopeless.mata", Family::Nth { n: 40, or_earlier: false }, 0)?;
    workspace::run(Command::new("mkfifo").arg(folder.join("stalling.mata")))
}

fn run_array(cluster: &mut Cluster, folder: &Path, powerset: &Powerset) -> Result<()> {
    let mut submit = cluster.command("sbatch");
    submit.current_dir(folder).env("POWERSET", &powerset.0);
    submit.args(["--parsable", "--output=log", "--array=1-3"]);
    submit.arg(format!("--cpus-per-task={CORES}")).arg(format!("--mem={MEBIBYTES}M"));
    submit.arg(workspace::root().join("contrib/powerset-array.sh"));
    let job = workspace::output(submit.args(["out", "report.jsonl", "in", "stalling.mata"]))?;

    let (stalling, mut silent_writer) = (folder.join("stalling.mata"), None);
    cluster.wait_until("a task reads the pipe", |cluster| {
        silent_writer =
            File::options().write(true).custom_flags(libc::O_NONBLOCK).open(&stalling).ok();
        ensure!(!cluster.is_drained()?, "every task ended early");
        Ok(silent_writer.is_some())
    })?;
    let mut tasks = String::new();
    cluster.wait_until("the other tasks have ended", |cluster| {
        tasks = workspace::output(cluster.command("squeue").args([
            "-h",
            "-r",
            "-o",
            "%i",
            "-j",
            job.trim(),
        ]))?;
        Ok(tasks.lines().count() <= 1)
    })?;
    ensure!(
        !folder.join("report.jsonl").exists(),
        "the report appeared before the last task ended"
    );

    // An empty file has the size of a pipe, so the shards stay as they are.
    fs::remove_file(&stalling)?;
    fs::write(&stalling, "")?;
    eprintln!("requeueing task {}", tasks.trim());
    workspace::run(cluster.command("scontrol").args(["requeue", tasks.trim()]))?;
    cluster.wait_until("the array has ended", Cluster::is_drained)
}

fn check_report(report: &str) -> Result<()> {
    let lines: Vec<ReportLine> =
        report.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
    let inputs: BTreeSet<_> = lines.iter().map(|line| &line.input).collect();
    ensure!(
        (lines.len(), inputs.len()) == (FILES + 2, FILES + 2),
        "not one line an input:\n{report}"
    );
    let count = |status| lines.iter().filter(|line| line.status == status).count();
    ensure!(count("skipped") > 0, "the requeued task started afresh");
    ensure!((count("error"), count("limit")) == (1, 1), "expected an error and a limit:\n{report}");

    ensure!(
        lines.iter().filter_map(|line| line.threads).all(|threads| threads == CORES),
        "a task ignored its cores"
    );
    let limit = format!("memory limit of {} MiB", MEBIBYTES * 3 / 4);
    let mut messages = lines.iter().filter_map(|line| line.message.as_ref());
    ensure!(messages.any(|message| message.contains(&limit)), "no task reached the {limit}");
    Ok(())
}

fn check_outputs(folder: &Path) -> Result<()> {
    let outputs = |name: &str| -> Result<BTreeMap<_, _>> {
        let paths = workspace::list(&folder.join(name))?.into_iter();
        let named = paths.map(|path| (workspace::file_name(&path), path));
        let outputs = named.filter(|(name, _)| !name.starts_with(".powerset-journal"));
        outputs.map(|(name, path)| Ok((name, fs::read(path)?))).collect()
    };
    let (actual, expected) = (outputs("out")?, outputs("expected")?);
    ensure!(actual == expected, "the outputs differ from a single run's: {:?}", actual.keys());
    Ok(())
}
