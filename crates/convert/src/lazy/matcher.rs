//! Reads one word at a time, and decides which parts of the NFA it is run through.
//!
//! With a [filter](super::filter), a word meets the parts that have none, and then each part that
//! the filter lets it reach. That reads the word more than once, so it is kept until it ends. A word
//! that is too long to keep, and any word without a filter, meets all parts as it arrives.

use std::fmt;

use powerset_core::{Budget, LabelId, Word};

use super::group::PartGroups;
use super::reading::Characters;
use super::runner::{Found, Piece, Runner};
use crate::{Error, Reservation};

const BYTES_BETWEEN_POLLS: usize = 1 << 16;
/// A word is kept while it takes less than this part of the cache.
const KEPT_SHARE: usize = 8;

/// Runs words through a [`LazyDfa`](crate::LazyDfa), and keeps the states that it meets.
///
/// After an error, what it says of the word under way means nothing.
pub struct Matcher<'a> {
    groups: &'a PartGroups<'a>,
    /// Has no cache until it is first needed.
    of_all_parts: Runner<'a>,
    filtering: Option<Filtering<'a>>,
    stage: Stage,
    kept: Vec<u8>,
    most_kept: usize,
    characters: Characters,
    found: Found,
    unpolled_bytes: usize,
    _memory: Reservation,
}

/// Where the word under way is.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    NotBegun,
    Kept,
    Running,
    /// It holds something that is not in the alphabet.
    Foreign,
}

