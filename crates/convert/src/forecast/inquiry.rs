//! Lets the provers take turns, and keeps the best that they prove.
//!
//! The steps of an inquiry are fixed by the graph and its [`Scope`]. The caller only decides how far
//! along them it gets, which is why a forecast does not depend on timing or threads.

use super::outline::Outline;
use super::prover::Prover;
use super::sampling::Sampler;
use super::size::Size;
use super::symbolic::{Cones, Levels};
use crate::Error;
use crate::engine::Graph;
use crate::limits::Guard;

/// No prover holds more memory than this, or than an eighth of the limit.
const MOST_BYTES: usize = 128 << 20;

/// Once a prover has had this much effort, it gets a smaller share while another sees more subsets.
const TRIAL_EFFORT: u64 = 1 << 22;
const PENALTY: u64 = 6;
/// Where the diagram of all subsets works at all, it mostly needs no more than this.
const HEAD_START: u64 = 1 << 20;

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
    guard: &Guard,
    mut allowance: impl FnMut(&Findings) -> u64,
) -> Result<Findings, Error> {
    let _span = tracing::debug_span!("forecast").entered();
    let effort = Outline::effort(graph);
    let mut findings = Findings { proved: Size::START, likely: 1.0, effort, is_final: false };
    if effort >= allowance(&findings).min(scope.effort) {
        return Ok(Findings { effort: 0, is_final: effort >= scope.effort, ..findings });
    }
    let outline = Outline::new(graph, guard)?;
    let bytes = MOST_BYTES.min(guard.memory_limit() / 8);
    // Each with what it has been charged. The least charged goes next.
    let mut provers: Vec<(Box<dyn Prover>, u64)> = vec![
        (Box::new(Levels::of_all(&outline, bytes, guard)?), 0),
        (Box::new(Cones::new(&outline, bytes, guard)), HEAD_START / 4),
        (
            Box::new(Sampler::new(&outline, scope.wanted, scope.effort / 4 * 3, bytes, guard)?),
            HEAD_START,
        ),
    ];
    while let Some(next) = (0..provers.len()).min_by_key(|&index| provers[index].1)
        && !findings.proved.is_exact
        && let Some(left) = allowance(&findings).min(scope.effort).checked_sub(findings.effort)
    {
        guard.poll()?;
        let report = provers[next].0.step(left)?;
        findings.effort += report.effort;
        if report.effort > left {
            break;
        }
        findings.proved = findings.proved.max(report.proved);
        findings.likely = findings.likely.max(report.likely);
        let is_behind = provers[next].1 > TRIAL_EFFORT && report.likely < findings.likely / 4.0;
        provers[next].1 += report.effort * if is_behind { PENALTY } else { 1 };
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
