//! The dataflow: in each epoch, every worker sends one message to every worker.
//!
//! All phases of a round are made of this one operation, on plain bytes. Timely routes the
//! messages, between threads or machines, and its progress tracking says when all workers are done.
//! A worker goes on as soon as it has a message from each, which is one hop sooner than it could
//! learn that from progress tracking.

use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use timely::bytes::arc::Bytes;
use timely::communication::{Allocator, Push};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::InputHandle;
use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{ContainerBytes, Message};
use timely::dataflow::operators::generic::Operator;
use timely::progress::Stamp;
use timely::worker::Worker;
use timely::{Accountable, WorkerConfig};

use crate::error::{Alarm, Result};
use crate::varint::{Cursor, Put};

/// The message and the notes from each worker.
type Traded<const N: usize> = (Vec<Vec<u8>>, Vec<[u64; N]>);

/// A message to another process travels in parcels of at most this size.
pub(super) const PARCEL_BYTES: usize = 32 << 10;
/// How long a waiting worker sleeps before it looks at the alarm.
const NAP: Duration = Duration::from_millis(20);

/// One worker's end of the dataflow.
pub(crate) struct Exchange {
    input: InputHandle<u64, CapacityContainerBuilder<Parcel>>,
    worker: Worker,
    inbox: Rc<RefCell<Vec<Parcel>>>,
    /// Lists of messages that have been read, whose memory is quicker to use again than to get.
    spare: Vec<Vec<Vec<u8>>>,
    /// The number of workers in each process.
    threads: usize,
    bytes_sent: Arc<AtomicU64>,
    alarm: Alarm,
}

/// A part of a message. Those between two workers arrive in order.
#[derive(Clone, Default)]
struct Parcel {
    from: usize,
    to: usize,
    epoch: u64,
    is_last: bool,
    bytes: Vec<u8>,
}

impl Exchange {
    /// `bytes_sent` is where the process counts its traffic.
    pub(super) fn new(
        allocator: Allocator,
        threads: usize,
        bytes_sent: Arc<AtomicU64>,
        alarm: Alarm,
    ) -> Self {
        // Without a clock, a worker that waits would spin and never sleep.
        let mut worker = Worker::new(WorkerConfig::default(), allocator, Some(Instant::now()));
        let (mut input, inbox) =
            (InputHandle::new_with_builder(), Rc::new(RefCell::new(Vec::new())));
        let filled = Rc::clone(&inbox);
        worker.dataflow(|scope| {
            let pact = DistributorPact(|_| ByAddressee);
            input.to_stream(scope).sink(pact, "inbox", move |(parcels, _)| {
                parcels.for_each(|_, it| filled.borrow_mut().push(std::mem::take(it)));
            });
        });
        Self { input, worker, inbox, spare: Vec::new(), threads, bytes_sent, alarm }
    }

    pub(crate) fn index(&self) -> usize {
        self.worker.index()
    }

    pub(crate) fn workers(&self) -> usize {
        self.worker.peers()
    }

    /// By this process, so far.
    pub(crate) fn bytes_sent(&self) -> u64 {
        self.bytes_sent.load(Relaxed)
    }

    /// An empty message for each worker.
    pub(crate) fn blank_messages(&mut self) -> Vec<Vec<u8>> {
        self.spare.pop().unwrap_or_else(|| vec![Vec::new(); self.workers()])
    }

    /// Takes back the messages of a trade.
    pub(crate) fn recycle(&mut self, mut messages: Vec<Vec<u8>>) {
        messages.iter_mut().for_each(Vec::clear);
        self.spare.push(messages);
    }

    /// Sends each worker its message and its `notes`, and returns those from each worker.
    pub(crate) fn trade<const N: usize>(
        &mut self,
        mut messages: Vec<Vec<u8>>,
        notes: impl Fn(usize) -> [u64; N],
    ) -> Result<Traded<N>> {
        for (to, message) in messages.iter_mut().enumerate() {
            notes(to).into_iter().for_each(|note| message.put_fixed(note, 8));
        }
        self.swap(&mut messages)?;
        let take_notes = |message: &mut Vec<u8>| {
            let start = message.len() - 8 * N;
            let mut cursor = Cursor(&message[start..]);
            let notes = [(); N].map(|()| cursor.fixed(8));
            message.truncate(start);
            notes
        };
        let notes = messages.iter_mut().map(take_notes).collect();
        Ok((messages, notes))
    }

