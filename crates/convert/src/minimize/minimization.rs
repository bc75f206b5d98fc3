//! Chooses between building an NFA [by its parts](crate::parts) and a [`Race`] on the whole of it.
//!
//! Where each part has its own labels, no DFA on the way is larger than the result, so there is
//! nothing to race against. Otherwise one part may make the others redundant, and the two take
//! turns. A turn of the parts ends by a time-out, which discards the unfinished DFA, so each is
//! twice as long as the one before.

use std::time::{Duration, Instant};

use powerset_core::{Budget, Dfa, Nfa};

use super::dfa::minimize_dfa_within;
use super::minimized::Minimized;
use super::race::Race;
use crate::parts::{HeldDfa, Minimizer, Parts, Tree, loops_on_every_symbol, name_costly_rules};
use crate::{Config, Error, Limit, Method, Sets, threads};

/// The first turn, for each state and move of the NFA. Most inputs need no longer.
const FIRST_TURN: Duration = Duration::from_nanos(1500);
const SHORTEST_TURN: Duration = Duration::from_millis(2);
/// The longest that the race runs in one [`Minimization::take_turn`].
const TIME_TO_PAUSE: Duration = Duration::from_millis(4);
/// With labels, the race seldom wins, so the parts get this many times as long.
const LABELLED_RATIO: u32 = 4;

/// A call of [`minimize`](super::minimize), turn by turn.
pub(crate) struct Minimization<'a> {
    nfa: &'a Nfa,
    config: Config,
    budget: &'a Budget,
    /// `None` before its first turn and after a failure.
    race: Option<Race<'a>>,
    race_error: Option<Error>,
    /// How long the race may run before the parts get their next turn.
    race_credit: Duration,
    parts: PartsState<'a>,
    parts_turn: Duration,
    names_rules: bool,
}

enum PartsState<'a> {
    Unexamined,
    Running { tree: Box<Tree<'a>>, has_rival: bool },
    NotWorthwhile,
    Failed(Error),
}

impl<'a> Minimization<'a> {
    pub(crate) fn new(nfa: &'a Nfa, config: &Config, budget: &'a Budget) -> Self {
        let size = nfa.state_count() as u64 + nfa.transition_count();
        let first_turn = FIRST_TURN.mul_f64(size as f64).max(SHORTEST_TURN);
        // Any other input is most likely connected or easy, and need not pay for finding parts.
        let is_like_rules = nfa.has_labels()
            || nfa.start_states().iter().any(|state| loops_on_every_symbol(nfa, state));
        let parts_go_first = is_like_rules || config.method == Method::Parts;
        Self {
            nfa,
            config: config.clone(),
            budget,
            race: None,
            race_error: None,
            race_credit: if parts_go_first { Duration::ZERO } else { first_turn },
            parts: match config.method {
                Method::Auto | Method::Parts => PartsState::Unexamined,
                _ => PartsState::NotWorthwhile,
            },
            parts_turn: first_turn,
            names_rules: false,
        }
    }

    /// Makes a limit error say which rules cost most, which takes some time.
    pub(super) fn naming_costly_rules(self) -> Self {
        Self { names_rules: true, ..self }
    }

    pub(crate) fn finish(mut self) -> Result<Minimized, Error> {
        if threads::is_outside() && matches!(self.config.method, Method::Auto | Method::Subset) {
            // After an error another method may fit, and the race says which rules are to blame.
            let sprint = Race::new(self.nfa, &self.config, self.budget).and_then(Race::sprint);
            if let Ok(Some(minimized)) = sprint {
                return Ok(minimized);
            }
        }
        threads::enter(self.budget, || {
            loop {
                if let Some(minimized) = self.advance(false)? {
                    return Ok(minimized);
                }
            }
        })
    }

    /// Does some of the work. After a result or an error it is over.
    pub(crate) fn take_turn(&mut self) -> Result<Option<Minimized>, Error> {
        self.advance(true)
    }

    fn advance(&mut self, must_pause: bool) -> Result<Option<Minimized>, Error> {
        let parts_are_due = self.race_credit.is_zero() || self.race_error.is_some();
        match self.parts {
            PartsState::Unexamined if parts_are_due => self.examine().map(|()| None),
            PartsState::Running { .. } if parts_are_due => self.run_parts(must_pause),
            _ => self.run_race(must_pause),
        }
    }

    fn examine(&mut self) -> Result<(), Error> {
        let is_forced = self.config.method == Method::Parts;
        self.parts = match Parts::new(self.nfa, self.budget) {
            Ok(parts) if parts.count() > 0 && (is_forced || is_worthwhile(&parts)) => {
                let has_rival = !is_forced && !parts.has_own_labels();
                PartsState::Running { tree: Box::new(Tree::new(parts)), has_rival }
            }
            Err(error) if is_forced || !error.is_about_size() => return Err(error),
            _ => PartsState::NotWorthwhile,
        };
        Ok(())
    }

