//! `powerset man`: the manual, made from the help texts.

use std::fs;
use std::path::PathBuf;

use crate::failure::{Answer, Failure, Result};

/// Write a man page for each command
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  powerset man --out-dir ~/.local/share/man/man1")]
pub struct Args {
    /// The folder to write to, which is created if need be
    #[arg(long, value_name = "DIR")]
    out_dir: PathBuf,
}

pub fn run(Args { out_dir }: Args, top: clap::Command) -> Result<Answer> {
    fs::create_dir_all(&out_dir)
        .and_then(|()| clap_mangen::generate_to(top, &out_dir))
        .map_err(|error| Failure::io(format!("write to {}", out_dir.display()), error))?;
    Ok(Answer::Yes)
}
