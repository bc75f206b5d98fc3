//! A wide automaton as an ordinary NFA that reads a letter a few bits at a time, and the way back.

use std::sync::Arc;

use powerset_core::raw::Rows;
use powerset_core::{
    Budget, Decision, Dfa, Diagram, Limit, Meter, Nfa, NfaStateId, Stop, SymbolId, WideAutomaton,
};

use super::blocks::{Blocks, node_of};
use super::rough::RoughDfa;
use crate::labels::collect_labels;
use crate::{Config, Error, Reservation};

/// An ordinary [`Nfa`] that reads each letter of a [`WideAutomaton`] as a fixed number of symbols.
///
/// Anything that turns the [NFA](Self::nfa) into a DFA of its language, such as the construction on
/// disk, thereby converts the wide automaton: [`decode`](Self::decode) gives the result.
#[derive(Debug)]
pub struct Steps {
    nfa: Nfa,
    blocks: Blocks,
    variables: Vec<Option<String>>,
    _memory: [Reservation; 2],
}

impl Steps {
    /// The NFA begins with the states of `wide`. The others are nodes of its diagrams, each once for
    /// every step that it waits through.
    ///
    /// # Errors
    /// If a limit is reached or the call is cancelled.
    pub fn new(wide: &WideAutomaton, config: &Config) -> Result<Self, Error> {
        Self::over(wide, Blocks::new(&[wide]), &config.budget.start())
    }

    pub(super) fn over(
        wide: &WideAutomaton,
        blocks: Blocks,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let _span = tracing::info_span!("steps", steps = blocks.step_count()).entered();
        let (moves, held) = Encoder::new(wide, &blocks, budget)?.encode()?;
        let (states, count) = (wide.states(), moves.row_count());
        let own =
            |state: usize| (state < states.state_count()).then(|| NfaStateId::new(state as u32));
        let epsilon_targets =
            |state| own(state).map_or(&[][..], |it| states.epsilon_targets(it)).iter().copied();
        let epsilon =
            (0..count).filter(|_| states.epsilon_count() > 0).map(epsilon_targets).collect();
        let builder = states.raw_labelling().map(|it| it.builder());
        let (labelling, of_labels) = collect_labels(builder, count, budget, |state, labels| {
            labels.extend(own(state).into_iter().flat_map(|it| states.labels(it)));
        })?;
        let alphabet = Arc::new((0..1 << blocks.width).map(|bits: u32| bits.to_string()).collect());
        let (start, accepting) = (states.start_states().clone(), states.accepting_states().clone());
        let mut nfa = Nfa::from_raw(alphabet, std::iter::empty(), moves, epsilon, start, accepting);
        nfa.set_raw_labelling(labelling);
        Ok(Self { nfa, blocks, variables: wide.variables().to_vec(), _memory: [held, of_labels] })
    }

    /// The NFA. A symbol is the values of one step's variables, as a binary number.
    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    /// `config` as it must be for work on the [NFA](Self::nfa): it counts only the states between
    /// letters, and neither completes nor keeps subsets.
    pub fn config(&self, config: &Config) -> Config {
        let budget = config.budget.in_steps(self.blocks.variables.len());
        config.clone().budget(budget).complete(false).keep_subsets(false)
    }

    /// The wide form of the subset DFA of the [NFA](Self::nfa). It is
    /// [complete](Config::complete) if `config` says so.
    ///
    /// # Errors
    /// If a limit is reached or the call is cancelled.
    ///
    /// # Panics
    /// If `dfa` is anything else.
    pub fn decode(&self, dfa: &Dfa, config: &Config) -> Result<WideAutomaton, Error> {
        let starts_in_sink = self.nfa.start_states().is_empty();
        self.decode_within(dfa, starts_in_sink, config.complete, &config.budget.start())
    }

    /// Like [`decode`](Self::decode), for the minimal DFA.
    ///
    /// # Errors
    /// The same.
    pub fn decode_minimal(&self, dfa: &Dfa, config: &Config) -> Result<WideAutomaton, Error> {
        let is_empty = !dfa.states().any(|state| dfa.is_accepting(state));
        self.decode_within(dfa, is_empty, config.complete, &config.budget.start())
    }

