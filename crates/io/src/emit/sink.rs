//! Where a writer's text goes, and the budget that it is made under.

use std::io::{self, BufWriter, Write};
use std::ops::Range;

use powerset_core::{Budget, Meter};

use crate::{WriteOptions, parallel};

/// The least and the most text of a block.
const BLOCK_BYTES: [usize; 2] = [4 << 10, 1 << 20];

/// A buffered stream that polls the budget as text goes through it. A writer charges the `meter`
/// for what it holds, and for work that makes no text.
pub(crate) struct Sink<'a> {
    pub(crate) options: &'a WriteOptions,
    pub(crate) meter: &'a Meter<'a>,
    stream: BufWriter<Polled<'a>>,
}

impl<'a> Sink<'a> {
    pub(crate) fn new(
        out: &'a mut dyn Write,
        options: &'a WriteOptions,
        meter: &'a Meter<'a>,
    ) -> Self {
        let stream = BufWriter::with_capacity(32 << 10, Polled(out, meter.budget()));
        Self { options, meter, stream }
    }

    /// Writes the text of `count` items in order. All threads make it, in blocks of as many items
    /// as are `expected` to fit a number of bytes. Blocks are smaller and fewer where room is short.
    ///
    /// `fill` appends the text of items that it takes off a range, at least one. It stops soon
    /// after the text has the bytes that it is given, and before it has twice as many and an item
    /// more. No item takes over `item_bytes`, with the scratch that its text is made in.
    pub(crate) fn write_blocks(
        &mut self,
        count: usize,
        item_bytes: usize,
        expected: impl FnOnce(usize) -> usize,
        fill: impl Fn(&mut Range<usize>, &mut Vec<u8>, usize) + Sync,
    ) -> io::Result<()> {
        let meter = Meter::new(self.meter.budget());
        let bytes = (meter.budget().room() / 32).min(count.saturating_mul(item_bytes));
        let bytes = bytes.clamp(BLOCK_BYTES[0], BLOCK_BYTES[1]);
        // A buffer may have twice the capacity that its text needs.
        let block_cost = item_bytes.saturating_add(2 * bytes).saturating_mul(2);
        let step = expected(bytes).max(1);
        let refill = |(mut items, mut text): (Range<usize>, Vec<u8>)| {
            text.clear();
            fill(&mut items, &mut text, bytes);
            (items, text)
        };
        let mut blocks = (0..count).step_by(step).map(|first| first..count.min(first + step));
        parallel::with_queue(blocks.len() >= 4, refill, |queue| {
            while !queue.is_full()
                && (meter.held() == 0 || meter.budget().room() / 2 >= block_cost)
                && let Some(items) = blocks.next()
            {
                meter.hold(block_cost)?;
                queue.push((items, Vec::new()));
            }
            while let Some(mut block) = queue.pop() {
                self.write_all(&block.1)?;
                // A block that was longer than expected is finished here, piece by piece.
                while !block.0.is_empty() {
                    block = refill(block);
                    self.write_all(&block.1)?;
                }
                if let Some(items) = blocks.next() {
                    queue.push((items, block.1));
                }
            }
            Ok(())
        })
    }
}

impl Write for Sink<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stream.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

struct Polled<'a>(&'a mut dyn Write, &'a Budget);

impl Write for Polled<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.poll()?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
