//! What a caller can say about an output.

use std::sync::Arc;

use powerset_core::Budget;

use super::read::Callback;
#[cfg(feature = "rules")]
use super::rules::PatternSyntax;
use crate::{Compression, Format};

/// How to write a file.
#[derive(Clone, Debug, Default)]
pub struct WriteOptions {
    pub(crate) format: Option<Format>,
    pub(crate) compression: Option<Compression>,
    pub(crate) budget: Budget,
    pub(super) watch: Option<Callback<dyn Fn(u64) -> bool + Send + Sync>>,
    #[cfg(feature = "jflap")]
    pub(crate) jflap_labels: crate::JflapLabels,
    #[cfg(feature = "att")]
    pub(crate) att_dialect: crate::AttDialect,
    #[cfg(feature = "rules")]
    pub(crate) pattern_syntax: PatternSyntax,
    #[cfg(feature = "code")]
    pub(crate) c_prefix: Option<String>,
}

impl WriteOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes [`write_path`](crate::write_path) write this format. Default: the one that the extension stands for.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// How a JFLAP file will be read. Only with [`Tokens`](crate::JflapLabels::Tokens) can it hold
    /// symbols of several characters. Default: as JFLAP reads it.
    #[cfg(feature = "jflap")]
    #[must_use]
    pub fn jflap_labels(mut self, labels: crate::JflapLabels) -> Self {
        self.jflap_labels = labels;
        self
    }

    /// How a pattern is spelled. Default: [`PatternSyntax::Regex`].
    #[cfg(feature = "rules")]
    #[must_use]
    pub fn pattern_syntax(mut self, syntax: PatternSyntax) -> Self {
        self.pattern_syntax = syntax;
        self
    }

    /// What every name in a C matcher starts with, before an underscore. Default: `dfa`.
    #[cfg(feature = "code")]
    #[must_use]
    pub fn c_prefix(mut self, prefix: impl Into<String>) -> Self {
        self.c_prefix = Some(prefix.into());
        self
    }

    /// Holds writing to the memory and time of `budget`. Default: [`Budget::new`].
    #[must_use]
    pub fn budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Compresses the output. Default: only a path that ends in `.gz` or `.zst`.
    #[must_use]
    pub fn compression(mut self, compression: Compression) -> Self {
        self.compression = Some(compression);
        self
    }

    /// Tells `watch`, every now and then, roughly how many bytes the search for a pattern holds. If
    /// it returns `false`, writing stops with an [`Interrupted`](std::io::ErrorKind::Interrupted)
    /// error. Other formats need no search, and never call it.
    #[must_use]
    pub fn watch(mut self, watch: impl Fn(u64) -> bool + Send + Sync + 'static) -> Self {
        self.watch = Some(Callback(Arc::new(watch)));
        self
    }

    /// The started `budget`, made to ask the watcher too.
    #[cfg(feature = "rules")]
    pub(crate) fn watched(&self, budget: &Budget) -> Budget {
        let Some(Callback(watch)) = self.watch.clone() else { return budget.clone() };
        let before = budget.memory().used();
        budget.clone().stop_when(move |now| !watch(now.memory_bytes().saturating_sub(before)))
    }
}
