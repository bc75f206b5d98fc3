//! Decides what each thread does next, so that none ever waits for a particular other.
//!
//! The queue holds the chunks between the last one recorded and the front of the frontier. A thread
//! records the oldest if that is ready, and else expands a new one. If the oldest is overdue, its
//! thread has probably lost its core, and an idle thread expands the same states again. Whichever
//! copy is ready first counts.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use super::chunk::Chunk;
use super::pace::Pace;

/// A chunk is overdue once another thread has waited this much longer than it should take.
const GRACE: Duration = Duration::from_micros(20);
const MOST_COPIES: u32 = 3;

/// `R` is the right to record, which one thread has at a time.
pub(super) struct Queue<R> {
    pub(super) pace: Pace,
    window: VecDeque<Pending>,
    recorder: Option<R>,
    /// The first state that is in no chunk yet.
    next_state: usize,
    /// The threads that take tasks.
    pub(super) threads: usize,
}

struct Pending {
    states: Range<usize>,
    /// How many threads have begun to expand it.
    copies: u32,
    /// The result, and the thread that has it in its cache.
    ready: Option<(Box<Chunk>, usize)>,
}

pub(super) enum Task<R> {
    Expand(Range<usize>),
    Record(Box<Chunk>, R),
    /// Until something changes, or else for this long in all.
    Wait(Duration),
}

impl<R> Queue<R> {
    pub(super) fn new(pace: Pace, recorder: R) -> Self {
        let (window, recorder) = (VecDeque::new(), Some(recorder));
        Self { pace, window, recorder, next_state: pace.expanded, threads: 1 }
    }

    /// What `thread` should do, having been idle for `waited`.
    pub(super) fn next_task(&mut self, thread: usize, waited: Duration) -> Task<R> {
        let can_expand = self.has_states_to_expand();
        let is_to_record = |oldest: &mut Pending| {
            oldest.ready.as_ref().is_some_and(|&(_, maker)| maker == thread || !can_expand)
        };
        if self.recorder.is_some()
            && let Some(Pending { ready: Some((chunk, _)), .. }) =
                self.window.pop_front_if(is_to_record)
            && let Some(recorder) = self.recorder.take()
        {
            return Task::Record(chunk, recorder);
        }
        if can_expand {
            let start = self.next_state;
            self.next_state = self.pace.found.min(start + self.pace.chunk_len(self.threads));
            self.window.push_back(Pending {
                states: start..self.next_state,
                copies: 1,
                ready: None,
            });
            return Task::Expand(start..self.next_state);
        }
        let is_full = self.is_full();
        match self.window.front_mut() {
            Some(Pending { states, copies: copies @ ..MOST_COPIES, ready: None }) => {
                // A full window shows that the oldest chunk is overdue: all later ones began after it.
                let expected = Duration::from_nanos(self.pace.work_of(states.len()));
                let patience =
                    if is_full && *copies == 1 { Duration::ZERO } else { GRACE + expected };
                if waited < patience {
                    return Task::Wait(patience);
                }
                *copies += 1;
                Task::Expand(states.clone())
            }
            _ => Task::Wait(Duration::MAX),
        }
    }

    /// Whether the frontier has a chunk for one more thread than there are.
    pub(super) fn has_work_to_share(&self) -> bool {
        !self.is_full() && self.pace.fills_a_chunk(self.pace.frontier() / (self.threads + 1))
    }

    fn has_states_to_expand(&self) -> bool {
        let waiting = self.pace.found - self.next_state;
        let is_alone = self.next_state == self.pace.expanded;
        waiting > 0 && !self.is_full() && (is_alone || self.pace.fills_a_chunk(waiting))
    }

    fn is_full(&self) -> bool {
        self.window.len() >= self.pace.window(self.threads)
    }

    /// Takes a chunk that `thread` has expanded, or gives it back if another copy came first.
    pub(super) fn expanded(&mut self, chunk: Box<Chunk>, thread: usize) -> Option<Box<Chunk>> {
        match self.window.iter_mut().find(|pending| pending.states == chunk.states) {
            Some(Pending { ready: ready @ None, .. }) => {
                *ready = Some((chunk, thread));
                None
            }
            _ => Some(chunk),
        }
    }

    /// Takes back the right to record.
    pub(super) fn recorded(&mut self, pace: Pace, recorder: R) {
        (self.pace, self.recorder) = (pace, Some(recorder));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use powerset_core::Budget;

    fn chunk(states: Range<usize>) -> Box<Chunk> {
        let mut chunk = Chunk::new(&Budget::new().start()).unwrap();
        (chunk.work, chunk.states) = (1000 * states.len() as u64, states);
        chunk
    }

    /// Two threads, and a frontier of `waiting` states.
    fn queue(waiting: usize) -> Queue<()> {
        let mut pace = Pace::new(2);
        pace.count(&chunk(0..1000), 1000 + waiting);
        Queue { threads: 2, ..Queue::new(pace, ()) }
    }

    fn expand(queue: &mut Queue<()>, thread: usize, waited: Duration) -> Range<usize> {
        match queue.next_task(thread, waited) {
            Task::Expand(states) => states,
            _ => panic!("thread {thread} has nothing to expand"),
        }
    }

    #[test]
    fn a_stalled_thread_has_its_chunk_taken_over_once_the_window_is_full() {
        let mut queue = queue(1_000_000);
        let stalled = expand(&mut queue, 1, Duration::ZERO);
        for _ in 1..queue.pace.window(2) {
            let states = expand(&mut queue, 0, Duration::ZERO);
            assert!(states.start >= stalled.end && queue.expanded(chunk(states), 0).is_none());
        }
        assert_eq!(expand(&mut queue, 0, Duration::ZERO), stalled);
        assert!(queue.expanded(chunk(stalled.clone()), 0).is_none());
        assert!(queue.expanded(chunk(stalled.clone()), 1).is_some(), "the late copy comes back");
        assert!(
            matches!(queue.next_task(0, Duration::ZERO), Task::Record(it, ()) if it.states == stalled)
        );
        let other = queue.next_task(1, Duration::ZERO);
        assert!(matches!(other, Task::Expand(_)), "one thread records at a time");
    }

    #[test]
    fn a_narrow_frontier_is_split_and_a_late_half_taken_over() {
        let mut queue = queue(40);
        assert_eq!(expand(&mut queue, 1, Duration::ZERO), 1000..1020);
        assert_eq!(expand(&mut queue, 0, Duration::ZERO), 1020..1040);
        assert!(queue.expanded(chunk(1020..1040), 0).is_none());
        let Task::Wait(patience) = queue.next_task(0, Duration::ZERO) else { panic!("too soon") };
        assert_eq!(expand(&mut queue, 0, patience), 1000..1020);
    }
}
