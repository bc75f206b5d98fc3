//! The constants and arrays of a matcher, in no language yet.

use std::io::{self, Write};

use foldhash::HashMap;
use powerset_core::{LabelId, Meter, Stop};

use super::machine::Machine;
use crate::{Automaton, Error};

/// How many places a row tries before it goes to the end of the packed table.
const MAX_TRIES: usize = 256;
const LINE_WIDTH: usize = 100;

pub(super) struct Tables<'a> {
    pub(super) constants: [(&'static str, usize); 3],
    /// None is empty, which C forbids.
    pub(super) arrays: Vec<Array>,
    /// Whether the moves are [packed](pack).
    pub(super) is_packed: bool,
    /// The name of each label in the array `named`.
    pub(super) label_names: Vec<&'a str>,
    /// If byte `i` stands for symbol `i`, their names.
    pub(super) symbols: Option<Vec<&'a str>>,
}

pub(super) struct Array {
    pub(super) name: &'static str,
    /// The size of an element: 8, 16 or 32.
    pub(super) bits: usize,
    pub(super) len: usize,
    largest: u32,
    values: Values,
}

enum Values {
    Listed(Vec<u32>),
    /// A cell for each state and class, made as it is written.
    Dense(Machine),
}

impl Array {
    pub(super) fn smallest(name: &'static str, mut values: Vec<u32>) -> Self {
        values.resize(values.len().max(1), 0);
        let (len, largest) = (values.len(), values.iter().copied().max().unwrap_or(0));
        Self { name, bits: bits_of(largest), len, largest, values: Values::Listed(values) }
    }

    fn of_labels(name: &'static str, values: Vec<u32>) -> Self {
        Self { bits: 32, ..Self::smallest(name, values) }
    }

    /// Writes the elements as C and Rust both spell them: in indented lines, each before a comma.
    pub(super) fn write_values(&self, out: &mut dyn Write) -> io::Result<()> {
        let in_a_line = (LINE_WIDTH - 3) / (self.largest.to_string().len() + 2);
        let (mut line, mut count) = (b"   ".to_vec(), 0);
        let mut write = |&value: &u32| {
            write!(line, " {value},")?;
            count += 1;
            if count % in_a_line == 0 || count == self.len {
                line.push(b'\n');
                out.write_all(&line)?;
                line.truncate(3);
            }
            Ok(())
        };
        let (machine, mut row) = match &self.values {
            Values::Listed(values) => return values.iter().try_for_each(write),
            Values::Dense(machine) => (machine, Vec::new()),
        };
        (0..machine.state_count()).try_for_each(|state| {
            machine.fill_row(state, &mut row);
            row.iter().try_for_each(&mut write)
        })
    }
}

fn bits_of(largest: u32) -> usize {
    (largest.max(0xff).ilog2() as usize + 1).next_power_of_two()
}

impl<'a> Tables<'a> {
    pub(super) fn new(automaton: Automaton<'a>, meter: &Meter<'_>) -> Result<Self, Error> {
        let machine = Machine::new(automaton, meter)?;
        let outcomes = outcomes(automaton, &machine, meter)?;
        let (usual, largest) = survey(&machine, meter)?;
        let (bits, len) = (bits_of(largest), machine.state_count() * machine.class_count);
        // A packed step is slower, so it must save much.
        let packed = pack(&machine, usual, bits * len / 2, meter)?;
        let is_packed = packed.is_some();
        let Machine { start, class_count, reads_symbols, .. } = machine;
        let named = |label: LabelId| Some((label.as_u32(), automaton.label_name(label)?));
        let (named, label_names): (_, Vec<_>) =
            automaton.label_ids().into_iter().filter_map(named).unzip();

        let mut arrays = vec![Array::smallest("class", machine.class_of_byte.clone())];
        match packed {
            Some(packed) => arrays.extend(packed),
            None => arrays.push(Array {
                name: "next",
                bits,
                len,
                largest,
                values: Values::Dense(machine),
            }),
        }
        arrays.extend(outcomes);
        arrays.push(Array::of_labels("named", named));
        let alphabet = automaton.alphabet();
        Ok(Self {
            constants: [
                ("start_state", start as usize),
                ("class_count", class_count),
                ("name_count", label_names.len()),
            ],
            arrays,
            is_packed,
            label_names,
            symbols: reads_symbols
                .then(|| alphabet.symbols().map(|it| alphabet.name(it)).collect()),
        })
    }
}

/// A state's outcome is 0 if it rejects. Outcome `n` has `label_list[first_label[n]..first_label[n + 1]]`.
fn outcomes(
    automaton: Automaton<'_>,
    machine: &Machine,
    meter: &Meter<'_>,
) -> Result<[Array; 3], Stop> {
    meter.hold(size_of::<u32>() * machine.state_count())?;
    let mut outcome_of_state = vec![0; machine.state_count()];
    let (mut first_label, mut label_list) = (vec![0, 0], Vec::new());
    let mut known: HashMap<&[LabelId], u32> = HashMap::default();
    for (outcome, &state) in outcome_of_state[1..].iter_mut().zip(&machine.originals) {
        if automaton.is_accepting(state) {
            let (labels, new) = (automaton.labels(state), first_label.len() as u32 - 1);
            *outcome = *known.entry(labels).or_insert(new);
            if *outcome == new {
                meter.hold(96 + 2 * size_of_val(labels))?;
                label_list.extend(labels.iter().map(|label| label.as_u32()));
                first_label.push(label_list.len() as u32);
            }
        }
    }
    Ok([
        Array::smallest("outcome", outcome_of_state),
        Array::smallest("first_label", first_label),
        Array::of_labels("label_list", label_list),
    ])
}

/// Stores only the moves that differ from their class's `usual` target: dead in a word list, and
/// back near the start in a search. The rows overlap like combs. The move of state `s` on class `c`
/// is `next[base[s] + c]` if `owner` has `s` at that place, and else `usual[c]`.
///
/// `None` if that takes over `most_bits`.
fn pack(
    machine: &Machine,
    usual: Vec<u32>,
    most_bits: usize,
    meter: &Meter<'_>,
) -> Result<Option<[Array; 4]>, Stop> {
    let (width, nobody) = (machine.class_count, machine.state_count() as u32);
    let (mut base, mut owner, mut next) = (Vec::new(), vec![nobody; width], vec![0; width]);
    let (mut first_free, mut last_used, mut row) = (0usize, 0, Vec::new());
    let (held, mut last_owner, mut largest) = (meter.held(), 0, 0);
    meter.grow(&mut base, machine.state_count())?;
    for state in 0..nobody {
        machine.fill_row(state as usize, &mut row);
        let unusual: Vec<usize> = (0..width).filter(|&class| row[class] != usual[class]).collect();
        let is_free = |place: usize| owner.get(place).is_none_or(|&it| it == nobody);
        let fits = |&start: &usize| unusual.iter().all(|class| is_free(start + class));
        let lowest = first_free.saturating_sub(unusual.first().copied().unwrap_or(first_free));
        let start = (lowest..).take(MAX_TRIES).find(fits).unwrap_or_else(|| {
            first_free += MAX_TRIES / 8;
            (usize::saturating_sub(last_used, width)..).find(fits).expect("the end is free")
        });
        let added = (start + width).saturating_sub(owner.len());
        meter.spend(width)?;
        meter.grow(&mut owner, added)?;
        meter.grow(&mut next, added)?;
        owner.resize(owner.len() + added, nobody);
        next.resize(owner.len(), 0);
        for &class in &unusual {
            (owner[start + class], next[start + class]) = (state, row[class]);
            last_used = last_used.max(start + class);
            (last_owner, largest) = (state, largest.max(row[class]));
        }
        let least_bits = owner.len() * (bits_of(last_owner) + bits_of(largest));
        if least_bits > most_bits || u32::try_from(start).is_err() {
            meter.release(meter.held() - held);
            return Ok(None);
        }
        base.push(start as u32);
        first_free += owner.iter().skip(first_free).take_while(|&&it| it != nobody).count();
    }
    let arrays = [("usual", usual), ("base", base), ("owner", owner), ("next", next)]
        .map(|(name, values)| Array::smallest(name, values));
    Ok((arrays.iter().map(|it| it.bits * it.len).sum::<usize>() <= most_bits).then_some(arrays))
}

/// For each class, the target that most states have, or any if there is none; and the largest target.
fn survey(machine: &Machine, meter: &Meter<'_>) -> Result<(Vec<u32>, u32), Stop> {
    let (mut leaders, mut leads) = (vec![0; machine.class_count], vec![0u32; machine.class_count]);
    let (mut row, mut largest) = (Vec::new(), 0);
    for state in 0..machine.state_count() {
        meter.spend(machine.class_count)?;
        machine.fill_row(state, &mut row);
        for ((leader, lead), &to) in leaders.iter_mut().zip(&mut leads).zip(&row) {
            *leader = if *lead == 0 { to } else { *leader };
            *lead = if *leader == to { *lead + 1 } else { *lead - 1 };
            largest = largest.max(to);
        }
    }
    Ok((leaders, largest))
}
