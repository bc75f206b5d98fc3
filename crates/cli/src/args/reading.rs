//! How inputs are read. An option here reaches every command, and a batch's journal.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use powerset_batch::{AnyAutomaton, JobInput, Origin, OutputFormat, Pipeline, SymbolChanges};
use powerset_core::LabelMode;
use powerset_io::{
    AttDialect, AttLabels, AttSymbols, Format, JflapLabels, MatchMode, PatternSyntax, ReadOptions,
};

use crate::failure::Result;
use crate::session::Session;
use crate::terminal;

/// Keeps a low `--max-memory` from making an input that reaches it look like a bad one.
const SMALLEST_SIZE_CAP: u64 = 2 << 30;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Section {
    /// Of a file with several automata, take only this one; the first is 1
    #[arg(id = "section", long, value_name = "N")]
    pub number: Option<NonZero<usize>>,
}

/// How to read, whatever the files are.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// Read this format instead of detecting it: mata, vtf, ba, timbuk, att, jflap, dot, json,
    /// table, csv, tsv, markdown, walnut, mona, aut, anml, mnrl, yaml, list or rules
    #[arg(long, value_name = "FORMAT")]
    from: Option<OutputFormat>,

    /// Start in this state, in place of those that the file marks; may be repeated
    #[arg(long, value_name = "Q")]
    start: Vec<String>,

    /// Accept in this state, in place of those that the file marks; may be repeated
    #[arg(long, value_name = "Q")]
    accept: Vec<String>,

    /// Read the moves that carry this text as ε-moves too; may be repeated
    #[arg(long, value_name = "LABEL")]
    epsilon: Vec<String>,

    /// Project away this Boolean variable, or this track of a Walnut file, counting from 0; may be
    /// repeated
    #[arg(long, value_name = "TRACK")]
    erase: Vec<String>,

    /// Make every warning about an input an error
    #[arg(long)]
    strict: bool,

    /// Which labels an accepted word keeps [default: as the input says, or all]
    #[arg(long, value_name = "WHICH")]
    labels: Option<KeptLabels>,

    /// What JFLAP labels mean. literal: what they do in JFLAP; lists: `0,1` is either and λ is ε;
    /// tokens: also, `if` is one symbol
    #[arg(long, value_name = "MEANING", default_value = "literal")]
    jflap_labels: JflapLabels,

    /// Whose AT&T text to read and write: foma, openfst or hfst [default: detect it, write foma's]
    #[arg(long, value_name = "NAME")]
    att_dialect: Option<AttDialect>,

    /// The fourth field of AT&T text is a weight, as with fstcompile --acceptor
    #[arg(long)]
    att_acceptor: bool,

    /// The OpenFst symbol table for the labels of AT&T text
    #[arg(long, value_name = "FILE", value_parser = |path: &str| AttSymbols::read_path(path).map(|it| (PathBuf::from(path), it)))]
    att_symbols: Option<(PathBuf, AttSymbols)>,

    /// Whether labels like 2 in AT&T text are names, or OpenFst's numbers [default: detect it]
    #[arg(long, value_name = "names|numbers")]
    att_labels: Option<AttLabels>,

    /// Which words get a rule's label. whole: those that match; search: those that end in a match;
    /// contains: those that hold one [default: whole]
    #[arg(long = "match", value_name = "MODE", help_heading = "Rules")]
    match_mode: Option<MatchMode>,

    /// The command's mode where `--match` is not given.
    #[arg(skip)]
    pub default_match_mode: MatchMode,

    /// Turn Unicode off: \w and \b are ASCII, and . and \xFF are single bytes
    #[arg(long, help_heading = "Rules")]
    bytes: bool,

    /// Warn about each rule that is not regular or not understood, and go on without it
    #[arg(long, help_heading = "Rules")]
    skip_unsupported: bool,

    /// How patterns are read and written. regex: as in PCRE; textbook: (0+1)*01, with ε and ∅
    #[arg(long, value_name = "NAME", default_value = "regex", help_heading = "Rules")]
    syntax: PatternSyntax,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum KeptLabels {
    /// Those of every rule that matches
    All,
    /// Only the lowest, as in a lexer
    First,
    /// None: a word is accepted or not
    None,
}

