//! The middle and end of a job that may go on on disk, or run on several machines.

use std::borrow::Cow;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use powerset_cluster::{Built, Session, Setup, Statistics, StoredDfa};
use powerset_convert::wide::Steps;
use powerset_convert::{Config, Limit};
use powerset_core::{Budget, Message, Naming, Nfa};
use powerset_io::{AtomicFile, Format};

use super::convert::{self, Converted};
use super::write::{Sections, Target};
use crate::any_automaton::AnyAutomaton;
use crate::commit::Commit;
use crate::error::{Error, Result};
use crate::figures::{BeyondMemory, Figures, timed};
use crate::memory;
use crate::paths::folder_of;
use crate::pipeline::Pipeline;

/// `None` for a job that stays in memory. The DFA of all subsets has no other place.
pub(super) fn setup_of(pipeline: &Pipeline) -> Option<&Setup> {
    let can_leave = !pipeline.all_subsets || pipeline.minimize;
    pipeline.beyond_memory.as_ref().filter(|setup| can_leave || setup.get_hosts().is_some())
}

/// Whether another process writes the output.
pub(super) fn is_helper(setup: &Setup) -> bool {
    setup.get_hosts().is_some_and(|hosts| hosts.process() > 0)
}

/// Whether to convert as if there were no disk, which is much faster for diagrams while it lasts.
pub(super) fn begins_apart(inputs: &[AnyAutomaton], setup: &Setup) -> bool {
    has_wide(inputs) && setup.get_hosts().is_none()
}

/// Whether a disk would get such a conversion past its `failure`.
pub(super) fn would_help(failure: &Error, pipeline: &Pipeline) -> bool {
    matches!(failure.limit(), Some(Limit::Memory(_))) && convert::can_spill(pipeline)
}

/// The NFA that a session works on for one input.
enum Course {
    Symbols(Arc<Nfa>),
    Steps(Box<Steps>),
}

impl Course {
    fn nfa(&self) -> &Nfa {
        match self {
            Self::Symbols(nfa) => nfa,
            Self::Steps(steps) => steps.nfa(),
        }
    }
}

/// The DFA of one section.
enum Section {
    InMemory(Converted),
    Stored(Box<StoredDfa>),
}

/// A job from the end of its reading on.
pub(super) struct Beyond<'a> {
    pub(super) pipeline: &'a Pipeline,
    pub(super) setup: &'a Setup,
    /// What messages call the input.
    pub(super) name: &'a str,
    pub(super) budget: &'a Budget,
    pub(super) figures: &'a mut Figures,
}

