//! The options of a job: how its input is read, which DFA is built, and how that is written.

use std::num::NonZero;

use powerset_convert::{Method, Sets};
use powerset_core::Naming;
use powerset_io::{ReadOptions, WriteOptions};
use xxhash_rust::xxh3::xxh3_64;

use crate::limits::Limits;
use crate::output_format::OutputFormat;
use crate::symbol_changes::SymbolChanges;

/// The release since which the same input and options have given the same output. Raising it makes
/// a resumed batch redo what earlier releases wrote.
const OUTPUTS_UNCHANGED_SINCE: &str = "0.1.0";

/// What is done to each input: the options of a [`Job`](crate::Job) or a [`Batch`](crate::Batch).
///
/// By default it reads any format, builds the subset DFA, and writes that in the input's format.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Pipeline {
    pub(crate) reading: ReadOptions,
    pub(crate) section: Option<NonZero<usize>>,
    pub(crate) symbol_changes: SymbolChanges,
    pub(crate) minimize: bool,
    pub(crate) method: Method,
    pub(crate) complete: bool,
    pub(crate) all_subsets: bool,
    pub(crate) naming: Option<Naming>,
    pub(crate) keep_subsets: bool,
    pub(crate) sets: Sets,
    pub(crate) moves_threads: bool,
    pub(crate) verify: bool,
    pub(crate) output_format: Option<OutputFormat>,
    pub(crate) writing: Option<WriteOptions>,
    pub(crate) limits: Limits,
    #[cfg(feature = "cluster")]
    pub(crate) beyond_memory: Option<powerset_cluster::Setup>,
}

impl Pipeline {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// How inputs are read. The [`limits`](Self::limits) take the place of their budget.
    pub fn reading(mut self, options: ReadOptions) -> Self {
        self.reading = options;
        self
    }

    /// Of a file with several automata, takes only this one; the first is 1. Default: all.
    pub fn section(mut self, number: NonZero<usize>) -> Self {
        self.section = Some(number);
        self
    }

    /// What is done to the symbols of each input once it is read. Default: nothing.
    pub fn symbol_changes(mut self, changes: SymbolChanges) -> Self {
        self.symbol_changes = changes;
        self
    }

    /// Builds the minimal DFA, which has no subsets to keep or be named by. Default: off.
    pub fn minimize(mut self, minimize: bool) -> Self {
        self.minimize = minimize;
        self
    }

    /// Forces a way to minimize; the result is the same. Default: [`Method::Auto`].
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Adds the sink state if a move is missing. Default: off.
    pub fn complete(mut self, complete: bool) -> Self {
        self.complete = complete;
        self
    }

    /// Keeps the unreachable subsets too, unless the DFA is minimized. Default: off.
    pub fn all_subsets(mut self, all: bool) -> Self {
        self.all_subsets = all;
        self
    }

    /// How states are named. Default: by subsets in tables and pictures of small DFAs, else by ids.
    pub fn naming(mut self, naming: Naming) -> Self {
        self.naming = Some(naming);
        self
    }

    /// Keeps the subset behind each state, which JSON output then holds. Default: off.
    pub fn keep_subsets(mut self, keep: bool) -> Self {
        self.keep_subsets = keep;
        self
    }

    /// Forces a set representation; the result is the same. Default: [`Sets::Auto`].
    pub fn sets(mut self, sets: Sets) -> Self {
        self.sets = sets;
        self
    }

    /// As [`Config::move_threads`](powerset_convert::Config::move_threads). Default: off.
    pub fn move_threads(mut self, moves_threads: bool) -> Self {
        self.moves_threads = moves_threads;
        self
    }

    /// Checks each DFA against its input, by a route that does not share the engine. Default: off.
    pub fn verify(mut self, verify: bool) -> Self {
        self.verify = verify;
        self
    }

    /// The format and compression of the outputs. Default: what a job's output is named as, or else the input's.
    pub fn output_format(mut self, format: impl Into<OutputFormat>) -> Self {
        self.output_format = Some(format.into());
        self
    }

    /// The dialects in which outputs are written; format and compression belong in the
    /// [output format](Self::output_format). Default: those that [`reading`](Self::reading) names.
    pub fn writing(mut self, options: WriteOptions) -> Self {
        self.writing = Some(options);
        self
    }

    /// What bounds each job. Default: [`Limits::new`].
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Lets a job go on on disk, or run on several machines; the result is the same. A batch can
    /// only do the first, and resumes checkpoints if it resumes. Default: neither.
    #[cfg(feature = "cluster")]
    pub fn beyond_memory(mut self, setup: powerset_cluster::Setup) -> Self {
        self.beyond_memory = Some(setup);
        self
    }

    /// A hash of the options that an output depends on, or vouches for. The journal keeps it.
    ///
    /// The text behind it must stay as it is for options that exist, or old journals stop matching.
    /// A new option is appended, and only when it is set.
    pub(crate) fn fingerprint(&self, writes_outputs: bool) -> u64 {
        let Self {
            reading,
            section,
            symbol_changes,
            minimize,
            complete,
            all_subsets,
            naming,
            keep_subsets,
            verify,
            output_format,
            writing,
            method: _,
            sets: _,
            moves_threads: _,
            limits: _,
            #[cfg(feature = "cluster")]
                beyond_memory: _,
        } = self;
        let reading = reading.fingerprint();
        let section = section.map_or("None".to_owned(), |number| format!("Some({number})"));
        let to = output_format.map_or("None".to_owned(), OutputFormat::fingerprint);
        let naming = match naming {
            None => "None",
            Some(Naming::Subsets) => "Some(Subsets)",
            Some(Naming::Letters) => "Some(Letters)",
            Some(_) => "Some(Ids)",
        };
        let no_output = !writes_outputs;
        let mut text = format!(
            "(\"{OUTPUTS_UNCHANGED_SINCE}\", Section {{ number: {section} }}, {reading}, \
             Writing {{ to: {to} }}, ({minimize}, {complete}, {all_subsets}, {naming}, \
             {keep_subsets}, {verify}, {no_output}))"
        );
        text.extend(writing.iter().map(WriteOptions::fingerprint));
        text += &symbol_changes.fingerprint();
        xxh3_64(text.as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use powerset_io::{AttDialect, Compression, Format};

    use super::*;

    /// These are the values of 0.2.0. If one changes, its users' batches begin again.
    #[test]
    fn fingerprints_stay_as_they_were() {
        let writing = WriteOptions::new().format(Format::Att).compression(Compression::Gzip);
        let reading = ReadOptions::new().format(Format::Mata).start("it's \"é\"\n").strict(true);
        let pipelines = [
            Pipeline::new(),
            Pipeline::new().minimize(true).naming(Naming::Letters).section(NonZero::<usize>::MIN),
            Pipeline::new().reading(reading).output_format("png".parse::<OutputFormat>().unwrap()),
            Pipeline::new().writing(writing.att_dialect(AttDialect::OpenFst).watch(|_| true)),
        ];
        assert_eq!(
            pipelines.map(|it| it.fingerprint(true)),
            [0xbf83e07fa8ffa765, 0xa87b9d66dd2239a7, 0xdf49c2f19e9fef0f, 0x2d3cbc0412560df9]
        );
    }
}