impl From<KeptLabels> for LabelMode {
    fn from(kept: KeptLabels) -> Self {
        match kept {
            KeptLabels::All => Self::All,
            KeptLabels::First => Self::First,
            KeptLabels::None => Self::None,
        }
    }
}

impl Reading {
    /// A pipeline that reads as these arguments say.
    pub fn pipeline(&self, section: &Section, session: &Session) -> Pipeline {
        let pipeline = Pipeline::new().reading(self.options(session)).move_threads(true);
        let pipeline = pipeline.symbol_changes(self.symbol_changes());
        section.number.into_iter().fold(pipeline, Pipeline::section)
    }

    /// The file of a symbol table, which no output may replace.
    pub fn symbols_file(&self) -> Option<&Path> {
        self.att_symbols.as_ref().map(|(path, _)| path.as_path())
    }

    pub fn options(&self, session: &Session) -> ReadOptions {
        let format = self.from.map(OutputFormat::format);
        let options =
            ReadOptions::new().jflap_labels(self.jflap_labels).att_acceptor(self.att_acceptor);
        // The memory limit already bounds the input, and unlike the library's cap it has a flag.
        let options =
            options.max_size(session.limits.budget().memory().limit().max(SMALLEST_SIZE_CAP));
        let options = self.att_dialect.into_iter().fold(options, ReadOptions::att_dialect);
        let options =
            self.att_symbols.iter().map(|it| it.1.clone()).fold(options, ReadOptions::att_symbols);
        let options = self.att_labels.into_iter().fold(options, ReadOptions::att_labels);
        let options =
            self.labels.map(Into::into).into_iter().fold(options, ReadOptions::label_mode);
        let match_mode = self.match_mode.unwrap_or(self.default_match_mode);
        let options = options.match_mode(match_mode).unicode(!self.bytes);
        let options = options.skip_unsupported(self.skip_unsupported).pattern_syntax(self.syntax);
        let options = self.start.iter().fold(options.strict(self.strict), ReadOptions::start);
        let options = self.accept.iter().fold(options, ReadOptions::accept);
        let options = self.epsilon.iter().fold(options, ReadOptions::epsilon);
        format.into_iter().fold(options, ReadOptions::format)
    }

    /// Warns if `--match` asks for something that inputs in these formats cannot give.
    pub fn warn_of_idle_match(&self, formats: &[Format]) {
        let mode = self.match_mode.filter(|&mode| mode != MatchMode::Whole);
        if let Some(mode) = mode.filter(|_| !formats.contains(&Format::Rules)) {
            terminal::warn(format_args!(
                "--match {mode} applies only to rules; any other automaton reads the whole word"
            ));
        }
    }

    /// Does what `--erase` asks to all the operands of a command, which messages call `name`.
    pub fn change_symbols(
        &self,
        automata: &mut [AnyAutomaton],
        name: &str,
        session: &Session,
    ) -> Result<()> {
        let changes = self.symbol_changes();
        if !changes.is_empty() {
            let idle = session.compute("erasing", |it| changes.apply(automata, it.get_budget()));
            for warning in idle.map_err(|failure| failure.about(name))? {
                terminal::warn(format_args!("{name}: {warning}"));
            }
        }
        Ok(())
    }

    fn symbol_changes(&self) -> SymbolChanges {
        self.erase.iter().fold(SymbolChanges::new(), SymbolChanges::erase)
    }

    /// Every automaton in `input`. Warnings go to the terminal.
    pub fn read(
        &self,
        input: JobInput,
        is_file: bool,
        takes_diagrams: bool,
        session: &Session,
    ) -> Result<(Vec<AnyAutomaton>, Origin)> {
        let (name, options) = (input.name(), self.options(session).budget(session.budget()));
        // Erasing a variable may leave few enough minterms.
        let options = options.diagrams(takes_diagrams || !self.erase.is_empty());
        let _held = session.limits.reserve_resident(&format!("reading {name}"))?;
        let step = session.reading(&name, is_file);
        let (document, origin) = input.read(&options)?;
        drop(step);
        document.warnings().iter().for_each(terminal::warn);
        Ok((AnyAutomaton::all_in(document), origin))
    }
}
