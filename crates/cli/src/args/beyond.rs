//! Going on on disk, and building one DFA on several machines.

use std::env;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use powerset_batch::{Hosts, Setup};

use super::resources::{parse_size, parse_time};
use crate::failure::{Failure, Result};

const SECRET: &str = "POWERSET_SECRET";

/// The options that `convert` and `batch` share.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Beyond memory")]
pub struct Spilling {
    /// Go on in this directory when --max-memory is reached
    #[arg(long, value_name = "DIR")]
    spill_dir: Option<PathBuf>,

    /// Stop rather than put more there for one input, like 100G [default: until the disk is full]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, requires = "spill_dir")]
    max_disk: Option<u64>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Beyond memory")]
pub struct Beyond {
    #[command(flatten)]
    spilling: Spilling,

    /// Continue from the checkpoint in --spill-dir, if there is one
    #[arg(long, requires = "spill_dir")]
    resume: bool,

    /// Work with the processes that FILE lists as host:port; `slurm` is the tasks of this srun.
    /// All need the same secret in POWERSET_SECRET. The traffic is not encrypted
    #[arg(long, value_name = "FILE")]
    pub hosts: Option<PathBuf>,

    /// Which of them this is, from 0; process 0 writes the output [default: the rank under srun]
    #[arg(long, value_name = "I", requires = "hosts")]
    process: Option<usize>,

    /// Give up on a process that is absent or silent for this long [default: 30s]
    #[arg(long, value_name = "TIME", value_parser = parse_time, requires = "hosts")]
    peer_timeout: Option<Duration>,
}

impl Spilling {
    /// `None` without a spill directory.
    pub fn setup(&self) -> Option<Setup> {
        let setup = Setup::new().spill_dir(self.spill_dir.as_ref()?);
        Some(self.max_disk.into_iter().fold(setup, Setup::max_disk))
    }
}

impl Beyond {
    /// `None` if all is to happen in this process's memory.
    pub fn setup(&self) -> Result<Option<Setup>> {
        let setup = self.spilling.setup().map(|setup| setup.resume(self.resume));
        let Some(path) = &self.hosts else { return Ok(setup) };
        let hosts = self.peer_timeout.into_iter().fold(self.read_hosts(path)?, Hosts::peer_timeout);
        Ok(Some(setup.unwrap_or_default().hosts(hosts)))
    }

    fn read_hosts(&self, path: &Path) -> Result<Hosts> {
        let secret = env::var_os(SECRET).map(OsString::into_vec).filter(|it| !it.is_empty());
        let secret = secret.ok_or_else(|| {
            Failure::new(format!("--hosts needs a shared secret in {SECRET}"))
                .with_hint("give every process the same one, such as from `openssl rand -hex 32`")
        })?;
        if path == "slurm" && self.process.is_none() {
            return Ok(Hosts::from_slurm(secret)?);
        }
        let rank = || env::var("SLURM_PROCID").ok()?.parse().ok();
        let process = self.process.or_else(rank).ok_or_else(|| {
            Failure::new("--hosts needs --process")
                .with_hint("say which line is this process, from 0")
        })?;
        Ok(Hosts::from_file(path, process, secret)?)
    }
}
