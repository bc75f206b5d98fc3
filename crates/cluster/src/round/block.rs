//! Expands consecutive states into a draft of their rows and a list of distinct candidates.
//!
//! A *draft* row is a state's mark, its number of moves, and for each move the class and the
//! candidate. Candidates are numbered as they first occur, and a move names one by how far back
//! that was, with 0 for one that has not occurred.
//!
//! A block that is the whole frontier can *look ahead*: it expands its own candidates too, before
//! it knows which are new. A candidate that turns out to be an old state has only old successors.
//! So the new subsets still occur in breadth-first order, and the drafts of the others are dropped.
//! When such a block is full, the next one *carries on* from the candidates that it did not reach.

use powerset_convert::Reservation;
use powerset_convert::raw::StepScratch;
use powerset_core::LabelId;
use powerset_core::raw::Rows;

use crate::construction::Construction;
use crate::error::Result;
use crate::subset::Subset;
use crate::subset_table::SubsetTable;
use crate::table::put_mark;
use crate::varint::Put;

/// The engine's bit slices expand this many states at once.
const GROUP: usize = 256;
/// Expanding this many states in vain costs less than a round does.
const LEAST_LOOKAHEAD: usize = 64;
/// A round looks ahead by at most this share of the states, all of which may be in vain.
const LOOKAHEAD_SHARE: u64 = 8;
/// The widest frontier that one worker expands alone.
pub(super) const NARROW_FRONTIER: usize = 2048;
const UNPLACED: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Move {
    /// Its row in the group.
    row: u32,
    class: u32,
    /// Its number in [`Block::successors`].
    successor: u32,
}

pub(super) struct Block<'a> {
    construction: &'a Construction<'a>,
    scratch: StepScratch,
    labels: Option<Vec<LabelId>>,
    /// Numbered in the engine's order, which is not that of the rows.
    successors: SubsetTable,
    /// The successor that each candidate is, and the candidate that each successor is.
    candidates: Vec<u32>,
    places: Vec<u32>,
    pub(super) draft: Vec<u8>,
    /// The moves of the group of states at hand.
    moves: Vec<Move>,
    group_len: usize,
    /// The number of rows in `draft`, and the bytes of their states.
    rows: usize,
    source_bytes: usize,
    /// The number of candidates that it was given to carry on from, and that it has looked past.
    pub(super) carried: usize,
    passed: usize,
    /// The candidates of recent blocks that looked ahead, which need no second look.
    settled: SubsetTable,
    /// The rows by which a round looks ahead, and how many of them this round has left.
    lookahead: usize,
    rows_left: usize,
    /// Held while the successors of a single state are more than a block's share.
    excess: Option<Reservation>,
}

impl<'a> Block<'a> {
    pub(super) fn new(construction: &'a Construction<'a>) -> Self {
        Self {
            construction,
            scratch: construction.stepper.scratch(),
            labels: construction.has_labels.then(Vec::new),
            successors: SubsetTable::new(construction.codec, 1),
            candidates: Vec::new(),
            places: Vec::new(),
            draft: Vec::new(),
            moves: Vec::new(),
            group_len: GROUP,
            rows: 0,
            source_bytes: 0,
            carried: 0,
            passed: 0,
            settled: SubsetTable::new(construction.codec, 1),
            lookahead: LEAST_LOOKAHEAD,
            rows_left: 0,
            excess: None,
        }
    }

