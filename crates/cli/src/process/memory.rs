//! How much memory this process may have, and how its allocator keeps to that.

use powerset_convert::MemoryBudget;

use super::os;

/// Three quarters of what the machine and the cgroup allow, and half of any `ulimit`, which also
/// counts memory that is set aside and never touched.
pub fn default_limit() -> u64 {
    let machine = MemoryBudget::default().limit();
    os::address_space_limit().map_or(machine, |bytes| machine.min(bytes / 2))
}

/// Keeps the allocator thrifty under `ulimit -v`. Call it before any thread starts.
pub(super) fn respect_address_space_limit() {
    if os::address_space_limit().is_some() {
        os::share_one_heap();
    }
}

/// Stops the allocator from hoarding freed memory, where that would matter next to `limit`.
pub fn respect_limit(limit: u64, threads: usize) {
    const HOARD_OF_A_THREAD: u64 = 64 << 20;
    if HOARD_OF_A_THREAD * threads as u64 > limit / 8 {
        os::unmap_large_blocks();
    }
}
