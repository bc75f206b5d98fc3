//! The keys of the known subsets, end to end in the order of their states.

use crate::Error;
use crate::engine::buffer::{Buffer, take};
use crate::engine::cpu;
use crate::limits::Guard;

pub(super) struct KeyStore<U> {
    units: Buffer<U>,
    fixed_len: Option<usize>,
    /// Where each key starts, and then where the last one ends. Unused with a `fixed_len`.
    offsets: Buffer<usize>,
}

/// The keys, for one phase.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Keys<'a, U> {
    units: &'a [U],
    fixed_len: Option<usize>,
    offsets: &'a [usize],
}

/// Room for some new keys, to be filled from the front.
pub(super) struct NewKeys<'a, U> {
    units: &'a mut [U],
    ends: &'a mut [usize],
    offset: usize,
}

impl<U: Copy + Default + Send> KeyStore<U> {
    pub(super) fn new(fixed_len: Option<usize>, guard: &Guard) -> Result<Self, Error> {
        let mut offsets = Buffer::new(guard)?;
        offsets.append(1, guard)?;
        Ok(Self { units: Buffer::new(guard)?, fixed_len, offsets })
    }

    /// Makes room for `count` keys of `units` units in all.
    pub(super) fn append(
        &mut self,
        count: usize,
        units: usize,
        guard: &Guard,
    ) -> Result<NewKeys<'_, U>, Error> {
        let ends = self.offsets.append(if self.fixed_len.is_some() { 0 } else { count }, guard)?;
        let offset = self.units.len();
        Ok(NewKeys { units: self.units.append(units, guard)?, ends, offset })
    }

    /// Given the representation's own `key_len`, so that the compiler knows which layout it is.
    #[inline(always)]
    pub(super) fn keys(&self, fixed_len: Option<usize>) -> Keys<'_, U> {
        debug_assert_eq!(fixed_len, self.fixed_len);
        Keys { units: &self.units, fixed_len, offsets: &self.offsets }
    }
}

impl<'a, U> Keys<'a, U> {
    pub(in crate::engine) fn new(
        units: &'a [U],
        fixed_len: Option<usize>,
        offsets: &'a [usize],
    ) -> Self {
        Self { units, fixed_len, offsets }
    }

    #[inline(always)]
    pub(in crate::engine) fn get(&self, state: usize) -> &'a [U] {
        self.run(state, 1)
    }

    /// The keys of `count` consecutive states.
    #[inline(always)]
    pub(in crate::engine) fn run(&self, first: usize, count: usize) -> &'a [U] {
        match self.fixed_len {
            Some(len) => &self.units[first * len..][..count * len],
            None => &self.units[self.offsets[first]..self.offsets[first + count]],
        }
    }

    /// Starts loading a short key, or where any other key is. `state` may be `u32::MAX` for none.
    #[inline(always)]
    pub(super) fn prefetch_early(&self, state: u32) {
        // Asking for an address that is not mapped is slow, so none becomes state 0.
        let next = state.wrapping_add(1) as usize;
        match self.fixed_len {
            Some(len) => {
                cpu::prefetch(self.units, next.saturating_sub(1) * len);
                cpu::prefetch(self.units, (next * len).wrapping_sub(1));
            }
            None => cpu::prefetch(self.offsets, next),
        }
    }

    /// Starts loading the rest of a key that is expected to have `len` units.
    #[inline(always)]
    pub(super) fn prefetch_late(&self, state: u32, len: usize) {
        let per_line = 64 / size_of::<U>();
        let start = match self.fixed_len {
            Some(len) if len <= per_line || state == u32::MAX => return,
            Some(len) => state as usize * len,
            None => {
                let Some(&start) = self.offsets.get(state as usize) else { return };
                cpu::prefetch(self.units, start);
                start
            }
        };
        cpu::prefetch(self.units, start + len.min(per_line));
        if len > per_line {
            cpu::prefetch(self.units, start + len.min(2 * per_line));
        }
    }
}

impl<U> Default for NewKeys<'_, U> {
    fn default() -> Self {
        Self { units: &mut [], ends: &mut [], offset: 0 }
    }
}

impl<U: Copy> NewKeys<'_, U> {
    /// Splits off the room for the first `count` keys, which have `units` units in all.
    pub(super) fn take(&mut self, count: usize, units: usize) -> Self {
        let ends = count.min(self.ends.len());
        let first = Self {
            units: take(&mut self.units, units),
            ends: take(&mut self.ends, ends),
            offset: self.offset,
        };
        self.offset += units;
        first
    }

    #[inline(always)]
    pub(super) fn push(&mut self, key: &[U]) {
        match (take(&mut self.units, key.len()), key) {
            // Spares the commonest keys a call to `memcpy`.
            ([room], [unit]) => *room = *unit,
            (room, _) => room.copy_from_slice(key),
        }
        self.offset += key.len();
        if let Some(end) = self.ends.split_off_first_mut() {
            *end = self.offset;
        }
    }
}
