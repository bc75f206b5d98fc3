//! The constants and arrays of a matcher, in no language yet.

use foldhash::HashMap;
use powerset_core::LabelId;

use super::machine::Machine;
use crate::{Automaton, Error};

/// How many places a row tries before it goes to the end of the packed table.
const MAX_TRIES: usize = 256;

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
    pub(super) values: Vec<u32>,
}

impl Array {
    fn smallest(name: &'static str, values: Vec<u32>) -> Self {
        let bits = match values.iter().max() {
            None | Some(..0x100) => 8,
            Some(..0x1_0000) => 16,
            Some(_) => 32,
        };
        Self { bits, ..Self::of_labels(name, values) }
    }

    fn of_labels(name: &'static str, mut values: Vec<u32>) -> Self {
        values.resize(values.len().max(1), 0);
        Self { name, bits: 32, values }
    }

    fn size(&self) -> usize {
        self.bits * self.values.len()
    }
}

impl<'a> Tables<'a> {
    pub(super) fn new(automaton: Automaton<'a>) -> Result<Self, Error> {
        let machine = Machine::new(automaton)?;
        let outcomes = outcomes(automaton, &machine);
        let packed = pack(&machine);
        let dense = Array::smallest("next", machine.cells);
        // A packed step is slower, so it must save much.
        let is_packed = 2 * packed.iter().map(Array::size).sum::<usize>() <= dense.size();
        let named = |label: LabelId| Some((label.as_u32(), automaton.label_name(label)?));
        let (named, label_names): (_, Vec<_>) =
            automaton.label_ids().into_iter().filter_map(named).unzip();

        let mut arrays = vec![Array::smallest("class", machine.class_of_byte)];
        if is_packed {
            arrays.extend(packed)
        } else {
            arrays.push(dense)
        }
        arrays.extend(outcomes);
        arrays.push(Array::of_labels("named", named));
        let alphabet = automaton.alphabet();
        Ok(Self {
            constants: [
                ("start_state", machine.start as usize),
                ("class_count", machine.class_count),
                ("name_count", label_names.len()),
            ],
            arrays,
            is_packed,
            label_names,
            symbols: machine
                .reads_symbols
                .then(|| alphabet.symbols().map(|it| alphabet.name(it)).collect()),
        })
    }
}

/// A state's outcome is 0 if it rejects. Outcome `n` has `label_list[first_label[n]..first_label[n + 1]]`.
fn outcomes(automaton: Automaton<'_>, machine: &Machine) -> [Array; 3] {
    let mut outcome_of_state = vec![0; machine.state_count()];
    let (mut first_label, mut label_list) = (vec![0, 0], Vec::new());
    let mut known: HashMap<&[LabelId], u32> = HashMap::default();
    for (outcome, &state) in outcome_of_state[1..].iter_mut().zip(&machine.originals) {
        if automaton.is_accepting(state) {
            *outcome = *known.entry(automaton.labels(state)).or_insert_with_key(|labels| {
                label_list.extend(labels.iter().map(|label| label.as_u32()));
                first_label.push(label_list.len() as u32);
                first_label.len() as u32 - 2
            });
        }
    }
    [
        Array::smallest("outcome", outcome_of_state),
        Array::smallest("first_label", first_label),
        Array::of_labels("label_list", label_list),
    ]
}

/// Stores only the moves that differ from their class's `usual` target: dead in a word list, and
/// back near the start in a search. The rows overlap like combs. The move of state `s` on class `c`
/// is `next[base[s] + c]` if `owner` has `s` at that place, and else `usual[c]`.
fn pack(machine: &Machine) -> [Array; 4] {
    let (width, nobody) = (machine.class_count, machine.state_count() as u32);
    let usual: Vec<u32> =
        (0..width).map(|class| majority(machine.cells[class..].iter().step_by(width))).collect();
    let (mut base, mut owner, mut next) = (Vec::new(), vec![nobody; width], vec![0; width]);
    let (mut first_free, mut last_used) = (0usize, 0);
    for (row, state) in machine.cells.chunks(width).zip(0..) {
        let unusual: Vec<usize> = (0..width).filter(|&class| row[class] != usual[class]).collect();
        let is_free = |place: usize| owner.get(place).is_none_or(|&it| it == nobody);
        let fits = |&start: &usize| unusual.iter().all(|class| is_free(start + class));
        let lowest = first_free.saturating_sub(unusual.first().copied().unwrap_or(first_free));
        let start = (lowest..).take(MAX_TRIES).find(fits).unwrap_or_else(|| {
            first_free += MAX_TRIES / 8;
            (usize::saturating_sub(last_used, width)..).find(fits).expect("the end is free")
        });
        owner.resize(owner.len().max(start + width), nobody);
        next.resize(owner.len(), 0);
        for &class in &unusual {
            (owner[start + class], next[start + class]) = (state, row[class]);
            last_used = last_used.max(start + class);
        }
        base.push(start as u32);
        first_free += owner.iter().skip(first_free).take_while(|&&it| it != nobody).count();
    }
    [("usual", usual), ("base", base), ("owner", owner), ("next", next)]
        .map(|(name, values)| Array::smallest(name, values))
}

/// The value that most of `values` have, if there is one, and otherwise any of them.
fn majority<'a>(values: impl Iterator<Item = &'a u32>) -> u32 {
    let vote = |(leader, lead): (u32, usize), &value: &u32| match lead {
        0 => (value, 1),
        _ if value == leader => (leader, lead + 1),
        _ => (leader, lead - 1),
    };
    values.fold((0, 0), vote).0
}
