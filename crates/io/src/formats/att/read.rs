//! Reads a machine in one pass that takes the labels for names and gathers signs of the dialect.
//! Only if those show that the labels were OpenFst's numbers is there a second pass.

use std::collections::HashMap;

use powerset_core::{Nfa, NfaBuilder, NfaStateId};

use super::fields::Fields;
use super::labels::{self, Labelling};
use super::signs::Signs;
use super::{AttDialect, is_number};
use crate::Error;
use crate::meanings::{Meanings, add_move};
use crate::source::Source;

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    machines(source).into_iter().map(|text| read_machine(text, source)).collect()
}

/// The text of each machine. HFST ends one with a line of hyphens, or with a blank line.
fn machines<'a>(source: &Source<'a>) -> Vec<&'a str> {
    let mut machines = vec![source.text()];
    if source.options().att.dialect == Some(AttDialect::Hfst) {
        machines = source.text().trim_end().split("\n\n").collect();
    }
    let mut parts = Vec::new();
    for text in machines {
        let mut start = 0;
        for at in memchr::memmem::find_iter(text.as_bytes(), "--") {
            if at >= start && (at == 0 || text[..at].ends_with('\n')) {
                parts.push(&text[start..at]);
                start = text[at..].find('\n').map_or(text.len(), |length| at + length + 1);
            }
        }
        parts.push(&text[start..]);
    }
    parts
}

fn read_machine<'a>(text: &'a str, source: &mut Source<'a>) -> Result<Nfa, Error> {
    let has_table = source.options().att.symbols.is_some();
    let mut machine = match Machine::parse(text, Labelling::Names, source) {
        Err(error) if has_table => {
            Machine::parse(text, Labelling::Numbers, source).or(Err(error))?
        }
        machine => machine?,
    };
    if !has_table && machine.signs.zero_is_epsilon(source) {
        drop(machine);
        machine = Machine::parse(text, Labelling::Numbers, source)?;
    }
    machine.finish(text, source)
}

#[derive(Default)]
struct Machine<'a> {
    builder: NfaBuilder,
    meanings: Meanings,
    /// In order, since a later line overrides an earlier one.
    acceptance: Vec<(NfaStateId, bool)>,
    signs: Signs<'a>,
}

impl<'a> Machine<'a> {
    fn parse(mut text: &'a str, labelling: Labelling, source: &Source<'a>) -> Result<Self, Error> {
        let mut machine = Self::default();
        if let Some(table) = &source.options().att.symbols {
            labels::declare(table, &mut machine.builder);
        }
        while !text.is_empty() {
            source.interrupt().poll()?;
            match *Fields::take(&mut text) {
                [] => {}
                [from, to, label, ref rest @ ..] => {
                    let states = (machine.state(from, source)?, machine.state(to, source)?);
                    let cost = machine.signs.weight_field(label, rest, source)?;
                    let meaning = machine.meanings.meaning(label, || {
                        machine.signs.note_label(label, source.span(from, label));
                        labels::meaning(label, labelling, &mut machine.builder, source)
                    })?;
                    machine.signs.has_openfst_habit |= !machine.acceptance.is_empty();
                    if machine.signs.is_present(cost, source)? {
                        add_move(&mut machine.builder, states.0, meaning, states.1);
                    }
                }
                [state, ref cost @ ..] => {
                    let state = machine.state(state, source)?;
                    let accepts = machine.signs.is_present(cost.first().copied(), source)?;
                    machine.acceptance.push((state, accepts));
                }
            }
        }
        Ok(machine)
    }

    /// States are all numbers, or all names from a table of OpenFst's.
    #[inline]
    fn state(&mut self, field: &'a str, source: &Source<'_>) -> Result<NfaStateId, Error> {
        let mut name = field;
        while let [b'0', b'0'..=b'9', ..] = name.as_bytes() {
            name = &name[1..];
        }
        let known = self.builder.state_count();
        let state = self.builder.state(name);
        if state.index() == known
            && !is_number(name)
            && self.signs.first_state.is_some_and(is_number)
        {
            return Err(source.expected(field, "the number of a state"));
        }
        self.signs.first_state.get_or_insert(name);
        Ok(state)
    }

    fn finish(mut self, text: &str, source: &mut Source<'_>) -> Result<Nfa, Error> {
        let Some(first) = self.signs.first_state else {
            source.warn(text, "there are no lines, which in AT&T text is the empty language");
            let start = self.builder.state("0");
            self.builder.add_start(start);
            return Ok(self.builder.build()?);
        };
        // Otherwise any prose would pass for an automaton.
        let has_moves = !self.builder.alphabet().is_empty();
        if !is_number(first) && (!has_moves || self.acceptance.is_empty()) {
            return Err(source.expected(first, "the number of a state"));
        }
        let start = self.start(first, source);
        self.builder.add_start(start);
        if self.acceptance.iter().any(|&(_, accepts)| !accepts) {
            self.acceptance = HashMap::<_, _>::from_iter(self.acceptance).into_iter().collect();
        }
        for (state, _) in self.acceptance.into_iter().filter(|&(_, accepts)| accepts) {
            self.builder.add_accepting(state);
        }
        if source.options().att.symbols.is_none() {
            self.builder.sort_symbols();
        }
        Ok(self.builder.build()?)
    }

    fn start(&mut self, first: &str, source: &mut Source<'_>) -> NfaStateId {
        let options = &source.options().att;
        let is_openfst =
            options.symbols.is_some() || options.is_acceptor || self.signs.one_label.is_some();
        match options.dialect {
            Some(AttDialect::Foma | AttDialect::Hfst) => return self.builder.state("0"),
            None if first != "0"
                && !is_openfst
                && let Some(zero) = self.builder.find_state("0") =>
            {
                if self.signs.has_foma_mark {
                    return zero;
                }
                let message = "the first line names the start state, as in OpenFst; \
                               choose the foma dialect if it is state 0";
                source.warn(first, message);
            }
            _ => {}
        }
        NfaStateId::new(0)
    }
}