    fn decode_within(
        &self,
        dfa: &Dfa,
        starts_in_sink: bool,
        complete: bool,
        budget: &Budget,
    ) -> Result<WideAutomaton, Error> {
        let _span = tracing::info_span!("decode", states = dfa.state_count()).entered();
        let meter = Meter::new(budget);
        meter.hold(dfa.memory_bytes() + 16 * dfa.state_count())?;
        let (table, step_count) = (dfa.raw_table(), self.blocks.variables.len());
        // States are numbered breadth-first, so each is reached from an earlier one.
        let mut step_of = vec![0_u32; dfa.state_count()];
        for state in 0..dfa.state_count() {
            let next = (step_of[state] + 1) % step_count as u32;
            table.row(state).for_each(|(_, target)| step_of[target as usize] = next);
        }
        let by_step = Rows::group(step_count, step_of.iter().map(|&it| it as usize).zip(0_u32..));
        let mut diagrams = vec![Diagram::NOWHERE; dfa.state_count()];
        for (&state, id) in by_step.row(0).iter().zip(0..) {
            diagrams[state as usize] = Diagram::to_state(NfaStateId::new(id));
        }
        let classes = Vec::from_iter(dfa.alphabet().symbols().map(|it| dfa.class_of(it).index()));
        let (mut decisions, mut roots, mut row) = (Vec::new(), Vec::new(), Vec::new());
        for step in (0..step_count).rev() {
            let variables = Vec::from_iter(self.bits_of(step));
            for &state in by_step.row(step) {
                let target = |&class: &usize| table.target(state as usize, class);
                let targets = classes[..1 << variables.len()].iter().map(target);
                row.extend(
                    targets.map(|it| it.map_or(Diagram::NOWHERE, |it| diagrams[it as usize])),
                );
                let diagram = fold_row(&mut row, &variables, &mut decisions, &meter)?;
                if step == 0 { roots.push(diagram) } else { diagrams[state as usize] = diagram }
            }
        }
        let states = by_step.row(0).iter().map(|&state| state as usize);
        let accepts = |state| dfa.is_accepting(powerset_core::DfaStateId::new(state as u32));
        let accepting = states.clone().map(accepts).collect();
        let labelling = dfa.raw_labelling().map(|it| it.select(states));
        let mut rough =
            RoughDfa::new(&self.variables, decisions.into(), roots, accepting, labelling, budget)?;
        rough.starts_in_sink = starts_in_sink;
        drop((meter, diagrams, by_step, step_of));
        rough.finish(complete, budget)
    }

    /// The letters that a word of the [NFA](Self::nfa) spells. A variable that nothing tests is false.
    pub(super) fn letters(&self, word: &[String]) -> Vec<Vec<bool>> {
        let word = Vec::from_iter(word.iter().filter_map(|it| self.nfa.alphabet().find(it)));
        let letter = |symbols: &[SymbolId]| {
            let mut values = vec![false; self.variables.len()];
            for (step, symbol) in symbols.iter().enumerate() {
                for (bit, variable) in self.bits_of(step).rev().enumerate() {
                    values[variable as usize] = symbol.index() >> bit & 1 == 1;
                }
            }
            values
                .into_iter()
                .zip(&self.variables)
                .filter(|it| it.1.is_some())
                .map(|it| it.0)
                .collect()
        };
        word.chunks(self.blocks.variables.len()).map(letter).collect()
    }

    /// The variables that make up a step's symbol, the highest bit first.
    fn bits_of(&self, step: usize) -> impl DoubleEndedIterator<Item = u32> {
        self.blocks.variables[step]
            .iter()
            .copied()
            .filter(|&it| self.variables[it as usize].is_some())
    }
}

/// Empties `row`, which has a target for each symbol, into a diagram over `variables`.
fn fold_row(
    row: &mut Vec<Diagram>,
    variables: &[u32],
    decisions: &mut Vec<Decision>,
    meter: &Meter<'_>,
) -> Result<Diagram, Stop> {
    meter.spend(row.len())?;
    for &variable in variables.iter().rev() {
        for pair in 0..row.len() / 2 {
            let branches = [row[2 * pair], row[2 * pair + 1]];
            row[pair] = super::rough::decide(variable, branches, decisions, meter)?;
        }
        row.truncate(row.len() / 2);
    }
    Ok(row.pop().unwrap_or_default())
}

struct Encoder<'a> {
    wide: &'a WideAutomaton,
    blocks: &'a Blocks,
    arrivals: Vec<u32>,
    /// For each node: its NFA state at some step is this plus the step, wrapping.
    bases: Vec<u32>,
    state_count: usize,
    /// For each variable of the step in hand, the nodes that the bits so far have led to.
    pending: Vec<Diagram>,
    moves: Rows<(SymbolId, NfaStateId)>,
    meter: Meter<'a>,
}

