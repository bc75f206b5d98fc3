//! Seeded random rule sets, in the shapes that rule files, unions and ANML networks have.

use powerset_core::{LabelId, Nfa, NfaBuilder, NfaStateId, SymbolId};
use rand::Rng;
use rand::seq::IndexedRandom;

/// Where a rule must match.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Whole,
    Search,
    Contains,
}

/// Adds rules to an NFA over the symbols `s0`, `s1`, ….
pub struct RuleSet {
    pub builder: NfaBuilder,
    pub symbols: Vec<SymbolId>,
}

impl RuleSet {
    pub fn new(symbol_count: usize) -> Self {
        let mut builder = NfaBuilder::new();
        let symbols = (0..symbol_count).map(|index| builder.symbol(&format!("s{index}"))).collect();
        Self { builder, symbols }
    }

    /// A start state for rules of this mode.
    pub fn start(&mut self, mode: Mode) -> NfaStateId {
        let start = self.builder.add_state();
        self.builder.add_start(start);
        if mode != Mode::Whole {
            self.add_loop(start);
        }
        start
    }

    /// Adds a rule that begins at `start`. A step is some symbols' numbers, and an empty one is `.*`.
    pub fn add_chain(&mut self, start: NfaStateId, steps: &[&[usize]], label: u32) -> NfaStateId {
        let mut state = start;
        for step in steps {
            if step.is_empty() {
                self.add_loop(state);
                continue;
            }
            let next = self.builder.add_state();
            for &symbol in *step {
                self.builder.add_transition(state, self.symbols[symbol], next);
            }
            state = next;
        }
        self.builder.add_label(state, LabelId::new(label));
        state
    }

    pub fn add_rule(&mut self, mode: Mode, steps: &[&[usize]], label: u32) {
        let start = self.start(mode);
        self.add_chain(start, steps, label);
    }

    pub fn add_loop(&mut self, state: NfaStateId) {
        for &symbol in &self.symbols {
            self.builder.add_transition(state, symbol, state);
        }
    }

    fn add_random_word(&mut self, rng: &mut impl Rng, start: NfaStateId, label: u32) -> NfaStateId {
        let count = self.symbols.len();
        let mut step = |width| (0..width).map(|_| rng.random_range(0..count)).collect::<Vec<_>>();
        let widths = [1, 1, 2, 1, 3].into_iter().cycle().skip(step(1)[0]).take(step(1)[0] % 4 + 1);
        let steps: Vec<Vec<usize>> = widths.map(step).collect();
        self.add_chain(start, &Vec::from_iter(steps.iter().map(Vec::as_slice)), label)
    }

    fn add_random_graph(
        &mut self,
        rng: &mut impl Rng,
        start: NfaStateId,
        label: u32,
    ) -> NfaStateId {
        let states: Vec<_> =
            (0..rng.random_range(1..=3)).map(|_| self.builder.add_state()).collect();
        let any = |rng: &mut _| *states.choose(rng).unwrap();
        for index in 0..rng.random_range(1..=2 + 2 * states.len()) {
            let from = if index == 0 || rng.random_bool(0.1) { start } else { any(rng) };
            let to = if rng.random_bool(0.03) { start } else { any(rng) };
            match self.symbols.choose(rng).filter(|_| rng.random_bool(0.85)) {
                Some(&symbol) => self.builder.add_transition(from, symbol, to),
                None => self.builder.add_epsilon(from, to),
            };
        }
        if rng.random_bool(0.1) {
            self.builder.add_label(start, LabelId::new(label));
        }
        let end = any(rng);
        self.builder.add_label(end, LabelId::new(label));
        end
    }
}

/// Up to `most` small rules, named and with even numbers. Now and then two share a start state or a
/// label, or a state accepts without one.
pub fn random(rng: &mut impl Rng, most: u32) -> Nfa {
    let symbol_count = *[1, 2, 2, 3, 3, 3, 14].choose(rng).unwrap();
    let mut set = RuleSet::new(symbol_count);
    let modes = [Mode::Whole, Mode::Whole, Mode::Search, Mode::Search, Mode::Contains];
    let (mut mode, is_tidy) = (*modes.choose(rng).unwrap(), rng.random_bool(0.6));
    let share_of_words = *[0.0, 0.5, 1.0].choose(rng).unwrap();
    let mut start = set.start(mode);
    for rule in 0..rng.random_range(1..=most) {
        if rng.random_bool(0.1) {
            mode = *modes.choose(rng).unwrap();
        }
        if rng.random_bool(0.7) {
            start = set.start(mode);
        }
        let label = 2 * if is_tidy { rule } else { rng.random_range(0..=rule) };
        set.builder.name_label(LabelId::new(label), &format!("rule {label}"));
        let end = if rng.random_bool(share_of_words) {
            set.add_random_word(rng, start, label)
        } else {
            set.add_random_graph(rng, start, label)
        };
        if mode == Mode::Contains {
            set.add_loop(end);
        }
        if !is_tidy && rng.random_bool(0.15) {
            let bare = set.builder.add_state();
            set.builder.add_transition(start, set.symbols[0], bare).add_accepting(bare);
        }
    }
    let nfa = set.builder.build().unwrap();
    if rng.random_bool(0.15) { nfa.union(&nfa.trim()) } else { nfa }
}
