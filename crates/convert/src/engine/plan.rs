//! Decides how a construction stores its subsets and its table, and when to change that.
//!
//! A construction begins with what needs no set-up. Each time its work has doubled, a *review*
//! prices a sample of its subsets under each representation. The plan changes if what that saves on
//! the states still to come is more than setting up and converting the subsets so far would cost.

use powerset_core::Budget;

use super::graph::Graph;
use super::sample::Sample;
use super::search::{Pace, TableLayout};
use super::sets::{AverageSubset, Blocks, Encoding, LANES, Representation};
use crate::Sets;

/// The cycles charged for each byte that a state takes. That is more than its page faults cost,
/// because memory also limits what can be built at all.
const PRICE_PER_BYTE: u64 = 3;
/// Prices are rough, so a change must promise to save this share of them.
const LEAST_SAVING_PERCENT: u64 = 12;
/// Smaller subsets have nothing to gain from sharing containers.
const LEAST_MEMBERS_TO_SHARE: usize = 24;

/// Roaring's cost is measured only after this many states, since at first every container is new.
const WARM_UP_STATES: usize = 512;
/// Factor on roaring's price until it has run, since a sample cannot show how often containers repeat.
const ROARING_HANDICAP: u64 = 2;

/// What to build from a graph.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    /// Whether the empty subset is a state.
    pub(crate) complete: bool,
    pub(crate) sets: Sets,
    /// Whether it may change the affinity of its threads.
    pub(crate) moves_threads: bool,
    /// Whether it takes turns with other methods, so that it may well never be finished.
    pub(crate) has_rivals: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    pub(super) representation: Representation,
    pub(super) layout: TableLayout,
}

pub(super) struct Planner {
    options: Options,
    pub(super) plan: Plan,
    next_review: u64,
    /// The work, the found states and the expanded ones at the last review.
    reviewed: (u64, usize, usize),
    /// The passes that bit slices would have needed since then, given how wide the frontier was.
    passes: f64,
    expanded: usize,
    /// For the present graph, once roaring has been considered.
    blocks: Option<Blocks>,
    /// The states that had been expanded when roaring was chosen.
    before_roaring: usize,
    /// Whether roaring has been tried, and its containers did not repeat enough.
    has_left_roaring: bool,
}

/// What a review knows of the search, apart from its subsets.
#[derive(Clone, Copy)]
struct Situation {
    found: usize,
    /// The cycles spent so far.
    work: u64,
    /// A guess at how many states are still to be expanded.
    to_come: u64,
    /// What a state has cost lately, if that is a better guide than its price.
    measured: Option<u64>,
    is_new_graph: bool,
}

impl Plan {
    fn new(
        representation: Representation,
        graph: &Graph<'_>,
        options: Options,
        successors: usize,
    ) -> Self {
        // A sparse row takes two cells for each move, and two for its offset.
        let dense = representation.is_sliced()
            || options.complete
            || graph.class_count <= 2 * successors + 4;
        Self { representation, layout: TableLayout { class_count: graph.class_count, dense } }
    }

    /// What one state costs, if finding its successors costs `expanding`.
    fn price(self, expanding: u64, graph: &Graph<'_>, average: &AverageSubset) -> u64 {
        let key_words = self.representation.key_words(graph, average);
        let finding_key = if self.representation.encoding() == Encoding::Bitset { 0 } else { 10 };
        let row_bytes =
            if self.layout.dense { 4 * graph.class_count } else { 8 + 8 * average.successors };
        expanding
            + (average.successors * (25 + finding_key + 2 * key_words)) as u64
            + PRICE_PER_BYTE * (8 * key_words + row_bytes) as u64
    }
}

impl Planner {
    pub(super) fn new(graph: &Graph<'_>, options: Options) -> Self {
        let allowed = Representation::allowed_by(options.sets)[0];
        let first = if allowed.suits(graph) { allowed } else { Representation::EdgeWalk };
        let edges_per_state = graph.moves.items.len() / graph.state_count().max(1);
        Self {
            options,
            plan: Plan::new(first, graph, options, 2 * edges_per_state),
            // By then a review costs a small part of what has been spent.
            next_review: (1 << 16) + 2 * graph.size() as u64,
            reviewed: (0, 0, 0),
            passes: 0.0,
            expanded: 0,
            blocks: None,
            before_roaring: 0,
            has_left_roaring: false,
        }
    }

    /// Notes a recorded chunk, and says whether it is time for a review.
    #[inline]
    pub(super) fn is_due(&mut self, pace: &Pace) -> bool {
        let states = pace.expanded - std::mem::replace(&mut self.expanded, pace.expanded);
        self.passes += states as f64 / pace.frontier().clamp(states, states.max(LANES)) as f64;
        pace.work >= self.next_review
    }

    /// Forgets what it knows of a graph that has been replaced.
    pub(super) fn forget_graph(&mut self) {
        self.blocks = None;
    }

