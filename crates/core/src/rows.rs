//! Lists of different lengths in one array.

use std::hash::{BuildHasher, Hash};
use std::ops::Deref;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Row `i` is `items[offsets[i]..offsets[i + 1]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows<T> {
    /// Where each row starts, and then where the last one ends.
    pub offsets: Vec<usize>,
    /// The rows, end to end.
    pub items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { offsets: vec![0], items: Vec::new() }
    }
}

impl<T, R: IntoIterator<Item = T>> FromIterator<R> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let rows = rows.into_iter();
        let mut all = Self::with_capacity(rows.size_hint().0, 0);
        rows.for_each(|row| all.push_row(row));
        all
    }
}

impl<T> Rows<T> {
    /// No rows yet, with room for this many rows and items.
    pub fn with_capacity(row_count: usize, item_count: usize) -> Self {
        let mut offsets = Vec::with_capacity(row_count + 1);
        offsets.push(0);
        Self { offsets, items: Vec::with_capacity(item_count) }
    }

    /// The items of one row.
    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.offsets[row]..self.offsets[row + 1]]
    }

    /// The number of rows.
    #[inline]
    pub fn row_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Makes a row of the items pushed since the last one.
    #[inline]
    pub fn end_row(&mut self) {
        self.offsets.push(self.items.len());
    }

    /// Adds a row.
    #[inline]
    pub fn push_row(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.end_row();
    }

    /// The rows, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.offsets.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// The same rows of other items.
    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Rows<U> {
        Rows { offsets: self.offsets, items: self.items.into_iter().map(convert).collect() }
    }

    /// The bytes that the rows take.
    pub fn memory_bytes(&self) -> usize {
        size_of_val(&*self.offsets) + size_of_val(&*self.items)
    }
}

impl<T: Copy + Default> Rows<T> {
    /// Adds a copy of `items` as a row.
    #[inline]
    pub fn push_slice(&mut self, items: &[T]) {
        self.items.extend_from_slice(items);
        self.end_row();
    }

    /// Sorts `(row, item)` pairs into rows by counting; each row keeps the order of arrival.
    pub fn group(row_count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // Shifted by one, so that the cursors end up as the offsets.
        let mut offsets = vec![0; row_count + 2];
        pairs.clone().for_each(|(row, _)| offsets[row + 2] += 1);
        for row in 2..offsets.len() {
            offsets[row] += offsets[row - 1];
        }
        let mut items = vec![T::default(); offsets[row_count + 1]];
        pairs.for_each(|(row, item)| {
            items[offsets[row + 1]] = item;
            offsets[row + 1] += 1;
        });
        offsets.pop();
        Self { offsets, items }
    }
}

impl<T: Copy + Ord> Rows<T> {
    /// Sorts each row and drops its repeats.
    pub fn sort_and_dedup(&mut self) {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.offsets[1..] {
            self.items[start..*end].sort_unstable();
            for index in start..*end {
                if index == start || self.items[index] != self.items[kept - 1] {
                    self.items[kept] = self.items[index];
                    kept += 1;
                }
            }
            start = std::mem::replace(end, kept);
        }
        self.items.truncate(kept);
        self.items.shrink_to_fit();
    }
}

/// [`Rows`] that all differ, numbered in order of arrival: a table for interning lists.
#[derive(Clone, Debug)]
pub struct DistinctRows<T> {
    rows: Rows<T>,
    index: HashTable<u32>,
    hasher: RandomState,
}

impl<T> Default for DistinctRows<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T> DistinctRows<T> {
    /// No rows yet, with room for this many rows and items.
    pub fn with_capacity(row_count: usize, item_count: usize) -> Self {
        let (rows, hasher) = (Rows::with_capacity(row_count, item_count), RandomState::default());
        Self { rows, index: HashTable::with_capacity(row_count), hasher }
    }
}

impl<T: Copy + Eq + Hash> DistinctRows<T> {
    /// The number of `row`, and whether it is new.
    #[inline]
    pub fn intern(&mut self, row: &[T]) -> (u32, bool) {
        let Self { rows, index, hasher } = self;
        let hash = hasher.hash_one(row);
        if let Some(&known) = index.find(hash, |&it| rows.row(it as usize) == row) {
            return (known, false);
        }
        let new = rows.row_count() as u32;
        rows.items.extend_from_slice(row);
        rows.end_row();
        index.insert_unique(hash, new, |&it| hasher.hash_one(rows.row(it as usize)));
        (new, true)
    }

    /// The bytes that it may have allocated after its next growth, which is what to charge.
    pub fn allocated_bytes(&self) -> usize {
        2 * self.rows.memory_bytes() + 3 * self.index.allocation_size()
    }

    /// Gives up the index.
    pub fn into_rows(self) -> Rows<T> {
        self.rows
    }
}

impl<T> Deref for DistinctRows<T> {
    type Target = Rows<T>;

    #[inline]
    fn deref(&self) -> &Rows<T> {
        &self.rows
    }
}

/// Numbers the different keys in order of arrival. Returns the number of each key, and their count.
pub fn number_distinct<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> (Vec<u32>, usize) {
    let keys = keys.into_iter();
    let capacity = keys.size_hint().0.min(128);
    let mut numbers = HashMap::with_capacity_and_hasher(capacity, RandomState::default());
    let number = |key| {
        let next = numbers.len() as u32;
        *numbers.entry(key).or_insert(next)
    };
    (keys.map(number).collect(), numbers.len())
}
