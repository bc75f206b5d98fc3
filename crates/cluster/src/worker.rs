//! One worker, from its start or checkpoint to the finished table. It is the same on one machine
//! and on many.

use crate::checkpoint::Checkpoints;
use crate::construction::Construction;
use crate::error::Result;
use crate::net::Exchange;
use crate::round::Rounds;
use crate::search::Search;
use crate::seed::{Seed, Stores};
use crate::share::Share;
use crate::storage::Spool;

/// What a worker has in the end. All but `rows` is the same for every worker.
pub(crate) struct Finished {
    pub(crate) search: Search,
    /// The states that were found before the first round, in memory or by an earlier run.
    pub(crate) found_before: u64,
    pub(crate) is_resumed: bool,
    /// The moves of the DFA: one for each class, and one for each symbol.
    pub(crate) move_counts: [u64; 2],
    /// The number of states that each worker owns.
    pub(crate) owned: Vec<u64>,
    /// The bytes that all processes have sent, without the finished table.
    pub(crate) bytes_sent: u64,
    /// Its own rows, and those that it gathered from other processes.
    pub(crate) rows: Vec<Spool>,
}

/// Worker 0 may have a `seed`. Without one, the workers resume or begin at the start state.
pub(crate) fn work(
    construction: &Construction<'_>,
    mut exchange: Exchange,
    stores: Stores,
    seed: Option<Seed>,
) -> Result<Finished> {
    let mut checkpoints = Checkpoints::open(construction, exchange.index())?;
    let resumed = match &mut checkpoints {
        Some(checkpoints) => checkpoints.resume(&mut exchange, &stores.lasting)?,
        None => None,
    };
    let is_resumed = resumed.is_some();
    let share = resumed.unwrap_or_else(|| Share::new(construction, &stores.lasting));
    let mut rounds = Rounds::new(construction, exchange, share, stores.scratch.clone());
    if !is_resumed {
        begin(construction, &mut rounds, &stores, seed)?;
    }
    let found_before = rounds.share.search.found - construction.first_id;

    while rounds.share.search.frontier() > 0 {
        if let Some(checkpoints) = &mut checkpoints {
            checkpoints.offer(&mut rounds.exchange, &mut rounds.share, false)?;
        }
        rounds.advance()?;
    }

    let Rounds { mut exchange, mut share, .. } = rounds;
    construction.report(share.search)?;
    stores.scratch.trim()?;
    let [by_class, by_symbol] = share.table.counts;
    let is_first_thread = exchange.index().is_multiple_of(construction.threads);
    let sent = if is_first_thread { exchange.bytes_sent() } else { 0 };
    let tallies = exchange.tally([
        by_class,
        by_symbol,
        sent,
        share.seen.len(),
        construction.gathers_table.into(),
    ])?;
    let sum = |field: usize| tallies.iter().map(|tally| tally[field]).sum();
    share.seen.clear();
    if let Some(checkpoints) = &mut checkpoints {
        checkpoints.offer(&mut exchange, &mut share, true)?;
    }

    let mut rows = vec![share.table.flush()?.clone()];
    if tallies[0][4] == 1 && exchange.workers() > construction.threads {
        let gathered = gather(construction, &mut exchange, &rows[0], &stores)?;
        rows.extend(gathered);
    }
    exchange.close()?;
    Ok(Finished {
        search: share.search,
        found_before,
        is_resumed,
        move_counts: [sum(0), sum(1)],
        owned: tallies.iter().map(|tally| tally[3]).collect(),
        bytes_sent: sum(2),
        rows,
    })
}

/// Spreads the seed over the workers.
fn begin(
    construction: &Construction<'_>,
    rounds: &mut Rounds<'_>,
    stores: &Stores,
    mut seed: Option<Seed>,
) -> Result<()> {
    if seed.is_none() && rounds.exchange.index() == 0 {
        seed = Some(Seed::start(construction, stores)?);
    }
    let search = seed.as_ref().map(|seed| seed.search).unwrap_or_default();
    rounds.share.search = Search::from_array(rounds.exchange.tally(search.to_array())?[0]);
    let [bytes] = rounds.exchange.tally([seed.as_ref().map_or(0, |seed| seed.subset_bytes)])?[0];
    let subsets = seed.map(|seed| {
        rounds.share.table = seed.table;
        seed.subsets.drain()
    });
    rounds.adopt(subsets, bytes)
}

/// Sends the rows of each worker to the same thread of process 0, a frame at a time.
fn gather(
    construction: &Construction<'_>,
    exchange: &mut Exchange,
    own: &Spool,
    stores: &Stores,
) -> Result<Vec<Spool>> {
    let (threads, index) = (construction.threads, exchange.index());
    let mut unsent = (index >= threads).then(|| own.read());
    let senders =
        (index + threads..exchange.workers()).step_by(threads).filter(|_| index < threads);
    // A spool of the smallest frames stores each message as it comes.
    let spool = |sender| (sender, Spool::compressed(&stores.scratch, 0, Vec::new()));
    let mut gathered: Vec<_> = senders.map(spool).collect();
    loop {
        construction.poll()?;
        let mut messages = vec![Vec::new(); exchange.workers()];
        if let Some(reader) = unsent.as_mut().filter(|reader| !reader.is_empty()) {
            messages[index % threads] = reader.next_frame()?.to_vec();
        }
        let has_more = unsent.as_ref().is_some_and(|reader| !reader.is_empty());
        let (messages, notes) = exchange.trade(messages, |_| [has_more.into()])?;
        for (sender, spool) in &mut gathered {
            spool.push(|out| out.extend_from_slice(&messages[*sender]))?;
        }
        if notes.iter().all(|&note| note == [0]) {
            return Ok(gathered.into_iter().map(|(_, spool)| spool).collect());
        }
    }
}
