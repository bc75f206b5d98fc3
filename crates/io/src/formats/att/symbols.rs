//! Makes and reads the symbol tables that OpenFst needs beside AT&T text.

use std::path::Path;
use std::str::FromStr;

use super::write;
use crate::decode::decode;
use crate::error::excerpt;
use crate::load::{Extent, load_path};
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
        let (alphabet, dialect) = (automaton.into().alphabet(), options.att_dialect);
        let mut table = SymbolTable::default();
        table.insert(dialect.epsilon(), 0);
        for (symbol, number) in alphabet.symbols().zip(1..) {
            let name = write::spell(alphabet, symbol, dialect).filter(|name| !name.contains(' '));
            let name = name.ok_or_else(|| {
                let name = excerpt(alphabet.name(symbol));
                Error::new(format!("a symbol table cannot hold `{name}` ({})", write::RULE))
            })?;
            table.insert(&name, number);
        }
        Ok(table.finish())
    }

    /// Reads a table from a file.
    ///
    /// # Errors
    /// If the file cannot be read, a line is not a name and a number, or a name has two numbers.
    pub fn read_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, options) = (path.as_ref(), ReadOptions::new());
        let name = path.display().to_string();
        let text = load_path(path, Extent::Whole, &options).and_then(decode);
        Self::parse(&text.map_err(|error| error.in_file(&name))?.0, &name)
    }

    fn parse(text: &str, name: &str) -> Result<Self, Error> {
        let options = ReadOptions::new();
        let source = Source::new(text, name, &options);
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
            if table.insert(symbol, number).is_some_and(|earlier| earlier != number) {
                return Err(source.error(symbol, "this symbol already has another number"));
            }
        }
        Ok(table.finish())
    }
}

impl FromStr for AttSymbols {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text, "symbol table")
    }
}
