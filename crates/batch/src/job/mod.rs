//! One job: an input is [`read`], [`convert`]ed and checked, and the result written to an
//! [`output`]. A single conversion and each file of a batch take this same path.

#[cfg(feature = "cluster")]
mod beyond;
mod convert;
mod output;
mod read;
mod write;

use std::fmt;

use powerset_convert::{Method, Reservation};
use powerset_core::{Budget, Dfa, Message, Nfa};
use powerset_io::{Document, Format};

use convert::Converted;
pub use output::JobOutput;
pub use read::{JobInput, Origin};
pub use write::Target;

use crate::commit::{self, Commit};
use crate::error::Result;
use crate::figures::{Figures, timed};
use crate::memory;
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
    input: JobInput,
    output: Option<JobOutput>,
    figures: Option<JobOutput>,
    listener: Box<dyn FnMut(Event<'_>) + 'a>,
    /// Whether other jobs share the process, so that its memory says nothing about this one.
    is_one_of_many: bool,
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

/// What a job made: a DFA for each section of its input. They count towards the memory limit for
/// as long as they are in here.
#[derive(Debug)]
pub struct FinishedJob {
    nfas: Vec<Nfa>,
    input_format: Format,
    results: Vec<Converted>,
    /// Only the times. The counts take a scan of the DFAs, which waits until someone asks.
    times: Figures,
    pub(crate) warnings: Warnings,
    _input_memory: Reservation,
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
        Self {
            input: input.into(),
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
        let input = self.input.path().map(ToOwned::to_owned);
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
        let Self { input, output, mut listener, is_one_of_many, .. } = self;
        let (budget, mut times) = (&pipeline.limits.budget().start(), Figures::default());
        let (mut warnings, mut commit) = (Warnings::default(), Commit::default());

        listener(Event::Reading);
        let read = || read_and_hold(input, pipeline, budget, is_one_of_many);
        let (document, origin, _input_memory) = timed(&mut times.read_seconds, read)?;
        document.warnings().iter().for_each(|it| warnings.add(it.message(), &mut listener));
        let origin = origin.writing(|read_as| pipeline.writing.clone().unwrap_or(read_as));
        let nfas = origin.pick_section(document.into_automata(), pipeline.section)?;
        // Decided before the work, to fail early.
        let target = output.map(|it| it.decide(pipeline.output_format, &origin, nfas.len()));
        let (target, name) = (target.transpose()?, &origin.name);

        listener(Event::Converting);
        let (results, lost) = 'built: {
            #[cfg(feature = "cluster")]
            if let Some(setup) = beyond::setup_of(pipeline) {
                let job = beyond::Beyond { pipeline, setup, name, budget, figures: &mut times };
                break 'built job.run(&nfas, target, &mut commit, || listener(Event::Writing))?;
            }
            let format = target.as_ref().map(|target| target.format);
            let results = convert::each_section(&nfas, pipeline, format, budget, &mut times);
            let results = results.map_err(|failure| {
                failure.among_rules(&origin.rule_lines, pipeline.minimize).about(name)
            })?;
            let Some(target) = target else { break 'built (results, Vec::new()) };
            listener(Event::Writing);
            let dfas = results.iter().map(|result| &result.dfa);
            let lost =
                timed(&mut times.write_seconds, || target.add_to(&mut commit, dfas, budget))?;
            (results, lost)
        };
        lost.iter().for_each(|it| warnings.add(Message::plain(it), &mut listener));
        let input_format = origin.format;
        Ok((FinishedJob { nfas, input_format, results, times, warnings, _input_memory }, commit))
    }
}

/// The content, and the memory that it holds. Jobs that share a process cannot measure theirs.
fn read_and_hold(
    input: JobInput,
    pipeline: &Pipeline,
    budget: &Budget,
    is_one_of_many: bool,
) -> Result<(Document, Origin, Reservation)> {
    let (limits, activity) = (&pipeline.limits, format!("reading {}", input.name()));
    let is_measured = limits.whole_process && !is_one_of_many;
    let baseline = is_measured.then(|| limits.reserve_resident(&activity)).transpose()?;
    let (document, origin) = input.read(&pipeline.reading.clone().budget(budget.clone()))?;
    drop(baseline);
    let held = match is_measured {
        true => limits.reserve_resident(&activity),
        false => limits.reserve(
            document.automata().iter().map(|it| it.memory_bytes() as u64).sum(),
            &activity,
        ),
    };
    Ok((document, origin, held?))
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { input, output, .. } = self;
        f.debug_struct("Job").field("input", input).field("output", output).finish_non_exhaustive()
    }
}

impl FinishedJob {
    /// The job's sizes and times. It scans the DFAs.
    pub fn figures(&self) -> Figures {
        Figures { peak_memory_bytes: memory::peak(), ..self.figures_without_memory() }
    }

    /// Every [warning](Event::Warning) of the job.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.texts
    }

    /// The format that the input was read in.
    pub fn input_format(&self) -> Format {
        self.input_format
    }

    /// Takes the DFAs, in the order of the sections. There are none if one of them was too large
    /// for memory, or another process has them.
    pub fn into_dfas(self) -> Vec<Dfa> {
        self.results.into_iter().map(|result| result.dfa).collect()
    }

    pub(crate) fn figures_without_memory(&self) -> Figures {
        let mut figures = self.times.clone();
        for nfa in &self.nfas {
            figures.nfa_states += nfa.state_count() as u64;
            figures.nfa_transitions += nfa.transition_count();
            figures.symbols += nfa.alphabet().len() as u64;
        }
        for Converted { dfa, .. } in &self.results {
            figures.dfa_states += dfa.state_count() as u64;
            figures.dfa_transitions += dfa.transition_count();
        }
        let mut methods: Vec<&str> =
            self.results.iter().filter_map(|result| result.method.map(Method::name)).collect();
        methods.dedup();
        figures.method = (!methods.is_empty()).then(|| methods.join(","));
        figures.sections = self.nfas.len();
        figures.threads = rayon::current_num_threads();
        figures
    }
}
