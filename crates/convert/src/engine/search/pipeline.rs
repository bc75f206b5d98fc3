//! Runs a search on several threads, with no barrier between them.
//!
//! Every thread runs the same loop, taking tasks from the [`Queue`]. The caller's thread is one of
//! them. The others are jobs in rayon's pool, which are spawned while there is more work than
//! threads and end when they have been idle for a while.

use std::sync::PoisonError;
use std::time::{Duration, Instant};

use super::chunk::Chunk;
use super::pace::Pace;
use super::queue::{Queue, Task};
use super::recording::Recording;
use super::seats::Seats;
use super::signals::{STAY_AWAKE, Signals};
use super::spares::Spares;
use super::store::StoreReader;
use super::worker::{Assignment, Worker};
use crate::engine::buffer::FreshPages;
use crate::engine::sync::{IS_MODEL, Mutex, MutexGuard};
use crate::{Error, threads};

/// At the end, a thread that has not left by now is taken to be waiting for a core.
const FAREWELL: Duration = Duration::from_micros(80);
/// The cycles of work between two attempts to move a thread.
const MOVE_WORK: u64 = 1 << 20;
/// A helper goes back to the pool after this much, in case rayon ran it on a thread that was waiting
/// for something else. Another is spawned at once.
const HELPER_WORK: u64 = 1 << 28;
pub(super) const CALLER: usize = 0;

/// Why the threads stopped.
pub(super) enum Ending {
    /// The frontier is empty, or the watcher said so.
    Over,
    /// The next chunk cannot be recorded before an array has grown.
    NeedsRoom(Box<Chunk>),
    Failed(Error),
}

pub(super) struct Pipeline<'a, 'w> {
    store: StoreReader<'a>,
    assignment: Assignment<'a>,
    shared: Mutex<Shared<'a, 'w>>,
    signals: Signals,
}

/// Its lock is held only to pick a task or to hand one in.
#[repr(align(128))]
struct Shared<'a, 'w> {
    queue: Queue<Box<Recording<'a, 'w>>>,
    spares: &'a mut Spares,
    ending: Option<Ending>,
    /// Jobs that have been spawned and have not ended, and the most that the pool could run.
    helpers: usize,
    most_helpers: usize,
    last_thread: usize,
    /// Empty unless threads may be moved.
    seats: Seats,
    /// The work at which a thread may next be moved.
    next_move: u64,
    has_seen_off: bool,
}

/// Goes on until there is an [`Ending`]. Chunks that have not been recorded by then are dropped.
pub(super) fn run<'a>(
    store: StoreReader<'a>,
    recording: Recording<'a, '_>,
    assignment: Assignment<'a>,
    spares: &'a mut Spares,
) -> (Ending, Pace) {
    let pipeline = Pipeline::new(store, recording, assignment, spares, threads::count() - 1);
    rayon::in_place_scope(|scope| pipeline.join_in(scope, CALLER));
    pipeline.finish()
}

impl<'a, 'w> Pipeline<'a, 'w> {
    pub(super) fn new(
        store: StoreReader<'a>,
        recording: Recording<'a, 'w>,
        assignment: Assignment<'a>,
        spares: &'a mut Spares,
        most_helpers: usize,
    ) -> Self {
        let shared = Shared {
            queue: Queue::new(recording.pace, Box::new(recording)),
            spares,
            ending: None,
            helpers: 0,
            most_helpers,
            last_thread: CALLER,
            seats: Seats::default(),
            next_move: 0,
            has_seen_off: false,
        };
        Self { store, assignment, shared: Mutex::new(shared), signals: Signals::default() }
    }

    /// Why the threads have left, and how far they got.
    pub(super) fn finish(&self) -> (Ending, Pace) {
        let mut shared = self.lock();
        if shared.last_thread != CALLER {
            tracing::trace!(helpers = shared.last_thread, "shared the search");
        }
        (shared.ending.take().expect("threads stop only at an ending"), shared.queue.pace)
    }

