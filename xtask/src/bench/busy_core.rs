//! Keeps one core busy, as another user's program on a shared machine would.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

/// Runs `work` while a thread of this process spins.
pub fn during<T>(work: impl FnOnce() -> T) -> T {
    struct StopOnDrop<'a>(&'a AtomicBool);
    impl Drop for StopOnDrop<'_> {
        fn drop(&mut self) {
            self.0.store(true, Relaxed);
        }
    }
    let is_over = AtomicBool::new(false);
    thread::scope(|scope| {
        let _stop = StopOnDrop(&is_over);
        // A spin-loop hint could hand the core to another guest, and the point is to keep it.
        scope.spawn(|| while !std::hint::black_box(is_over.load(Relaxed)) {});
        work()
    })
}
