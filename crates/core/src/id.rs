//! Typed indexes, so that mixing up states and symbols fails to compile.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id at this position, counting from 0.
            #[inline]
            pub const fn new(index: u32) -> Self {
                Self(index)
            }

            /// The position, for indexing a slice.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// The position, as it is stored.
            #[inline]
            pub const fn as_u32(self) -> u32 {
                self.0
            }
        }
    };
}

id! {
    /// A state of an [`Nfa`](crate::Nfa).
    NfaStateId
}
id! {
    /// A state of a [`Dfa`](crate::Dfa).
    DfaStateId
}
id! {
    /// A symbol of an [`Alphabet`](crate::Alphabet).
    SymbolId
}
id! {
    /// A group of symbols on which every state of a [`Dfa`](crate::Dfa) moves alike.
    ClassId
}
id! {
    /// What accepted a word: the number of a rule, a token or a report code.
    LabelId
}

/// The most states or symbols there can be: `u32::MAX` itself is kept free to mean "none".
pub(crate) const MAX_IDS: usize = u32::MAX as usize;
