//! The last step of a job: its result is encoded, within the limits.

use std::io::Write;
use std::path::PathBuf;

use powerset_convert::Limit;
use powerset_core::{Budget, Dfa, Nfa};
use powerset_io::{AttSymbols, Automaton, Format, WriteOptions};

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
    pub(super) options: WriteOptions,
    pub(super) picture: Option<Picture>,
}

impl Target {
    /// Whether people will read `dfa`, and it is small enough for subsets of `nfa` to make good names.
    pub fn suits_subset_names(&self, nfa: &Nfa, dfa: &Dfa) -> bool {
        super::convert::suits_subset_names(nfa, dfa, self.format)
    }

    /// Writes one section for each automaton. Its files appear together and whole, or not at all.
    /// Returns a warning for each kind of thing that the format could not hold.
    ///
    /// # Errors
    /// If writing fails or `budget` stops it. Time runs out only in the search for a pattern.
    pub fn write<'a>(
        self,
        automata: impl IntoIterator<Item = impl Into<Automaton<'a>>>,
        budget: &Budget,
    ) -> Result<Vec<String>> {
        let mut commit = Commit::default();
        let warnings = self.add_to(&mut commit, automata, budget)?;
        commit.finish().map(|()| warnings)
    }

    pub(crate) fn add_to<'a>(
        self,
        commit: &mut Commit,
        automata: impl IntoIterator<Item = impl Into<Automaton<'a>>>,
        budget: &Budget,
    ) -> Result<Vec<String>> {
        let _span = tracing::info_span!("write").entered();
        let automata: Vec<Automaton<'a>> = automata.into_iter().map(Into::into).collect();
        let Self { outlet, symbols, format, options, picture } = self;
        let table = symbols.as_ref().map(|_| AttSymbols::for_automaton(automata[0], &options));
        let (table, name) = (table.transpose()?, outlet.name());
        let lost =
            automata.iter().flat_map(|&it| powerset_io::write_warnings(it, format, &options));
        let mut warnings: Vec<_> = lost.map(|warning| format!("{name}: {warning}")).collect();
        warnings.dedup();

        let options = options.budget(budget_for(format, budget));
        let text = |out: &mut dyn Write| powerset_io::write_all(out, automata, format, &options);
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
