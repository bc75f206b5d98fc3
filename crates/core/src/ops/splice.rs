//! Copies of whole automata inside a new one, ready to be joined by ε-moves.

use std::borrow::Cow;

use foldhash::HashSet;

use crate::names::primed;
use crate::{Nfa, NfaBuilder, NfaStateId};

/// A new automaton that is made of operands over one alphabet.
pub(super) struct Splice<'a> {
    builder: NfaBuilder,
    operands: &'a [Cow<'a, Nfa>],
    /// Operands without names of their own give a result without them, which is far cheaper.
    is_named: bool,
}

/// Where the start states and the accepting states of an operand ended up.
pub(super) struct Ends {
    pub(super) start: Vec<NfaStateId>,
    pub(super) accepting: Vec<NfaStateId>,
}

impl<'a> Splice<'a> {
    pub(super) fn new(operands: &'a [Cow<'a, Nfa>]) -> Self {
        let alphabet = operands.first().map(|nfa| nfa.alphabet().clone());
        let builder = NfaBuilder::with_alphabet(alphabet.unwrap_or_default());
        Self { builder, operands, is_named: operands.iter().any(|nfa| nfa.names.len() > 0) }
    }

    /// A state of no operand, which takes no operand's name.
    pub(super) fn new_state(&mut self, name: &str) -> NfaStateId {
        if !self.is_named {
            return self.builder.add_state();
        }
        let names = self.operands.iter().flat_map(|nfa| nfa.states().map(|it| nfa.state_name(it)));
        let taken: HashSet<_> = names.filter(|taken| taken.starts_with(name)).collect();
        let free = (0..).map(|primes| primed(name, primes)).find(|it| !taken.contains(it));
        self.builder.fresh_state(&free.expect("some name is free"))
    }

    /// Adds the states and moves of `nfa`. A name that is taken gains a prime.
    pub(super) fn copy(&mut self, nfa: &Nfa) -> Ends {
        let builder = &mut self.builder;
        let offset = builder.state_count() as u32;
        let moved = |state: NfaStateId| NfaStateId::new(state.as_u32() + offset);
        for state in nfa.states() {
            let from = match self.is_named {
                true => builder.fresh_state(&nfa.state_name(state)),
                false => builder.add_state(),
            };
            for &(symbol, to) in nfa.transitions(state) {
                builder.add_transition(from, symbol, moved(to));
            }
            for &to in nfa.epsilon_targets(state) {
                builder.add_epsilon(from, moved(to));
            }
        }
        Ends {
            start: nfa.start.iter().map(moved).collect(),
            accepting: nfa.accepting.iter().map(moved).collect(),
        }
    }

    /// Adds an ε-move from each of `sources` to each of `targets`.
    pub(super) fn link(&mut self, sources: &[NfaStateId], targets: &[NfaStateId]) {
        for &from in sources {
            for &to in targets {
                self.builder.add_epsilon(from, to);
            }
        }
    }

    /// Makes the accepting states of `nfa`, which was copied to `copy`, accept with their labels.
    pub(super) fn accept(&mut self, nfa: &Nfa, copy: &Ends) {
        if let Some(labelling) = nfa.raw_labelling() {
            self.builder.legend_mut().absorb(&labelling.legend);
        }
        for (old, &new) in nfa.accepting.iter().zip(&copy.accepting) {
            self.builder.add_accepting(new);
            for &label in nfa.labels(old) {
                self.builder.add_label(new, label);
            }
        }
    }

    pub(super) fn finish(mut self, start: &[NfaStateId], accepting: &[NfaStateId]) -> Nfa {
        for &state in start {
            self.builder.add_start(state);
        }
        for &state in accepting {
            self.builder.add_accepting(state);
        }
        self.builder.build().expect("the operands together have fewer than 2³² states")
    }
}
