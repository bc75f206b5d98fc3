//! `powerset convert`: one NFA to its DFA, as a job of `powerset-batch`.

use powerset_batch::{Event, Job, JobOutput, Pipeline};

use crate::args::{Beyond, Conversion, Input, JobOutputs, Resources};
use crate::failure::{Answer, Result};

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
    outputs: JobOutputs,

    #[command(flatten)]
    resources: Resources,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    beyond: Beyond,
}

pub fn run(args: Args) -> Result<Answer> {
    let Args { input, outputs, conversion, .. } = &args;
    let setup = args.beyond.setup()?;
    conversion.warn_of_idle_options();
    let session = args.resources.start()?;
    let pipeline = conversion.configure(input.pipeline(&session));
    let pipeline = outputs.output.writing.configure(pipeline, &input.reading.options(&session));
    let pipeline = pipeline.limits(session.limits_with_progress());
    let pipeline = setup.into_iter().fold(pipeline, Pipeline::beyond_memory);

    let job_input = input.job_input();
    let name = job_input.name();
    let job = Job::new(job_input).on_event(outputs.show(|event| match event {
        Event::Reading => session.reading(&name, input.file().is_some()),
        _ => session.computing(&format!("converting {name}")),
    }));
    let guard = |output| args.beyond.hosts.iter().fold(input.guard(output), JobOutput::sparing);
    let finished = outputs.attach(job, conversion.no_output, guard).run(&pipeline)?;
    input.warn_of_idle_match(finished.input_format());
    // The process is about to end, which frees it faster.
    std::mem::forget(finished);
    Ok(Answer::Yes)
}