impl Beyond<'_> {
    /// Returns the DFAs, unless some are not in memory; those are counted in the figures. Also
    /// returns what the format could not hold.
    pub(super) fn run(
        mut self,
        inputs: &[AnyAutomaton],
        target: Option<Target>,
        commit: &mut Commit,
        begin_writing: impl FnOnce(),
    ) -> Result<(Vec<Converted>, Vec<String>)> {
        let Self { pipeline, name, .. } = self;
        if pipeline.all_subsets && !pipeline.minimize {
            return Err(Error::new("the DFA of all subsets is built only in one process's memory")
                .with_hint("leave out {all-subsets}, or {hosts}"));
        }
        let has_subsets = pipeline.keep_subsets || pipeline.naming == Some(Naming::Subsets);
        let config =
            convert::config(pipeline, self.budget).keep_subsets(has_subsets && !pipeline.minimize);
        let setup = (self.setup.clone().minimize(pipeline.minimize))
            .counts_only(target.is_none() && !pipeline.verify && !has_wide(inputs));
        let setup = match pipeline.limits.whole_process {
            true => setup.release_memory_with(memory::release_freed_memory),
            false => setup,
        };
        let started = start(inputs, &config, &setup);
        let (mut session, courses) = started.map_err(|it| it.about(name))?;

        let format = target.as_ref().map(|target| target.format);
        let build = |(input, course)| self.build(&mut session, input, course, &config, format);
        let sections = convert::for_each_section(inputs.iter().zip(courses), build);
        let sections = sections.map_err(|it| it.about(name));
        self.figures.beyond_memory = session.statistics().map(|it| Box::new(it.into()));
        let written = sections.and_then(|sections| {
            let sections: Vec<Section> = sections.into_iter().flatten().collect();
            let Some(target) = target else { return Ok((sections, Vec::new())) };
            begin_writing();
            self.write(&sections, target, commit).map(|lost| (sections, lost))
        });
        let (sections, lost) = match written {
            Ok(written) => written,
            Err(failure) => return Err(abandon(session, failure)),
        };
        let (has_left_memory, name) = (session.statistics().is_some(), name.to_owned());
        let end = move |committed| match committed {
            Err(failure) => Err(abandon(session, failure)),
            Ok(()) => session.finish().map_err(|error| {
                let checkpoint = error.checkpoint().map(Path::to_owned);
                advise_to_resume(Error::from(error).about(name), checkpoint.as_deref())
            }),
        };
        if has_left_memory {
            commit.outlast(end)
        } else {
            end(Ok(()))?
        }
        Ok((self.keep_if_all_in_memory(sections), lost))
    }

    /// `None` in any process but the first.
    fn build(
        &mut self,
        session: &mut Session,
        input: &AnyAutomaton,
        course: Course,
        config: &Config,
        format: Option<Format>,
    ) -> Result<Option<Section>> {
        let pipeline = self.pipeline;
        let naming = pipeline.naming.unwrap_or_default();
        let (dfa, method) =
            match timed(&mut self.figures.convert_seconds, || session.build(course.nfa()))? {
                Built::InMemory(dfa) => (dfa, None),
                Built::Minimal(dfa, method) => (dfa, Some(method)),
                Built::Stored(stored) => {
                    let need = match format {
                        _ if input.as_wide().is_some() => "turn into diagrams".to_owned(),
                        _ if pipeline.verify => "verify".to_owned(),
                        Some(format) if !format.raw_streams() => format!("write as {format}"),
                        Some(_) if naming != Naming::default() => "name by letters".to_owned(),
                        _ => return Ok(Some(Section::Stored(Box::new(stored)))),
                    };
                    (stored.load_to(&need)?, None)
                }
                _ => return Ok(None),
            };
        let dfa: AnyAutomaton = match course {
            Course::Symbols(_) => dfa.into(),
            Course::Steps(steps) => {
                let decode = if pipeline.minimize { Steps::decode_minimal } else { Steps::decode };
                timed(&mut self.figures.convert_seconds, move || decode(&steps, &dfa, config))?
                    .into()
            }
        };
        let mut dfa = dfa.with_naming(naming);
        let is_small = format.is_some_and(|it| convert::suits_subset_names(input, &dfa, it));
        if is_small && method.is_none() && pipeline.naming.is_none() {
            dfa = convert::convert(input, pipeline, config, format)?.0;
        }
        let converted =
            convert::hold_and_check(input, (dfa, method), pipeline, config, self.figures);
        converted.map(|it| Some(Section::InMemory(it)))
    }

    fn write(
        &mut self,
        sections: &[Section],
        target: Target,
        commit: &mut Commit,
    ) -> Result<Vec<String>> {
        let is_resumed =
            self.figures.beyond_memory.as_ref().is_some_and(|it| it.states_resumed > 0);
        if let Some(path) = target.outlet.path().filter(|_| is_resumed) {
            remove_stale_drafts(path);
        }
        let in_memory = |section: &Section| match section {
            Section::InMemory(converted) => Some(converted.automaton.clone()),
            Section::Stored(_) => None,
        };
        let write = || match sections.iter().map(in_memory).collect::<Option<Vec<_>>>() {
            Some(automata) => target.add_to(commit, &automata, self.budget),
            None => {
                let automata = sections.iter().map(|section| match section {
                    Section::InMemory(converted) => converted.automaton.outline(),
                    Section::Stored(stored) => (&**stored).into(),
                });
                target.add_sections(commit, Sections::Plain(automata.collect()), self.budget)
            }
        };
        timed(&mut self.figures.write_seconds, write)
    }

    fn keep_if_all_in_memory(&mut self, sections: Vec<Section>) -> Vec<Converted> {
        let are_all_in_memory = sections.iter().all(|it| matches!(it, Section::InMemory(_)));
        let keep = |section| {
            let (states, transitions) = match section {
                Section::InMemory(converted) if are_all_in_memory => return Some(converted),
                Section::InMemory(it) => {
                    (it.automaton.state_count() as u64, it.automaton.transition_count())
                }
                Section::Stored(stored) => (stored.state_count(), stored.transition_count()),
            };
            self.figures.dfa_states += states;
            self.figures.dfa_transitions += transitions;
            None
        };
        sections.into_iter().filter_map(keep).collect()
    }
}

