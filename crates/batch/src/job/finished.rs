//! What a job leaves: its results, warnings and figures.

use std::sync::Arc;

use powerset_convert::{Method, Reservation};
use powerset_core::Dfa;
use powerset_io::Format;

use super::Warnings;
use super::convert::Converted;
use crate::any_automaton::AnyAutomaton;
use crate::figures::Figures;
use crate::memory;

/// What a job made: a DFA for each section of its input. They count towards the memory limit for
/// as long as they are in here.
#[derive(Debug)]
pub struct FinishedJob {
    pub(super) inputs: Vec<AnyAutomaton>,
    pub(super) input_format: Format,
    pub(super) results: Vec<Converted>,
    /// Only the times. The counts take a scan of the DFAs, which waits until someone asks.
    pub(super) times: Figures,
    pub(crate) warnings: Warnings,
    pub(super) _input_memory: Reservation,
}

impl FinishedJob {
    /// The job's sizes and times. It scans the DFAs.
    pub fn figures(&self) -> Figures {
        Figures { peak_memory_bytes: memory::peak(), ..self.figures_without_memory() }
    }

    /// Every [warning](crate::Event::Warning) of the job.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.texts
    }

    /// The format that the input was read in.
    pub fn input_format(&self) -> Format {
        self.input_format
    }

    /// Takes the results, in the order of the sections. There are none if one of them was too large
    /// for memory, or another process has them.
    pub fn into_results(self) -> Vec<AnyAutomaton> {
        self.results.into_iter().map(|result| result.automaton).collect()
    }

    /// Takes the [results](Self::into_results) if all are DFAs over symbols, and else nothing.
    pub fn into_dfas(self) -> Vec<Dfa> {
        let dfa = |result| match result {
            AnyAutomaton::Dfa(dfa) => Some(Arc::unwrap_or_clone(dfa)),
            _ => None,
        };
        self.into_results().into_iter().map(dfa).collect::<Option<_>>().unwrap_or_default()
    }

    pub(crate) fn figures_without_memory(&self) -> Figures {
        let mut figures = self.times.clone();
        for input in &self.inputs {
            figures.nfa_states += input.state_count() as u64;
            figures.nfa_transitions += input.transition_count();
            figures.symbols += input.alphabet().len() as u64;
            if let Some(wide) = input.as_wide() {
                *figures.variables.get_or_insert(0) += wide.variable_names().count() as u64;
            }
        }
        for Converted { automaton, .. } in &self.results {
            figures.dfa_states += automaton.state_count() as u64;
            figures.dfa_transitions += automaton.transition_count();
        }
        let mut methods: Vec<&str> =
            self.results.iter().filter_map(|result| result.method.map(Method::name)).collect();
        methods.dedup();
        figures.method = (!methods.is_empty()).then(|| methods.join(","));
        figures.threads = rayon::current_num_threads();
        figures
    }
}
