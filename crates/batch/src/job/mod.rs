//! One job: an input is [`read`], [`convert`]ed and checked, and the result written to an
//! [`output`]. A single conversion and each file of a batch take this same path.

#[cfg(feature = "cluster")]
mod beyond;
mod convert;
mod output;
mod oversight;
mod read;
mod write;

use std::fmt;
use std::time::Instant;

use powerset_convert::{Method, Reservation};
use powerset_core::{Dfa, Nfa};
use powerset_io::Format;

use convert::Converted;
pub use convert::suits_subset_names;
pub use output::{JobOutput, check_folder};
pub use read::{JobInput, Origin, pick_section};
pub use write::{Draft, Target, draft_text};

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
    warnings: Vec<String>,
    _input_memory: Reservation,
}

impl<'a> Job<'a> {
    /// A job that reads a path or a [stream](JobInput::stream).
    pub fn new(input: impl Into<JobInput>) -> Self {
        Self {
            input: input.into(),
            output: None,
            listener: Box::new(|_| {}),
            is_one_of_many: false,
        }
    }

    /// Writes the result to a path or a [stream](JobOutput::stream). Default: nowhere.
    pub fn output(mut self, output: impl Into<JobOutput>) -> Self {
        self.output = Some(output.into());
        self
    }

    /// Calls `listener` at the start of each step, and with each warning as it arises.
    pub fn on_event(mut self, listener: impl FnMut(Event<'_>) + 'a) -> Self {
        self.listener = Box::new(listener);
        self
    }

    /// Does the job. An output file appears whole or not at all.
    ///
    /// # Errors
    /// If the input is bad, a limit is reached, the job is cancelled or the output cannot be written.
    pub fn run(self, pipeline: &Pipeline) -> Result<FinishedJob> {
        let (mut finished, draft) = self.draft(pipeline, Instant::now())?;
        timed(&mut finished.times.write_seconds, || draft.commit())?;
        Ok(finished)
    }

    pub(crate) fn one_of_many(self) -> Self {
        Self { is_one_of_many: true, ..self }
    }

    /// Does all but put the output in place. The time-out counts from `started`.
    pub(crate) fn draft(
        self,
        pipeline: &Pipeline,
        started: Instant,
    ) -> Result<(FinishedJob, Draft)> {
        let Self { input, output, mut listener, is_one_of_many } = self;
        let (name, mut times) = (input.name(), Figures::default());

        listener(Event::Reading);
        let is_measured = pipeline.limits.whole_process && !is_one_of_many;
        let read =
            || input.read_within_limits(&pipeline.reading, &pipeline.limits, started, is_measured);
        let (document, _input_memory) = timed(&mut times.read_seconds, read)?;
        let mut warnings: Vec<_> = document.warnings().iter().map(ToString::to_string).collect();
        warnings.iter().for_each(|warning| listener(Event::Warning(warning)));
        let mut origin = Origin::new(&name, &document, &pipeline.reading);
        origin.options = pipeline.raw_write_options();
        let nfas = pick_section(document.into_automata(), pipeline.section, &name)?;
        #[cfg(feature = "cluster")]
        let output =
            output.filter(|_| !pipeline.beyond_memory.as_ref().is_some_and(beyond::is_helper));
        // Decided before the work, to fail early.
        let target = output.map(|it| it.target(pipeline.output_format, &origin, nfas.len()));
        let target = target.transpose()?.map(|target| target.within(&pipeline.limits, started));

        listener(Event::Converting);
        let (results, mut draft) = 'built: {
            #[cfg(feature = "cluster")]
            if let Some(setup) = beyond::setup_of(pipeline) {
                let (name, figures, commits) = (&name, &mut times, !is_one_of_many);
                let job = beyond::Beyond { pipeline, setup, name, started, figures, commits };
                break 'built job.run(&nfas, target, || listener(Event::Writing))?;
            }
            let format = target.as_ref().map(|target| target.format);
            let results = convert::each_section(&nfas, pipeline, format, started, &mut times);
            let results = results.map_err(|failure| {
                failure.among_rules(&origin.rule_lines, pipeline.minimize).about(&name)
            })?;
            let Some(target) = target else { break 'built (results, Draft::default()) };
            listener(Event::Writing);
            let dfas = results.iter().map(|result| &result.dfa);
            let draft = timed(&mut times.write_seconds, || target.draft(dfas))?;
            (results, draft)
        };
        draft.warnings.iter().for_each(|warning| listener(Event::Warning(warning)));
        warnings.append(&mut draft.warnings);
        let input_format = origin.format;
        Ok((FinishedJob { nfas, input_format, results, times, warnings, _input_memory }, draft))
    }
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
        &self.warnings
    }

    /// The format that the input was read in.
    #[doc(hidden)]
    pub fn raw_input_format(&self) -> Format {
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
