//! `cargo xtask snapshot`: what users may rely on, kept under `snapshots/`.
//!
//! The API and the command line are lists with one promise on each line. A line that is gone is a
//! breaking change; a new line is a new promise.

mod api;
mod files;
mod flags;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use api::Promises;

use crate::{packages, powerset, workspace};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Write nothing, and fail on any difference
    #[arg(long)]
    check: bool,
    /// Accept breaking changes, and write this version's sample files again
    #[arg(long, conflicts_with = "check")]
    allow_removals: bool,
    #[command(flatten)]
    binary: powerset::Choice,
}

pub fn run(args: &Args) -> Result<()> {
    let folder = workspace::root().join("snapshots");
    let mut lists: Vec<(PathBuf, Promises)> = Vec::new();
    for (name, promises) in api::list(&packages::published()?)? {
        lists.push((folder.join(format!("{name}.txt")), promises));
    }
    lists.push((folder.join("command-line.txt"), flags::list(&args.binary.resolve()?)?));

    let (mut removed, mut added) = (0, 0);
    for (path, now) in &lists {
        let text = if path.exists() { workspace::read(path)? } else { String::new() };
        let before: Promises = text.lines().map(String::from).collect();
        let show = |change, line| println!("{}: {change} {line}", workspace::file_name(path));
        removed += before.difference(now).map(|line| show("REMOVED", line)).count();
        added += now.difference(&before).map(|line| show("added", line)).count();
    }
    ensure!(
        removed == 0 || args.allow_removals,
        "{removed} promises are gone, which breaks users: bring them back or, for a breaking \
         release, run `cargo xtask snapshot --allow-removals`"
    );
    if args.check {
        ensure!(added == 0, "{added} promises are new: to keep them, run `cargo xtask snapshot`");
    } else {
        for (path, now) in &lists {
            workspace::write(path, now.iter().flat_map(|line| [line, "\n"]).collect::<String>())?;
        }
        files::write(&folder.join("files"), args.allow_removals)?;
    }
    files::check(&folder.join("files"))
}
