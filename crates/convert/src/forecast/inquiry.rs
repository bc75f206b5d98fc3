//! Lets the provers take turns, and keeps the best that they prove.
//!
//! The steps of an inquiry are fixed by the graph and its [`Scope`]. The caller only decides how far
//! along them it gets, which is why a forecast does not depend on timing or threads.

use powerset_core::Budget;

use super::choices::Choices;
use super::outline::Outline;
use super::prover::{Prover, Report};
use super::sampling::Sampler;
use super::size::Size;
use super::symbolic::{Cones, Levels};
use crate::Error;
use crate::engine::Graph;

/// No prover holds more memory than this, or than an eighth of the limit.
const MOST_BYTES: usize = 128 << 20;

/// Once a prover has had this much effort, it gets a smaller share while another sees more subsets.
const TRIAL_EFFORT: u64 = 1 << 22;
const PENALTY: u64 = 8;
/// The diagram of all subsets works alone for this long, which is mostly enough if it can succeed.
const HEAD_START: u64 = 1 << 20;

/// The usual charge for a unit of effort. A prover that is charged less gets more turns.
const RATE: u64 = 3;

/// A prover and what it has been charged. The least charged goes next.
struct Account<'a> {
    prover: Box<dyn Prover + 'a>,
    charged: u64,
    /// `None` for a prover that ends soon but shows little before then. It is charged least.
    rate: Option<u64>,
    /// The most subsets that it has seen signs of.
    likely: f64,
}

impl<'a> Account<'a> {
    fn new(prover: impl Prover + 'a, delay: u64, rate: Option<u64>) -> Self {
        Self { prover: Box::new(prover), charged: RATE * delay, rate, likely: 0.0 }
    }

    /// `likely` is what all provers together have seen signs of.
    fn charge(&mut self, report: &Report, likely: f64) {
        self.likely = self.likely.max(report.likely);
        let is_behind = self.charged > RATE * TRIAL_EFFORT && self.likely < likely / 4.0;
        let rate = self.rate.map_or(1, |rate| if is_behind { PENALTY * rate } else { rate });
        self.charged += rate * report.effort;
    }
}

/// What an inquiry is for.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// A bound below this many states would be of no use.
    pub(super) wanted: f64,
    /// It ends with this much effort at the latest.
    pub(super) effort: u64,
}

/// How far an inquiry has got.
#[derive(Clone, Copy)]
pub(super) struct Findings {
    pub(super) proved: Size,
    /// How many subsets there seem to be.
    pub(super) likely: f64,
    pub(super) effort: u64,
    /// Whether a larger allowance would prove no more.
    pub(super) is_final: bool,
}

/// Works for as long as the effort stays within what `allowance` makes of the findings.
pub(super) fn inquire(
    graph: &Graph<'_>,
    scope: Scope,
    budget: &Budget,
    mut allowance: impl FnMut(&Findings) -> u64,
) -> Result<Findings, Error> {
    let _span = tracing::debug_span!("forecast").entered();
    let effort = Outline::effort(graph);
    let mut findings = Findings { proved: Size::START, likely: 1.0, effort, is_final: false };
    if effort >= allowance(&findings).min(scope.effort) {
        return Ok(Findings { effort: 0, is_final: effort >= scope.effort, ..findings });
    }
    let outline = Outline::new(graph, budget)?;
    let bytes = (budget.memory().limit() / 8).min(MOST_BYTES as u64) as usize;
    let mut provers = vec![
        Account::new(Levels::of_all(&outline, bytes, budget)?, 0, Some(RATE)),
        Account::new(Cones::new(&outline, bytes, budget), HEAD_START / 4, Some(RATE)),
        Account::new(Sampler::new(&outline, scope.wanted, bytes, budget)?, HEAD_START, Some(RATE)),
    ];
    let choices = Choices::new(&outline, bytes, budget)?;
    provers.extend(choices.map(|choices| Account::new(choices, HEAD_START, None)));
    while let Some(next) = (0..provers.len()).min_by_key(|&index| provers[index].charged)
        && !findings.proved.is_exact
        && let Some(left) = allowance(&findings).min(scope.effort).checked_sub(findings.effort)
    {
        budget.poll()?;
        let report = provers[next].prover.step(left)?;
        findings.effort += report.effort;
        if report.effort > left {
            break;
        }
        findings.proved = findings.proved.max(report.proved);
        findings.likely = findings.likely.max(report.likely);
        provers[next].charge(&report, findings.likely);
        if report.is_last {
            provers.remove(next);
        }
    }
    findings.is_final =
        provers.is_empty() || findings.proved.is_exact || findings.effort > scope.effort;
    let Findings { proved, likely, effort, is_final } = findings;
    tracing::debug!(proved.states, proved.broad, proved.is_exact, likely, effort, is_final);
    Ok(findings)
}
