//! What a caller can say about an input.

use std::fmt;
use std::sync::Arc;

use crate::Format;

/// How to read a file.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) max_size: u64,
    pub(crate) start: Vec<String>,
    pub(crate) accepting: Vec<String>,
    pub(crate) epsilons: Vec<String>,
    pub(crate) is_strict: bool,
    #[cfg(feature = "jflap")]
    pub(crate) jflap_labels: crate::JflapLabels,
    pub(crate) watch: Option<Watch>,
    #[cfg(feature = "att")]
    pub(crate) att: super::att::AttReading,
}

#[derive(Clone)]
pub(crate) struct Watch(pub(crate) Arc<dyn Fn(u64) -> bool + Send + Sync>);

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Watch")
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            max_size: 2 << 30,
            start: Vec::new(),
            accepting: Vec::new(),
            epsilons: Vec::new(),
            is_strict: false,
            watch: None,
            #[cfg(feature = "jflap")]
            jflap_labels: crate::JflapLabels::default(),
            #[cfg(feature = "att")]
            att: Default::default(),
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

    /// What the labels of a JFLAP file mean. Default: what they mean to JFLAP.
    #[cfg(feature = "jflap")]
    #[must_use]
    pub fn jflap_labels(mut self, labels: crate::JflapLabels) -> Self {
        self.jflap_labels = labels;
        self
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
    #[must_use]
    pub fn watch(mut self, watch: impl Fn(u64) -> bool + Send + Sync + 'static) -> Self {
        self.watch = Some(Watch(Arc::new(watch)));
        self
    }
}
