//! The moves of a product of two DFAs: from a pair of states to a pair for each class.

use powerset_core::raw::{NO_MOVE, Rows, SymbolClasses, Table, bits};
use powerset_core::{Budget, Dfa};

use super::pairs::Pair;
use crate::{Error, Reservation};

/// How many states of each DFA are looked at to tell how many moves a state has.
const SAMPLE: usize = 64;
/// Listing a state's moves pays if it has at most one for this many classes.
const SPARSE_RATIO: usize = 6;

/// Two DFAs over one alphabet, each of which has no dead state but possibly its start.
pub(super) struct Factors<'a> {
    pub(super) dfas: [&'a Dfa; 2],
    /// Symbols share a class if they do so in both DFAs.
    pub(super) classes: SymbolClasses,
    /// For each class of the product, the class of each DFA that contains it.
    columns: Vec<[u32; 2]>,
    /// If few moves exist: for each class of each DFA, the product's classes within it.
    subclasses: Option<[Rows<u32>; 2]>,
    _memory: Reservation,
}

/// One thread's working memory.
pub(super) struct Scratch {
    rows: [Vec<u32>; 2],
    /// For a sparse product: the classes that `rows` have a move on, one bit each.
    present: Vec<u64>,
}

impl<'a> Factors<'a> {
    pub(super) fn new(dfas: [&'a Dfa; 2], budget: &Budget) -> Result<Self, Error> {
        let symbols = dfas[0].alphabet().symbols();
        let most_classes = symbols.len().min(dfas[0].class_count() * dfas[1].class_count());
        let _memory = budget.reserve(12 * symbols.len() + 96 * most_classes)?;
        let column = |symbol| dfas.map(|dfa| dfa.class_of(symbol).as_u32());
        let classes = SymbolClasses::from_keys(symbols.map(column));
        let columns: Vec<_> = classes.first_symbols().map(column).collect();
        let subclasses = [0, 1].map(|side| {
            let pairs = columns.iter().map(|column| column[side] as usize).zip(0..);
            Rows::group(dfas[side].class_count(), pairs)
        });
        let moves = [0, 1].map(|side| estimate_moves(dfas[side], &subclasses[side]));
        let cells = (dfas[0].state_count() + dfas[1].state_count()) * columns.len();
        let is_sparse = SPARSE_RATIO * (moves[0] + moves[1]) <= cells;
        Ok(Self { dfas, classes, columns, subclasses: is_sparse.then_some(subclasses), _memory })
    }

    pub(super) fn is_sparse(&self) -> bool {
        self.subclasses.is_some()
    }

    pub(super) fn start(&self) -> Pair {
        let [left, right] = self.dfas.map(|dfa| {
            let start = dfa.start_state();
            let is_live = dfa.is_accepting(start) || dfa.class_transitions(start).next().is_some();
            if is_live { start.as_u32() } else { NO_MOVE }
        });
        match Pair::new(left, right) {
            Pair::DEAD => Pair::new(self.dfas[0].start_state().as_u32(), NO_MOVE),
            live => live,
        }
    }

    pub(super) fn scratch(&self) -> Scratch {
        let width = self.columns.len();
        Scratch { rows: [0; 2].map(|_| vec![NO_MOVE; width]), present: vec![0; width.div_ceil(64)] }
    }

    /// The successor of `pair` on every class, dead or not. For a product that is not sparse.
    #[inline]
    pub(super) fn row<'s>(
        &'s self,
        pair: Pair,
        scratch: &'s mut Scratch,
    ) -> impl Iterator<Item = Pair> + 's {
        let ([left, right], [left_room, right_room]) = (pair.states(), &mut scratch.rows);
        let left = dense_row(self.dfas[0], left, left_room);
        let right = dense_row(self.dfas[1], right, right_room);
        self.columns.iter().map(move |&[a, b]| Pair::new(left[a as usize], right[b as usize]))
    }

    /// Visits at least the live successors of `pair`, in the order of their classes.
    #[inline]
    pub(super) fn successors<E>(
        &self,
        pair: Pair,
        scratch: &mut Scratch,
        mut visit: impl FnMut(u32, Pair) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(subclasses) = &self.subclasses else {
            return (0..).zip(self.row(pair, scratch)).try_for_each(|(class, to)| visit(class, to));
        };
        let Scratch { rows, present } = scratch;
        for (side, state) in pair.states().into_iter().enumerate().filter(|it| it.1 != NO_MOVE) {
            self.dfas[side].raw_table().row(state as usize).for_each(|(own_class, to)| {
                for &class in subclasses[side].row(own_class as usize) {
                    rows[side][class as usize] = to;
                    bits::insert(present, class as usize);
                }
            });
        }
        for (position, word) in present.iter_mut().enumerate() {
            for class in bits::ones(std::mem::take(word)).map(|bit| 64 * position + bit) {
                let [left, right] =
                    [0, 1].map(|it| std::mem::replace(&mut rows[it][class], NO_MOVE));
                visit(class as u32, Pair::new(left, right))?;
            }
        }
        Ok(())
    }
}

/// Roughly how many moves `dfa` has, by the classes of the product.
fn estimate_moves(dfa: &Dfa, subclasses: &Rows<u32>) -> usize {
    let step = dfa.state_count().div_ceil(SAMPLE);
    let moves = dfa.states().step_by(step).flat_map(|state| dfa.class_transitions(state));
    step * moves.map(|(class, _)| subclasses.row(class.index()).len()).sum::<usize>()
}

/// The target of `state` on each class. `room` holds it if the table does not.
#[inline]
fn dense_row<'r>(dfa: &'r Dfa, state: u32, room: &'r mut [u32]) -> &'r [u32] {
    match dfa.raw_table() {
        Table::Dense { width, cells } if state != NO_MOVE => {
            &cells[state as usize * width..][..*width]
        }
        table => {
            room[..dfa.class_count()].fill(NO_MOVE);
            if state != NO_MOVE {
                table.row(state as usize).for_each(|(class, to)| room[class as usize] = to);
            }
            room
        }
    }
}
