//! Makes and reads the symbol tables that OpenFst needs beside AT&T text.

use std::collections::HashSet;
use std::path::Path;
use std::str::FromStr;

use powerset_core::Meter;

use super::spelling::RULE;
use super::write;
use crate::decode::decode;
use crate::emit::SpelledSymbols;
use crate::error::excerpt;
use crate::load::load_path;
use crate::options::att::SymbolTable;
use crate::source::{Source, end_of, lines};
use crate::{AttSymbols, Automaton, Error, ReadOptions, WriteOptions};

impl AttSymbols {
    /// The table with which `fstcompile` reads `automaton` once it is written with `options`.
    ///
    /// # Errors
    /// If OpenFst could not read a symbol as the chosen dialect spells it.
    pub fn for_automaton<'a>(
        automaton: impl Into<Automaton<'a>>,
        options: &WriteOptions,
    ) -> Result<Self, Error> {
        let (automaton, dialect) = (automaton.into(), options.att_dialect);
        let (alphabet, spell) = (automaton.alphabet(), write::speller(automaton, dialect));
        let symbols = SpelledSymbols::spell(alphabet, |symbol, name| {
            spell(symbol, name).filter(|label| !label.contains(' '))
        });
        if let Some(lost) = symbols.first_missing(alphabet.symbols()) {
            let name = excerpt(alphabet.name(lost));
            return Err(Error::new(format!("a symbol table cannot hold `{name}` ({RULE})")));
        }
        let names: Vec<&str> = symbols.texts().collect();
        let mut table = SymbolTable::default();
        table.insert(dialect.epsilon(), 0);
        names.iter().zip(numbers_for(&names)).for_each(|(name, it)| _ = table.insert(name, it));
        Ok(table.finish())
    }

    /// Reads a table from a file.
    ///
    /// # Errors
    /// If the file cannot be read, a line is not a name and a number, or a name has two numbers.
    pub fn read_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, options) = (path.as_ref(), ReadOptions::new());
        let name = path.display().to_string();
        let budget = options.start_budget();
        let meter = &Meter::new(&budget);
        let text = load_path(path, &options, meter, |steps| {
            let mut bytes = steps.first()?;
            steps.append_rest(&mut bytes).map(|()| bytes)
        });
        let text = text.and_then(|bytes| decode(bytes, meter));
        Self::parse(&text.map_err(|error| error.in_file(&name))?.0, &name)
    }

    fn parse(text: &str, name: &str) -> Result<Self, Error> {
        let options = ReadOptions::new();
        let budget = options.start_budget();
        let meter = Meter::new(&budget);
        let source = Source::new(text, name, &options, &meter);
        let mut table = SymbolTable::default();
        for line in lines(text) {
            let mut fields = line.split_ascii_whitespace();
            let Some(symbol) = fields.next() else { continue };
            let field = fields.next().unwrap_or(end_of(line));
            let number =
                field.parse().map_err(|_| source.expected(field, "the symbol's number"))?;
            if let Some(stray) = fields.next() {
                return Err(source.expected(stray, "the end of the line"));
            }
            source.hold(1, 192 + 2 * symbol.len())?;
            if table.insert(symbol, number).is_some_and(|earlier| earlier != number) {
                return Err(source.error(symbol, "this symbol already has another number"));
            }
        }
        Ok(table.finish())
    }
}

/// The numbers from 1. If one symbol's number would then be another's name, as with `0`, `1` and
/// `2`, all that are names are passed over, so that a text shows which of the two it holds.
fn numbers_for(names: &[&str]) -> impl Iterator<Item = u64> {
    let numeric =
        names.iter().zip(1..).filter_map(|(name, place)| Some((name.parse().ok()?, place)));
    let is_anothers =
        |(name, place): (u64, u64)| name != place && (1..=names.len() as u64).contains(&name);
    let is_confusing = numeric.clone().any(is_anothers);
    let avoided: HashSet<u64> = numeric.map(|(name, _)| name).filter(|_| is_confusing).collect();
    (1..).filter(move |number| !avoided.contains(number))
}

impl FromStr for AttSymbols {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text, "symbol table")
    }
}
