//! One job: an input is [`read`], [`convert`]ed and checked, and the result written to an
//! [`output`]. A single conversion and each file of a batch take this same path.

#[cfg(feature = "cluster")]
mod beyond;
mod convert;
mod finished;
mod output;
mod read;
mod write;

use std::fmt;

use powerset_core::{Budget, Message};

pub use finished::FinishedJob;
pub use output::JobOutput;
pub use read::{JobInput, Origin};
pub(crate) use write::Sections;
pub use write::Target;

use crate::any_automaton::AnyAutomaton;
use crate::commit::{self, Commit};
use crate::error::Result;
use crate::figures::{Figures, timed};
use crate::operation::Operation;
use crate::pipeline::Pipeline;

/// The conversion of one input. It runs in the current rayon pool.
///
/// ```
/// use powerset_batch::{Job, JobInput, Pipeline};
///
/// let text = "@NFA-explicit\n%Initial p\n%Final q\np a p\np b p\np a q\n";
/// let input = JobInput::stream("ends with a", text.as_bytes());
/// let dfas = Job::new(input).run(&Pipeline::new().verify(true))?.into_dfas();
/// assert_eq!(dfas[0].state_count(), 2);
/// # Ok::<(), powerset_batch::Error>(())
/// ```
#[must_use]
pub struct Job<'a> {
    source: Source<'a>,
    output: Option<JobOutput>,
    figures: Option<JobOutput>,
    listener: Box<dyn FnMut(Event<'_>) + 'a>,
    /// Whether other jobs share the process, so that its memory says nothing about this one.
    is_one_of_many: bool,
}

/// Reads the operands of an operation, and says how the first was written.
type ReadOperands<'a> = Box<dyn FnOnce() -> Result<(Vec<AnyAutomaton>, Origin)> + 'a>;

enum Source<'a> {
    Input(JobInput),
    Operands(Operation, ReadOperands<'a>),
}

/// What a job tells [its listener](Job::on_event) while it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// It begins to read.
    Reading,
    /// It begins to build and check the DFAs.
    Converting,
    /// It begins to write.
    Writing,
    /// Something in the input is doubtful, or something is missing from the output.
    Warning(&'a str),
}

/// The warnings of a job, and the text of each.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    pub messages: Vec<Message>,
    pub texts: Vec<String>,
}

impl Warnings {
    fn add(&mut self, message: Message, listener: &mut dyn FnMut(Event<'_>)) {
        let text = message.to_string();
        listener(Event::Warning(&text));
        self.messages.push(message);
        self.texts.push(text);
    }
}

impl<'a> Job<'a> {
    /// A job that reads a path or a [stream](JobInput::stream).
    pub fn new(input: impl Into<JobInput>) -> Self {
        Self::of(Source::Input(input.into()))
    }

    /// A job that applies `operation` to what `read` returns: to all of it together, or to each
    /// automaton if the operation takes one. The origin decides how results are written by default.
    ///
    /// A result is converted only if the pipeline minimizes or completes, and always in memory.
    /// Tell the outputs which files they are [made from](JobOutput::made_from).
    pub fn operate(
        operation: Operation,
        read: impl FnOnce() -> Result<(Vec<AnyAutomaton>, Origin)> + 'a,
    ) -> Self {
        Self::of(Source::Operands(operation, Box::new(read)))
    }

    fn of(source: Source<'a>) -> Self {
        Self {
            source,
            output: None,
            figures: None,
            listener: Box::new(|_| {}),
            is_one_of_many: false,
        }
    }

    /// Writes the result to a path or a [stream](JobOutput::stream). Default: nowhere.
    pub fn output(mut self, output: impl Into<JobOutput>) -> Self {
        self.output = Some(output.into());
        self
    }

    /// Also writes the [figures](Figures::to_json) there, as one line. Default: nowhere.
    pub fn figures(mut self, output: impl Into<JobOutput>) -> Self {
        self.figures = Some(output.into());
        self
    }

