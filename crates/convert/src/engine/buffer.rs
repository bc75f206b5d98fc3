//! A growing array whose new parts are filled by several threads at once.
//!
//! Touching fresh memory costs more than computing what goes in it. So a buffer moves to huge pages
//! early, zeroes them some way ahead on all threads, and charges the budget for just that much.

use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::cpu::{self, HUGE_PAGE};
use super::tasks;
use crate::limits::Guard;
use crate::{Error, Reservation};

/// Leaves room for the allocator's header, so that a mapping is a whole number of huge pages.
const HEADER: usize = 64;
const PARALLEL_BYTES: usize = 256 << 10;
/// So much that the allocator maps it apart from the heap, where it grows without being copied.
const MAPPED_BYTES: usize = 34 << 20;

/// From this size on a buffer leaves the heap. In a fresh process it does so early, as small pages
/// are dear. Once a construction has ended, the heap has resident ones, which cost nothing.
static LARGE_BYTES: AtomicUsize = AtomicUsize::new(128 << 10);

pub(crate) struct Buffer<T> {
    zeroed: Vec<T>,
    len: usize,
    memory: Reservation,
}

impl<T: Default + Send> Buffer<T> {
    pub(crate) fn new(guard: &Guard) -> Result<Self, Error> {
        Ok(Self { zeroed: Vec::new(), len: 0, memory: guard.reserve(0)? })
    }

    /// Appends `count` zeroes and returns them.
    #[inline]
    pub(crate) fn append(&mut self, count: usize, guard: &Guard) -> Result<&mut [T], Error> {
        let (start, end) = (self.len, self.len + count);
        if end > self.zeroed.len() {
            self.grow(end, guard).or_else(|_| self.zero_up_to(end, guard))?;
        }
        self.len = end;
        Ok(&mut self.zeroed[start..end])
    }

    pub(crate) fn into_parts(mut self) -> (Vec<T>, Reservation) {
        LARGE_BYTES.store(HUGE_PAGE, Relaxed);
        self.zeroed.truncate(self.len);
        self.zeroed.shrink_to_fit();
        (self.zeroed, self.memory)
    }

    /// Once there are huge pages, each thread should get a whole one to fault in.
    #[cold]
    fn grow(&mut self, len: usize, guard: &Guard) -> Result<(), Error> {
        let bytes = self.zeroed.len() * size_of::<T>();
        let ahead = if bytes < HUGE_PAGE {
            bytes / 4
        } else {
            HUGE_PAGE * (bytes / 2 / HUGE_PAGE).clamp(1, rayon::current_num_threads())
        };
        let len = len.max(self.zeroed.len() + (ahead / size_of::<T>()).max(64));
        self.zero_up_to(len, guard)
    }

    fn zero_up_to(&mut self, len: usize, guard: &Guard) -> Result<(), Error> {
        let bytes = len.saturating_mul(size_of::<T>());
        let is_full = len > self.zeroed.capacity();
        let room =
            if is_full { room_for(bytes, guard) } else { self.zeroed.capacity() * size_of::<T>() };
        let is_huge = room > HUGE_PAGE;
        // Touching one byte of a huge page makes all of it resident.
        guard
            .resize(&mut self.memory, bytes.saturating_add(if is_huge { HUGE_PAGE } else { 0 }))?;
        if is_full {
            (self.zeroed.try_reserve_exact(room / size_of::<T>() - self.zeroed.len()))
                .or_else(|_| self.zeroed.try_reserve_exact(len - self.zeroed.len()))
                .map_err(|_| guard.out_of_memory())?;
            if is_huge {
                cpu::prefer_huge_pages(&self.zeroed);
            }
        }
        let count = len - self.zeroed.len();
        if count * size_of::<T>() < PARALLEL_BYTES {
            self.zeroed.resize_with(len, T::default);
            return Ok(());
        }
        tasks::in_parallel(|| {
            if is_huge {
                touch_huge_pages(&mut self.zeroed.spare_capacity_mut()[..count]);
            }
            let zeroes =
                (0..count).into_par_iter().with_min_len(PARALLEL_BYTES / 4 / size_of::<T>());
            self.zeroed.par_extend(zeroes.map(|_| T::default()));
        });
        Ok(())
    }
}

/// The bytes to allocate for a buffer that has grown to `bytes`.
fn room_for(bytes: usize, guard: &Guard) -> usize {
    if bytes < LARGE_BYTES.load(Relaxed) {
        return 4 * bytes;
    }
    // A tight limit may stem from one on the address space, which counts untouched memory too.
    let spare = guard.memory_limit() / 64 / rayon::current_num_threads();
    let room = bytes.saturating_mul(2).max(MAPPED_BYTES.min(spare));
    room.checked_next_multiple_of(HUGE_PAGE).map_or(bytes, |room| room - HEADER)
}

/// Gives each huge page to one thread. Two that fault in the same one would both clear it.
fn touch_huge_pages<T: Default + Send>(items: &mut [MaybeUninit<T>]) {
    let first = items.as_ptr().align_offset(HUGE_PAGE).min(items.len());
    items[first..].par_chunks_mut(HUGE_PAGE / size_of::<T>()).with_max_len(1).for_each(|page| {
        page[0].write(T::default());
    });
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.zeroed[..self.len]
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.zeroed[..self.len]
    }
}

/// Splits the first `count` items off `items`.
#[inline]
pub(super) fn take<'a, T>(items: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    items.split_off_mut(..count).expect("the parts were counted before the buffer grew")
}