    /// Starts afresh and expands the first of `states`, and more until it has `max_bytes`.
    /// Returns how many.
    pub(super) fn expand(&mut self, states: &[Subset<'_>], max_bytes: usize) -> Result<usize> {
        self.clear();
        let mut keys = Rows::default();
        while self.rows < states.len() && (self.rows == 0 || self.bytes() < max_bytes) {
            let group = &states[self.rows..states.len().min(self.rows + self.group_len)];
            self.set_keys(group.iter().copied(), &mut keys);
            let is_needed = self.rows == 0 && group.len() == 1;
            if !self.expand_group(&keys, &[], if is_needed { usize::MAX } else { max_bytes }) {
                if self.rows > 0 {
                    break;
                }
                self.clear();
            }
            self.construction.poll()?;
        }
        if self.bytes() > 2 * max_bytes {
            self.excess = Some(self.construction.budget.reserve(4 * self.bytes())?);
        }
        Ok(self.rows)
    }

    /// Expands candidates in order, as many as have paid off of late and fit in `max_bytes`.
    /// Returns whether another block should [carry on](Self::carry_on).
    pub(super) fn look_ahead(&mut self, max_bytes: usize) -> Result<bool> {
        self.rows_left = self.lookahead;
        self.expand_candidates(max_bytes)
    }

    /// Starts afresh with the candidates that it has not looked past, and looks further ahead.
    pub(super) fn carry_on(&mut self, max_bytes: usize) -> Result<bool> {
        let (codec, mut carried) = (self.construction.codec, Vec::new());
        self.candidates().skip(self.passed).for_each(|subset| codec.put(subset, &mut carried));
        self.settle(self.passed);
        self.clear();
        self.successors.intern_all(codec.read_all(&carried), |it| self.candidates.push(it));
        self.places.extend(&self.candidates);
        self.carried = self.candidates.len();
        self.expand_candidates(max_bytes)
    }

    /// Learns from a narrow round in which `useful` of the `tried` rows ahead were of new states,
    /// and after which there are so many `states`.
    pub(super) fn learn(&mut self, useful: usize, tried: usize, states: u64) {
        let lookahead = if 4 * useful >= tried { 2 * tried } else { tried / 2 };
        let most = (states / LOOKAHEAD_SHARE).max(NARROW_FRONTIER as u64);
        self.lookahead = lookahead.clamp(LEAST_LOOKAHEAD, most as usize);
        self.settle(self.candidates.len());
    }

    /// In the order in which they first occur.
    pub(super) fn candidates(&self) -> impl ExactSizeIterator<Item = Subset<'_>> {
        self.candidates.iter().map(|&successor| self.successors.get(successor))
    }

    /// How many states like these would fill `bytes`, unless there are none to go by.
    pub(super) fn states_in(&self, bytes: usize) -> Option<u64> {
        (self.rows > 0).then(|| self.rows as u64 * bytes as u64 / self.bytes() as u64)
    }

    fn expand_candidates(&mut self, max_bytes: usize) -> Result<bool> {
        let (mut keys, mut group) = (Rows::default(), Vec::new());
        while self.passed < self.candidates.len() && self.rows_left > 0 && self.bytes() < max_bytes
        {
            let end = self.candidates.len().min(self.passed + self.group_len.min(self.rows_left));
            let subset = |candidate: usize| self.successors.get(self.candidates[candidate]);
            group.clear();
            group.extend((self.passed..end).filter(|&it| self.settled.find(subset(it)).is_none()));
            self.set_keys(group.iter().map(|&it| subset(it)), &mut keys);
            if !self.expand_group(&keys, &group, max_bytes) {
                break;
            }
            if self.passed / GROUP != end / GROUP {
                self.construction.poll()?;
            }
            (self.passed, self.rows_left) = (end, self.rows_left - group.len());
        }
        let is_narrow = (1..=NARROW_FRONTIER).contains(&(self.candidates.len() - self.passed));
        Ok(is_narrow && self.rows > 0 && self.rows_left > 0)
    }

    /// Remembers the first `count` candidates.
    fn settle(&mut self, count: usize) {
        if self.settled.bytes() > self.construction.sizes.block() / 2 {
            self.settled.clear_for(count);
        }
        let subsets = self.candidates[..count].iter().map(|&it| self.successors.get(it));
        self.settled.intern_all(subsets, drop);
    }

    fn bytes(&self) -> usize {
        self.successors.bytes() + self.draft.len() + self.source_bytes
    }

