//! A growing array under the memory limit, which one thread can append to while others read it.
//!
//! Touching fresh memory costs more than computing what goes in it. So a large buffer uses huge
//! pages, has them faulted in a little ahead of its end, and charges the budget for just that much.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Range};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicUsize};

use powerset_core::Budget;
use rayon::prelude::*;

use super::cpu::{self, HUGE_PAGE};
use crate::{Error, Reservation};

/// Leaves room for the allocator's header, so that a mapping is a whole number of huge pages.
const HEADER: usize = 64;
/// So much that the allocator maps it apart from the heap, where it grows without being copied.
const MAPPED_BYTES: usize = 128 << 20;
/// Fewer pages than this fault in one by one for less than a system call costs.
const PREFAULT_BYTES: usize = 16 << 10;
const EARLY_BYTES: usize = 128 << 10;

/// From this size on a buffer leaves the heap. In a fresh process it does so early, as copying
/// touches fresh pages. Once a construction has ended, the heap has resident ones.
static LARGE_BYTES: AtomicUsize = AtomicUsize::new(EARLY_BYTES);

pub(crate) struct Buffer<T> {
    items: Vec<T>,
    account: PageAccount,
    published: Published<T>,
}

struct PageAccount {
    memory: Reservation,
    /// The bytes that are charged, and faulted in or about to be.
    ready: usize,
}

/// What readers may see. It has its own cache line, as they poll it while the rest changes.
#[repr(align(64))]
struct Published<T> {
    start: AtomicPtr<T>,
    len: AtomicUsize,
}

/// The reading side of a [shared](Buffer::share) buffer.
pub(super) struct BufferReader<'a, T>(&'a Published<T>, PhantomData<&'a [T]>);

/// The writing side. It never moves an item, and gives no `&mut` to one.
pub(super) struct Appender<'a, T> {
    items: &'a mut Vec<T>,
    account: &'a mut PageAccount,
    published: &'a Published<T>,
}

/// Addresses that will be written soon. Any thread may fault them in, or none.
#[derive(Default)]
pub(super) struct FreshPages(smallvec::SmallVec<[Range<usize>; 2]>);

impl FreshPages {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn fault_in(&mut self) {
        self.0.drain(..).for_each(cpu::fault_in);
    }
}

impl<T: Default> Buffer<T> {
    pub(crate) fn new(budget: &Budget) -> Result<Self, Error> {
        Ok(Self {
            items: Vec::new(),
            account: PageAccount { memory: budget.reserve(0)?, ready: 0 },
            published: Published { start: AtomicPtr::default(), len: AtomicUsize::new(0) },
        })
    }

    /// Appends `count` zeroes and returns them.
    #[inline]
    pub(crate) fn append(&mut self, count: usize, budget: &Budget) -> Result<&mut [T], Error> {
        let (start, mut fresh) = (self.items.len(), FreshPages::default());
        self.make_room(count, budget)?;
        self.share().1.charge(count, budget, &mut fresh)?;
        for addresses in fresh.0 {
            let pages = addresses.start / HUGE_PAGE..addresses.end.div_ceil(HUGE_PAGE);
            pages.into_par_iter().for_each(|page| {
                let start = addresses.start.max(page * HUGE_PAGE);
                cpu::fault_in(start..addresses.end.min((page + 1) * HUGE_PAGE));
            });
        }
        self.items.resize_with(start + count, T::default);
        Ok(&mut self.items[start..])
    }

    pub(crate) fn into_parts(mut self) -> (Vec<T>, Reservation) {
        LARGE_BYTES.store(HUGE_PAGE, Relaxed);
        self.items.shrink_to_fit();
        (self.items, self.account.memory)
    }

    /// Makes `count` more items [fit](Appender::fits). This is the one step that can move the items.
    #[inline]
    pub(super) fn make_room(&mut self, count: usize, budget: &Budget) -> Result<(), Error> {
        if count <= self.items.capacity() - self.items.len() {
            return Ok(());
        }
        let bytes = (self.items.len() + count).saturating_mul(size_of::<T>());
        budget.check_room(bytes.saturating_sub(self.account.memory.bytes() as usize))?;
        self.allocate(room_for(bytes, budget))
            .or_else(|()| self.allocate(bytes))
            .map_err(|()| budget.refused_by_system().into())
    }

    /// Skips the small sizes, each of which would be soon outgrown, if the memory limit allows.
    pub(super) fn expect_growth(&mut self, budget: &Budget) {
        let room = room_for(EARLY_BYTES, budget);
        if self.items.capacity() > 0 && room <= spare_addresses(budget) {
            // Without this room, the buffer grows when it has to.
            let _ = self.allocate(room);
        }
    }

