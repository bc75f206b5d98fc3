//! Phase 3: new subsets get their ids, in the order in which their first candidates were made.

use super::{Replay, Rounds};
use crate::error::Result;
use crate::storage::{Reader, Spool};
use crate::varint::{Cursor, Put};

impl Rounds<'_> {
    /// Numbers the firsts from `first_id` on, and queues them. Returns the id after the last, and
    /// for each bucket the ids of its firsts, counted from `first_id`.
    pub(super) fn number(
        &mut self,
        replay: &Replay,
        mut flags: Vec<Reader>,
        first_id: u64,
        frame_bytes: usize,
    ) -> Result<(u64, Vec<Spool>)> {
        let (codec, workers) = (self.construction.codec, self.exchange.workers());
        let queue_frame = self.construction.sizes.lasting_frame(self.share.store.bytes());
        let mut ids: Vec<_> =
            flags.iter().map(|_| Spool::new(&self.scratch, frame_bytes)).collect();
        let (mut arrivals, mut routes) = (replay.arrivals.read(), replay.routes.read());
        let (mut numbered, mut firsts) = (0, Vec::new());
        for _ in 0..replay.steps {
            // As owner: tell each sender which of its candidates are firsts, and how many firsts
            // came from the senders before it.
            let mut senders = Cursor(arrivals.next(Cursor::bytes)?);
            let (mut messages, mut earlier, mut count) = (Vec::new(), Vec::new(), 0);
            firsts.clear();
            for _ in 0..workers {
                let mut buckets = Cursor(senders.bytes());
                let mut message = Vec::with_capacity(buckets.0.len() + 16);
                earlier.push(count);
                while !buckets.is_empty() {
                    let bucket = buckets.index();
                    let first = flags[bucket].next(|it| it.flag().then(|| codec.read(it)))?;
                    message.push(u8::from(first.is_some()));
                    if let Some(subset) = first {
                        firsts.put(bucket as u64);
                        codec.put(subset, &mut firsts);
                        count += 1;
                    }
                }
                messages.push(message);
            }
            let (told, counts) = self.exchange.trade(messages, |to| [earlier[to], count])?;

            // As sender: only it knows the order among the candidates of different owners.
            let sum = |field: usize| counts.iter().map(|it| it[field]).sum::<u64>();
            let replies = give_ids(Cursor(routes.next(Cursor::bytes)?), &told, numbered + sum(0));
            numbered += sum(1);
            let (replies, _) = self.exchange.trade(replies, |_| [])?;

            // As owner again.
            let mut firsts = Cursor(&firsts);
            for mut reply in replies.iter().map(|reply| Cursor(reply)) {
                while !reply.is_empty() {
                    let (number, bucket) = (reply.number(), firsts.index());
                    let subset = codec.read(&mut firsts);
                    ids[bucket].push(|out| out.put(number))?;
                    if first_id + number >= self.share.search.expanded {
                        self.share.queue.push(first_id + number, subset, queue_frame)?;
                    }
                }
            }
            self.report(self.share.search.found.max(first_id + numbered))?;
        }
        Ok((first_id + numbered, ids))
    }
}

/// For each owner, the numbers of its firsts: from `next` on, in the order of the `route`.
fn give_ids(mut route: Cursor<'_>, flags: &[Vec<u8>], mut next: u64) -> Vec<Vec<u8>> {
    let mut replies = vec![Vec::new(); flags.len()];
    let mut flags: Vec<_> = flags.iter().map(|flags| Cursor(flags)).collect();
    while !route.is_empty() {
        let owner = route.index();
        if flags[owner].flag() {
            replies[owner].put(next);
            next += 1;
        }
    }
    replies
}
