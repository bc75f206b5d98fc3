//! Phase 5: each candidate's id goes back to the worker that sent it, whose drafts become rows.

use super::{Replay, Rounds};
use crate::error::Result;
use crate::search::Search;
use crate::storage::Reader;
use crate::table::{TableWriter, copy_mark};
use crate::varint::{Cursor, Put};

impl Rounds<'_> {
    /// Takes the ids of each bucket's candidates, of which those from `first_new` on are new. In a
    /// `narrow` round, it advances that search past each row.
    pub(super) fn write_rows(
        &mut self,
        replay: Replay,
        mut answers: Vec<Reader>,
        first_new: u64,
        mut narrow: Option<&mut Search>,
    ) -> Result<()> {
        let Replay { steps, routes, arrivals, drafts } = replay;
        let [mut routes, mut arrivals, mut drafts] =
            [routes, arrivals, drafts].map(|it| it.drain());
        let mut ids = Vec::new();
        for _ in 0..steps {
            self.construction.poll()?;
            let (mut senders, mut messages) = (Cursor(arrivals.next(Cursor::bytes)?), Vec::new());
            while !senders.is_empty() {
                let mut buckets = Cursor(senders.bytes());
                let mut message = Vec::with_capacity(4 * buckets.0.len() + 8);
                while !buckets.is_empty() {
                    message.put(answers[buckets.index()].next(Cursor::number)?);
                }
                messages.push(message);
            }
            let (messages, _) = self.exchange.trade(messages, |_| [])?;

            let mut from_owners: Vec<_> = messages.iter().map(|message| Cursor(message)).collect();
            let mut route = Cursor(routes.next(Cursor::bytes)?);
            ids.clear();
            while !route.is_empty() {
                ids.push(from_owners[route.index()].number());
            }

            let (first, count, rest) = drafts.next(|it| (it.number(), it.number(), it.bytes()))?;
            let mut draft = Draft { rest: Cursor(rest), ids: &ids, candidates: 0 };
            for state in first..first + count {
                let found = draft.write_row(state, &mut self.share.table)?;
                narrow.iter_mut().for_each(|search| search.advance(1, found));
            }
            if let Some(search) = narrow.as_mut().filter(|_| count > 0) {
                let (useful, tried) =
                    draft.write_rows_ahead(first_new, &mut self.share.table, search)?;
                self.block.learn(useful, tried);
            }
        }
        Ok(())
    }
}

/// Reads the draft of a [`Block`](super::Block).
struct Draft<'a> {
    rest: Cursor<'a>,
    /// The id of each candidate.
    ids: &'a [u64],
    /// How many of them have occurred.
    candidates: usize,
}

impl Draft<'_> {
    /// Returns the id after the highest target.
    #[inline(always)]
    fn write_row(&mut self, state: u64, table: &mut TableWriter) -> Result<u64> {
        copy_mark(&mut self.rest, Some(table.begin_row(state)?));
        let (moves, mut found) = (self.rest.index(), 0);
        table.begin_moves(moves);
        for _ in 0..moves {
            let (class, target) = self.next_move();
            table.push_move(class, target);
            found = found.max(target + 1);
        }
        Ok(found)
    }

    /// Writes the rows of the candidates that were new. Returns how many of how many those were.
    fn write_rows_ahead(
        &mut self,
        first_new: u64,
        table: &mut TableWriter,
        search: &mut Search,
    ) -> Result<(usize, usize)> {
        let (mut useful, mut tried) = (0, 0);
        while !self.rest.is_empty() {
            let state = self.ids[self.rest.index()];
            tried += 1;
            if state >= first_new {
                useful += 1;
                search.advance(1, self.write_row(state, table)?);
            } else {
                copy_mark(&mut self.rest, None);
                (0..self.rest.number()).for_each(|_| _ = self.next_move());
            }
        }
        Ok((useful, tried))
    }

    #[inline(always)]
    fn next_move(&mut self) -> (u32, u64) {
        let (class, back) = (self.rest.number() as u32, self.rest.index());
        let target = self.ids[self.candidates - back];
        self.candidates += usize::from(back == 0);
        (class, target)
    }
}