    /// Calls `listener` at the start of each step, and with each warning as it arises.
    pub fn on_event(mut self, listener: impl FnMut(Event<'_>) + 'a) -> Self {
        self.listener = Box::new(listener);
        self
    }

    /// Does the job. Its files appear together and whole, or not at all.
    ///
    /// # Errors
    /// If the input is bad, a limit is reached, the job is cancelled or the output cannot be written.
    pub fn run(mut self, pipeline: &Pipeline) -> Result<FinishedJob> {
        #[cfg(feature = "cluster")]
        if pipeline.beyond_memory.as_ref().is_some_and(beyond::is_helper) {
            (self.output, self.figures) = (None, None);
        }
        self.check_outputs()?;
        let figures = self.figures.take();
        let (mut finished, mut commit) = self.draft(pipeline)?;
        let mut written = timed(&mut finished.times.write_seconds, || commit.sync(false));
        if let (Ok(()), Some(JobOutput { outlet, .. })) = (&written, figures) {
            written = commit.add_bytes(outlet, (finished.figures().to_json() + "\n").as_bytes());
        }
        commit.finish_if(written).map(|()| finished)
    }

    fn check_outputs(&mut self) -> Result<()> {
        let input = match &self.source {
            Source::Input(input) => input.path().map(ToOwned::to_owned),
            Source::Operands(..) => None,
        };
        if let Some(JobOutput { outlet, operands, spared, .. }) = &self.figures {
            commit::check(
                outlet.path().as_slice(),
                &[input.as_slice(), operands, spared].concat(),
            )?;
        }
        let Some(output) = &mut self.output else { return Ok(()) };
        output.operands.extend(input);
        output.check(self.figures.as_ref().and_then(|figures| figures.outlet.path()))
    }

    pub(crate) fn one_of_many(self) -> Self {
        Self { is_one_of_many: true, ..self }
    }

    /// Does all but put the output in place.
    pub(crate) fn draft(self, pipeline: &Pipeline) -> Result<(FinishedJob, Commit)> {
        let Self { source, output, mut listener, is_one_of_many, .. } = self;
        let (budget, mut times) = (&pipeline.limits.budget().start(), Figures::default());
        let (mut warnings, mut commit) = (Warnings::default(), Commit::default());

        let is_measured = pipeline.limits.whole_process && !is_one_of_many;
        let (operation, read) = timed(&mut times.read_seconds, || match source {
            Source::Input(input) => {
                listener(Event::Reading);
                let warn = &mut |warning| warnings.add(warning, &mut listener);
                (None, read_input(input, pipeline, budget, is_measured, warn))
            }
            Source::Operands(operation, read) => (Some(operation), read()),
        });
        let (inputs, origin) = read?;
        let origin = origin.writing(|read_as| pipeline.writing.clone().unwrap_or(read_as));
        let (limits, name) = (&pipeline.limits, &origin.name);
        let activity = format!("reading {name}");
        let _input_memory = match is_measured {
            true => limits.reserve_resident(&activity)?,
            false => limits.reserve(inputs.iter().map(|it| it.memory_bytes()).sum(), &activity)?,
        };
        times.sections = operation.map_or(inputs.len(), |it| it.groups(&inputs).len());
        // Decided before the work, to fail early.
        let target = output.map(|it| it.decide(pipeline.output_format, &origin, times.sections));
        let target = target.transpose()?;

        listener(Event::Converting);
        let (results, lost) = 'built: {
            let format = target.as_ref().map(|target| target.format);
            let in_memory = |times: &mut Figures| match operation {
                Some(it) => convert::each_result(it, &inputs, pipeline, format, budget, times),
                None => convert::each_section(&inputs, pipeline, format, budget, times).map_err(
                    |failure| {
                        failure.among_rules(&origin.rule_lines, pipeline.minimize).about(name)
                    },
                ),
            };
            #[cfg(not(feature = "cluster"))]
            let results = in_memory(&mut times)?;
            #[cfg(feature = "cluster")]
            let results = match beyond::setup_of(pipeline).filter(|_| operation.is_none()) {
                None => in_memory(&mut times)?,
                Some(setup) => match beyond::begins_apart(&inputs, setup)
                    .then(|| in_memory(&mut times))
                {
                    Some(Ok(results)) => results,
                    Some(Err(failure)) if !beyond::would_help(&failure, pipeline) => {
                        return Err(failure);
                    }
                    _ => {
                        let job =
                            beyond::Beyond { pipeline, setup, name, budget, figures: &mut times };
                        let begin_writing = || listener(Event::Writing);
                        break 'built job.run(&inputs, target, &mut commit, begin_writing)?;
                    }
                },
            };
            let Some(target) = target else { break 'built (results, Vec::new()) };
            listener(Event::Writing);
            let automata = Vec::from_iter(results.iter().map(|result| result.automaton.clone()));
            let lost =
                timed(&mut times.write_seconds, || target.add_to(&mut commit, &automata, budget))?;
            (results, lost)
        };
        lost.iter().for_each(|it| warnings.add(Message::plain(it), &mut listener));
        let input_format = origin.format;
        Ok((FinishedJob { inputs, input_format, results, times, warnings, _input_memory }, commit))
    }
}

/// The sections to convert. Only a job that has the process to itself `is_measured`.
fn read_input(
    input: JobInput,
    pipeline: &Pipeline,
    budget: &Budget,
    is_measured: bool,
    warn: &mut dyn FnMut(Message),
) -> Result<(Vec<AnyAutomaton>, Origin)> {
    let (limits, name) = (&pipeline.limits, input.name());
    let activity = format!("reading {name}");
    let _baseline = is_measured.then(|| limits.reserve_resident(&activity)).transpose()?;
    let options = pipeline.reading.clone().budget(budget.clone()).diagrams(true);
    let (document, origin) = input.read(&options)?;
    document.warnings().iter().for_each(|it| warn(it.message()));
    let mut inputs = origin.pick_section(AnyAutomaton::all_in(document), pipeline.section)?;
    let idle = pipeline.symbol_changes.apply(&mut inputs, budget).map_err(|it| it.about(&name))?;
    idle.iter().for_each(|it| warn(Message::plain(format_args!("{name}: {it}"))));
    Ok((inputs, origin))
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut job = f.debug_struct("Job");
        match &self.source {
            Source::Input(input) => job.field("input", input),
            Source::Operands(operation, _) => job.field("operation", operation),
        };
        job.field("output", &self.output).finish_non_exhaustive()
    }
}
