//! Numbers sets of bytes, so that an edge holds a set in four bytes.

use foldhash::HashMap;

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

pub(super) struct SetTable {
    sets: Vec<ByteSet>,
    ids: HashMap<ByteSet, SetId>,
}

impl SetTable {
    pub(super) fn new() -> Self {
        let sets: Vec<_> = (0..=u8::MAX).map(ByteSet::of).collect();
        Self { ids: sets.iter().copied().zip((0..).map(SetId)).collect(), sets }
    }

    pub(super) fn id(&mut self, set: ByteSet) -> SetId {
        *self.ids.entry(set).or_insert_with(|| {
            self.sets.push(set);
            SetId(self.sets.len() as u32 - 1)
        })
    }

    /// Indexed by [`SetId::index`].
    pub(super) fn sets(&self) -> &[ByteSet] {
        &self.sets
    }
}
