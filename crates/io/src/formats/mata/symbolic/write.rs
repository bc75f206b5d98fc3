//! Writes one line for each pair of states, with the union of the minterms between them.

use std::collections::hash_map::Entry;
use std::io::Write;

use foldhash::{HashMap, HashSet};
use powerset_core::raw::Detail;
use powerset_core::{
    Alphabet, AlphabetKind, ClassId, DfaStateId, Meter, NfaStateId, Stop, SymbolId,
};

use crate::automaton::View;
use crate::emit::{Sink, survives_in_line, unused_name};
use crate::formats::mata::write::{Dialect, SpelledStates};
use crate::symbolic::{Partition, variables_in};
use crate::{Automaton, Error};

/// Predicates are remembered until they take this many bytes or room is short, and then forgotten all at once.
const MAX_REMEMBERED_BYTES: usize = 32 << 20;
/// The place of one in a table that is growing.
const BYTES_PER_ENTRY: usize = 176;

pub(in crate::formats::mata) fn write(
    automaton: Automaton<'_>,
    out: &mut Sink<'_>,
) -> Result<(), Error> {
    let alphabet = automaton.alphabet();
    let kind = automaton.wide().map_or(alphabet.kind(), |_| AlphabetKind::Bits);
    // The formulas of a wide automaton overlap, so they are written as they are.
    let partition =
        automaton.wide().is_none().then(|| Partition::of_names(alphabet)).transpose()?;
    let variables =
        partition.as_ref().map_or_else(|| variables_of(alphabet), |it| it.variables().to_vec());
    if !variables.iter().all(|name| name.chars().all(survives_in_line)) {
        return Err(Error::new("mata cannot hold a variable with a line break in its name"));
    }
    let epsilon =
        automaton.has_epsilon().then(|| unused_name("eps", |name| variables.contains(&name)));
    let states = SpelledStates::new(automaton, Dialect::Mata, kind, out.meter)?;

    // Unless they are listed, Mata tells states and variables apart by their first letters.
    match kind {
        AlphabetKind::Bits => {
            writeln!(out, "@NFA-bits")?;
            let words: Vec<&str> = variables.iter().copied().chain(epsilon.as_deref()).collect();
            if !words.iter().all(|word| word.starts_with('a')) {
                writeln!(out, "%Alphabet-enum {}", words.join(" "))?;
            }
        }
        AlphabetKind::Numbers => writeln!(out, "@NFA-intervals\n%Alphabet-numbers")?,
        AlphabetKind::Bytes => writeln!(out, "@NFA-intervals\n%Alphabet-bytes")?,
        _ => writeln!(out, "@NFA-intervals\n%Alphabet-utf")?,
    }
    if let Some(epsilon) = &epsilon {
        writeln!(out, "%Epsilon {epsilon}")?;
    }
    states.write_keys(out)?;

    let (known, meter) = (HashMap::default(), Meter::new(out.meter.budget()));
    let mut predicates = Predicates { automaton, partition: partition.as_ref(), known, meter };
    if let Some(stream) = automaton.stream() {
        for block in stream.blocks(Detail::Moves) {
            let block = block?;
            for (row, source) in (0..block.accepting.len()).zip(block.first..) {
                let moves = block.moves.row(row).iter().map(|&(class, target)| (target, class));
                for (columns, target) in group_by_target(moves.collect()) {
                    writeln!(out, "q{source} {} q{target}", predicates.get(columns)?)?;
                }
            }
        }
        return Ok(());
    }
    for state in automaton.states() {
        let source = states.names.text(state);
        let mut write_move = |predicate: &str, target| {
            writeln!(out, "{source} {predicate} {}", states.names.text(target))
        };
        for (columns, target) in columns_by_target(automaton, state) {
            write_move(predicates.get(columns)?, target)?;
        }
        for target in automaton.epsilon_targets(state) {
            write_move(epsilon.as_deref().unwrap_or_default(), target.as_u32())?;
        }
    }
    Ok(())
}

fn variables_of(formulas: &Alphabet) -> Vec<&str> {
    let mut seen = HashSet::default();
    let mentions = formulas.symbols().flat_map(|symbol| variables_in(formulas.name(symbol)));
    mentions.filter(|&name| seen.insert(name)).collect()
}

/// The symbols of an NFA, or the classes of a DFA, that lead to one target.
type Columns = Vec<u32>;

fn columns_by_target(automaton: Automaton<'_>, state: u32) -> Vec<(Columns, u32)> {
    group_by_target(match automaton.view() {
        View::Nfa(nfa) => (nfa.transitions(NfaStateId::new(state)).iter())
            .map(|(symbol, target)| (target.as_u32(), symbol.as_u32()))
            .collect(),
        View::Dfa(dfa) => (dfa.class_transitions(DfaStateId::new(state)))
            .map(|(class, target)| (target.as_u32(), class.as_u32()))
            .collect(),
    })
}

/// Takes `(target, column)` pairs. The groups are in the order of their first symbols.
fn group_by_target<T: Copy + Ord>(mut moves: Vec<(T, u32)>) -> Vec<(Columns, T)> {
    moves.sort_unstable();
    let mut groups: Vec<(Columns, T)> = (moves.chunk_by(|left, right| left.0 == right.0))
        .map(|group| (group.iter().map(|&(_, column)| column).collect(), group[0].0))
        .collect();
    groups.sort_by_key(|(columns, _)| columns[0]);
    groups
}

/// Most states repeat the same few unions.
struct Predicates<'a> {
    automaton: Automaton<'a>,
    partition: Option<&'a Partition<'a>>,
    known: HashMap<Columns, String>,
    meter: Meter<'a>,
}

impl Predicates<'_> {
    fn get(&mut self, columns: Columns) -> Result<&str, Stop> {
        if self.meter.held() > MAX_REMEMBERED_BYTES.min(self.meter.budget().room()) {
            self.known = HashMap::default();
            self.meter.hold_exactly(0)?;
        }
        let unknown = match self.known.entry(columns) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(unknown) => unknown,
        };
        let columns = unknown.key().iter();
        let symbols: Vec<usize> = match self.automaton.view() {
            View::Nfa(_) => columns.map(|&symbol| symbol as usize).collect(),
            View::Dfa(dfa) => (columns.flat_map(|&class| dfa.class_symbols(ClassId::new(class))))
                .map(|symbol| symbol.index())
                .collect(),
        };
        let name = |&symbol: &usize| self.automaton.alphabet().name(SymbolId::new(symbol as u32));
        let predicate = match self.partition {
            Some(partition) => partition.merge(&symbols),
            None => Vec::from_iter(symbols.iter().map(name)).join(" | "),
        };
        self.meter
            .hold(BYTES_PER_ENTRY + predicate.capacity() + size_of_val(&unknown.key()[..]))?;
        Ok(unknown.insert(predicate))
    }
}
