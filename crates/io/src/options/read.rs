//! What a caller can say about an input.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{fmt, io};

use powerset_core::{Budget, LabelMode};

use super::WriteOptions;

#[cfg(feature = "rules")]
use super::rules::{MatchMode, PatternSyntax, RuleReading};
use crate::{Error, Format};

/// How to read a file.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) max_size: u64,
    pub(crate) budget: Budget,
    pub(crate) start: Vec<String>,
    pub(crate) accepting: Vec<String>,
    pub(crate) epsilons: Vec<String>,
    pub(crate) is_strict: bool,
    pub(crate) reads_diagrams: bool,
    pub(crate) labels: Option<LabelMode>,
    #[cfg(feature = "jflap")]
    pub(crate) jflap_labels: crate::JflapLabels,
    pub(crate) watch: Option<Callback<dyn Fn(u64) -> bool + Send + Sync>>,
    pub(crate) stop: Option<Callback<dyn Fn() -> bool + Send + Sync>>,
    #[cfg(feature = "att")]
    pub(crate) att: super::att::AttReading,
    #[cfg(feature = "rules")]
    pub(crate) rules: RuleReading,
    #[cfg(feature = "att")]
    pub(crate) att_labels: Option<super::att::AttLabels>,
}

pub(crate) struct Callback<F: ?Sized>(pub(super) Arc<F>);

// A callback is only ever asked whether to go on, so its panic leaves the options whole.
impl<F: ?Sized> UnwindSafe for Callback<F> {}
impl<F: ?Sized> RefUnwindSafe for Callback<F> {}

impl<F: ?Sized> Clone for Callback<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: ?Sized> fmt::Debug for Callback<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            max_size: 2 << 30,
            budget: Budget::new(),
            start: Vec::new(),
            accepting: Vec::new(),
            epsilons: Vec::new(),
            is_strict: false,
            reads_diagrams: false,
            labels: None,
            watch: None,
            stop: None,
            #[cfg(feature = "jflap")]
            jflap_labels: crate::JflapLabels::default(),
            #[cfg(feature = "att")]
            att: Default::default(),
            #[cfg(feature = "rules")]
            rules: Default::default(),
            #[cfg(feature = "att")]
            att_labels: None,
        }
    }
}

impl ReadOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the content looks like. Default: detect it.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Gives [wide automata](crate::Document::wide_automata) for an input that holds decision
    /// diagrams, or Boolean formulas that make too many minterms. If not, every input is read as
    /// ordinary NFAs, and too many minterms are an error. Default: `false`.
    #[must_use]
    pub fn diagrams(mut self, is_on: bool) -> Self {
        self.reads_diagrams = is_on;
        self
    }

    /// What the labels of a JFLAP file mean. Default: what they mean to JFLAP.
    #[cfg(feature = "jflap")]
    #[must_use]
    pub fn jflap_labels(mut self, labels: crate::JflapLabels) -> Self {
        self.jflap_labels = labels;
        self
    }

    /// Which words get a rule's label. Default: [`MatchMode::Whole`].
    #[cfg(feature = "rules")]
    #[must_use]
    pub fn match_mode(mut self, mode: MatchMode) -> Self {
        self.rules.mode = mode;
        self
    }

    /// How rules are spelled. Default: [`PatternSyntax::Regex`].
    #[cfg(feature = "rules")]
    #[must_use]
    pub fn pattern_syntax(mut self, syntax: PatternSyntax) -> Self {
        self.rules.syntax = syntax;
        self
    }

    /// Whether patterns match characters, as UTF-8. If not, `\w` and `\b` are ASCII, and `.` and
    /// `\xFF` are single bytes. Default: `true`.
    #[cfg(feature = "rules")]
    #[must_use]
    pub fn unicode(mut self, is_on: bool) -> Self {
        self.rules.unicode = is_on;
        self
    }

    /// Leaves out, with a warning, each rule that would be an error. The others keep their numbers.
    /// Default: `false`.
    #[cfg(feature = "rules")]
    #[must_use]
    pub fn skip_unsupported(mut self, skips: bool) -> Self {
        self.rules.skips_unsupported = skips;
        self
    }

    /// Holds reading to the memory and time of `budget`. The memory is given back when reading
    /// ends, so a caller who keeps the automata [reserves](Budget::reserve) their
    /// [size](powerset_core::Nfa::memory_bytes). Default: [`Budget::new`].
    #[must_use]
    pub fn budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// The options for writing a result that is to be read as its input was.
    #[must_use]
    pub fn for_writing(&self) -> WriteOptions {
        let options = WriteOptions::new();
        #[cfg(feature = "rules")]
        let options = options.pattern_syntax(self.rules.syntax);
        #[cfg(feature = "jflap")]
        let options = options.jflap_labels(self.jflap_labels);
        #[cfg(feature = "att")]
        let options = options.att_dialect(self.att.dialect.unwrap_or_default());
        options
    }

    /// Refuses an input of more bytes than this, counted after decompression. Default: 2 GiB.
    ///
    /// The text is held in memory while it is parsed.
    #[must_use]
    pub fn max_size(mut self, bytes: u64) -> Self {
        self.max_size = bytes;
        self
    }

    /// Calls `watch` after each megabyte that is loaded, with the bytes so far, counted after
    /// decompression. If it returns `false`, reading stops with an error. Default: none.
    ///
    /// Rules stand for more than their text, so they also report two bytes for each state and move.
    #[must_use]
    pub fn watch(mut self, watch: impl Fn(u64) -> bool + Send + Sync + 'static) -> Self {
        self.watch = Some(Callback(Arc::new(watch)));
        self
    }

    /// Which labels of accepting states count. Default: as the input says, or else all.
    #[must_use]
    pub fn label_mode(mut self, mode: LabelMode) -> Self {
        self.labels = Some(mode);
        self
    }

    /// Asks `must_stop` every now and then, while the text is loaded and while it is parsed. If it
    /// returns `true`, reading stops with an [`Interrupted`](std::io::ErrorKind::Interrupted) error.
    /// A [budget](Self::budget) can do the same. Default: never.
    #[must_use]
    pub fn stop_when(mut self, must_stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.stop = Some(Callback(Arc::new(must_stop)));
        self
    }

    /// The budget of a reading that begins now. It is cancelled for good once `stop` has said so.
    pub(crate) fn start_budget(&self) -> Budget {
        let budget = self.budget.start();
        let Some(must_stop) = self.stop.clone() else { return budget };
        let has_said_so = AtomicBool::new(false);
        budget.stop_when(move |_| {
            if !has_said_so.load(Relaxed) && (must_stop.0)() {
                has_said_so.store(true, Relaxed);
            }
            has_said_so.load(Relaxed)
        })
    }

    /// Tells the [`watch`](Self::watch) that this many bytes are loaded, and fails if it says stop.
    pub(crate) fn poll_loaded(&self, bytes: u64) -> Result<(), Error> {
        if self.watch.as_ref().is_none_or(|watch| (watch.0)(bytes)) {
            return Ok(());
        }
        Err(io::Error::new(io::ErrorKind::Interrupted, "reading was stopped").into())
    }
}
