//! The queue of a breadth-first search, which can also spell the word that led to each node.

use std::collections::VecDeque;

use powerset_core::Budget;

use crate::Error;

/// The number of the node that a move leaves, and the letter that it reads. The root has none.
pub(super) type Origin = Option<(u32, u32)>;

/// Nodes are numbered in order of arrival.
pub(super) struct Trail<T> {
    origins: Vec<Origin>,
    waiting: VecDeque<T>,
}

impl<T> Trail<T> {
    pub(super) fn new() -> Self {
        Self { origins: Vec::new(), waiting: VecDeque::new() }
    }

    pub(super) fn has_root(&self) -> bool {
        !self.origins.is_empty()
    }

    pub(super) fn push(&mut self, node: T, origin: Origin) {
        self.origins.push(origin);
        self.waiting.push_back(node);
    }

    /// The oldest waiting node and its number. Each node counts as a state for the limits.
    pub(super) fn pop(&mut self, budget: &Budget) -> Result<Option<(u32, T)>, Error> {
        let number = self.origins.len() - self.waiting.len();
        budget.advance(self.origins.len(), number)?;
        Ok(self.waiting.pop_front().map(|node| (number as u32, node)))
    }

    /// The memory in use, with room for each list to double.
    pub(super) fn bytes(&self) -> usize {
        2 * (size_of_val(&self.origins[..]) + self.waiting.capacity() * size_of::<T>())
    }

    pub(super) fn letters(&self, origin: Origin) -> Vec<u32> {
        let steps = std::iter::successors(origin, |&(node, _)| self.origins[node as usize]);
        let mut letters: Vec<u32> = steps.map(|(_, letter)| letter).collect();
        letters.reverse();
        letters
    }
}