    /// Every worker's `numbers`. No worker returns from it before all have called it.
    pub(crate) fn tally<const N: usize>(&mut self, numbers: [u64; N]) -> Result<Vec<[u64; N]>> {
        Ok(self.trade(vec![Vec::new(); self.workers()], |_| numbers)?.1)
    }

    /// Waits until no worker needs anything more from this one.
    pub(crate) fn close(self) -> Result<()> {
        let Self { input, mut worker, alarm, .. } = self;
        drop(input);
        while worker.step_or_park(Some(NAP)) {
            alarm.check()?;
        }
        Ok(())
    }

    /// Replaces the message to each worker by the one from it.
    fn swap(&mut self, messages: &mut [Vec<u8>]) -> Result<()> {
        let (from, epoch) = (self.index(), *self.input.time());
        for to in (0..messages.len()).filter(|&to| to != from) {
            let message = std::mem::take(&mut messages[to]);
            let mut send = |bytes, is_last| {
                self.input.send_batch(&mut Parcel { from, to, epoch, is_last, bytes });
            };
            if to / self.threads == from / self.threads || message.len() <= PARCEL_BYTES {
                send(message, true);
            } else {
                let parts = message
                    .chunks(PARCEL_BYTES)
                    .zip((0..message.len().div_ceil(PARCEL_BYTES)).rev());
                parts.for_each(|(part, remaining)| send(part.to_vec(), remaining == 0));
            }
        }
        self.input.advance_to(epoch + 1);
        self.worker.step();
        let mut missing = messages.len() - 1;
        loop {
            // A quick worker may have begun the next epoch.
            for parcel in self.inbox.borrow_mut().extract_if(.., |it| it.epoch == epoch) {
                missing -= usize::from(parcel.is_last);
                match &mut messages[parcel.from] {
                    message if message.is_empty() => *message = parcel.bytes,
                    message => message.extend_from_slice(&parcel.bytes),
                }
            }
            if missing == 0 {
                return Ok(());
            }
            self.alarm.check()?;
            self.worker.step_or_park(Some(NAP));
        }
    }
}

impl Accountable for Parcel {
    fn record_count(&self) -> i64 {
        (self.is_last || !self.bytes.is_empty()).into()
    }
}

impl ContainerBytes for Parcel {
    fn from_bytes(bytes: Bytes) -> Self {
        let mut cursor = Cursor(&bytes);
        let [from, to, epoch, is_last] = [4, 4, 7, 1].map(|width| cursor.fixed(width));
        let (from, to, is_last) = (from as usize, to as usize, is_last == 1);
        Self { from, to, epoch, is_last, bytes: cursor.0.to_vec() }
    }

    fn length_in_bytes(&self) -> usize {
        16 + self.bytes.len()
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        let addresses = (self.from as u64 | (self.to as u64) << 32).to_le_bytes();
        let place = (self.epoch | u64::from(self.is_last) << 56).to_le_bytes();
        for part in [&addresses, &place, &self.bytes[..]] {
            writer.write_all(part).expect("timely makes room for `length_in_bytes`");
        }
    }
}

/// Sends each parcel by itself, so that no message of timely's is larger than one.
struct ByAddressee;

impl Distributor<Parcel> for ByAddressee {
    fn partition<T: Clone, P: Push<Message<T, Parcel>>>(
        &mut self,
        parcel: &mut Parcel,
        stamp: &Stamp<T>,
        pushers: &mut [P],
    ) {
        let pusher = &mut pushers[parcel.to];
        Message::push_at(parcel, stamp.clone(), pusher);
    }

    fn flush<T: Clone, P: Push<Message<T, Parcel>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}
