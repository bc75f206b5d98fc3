//! Phase 3: new subsets get their ids, in the order in which their first candidates were made.

use super::Rounds;
use super::candidates::Replay;
use super::resolve::{Resolved, Verdict, VerdictFormat};
use crate::error::Result;
use crate::storage::Spool;
use crate::varint::{Cursor, Put};

impl Rounds<'_> {
    /// Numbers the firsts from `first_id` on, and queues them. Returns the id after the last; for
    /// each bucket, the gap before the id of each of its firsts; and for each step, the id from
    /// which the firsts that this worker sent are numbered.
    pub(super) fn number(
        &mut self,
        replay: &Replay,
        buckets: &mut [Resolved],
        first_id: u64,
        (format, frame_bytes): (VerdictFormat, usize),
    ) -> Result<(u64, Vec<Spool>, Vec<u64>)> {
        let codec = self.construction.codec;
        let queue_frame = self.construction.sizes.lasting_frame(self.share.store.bytes());
        let mut gaps: Vec<_> =
            buckets.iter().map(|_| (first_id, Spool::new(&self.scratch, frame_bytes))).collect();
        let (mut arrivals, mut routes) = (replay.arrivals.read(), replay.routes.read());
        let (mut found, mut own_ids) = (first_id, Vec::with_capacity(replay.steps));
        let (mut flags, mut firsts, mut subsets) = (Vec::new(), Vec::new(), Vec::new());
        let has_firsts = buckets.iter().any(|bucket| bucket.firsts > 0);
        for _ in 0..replay.steps {
            // As owner: tell each sender which of its candidates are firsts, and how many firsts
            // came from the senders before it. Flags that are missing say no.
            let (mut messages, mut earlier) = (self.exchange.blank_messages(), Vec::new());
            firsts.clear();
            subsets.clear();
            for message in &mut messages {
                earlier.push(firsts.len() as u64);
                flags.clear();
                for bucket in arrivals.next(Cursor::packed)?.take_while(|_| has_firsts) {
                    let verdict = buckets[bucket].verdicts.next(|it| format.read(it))?;
                    flags.push(u32::from(matches!(verdict, Verdict::First(_))));
                    if let Verdict::First(subset) = verdict {
                        firsts.push(bucket as u32);
                        codec.put(subset, &mut subsets);
                    }
                }
                message.put_packed(&flags);
            }
            let count = firsts.len() as u64;
            let (told, counts) = self.exchange.trade(messages, |to| [earlier[to], count])?;

            // As sender: only it knows the order among the candidates of different owners.
            let sum = |field: usize| counts.iter().map(|it| it[field]).sum::<u64>();
            let (own_id, step_id) = (found + sum(0), found);
            own_ids.push(own_id);
            found += sum(1);
            let mut replies = self.exchange.blank_messages();
            let mut owners: Vec<_> = told.iter().map(|it| (Cursor(it).packed(), step_id)).collect();
            let mut id = own_id;
            for owner in routes.next(Cursor::packed)?.take_while(|_| found > step_id) {
                let (flags, previous) = &mut owners[owner];
                if flags.next() == Some(1) {
                    replies[owner].put_small(id - std::mem::replace(previous, id));
                    id += 1;
                }
            }
            drop(owners);
            self.exchange.recycle(told);
            let (replies, _) = self.exchange.trade(replies, |_| [])?;

            // As owner again.
            let (mut firsts, mut subsets) = (&firsts[..], Cursor(&subsets));
            for reply in &replies {
                let (mut reply, mut id) = (Cursor(reply), step_id);
                while !reply.is_empty() {
                    id += reply.small();
                    let (previous, spool) = &mut gaps[firsts[0] as usize];
                    firsts = &firsts[1..];
                    spool.push(|out| out.put(id - std::mem::replace(previous, id)))?;
                    let subset = codec.read(&mut subsets);
                    if id >= self.share.search.expanded {
                        self.share.queue.push(id, subset, queue_frame)?;
                    }
                }
            }
            self.exchange.recycle(replies);
            self.report(self.share.search.found.max(found))?;
        }
        let gaps = gaps.into_iter().map(|(_, spool)| spool.seal()).collect::<Result<_>>()?;
        Ok((found, gaps, own_ids))
    }
}
