//! What AT&T text does not say of itself: whose dialect it is, and what its labels stand for.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use crate::keywords::keywords;

/// Whose AT&T text it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AttDialect {
    /// ε is `@0@`, state 0 starts, and only tabs part the fields. HFST reads this too, and so does
    /// `fstcompile` with [a symbol table](AttSymbols), unless a symbol holds a space.
    #[default]
    Foma,
    /// ε is `<eps>` or the number 0, and the first line names the start state.
    OpenFst,
    /// As foma, with `@_SPACE_@` and `@_TAB_@` in symbols and `--` between automata.
    Hfst,
}

impl AttDialect {
    pub(crate) fn epsilon(self) -> &'static str {
        if self == Self::OpenFst { "<eps>" } else { "@0@" }
    }
}

keywords!(AttDialect { Foma => "foma", OpenFst => "openfst", Hfst => "hfst" });

/// What the labels of AT&T text are, when they look like numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AttLabels {
    /// The names of symbols, as `fstprint` writes them when it has a symbol table.
    Names,
    /// OpenFst's numbers for the symbols, of which 0 is ε.
    Numbers,
}

keywords!(AttLabels { Names => "names", Numbers => "numbers" });

/// What the user has said about an input.
#[derive(Clone, Debug, Default)]
pub(crate) struct AttReading {
    pub(crate) dialect: Option<AttDialect>,
    pub(crate) is_acceptor: bool,
    pub(crate) symbols: Option<AttSymbols>,
}

/// An OpenFst symbol table: a name and its number on each line. Number 0 is ε.
///
/// It parses from that text and displays as it.
///
/// ```
/// use powerset_io::{AttSymbols, Format, ReadOptions};
///
/// let symbols: AttSymbols = "<eps> 0\nyes 1\nno 2\n".parse()?;
/// let options = ReadOptions::new().format(Format::Att).att_symbols(symbols);
/// let nfa = powerset_io::read(&b"0 1 2\n1\n"[..], "numbers", &options)?.into_nfa()?;
/// assert!(nfa.accepts(nfa.alphabet().find("no")));
/// # Ok::<(), powerset_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AttSymbols(Arc<SymbolTable>);

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct SymbolTable {
    /// Of several names for one number, the first.
    names: BTreeMap<u64, String>,
    numbers: BTreeMap<String, u64>,
}

impl AttSymbols {
    /// The name of each number, and the number of each name.
    #[cfg(all(feature = "code", feature = "jflap", feature = "rules"))]
    pub(super) fn entries(&self) -> (&BTreeMap<u64, String>, &BTreeMap<String, u64>) {
        (&self.0.names, &self.0.numbers)
    }

    /// The names in the order of their numbers, without ε.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.names.range(1..).map(|(_, name)| name.as_str())
    }

    pub(crate) fn number_of(&self, name: &str) -> Option<u64> {
        self.0.numbers.get(name).copied()
    }

    pub(crate) fn name_of(&self, number: u64) -> Option<&str> {
        self.0.names.get(&number).map(String::as_str)
    }
}

impl SymbolTable {
    /// Returns the number that the name had before.
    pub(crate) fn insert(&mut self, name: &str, number: u64) -> Option<u64> {
        self.names.entry(number).or_insert_with(|| name.to_owned());
        self.numbers.insert(name.to_owned(), number)
    }

    pub(crate) fn finish(self) -> AttSymbols {
        AttSymbols(Arc::new(self))
    }
}

impl fmt::Display for AttSymbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.names.iter().try_for_each(|(number, name)| writeln!(f, "{name}\t{number}"))
    }
}
