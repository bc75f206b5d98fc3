//! Where the candidates of a round wait: in buckets at their owners, with a record of their way.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::sizes::Sizes;
use crate::storage::{Spool, Store};
use crate::subset::{Codec, Subset, part_of};
use crate::varint::{Cursor, Put};

/// The memory that resolving a candidate takes, beside its own bytes.
pub(super) const BYTES_TO_RESOLVE: u64 = 44;

/// The candidates that a worker has received in one round.
pub(super) struct Candidates {
    pub(super) buckets: Vec<Bucket>,
    /// The size of the frames of any spool of which each bucket has one.
    pub(super) frame_bytes: usize,
    pub(super) replay: Replay,
    sizes: Sizes,
    /// The round ends when the scratch store has this much.
    max_bytes: u64,
}

/// The candidates in one range of hashes, in the order of their arrival.
pub(super) struct Bucket {
    pub(super) spool: Spool,
    pub(super) len: usize,
    bytes: usize,
}

/// What it takes to go through the steps of a round again.
pub(super) struct Replay {
    pub(super) steps: usize,
    /// For each step, the owner of each candidate that this worker sent.
    pub(super) routes: Spool,
    /// For each step and each sender, the bucket of each candidate that this worker received.
    pub(super) arrivals: Spool,
    /// For each step, the rows of this worker's block, with candidates in the place of targets.
    pub(super) drafts: Spool,
}

/// Candidates on their way: a message for each owner, and the owner of each candidate in order.
pub(super) struct Outbox {
    pub(super) messages: Vec<Vec<u8>>,
    pub(super) route: Vec<u32>,
}

impl Outbox {
    pub(super) fn fill<'a>(&mut self, codec: Codec, subsets: impl Iterator<Item = Subset<'a>>) {
        for subset in subsets {
            self.push(codec, subset);
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, codec: Codec, subset: Subset<'_>) {
        let owner = part_of(subset.hash, self.messages.len());
        codec.put(subset, &mut self.messages[owner]);
        self.route.push(owner as u32);
    }
}

impl Bucket {
    fn bytes_to_resolve(&self) -> u64 {
        self.bytes as u64 + self.len as u64 * BYTES_TO_RESOLVE
    }
}

impl Candidates {
    pub(super) fn new(
        scratch: &Arc<Store>,
        sizes: Sizes,
        (bucket_count, frame_bytes): (usize, usize),
        max_bytes: u64,
    ) -> Self {
        let bucket = |_| Bucket { spool: Spool::new(scratch, frame_bytes), len: 0, bytes: 0 };
        let [routes, arrivals] = [(); 2].map(|()| Spool::new(scratch, sizes.frame()));
        let drafts = Spool::compressed(scratch, sizes.frame(), Vec::new());
        let replay = Replay { steps: 0, routes, arrivals, drafts };
        let buckets = (0..bucket_count).map(bucket).collect();
        Self { buckets, frame_bytes, replay, sizes, max_bytes }
    }

    pub(super) fn count(&self) -> u64 {
        self.buckets.iter().map(|bucket| bucket.len as u64).sum()
    }

    pub(super) fn bytes_to_resolve(&self) -> u64 {
        self.buckets.iter().map(Bucket::bytes_to_resolve).sum()
    }

    pub(super) fn mean_bytes(&self) -> usize {
        let bytes: u64 = self.buckets.iter().map(|bucket| bucket.bytes as u64).sum();
        (bytes / self.count().max(1)) as usize
    }

    pub(super) fn is_full(&self, scratch: &Store) -> bool {
        self.buckets.iter().any(|bucket| bucket.bytes_to_resolve() >= self.sizes.bucket() as u64)
            || scratch.bytes() >= self.max_bytes
            || scratch.frames() >= self.sizes.scratch_frames()
    }

    /// Files one step's messages from all senders, and notes this worker's own `route`.
    pub(super) fn receive(
        &mut self,
        codec: Codec,
        messages: &[Vec<u8>],
        route: &[u32],
    ) -> Result<()> {
        let (owners, buckets) = (messages.len() as u64, &mut self.buckets[..]);
        let mut arrivals = Vec::with_capacity(route.len() / messages.len() * 9 / 8);
        for message in messages {
            let mut cursor = Cursor(message);
            arrivals.clear();
            while !cursor.is_empty() {
                let before = cursor.0.len();
                let subset = codec.read(&mut cursor);
                let number = part_of(subset.hash.wrapping_mul(owners), buckets.len());
                let bucket = &mut buckets[number];
                bucket.spool.push(|out| codec.put(subset, out))?;
                bucket.len += 1;
                bucket.bytes += before - cursor.0.len();
                arrivals.push(number as u32);
            }
            self.replay.arrivals.push(|out| out.put_packed(&arrivals))?;
        }
        self.replay.steps += 1;
        self.replay.routes.push(|out| out.put_packed(route))
    }

    /// Notes a step's draft, which begins with the rows of `states`, and after `carried` candidates.
    pub(super) fn keep_draft(
        &mut self,
        states: Range<u64>,
        carried: usize,
        draft: &[u8],
    ) -> Result<()> {
        self.replay.drafts.push(|out| {
            [states.start, states.end, carried as u64].into_iter().for_each(|it| out.put(it));
            out.put_bytes(draft);
        })
    }
}
