//! A run from its start until its output is safe, and the choice of where each DFA is built.

use std::sync::Arc;

use powerset_convert::raw::KEY_VERSION;
use powerset_convert::{Config, Limit, Method};
use powerset_core::{Budget, Dfa, Nfa};

use crate::builder::{Builder, Placed};
use crate::error::{Alarm, Error, Result};
use crate::fingerprint::fingerprint;
use crate::net::{Hello, Mesh, network_bytes};
use crate::setup::Setup;
use crate::spill::Spill;
use crate::statistics::Statistics;
use crate::stored::StoredDfa;

/// With less memory than this for each, fewer workers are faster.
const AMPLE_WORKER_BYTES: u64 = 3 << 20;

/// Builds DFAs that may not fit in memory.
///
/// Call [`finish`](Self::finish) once the results are written. A session that is dropped before
/// that leaves its checkpoints, and makes its peers fail.
#[derive(Debug)]
pub struct Session(Builder);

/// The DFA that a [`Session`] has built.
#[derive(Debug)]
#[non_exhaustive]
pub enum Built {
    /// It fitted in memory.
    InMemory(Dfa),
    /// It is [minimal](Setup::minimize), and was found by this method.
    Minimal(Dfa, Method),
    /// It was built on disk or by several processes.
    Stored(StoredDfa),
    /// Process 0 has it.
    Elsewhere,
}

impl Session {
    /// Prepares to build the DFAs of `nfas`: finds their checkpoints, and meets the other processes.
    ///
    /// The time limit of `config` holds for the whole session.
    ///
    /// # Errors
    /// If the spill directory cannot be used, a checkpoint cannot be resumed, or a peer is absent
    /// or has another version, input, options or secret.
    pub fn start(nfas: &[Nfa], config: &Config, setup: &Setup) -> Result<Self> {
        let (budget, alarm) = (Arc::new(config.get_budget().start()), Alarm::default());
        let config = config.clone().budget(Budget::clone(&budget));
        if config.get_keep_subsets() && setup.hosts.is_some() {
            return Err(Error::new("subsets cannot be kept when several processes build a DFA"));
        }
        let complete = config.get_complete();
        let spill = setup.spill_dir.as_ref().map(|it| Spill::new(it, setup, complete, &budget));
        let mut spill = spill.transpose()?;
        let find = |spill: &mut Spill| spill.find_checkpoints(nfas, setup.shares_spill_dir);
        let saved_threads = spill.as_mut().map_or(Ok(0), find);

        let mut threads = [
            affordable_threads(nfas, &config, setup, &budget),
            *saved_threads.as_ref().unwrap_or(&0),
        ];
        let mut mesh = None;
        if let Some(hosts) = &setup.hosts {
            let options = [complete, setup.minimize, spill.is_some(), setup.resume];
            let own = Hello {
                version: format!("{} (keys {KEY_VERSION})", env!("CARGO_PKG_VERSION")),
                input: fingerprint(nfas, &[]),
                options: options.into_iter().fold(0, |bits, bit| 2 * bits + u64::from(bit)),
                process: hosts.process(),
                processes: hosts.count(),
                threads: threads[0],
                saved_threads: threads[1],
            };
            let (connected, hellos) = Mesh::connect(hosts, &own, &budget, &alarm)?;
            for hello in hellos {
                threads = [threads[0].min(hello.threads), threads[1].max(hello.saved_threads)];
            }
            mesh = Some(connected);
        }
        // Only at this point, so that the peers hear the reason.
        saved_threads.map_err(|error| alarm.raise(error))?;

        // Timely needs as many workers in each process, and a checkpoint as many as made it.
        let threads = if threads[1] > 0 { threads[1] } else { threads[0] };
        let (setup, statistics) = (setup.clone(), None);
        Ok(Self(Builder { config, setup, budget, alarm, threads, spill, mesh, statistics }))
    }

