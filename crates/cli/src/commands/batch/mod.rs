//! `powerset batch`: many conversions, through `powerset-batch`.

mod view;

use std::path::PathBuf;

use powerset_batch::{Batch, Pipeline, Shard};

use view::BatchView;

use crate::args::{Conversion, Reading, Resources, Section, Spilling, Writing, is_dash, job_input};
use crate::failure::{Answer, Failure, Result};
use crate::session::Session;
use crate::terminal::progress::Bar;
use crate::{process, terminal};

/// Turn many NFAs into DFAs: files, folders, or one shard of them
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset batch nfas/ --out-dir dfas/ --report report.jsonl
  powerset batch nfas/ --out-dir dfas/ --minimize --timeout 60s --resume
  powerset batch --files-from list.txt --base nfas/ --out-dir dfas/ --shard 0/8

--max-states and --timeout hold for each file, --max-memory for the whole process.")]
pub struct Args {
    /// Files to convert, and folders to search
    #[arg(value_name = "PATH", required_unless_present = "files_from")]
    paths: Vec<PathBuf>,

    /// Where the DFAs go; a folder's tree is mirrored in it
    #[arg(long, short, value_name = "DIR", required_unless_present = "no_output")]
    out_dir: Option<PathBuf>,

    /// Take more paths from this file, one on each line; - is standard input
    #[arg(long, value_name = "FILE")]
    files_from: Option<PathBuf>,

    /// Mirror every path from this folder down, so that listed files keep their subfolders
    #[arg(long, value_name = "DIR")]
    base: Option<PathBuf>,

    /// Write a line of JSON to this file as each input ends; - is standard output
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,

    /// Skip inputs whose output is up to date, and clear stale temporary files
    #[arg(long, requires = "out_dir")]
    resume: bool,

    /// Put each output and the journal on the disk before reporting it, to outlast a power cut
    #[arg(long, requires = "out_dir")]
    sync: bool,

    /// Do only part I of N parts of equal size; I counts from 0
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    #[command(flatten)]
    conversion: Conversion,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    resources: Resources,
    #[command(flatten)]
    section: Section,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    spilling: Spilling,
}

pub fn run(args: Args) -> Result<Answer> {
    args.conversion.warn_of_idle_options();
    let batch = args.batch(&args.resources.start()?)?;
    let plan = {
        let _bar = Bar::spinner("listing files");
        batch.plan()?
    };
    // Without DFAs to show for it, the report is shown unasked.
    let prints_report = args.report.as_deref().map_or(args.conversion.no_output, is_dash);
    let (mut view, mut printed) = (BatchView::new(plan.job_count()), Ok(()));
    let summary = plan.run(|outcome| {
        process::halt_if_ending();
        if prints_report && printed.is_ok() {
            printed = terminal::print(outcome.to_json() + "\n").map_err(never_quiet);
        }
        if printed.is_err() && args.out_dir.is_none() {
            // The report was all that the batch had to give.
            process::exit(printed.clone().map(|()| Answer::Yes));
        }
        view.add(outcome);
    })?;
    view.finish(&summary, prints_report || args.report.is_some());
    printed.and(summary.check()).map(|()| Answer::Yes)
}

/// Whoever stops reading a report cannot know how the batch ended, so that is a failure too.
fn never_quiet(failure: Failure) -> Failure {
    match failure.is_closed_pipe() {
        true => Failure::new("the report is cut short, since its pipe was closed"),
        false => failure,
    }
}

impl Args {
    fn batch(&self, session: &Session) -> Result<Batch> {
        if self.paths.iter().any(|path| is_dash(path)) {
            return Err(Failure::new("a batch cannot read an automaton from standard input")
                .with_hint("use `powerset convert -`, or `--files-from -` for a list of paths"));
        }
        let pipeline = self.reading.pipeline(&self.section, session).limits(session.limits.clone());
        let pipeline = self.spilling.setup().into_iter().fold(pipeline, Pipeline::beyond_memory);
        let reading = self.reading.options(session);
        let mut batch =
            Batch::new(self.writing.configure(self.conversion.configure(pipeline), &reading));
        batch = self.paths.iter().fold(batch, Batch::input);
        batch = self.files_from.iter().map(|list| job_input(list)).fold(batch, Batch::inputs_from);
        batch = self.base.iter().fold(batch, Batch::base);
        batch = self.out_dir.iter().fold(batch, Batch::out_dir);
        batch = self.report.iter().filter(|path| !is_dash(path)).fold(batch, Batch::report);
        batch = self.shard.into_iter().fold(batch, Batch::shard);
        Ok(batch.write_outputs(!self.conversion.no_output).resume(self.resume).sync(self.sync))
    }
}
