//! An allocator that counts what a test program really holds, so that memory which was not charged
//! to the budget shows. The tests of other crates include it with `#[path]`.
//!
//! The counts are those of the whole program, so its tests must not run side by side.

#![allow(dead_code, reason = "each test program uses a part")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use powerset_core::CancelToken;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
/// The token is cancelled once this much is held.
static CANCEL_AT: AtomicUsize = AtomicUsize::new(usize::MAX);
static TOKEN: Mutex<Option<CancelToken>> = Mutex::new(None);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(freed: usize, allocated: usize) {
    let change = allocated.wrapping_sub(freed);
    let held = HELD.fetch_add(change, SeqCst).wrapping_add(change);
    PEAK.fetch_max(held, SeqCst);
    if held >= CANCEL_AT.load(SeqCst)
        && let Ok(token) = TOKEN.try_lock()
    {
        token.iter().for_each(CancelToken::cancel);
    }
}

#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
// SAFETY: Every call goes to the system's allocator unchanged, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: The caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: The caller keeps the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        // SAFETY: The caller keeps the same contract.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

/// The outcome of `call`, and the most that it held at once.
pub fn peak_of<T>(call: impl FnOnce() -> T) -> (T, usize) {
    let before = HELD.load(SeqCst);
    PEAK.store(before, SeqCst);
    (call(), PEAK.load(SeqCst) - before)
}

/// Gives `call` a token that is cancelled once it holds `bytes`: in mid-call, at a point that does
/// not depend on the clock.
pub fn cancelled_at<T>(bytes: usize, call: impl FnOnce(CancelToken) -> T) -> T {
    let token = CancelToken::new();
    *TOKEN.lock().unwrap() = Some(token.clone());
    CANCEL_AT.store(HELD.load(SeqCst) + bytes, SeqCst);
    let outcome = call(token);
    CANCEL_AT.store(usize::MAX, SeqCst);
    outcome
}
