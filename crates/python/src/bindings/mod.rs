//! All that needs PyO3.

mod alphabet;
mod arrays;
mod automaton;
mod batch;
mod call;
mod error;
mod operations;
mod read;
mod scan;
mod values;
mod word;
mod words;
mod write;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::alphabet::PyAlphabet;
    #[pymodule_export]
    use super::arrays::{dfa_from_table, nfa_from_rows, to_array};
    #[pymodule_export]
    use super::automaton::{PyAutomaton, from_json};
    #[pymodule_export]
    use super::batch::batch;
    #[pymodule_export]
    use super::call::Call;
    #[pymodule_export]
    use super::operations::{compare, determinize, erase, minimize, operate};
    #[pymodule_export]
    use super::read::{Reading, read_bytes, read_path, read_patterns};
    #[pymodule_export]
    use super::scan::Scan;
    #[pymodule_export]
    use super::values::from_values;
    #[pymodule_export]
    use super::words::{count_words, first_words, lint, match_labels, sample_words};
    #[pymodule_export]
    use super::write::{Writing, explain, write_bytes, write_path};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
