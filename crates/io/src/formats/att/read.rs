//! Reads the lines of a machine, and gathers signs of who wrote it. What its labels mean and which
//! state starts are decided afterwards.

use std::collections::HashMap;

use powerset_core::{Meter, Nfa, NfaBuilder, NfaStateId, Stop};

use super::fields::Fields;
use super::signs::Signs;
use super::spelling::is_number;
use super::{labels, start};
use crate::bulk::Runs;
use crate::meanings::{TextMove, Texts, resolve_texts};
use crate::source::Source;
use crate::{AttDialect, Error};

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let machines = machines(source.text(), source.options().att.dialect, source.meter())?;
    let mut runs = source.take_runs();
    machines
        .into_iter()
        .map(|text| {
            source.section(|source| Machine::parse(text, &mut runs, source)?.finish(text, source))
        })
        .collect()
}

/// The text of each machine. HFST ends one with a line of hyphens, or with a blank line.
fn machines<'a>(
    text: &'a str,
    dialect: Option<AttDialect>,
    meter: &Meter<'_>,
) -> Result<Vec<&'a str>, Stop> {
    let (text, most) = match dialect {
        Some(AttDialect::Hfst) => (text.trim_end(), usize::MAX),
        _ => (text, 1),
    };
    let mut parts = Vec::new();
    for text in text.splitn(most, "\n\n") {
        let mut start = 0;
        for at in memchr::memmem::find_iter(text.as_bytes(), "--") {
            if at >= start && (at == 0 || text[..at].ends_with('\n')) {
                meter.push(&mut parts, &text[start..at])?;
                start = text[at..].find('\n').map_or(text.len(), |length| at + length + 1);
            }
        }
        meter.push(&mut parts, &text[start..])?;
    }
    Ok(parts)
}

#[derive(Default)]
struct Machine<'a> {
    /// Its moves are [`TextMove`]s until the end.
    builder: NfaBuilder,
    labels: Texts<'a>,
    /// In order, since a later line overrides an earlier one.
    acceptance: Vec<(NfaStateId, bool)>,
    signs: Signs<'a>,
}

impl<'a> Machine<'a> {
    fn parse(
        mut text: &'a str,
        runs: &mut Runs<'a>,
        source: &mut Source<'a>,
    ) -> Result<Self, Error> {
        let (mut machine, meter) = (Self::default(), source.meter());
        while !text.is_empty() {
            if let Some(run) = runs.take(&mut text) {
                machine.signs.note_moves(run.sources().map(u64::from));
                run.add_to(&mut machine.builder, meter, |_, label| {
                    Ok(Some(machine.labels.number(label, meter)?))
                })?;
                continue;
            }
            let (length, fields) = (text.len(), Fields::take(&mut text));
            machine.builder.make_room(1, length - text.len(), meter)?;
            match *fields {
                [] => {}
                [from, to, label, ref rest @ ..] => {
                    machine.read_move([from, to, label], rest, source)?
                }
                [name, ref cost @ ..] => {
                    let state = machine.state(name, source)?;
                    let accepts = machine.signs.is_present(cost.first().copied(), source)?;
                    machine.signs.note_acceptance(name.parse().ok());
                    meter.push(&mut machine.acceptance, (state, accepts))?;
                }
            }
        }
        Ok(machine)
    }

    #[inline]
    fn read_move(
        &mut self,
        [from, to, label]: [&'a str; 3],
        rest: &[&'a str],
        source: &mut Source<'a>,
    ) -> Result<(), Error> {
        let states = (self.state(from, source)?, self.state(to, source)?);
        let cost = self.signs.weight_field(label, rest, source)?;
        let known = self.labels.all().len();
        let number = self.labels.number(label, source.meter())?;
        if number.index() == known {
            self.signs.note_label(label, source.span(from, label));
        }
        if label.is_empty() && cost.is_none() && to == "0" {
            source.warn(from, "this was read as an ε-move, not as an accepting state of weight 0");
        }
        self.signs.note_moves(from.parse().ok());
        if self.signs.is_present(cost, source)? {
            self.builder.add_transition(states.0, number, states.1);
        }
        Ok(())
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

    fn finish(mut self, text: &str, source: &mut Source<'a>) -> Result<Nfa, Error> {
        self.signs.is_from_k2 = self.ends_as_in_k2();
        let Self { mut builder, labels, mut acceptance, signs } = self;
        let meanings = labels::interpret(labels.all(), &signs, &mut builder, source)?;
        match signs.first_state {
            None => {
                source.warn(text, "there are no lines, which in AT&T text is the empty language");
                builder.state("0");
            }
            // Otherwise any prose would pass for an automaton.
            Some(first)
                if !is_number(first)
                    && (builder.raw_moves_mut().is_empty() || acceptance.is_empty()) =>
            {
                return Err(source.expected(first, "the number of a state"));
            }
            Some(_) => {}
        }
        let start = start::choose(&mut builder, &signs, source);
        builder.add_start(start);
        if acceptance.iter().any(|&(_, accepts)| !accepts) {
            source.check_room(acceptance.len(), 32)?;
            acceptance = HashMap::<_, _>::from_iter(acceptance).into_iter().collect();
        }
        for (state, _) in acceptance.into_iter().filter(|&(_, accepts)| accepts) {
            builder.add_accepting(state).make_room(0, 0, source.meter())?;
        }
        resolve_texts(&mut builder, &meanings, source.meter())?;
        Ok(builder.build()?)
    }

    /// k2 has one accepting state. It has no moves, and the label -1 leads to it and nowhere else.
    fn ends_as_in_k2(&mut self) -> bool {
        let labels = self.labels.all();
        let Some(ending) = labels.iter().position(|label| *label == "-1") else { return false };
        let [(last, _)] = self.acceptance[..] else { return false };
        let fits =
            |&(from, on, to): &TextMove| from != last && (on.index() == ending) == (to == last);
        !self.signs.may_be_from_foma()
            && labels.iter().all(|label| is_number(label) || *label == "-1")
            && self.builder.raw_moves_mut().iter().all(fits)
    }
}
