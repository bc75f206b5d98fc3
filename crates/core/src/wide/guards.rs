//! A wide automaton seen as edges, each with the set of letters on which it is taken.

use std::sync::Arc;

use foldhash::HashMap;

use super::{BottomUp, Diagram, DiagramStore, Visit, WideAutomaton, invalid};
use crate::reach::WorkingSet;
use crate::rows::Rows;
use crate::{Budget, Error, Meter, Nfa, NfaStateId, Stop, SymbolId};

/// An NFA whose symbols stand for guards, which may overlap.
pub(crate) struct Guarded<'a> {
    /// It has one move at most from a state to another. Its symbols are named by their numbers.
    pub(crate) nfa: Nfa,
    /// For each symbol. They test no erased variable.
    pub(crate) guards: Vec<Diagram>,
    pub(crate) store: DiagramStore<'a>,
}

/// A target, and the guard of the letters that lead there.
type Edge = (NfaStateId, Diagram);

impl WideAutomaton {
    /// The number of ε-moves, and of pairs of states such that some letter leads from one to the other.
    pub fn transition_count(&self) -> u64 {
        let first_state = self.decisions.len() as u32;
        let number = |it: &Diagram| {
            it.decision().map(|it| it as u32).or(it.state().map(|it| first_state + it.as_u32()))
        };
        let branches = |node: u32| {
            self.decisions
                .get(node as usize)
                .into_iter()
                .flat_map(|it| &it.branches)
                .filter_map(number)
        };
        let mut reached = WorkingSet::new(self.decisions.len() + self.state_count());
        let mut counts = HashMap::default();
        let count = |diagrams| {
            *counts.entry(diagrams).or_insert_with(|| {
                reached.close_under(<[_]>::iter(diagrams).filter_map(number), branches);
                reached.members().iter().filter(|&&node| node >= first_state).count() as u64
            })
        };
        self.diagrams.iter().map(count).sum::<u64>() + self.states.epsilon_count()
    }

    /// Whether every state has a move on every letter.
    ///
    /// # Errors
    /// If finding that out passes the budget.
    pub fn is_complete(&self, budget: &Budget) -> Result<bool, Stop> {
        let merged =
            self.merged(&budget.start(), |leaf| leaf.state().map_or(leaf, |_| Diagram::TRUE));
        Ok(merged?.0.diagrams.iter().all(|diagrams| diagrams == [Diagram::TRUE]))
    }

    /// The same states and moves in [the form of a DFA](Self::is_dfa), unless there is a choice of
    /// start states or of moves.
    ///
    /// # Errors
    /// If finding that out passes the budget.
    pub fn to_dfa(&self, budget: &Budget) -> Result<Option<Self>, Stop> {
        if self.is_dfa() || !self.has_one_way_in() {
            return Ok(self.has_one_way_in().then(|| self.clone()));
        }
        let (merged, has_choice) = self.merged(&budget.start(), |leaf| leaf)?;
        Ok((!has_choice).then_some(merged))
    }

    /// Applies an operation on NFAs that does not look at what symbols mean, such as
    /// [`Nfa::reverse`], [`Nfa::trim`] or the removal of ε-moves.
    ///
    /// # Errors
    /// Those of `operation`, if it makes new symbols, or if the guards pass the budget.
    pub fn transform<E: From<Error>>(
        &self,
        budget: &Budget,
        operation: impl FnOnce(&Nfa) -> Result<Nfa, E>,
    ) -> Result<Self, E> {
        let budget = &budget.start();
        let guarded = self.guarded(budget).map_err(Error::from)?;
        let nfa = operation(&guarded.nfa)?;
        if nfa.alphabet != guarded.nfa.alphabet {
            return Err(invalid("an operation on a wide automaton cannot change symbols").into());
        }
        Ok(Self::from_guarded(Guarded { nfa, ..guarded }, Arc::clone(&self.variables))?)
    }

    pub(crate) fn from_guarded(
        Guarded { nfa, guards, mut store }: Guarded<'_>,
        variables: Arc<[Option<String>]>,
    ) -> Result<Self, Error> {
        super::check_size(nfa.state_count(), 0)?;
        let mut diagrams = Rows::default();
        for row in nfa.moves.iter() {
            for &(symbol, target) in row {
                let diagram = store.within(guards[symbol.index()], Diagram::to_state(target))?;
                diagrams.items.extend(Some(diagram).filter(|&it| it != Diagram::NOWHERE));
            }
            diagrams.end_row();
        }
        let states = Nfa { moves: nfa.states().map(|_| []).collect(), ..nfa };
        Ok(Self::from_raw(states, variables, store.into_decisions(), diagrams).without_garbage()?)
    }