/// Meets the other processes and finds the checkpoints. Also returns the course of each input.
fn start(
    inputs: &[AnyAutomaton],
    config: &Config,
    setup: &Setup,
) -> Result<(Session, Vec<Course>)> {
    let budget = config.get_budget();
    let course = |input: &AnyAutomaton| match input.as_wide() {
        Some(_) if config.get_keep_subsets() => {
            Err(Error::new("subsets cannot be kept when several processes build a DFA"))
        }
        Some(wide) => Ok(Course::Steps(Box::new(Steps::new(wide, config)?))),
        None if has_wide(inputs) => {
            Err(Error::new("sections with and without diagrams cannot leave memory together")
                .with_hint("pick one with {section=N}"))
        }
        None => input.to_nfa(budget).map(Course::Symbols),
    };
    let courses = inputs.iter().map(course).collect::<Result<Vec<_>>>()?;
    let config = match &courses[..] {
        [Course::Steps(steps)] => steps.config(config),
        [Course::Steps(steps), ..] => steps.config(config).budget(budget.in_steps(0)),
        _ => config.clone(),
    };
    let nfas = match &courses[..] {
        [course] => Cow::Borrowed(std::slice::from_ref(course.nfa())),
        several => several.iter().map(|course| course.nfa().clone()).collect(),
    };
    Ok((Session::start(&nfas, &config, setup)?, courses))
}

fn has_wide(inputs: &[AnyAutomaton]) -> bool {
    inputs.iter().any(|input| input.as_wide().is_some())
}

fn abandon(session: Session, failure: Error) -> Error {
    let checkpoint = session.abandon(&failure.to_string());
    advise_to_resume(failure, checkpoint.as_deref())
}

fn advise_to_resume(failure: Error, checkpoint: Option<&Path>) -> Error {
    let Some(checkpoint) = checkpoint.filter(|_| !failure.to_string().contains("without resuming"))
    else {
        return failure;
    };
    let first = failure.advice().map(|advice| advice.clone().then("; ")).unwrap_or_default();
    let hint = first.then("{resume} continues from the checkpoint ");
    failure.with_advice(hint.and(Message::plain(checkpoint.display())))
}

/// A run that was killed while it wrote has left a part of its output, under a temporary name.
fn remove_stale_drafts(output: &Path) {
    for entry in fs::read_dir(folder_of(output)).into_iter().flatten().flatten() {
        if AtomicFile::is_temporary_of(entry.path(), output) {
            // One that stays only takes space.
            let _ = fs::remove_file(entry.path());
        }
    }
}

impl From<&Statistics> for BeyondMemory {
    fn from(statistics: &Statistics) -> Self {
        Self {
            levels: statistics.levels(),
            states_handed_over: statistics.states_handed_over(),
            states_resumed: statistics.states_resumed(),
            peak_disk_bytes: statistics.peak_disk_bytes(),
            bytes_sent: statistics.bytes_sent(),
            states_by_process: statistics.states_by_process().to_vec(),
        }
    }
}