    #[cold]
    fn allocate(&mut self, bytes: usize) -> Result<(), ()> {
        let capacity = bytes / size_of::<T>();
        if capacity > self.items.capacity() {
            self.items.try_reserve_exact(capacity - self.items.len()).map_err(drop)?;
            self.account.ready = size_of_val(&self.items[..]);
            if bytes > HUGE_PAGE {
                cpu::prefer_huge_pages(&self.items);
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn share(&mut self) -> (BufferReader<'_, T>, Appender<'_, T>) {
        let Self { items, account, published } = self;
        (*published.start.get_mut(), *published.len.get_mut()) = (items.as_mut_ptr(), items.len());
        (BufferReader(published, PhantomData), Appender { items, account, published })
    }
}

/// The bytes to allocate for a buffer that has grown to `bytes`.
fn room_for(bytes: usize, budget: &Budget) -> usize {
    let spare = spare_addresses(budget);
    if spare < HUGE_PAGE {
        return bytes.saturating_add(bytes / 2).max(256);
    }
    if bytes < LARGE_BYTES.load(Relaxed) {
        return 4 * bytes.max(64);
    }
    let most = bytes.saturating_add(budget.room().max(bytes / 8));
    let room = bytes.saturating_mul(2).max(MAPPED_BYTES.min(spare / 2)).min(most);
    room.saturating_add(HEADER)
        .checked_next_multiple_of(HUGE_PAGE)
        .map_or(bytes, |room| room - HEADER)
}

/// A tight limit may stem from one on the address space, which counts untouched memory too.
fn spare_addresses(budget: &Budget) -> usize {
    usize::try_from(budget.memory().limit() / 32).unwrap_or(usize::MAX)
        / rayon::current_num_threads()
}

impl<'a, T: Sync> BufferReader<'a, T> {
    /// The items that have been [published](Appender::publish).
    #[inline]
    #[expect(unsafe_code, reason = "a lock would make every thread wait for a stalled one")]
    pub(super) fn get(&self) -> &'a [T] {
        let len = self.0.len.load(Acquire);
        // SAFETY: these items were written before `len` was stored. For all of 'a the vector is
        // borrowed by an `Appender`, which writes only past its end and within its capacity.
        unsafe { std::slice::from_raw_parts(self.0.start.load(Relaxed), len) }
    }
}

impl<T> Appender<'_, T> {
    #[inline]
    pub(super) fn fits(&self, count: usize) -> bool {
        count <= self.items.capacity() - self.items.len()
    }

    /// Charges the budget for `count` more items, which fit, and for some way ahead if it can.
    #[inline]
    pub(super) fn charge(
        &mut self,
        count: usize,
        budget: &Budget,
        fresh: &mut FreshPages,
    ) -> Result<(), Error> {
        let room = self.items.capacity() * size_of::<T>();
        let needed = (self.items.len() + count) * size_of::<T>();
        let lead = (needed / 8).min(HUGE_PAGE / 2);
        if room.min(needed + lead) <= self.account.ready {
            return Ok(());
        }
        let start = self.items.as_ptr().addr();
        let allocation = start..start + room;
        let wanted = needed + lead + lead.max(2 * PREFAULT_BYTES);
        (self.account.extend(&allocation, wanted, budget, fresh))
            .or_else(|_| self.account.extend(&allocation, needed, budget, fresh))
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) {
        assert!(self.items.len() < self.items.capacity(), "room is made before it is used");
        self.items.push(item);
    }

    #[inline]
    pub(super) fn extend_from_slice(&mut self, items: &[T])
    where
        T: Copy,
    {
        assert!(self.fits(items.len()), "room is made before it is used");
        self.items.extend_from_slice(items);
    }

    /// Appends `count` zeroes.
    pub(super) fn extend_with_default(&mut self, count: usize)
    where
        T: Default,
    {
        assert!(self.fits(count), "room is made before it is used");
        self.items.resize_with(self.items.len() + count, T::default);
    }

    /// Lets readers see all that has been appended.
    #[inline]
    pub(super) fn publish(&self) {
        if self.published.len.load(Relaxed) != self.items.len() {
            self.published.len.store(self.items.len(), Release);
        }
    }
}

impl PageAccount {
    #[cold]
    fn extend(
        &mut self,
        allocation: &Range<usize>,
        bytes: usize,
        budget: &Budget,
        fresh: &mut FreshPages,
    ) -> Result<(), Error> {
        let (start, room) = (allocation.start, allocation.len());
        let mut ready = bytes.min(room);
        let mut charged = ready;
        if room > HUGE_PAGE {
            // Touching one byte of a huge page makes all of it resident. The first is made of small
            // ones, since the allocator wrote its header there.
            charged = ((start + ready).next_multiple_of(HUGE_PAGE) - start).min(room);
            ready = if charged > HUGE_PAGE { charged } else { ready };
        }
        if ready > self.ready {
            budget.resize(&mut self.memory, charged)?;
            if ready - self.ready >= PREFAULT_BYTES {
                fresh.0.push(start + self.ready..start + ready);
            }
            self.ready = ready;
        }
        Ok(())
    }
}

impl<T> Deref for Appender<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.items
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
