//! The `powerset` command. It connects the libraries to arguments, the terminal and exit statuses,
//! and holds no algorithm, pipeline or scheduling.

mod args;
mod commands;
mod failure;
mod help;
mod process;
mod session;
mod terminal;

use commands::Cli;
use failure::{Answer, Result};

fn main() {
    process::exit(run(Cli::from_arguments()))
}

fn run(cli: Cli) -> Result<Answer> {
    terminal::init(cli.verbose, cli.quiet);
    process::watchdog::start()?;
    cli.command.run()
}
