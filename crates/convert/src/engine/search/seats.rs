//! Keeps a search's threads on different cores when other programs are running too.
//!
//! If another process keeps one of two cores busy, Linux wakes a second thread on the core of the
//! first and leaves it there, as moving it would not even out the load. The search would then never
//! get its share of the busy core. So it moves such a thread itself, if
//! [`Config::move_threads`](crate::Config::move_threads) allows that.

use crate::engine::cpu::OsThread;

/// The threads at work, in the order of their arrival.
#[derive(Clone, Default)]
pub(super) struct Seats(smallvec::SmallVec<[Seat; 4]>);

#[derive(Clone, Copy)]
struct Seat {
    thread: usize,
    os_thread: OsThread,
    /// Where it was last seen.
    core: Option<usize>,
}

impl Seats {
    pub(super) fn arrive(&mut self, thread: usize) {
        self.0.push(Seat {
            thread,
            os_thread: OsThread::current(),
            core: OsThread::current_core(),
        });
    }

    pub(super) fn leave(&mut self, thread: usize) {
        self.0.retain(|seat| seat.thread != thread);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Notes where the calling `thread` is, and says whether one that came before it is there too.
    pub(super) fn is_in_the_way(&mut self, thread: usize) -> bool {
        let (core, mut is_taken) = (OsThread::current_core(), false);
        for seat in &mut self.0 {
            if seat.thread == thread {
                seat.core = core;
                break;
            }
            is_taken |= core.is_some() && seat.core == core;
        }
        is_taken
    }

    /// Whether a thread that came after `thread` was last seen on the same core, and so is not running.
    pub(super) fn is_crowded(&self, thread: usize) -> bool {
        self.crowding(thread).is_some()
    }

    /// Moves that thread to a core that has none of these, if it may use one.
    pub(super) fn spread_out(&self, thread: usize) {
        if let Some(seat) = self.crowding(thread) {
            seat.os_thread.move_to(|core| self.0.iter().all(|seat| seat.core != Some(core)));
        }
    }

    /// Moves all of them to the core of the calling thread, which has nothing left to do there.
    pub(super) fn gather(&self) {
        let here = OsThread::current_core();
        self.0.iter().for_each(|seat| seat.os_thread.move_to(|core| Some(core) == here));
    }

    fn crowding(&self, thread: usize) -> Option<&Seat> {
        let mut seats = self.0.iter().skip_while(|seat| seat.thread != thread);
        let core = seats.next()?.core?;
        seats.find(|seat| seat.core == Some(core))
    }
}
