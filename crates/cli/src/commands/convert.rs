//! `powerset convert`: one NFA to its DFA, as a job of `powerset-batch`.

use std::path::{Path, PathBuf};

use powerset_batch::raw::{check_folder, draft_text, would_replace};
use powerset_batch::{Event, Job, Pipeline};

use crate::args::{Beyond, Conversion, Input, Output, Resources, is_dash};
use crate::failure::{Answer, Failure, Result};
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
    let (setup, has_result) = args.beyond.setup()?;
    let stats = if has_result { args.stats_path()? } else { None };
    if let Some(path) = output.path().filter(|_| conversion.no_output) {
        terminal::warn(format_args!("with --no-output, {} is not written", path.display()));
    }
    conversion.warn_of_idle_options();
    let session = args.resources.start()?;
    let pipeline = output.writing.configure(conversion.configure(input.pipeline(&session)));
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
    let job = if conversion.no_output { job } else { job.output(output.job_output()) };
    let finished = job.run(&pipeline)?;
    drop(step);
    input.warn_of_idle_match(finished.raw_input_format());

    if let Some(path) = stats {
        write_stats(path, &(finished.figures().to_json() + "\n"))?;
    }
    // The process is about to end, which frees it faster.
    std::mem::forget(finished);
    Ok(Answer::Yes)
}

impl Args {
    /// Where the figures go. Without a DFA to show, they are shown unasked.
    fn stats_path(&self) -> Result<Option<&Path>> {
        let Some(stats) = self.stats.as_deref().filter(|path| !is_dash(path)) else {
            return Ok((self.stats.is_some() || self.conversion.no_output).then_some("-".as_ref()));
        };
        check_folder(stats)?;
        let mut automata = self.output.path().into_iter().chain(self.input.file());
        if automata.any(|path| would_replace(stats, path)) {
            return Err(Failure::new("the figures would replace an automaton")
                .about(stats.display())
                .with_hint("give --stats a file of its own"));
        }
        Ok(Some(stats))
    }
}

fn write_stats(path: &Path, json: &str) -> Result<()> {
    if is_dash(path) {
        return terminal::print(json);
    }
    Ok(draft_text(path, json)?.commit()?)
}
