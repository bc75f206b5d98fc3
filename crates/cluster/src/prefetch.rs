//! A hint to the processor, for the tables and spools that are too many for its cache.

/// Starts loading `items[index]`. An index out of range is harmless.
#[inline(always)]
#[allow(
    unsafe_code,
    reason = "it takes a third off the passes that use a thousand spools by turns"
)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: it never faults, and changes nothing that the program can see.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}
