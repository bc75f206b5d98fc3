//! Numbers sets of bytes, so that an edge holds a set in four bytes.

use powerset_core::raw::DistinctRows;

use crate::byte_set::ByteSet;

/// The number of a set in a [`SetTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SetId(u32);

impl SetId {
    /// Single bytes have the same number in every table, so literals need no look-up.
    pub(super) fn of(byte: u8) -> Self {
        Self(byte.into())
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct SetTable(DistinctRows<ByteSet>);

impl SetTable {
    pub(super) fn new() -> Self {
        let mut table = Self(DistinctRows::default());
        (0..=u8::MAX).for_each(|byte| _ = table.id(ByteSet::of(byte)));
        table
    }

    pub(super) fn id(&mut self, set: ByteSet) -> SetId {
        SetId(self.0.intern(&[set]).0)
    }

    /// Indexed by [`SetId::index`].
    pub(super) fn sets(&self) -> &[ByteSet] {
        &self.0.items
    }

    pub(super) fn allocated_bytes(&self) -> usize {
        self.0.allocated_bytes()
    }
}