impl<'a> Encoder<'a> {
    fn new(wide: &'a WideAutomaton, blocks: &'a Blocks, budget: &'a Budget) -> Result<Self, Stop> {
        let (arrivals, meter) = (blocks.arrivals(wide, budget)?, Meter::new(budget));
        meter.hold(2 * size_of_val(&arrivals[..]))?;
        let mut state_count = wide.state_count();
        let bases = Vec::from_iter(blocks.stays(&arrivals, wide.decisions()).map(|steps| {
            state_count += steps.len();
            (state_count as u32).wrapping_sub(steps.end)
        }));
        if state_count >= i32::MAX as usize {
            return Err(budget.reached(Limit::Size));
        }
        let (pending, moves) = Default::default();
        Ok(Self { wide, blocks, arrivals, bases, state_count, pending, moves, meter })
    }

    fn encode(mut self) -> Result<(Rows<(SymbolId, NfaStateId)>, Reservation), Stop> {
        let (wide, blocks, arrivals) = (self.wide, self.blocks, std::mem::take(&mut self.arrivals));
        self.meter.grow(&mut self.moves.offsets, self.state_count)?;
        self.meter.grow(&mut self.moves.items, self.state_count << blocks.width)?;
        for state in wide.states().states() {
            self.add_row(wide.diagrams(state), 0)?;
        }
        let decisions = (0..wide.decisions().len()).map(Diagram::from_decision);
        let nodes = decisions.chain(wide.states().states().map(Diagram::to_state));
        for (node, steps) in nodes.zip(blocks.stays(&arrivals, wide.decisions())) {
            steps.into_iter().try_for_each(|step| self.add_row(&[node], step))?;
        }
        Ok((self.moves, self.meter.into_reservation()))
    }

    fn add_row(&mut self, nodes: &[Diagram], step: u32) -> Result<(), Stop> {
        self.pending.extend_from_slice(nodes);
        self.add_moves(0, &self.blocks.variables[step as usize], 0, step)?;
        self.moves.end_row();
        Ok(())
    }

    /// Adds the moves on the symbols that begin with `bits`, which have led to the pending nodes from
    /// `first` on, and takes those off.
    fn add_moves(
        &mut self,
        first: usize,
        mut variables: &[u32],
        bits: u32,
        step: u32,
    ) -> Result<(), Stop> {
        let decisions = self.wide.decisions();
        while let [variable, rest @ ..] = variables
            && self.pending.len() > first
        {
            let end = self.pending.len();
            self.meter.grow(&mut self.pending, end - first)?;
            let is_erased = self.wide.variables()[*variable as usize].is_none();
            let mut kept = first;
            // The low branches go on top, and the high ones take the places of their nodes.
            for at in first..end {
                let [low, high] = self.pending[at].branches(*variable, decisions);
                if low != Diagram::NOWHERE && !(is_erased && low == high) {
                    self.pending.push(low);
                }
                self.pending[kept] = high;
                kept += usize::from(high != Diagram::NOWHERE);
            }
            if is_erased {
                self.pending.drain(kept..end);
                sort_and_dedup_from(&mut self.pending, first);
                variables = rest;
            } else {
                self.add_moves(end, rest, 2 * bits, step)?;
                self.pending.truncate(kept);
                return self.add_moves(first, rest, 2 * bits + 1, step);
            }
        }
        let start = self.moves.items.len();
        self.meter.spend(4 * (self.pending.len() - first))?;
        self.meter.grow(&mut self.moves.items, self.pending.len() - first)?;
        for node in self.pending.drain(first..) {
            let target = match node.state().filter(|_| step + 1 == self.blocks.step_count()) {
                Some(state) => state,
                None => {
                    let base = node_of(node, decisions).map_or(0, |it| self.bases[it]);
                    NfaStateId::new(base.wrapping_add(step + 1))
                }
            };
            self.moves.items.push((SymbolId::new(bits), target));
        }
        sort_and_dedup_from(&mut self.moves.items, start);
        Ok(())
    }
}

#[inline]
fn sort_and_dedup_from<T: Copy + Ord>(items: &mut Vec<T>, start: usize) {
    if items.len() > start + 1 {
        items[start..].sort_unstable();
        let mut kept = start + 1;
        for at in start + 1..items.len() {
            items[kept] = items[at];
            kept += usize::from(items[at] != items[kept - 1]);
        }
        items.truncate(kept);
    }
}
