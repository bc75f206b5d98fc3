//! `powerset completions`: a completion script for a shell.

use crate::failure::{Answer, Result};
use crate::terminal;

/// Print a script that lets a shell complete commands and options
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset completions bash > ~/.local/share/bash-completion/completions/powerset
  powerset completions fish > ~/.config/fish/completions/powerset.fish")]
pub struct Args {
    /// The shell that will run the script
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut top: clap::Command) -> Result<Answer> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut top, "powerset", &mut script);
    terminal::print(String::from_utf8_lossy(&script))?;
    Ok(Answer::Yes)
}
