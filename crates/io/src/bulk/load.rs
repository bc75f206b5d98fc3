//! Loads an input a step at a time, while other threads scan the steps before.

use powerset_core::{Meter, Reservation, Stop};

use super::runs::Bulk;
use super::scan::Scanner;
use crate::load::Steps;
use crate::{Error, parallel};

/// The most that it takes to scan a block: itself, its moves, the text that remains of it, and the
/// table of known texts.
pub(crate) fn scanning_bytes(block: &[u8]) -> usize {
    5 * block.len() + (8 * block.len()).min(1 << 20)
}

/// Takes the plain moves out of `bytes`, the first step, and out of the steps that follow. It stops
/// at a block that needs decoding, and leaves in `bytes` the remainder of all that it has loaded.
pub(crate) fn load(
    bytes: &mut Vec<u8>,
    steps: &mut Steps<'_>,
    scanner: &dyn Scanner,
) -> Result<Bulk, Error> {
    let mut bulk = Bulk::new(scanner.prefix());
    let mut fresh = std::mem::take(bytes);
    let (meter, budget) = (steps.meter, steps.meter.budget());
    let remainder = Meter::new(budget);
    let scan = |(block, held): (Vec<u8>, Reservation)| (scanner.scan(&block), block, held);
    parallel::with_queue(!steps.have_ended(), scan, |queue| {
        let mut is_scanning = true;
        // Says whether scanning goes on, and gives the block's buffer back.
        let mut keep = |(scanned, mut block, held): (Option<_>, Vec<u8>, _)| {
            is_scanning &= scanned.is_some();
            match scanned.filter(|_| is_scanning) {
                Some(scanned) => bulk.push(scanned, held, bytes, &remainder)?,
                None => {
                    remainder.grow(bytes, block.len())?;
                    bytes.extend_from_slice(&block);
                }
            }
            block.clear();
            Ok::<_, Stop>((is_scanning, block))
        };
        // `fresh` starts a line, which does not end before `searched`.
        let (mut searched, mut goes_on) = (0, true);
        loop {
            if let Some(last_break) = memchr::memrchr(b'\n', &fresh[searched..]) {
                let open_line = fresh.split_off(searched + last_break + 1);
                let needed = scanning_bytes(&fresh);
                meter.hold_exactly(open_line.capacity())?;
                queue.push((std::mem::take(&mut fresh), budget.reserve(needed)?));
                // Near the limit, blocks are scanned one at a time.
                while (queue.is_full() || budget.room() < 4 * needed)
                    && let Some(outcome) = queue.pop()
                {
                    (goes_on, fresh) = keep(outcome)?;
                }
                fresh.extend_from_slice(&open_line);
                meter.hold_exactly(fresh.capacity())?;
            }
            if !goes_on || steps.have_ended() {
                break;
            }
            searched = fresh.len();
            steps.append_next(&mut fresh)?;
        }
        std::iter::from_fn(|| queue.pop()).try_for_each(|outcome| keep(outcome).map(drop))?;
        remainder.grow(bytes, fresh.len())?;
        bytes.append(&mut fresh);
        remainder.hold_exactly(0)?;
        meter.hold_exactly(bytes.capacity())?;
        Ok(bulk)
    })
}
