//! Runs words, whose letters have a value for each variable that is not erased.

use foldhash::HashSet;

use super::WideAutomaton;
use crate::StateSet;

impl WideAutomaton {
    /// Whether `word` leads from a start state to an accepting one.
    ///
    /// # Panics
    /// As [`step`](Self::step) does.
    pub fn accepts(&self, word: impl IntoIterator<Item = impl AsRef<[bool]>>) -> bool {
        !self.run(word).is_disjoint(&self.states.accepting)
    }

    /// The ε-closed set of the states that `word` leads to.
    ///
    /// # Panics
    /// As [`step`](Self::step) does.
    pub fn run(&self, word: impl IntoIterator<Item = impl AsRef<[bool]>>) -> StateSet {
        let start = self.states.closure(self.states.start.iter());
        word.into_iter().fold(start, |active, letter| self.step(&active, letter.as_ref()))
    }

    /// The ε-closed set of the states that `letter` leads to from those in `from`.
    ///
    /// # Panics
    /// Unless it has one value for each of the [variables' names](Self::variable_names).
    pub fn step(&self, from: &StateSet, letter: &[bool]) -> StateSet {
        assert_eq!(letter.len(), self.variable_names().count(), "a value for each variable");
        let mut given = letter.iter().copied();
        let values =
            Vec::from_iter(self.variables.iter().map(|it| it.as_ref().and_then(|_| given.next())));
        let mut pending = Vec::from_iter(from.iter().flat_map(|it| self.diagrams(it)).copied());
        let (mut seen, mut targets) = (HashSet::default(), Vec::new());
        while let Some(diagram) = pending.pop() {
            targets.extend(diagram.state());
            let Some(decision) = diagram.decision().map(|it| self.decisions[it]) else { continue };
            match values[decision.variable as usize] {
                Some(value) => pending.push(decision.branches[usize::from(value)]),
                None if seen.insert(diagram) => pending.extend(decision.branches),
                None => {}
            }
        }
        self.states.closure(targets)
    }
}
