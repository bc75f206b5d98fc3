//! How a worker divides its memory. No result depends on any of this.

/// A worker can do with this little, slowly.
pub(crate) const LEAST_WORKER_BYTES: u64 = 128 << 10;
/// A worker has no use for more, and offsets within a bucket stay within 32 bits.
pub(crate) const MOST_WORKER_BYTES: u64 = 2 << 30;
/// What a stored frame costs in memory: its place in a list, and in a checkpoint being written.
const BYTES_TO_TRACK_A_FRAME: u64 = 64;
/// Reading less than this from a disk is no faster.
const PAGE: usize = 4 << 10;
/// Reading more than this at once is hardly faster.
const LARGE_FRAME: usize = 64 << 10;

/// Each part has its own share, as freed memory does not always go back to the system. The shares
/// add up to less than the whole, since a step's data exists in several copies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    memory: usize,
    workers: usize,
}

impl Sizes {
    pub(crate) fn new(worker_bytes: u64, workers: usize) -> Self {
        Self { memory: worker_bytes as usize, workers }
    }

    /// The bytes of the block that a worker expands in one step. It should stay in the cache, yet
    /// give each other worker a message that is worth sending.
    pub(crate) fn block(self) -> usize {
        (self.memory / 40).min((1 << 20).max(self.workers * LARGE_FRAME))
    }

    /// The most that resolving one bucket may take.
    pub(crate) fn bucket(self) -> usize {
        self.memory / 5
    }

    /// How many buckets to make for candidates that take `bytes` to resolve, each of about
    /// `subset_bytes`, and the size of their frames.
    pub(crate) fn buckets(self, bytes: u64, subset_bytes: usize) -> (usize, usize) {
        let (buffers, cached) = (self.memory / 12, (self.bucket() / 2).min(2 << 20));
        let least_frame = (2 * subset_bytes).max(PAGE.min(self.memory / 256));
        let most = (buffers / least_frame).clamp(1, 1024);
        let count = (bytes / cached as u64 + 1).min(most as u64) as usize;
        (count, (buffers / count).min(self.frame()))
    }

    pub(crate) fn filter(self) -> usize {
        self.memory / 8
    }

    /// The size of the frames of a spool, of which a worker has a handful.
    pub(crate) fn frame(self) -> usize {
        (self.memory / 256).clamp(64, LARGE_FRAME)
    }

    /// The most frames that a round may add to the scratch store.
    pub(crate) fn scratch_frames(self) -> u64 {
        (self.memory as u64 / 16 / BYTES_TO_TRACK_A_FRAME).max(64)
    }

    /// The size of the frames of a run. Small ones are quick to search, but there must not be so
    /// many, in a store of `stored_bytes`, that their list fills memory.
    pub(crate) fn run_frame(self, stored_bytes: u64) -> usize {
        let most_frames = (self.memory as u64 / 24 / BYTES_TO_TRACK_A_FRAME).max(256);
        ((stored_bytes / most_frames) as usize).max(PAGE.min(self.frame()))
    }

    /// The size of the frames of the queue and the table.
    pub(crate) fn lasting_frame(self, stored_bytes: u64) -> usize {
        self.run_frame(stored_bytes).max(self.frame())
    }
}
