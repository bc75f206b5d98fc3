//! Splits a batch among processes that never talk to each other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::str::FromStr;

use crate::error::Error;

/// One of several parts of a batch, balanced by file size. It parses from text like `0/8`.
///
/// The parts depend only on the names and sizes of the inputs, and may share an output folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(super) index: usize,
    pub(super) count: usize,
}

impl Shard {
    /// Part `index` of `count`, counting from 0, if there is such a part.
    pub fn new(index: usize, count: usize) -> Option<Self> {
        (index < count).then_some(Self { index, count })
    }

    /// Keeps this shard's items. Each item goes to the shard with the least so far, so if the
    /// largest come first, no two shards differ by more than one item's size.
    pub(super) fn select<T>(self, items: &mut Vec<T>, size: impl Fn(&T) -> u64) {
        let shards = 0..self.count.min(items.len());
        let mut loads: BinaryHeap<_> = shards.map(|index| Reverse((0_u64, index))).collect();
        items.retain(|item| {
            let mut lightest = loads.peek_mut().expect("with an item, there is a shard");
            let Reverse((load, index)) = &mut *lightest;
            *load = load.saturating_add(size(item).max(1));
            *index == self.index
        });
        items.shrink_to_fit();
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse =
            |(index, count): (&str, &str)| Self::new(index.parse().ok()?, count.parse().ok()?);
        let shard = text.split_once('/').and_then(parse);
        shard.ok_or_else(|| Error::new("expected I/N with I from 0 to N-1, like 0/8"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(sizes: &[u64], count: usize) -> Vec<Vec<u64>> {
        let part = |index| {
            let mut sizes = sizes.to_vec();
            Shard { index, count }.select(&mut sizes, |&size| size);
            sizes
        };
        (0..count).map(part).collect()
    }

    #[test]
    fn shards_are_balanced_by_size() {
        assert_eq!(split(&[100, 40, 30, 20, 10], 2), [vec![100], vec![40, 30, 20, 10]]);
        assert_eq!(split(&[0, 0, 0, 0], 2), [[0, 0], [0, 0]]);
    }

    #[test]
    fn spare_shards_are_empty() {
        assert_eq!(split(&[2, 1], 3), [vec![2], vec![1], vec![]]);
    }

    #[test]
    fn the_index_counts_from_zero() {
        assert_eq!("0/1".parse().ok(), Some(Shard { index: 0, count: 1 }));
        for text in ["3/3", "0/0", "1", "-1/2", "a/b"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
