//! Hints to the processor and the kernel, and the choice of vector width.
#![expect(unsafe_code, reason = "each use is measured in docs/engine.md")]

pub(super) const HUGE_PAGE: usize = 2 << 20;

/// Starts loading `items[index]`. An index out of range is harmless.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing that the program can see, and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Runs `work`, which must be `#[inline(always)]`, compiled for this processor's vectors.
///
/// There is no version for AVX-512: it is slower on Skylake, and not clearly faster on Zen 4.
#[inline(always)]
pub(super) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt")
        {
            // SAFETY: the processor has just been found to support all four.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}

/// Asks for huge pages under a vector's whole allocation: fewer page faults and TLB misses.
pub(crate) fn prefer_huge_pages<T>(items: &Vec<T>) {
    #[cfg(target_os = "linux")]
    {
        // Rounding outwards keeps the mapping in one piece, so that it can grow without a copy.
        let offset = items.as_ptr().addr() % 4096;
        let start = items.as_ptr().wrapping_byte_sub(offset).cast_mut().cast();
        let len = offset + items.capacity() * size_of::<T>();
        // SAFETY: the advice changes no contents, and a refusal does no harm.
        unsafe {
            libc::madvise(start, len, libc::MADV_HUGEPAGE);
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = items;
}

/// Has the kernel back these addresses in one call, which costs about half of a fault for each page.
pub(super) fn fault_in(addresses: std::ops::Range<usize>) {
    #[cfg(target_os = "linux")]
    {
        const MADV_POPULATE_WRITE: i32 = 23;
        let start = addresses.start / 4096 * 4096;
        let pointer = std::ptr::without_provenance_mut(start);
        // SAFETY: the advice changes no contents, whatever is mapped there, and may be refused.
        unsafe {
            libc::madvise(pointer, addresses.end - start, MADV_POPULATE_WRITE);
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = addresses;
}

/// A thread as the kernel knows it. Only on Linux is anything known.
#[derive(Clone, Copy)]
pub(super) struct OsThread {
    #[cfg(target_os = "linux")]
    id: libc::pid_t,
}

#[cfg(target_os = "linux")]
impl OsThread {
    pub(super) fn current() -> Self {
        // SAFETY: the call takes no arguments and cannot fail.
        Self { id: unsafe { libc::syscall(libc::SYS_gettid) } as libc::pid_t }
    }

    pub(super) fn current_core() -> Option<usize> {
        // SAFETY: the call takes no arguments.
        unsafe { libc::sched_getcpu() }.try_into().ok()
    }

    /// Moves it to a core that is `wanted`, if it may use one. It stays free to use any that it could.
    pub(super) fn move_to(self, wanted: impl Fn(usize) -> bool) {
        /// Two at once could each restore the narrow set of the other.
        static MOVING: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let Ok(_only_one) = MOVING.try_lock() else { return };
        let size = size_of::<libc::cpu_set_t>();
        // SAFETY: a set of cores is plain bits, each call is given its true size, and every core
        // that is named lies within it.
        unsafe {
            let mut allowed: libc::cpu_set_t = std::mem::zeroed();
            if libc::sched_getaffinity(self.id, size, &mut allowed) != 0 {
                return;
            }
            let mut chosen = allowed;
            for core in
                (0..8 * size).filter(|&core| libc::CPU_ISSET(core, &allowed) && !wanted(core))
            {
                libc::CPU_CLR(core, &mut chosen);
            }
            if libc::CPU_COUNT(&chosen) > 0 && libc::sched_setaffinity(self.id, size, &chosen) == 0
            {
                libc::sched_setaffinity(self.id, size, &allowed);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl OsThread {
    pub(super) fn current() -> Self {
        Self {}
    }

    pub(super) fn current_core() -> Option<usize> {
        None
    }

    pub(super) fn move_to(self, _wanted: impl Fn(usize) -> bool) {}
}