    fn run_parts(&mut self, must_pause: bool) -> Result<Option<Minimized>, Error> {
        let state = std::mem::replace(&mut self.parts, PartsState::NotWorthwhile);
        let PartsState::Running { mut tree, has_rival } = state else { return Ok(None) };
        let is_contested = has_rival && self.race_error.is_none();
        let turn = (must_pause || is_contested).then(|| {
            let end = self.budget.progress().elapsed().saturating_add(self.parts_turn);
            self.budget.clone().timeout(self.budget.time_limit().map_or(end, |it| it.min(end)))
        });
        let (started, methods) = (Instant::now(), OtherMethods(self.config.sets, self.budget));
        let error = match tree.build(&methods, turn.as_ref().unwrap_or(self.budget)) {
            Ok(dfa) => {
                drop((tree, self.race.take()));
                return self.conclude(dfa).map(Some);
            }
            Err(error) => error,
        };
        let is_paused = matches!(error.limit(), Some(Limit::Time(_))) && turn.is_some();
        let error = match (self.budget.poll(), error.limit()) {
            (Err(stop), _) => return Err(self.explain(stop.into(), *tree)),
            (_, Some(Limit::Time(_))) => None,
            // Without the race's memory it may fit.
            (_, Some(Limit::Memory(_))) if self.race.take().is_some() => None,
            _ => Some(error),
        };
        self.parts = match error {
            Some(error) if has_rival => PartsState::Failed(self.explain(error, *tree)),
            Some(error) => return Err(self.explain(error, *tree)),
            None => PartsState::Running { tree, has_rival },
        };
        if is_paused {
            self.parts_turn *= 2;
            let ratio = if self.nfa.has_labels() { LABELLED_RATIO } else { 1 };
            self.race_credit = if has_rival { started.elapsed() / ratio } else { Duration::ZERO };
        }
        Ok(None)
    }

    fn explain(&self, error: Error, tree: Tree<'_>) -> Error {
        if self.names_rules { tree.explain(error, self.budget) } else { error }
    }

    fn conclude(&self, mut dfa: Dfa) -> Result<Minimized, Error> {
        if self.config.complete && !dfa.is_complete() {
            dfa = minimize_dfa_within(&*HeldDfa::new(dfa, self.budget)?, true, self.budget)?;
        }
        Ok(Minimized { dfa, method: Method::Parts })
    }

    fn run_race(&mut self, must_pause: bool) -> Result<Option<Minimized>, Error> {
        // A race that ran out of memory beside the parts starts again without them.
        let is_alone = matches!(self.parts, PartsState::Failed(_));
        let earlier = self.race_error.take();
        let is_memory = |error: &Error| matches!(error.limit(), Some(Limit::Memory(_)));
        let started = Instant::now();
        let error = match earlier.filter(|error| !(is_alone && is_memory(error))) {
            Some(error) => error,
            None => match self.race_turn(must_pause) {
                Err(error) => error,
                outcome => {
                    self.race_credit = self.race_credit.saturating_sub(started.elapsed());
                    return outcome;
                }
            },
        };
        match std::mem::replace(&mut self.parts, PartsState::NotWorthwhile) {
            PartsState::NotWorthwhile if self.names_rules => {
                Err(name_costly_rules(error, self.nfa, self.budget))
            }
            PartsState::NotWorthwhile => Err(error),
            PartsState::Failed(explained) => {
                Err(Error { costly_rules: explained.costly_rules, ..error })
            }
            hopeful if error.is_about_size() => {
                (self.parts, self.race_error) = (hopeful, Some(error));
                Ok(None)
            }
            PartsState::Running { tree, .. } => Err(self.explain(error, *tree)),
            PartsState::Unexamined => Err(error),
        }
    }

    fn race_turn(&mut self, must_pause: bool) -> Result<Option<Minimized>, Error> {
        let is_forced = self.config.method == Method::Parts;
        let mut race = match self.race.take() {
            Some(race) => race,
            // Nothing is accepted, or there would be a part.
            None if is_forced => {
                Race::new(self.nfa, &self.config.clone().method(Method::Auto), self.budget)?
            }
            None => Race::new(self.nfa, &self.config, self.budget)?,
        };
        let time = match self.parts {
            PartsState::Unexamined | PartsState::Running { .. } => self.race_credit,
            PartsState::NotWorthwhile | PartsState::Failed(_) => Duration::MAX,
        };
        let outcome = race.run_for(if must_pause { time.min(TIME_TO_PAUSE) } else { time })?;
        self.race = Some(race);
        Ok(outcome.map(|it| if is_forced { Minimized { method: Method::Parts, ..it } } else { it }))
    }
}

/// Without labels of their own, parts do not pay if one is nearly the whole NFA: minimizing that
/// one would repeat the race.
fn is_worthwhile(parts: &Parts<'_>) -> bool {
    let sizes = (0..parts.count()).map(|part| parts.state_count(part));
    let (total, largest) = (sizes.clone().sum::<usize>(), sizes.max().unwrap_or(0));
    parts.count() > 1
        && parts.has_narrow_alphabet()
        && (parts.has_own_labels() || 10 * largest <= 9 * total)
}

/// It has the budget of the whole call, so that the end of a turn never discards a DFA that only
/// remains to be minimized.
struct OtherMethods<'a>(Sets, &'a Budget);

impl Minimizer for OtherMethods<'_> {
    fn minimize(&self, nfa: &Nfa, has_parts: bool, budget: &Budget) -> Result<Dfa, Error> {
        let config = Config::default().sets(self.0);
        let minimized = if has_parts {
            Minimization::new(nfa, &config, budget).finish()
        } else {
            Race::new(nfa, &config, budget)?.finish()
        };
        minimized.map(Minimized::into_dfa)
    }

    fn minimize_dfa(&self, dfa: &Dfa) -> Result<Dfa, Error> {
        minimize_dfa_within(dfa, false, self.1)
    }

    fn sets(&self) -> Sets {
        self.0
    }
}