    fn clear(&mut self) {
        self.successors.clear_for(self.successors.len() * 9 / 8);
        self.candidates.clear();
        self.places.clear();
        self.draft.clear();
        (self.rows, self.source_bytes, self.excess) = (0, 0, None);
        (self.carried, self.passed) = (0, 0);
    }

    fn set_keys<'s>(&self, subsets: impl Iterator<Item = Subset<'s>>, keys: &mut Rows<u8>) {
        keys.items.clear();
        keys.offsets.truncate(1);
        for subset in subsets {
            self.construction.codec.put_key(subset, &mut keys.items);
            keys.end_row();
        }
    }

    /// Adds a draft row for each key, or none if they pass `max_bytes` by too much. Rows ahead
    /// begin with their `own_candidates`.
    fn expand_group(
        &mut self,
        keys: &Rows<u8>,
        own_candidates: &[usize],
        max_bytes: usize,
    ) -> bool {
        let Construction { stepper, codec, .. } = *self.construction;
        let keys: Vec<&[u8]> = (0..keys.row_count()).map(|row| keys.row(row)).collect();
        let (before, room) = (self.bytes(), max_bytes.saturating_add(max_bytes / 2));
        let room = room.saturating_sub(self.draft.len() + self.source_bytes);
        let Self { scratch, successors, moves, .. } = self;
        let cells = if self.construction.complete { keys.len() * stepper.class_count() } else { 0 };
        let mut fits = 4 * cells <= room;
        moves.clear();
        stepper.successors(
            scratch,
            &keys,
            #[inline(always)]
            |row, class, key| {
                fits &= successors.bytes() + 24 * moves.len() <= room;
                if fits {
                    let successor = successors.intern(codec.subset(key));
                    moves.push(Move { row: row as u32, class: class as u32, successor });
                }
            },
        );
        if !fits {
            self.group_len = (keys.len() / 2).max(1);
            return false;
        }

        let mut moves = std::mem::take(&mut self.moves);
        if !moves.is_sorted_by_key(|it| it.row) {
            moves = Rows::group(keys.len(), moves.iter().map(|&it| (it.row as usize, it))).items;
        }
        let mut later = &mut moves[..];
        // One more for the empty subset.
        self.places.resize(self.successors.len() + 1, UNPLACED);
        for (row, key) in keys.iter().enumerate() {
            own_candidates.get(row).into_iter().for_each(|&it| self.draft.put(it as u64));
            put_mark(stepper, key, self.labels.as_mut(), &mut self.draft);
            let own;
            (own, later) =
                later.split_at_mut(later.iter().take_while(|it| it.row == row as u32).count());
            self.put_moves(own);
            self.source_bytes += 24 + key.len();
        }
        (self.rows, self.moves) = (self.rows + keys.len(), moves);
        if 4 * (self.bytes() - before + 24 * self.moves.len()) < max_bytes {
            self.group_len = (2 * self.group_len).min(GROUP);
        }
        true
    }

    #[inline(always)]
    fn put_moves(&mut self, moves: &mut [Move]) {
        if !moves.is_sorted_by_key(|it| it.class) {
            moves.sort_unstable_by_key(|it| it.class);
        }
        let class_count = self.construction.stepper.class_count();
        if !self.construction.complete || moves.len() == class_count {
            self.draft.put_small(moves.len() as u64);
            return moves.iter().for_each(|&next| self.put_move(next));
        }
        let successor = self.successors.intern(self.construction.codec.subset(&[]));
        let mut moves = moves.iter().copied().peekable();
        self.draft.put(class_count as u64);
        for class in 0..class_count as u32 {
            self.put_move(moves.next_if(|it| it.class == class).unwrap_or(Move {
                row: 0,
                class,
                successor,
            }));
        }
    }

    #[inline(always)]
    fn put_move(&mut self, Move { class, successor, .. }: Move) {
        let (place, next) = (&mut self.places[successor as usize], self.candidates.len() as u32);
        if *place == UNPLACED {
            *place = next;
            self.candidates.push(successor);
        }
        self.draft.put_small(class.into());
        self.draft.put_small((next - *place).into());
    }
}
