//! A deterministic automaton as generated code runs it: over classes of bytes, with a move for every
//! state and class, and with one dead state from which nothing is accepted.

use powerset_core::raw::{DistinctRows, Refinement, Rows, SymbolClasses};
use powerset_core::{Alphabet, Meter, Stop, SymbolId};

use crate::automaton::View;
use crate::byte_set::ByteSet;
use crate::repertoire::Repertoire;
use crate::utf8::{self, Target};
use crate::{Automaton, Error};

pub(super) const DEAD: u32 = 0;

pub(super) struct Machine {
    pub(super) class_of_byte: Vec<u32>,
    pub(super) class_count: usize,
    /// For each state, its moves to other states than the dead one. A whole table can be far larger.
    rows: Rows<ByteMove>,
    /// The sets of bytes that moves read, with only the first byte of each class.
    sets: Vec<ByteSet>,
    pub(super) start: u32,
    /// States from 1 on stand for these states of the automaton. Any after them lie within a
    /// character.
    pub(super) originals: Vec<u32>,
    /// Whether the symbols are no pieces of text, so that byte `i` stands for symbol `i`.
    pub(super) reads_symbols: bool,
}

impl Machine {
    pub(super) fn new(automaton: Automaton<'_>, meter: &Meter<'_>) -> Result<Self, Error> {
        if matches!(automaton.view(), View::Nfa(nfa) if !nfa.is_deterministic()) {
            return Err(Error::new("a matcher is made from a DFA, and this is an NFA; convert it"));
        }
        let text = Repertoire::of(automaton.alphabet());
        let reads_symbols = text.is_none();
        let repertoire = text.map_or_else(|| numbered(automaton.alphabet()), Ok)?;
        let is_live = automaton.live_states(false, meter)?;
        let mut originals = Vec::new();
        meter.grow(&mut originals, automaton.state_count())?;
        originals.extend(automaton.states().filter(|&state| is_live[state as usize]));
        meter.hold(size_of::<u32>() * automaton.state_count())?;
        let mut numbers = vec![DEAD; automaton.state_count()];
        originals.iter().zip(1..).for_each(|(&state, number)| numbers[state as usize] = number);
        let moves = |&state: &u32| {
            let renumber = |(symbol, to): (SymbolId, u32)| (symbol, numbers[to as usize]);
            automaton.symbol_moves(state).into_iter().map(renumber).filter(|&(_, to)| to != DEAD)
        };
        let mut encoder = Encoder::new(&repertoire, originals.len(), meter);
        originals.iter().try_for_each(|state| encoder.add_state(moves(state)))?;
        let (rows, mut sets) = encoder.finish()?;
        let classes = byte_classes(&sets, meter)?;
        let class_of_byte =
            (0..256).map(|byte| classes.class_of(SymbolId::new(byte)).as_u32()).collect();
        let firsts = classes.first_symbols().map(|byte| ByteSet::of(byte.index() as u8)).collect();
        sets.iter_mut().for_each(|set| *set = *set & firsts);
        let (class_count, start) = (classes.count(), numbers[automaton.start_states()[0] as usize]);
        Ok(Self { class_of_byte, class_count, rows, sets, start, originals, reads_symbols })
    }

    pub(super) fn state_count(&self) -> usize {
        self.rows.row_count()
    }

    /// Makes `row` the targets of a state, one for each class.
    pub(super) fn fill_row(&self, state: usize, row: &mut Vec<u32>) {
        row.clear();
        row.resize(self.class_count, DEAD);
        for &(set, to) in self.rows.row(state) {
            let classes = self.sets[set as usize].iter().map(|it| self.class_of_byte[it as usize]);
            classes.for_each(|class| row[class as usize] = to);
        }
    }
}

fn numbered(alphabet: &Alphabet) -> Result<Repertoire, Error> {
    match alphabet.len() as u32 {
        count @ ..=256 => Ok(Repertoire {
            is_unicode: false,
            values: (0..count).map(|it| vec![it..=it]).collect(),
        }),
        count => Err(Error::new(format!(
            "a matcher reads bytes, and these {count} symbols are neither characters nor at most 256"
        ))),
    }
}

