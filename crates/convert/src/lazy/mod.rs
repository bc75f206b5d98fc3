//! Running an NFA at the speed of a DFA that may be far too large to build.
//!
//! A lazy DFA makes a state only when the text reaches it, with the engine's own successor step,
//! and keeps it in a bounded cache. A symbol costs one look-up, or one step if it is a miss, so
//! time is linear in the text whatever the cache holds.
//!
//! | File | Job |
//! |---|---|
//! | `group` | Some of the NFA's independent parts, ready to be run together |
//! | `cache` | The states of one group's DFA that one thread has met |
//! | `runner` | A word through several caches; splits a group whose parts multiply |
//! | `filter` | Which parts a word could match at all |
//! | `matcher` | One word at a time, through the parts that it needs |
//! | `reading` | From the bytes of a text to symbols |
//! | `scanner` | The lines of a text, on all threads |

mod cache;
mod filter;
mod group;
mod matcher;
mod reading;
mod runner;
mod scanner;

use std::fmt;

use group::PartGroups;
pub use matcher::Matcher;
use powerset_core::Nfa;
pub use scanner::Scanner;

use crate::{Config, Error};

const DEFAULT_CACHE_BYTES: usize = 128 << 20;
/// Keeps the place of every cell within 31 bits.
const MOST_CACHE_BYTES: usize = 1 << 31;

/// An NFA, prepared to be run on many words without building its DFA first.
///
/// Threads share it, each with a [`Matcher`] of its own. A [`Scanner`] does that for the lines of
/// a text.
///
/// ```
/// use powerset_convert::{Config, LazyDfa};
/// use powerset_core::NfaBuilder;
///
/// // The 40th letter from the end is `a`: the DFA has 2⁴⁰ states.
/// let mut builder = NfaBuilder::new();
/// let [a, b] = ["a", "b"].map(|name| builder.symbol(name));
/// let states: Vec<_> = (0..=40).map(|_| builder.add_state()).collect();
/// builder.add_start(states[0]).add_accepting(states[40]);
/// builder.add_transition(states[0], a, states[0]).add_transition(states[0], b, states[0]);
/// builder.add_transition(states[0], a, states[1]);
/// for pair in states[1..].windows(2) {
///     builder.add_transition(pair[0], a, pair[1]).add_transition(pair[0], b, pair[1]);
/// }
/// let nfa = builder.build()?;
///
/// let lazy = LazyDfa::new(&nfa, &Config::default())?;
/// let mut matcher = lazy.matcher()?;
/// assert!(matcher.match_labels("ab".repeat(50))?.is_some());
/// assert!(matcher.match_labels("ba".repeat(50))?.is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct LazyDfa<'a> {
    groups: PartGroups<'a>,
    config: Config,
    cache_bytes: usize,
}

impl<'a> LazyDfa<'a> {
    /// Prepares `nfa`. The memory limit, the time-out and the cancel token of `config` then hold
    /// for all that is done with the result; the limit on states does not.
    ///
    /// # Errors
    /// If a limit is reached or the call is cancelled.
    pub fn new(nfa: &'a Nfa, config: &Config) -> Result<Self, Error> {
        config.run(|_| {
            let groups = PartGroups::new(nfa, config.budget.start())?;
            // A cache reserves twice its size, and half of the memory is left for splitting.
            let share = groups.budget.room() / (4 * rayon::current_num_threads());
            Ok(Self { groups, config: config.clone(), cache_bytes: share.min(DEFAULT_CACHE_BYTES) })
        })
    }

    /// The bytes of states that each matcher keeps. It reserves twice that.
    ///
    /// Default: 128 MiB, or less if the memory limit would not allow that on every thread.
    #[must_use]
    pub fn cache_bytes(mut self, bytes: usize) -> Self {
        self.cache_bytes = bytes.min(MOST_CACHE_BYTES);
        self
    }

    /// A matcher with an empty cache, for one thread.
    ///
    /// # Errors
    /// If there is no memory for its cache.
    pub fn matcher(&self) -> Result<Matcher<'_>, Error> {
        Matcher::new(&self.groups, self.cache_bytes)
    }

    /// A scanner with a matcher for each thread.
    ///
    /// # Errors
    /// If there is no memory for their caches.
    pub fn scanner(&self) -> Result<Scanner<'_>, Error> {
        let threads = self.config.run(|_| Ok(rayon::current_num_threads()))?;
        let matchers = (0..threads).map(|_| self.matcher()).collect::<Result<_, _>>()?;
        Ok(Scanner::new(matchers, &self.config))
    }
}

impl fmt::Debug for LazyDfa<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LazyDfa").field("cache_bytes", &self.cache_bytes).finish_non_exhaustive()
    }
}
