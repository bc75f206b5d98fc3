//! Memory is reserved before it is allocated, so a limit stops a call before the kernel does.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use super::machine::usable_memory;
use super::system::SystemCredit;

/// An amount of memory that calls draw on while they run. Clones share it.
///
/// ```
/// use powerset_core::MemoryBudget;
///
/// let budget = MemoryBudget::new(1000);
/// let held = budget.reserve(600).unwrap();
/// assert!(budget.reserve(600).is_none());
/// drop(held);
/// assert_eq!(budget.used(), 0);
/// ```
#[derive(Clone, Debug)]
pub struct MemoryBudget(Arc<Account>);

#[derive(Debug)]
struct Account {
    limit: u64,
    used: AtomicU64,
    system: SystemCredit,
}

impl MemoryBudget {
    /// A budget of this many bytes.
    pub fn new(bytes: u64) -> Self {
        Self(Arc::new(Account {
            limit: bytes,
            used: AtomicU64::new(0),
            system: SystemCredit::default(),
        }))
    }

    /// The size of the budget, in bytes.
    pub fn limit(&self) -> u64 {
        self.0.limit
    }

    /// The bytes that are reserved now.
    pub fn used(&self) -> u64 {
        self.0.used.load(Relaxed)
    }

    /// Sets aside memory that is held elsewhere, such as the input, if there is room.
    pub fn reserve(&self, bytes: u64) -> Option<Reservation> {
        let mut reservation = self.empty_reservation();
        reservation.resize(bytes).then_some(reservation)
    }

    pub(super) fn empty_reservation(&self) -> Reservation {
        Reservation { budget: self.clone(), bytes: 0 }
    }

    pub(super) fn system(&self) -> &SystemCredit {
        &self.0.system
    }
}

/// Three quarters of what the machine has, or of what the process's Linux control group allows if
/// that is less. Containers and Slurm set their limits that way. 4 GiB where neither is known.
impl Default for MemoryBudget {
    fn default() -> Self {
        static USABLE: LazyLock<Option<u64>> = LazyLock::new(usable_memory);
        Self::new(USABLE.map_or(4 << 30, |bytes| bytes / 4 * 3))
    }
}

impl From<u64> for MemoryBudget {
    fn from(bytes: u64) -> Self {
        Self::new(bytes)
    }
}

/// A part of a [`MemoryBudget`], given back when this is dropped.
#[derive(Debug)]
#[must_use]
pub struct Reservation {
    budget: MemoryBudget,
    bytes: u64,
}

impl Reservation {
    /// The size, in bytes.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Changes the size to `bytes`, or returns false and changes nothing if there is no room.
    #[must_use]
    pub fn resize(&mut self, bytes: u64) -> bool {
        let Account { limit, used, .. } = &*self.budget.0;
        let change =
            |total: u64| (total - self.bytes).checked_add(bytes).filter(|sum| sum <= limit);
        let fits = bytes == self.bytes || used.fetch_update(Relaxed, Relaxed, change).is_ok();
        if fits {
            self.bytes = bytes;
        }
        fits
    }

    pub(super) fn give_back(&mut self, bytes: u64) {
        if bytes > 0 {
            self.bytes -= bytes;
            self.budget.0.used.fetch_sub(bytes, Relaxed);
        }
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.give_back(self.bytes);
    }
}