    /// Spins first, since the lock is held for far less time than it takes to sleep and wake.
    fn lock(&self) -> MutexGuard<'_, Shared<'a, 'w>> {
        for _ in 0..if IS_MODEL { 0 } else { 256 } {
            match self.shared.try_lock() {
                Ok(shared) => return shared,
                Err(_) => (0..4).for_each(|_| std::hint::spin_loop()),
            }
        }
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn join_in<'s>(&'s self, scope: &rayon::Scope<'s>, thread: usize) {
        self.join(thread, &|helper| scope.spawn(move |scope| self.join_in(scope, helper)));
    }

    /// Takes tasks as this `thread` until it is not needed. `spawn` has a further one do the same.
    pub(super) fn join(&self, thread: usize, spawn: &dyn Fn(usize)) {
        /// A panic, as in a progress callback, must not leave the other threads waiting.
        struct EndOnPanic<'p, 'a, 'w>(&'p Pipeline<'a, 'w>);
        impl Drop for EndOnPanic<'_, '_, '_> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.end(&mut self.0.lock(), Ending::Over);
                }
            }
        }
        let _end_on_panic = EndOnPanic(self);
        let mut shared = self.lock();
        let is_helper = usize::from(thread != CALLER);
        shared.queue.threads += is_helper;
        if self.assignment.options.moves_threads {
            shared.seats.arrive(thread);
        }
        let worker =
            shared.spares.workers.pop().map_or_else(|| Worker::new(self.assignment.budget), Ok);
        let outcome = worker.and_then(|mut worker| {
            self.work(spawn, thread, &mut worker, shared)?;
            Ok(worker)
        });
        let mut shared = self.lock();
        shared.queue.threads -= is_helper;
        shared.helpers -= is_helper;
        shared.seats.leave(thread);
        match outcome {
            Ok(worker) => shared.spares.workers.push(worker),
            Err(error) => self.end(&mut shared, Ending::Failed(error)),
        }
        if shared.ending.is_some() && !std::mem::replace(&mut shared.has_seen_off, true) {
            drop(shared);
            self.see_off();
        }
    }

    /// Lends this core to threads that have lost theirs, as the search must wait for them to leave.
    fn see_off(&self) {
        let since = Instant::now();
        while !self.lock().seats.is_empty() {
            if since.elapsed() > FAREWELL {
                let seats = self.lock().seats.clone();
                return seats.gather();
            }
            (0..32).for_each(|_| std::hint::spin_loop());
        }
    }

    /// Between tasks, steps aside or moves another thread if two are on one core.
    fn mind_seats<'s>(
        &'s self,
        thread: usize,
        mut shared: MutexGuard<'s, Shared<'a, 'w>>,
    ) -> MutexGuard<'s, Shared<'a, 'w>> {
        let work = shared.queue.pace.work;
        if shared.seats.is_empty() {
            return shared;
        } else if shared.seats.is_in_the_way(thread) {
            drop(shared);
            std::thread::yield_now();
        } else if work >= shared.next_move && shared.seats.is_crowded(thread) {
            shared.next_move = work + MOVE_WORK;
            let seats = shared.seats.clone();
            drop(shared);
            seats.spread_out(thread);
        } else {
            return shared;
        }
        self.lock()
    }

    fn work<'s>(
        &'s self,
        spawn: &dyn Fn(usize),
        thread: usize,
        worker: &mut Worker,
        mut shared: MutexGuard<'s, Shared<'a, 'w>>,
    ) -> Result<(), Error> {
        let (mut waited, mut fresh) = (Duration::ZERO, FreshPages::default());
        let last_work =
            if thread == CALLER { u64::MAX } else { shared.queue.pace.work + HELPER_WORK };
        loop {
            shared = self.mind_seats(thread, shared);
            if shared.ending.is_some() || shared.queue.pace.work > last_work {
                break;
            }
            match shared.queue.next_task(thread, waited) {
                Task::Expand(states) => {
                    let chunk = shared.spare_chunk(thread);
                    let helper = shared.hire();
                    drop(shared);
                    helper.into_iter().for_each(spawn);
                    let mut chunk = chunk.map_or_else(|| Chunk::new(self.assignment.budget), Ok)?;
                    let wanted = || self.signals.is_wanted(states.start);
                    chunk.states = states.clone();
                    let is_whole =
                        worker.expand(&mut chunk, &self.store, self.assignment, &wanted)?;
                    shared = self.lock();
                    let unused =
                        if is_whole { shared.queue.expanded(chunk, thread) } else { Some(chunk) };
                    shared.spares.chunks.extend(unused.map(|chunk| (chunk, thread)));
                }
                Task::Record(chunk, recording) => {
                    drop(shared);
                    shared = self.record(chunk, recording, thread, &mut fresh);
                    if !fresh.is_empty() && shared.ending.is_none() {
                        self.signals.note_change();
                        drop(shared);
                        fresh.fault_in();
                        shared = self.lock();
                    }
                }
                Task::Wait(_) if thread != CALLER && waited > STAY_AWAKE => break,
                Task::Wait(patience) => {
                    let seen = self.signals.changes();
                    drop(shared);
                    waited = self.signals.wait(seen, waited, patience);
                    shared = self.lock();
                    continue;
                }
            }
            waited = Duration::ZERO;
            self.signals.note_change();
        }
        Ok(())
    }

    fn record(
        &self,
        mut chunk: Box<Chunk>,
        mut recording: Box<Recording<'a, 'w>>,
        thread: usize,
        fresh: &mut FreshPages,
    ) -> MutexGuard<'_, Shared<'a, 'w>> {
        if !recording.recorder.fits(&chunk) {
            let mut shared = self.lock();
            self.end(&mut shared, Ending::NeedsRoom(chunk));
            return shared;
        }
        let outcome = recording.add(&mut chunk, fresh);
        let mut shared = self.lock();
        self.signals.want_from(recording.pace.expanded);
        shared.queue.recorded(recording.pace, recording);
        shared.spares.chunks.push((chunk, thread));
        match outcome {
            Ok(true) => {}
            Ok(false) => self.end(&mut shared, Ending::Over),
            Err(error) => self.end(&mut shared, Ending::Failed(error)),
        }
        shared
    }

    fn end(&self, shared: &mut Shared<'a, 'w>, ending: Ending) {
        shared.ending.get_or_insert(ending);
        self.signals.want_from(usize::MAX);
        self.signals.note_change();
    }
}

impl Shared<'_, '_> {
    /// Prefers one that is in this thread's cache.
    fn spare_chunk(&mut self, thread: usize) -> Option<Box<Chunk>> {
        let chunks = &mut self.spares.chunks;
        let own = chunks.iter().rposition(|&(_, last)| last == thread);
        Some(chunks.remove(own.or(chunks.len().checked_sub(1))?).0)
    }

    /// The number of a further thread, if there is work for it and the last one has arrived.
    fn hire(&mut self) -> Option<usize> {
        let has_arrived = self.queue.threads == self.helpers + 1;
        (self.helpers < self.most_helpers && has_arrived && self.queue.has_work_to_share()).then(
            || {
                self.helpers += 1;
                self.last_thread += 1;
                self.last_thread
            },
        )
    }
}
