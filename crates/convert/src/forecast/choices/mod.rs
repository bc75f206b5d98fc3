//! A certain bound for parts that are independent: k choices that all leave a mark make 2ᵏ subsets.
//!
//! It builds a row of *choices*, each between one of the [`phrases`] and as many filler symbols. For
//! each choice it follows two sets of states: those that are *sure* to be reached with the phrase, and
//! those that are *possible* with the filler, whatever the other choices are. A state that is sure and
//! not possible is a *mark*: it tells from the subset how that choice was made.
//!
//! When no phrase is left, the row is given various *endings*. One with a sure state that no earlier
//! ending made possible leads to other subsets than those did, so their numbers add up.

mod phrases;

use foldhash::HashSet;
use phrases::Phrases;
use powerset_core::Budget;

use super::bundle::{Bundle, NO_LANES};
use super::outline::Outline;
use super::prover::{Prover, Report};
use super::size::Size;
use crate::{Error, Reservation};

/// The bit that is never given to a choice. Its sets hold however all of them are made.
const ANY: u64 = 1 << 63;
/// It stops adding choices once this many phrases in a row have added no mark.
const MOST_FAILURES: u32 = 48;
/// Endings multiply the bound by a few thousand at most, which is no use to a low or a high one.
const MARKS_FOR_ENDINGS: std::ops::Range<u32> = 10..40;
const MOST_ENDINGS: u32 = 1 << 12;
/// A cautious guess at the endings that will count: one for this many states, up to a limit.
const NODES_PER_ENDING: usize = 16;
const LIKELY_ENDINGS: usize = 256;

/// A state, with a bit for each choice: where it is sure, and where it is possible.
type Member = (u32, [u64; 2]);

pub(super) struct Choices<'a> {
    outline: &'a Outline<'a>,
    /// `None` before the first step.
    phrases: Option<Phrases>,
    bundle: Bundle<'a>,
    /// After all the choices so far. A bit without a mark is like [`ANY`].
    row: Vec<Member>,
    tried: HashSet<Vec<u32>>,
    failures: u32,
    endings: Option<Endings>,
    budget: &'a Budget,
    most_bytes: usize,
    memory: Reservation,
}

/// A depth-first search of the phrases' tree.
struct Endings {
    /// The nodes to visit, each with its depth. `path` has the row after each node above the present one.
    waiting: Vec<(u32, usize)>,
    path: Vec<Vec<Member>>,
    was_possible: Vec<bool>,
    visited: u32,
    total: Size,
}