    pub(crate) fn guarded<'a>(&self, budget: &'a Budget) -> Result<Guarded<'a>, Stop> {
        let (mut store, meter) = (DiagramStore::new(budget), Meter::new(budget));
        // A copy of the states, and a growing list of where the moves of each begin.
        meter.hold(self.states.memory_bytes() + 3 * size_of::<usize>() * self.state_count())?;
        // The edges of each diagram, ordered by target, are a range of these.
        let mut edges: Vec<Edge> = Vec::new();
        let mut walk = BottomUp::new(&self.decisions, budget)?;
        let (mut moves, mut symbols) = (Rows::default(), HashMap::default());
        let (mut guards, mut row) = (Vec::new(), Vec::new());
        for diagrams in self.diagrams.iter() {
            for &diagram in diagrams {
                let (start, end) = walk.value(diagram, &mut |visit| {
                    let start = edges.len();
                    self.add_edges(visit, &mut edges, &mut store, &meter)?;
                    Ok((start, edges.len()))
                })?;
                meter.grow(&mut row, end - start)?;
                row.extend_from_slice(&edges[start..end]);
            }
            row.sort_unstable();
            for parallel in row.chunk_by(|a, b| a.0 == b.0) {
                let guard =
                    parallel.iter().try_fold(Diagram::NOWHERE, |all, it| store.union(all, it.1))?;
                let symbol = *symbols.entry(guard).or_insert(SymbolId::new(guards.len() as u32));
                if symbol.index() == guards.len() {
                    meter.hold(BYTES_PER_SYMBOL)?;
                    guards.push(guard);
                }
                meter.push(&mut moves.items, (symbol, parallel[0].0))?;
            }
            row.clear();
            moves.end_row();
        }
        moves.sort_and_dedup();
        let alphabet = Arc::new((0..guards.len()).map(|symbol| symbol.to_string()).collect());
        Ok(Guarded { nfa: Nfa { alphabet, moves, ..self.states.clone() }, guards, store })
    }

    /// Appends the edges of a diagram, given where those of its branches are.
    fn add_edges(
        &self,
        visit: Visit<(usize, usize)>,
        edges: &mut Vec<Edge>,
        store: &mut DiagramStore<'_>,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        let (variable, mut ranges) = match visit {
            Visit::Leaf(leaf) => {
                return leaf.state().map_or(Ok(()), |to| meter.push(edges, (to, Diagram::TRUE)));
            }
            Visit::Decision(variable, ranges) => (variable, ranges.map(|(start, end)| start..end)),
        };
        while let Some(target) =
            ranges.iter().filter_map(|it| edges[it.clone()].first()).map(|it| it.0).min()
        {
            let [low, high] = ranges.each_mut().map(|range| match edges[range.clone()].first() {
                Some(&(next, guard)) if next == target => range.next().map_or(guard, |_| guard),
                _ => Diagram::NOWHERE,
            });
            let guard = match self.is_erased(variable) {
                true => store.union(low, high)?,
                false => store.decide(variable, [low, high])?,
            };
            meter.push(edges, (target, guard))?;
        }
        Ok(())
    }

    /// With one diagram at most for each state, and each leaf replaced. Also tells whether that
    /// left out a choice of moves.
    fn merged(
        &self,
        budget: &Budget,
        replace: fn(Diagram) -> Diagram,
    ) -> Result<(Self, bool), Stop> {
        let mut store = DiagramStore::new(budget);
        let several = self.map_diagrams(budget, |visit| match visit {
            Visit::Leaf(leaf) => Ok(replace(leaf)),
            Visit::Decision(variable, [low, high]) if self.is_erased(variable) => {
                store.union(low, high)
            }
            Visit::Decision(variable, branches) => store.decide(variable, branches),
        })?;
        let mut diagrams = Rows::default();
        for row in several.iter() {
            let one = row.iter().try_fold(Diagram::NOWHERE, |all, &it| store.union(all, it))?;
            diagrams.push_row(Some(one).filter(|&it| it != Diagram::NOWHERE));
        }
        let has_choice = store.has_met_a_choice();
        let merged = Self { decisions: store.into_decisions().into(), diagrams, ..self.clone() };
        Ok((merged.without_garbage()?, has_choice))
    }

    /// Drops the decisions that were only steps on the way, which takes less room than they did.
    fn without_garbage(self) -> Result<Self, Stop> {
        let mut kept = Vec::new();
        let diagrams = self.map_diagrams(&Budget::new(), |visit| match visit {
            Visit::Leaf(leaf) => Ok(leaf),
            Visit::Decision(variable, branches) => {
                kept.push(super::Decision { variable, branches });
                Ok(Diagram::from_decision(kept.len() - 1))
            }
        })?;
        Ok(Self { decisions: kept.into(), diagrams, ..self })
    }
}

/// In the table of guards, the list of them and the alphabet.
const BYTES_PER_SYMBOL: usize = 96;
