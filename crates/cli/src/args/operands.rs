//! What the commands that make one automaton from one or two others have in common.

use std::cell::Cell;

use powerset_batch::{AnyAutomaton, Event, Job, JobOutput, Operation, Origin, Pipeline};

use super::input::{Input, InputPair};
use super::output::JobOutputs;
use super::reading::Reading;
use super::resources::Resources;
use crate::failure::{Answer, Failure, Result};
use crate::session::Session;

#[derive(Debug, clap::Args)]
pub struct OneOperand {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    rest: Operating,
}

#[derive(Debug, clap::Args)]
pub struct TwoOperands {
    #[command(flatten)]
    input: InputPair,

    #[command(flatten)]
    rest: Operating,
}

/// The arguments of an operation apart from its operands.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Conversion")]
struct Operating {
    /// Turn the result into its minimal DFA, without dead states
    #[arg(long)]
    minimize: bool,

    /// Turn the result into a DFA, with the sink state if a move is missing
    #[arg(long)]
    complete: bool,

    /// Build the result and write only the figures
    #[arg(long)]
    no_output: bool,

    #[command(flatten)]
    outputs: JobOutputs,

    #[command(flatten)]
    resources: Resources,
}

impl OneOperand {
    /// Writes the result of `operation` for each section. `activity` is like "reversing".
    pub fn apply(&self, activity: &str, operation: Operation) -> Result<Answer> {
        let Self { input, rest } = self;
        let read = |session: &Session| input.read(session);
        rest.run(activity, operation, &input.reading, read, |it| input.guard(it), |it| it)
    }
}

impl TwoOperands {
    /// Writes the result of `operation`. `activity` is like "intersecting".
    pub fn apply(&self, activity: &str, operation: Operation) -> Result<Answer> {
        let Self { input, rest } = self;
        let read = |session: &Session| input.read(session).map(|it| (it.0.into(), it.1));
        let blame = |failure| input.blame(failure);
        rest.run(activity, operation, &input.reading, read, |it| input.guard(it), blame)
    }
}

impl Operating {
    /// `guard` names the inputs to an output, and `blame` in a failure of the operation itself.
    fn run(
        &self,
        activity: &str,
        operation: Operation,
        reading: &Reading,
        read: impl FnOnce(&Session) -> Result<(Vec<AnyAutomaton>, Origin)>,
        guard: impl Fn(JobOutput) -> JobOutput,
        blame: impl FnOnce(Failure) -> Failure,
    ) -> Result<Answer> {
        let session = self.resources.start()?;
        let pipeline = Pipeline::new().minimize(self.minimize).complete(self.complete);
        let pipeline = pipeline.limits(session.limits_with_progress()).move_threads(true);
        let pipeline = self.outputs.output.writing.configure(pipeline, &reading.options(&session));

        let is_operating = Cell::new(false);
        let mut show = self.outputs.show(|_| session.computing(activity));
        let job = Job::operate(operation, || read(&session)).on_event(|event| {
            is_operating.set(event == Event::Converting);
            show(event);
        });
        let finished = self.outputs.attach(job, self.no_output, guard).run(&pipeline);
        // The process is about to end, which frees it faster.
        std::mem::forget(finished.map_err(|it| if is_operating.get() { blame(it) } else { it })?);
        Ok(Answer::Yes)
    }
}