struct Filtering<'a> {
    of_filter: Runner<'a>,
    of_unfiltered: Runner<'a>,
    /// A cache for each part that some word has reached.
    of_single_parts: Runner<'a>,
    cache_of_part: Vec<Option<u32>>,
    candidates: Found,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(groups: &'a PartGroups<'a>, cache_bytes: usize) -> Result<Self, Error> {
        let _memory = groups.budget.reserve(2 * cache_bytes + 8 * groups.part_count())?;
        let share = if groups.filtered.is_some() { cache_bytes / 5 } else { cache_bytes };
        let filtering = groups.filtered.as_ref().map(|[filter, unfiltered]| {
            let [of_filter, of_unfiltered] = [filter, unfiltered].map(|group| {
                let mut runner = Runner::new(groups, share)?;
                runner.add(group.clone()).map(|()| runner)
            });
            Ok::<_, Error>(Filtering {
                of_filter: of_filter?,
                of_unfiltered: of_unfiltered?,
                of_single_parts: Runner::new(groups, share)?,
                cache_of_part: vec![None; groups.part_count()],
                candidates: Found::default(),
            })
        });
        Ok(Self {
            groups,
            of_all_parts: Runner::new(groups, share)?,
            filtering: filtering.transpose()?,
            stage: Stage::NotBegun,
            kept: Vec::new(),
            most_kept: cache_bytes / KEPT_SHARE,
            characters: Characters::default(),
            found: Found::default(),
            unpolled_bytes: 0,
            _memory,
        })
    }

    /// The labels with which `word` is accepted, in order, or `None` if it is rejected.
    ///
    /// It drops whatever was [fed](Self::feed) and not finished.
    ///
    /// # Errors
    /// If a limit is reached or the work is cancelled.
    pub fn match_labels(&mut self, word: impl Word) -> Result<Option<&[LabelId]>, Error> {
        self.begin()?;
        self.stage = Stage::NotBegun;
        let Some(symbols) = self.groups.nfa.alphabet().symbols_of(word) else { return Ok(None) };
        self.count(symbols.len())?;
        let word = Piece::Symbols(&symbols);
        match &mut self.filtering {
            Some(filtering) => filtering.run(self.groups, word, &mut self.found)?,
            None => {
                let caches = 0..self.of_all_parts.cache_count();
                self.of_all_parts.run(caches.clone(), word, &mut self.found)?;
                self.of_all_parts.end(caches, &mut self.found);
            }
        }
        Ok(self.answer())
    }

    /// Reads the next piece of a text, which may be of any length and cut anywhere.
    ///
    /// An alphabet of bytes or numbers reads each byte, and any other reads characters in UTF-8.
    ///
    /// # Errors
    /// If a limit is reached or the work is cancelled.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.stage == Stage::NotBegun {
            self.begin()?;
        }
        for bytes in bytes.chunks(BYTES_BETWEEN_POLLS) {
            self.count(bytes.len())?;
            match &self.groups.bytes {
                _ if self.stage == Stage::Foreign => {}
                Some(symbols) if symbols.reads_all(bytes) => self.take_bytes(bytes)?,
                Some(_) => self.stage = Stage::Foreign,
                None => match self.characters.read(bytes, self.groups.nfa.alphabet()) {
                    Some(symbols) => self.run_all_parts(Piece::Symbols(&symbols))?,
                    None => self.stage = Stage::Foreign,
                },
            }
        }
        Ok(())
    }

    /// Ends the text that was [fed](Self::feed), with its labels if it is accepted.
    ///
    /// # Errors
    /// If a limit is reached or the work is cancelled.
    pub fn finish(&mut self) -> Result<Option<&[LabelId]>, Error> {
        self.feed(&[])?;
        match (std::mem::replace(&mut self.stage, Stage::NotBegun), &mut self.filtering) {
            (Stage::Kept, Some(filtering)) => {
                filtering.run(self.groups, Piece::Bytes(&self.kept), &mut self.found)?;
            }
            (Stage::Running, _) if self.characters.restart() => {
                self.of_all_parts.end(0..self.of_all_parts.cache_count(), &mut self.found);
            }
            _ => return Ok(None),
        }
        Ok(self.answer())
    }

    pub(super) fn budget(&self) -> &'a Budget {
        &self.groups.budget
    }

    fn answer(&mut self) -> Option<&[LabelId]> {
        self.groups.nfa.label_mode().merge(&mut self.found.labels);
        self.found.is_accepted.then_some(&self.found.labels)
    }

    fn begin(&mut self) -> Result<(), Error> {
        self.count(1)?;
        self.characters.restart();
        self.found.clear();
        self.kept.clear();
        self.stage = Stage::Kept;
        if self.filtering.is_some() { Ok(()) } else { self.begin_all_parts() }
    }

    fn begin_all_parts(&mut self) -> Result<(), Error> {
        if self.of_all_parts.cache_count() == 0 {
            self.of_all_parts.add(self.groups.whole()?)?;
        }
        self.of_all_parts.review()?;
        self.of_all_parts.begin(0..self.of_all_parts.cache_count(), &mut self.found);
        self.stage = Stage::Running;
        Ok(())
    }

    fn take_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.stage == Stage::Kept {
            if self.kept.len() + bytes.len() <= self.most_kept {
                self.kept.extend_from_slice(bytes);
                return Ok(());
            }
            self.begin_all_parts()?;
            for kept in std::mem::take(&mut self.kept).chunks(BYTES_BETWEEN_POLLS) {
                self.count(kept.len())?;
                self.run_all_parts(Piece::Bytes(kept))?;
            }
        }
        self.run_all_parts(Piece::Bytes(bytes))
    }

    fn run_all_parts(&mut self, piece: Piece<'_>) -> Result<(), Error> {
        self.of_all_parts.run(0..self.of_all_parts.cache_count(), piece, &mut self.found)
    }

    fn count(&mut self, bytes: usize) -> Result<(), Error> {
        self.unpolled_bytes += bytes;
        if self.unpolled_bytes >= BYTES_BETWEEN_POLLS {
            self.groups.budget.poll()?;
            self.unpolled_bytes = 0;
        }
        Ok(())
    }
}

impl Filtering<'_> {
    fn run(
        &mut self,
        groups: &PartGroups<'_>,
        word: Piece<'_>,
        found: &mut Found,
    ) -> Result<(), Error> {
        self.of_unfiltered.review()?;
        self.of_unfiltered.run_word(0..self.of_unfiltered.cache_count(), word, found)?;
        self.candidates.clear();
        self.of_filter.run_word(0..1, word, &mut self.candidates)?;
        self.candidates.drop_repeats();
        for part in self.candidates.labels.iter().map(|label| label.index()) {
            groups.budget.poll()?;
            let next = self.of_single_parts.cache_count() as u32;
            if self.cache_of_part[part].is_none() {
                self.of_single_parts.add(groups.single(part)?)?;
            }
            let cache = *self.cache_of_part[part].get_or_insert(next) as usize;
            self.of_single_parts.run_word(cache..cache + 1, word, found)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Matcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |runner: for<'r> fn(&'r Filtering<'r>) -> &'r Runner<'r>| {
            self.filtering.as_ref().map_or(0, |filtering| runner(filtering).cache_count())
        };
        f.debug_struct("Matcher")
            .field("groups", &(self.of_all_parts.cache_count() + count(|it| &it.of_unfiltered)))
            .field("filtered_parts_run", &count(|it| &it.of_single_parts))
            .finish_non_exhaustive()
    }
}
