//! The ordered, named symbols that an automaton reads, and what they mean.

mod common;
mod kind;
mod sets;
mod tokens;
mod values;

use std::cmp::Ordering;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

pub(crate) use common::CommonAlphabet;
pub use kind::AlphabetKind;
use values::ValueIndex;

use crate::names::Interner;
use crate::{Error, SymbolId};

/// Distinct symbols in a fixed order. The order decides how DFA states are numbered.
///
/// A symbol is a plain name or, by the alphabet's [kind](AlphabetKind), a set of characters,
/// numbers, bytes or assignments to bits, which its name spells. ε is not a symbol.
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
    declaration: Option<Arc<str>>,
    /// Made when it is first needed, and dropped by any change.
    values: OnceLock<Arc<Result<ValueIndex, Error>>>,
}

impl Alphabet {
    /// An alphabet without symbols.
    pub fn new() -> Self {
        Self::default()
    }

    /// The symbol called `name`, which is added at the end if it is new.
    #[inline]
    pub fn insert(&mut self, name: &str) -> SymbolId {
        self.values.take();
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
        self.values.take();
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

    /// The characters, numbers or bytes in a symbol, as sorted ranges that do not touch.
    ///
    /// It is `None` for plain names, for formulas, and in an alphabet that is not
    /// [valid](Self::validate).
    ///
    /// # Panics
    /// If the symbol is not in this alphabet.
    pub fn ranges(&self, symbol: SymbolId) -> Option<&[RangeInclusive<u32>]> {
        self.kind.has_values().then(|| self.value_ranges(symbol).ok())?
    }

    /// The symbol whose [ranges](Self::ranges) hold a code point, number or byte.
    pub fn symbol_of_value(&self, value: u32) -> Option<SymbolId> {
        self.kind.has_values().then(|| self.values().ok()?.symbol(value))?
    }

    /// The line with which a file declared these symbols, for a writer of the same format. It has
    /// no meaning here, and does not count in comparisons.
    pub fn declaration(&self) -> Option<&str> {
        self.declaration.as_deref()
    }

    /// Sets the [`declaration`](Self::declaration).
    pub fn set_declaration(&mut self, declaration: &str) {
        self.declaration = Some(declaration.into());
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        let values = self.values.get().and_then(|index| index.as_ref().as_ref().ok());
        self.symbols.memory_bytes()
            + self.declaration.as_deref().map_or(0, str::len)
            + values.map_or(0, ValueIndex::memory_bytes)
    }

    fn value_ranges(&self, symbol: SymbolId) -> Result<&[RangeInclusive<u32>], Error> {
        Ok(self.values()?.ranges(symbol))
    }

    fn values(&self) -> Result<&ValueIndex, Error> {
        let index = self.values.get_or_init(|| {
            let names: Vec<&str> = self.own_predicates().collect();
            Arc::new(ValueIndex::new(self.kind, &names, self.other))
        });
        index.as_ref().as_ref().map_err(Error::clone)
    }

    /// The names in order, but `\false` for the `other` symbol, which holds nothing of its own.
    pub(crate) fn own_predicates(&self) -> impl Iterator<Item = &str> {
        self.symbols().map(|it| if Some(it) == self.other { "\\false" } else { self.name(it) })
    }

    /// The same symbols in natural order (`a2` before `a10`), and the new id of each old one.
    pub(crate) fn sorted(&self) -> (Self, Vec<SymbolId>) {
        let mut order: Vec<SymbolId> = self.symbols().collect();
        order.sort_by(|&left, &right| natural_order(self.name(left), self.name(right)));
        let mut sorted =
            Self { kind: self.kind, declaration: self.declaration.clone(), ..Self::default() };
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
