//! Charges many small steps to a budget, without an atomic operation or the clock in each.

use std::cell::{Cell, RefCell};

use super::{Budget, Reservation, Stop};

/// About a tenth of a millisecond, where a unit is one move, member or byte handled.
const WORK_PER_POLL: usize = 1 << 15;
/// Memory is reserved an eighth ahead of its use, up to this much.
const MOST_AHEAD: usize = 64 << 10;

/// Adds up the work and the memory of one thread, and charges them to a [`Budget`] in lumps.
/// Dropping it gives the memory back.
///
/// ```
/// use powerset_core::{Budget, Meter};
///
/// let budget = Budget::new().max_memory(1 << 20).start();
/// let (meter, mut squares) = (Meter::new(&budget), Vec::new());
/// assert!((0u64..).try_for_each(|n| meter.push(&mut squares, n * n)).is_err());
/// assert!(squares.capacity() * 8 <= 1 << 20);
/// ```
#[derive(Debug)]
pub struct Meter<'a> {
    budget: &'a Budget,
    work: Cell<usize>,
    held: Cell<usize>,
    /// The size of the reservation, which is at least what is held.
    reserved: Cell<usize>,
    reservation: RefCell<Option<Reservation>>,
}

impl<'a> Meter<'a> {
    /// A meter that has charged nothing to `budget`, which must have been [started](Budget::start).
    pub fn new(budget: &'a Budget) -> Self {
        let (work, held, reserved, reservation) = Default::default();
        Self { budget, work, held, reserved, reservation }
    }

    /// The budget that it charges.
    pub fn budget(&self) -> &'a Budget {
        self.budget
    }

    /// The bytes that it holds.
    pub fn held(&self) -> usize {
        self.held.get()
    }

    /// Counts a step that handles this many moves, members or bytes.
    ///
    /// # Errors
    /// Soon after time has run out or the work is cancelled, and from then on.
    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Stop> {
        self.work.set(self.work.get().saturating_add(work).saturating_add(1));
        if self.work.get() >= WORK_PER_POLL {
            self.budget.poll()?;
            self.work.set(0);
        }
        Ok(())
    }

    /// Holds `bytes` more, which are about to be allocated. Filling them counts as work.
    ///
    /// # Errors
    /// As for [`Budget::reserve`] and [`spend`](Self::spend).
    #[inline]
    pub fn hold(&self, bytes: usize) -> Result<(), Stop> {
        self.spend(bytes / size_of::<u64>())?;
        self.hold_exactly(self.held().saturating_add(bytes))
    }

    /// Makes `bytes` all that it holds, for work that can tell its own size.
    ///
    /// # Errors
    /// As for [`Budget::reserve`].
    #[inline]
    pub fn hold_exactly(&self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.reserved.get() {
            self.reserve(bytes)?;
        }
        self.settle(bytes);
        Ok(())
    }

    /// Gives back `bytes` of what it holds, which have been freed.
    pub fn release(&self, bytes: usize) {
        self.settle(self.held().saturating_sub(bytes));
    }

    /// Makes room in `items` for `additional` more, and holds what that adds to their capacity.
    ///
    /// # Errors
    /// As for [`hold`](Self::hold).
    #[inline]
    pub fn grow<T>(&self, items: &mut Vec<T>, additional: usize) -> Result<(), Stop> {
        if additional > items.capacity() - items.len() {
            self.reallocate(items, additional)?;
        }
        Ok(())
    }

    /// Appends `item`, after making [room](Self::grow) for it.
    ///
    /// # Errors
    /// As for [`hold`](Self::hold).
    #[inline]
    pub fn push<T>(&self, items: &mut Vec<T>, item: T) -> Result<(), Stop> {
        self.grow(items, 1)?;
        items.push(item);
        Ok(())
    }

    /// Turns what it holds into a reservation, for a result that outlives the work.
    pub fn into_reservation(self) -> Reservation {
        let Some(mut reservation) = self.reservation.into_inner() else {
            return self.budget.memory.empty_reservation();
        };
        reservation.give_back((self.reserved.get() - self.held.get()) as u64);
        reservation
    }

    #[cold]
    fn reallocate<T>(&self, items: &mut Vec<T>, additional: usize) -> Result<(), Stop> {
        let (old, size) = (items.capacity(), size_of::<T>());
        // Near the limit, a small step may fit where the usual one does not.
        let step = (old / 2).min(self.budget.room() / 2 / size.max(1)).max(old / 16).max(4);
        let new = items.len().saturating_add(additional).max(old + step);
        let bytes = (new - old).saturating_mul(size);
        self.hold(bytes)?;
        items.try_reserve_exact(new - items.len()).map_err(|_| {
            self.release(bytes);
            self.budget.refused_by_system()
        })
    }

    #[cold]
    fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        let mut reservation = self.reservation.borrow_mut();
        let reservation = reservation.get_or_insert_with(|| self.budget.memory.empty_reservation());
        let ample = bytes.saturating_add((bytes / 8).min(MOST_AHEAD));
        if self.budget.resize(reservation, ample).is_err() {
            self.budget.resize(reservation, bytes)?;
        }
        self.reserved.set(reservation.bytes() as usize);
        Ok(())
    }

    /// Notes what is held, and returns a large surplus to the budget.
    #[inline]
    fn settle(&self, bytes: usize) {
        self.held.set(bytes);
        let surplus = self.reserved.get() - bytes;
        if surplus > 2 * MOST_AHEAD
            && let Some(reservation) = &mut *self.reservation.borrow_mut()
        {
            reservation.give_back(surplus as u64);
            self.reserved.set(bytes);
        }
    }
}