impl<'a> Choices<'a> {
    pub(super) fn new(
        outline: &'a Outline<'a>,
        most_bytes: usize,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Error> {
        let bytes = Self::fixed_bytes(outline);
        if bytes > most_bytes || !outline.start.iter().any(|&state| outline.has_loop(state)) {
            return Ok(None);
        }
        Ok(Some(Self {
            memory: budget.reserve(bytes)?,
            outline,
            phrases: None,
            bundle: Bundle::new(outline),
            row: outline.start.iter().map(|&state| (state, [!0; 2])).collect(),
            tried: HashSet::default(),
            failures: 0,
            endings: None,
            budget,
            most_bytes,
        }))
    }

    fn fixed_bytes(outline: &Outline<'_>) -> usize {
        Bundle::bytes(outline) + 160 * outline.state_count()
    }

    /// Adds a choice of `word` unless that leaves fewer marks. Says whether it gained one.
    fn try_choice(&mut self, word: &[u32], filler: u32) -> Result<bool, Error> {
        let before = marks(&self.row);
        let bit = 1 << before.trailing_ones();
        load(&mut self.bundle, &self.row);
        for &class in word {
            self.budget.poll()?;
            self.bundle.read(class, [!0, !0, 0, 0]);
            self.bundle.read(filler, [0, 0, !0, !0]);
            self.bundle.advance();
        }
        let merge = |(state, [sure, possible, filled_sure, filled_possible]): (u32, [u64; 4])| {
            (state, [sure & (filled_sure | bit), possible & !bit | filled_possible])
        };
        let mut row = Vec::from_iter(self.bundle.members().map(merge));
        let after = marks(&row);
        if after & bit != 0 && after.count_ones() >= before.count_ones() {
            // The choices that have lost their marks make room for others.
            let reuse = |bits: u64| bits & after | if bits & ANY == 0 { 0 } else { !after };
            row.iter_mut().for_each(|(_, bits)| *bits = bits.map(reuse));
            self.row = row;
        }
        Ok(after.count_ones() > before.count_ones())
    }

    /// Tries the next phrase, and says whether there was one.
    fn choose(&mut self, phrases: &mut Phrases) -> Result<bool, Error> {
        let has_room = self.failures < MOST_FAILURES && marks(&self.row) != !ANY;
        let Some(&node) = phrases.memorable.last().filter(|_| has_room) else { return Ok(false) };
        let word = phrases.word(node);
        self.bundle.effort += 20 + 4 * word.len() as u64;
        // A counted repetition remembers the same phrase again and again.
        if self.tried.contains(&word) {
            phrases.memorable.pop();
        } else if self.try_choice(&word, phrases.filler)? {
            self.failures = 0;
        } else {
            self.failures += 1;
            self.tried.insert(word);
        }
        Ok(true)
    }

    /// Tries the next ending, and says whether there was one.
    fn end(&mut self, phrases: &Phrases) -> Result<bool, Error> {
        let Self { outline, bundle, row, endings, budget, most_bytes, memory, .. } = self;
        let Endings { waiting, path, was_possible, visited, total } =
            endings.get_or_insert_with(|| {
                let roots = phrases.nodes.iter().take_while(|node| node.parent.is_none());
                Endings {
                    waiting: (0..roots.count() as u32).map(|root| (root, 0)).collect(),
                    path: vec![row.clone()],
                    was_possible: vec![false; outline.state_count()],
                    visited: 0,
                    total: Size::default(),
                }
            });
        let Some((node, depth)) = waiting.pop() else { return Ok(false) };
        path.truncate(depth + 1);
        if let Some(class) = phrases.nodes[node as usize].class {
            let members = path.iter().map(Vec::len).sum::<usize>() + outline.state_count();
            let bytes = Self::fixed_bytes(outline) + members * size_of::<Member>();
            if bytes > *most_bytes {
                return Ok(false);
            }
            budget.resize(memory, bytes)?;
            load(bundle, &path[depth]);
            bundle.read(class, NO_LANES.map(|it| !it));
            bundle.advance();
            let row = Vec::from_iter(bundle.members().map(|(state, it)| (state, [it[0], it[1]])));
            let is_new =
                |&(state, [sure, _]): &Member| sure & ANY != 0 && !was_possible[state as usize];
            if row.iter().any(is_new) {
                let size = size(outline, &row);
                (total.states, total.broad) =
                    (total.states + size.states, total.broad + size.broad);
                let possible = row.iter().filter(|(_, [_, possible])| possible & ANY != 0);
                possible.for_each(|&(state, _)| was_possible[state as usize] = true);
            }
            path.push(row);
            *visited += 1;
        }
        waiting.extend(phrases.children.row(node as usize).iter().map(|&it| (it, path.len() - 1)));
        bundle.effort += 20 + path.len() as u64;
        Ok(*visited < MOST_ENDINGS)
    }
}

impl Prover for Choices<'_> {
    fn step(&mut self, _allowance: u64) -> Result<Report, Error> {
        let mut phrases = self.phrases.take().unwrap_or_else(|| {
            self.bundle.effort += 20 * self.outline.state_count() as u64;
            Phrases::new(self.outline)
        });
        let goes_on = self.choose(&mut phrases)?
            || (MARKS_FOR_ENDINGS.contains(&marks(&self.row).count_ones())
                && self.end(&phrases)?);
        let likely_endings = (phrases.nodes.len() / NODES_PER_ENDING).clamp(1, LIKELY_ENDINGS);
        self.phrases = Some(phrases);
        let endings = self.endings.as_ref().map(|endings| endings.total);
        let proved = size(self.outline, &self.row).max(endings.unwrap_or_default());
        let effort = std::mem::take(&mut self.bundle.effort) + self.row.len() as u64;
        let to_come = if goes_on && self.endings.is_none() { likely_endings } else { 1 };
        Ok(Report { effort, proved, likely: proved.states * to_come as f64, is_last: !goes_on })
    }
}

/// Puts a row in the first two words of the lanes, and again in the other two.
fn load(bundle: &mut Bundle<'_>, row: &[Member]) {
    bundle.clear();
    for &(state, [sure, possible]) in row {
        bundle.insert(state, [sure, possible, sure, possible]);
    }
    bundle.effort += 8 * row.len() as u64;
}

/// The choices that have a mark.
fn marks(row: &[Member]) -> u64 {
    row.iter().fold(0, |marks, (_, [sure, possible])| marks | sure & !possible)
}

/// The subsets that the ways of choosing lead to.
fn size(outline: &Outline<'_>, row: &[Member]) -> Size {
    let mut always = row.iter().filter(|(_, [sure, _])| sure & ANY != 0).peekable();
    let ways = (1_u64 << marks(row).count_ones()) as f64;
    // With no state that is always there, one of them may be empty.
    let states = if always.peek().is_some() { ways } else { (ways / 2.0).floor() };
    let broad = if always.any(|&(state, _)| outline.is_broad(state)) { ways } else { 0.0 };
    Size { states, broad, is_exact: false }
}
