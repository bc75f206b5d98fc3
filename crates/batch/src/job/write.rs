//! The last step of a job: its result is encoded, within the limits.

use std::io::Write;
use std::path::PathBuf;

use powerset_convert::Limit;
use powerset_core::{Budget, WideAutomaton};
use powerset_io::{
    AttSymbols, Automaton, Format, WriteOptions, write_warnings, write_wide_warnings,
};

use crate::any_automaton::AnyAutomaton;
use crate::commit::{Commit, Outlet};
use crate::error::{Error, Kind, Result};
use crate::picture::{Picture, Shape};

/// What a writer gets even if the result has taken all memory, so that the work is not lost.
const LEAST_ROOM: usize = 4 << 20;

/// A place and manner of writing automata, which [`JobOutput::target`](crate::JobOutput::target)
/// has decided.
#[derive(Debug)]
pub struct Target {
    pub(crate) outlet: Outlet,
    /// Where the symbol table of AT&T text goes.
    pub(super) symbols: Option<PathBuf>,
    pub(super) format: Format,
    /// Whether the user named the format. If not, it follows the input's.
    pub(super) is_chosen: bool,
    pub(super) options: WriteOptions,
    pub(super) picture: Option<Picture>,
}

/// What one file holds.
pub(crate) enum Sections<'a> {
    Plain(Vec<Automaton<'a>>),
    Wide(Vec<&'a WideAutomaton>),
}

impl Target {
    /// Writes one section for each automaton. Its files appear together and whole, or not at all.
    /// Returns a warning for each kind of thing that the format could not hold.
    ///
    /// # Errors
    /// If writing fails or `budget` stops it. Time runs out only in the search for a pattern.
    pub fn write(self, automata: &[AnyAutomaton], budget: &Budget) -> Result<Vec<String>> {
        let mut commit = Commit::default();
        let warnings = self.add_to(&mut commit, automata, budget)?;
        commit.finish().map(|()| warnings)
    }

    pub(crate) fn add_to(
        mut self,
        commit: &mut Commit,
        automata: &[AnyAutomaton],
        budget: &Budget,
    ) -> Result<Vec<String>> {
        let (name, room) = (self.outlet.name(), &budget_for(self.format, budget));
        let wide: Option<Vec<_>> = automata.iter().map(AnyAutomaton::as_wide).collect();
        let Some(wide) = wide.filter(|_| self.symbols.is_none()) else {
            let plain = |automaton: &AnyAutomaton| match automaton {
                AnyAutomaton::Wide(_) => automaton.to_nfa(room).map(AnyAutomaton::Nfa),
                _ => Ok(automaton.clone()),
            };
            let plain = automata.iter().map(plain).collect::<Result<Vec<_>>>();
            let plain = plain.map_err(|failure| failure.about(name))?;
            let plain = plain.iter().map(AnyAutomaton::outline).collect();
            return self.add_sections(commit, Sections::Plain(plain), budget);
        };
        if (self.format, self.is_chosen) == (Format::Mona, false) && !wide[0].is_dfa() {
            let stopped = |stop| Error::stopped(stop, format_args!("writing {name}"));
            if wide[0].to_dfa(room).map_err(stopped)?.is_none() {
                self.format = Format::Json;
            }
        }
        self.add_sections(commit, Sections::Wide(wide), budget)
    }

    pub(crate) fn add_sections(
        self,
        commit: &mut Commit,
        sections: Sections<'_>,
        budget: &Budget,
    ) -> Result<Vec<String>> {
        let _span = tracing::info_span!("write").entered();
        let Self { outlet, symbols, format, options, picture, .. } = self;
        let (table, lost): (_, Vec<_>) = match &sections {
            Sections::Plain(all) => (
                symbols.as_ref().map(|_| AttSymbols::for_automaton(all[0], &options)),
                all.iter().flat_map(|&it| write_warnings(it, format, &options)).collect(),
            ),
            Sections::Wide(all) => (
                None,
                all.iter().flat_map(|it| write_wide_warnings(it, format, &options)).collect(),
            ),
        };
        let (table, name) = (table.transpose()?, outlet.name());
        let mut warnings = Vec::from_iter(lost.iter().map(|warning| format!("{name}: {warning}")));
        warnings.dedup();

        let options = options.budget(budget_for(format, budget));
        let text = |out: &mut dyn Write| match sections {
            Sections::Plain(all) => powerset_io::write_all(out, all, format, &options),
            Sections::Wide(all) => powerset_io::write_wide(out, all, format, &options),
        };
        match picture {
            None => {
                commit.add(outlet, |out| text(out).map_err(|it| of_writer(it, &name, budget)))?
            }
            Some(picture) => {
                let bytes = picture.draw(Shape::Tangle, text).map_err(|it| it.about(&name))?;
                commit.add_bytes(outlet, &bytes)?;
            }
        }
        if let Some((path, table)) = symbols.zip(table) {
            commit.add_bytes(Outlet::File(path), table.to_string().as_bytes())?;
        }
        Ok(warnings)
    }
}

fn budget_for(format: Format, budget: &Budget) -> Budget {
    match (format, budget.room()) {
        (Format::Rules, _) => budget.clone(),
        (_, LEAST_ROOM..) => budget.clone().without_timeout(),
        _ => budget.clone().without_timeout().max_memory(LEAST_ROOM as u64),
    }
}

/// `budget` is the one that the user knows of.
pub(super) fn of_writer(error: powerset_io::Error, name: &str, budget: &Budget) -> Error {
    let activity = format!("writing {name}");
    match error.stop().map(|stop| stop.limit()) {
        Some(Some(Limit::Memory(bytes))) if bytes != budget.memory().limit() => {
            Error::stopped(budget.out_of_memory(), activity)
        }
        Some(_) => Error::during(activity, error),
        None if error.is_too_large() => {
            Error::from(error).of_kind(Kind::Limit(Limit::Size)).about(name)
        }
        None => Error::from(error).about(name),
    }
}
