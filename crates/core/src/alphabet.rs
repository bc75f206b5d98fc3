//! The ordered, named symbols that an automaton reads.

use std::cmp::Ordering;
use std::fmt;

use crate::SymbolId;
use crate::names::Interner;

/// Distinct symbols in a fixed order. The order decides how DFA states are numbered.
///
/// ε is not a symbol.
///
/// ```
/// use powerset_core::Alphabet;
///
/// let alphabet: Alphabet = ["if", "then"].into_iter().collect();
/// let then = alphabet.find("then").unwrap();
/// assert_eq!((then.index(), alphabet.name(then)), (1, "then"));
/// ```
#[derive(Clone, Default)]
pub struct Alphabet {
    symbols: Interner,
    kind: AlphabetKind,
    other: Option<SymbolId>,
}

/// What the names of an [`Alphabet`]'s symbols mean.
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

impl Alphabet {
    /// An alphabet without symbols.
    pub fn new() -> Self {
        Self::default()
    }

    /// The symbol called `name`, which is added at the end if it is new.
    #[inline]
    pub fn insert(&mut self, name: &str) -> SymbolId {
        SymbolId::new(self.symbols.intern(name))
    }

    /// The symbol called `name`.
    pub fn find(&self, name: &str) -> Option<SymbolId> {
        self.symbols.find(name).map(SymbolId::new)
    }

    /// The name of a symbol.
    ///
    /// # Panics
    /// If the symbol is not in this alphabet.
    #[inline]
    pub fn name(&self, symbol: SymbolId) -> &str {
        self.symbols.names().get(symbol.as_u32())
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.symbols.names().len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every symbol, in order.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = SymbolId> + Clone + use<> {
        (0..self.len() as u32).map(SymbolId::new)
    }

    /// What the names mean.
    pub fn kind(&self) -> AlphabetKind {
        self.kind
    }

    /// Says what the names mean. Default: [`AlphabetKind::Explicit`].
    pub fn set_kind(&mut self, kind: AlphabetKind) {
        self.kind = kind;
    }

    /// The symbol that stands for every token without a symbol of its own: a table's `else`.
    pub fn other(&self) -> Option<SymbolId> {
        self.other
    }

    /// Like [`insert`](Self::insert), and makes that symbol the [`other`](Self::other) one.
    pub fn insert_other(&mut self, name: &str) -> SymbolId {
        let symbol = self.insert(name);
        self.other = Some(symbol);
        symbol
    }

    /// The same symbols in natural order (`a2` before `a10`), and the new id of each old one.
    pub(crate) fn sorted(&self) -> (Self, Vec<SymbolId>) {
        let mut order: Vec<SymbolId> = self.symbols().collect();
        order.sort_by(|&left, &right| natural_order(self.name(left), self.name(right)));
        let mut sorted = Self { kind: self.kind, ..Self::default() };
        let mut new_ids = vec![SymbolId::default(); self.len()];
        for old in order {
            new_ids[old.index()] = sorted.insert(self.name(old));
        }
        sorted.other = self.other.map(|old| new_ids[old.index()]);
        (sorted, new_ids)
    }
}

/// Orders by the text before any trailing digits, then by those digits as a number.
fn natural_order(left: &str, right: &str) -> Ordering {
    fn key(name: &str) -> (&str, usize, &str) {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem, name.len(), name)
    }
    key(left).cmp(&key(right))
}

impl<S: AsRef<str>> FromIterator<S> for Alphabet {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut alphabet = Self::new();
        for name in names {
            alphabet.insert(name.as_ref());
        }
        alphabet
    }
}

impl PartialEq for Alphabet {
    fn eq(&self, that: &Self) -> bool {
        (self.symbols.names(), self.kind, self.other)
            == (that.symbols.names(), that.kind, that.other)
    }
}

impl Eq for Alphabet {}

impl fmt::Debug for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.symbols().map(|symbol| self.name(symbol))).finish()
    }
}
