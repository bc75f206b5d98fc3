//! A growing array under the memory limit, which one thread can append to while others read it.
//!
//! Touching fresh memory costs more than computing what goes in it. So a large buffer uses huge
//! pages, has them faulted in a little ahead of its end, and charges the budget for just that much.
//!
//! `Vec` does not promise that a push leaves references to its items valid. So while a buffer is
//! shared, nothing touches its vector: both sides see the allocation as a slice of [`Slot`]s.
#![expect(unsafe_code, reason = "a lock would make every thread wait for a stalled one")]

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut, Range};
use std::slice;

use powerset_core::Budget;
use rayon::prelude::*;

use super::cpu::{self, HUGE_PAGE};
use super::sync::atomic::AtomicUsize;
use super::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use crate::threads::{self, OrSerial};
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
static LARGE_BYTES: std::sync::atomic::AtomicUsize =
    std::sync::atomic::AtomicUsize::new(EARLY_BYTES);

/// What stands for the memory of several buffers.
pub(crate) type Reservations = smallvec::SmallVec<[Reservation; 2]>;

pub(crate) struct Buffer<T> {
    /// Owns the allocation. Its own length lags behind `len` until it is [settled](Self::settled).
    items: Vec<T>,
    /// This many items are initialized.
    len: usize,
    account: PageAccount,
    published: Published,
}

struct PageAccount {
    memory: Reservation,
    /// The bytes that are charged, and faulted in or about to be.
    ready: usize,
}

/// How many items readers may see. It has its own cache line, as they poll it while the rest changes.
#[repr(align(64))]
struct Published(AtomicUsize);

/// The place of one item in a shared buffer. It is written once, and only read after that.
#[repr(transparent)]
struct Slot<T>(UnsafeCell<MaybeUninit<T>>);

// SAFETY: the one `Appender` writes a slot, and other threads read it only after it has been
// published. So an item is sent to the buffer's owner, and shared with the readers.
unsafe impl<T: Send + Sync> Sync for Slot<T> {}

/// The reading side of a [shared](Buffer::share) buffer.
pub(super) struct BufferReader<'a, T> {
    slots: &'a [Slot<T>],
    published: &'a Published,
}

