//! Loads an input a step at a time, while other threads scan the steps before.

use super::runs::Bulk;
use super::scan::Scanner;
use crate::load::Steps;
use crate::{Error, parallel};

/// Takes the plain moves out of `bytes`, the first step, and out of the steps that follow. It stops
/// at a block that needs decoding, and leaves in `bytes` the remainder of all that it has loaded.
pub(crate) fn load(
    bytes: &mut Vec<u8>,
    steps: &mut Steps<'_>,
    scanner: &dyn Scanner,
) -> Result<Bulk, Error> {
    let mut bulk = Bulk::new(scanner.prefix());
    let mut fresh = std::mem::take(bytes);
    let scan = |block: Vec<u8>| (scanner.scan(&block), block);
    parallel::with_queue(!steps.have_ended(), scan, |queue| {
        let mut is_scanning = true;
        // Says whether scanning goes on, and gives the block's buffer back.
        let mut keep = |(scanned, mut block): (Option<_>, Vec<u8>)| {
            is_scanning &= scanned.is_some();
            match scanned.filter(|_| is_scanning) {
                Some(scanned) => bulk.push(scanned, bytes),
                None => bytes.extend_from_slice(&block),
            }
            block.clear();
            (is_scanning, block)
        };
        // `fresh` starts a line, which does not end before `searched`.
        let (mut searched, mut goes_on) = (0, true);
        loop {
            if let Some(last_break) = memchr::memrchr(b'\n', &fresh[searched..]) {
                let open_line = fresh.split_off(searched + last_break + 1);
                queue.push(std::mem::take(&mut fresh));
                if queue.is_full() {
                    (goes_on, fresh) = queue.pop().map(&mut keep).unwrap_or_default();
                }
                fresh.extend_from_slice(&open_line);
            }
            if !goes_on || steps.have_ended() {
                break;
            }
            searched = fresh.len();
            steps.append_next(&mut fresh)?;
        }
        std::iter::from_fn(|| queue.pop()).for_each(|outcome| _ = keep(outcome));
        bytes.append(&mut fresh);
        Ok(bulk)
    })
}
