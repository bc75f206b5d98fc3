//! The tasks of one `srun` build one DFA together, knowing of each other only from Slurm.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use powerset_io::WriteOptions;

use super::cluster::Cluster;
use crate::generate::Family;
use crate::powerset::Powerset;
use crate::workspace;

const TASKS: usize = 3;

pub fn check(cluster: &Cluster, folder: &Path, powerset: &Powerset) -> Result<()> {
    let nfa = Family::Nth { n: 16, or_earlier: false }.build(0)?;
    powerset_io::write_path(folder.join("one.mata"), &nfa, &WriteOptions::new())?;
    let expected =
        workspace::output(powerset.command().current_dir(folder).args(["convert", "one.mata"]))?;

    let mut srun = cluster.command("srun");
    srun.current_dir(folder).env("POWERSET_SECRET", folder);
    srun.arg(format!("--ntasks={TASKS}")).args(["--cpus-per-task=2", "--mem=1G", "--time=4"]);
    srun.arg(&powerset.0).args(["convert", "one.mata", "-o", "together.mata", "--stats", "-"]);
    let stats = workspace::output(srun.args(["--hosts", "slurm", "--spill-dir", "spill"]))?;

    let stats: serde_json::Value =
        serde_json::from_str(&stats).context("expected one line of figures")?;
    let owners = stats["beyond_memory"]["states_by_process"].as_array().map_or(0, Vec::len);
    ensure!(owners == TASKS, "{owners} processes owned states: {stats}");
    ensure!(
        workspace::read(&folder.join("together.mata"))? == expected,
        "the DFA differs from a single run's"
    );
    ensure!(fs::read_dir(folder.join("spill"))?.next().is_none(), "a checkpoint was left behind");
    Ok(())
}