/// The writing side. It never moves an item, and gives no `&mut` to one.
pub(super) struct Appender<'a, T> {
    slots: &'a [Slot<T>],
    len: &'a mut usize,
    account: &'a mut PageAccount,
    published: &'a Published,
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
            len: 0,
            account: PageAccount { memory: budget.reserve(0)?, ready: 0 },
            published: Published(AtomicUsize::new(0)),
        })
    }

    /// Appends `count` zeroes and returns them.
    #[inline]
    pub(crate) fn append(&mut self, count: usize, budget: &Budget) -> Result<&mut [T], Error> {
        let (start, mut fresh) = (self.len, FreshPages::default());
        self.make_room(count, budget)?;
        self.share().1.charge(count, budget, &mut fresh)?;
        for addresses in fresh.0 {
            let pages = addresses.start / HUGE_PAGE..addresses.end.div_ceil(HUGE_PAGE);
            pages.into_par_iter().or_serial().for_each(|page| {
                let start = addresses.start.max(page * HUGE_PAGE);
                cpu::fault_in(start..addresses.end.min((page + 1) * HUGE_PAGE));
            });
        }
        self.share().1.extend_with_default(count);
        Ok(&mut self[start..])
    }

    pub(crate) fn into_parts(mut self) -> (Vec<T>, Reservation) {
        LARGE_BYTES.store(HUGE_PAGE, Relaxed);
        self.settled().shrink_to_fit();
        (self.items, self.account.memory)
    }

    /// Makes `count` more items [fit](Appender::fits). This is the one step that can move the items.
    #[inline]
    pub(super) fn make_room(&mut self, count: usize, budget: &Budget) -> Result<(), Error> {
        if count <= self.items.capacity() - self.len {
            return Ok(());
        }
        let bytes = (self.len + count).saturating_mul(size_of::<T>());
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
            let additional = capacity - self.len;
            self.settled().try_reserve_exact(additional).map_err(drop)?;
            self.account.ready = size_of_val(&self.items[..]);
            if bytes > HUGE_PAGE {
                cpu::prefer_huge_pages(&self.items);
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn share(&mut self) -> (BufferReader<'_, T>, Appender<'_, T>) {
        let Self { items, len, account, published } = self;
        published.0.store(*len, Relaxed);
        // SAFETY: a slot has the layout of an item and needs no initializing. The slots are the
        // vector's allocation, and the vector stays borrowed and untouched for as long as they live.
        let slots = unsafe { slice::from_raw_parts(items.as_mut_ptr().cast(), items.capacity()) };
        (BufferReader { slots, published }, Appender { slots, len, account, published })
    }
}

impl<T> Buffer<T> {
    /// The vector, with all the items that have been appended.
    #[inline]
    fn settled(&mut self) -> &mut Vec<T> {
        // SAFETY: `len` counts initialized slots, which lie within the capacity.
        unsafe { self.items.set_len(self.len) };
        &mut self.items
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

/// How far a buffer may allocate ahead of its use. That is little under a tight memory limit, which
/// may stem from `ulimit -v`, and that counts untouched memory too.
fn spare_addresses(budget: &Budget) -> usize {
    usize::try_from(budget.memory().limit() / 32).unwrap_or(usize::MAX) / threads::count()
}

impl<'a, T: Sync> BufferReader<'a, T> {
    /// The items that have been [published](Appender::publish).
    #[inline]
    pub(super) fn get(&self) -> &'a [T] {
        let len = self.published.0.load(Acquire);
        // SAFETY: these slots were written before `len` was stored, and are never written again.
        unsafe { slice::from_raw_parts(self.slots.as_ptr().cast(), len) }
    }
}

impl<T> Appender<'_, T> {
    #[inline]
    pub(super) fn fits(&self, count: usize) -> bool {
        count <= self.slots.len() - *self.len
    }

    /// Charges the budget for `count` more items, which fit, and for some way ahead if it can.
    #[inline]
    pub(super) fn charge(
        &mut self,
        count: usize,
        budget: &Budget,
        fresh: &mut FreshPages,
    ) -> Result<(), Error> {
        let room = size_of_val(self.slots);
        let needed = (*self.len + count) * size_of::<T>();
        let lead = (needed / 8).min(HUGE_PAGE / 2);
        if room.min(needed + lead) <= self.account.ready {
            return Ok(());
        }
        let start = self.slots.as_ptr().addr();
        let allocation = start..start + room;
        let wanted = needed + lead + lead.max(2 * PREFAULT_BYTES);
        (self.account.extend(&allocation, wanted, budget, fresh))
            .or_else(|_| self.account.extend(&allocation, needed, budget, fresh))
    }

    /// The `count` slots after the last item. Panics if room has not been made for them.
    #[inline]
    fn vacant(&mut self, count: usize) -> &mut [MaybeUninit<T>] {
        let slots = &self.slots[*self.len..][..count];
        // SAFETY: slots may be changed through a shared reference, and nobody else uses these:
        // readers see no more than `len`, and there is one appender.
        unsafe { slice::from_raw_parts_mut(slots.as_ptr().cast_mut().cast(), count) }
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) {
        self.vacant(1)[0].write(item);
        *self.len += 1;
    }

    #[inline]
    pub(super) fn extend_from_slice(&mut self, items: &[T])
    where
        T: Copy,
    {
        self.vacant(items.len()).write_copy_of_slice(items);
        *self.len += items.len();
    }

    /// Appends `count` zeroes.
    #[inline]
    pub(super) fn extend_with_default(&mut self, count: usize)
    where
        T: Default,
    {
        self.vacant(count).fill_with(|| MaybeUninit::new(T::default()));
        *self.len += count;
    }

    /// Lets readers see all that has been appended.
    #[inline]
    pub(super) fn publish(&self) {
        if self.published.0.load(Relaxed) != *self.len {
            self.published.0.store(*self.len, Release);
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
        // SAFETY: these slots have been written, and are never written again.
        unsafe { slice::from_raw_parts(self.slots.as_ptr().cast(), *self.len) }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: `len` counts initialized slots, and no appender exists while this is borrowed.
        unsafe { slice::from_raw_parts(self.items.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        self.settled()
    }
}
