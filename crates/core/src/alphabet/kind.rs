//! What the symbols of an alphabet stand for.

/// What the names of an [`Alphabet`](crate::Alphabet)'s symbols mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AlphabetKind {
    /// Each symbol is one letter or token.
    #[default]
    Explicit,
    /// Each name is a Boolean formula, and no assignment satisfies two of them.
    Bits,
    /// Each name is a character class such as `[a-z]`, and no character is in two of them.
    Intervals,
    /// Each name is a union of integer ranges such as `[10-55]`, and no number is in two of them.
    Numbers,
    /// Each name is a class of bytes such as `[\x80-\xbf]`, and no byte is in two of them.
    Bytes,
}

impl AlphabetKind {
    /// Whether a symbol is a set of characters, numbers or bytes.
    pub(crate) fn has_values(self) -> bool {
        matches!(self, Self::Intervals | Self::Numbers | Self::Bytes)
    }

    /// The last character, number or byte. The first is 0.
    pub(crate) fn last_value(self) -> u32 {
        match self {
            Self::Numbers => u32::MAX,
            Self::Bytes => u8::MAX.into(),
            _ => char::MAX.into(),
        }
    }

    /// What an automaton over such an alphabet reads, for messages.
    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Explicit => "named symbols",
            Self::Bits => "Boolean variables",
            Self::Intervals => "characters",
            Self::Numbers => "numbers",
            Self::Bytes => "bytes",
        }
    }
}
