//! Remembers, for one thread, which container the pieces that meet in a block add up to.

use roaring::{MultiOps, RoaringBitmap};

use super::containers::Containers;
use crate::engine::sets::successors::Halt;

/// What a successor has in one block so far. In a narrow block it is a bitset of the members. In a
/// wide one it is up to four containers, each as its number plus one.
pub(super) type Accumulator = u128;

/// The remembered unions are all dropped once there are this many.
const MOST_REMEMBERED: usize = 7 << 15;

#[derive(Default)]
pub(super) struct Unions {
    known: foldhash::HashMap<(u64, u64, u32), u32>,
    /// How many had to be worked out, until the caller takes the count.
    pub(super) misses: usize,
}

impl Unions {
    /// The container with these members of the block that starts at state `first`.
    #[inline(always)]
    pub(super) fn of_bits(
        &mut self,
        containers: &Containers,
        block: u32,
        first: u32,
        mut bits: Accumulator,
    ) -> Result<u32, Halt> {
        self.recall(containers, block, bits, move || {
            let members = std::iter::from_fn(|| {
                let lowest = (bits != 0).then(|| first + bits.trailing_zeros())?;
                bits &= bits - 1;
                Some(lowest)
            });
            RoaringBitmap::from_sorted_iter(members).expect("bits are read in order")
        })
    }

    /// The union of the containers in `ids`.
    #[inline(always)]
    pub(super) fn of_ids(
        &mut self,
        containers: &Containers,
        block: u32,
        ids: Accumulator,
    ) -> Result<u32, Halt> {
        if let Ok(only) = u32::try_from(ids) {
            return Ok(only - 1);
        }
        self.recall(containers, block, ids, || {
            let ids = (0..4).filter_map(|at| ((ids >> (32 * at)) as u32).checked_sub(1));
            ids.map(|id| &containers.get(id).members).union()
        })
    }

    pub(super) fn of_pair(
        &mut self,
        containers: &Containers,
        block: u32,
        left: u32,
        right: u32,
    ) -> Result<u32, Halt> {
        if left == right {
            return Ok(left);
        }
        self.of_ids(
            containers,
            block,
            Accumulator::from(left + 1) << 32 | Accumulator::from(right + 1),
        )
    }

    #[inline(always)]
    fn recall(
        &mut self,
        containers: &Containers,
        block: u32,
        pieces: Accumulator,
        members: impl FnOnce() -> RoaringBitmap,
    ) -> Result<u32, Halt> {
        let key = (pieces as u64, (pieces >> 64) as u64, block);
        match self.known.get(&key) {
            Some(&id) => Ok(id),
            None => self.learn(containers, key, members()),
        }
    }

    #[cold]
    fn learn(
        &mut self,
        containers: &Containers,
        key: (u64, u64, u32),
        members: RoaringBitmap,
    ) -> Result<u32, Halt> {
        if self.known.len() >= MOST_REMEMBERED {
            self.known.clear();
        } else if self.known.len() == self.known.capacity() {
            containers.charge(64 * self.known.len().max(4))?;
        }
        let id = containers.intern(key.2, members)?;
        self.known.insert(key, id);
        self.misses += 1;
        Ok(id)
    }
}