/// The number of a set of bytes, and a target.
type ByteMove = (u32, u32);
type Row = Vec<ByteMove>;

/// Turns moves on symbols into moves on bytes.
struct Encoder<'a> {
    repertoire: &'a Repertoire,
    rows: Rows<ByteMove>,
    sets: DistinctRows<ByteSet>,
    /// The states within a character, which come after the `outer_count` others.
    inner: DistinctRows<ByteMove>,
    outer_count: usize,
    meter: &'a Meter<'a>,
    /// Holds `sets` and `inner`.
    interned: Meter<'a>,
}

impl<'a> Encoder<'a> {
    fn new(repertoire: &'a Repertoire, live_count: usize, meter: &'a Meter<'a>) -> Self {
        let (mut rows, sets, inner) = <(Rows<_>, _, _)>::default();
        rows.end_row();
        Self {
            repertoire,
            rows,
            sets,
            inner,
            outer_count: live_count + 1,
            meter,
            interned: Meter::new(meter.budget()),
        }
    }

    fn add_state(&mut self, moves: impl Iterator<Item = (SymbolId, u32)>) -> Result<(), Stop> {
        let values = &self.repertoire.values;
        let mut spans: Vec<utf8::Span<u32>> = moves
            .flat_map(|(on, to)| {
                values[on.index()].iter().map(move |it| (*it.start(), *it.end(), to))
            })
            .collect();
        let row = if self.repertoire.is_unicode && spans.iter().any(|span| span.1 > 0x7f) {
            spans.sort_unstable();
            self.decode(&spans)
        } else {
            spans.sort_unstable_by_key(|span| span.2);
            let bytes = |span: &utf8::Span<u32>| ByteSet::range(span.0 as u8..=span.1 as u8);
            let groups = spans.chunk_by(|left, right| left.2 == right.2);
            groups.map(|group| (self.set(group.iter().map(bytes).collect()), group[0].2)).collect()
        };
        self.interned.hold_exactly(self.sets.allocated_bytes() + self.inner.allocated_bytes())?;
        self.meter.spend(spans.len())?;
        self.push_row(&row)
    }

    fn push_row(&mut self, row: &[ByteMove]) -> Result<(), Stop> {
        self.meter.grow(&mut self.rows.items, row.len())?;
        self.rows.items.extend(row);
        self.meter.push(&mut self.rows.offsets, self.rows.items.len())
    }

    fn set(&mut self, bytes: ByteSet) -> u32 {
        self.sets.intern(&[bytes]).0
    }

    /// The moves on the first byte of a character. The states for its other bytes are added.
    fn decode(&mut self, spans: &[utf8::Span<u32>]) -> Row {
        let mut numbers: Vec<u32> = Vec::new();
        let mut row = Row::new();
        for (index, moves) in utf8::decoder(spans).into_iter().enumerate() {
            if index > 0 {
                numbers.push(self.outer_count as u32 + self.inner.intern(&row).0);
            }
            let renumber = |(bytes, target)| match target {
                Target::State(state) => (self.set(bytes), numbers[state as usize]),
                Target::Done(to) => (self.set(bytes), to),
            };
            row = moves.into_iter().map(renumber).collect();
        }
        row
    }

    /// The moves of each state, and the sets that they read.
    fn finish(mut self) -> Result<(Rows<ByteMove>, Vec<ByteSet>), Stop> {
        std::mem::take(&mut self.inner).iter().try_for_each(|row| self.push_row(row))?;
        self.meter.hold(size_of::<ByteSet>() * self.sets.items.capacity())?;
        Ok((self.rows, self.sets.into_rows().items))
    }
}

/// Bytes share a class if no set has just one of them.
fn byte_classes(sets: &[ByteSet], meter: &Meter<'_>) -> Result<SymbolClasses, Stop> {
    let mut alike = Refinement::new(Rows::from_iter([0..=255]));
    for set in sets {
        meter.spend(256)?;
        alike.split_off(set.iter().map(u32::from));
    }
    Ok(SymbolClasses::from_keys((0..256).map(|byte| alike.block_of(byte))))
}
