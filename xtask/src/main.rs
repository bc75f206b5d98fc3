//! Generators, benchmarks and release chores: `cargo xtask --help`.

mod bench;
mod check_corpus;
mod expected;
mod generate;
mod packages;
mod powerset;
mod release;
mod slurm;
mod snapshot;
mod wheel;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// Chores of the powerset workspace.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Generate an NFA of any size
    Gen(generate::Args),
    /// Compare powerset's answers with each expected.tsv in a folder
    CheckCorpus(check_corpus::Args),
    /// Time powerset, side by side with its peers
    Bench(Box<bench::Args>),
    /// Rewrite the tables and the chart of docs/benchmarks.md from the saved results
    Report(bench::publish::Args),
    /// Lint each crate alone, without its default features and with each feature
    Features,
    /// Record the public API, the command line and sample files, or check against them
    Snapshot(snapshot::Args),
    /// Make and try the crates, the archive and the wheel in target/dist, without publishing
    Release(release::Args),
    /// Make and try only the Python wheel and source archive
    Wheel(wheel::Options),
    /// Test the job-array script on a Slurm cluster that is started for it
    Slurm(slurm::Args),
    #[command(hide = true, subcommand)]
    Worker(bench::Worker),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Gen(args) => generate::run(&args),
        Task::CheckCorpus(args) => check_corpus::run(&args),
        Task::Bench(args) => bench::run(*args),
        Task::Report(args) => bench::publish::run(&args),
        Task::Features => packages::lint_each_feature(),
        Task::Snapshot(args) => snapshot::run(&args),
        Task::Release(args) => release::run(&args),
        Task::Wheel(args) => wheel::run(&args),
        Task::Slurm(args) => slurm::run(&args),
        Task::Worker(worker) => worker.run(),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
