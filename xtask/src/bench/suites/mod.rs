//! The suites: what each one runs, and how its rows become tables.

pub mod batch;
mod beyond;
pub mod floor;
mod forecast;
mod hard;
mod machine;
mod methods;
pub mod python;
mod rules;
mod scaling;
pub mod scan;
pub mod serial_share;
mod sets;
mod split;
mod symbolic;
mod threads;
mod versus;

use anyhow::Result;

use super::context::Bench;
use super::names::Suite;
use super::peers::Peer;
use super::peers::export::Exported;
use super::results::{Report, Row, Setup, Sink};
use super::rule_files::RuleFile;
use super::workload::{FAMILIES, Recipe, Workload};

impl Suite {
    pub(super) fn peers(self) -> &'static [Peer] {
        match self {
            Self::Determinize => &[Peer::Foma, Peer::RegexAutomata, Peer::Mata, Peer::Openfst],
            Self::Minimize | Self::Files | Self::Batch => &[Peer::Foma],
            Self::Rules => &[Peer::RegexAutomata],
            Self::Python => &[Peer::Mata],
            Self::Symbolic => &[Peer::Mona],
            _ => &[],
        }
    }

    fn recipes(self) -> &'static [Recipe] {
        match self {
            Self::Scaling => scaling::RECIPES,
            Self::Hard => hard::RECIPES,
            Self::Hopeless => forecast::HOPELESS_RECIPES,
            Self::ForecastCost => forecast::FITTING_RECIPES,
            Self::Modular => hard::MODULAR_RECIPES,
            Self::Python => python::RECIPES,
            _ => FAMILIES,
        }
    }

    /// Makes the files that [`run`](Self::run) would make on its way.
    pub(super) fn prepare(self, bench: &Bench) -> Result<()> {
        match self {
            Self::Batch => return batch::prepare(bench),
            Self::Rules | Self::Split => return bench.rule_files().map(drop),
            Self::Beyond | Self::Machine | Self::Scan | Self::Symbolic => return Ok(()),
            _ => {}
        }
        for workload in bench.workloads(self.recipes())? {
            if !bench.peers.is_empty() {
                Exported::of(&workload.path)?;
            }
        }
        Ok(())
    }

    pub(super) fn run(self, bench: &Bench, sink: Sink) -> Result<()> {
        let measure: fn(&Bench, &Workload) -> Result<Row> = match self {
            Self::Determinize => versus::determinize,
            Self::Minimize => versus::minimize,
            Self::Files => versus::files,
            Self::Threads => threads::measure,
            Self::Sets => sets::measure,
            Self::Floor => floor::measure,
            Self::Scaling => scaling::measure,
            Self::Hard | Self::Modular => hard::measure,
            Self::Methods => methods::measure,
            Self::Python => python::measure,
            Self::Rules => return on_rule_files(bench, rules::measure, sink),
            Self::Split => return on_rule_files(bench, split::measure, sink),
            Self::Hopeless => forecast::refusal,
            Self::ForecastCost => forecast::cost,
            Self::Scan => return scan::run(bench, sink),
            Self::Symbolic => return symbolic::run(bench, sink),
            Self::Batch => return batch::run(bench, sink),
            Self::Beyond => return beyond::run(bench, sink),
            Self::Machine => return machine::run(bench, sink),
        };
        for workload in bench.workloads(self.recipes())? {
            eprintln!("{}", workload.name);
            sink(measure(bench, &workload)?)?;
        }
        Ok(())
    }

    pub(super) fn tables(self, report: &Report) -> String {
        match self {
            Self::Determinize => versus::times(report) + "\n" + &versus::memory(report),
            Self::Minimize | Self::Files | Self::Python => versus::times(report),
            Self::Threads => threads::table(report),
            Self::Sets => sets::table(report),
            Self::Floor => floor::table(report),
            Self::Scaling => scaling::table(report),
            Self::Hard | Self::Modular => hard::table(report),
            Self::Methods => methods::table(report),
            Self::Rules => rules::table(report),
            Self::Split => split::table(report),
            Self::Hopeless => forecast::refusal_table(report),
            Self::ForecastCost => forecast::cost_table(report),
            Self::Scan => scan::table(report),
            Self::Symbolic => symbolic::tables(report),
            Self::Batch => batch::table(report),
            Self::Beyond => beyond::tables(report),
            Self::Machine => machine::table(report),
        }
    }
}

fn on_rule_files(bench: &Bench, measure: fn(&Bench, &RuleFile) -> Row, sink: Sink) -> Result<()> {
    bench.rule_files()?.iter().try_for_each(|file| {
        eprintln!("{}", file.name);
        sink(measure(bench, file))
    })
}

impl Workload {
    fn row(&self) -> Row {
        Row { name: self.name.clone(), ..Row::default() }
    }
}

impl Report {
    /// The suite's tables, then the conditions.
    pub fn to_markdown(&self) -> String {
        let Setup { hardware, threads, corpus, versions } = &self.setup;
        let versions: Vec<_> = versions.iter().map(|(name, it)| format!("{name} {it}")).collect();
        let corpus = corpus.as_ref().map_or_else(String::new, |name| format!(" Corpus: `{name}`."));
        let tables = self.suite.tables(self);
        format!(
            "{tables}\nMeasured on {hardware}. Threads: {threads}.{corpus} Versions: {}.\n",
            versions.join(", ")
        )
    }
}