    /// Builds the DFA of one of the session's NFAs. All processes must do so in the same order.
    ///
    /// # Errors
    /// If a limit is reached, the call is cancelled, the disk is full or a peer is lost. The session
    /// is then of no more use.
    pub fn build(&mut self, nfa: &Nfa) -> Result<Built> {
        self.0.alarm.check()?;
        let built = if self.0.setup.minimize { self.minimize(nfa) } else { self.determinize(nfa) };
        built.map_err(|error| self.0.fail(error))
    }

    /// `None` as long as everything has fitted in memory.
    pub fn statistics(&self) -> Option<&Statistics> {
        self.0.statistics.as_ref()
    }

    /// Removes the checkpoints. Other processes wait here until process 0 has come as far.
    ///
    /// # Errors
    /// If process 0 fails or is lost, or a file cannot be removed.
    pub fn finish(mut self) -> Result<()> {
        let told = self.0.mesh.as_ref().map_or(Ok(()), Mesh::finish);
        told.map_err(|error| self.0.fail(error))?;
        self.0.mesh = None;
        self.0.spill.iter().try_for_each(Spill::remove_all)
    }

    /// Ends the session for a reason of the caller's, which its peers are told. Returns the folder
    /// of the checkpoint, if there is one.
    pub fn abandon(mut self, reason: &str) -> Option<std::path::PathBuf> {
        self.0.fail(Error::new(reason)).checkpoint().map(ToOwned::to_owned)
    }

    fn determinize(&mut self, nfa: &Nfa) -> Result<Built> {
        let config = self.0.config.clone();
        Ok(self.0.determinize(nfa, &config)?.map_or(Built::Elsewhere, |placed| match placed {
            Placed::InMemory(dfa) => Built::InMemory(dfa),
            Placed::Stored(dfa) => Built::Stored(dfa),
        }))
    }

    fn minimize(&mut self, nfa: &Nfa) -> Result<Built> {
        let config = self.0.config.clone().keep_subsets(false);
        if self.0.begins_in_memory(nfa) {
            // Methods that take turns leave the heap in pieces, and must not pass the limit by that.
            let margin = if self.0.spill.is_some() { self.0.budget.room() / 6 } else { 0 };
            let _margin = self.0.budget.reserve(margin)?;
            match powerset_convert::minimize(nfa, &config) {
                Ok(minimized) => {
                    let method = minimized.method();
                    return Ok(Built::Minimal(minimized.into_dfa(), method));
                }
                Err(error)
                    if self.0.spill.is_some()
                        && matches!(error.limit(), Some(Limit::Memory(_))) => {}
                Err(error) => return Err(error.into()),
            }
            self.0.release_memory();
        }
        let minimal = match self.0.determinize(nfa, &config.clone().complete(false))? {
            None => return Ok(Built::Elsewhere),
            Some(Placed::InMemory(dfa)) => {
                let _memory = self.0.budget.reserve(dfa.memory_bytes())?;
                powerset_convert::minimize_dfa(&dfa, &config)?
            }
            Some(Placed::Stored(stored)) => {
                let explain = |error| stored.explain(error, "minimize");
                let (dfa, _memory) = stored.load_reserved().map_err(explain)?;
                powerset_convert::minimize_dfa(&dfa, &config).map_err(|it| explain(it.into()))?
            }
        };
        Ok(Built::Minimal(minimal, Method::Subset))
    }
}

/// As many of the configuration's threads as have ample memory.
fn affordable_threads(nfas: &[Nfa], config: &Config, setup: &Setup, budget: &Budget) -> usize {
    let size = |nfa: &Nfa| nfa.state_count() as u64 + nfa.transition_count() + nfa.epsilon_count();
    let worker_bytes = AMPLE_WORKER_BYTES + 64 * nfas.iter().map(size).max().unwrap_or(0);
    let fits = |&threads: &usize| {
        let bytes = threads as u64 * worker_bytes + network_bytes(threads, setup.processes());
        setup.strain.worker_bytes.is_some() || bytes <= budget.room() as u64
    };
    (1..=config.get_threads()).rev().find(fits).unwrap_or(1)
}
