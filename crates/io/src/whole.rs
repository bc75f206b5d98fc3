//! The last step of reading any format: the caller's word on start states, accepting states and ε,
//! and then a look at the whole, so that an input that can accept nothing never passes in silence.

use powerset_core::{Alphabet, Message, Nfa, NfaBuilder, NfaStateId, StateSet, SymbolId};

use crate::Error;
use crate::error::excerpt;
use crate::source::Source;

/// Stands for no place in particular.
const NOWHERE: &str = "";

pub(crate) fn check(automata: Vec<Nfa>, source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let options = source.options();
    for (option, names) in [("{start}", &options.start), ("{accept}", &options.accepting)] {
        let is_unknown = |name: &&String| automata.iter().all(|nfa| find(nfa, name).is_none());
        if let Some(name) = names.iter().find(is_unknown) {
            return Err(source.error(NOWHERE, unknown_state(option, name, automata.first())));
        }
    }
    let has_several = automata.len() > 1;
    let check_one = |(index, nfa): (usize, Nfa)| {
        let section = if has_several { format!("section {}: ", index + 1) } else { String::new() };
        let mut named = |option: &'static str, names: &[String]| {
            if let Some(name) = names.iter().find(|name| find(&nfa, name).is_none()) {
                let name = excerpt(name);
                source.warn(
                    NOWHERE,
                    Message::plain(format!("{section}there is no state `{name}` for "))
                        .then(option),
                );
            }
            let states: StateSet = names.iter().filter_map(|it| find(&nfa, it)).flatten().collect();
            Some(states).filter(|states| !states.is_empty())
        };
        let start = named("{start}", &options.start);
        let accepting = named("{accept}", &options.accepting);
        source.poll()?;
        let nfa = amend(nfa, start, accepting, source)?;
        if let Some(lack) = lack(&nfa) {
            let lack = if source.rule_lines.is_empty() { lack } else { "no rule matches any word" };
            source.warn(NOWHERE, Message::plain(section).then(lack));
        }
        Ok(nfa)
    };
    automata.into_iter().enumerate().map(check_one).collect()
}

fn lack(nfa: &Nfa) -> Option<&'static str> {
    Some(match (nfa.start_states().is_empty(), nfa.accepting_states().is_empty()) {
        _ if nfa.state_count() == 0 => "there are no states, so it accepts no word",
        (true, true) => {
            "there is no start state and no accepting state, so it accepts no word; \
             {start} and {accept} name them"
        }
        (true, false) => "there is no start state, so it accepts no word; {start} names one",
        (false, true) => "there is no accepting state, so it accepts no word; {accept} names one",
        (false, false) => return None,
    })
}

/// The state called `name`, or else those that it lists between commas.
fn find(nfa: &Nfa, name: &str) -> Option<Vec<NfaStateId>> {
    let listed = || name.split(',').map(|part| nfa.find_state(part.trim())).collect();
    nfa.find_state(name).map(|state| vec![state]).or_else(listed)
}

fn unknown_state(option: &'static str, name: &str, example: Option<&Nfa>) -> Message {
    let mut message = format!(" names `{}`, but there is no such state", excerpt(name));
    if let Some(nfa) = example.filter(|nfa| nfa.state_count() > 0) {
        let some: Vec<_> = nfa.states().take(5).map(|it| excerpt(&nfa.state_name(it))).collect();
        message += &format!("; the states have names like `{}`", some.join("`, `"));
    }
    Message::template(option).and(Message::plain(message))
}

/// `nfa` with other start or accepting states, and with ε for the symbols that the caller named.
fn amend(
    nfa: Nfa,
    start: Option<StateSet>,
    accepting: Option<StateSet>,
    source: &Source<'_>,
) -> Result<Nfa, Error> {
    let old = nfa.alphabet();
    let silent: Vec<_> = source.options().epsilons.iter().filter_map(|it| old.find(it)).collect();
    if start.is_none() && accepting.is_none() && silent.is_empty() {
        return Ok(nfa);
    }
    source.hold(old.symbols().map(|it| 32 + old.name(it).len()).sum(), 2)?;
    let mut alphabet = Alphabet::new();
    let keep = |symbol: SymbolId| match old.name(symbol) {
        _ if silent.contains(&symbol) => None,
        name if old.other() == Some(symbol) => Some(alphabet.insert_other(name)),
        name => Some(alphabet.insert(name)),
    };
    let symbols: Vec<_> = old.symbols().map(keep).collect();
    alphabet.set_kind(old.kind());

    let mut builder = NfaBuilder::with_alphabet(alphabet);
    for from in nfa.states() {
        let (name, others) =
            (nfa.state_name(from), nfa.epsilon_targets(from).len() + nfa.labels(from).len());
        builder.make_room(nfa.transitions(from).len(), name.len() + 8 * others, source.meter())?;
        builder.fresh_state(&name);
        for &(symbol, to) in nfa.transitions(from) {
            crate::meanings::add_move(&mut builder, from, symbols[symbol.index()], to);
        }
        nfa.epsilon_targets(from).iter().for_each(|&to| _ = builder.add_epsilon(from, to));
    }
    start.as_ref().unwrap_or(nfa.start_states()).iter().for_each(|it| _ = builder.add_start(it));
    for state in accepting.as_ref().unwrap_or(nfa.accepting_states()).iter() {
        builder.add_accepting(state);
        nfa.labels(state).iter().for_each(|&label| _ = builder.add_label(state, label));
    }
    for label in nfa.label_ids() {
        if let Some(name) = nfa.label_name(label) {
            source.hold(1, name.len())?;
            builder.make_room(0, 0, source.meter())?;
            builder.name_label(label, name);
        }
    }
    Ok(builder.build()?.with_label_mode(nfa.label_mode()))
}
