//! A deterministic automaton as generated code runs it: over classes of bytes, with a move for every
//! state and class, and with one dead state from which nothing is accepted.

use foldhash::HashMap;
use powerset_core::raw::{Rows, reached_along};
use powerset_core::{Alphabet, SymbolId};

use crate::automaton::View;
use crate::byte_set::ByteSet;
use crate::repertoire::Repertoire;
use crate::utf8::{self, Target};
use crate::{Automaton, Error};

pub(super) const DEAD: u32 = 0;
/// More would not fit a compiler's memory.
const MAX_CELLS: usize = 1 << 28;

pub(super) struct Machine {
    pub(super) class_of_byte: Vec<u32>,
    pub(super) class_count: usize,
    /// The target of state `s` on class `c` is `cells[s * class_count + c]`.
    pub(super) cells: Vec<u32>,
    pub(super) start: u32,
    /// States from 1 on stand for these states of the automaton. Any after them lie within a
    /// character.
    pub(super) originals: Vec<u32>,
    /// Whether the symbols are no pieces of text, so that byte `i` stands for symbol `i`.
    pub(super) reads_symbols: bool,
}

impl Machine {
    pub(super) fn new(automaton: Automaton<'_>) -> Result<Self, Error> {
        if matches!(automaton.view(), View::Nfa(nfa) if !nfa.is_deterministic()) {
            return Err(Error::new("a matcher is made from a DFA, and this is an NFA; convert it"));
        }
        let text = Repertoire::of(automaton.alphabet());
        let reads_symbols = text.is_none();
        let repertoire = text.map_or_else(|| numbered(automaton.alphabet()), Ok)?;
        let originals = live_states(automaton);
        let mut numbers = vec![DEAD; automaton.state_count()];
        originals.iter().zip(1..).for_each(|(&state, number)| numbers[state as usize] = number);
        let moves = |&state: &u32| {
            let renumber = |(symbol, to): (SymbolId, u32)| (symbol, numbers[to as usize]);
            automaton.symbol_moves(state).into_iter().map(renumber).filter(|&(_, to)| to != DEAD)
        };
        let mut encoder = Encoder::new(&repertoire, originals.len());
        originals.iter().try_for_each(|state| encoder.add_state(moves(state)))?;
        let (class_of_byte, class_count, cells) = encoder.finish()?;
        let start = numbers[automaton.start_states()[0] as usize];
        Ok(Self { class_of_byte, class_count, cells, start, originals, reads_symbols })
    }

    pub(super) fn state_count(&self) -> usize {
        self.cells.len() / self.class_count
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

/// The states from which a word is accepted, in order.
fn live_states(automaton: Automaton<'_>) -> Vec<u32> {
    let (mut moves, mut last_source) = (Vec::new(), vec![u32::MAX; automaton.state_count()]);
    for from in automaton.states() {
        automaton.for_each_successor(from, |to| {
            if std::mem::replace(&mut last_source[to as usize], from) != from {
                moves.push((to, from));
            }
        });
    }
    let by_target = moves.iter().map(|&(to, from)| (to as usize, from));
    let sources = Rows::group(automaton.state_count(), by_target);
    let is_live = reached_along(&sources, automaton.accepting_states());
    automaton.states().filter(|&state| is_live[state as usize]).collect()
}

/// The moves of a state: the number of a set of bytes, and a target.
type Row = Vec<(u32, u32)>;

/// Turns moves on symbols into moves on bytes.
struct Encoder<'a> {
    repertoire: &'a Repertoire,
    rows: Rows<(u32, u32)>,
    sets: HashMap<ByteSet, u32>,
    /// The states within a character, which come after the `outer_count` others.
    inner: HashMap<Row, u32>,
    outer_count: usize,
}

impl<'a> Encoder<'a> {
    fn new(repertoire: &'a Repertoire, live_count: usize) -> Self {
        let (mut rows, sets, inner) = (Rows::default(), HashMap::default(), HashMap::default());
        rows.end_row();
        Self { repertoire, rows, sets, inner, outer_count: live_count + 1 }
    }

    fn add_state(&mut self, moves: impl Iterator<Item = (SymbolId, u32)>) -> Result<(), Error> {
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
        self.rows.items.extend(row);
        self.rows.end_row();
        // A state within a character comes with at least 16 classes.
        check_size(self.inner.len(), 16)
    }

    fn set(&mut self, bytes: ByteSet) -> u32 {
        let count = self.sets.len() as u32;
        *self.sets.entry(bytes).or_insert(count)
    }

    /// The moves on the first byte of a character. The states for its other bytes are added.
    fn decode(&mut self, spans: &[utf8::Span<u32>]) -> Row {
        let mut numbers: Vec<u32> = Vec::new();
        let mut row = Row::new();
        for (index, moves) in utf8::decoder(spans).into_iter().enumerate() {
            if index > 0 {
                let next = (self.outer_count + self.inner.len()) as u32;
                numbers.push(*self.inner.entry(row).or_insert(next));
            }
            let renumber = |(bytes, target)| match target {
                Target::State(state) => (self.set(bytes), numbers[state as usize]),
                Target::Done(to) => (self.set(bytes), to),
            };
            row = moves.into_iter().map(renumber).collect();
        }
        row
    }

    /// The class of each byte, the number of classes, and the cells.
    fn finish(mut self) -> Result<(Vec<u32>, usize, Vec<u32>), Error> {
        for row in by_number(self.inner) {
            self.rows.items.extend(row);
            self.rows.end_row();
        }
        let sets = by_number(self.sets);
        let class_of_byte = byte_classes(&sets);
        let class_count = class_of_byte.iter().max().map_or(0, |&last| last as usize + 1);
        check_size(self.rows.row_count(), class_count)?;
        let classes = |set: &ByteSet| {
            let mut classes: Vec<_> = set.iter().map(|it| class_of_byte[usize::from(it)]).collect();
            classes.sort_unstable();
            classes.dedup();
            classes
        };
        let classes_of_set: Vec<_> = sets.iter().map(classes).collect();
        let mut cells = vec![DEAD; self.rows.row_count() * class_count];
        for (state, cells) in cells.chunks_mut(class_count).enumerate() {
            for &(set, to) in self.rows.row(state) {
                classes_of_set[set as usize].iter().for_each(|&class| cells[class as usize] = to);
            }
        }
        Ok((class_of_byte, class_count, cells))
    }
}

fn by_number<T>(numbered: HashMap<T, u32>) -> Vec<T> {
    let mut entries = Vec::from_iter(numbered);
    entries.sort_unstable_by_key(|entry| entry.1);
    entries.into_iter().map(|entry| entry.0).collect()
}

/// Bytes share a class if no set has just one of them. Classes are numbered by their first bytes.
fn byte_classes(sets: &[ByteSet]) -> Vec<u32> {
    let mut classes = vec![ByteSet::ALL];
    for &set in sets {
        let halves = classes.iter().flat_map(|&class| [class & set, class & !set]);
        classes = halves.filter(|half| !half.is_empty()).collect();
    }
    classes.sort_unstable_by_key(|class| class.iter().next());
    let mut class_of_byte = vec![0; 256];
    for (class, number) in classes.iter().zip(0..) {
        class.iter().for_each(|byte| class_of_byte[usize::from(byte)] = number);
    }
    class_of_byte
}

fn check_size(states: usize, classes: usize) -> Result<(), Error> {
    match states * classes {
        ..=MAX_CELLS => Ok(()),
        _ => Err(Error::too_large(format!(
            "the matcher's table passes the limit of {MAX_CELLS} cells"
        ))),
    }
}
