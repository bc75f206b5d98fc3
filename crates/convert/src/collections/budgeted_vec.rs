//! A list that grows only as far as the memory limit lets it.

use std::ops::Deref;

use powerset_core::{Budget, Reservation};

use crate::error::Error;

/// A `Vec` whose capacity is reserved before it is allocated.
pub(crate) struct BudgetedVec<T> {
    items: Vec<T>,
    memory: Reservation,
}

impl<T> BudgetedVec<T> {
    pub(crate) fn new(budget: &Budget) -> Result<Self, Error> {
        Ok(Self { items: Vec::new(), memory: budget.reserve(0)? })
    }

    pub(crate) fn push(&mut self, item: T, budget: &Budget) -> Result<(), Error> {
        self.extend(std::iter::once(item), budget)
    }

    pub(crate) fn extend(
        &mut self,
        items: impl ExactSizeIterator<Item = T>,
        budget: &Budget,
    ) -> Result<(), Error> {
        let needed = self.items.len() + items.len();
        if needed > self.items.capacity() {
            let capacity = needed.max(self.items.capacity() / 2 * 3).max(16);
            budget.resize(&mut self.memory, capacity * size_of::<T>())?;
            self.items.reserve_exact(capacity - self.items.len());
        }
        self.items.extend(items);
        Ok(())
    }

    pub(crate) fn clear(&mut self) {
        self.items.clear();
    }

    /// Fastest on a list that is a few sorted runs.
    pub(crate) fn sort_and_dedup(&mut self, budget: &Budget) -> Result<(), Error>
    where
        T: Ord,
    {
        budget.check_room(size_of_val(&self.items[..]))?;
        self.items.sort();
        self.items.dedup();
        Ok(())
    }

    /// Gives up the reservation.
    pub(crate) fn into_vec(self) -> Vec<T> {
        self.items
    }
}

impl<T> Deref for BudgetedVec<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}