    /// The best plan from here on. With `is_new_graph`, even the present one has to be set up again.
    pub(super) fn review(
        &mut self,
        graph: &Graph<'_>,
        sample: &Sample,
        pace: &Pace,
        is_new_graph: bool,
        budget: &Budget,
    ) -> Plan {
        let (work, states) = (pace.work - self.reviewed.0, pace.expanded - self.reviewed.2);
        let to_come =
            states_to_come(pace, (pace.found - self.reviewed.1) as f64 / states.max(1) as f64);
        let lanes = pace.frontier().max((states as f64 / self.passes) as usize).clamp(1, LANES);
        (self.reviewed, self.passes) = ((pace.work, pace.found, pace.expanded), 0.0);
        self.next_review = pace.work.saturating_mul(2);
        // Only running roaring shows how often its containers repeat.
        let is_roaring = self.plan.representation == Representation::Roaring && !is_new_graph;
        if !is_roaring {
            self.before_roaring = pace.expanded;
        }
        let is_measured =
            is_roaring && pace.expanded - states - self.before_roaring >= WARM_UP_STATES;
        let measured = is_measured.then(|| work / states.max(1) as u64);

        let situation =
            Situation { found: pace.found, work: pace.work, to_come, measured, is_new_graph };

        let mut average = sample.average(graph, lanes, None);
        let mut best = self.cheapest(graph, &average, situation);
        let may_share = self.options.sets == Sets::Auto && !self.has_left_roaring;
        let is_slow =
            best.representation.price(graph, &average) > 1000 + 100 * average.successors as u64;
        let is_promising = is_slow
            && average.members >= LEAST_MEMBERS_TO_SHARE
            && pace.work >= 32 * graph.size() as u64;
        if may_share && (is_promising || is_roaring) {
            self.blocks = self.blocks.take().or_else(|| Blocks::new(graph, budget).ok());
            average = sample.average(graph, lanes, self.blocks.as_ref());
            best = self.cheapest(graph, &average, situation);
        }
        self.has_left_roaring |= is_measured && best.representation != Representation::Roaring;
        best
    }

    fn cheapest(&self, graph: &Graph<'_>, average: &AverageSubset, situation: Situation) -> Plan {
        let (Situation { found, work, to_come, measured, is_new_graph }, present) =
            (situation, self.plan.representation);
        let total = |plan: &Plan| {
            let (next, is_present) = (plan.representation, *plan == self.plan && !is_new_graph);
            let expanding =
                measured.filter(|_| next == present).unwrap_or_else(|| next.price(graph, average));
            let is_a_bet = next == Representation::Roaring && next != present;
            let expanding = if is_a_bet { ROARING_HANDICAP * expanding } else { expanding };
            let running = plan.price(expanding, graph, average).saturating_mul(to_come);
            if is_present {
                return running / 100 * (100 - LEAST_SAVING_PERCENT);
            }
            let setup = if next == present && !is_new_graph { 0 } else { next.setup_price(graph) };
            let recoding = match (present.encoding(), next.encoding()) {
                (from, to) if from == to || is_new_graph => 0,
                (_, Encoding::Containers) => 200 + 40 * average.members + 400 * average.containers,
                _ => 200 + 8 * average.members,
            };
            let recoding = (found * recoding) as u64;
            // Recoding is one long step, which would hold up a rival that is about to win.
            if is_a_bet && self.options.has_rivals && recoding > work / 4 {
                return u64::MAX;
            }
            running.saturating_add(setup + recoding)
        };
        let is_priced = |next: &Representation| {
            *next != Representation::Roaring || average.containers > 0 || *next == present
        };
        let allowed =
            Representation::allowed_by(self.options.sets).iter().copied().filter(is_priced);
        let plans = allowed.map(|next| Plan::new(next, graph, self.options, average.successors));
        let mut totals: Vec<_> =
            plans.chain([self.plan]).map(|plan| (total(&plan), plan)).collect();
        totals.sort_by_key(|&(total, _)| total);
        tracing::trace!(found, ?average, prices = ?Vec::from_iter(totals.iter().map(|(total, plan)| (plan.representation, total / to_come))));
        // Finding out whether one suits the graph can take a pass over it, so that comes last.
        let mut plans = totals.into_iter().map(|(_, plan)| plan);
        plans.find(|plan| plan.representation.suits(graph)).unwrap_or(self.plan)
    }
}

/// Guesses from how many new states each expanded one has lately led to.
fn states_to_come(pace: &Pace, growth: f64) -> u64 {
    // A frontier that shrinks by a factor at each level adds up to a geometric series.
    let levels =
        if growth < 1.0 { (1.0 / (1.0 - growth)).min(8.0) } else { (8.0 * growth).min(24.0) };
    // A narrow frontier says little about what remains, so add a share of what has been done.
    let narrow = if growth > 0.9 { pace.expanded } else { pace.expanded / 8 };
    (pace.frontier() as f64 * levels) as u64 + narrow as u64 + 1
}
