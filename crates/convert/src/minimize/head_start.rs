//! The beginning of a race, when the subset construction runs alone on the NFA as it was given.
//!
//! Most inputs are easy, and reducing them would take longer than their subsets do. So reduction
//! begins only once the subsets look costlier than it. A thread that is free begins it sooner, beside the
//! construction, and gives up if that finishes.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::attempt::{Context, Outlook};
use super::runner::{Runner, Turn};
use super::tracks::SHORTEST_TURN;
use crate::engine::Graph;
use crate::reduce::{reduce, reduction_time};
use crate::{CancelToken, Error};

/// During a reduction shorter than this the construction pauses, as it would gain less than it
/// slows the reducing thread.
const SHORT: Duration = Duration::from_millis(5);

/// What [`reduce`] returns.
pub(super) type Reduction = Result<Option<Graph<'static>>, Error>;

/// Whether the construction has run too briefly, or looks too easy, to spare a thread for reducing.
pub(super) fn goes_on_alone(outlook: &Outlook, graph: &Graph<'_>) -> bool {
    let reduction = reduction_time(graph);
    outlook.spent < SHORTEST_TURN.max(reduction / 8) || looks_easy(outlook, reduction / 4)
}

fn looks_easy(outlook: &Outlook, reduction: Duration) -> bool {
    outlook.spent < 2 * reduction && outlook.time_ahead < reduction / 2
}

/// Reduces the graph while `runner` goes on. Also says how the runner's last turn ended.
pub(super) fn reduce_beside<'a>(
    runner: &mut Runner<'a>,
    graph: &Arc<Graph<'a>>,
    context: &Arc<Context<'a>>,
) -> (Result<Turn, Error>, Reduction) {
    let (has_begun, has_ended) = (AtomicBool::new(false), AtomicBool::new(false));
    let (needless, mut work) = (CancelToken::new(), runner.begin_turn());
    let time = reduction_time(graph);
    let construct = || {
        while !has_ended.load(Relaxed)
            && (looks_easy(&work.outlook(), time) || (time > SHORT && has_begun.load(Relaxed)))
        {
            let end = Instant::now() + SHORTEST_TURN.max(work.outlook().spent / 4);
            let is_over = || has_ended.load(Relaxed) || Instant::now() >= end;
            if let done @ Turn::Done(_) = work.take_turn(graph, context, &is_over)? {
                needless.cancel();
                return Ok(done);
            }
        }
        Ok(Turn::Paused)
    };
    let outcome = rayon::join(construct, || {
        has_begun.store(true, Relaxed);
        let budget = {
            let needless = needless.clone();
            context.budget.clone().stop_when(move |_| needless.is_cancelled())
        };
        let reduction = budget.poll().map_err(Error::from).and_then(|()| reduce(graph, &budget));
        has_ended.store(true, Relaxed);
        reduction
    });
    runner.end_turn(work);
    outcome
}
