//! `powerset convert`: one NFA to its DFA, as a job of `powerset-batch`.

use std::path::PathBuf;

use powerset_batch::{Event, Job, JobOutput, Pipeline};

use crate::args::{Beyond, Conversion, Input, Output, Resources, job_output};
use crate::failure::{Answer, Result};
use crate::session::Step;
use crate::terminal;

/// Turn an NFA into a DFA
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset convert nfa.mata -o dfa.mata
  powerset convert nfa.jff --minimize --complete --to table
  powerset convert ids.rules --match search --bytes --minimize -o ids.json
  powerset convert big.ba.gz --no-output --stats - --max-memory 4G --timeout 30s
  powerset convert huge.mata -o dfa.mata.zst --max-memory 8G --spill-dir scratch/")]
pub struct Args {
    #[command(flatten)]
    conversion: Conversion,

    #[command(flatten)]
    output: Output,

    /// Write sizes, times and memory to this file as one JSON object; - is standard output
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,

    #[command(flatten)]
    resources: Resources,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    beyond: Beyond,
}

pub fn run(args: Args) -> Result<Answer> {
    let Args { input, output, conversion, .. } = &args;
    let setup = args.beyond.setup()?;
    if let Some(path) = output.path().filter(|_| conversion.no_output) {
        terminal::warn(format_args!("with --no-output, {} is not written", path.display()));
    }
    conversion.warn_of_idle_options();
    let session = args.resources.start()?;
    let pipeline = conversion.configure(input.pipeline(&session));
    let pipeline = output.writing.configure(pipeline, &input.reading.options(&session));
    let pipeline = pipeline.limits(session.limits_with_progress());
    let pipeline = setup.into_iter().fold(pipeline, Pipeline::beyond_memory);

    let job_input = input.job_input();
    let (name, mut step) = (job_input.name(), None);
    let show = |event: Event<'_>| {
        if let Event::Warning(warning) = event {
            return terminal::warn(warning);
        }
        // There is one bar and one watch, so a step must end before the next begins.
        drop(step.take());
        step = match event {
            Event::Reading => Some(session.reading(&name, input.file().is_some())),
            Event::Writing => Some(Step::writing(output.path())),
            _ => Some(session.computing(&format!("converting {name}"))),
        };
    };
    let job = Job::new(job_input).on_event(show);
    let guard = |output| args.beyond.hosts.iter().fold(input.guard(output), JobOutput::sparing);
    let job = if conversion.no_output { job } else { job.output(guard(output.job_output())) };
    // Without a DFA to show, the figures are shown unasked.
    let job = match args.stats.is_some() || conversion.no_output {
        true => job.figures(guard(job_output(args.stats.as_deref()))),
        false => job,
    };
    let finished = job.run(&pipeline)?;
    drop(step);
    input.warn_of_idle_match(finished.input_format());
    // The process is about to end, which frees it faster.
    std::mem::forget(finished);
    Ok(Answer::Yes)
}
