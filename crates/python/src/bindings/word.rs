//! Words as Python has them: a `str`, `bytes`, or a sequence of symbols.

use powerset_core::raw::byte_name;
use powerset_core::{Alphabet, AlphabetKind, SymbolId, WideAutomaton};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView, PyString, PyTuple};

use super::error::bad_input;

/// A word that other threads can hold.
pub enum Word {
    Text(String),
    Bytes(Vec<u8>),
    Tokens(Vec<String>),
}

/// Makes the words of one alphabet, in a form that [`Word::from_python`] takes back.
pub struct Speller<'a> {
    alphabet: &'a Alphabet,
    is_of_characters: bool,
}

impl Word {
    /// Fails on a token that is malformed or could be several symbols. A foreign one only rejects.
    pub fn from_python(word: &Bound<'_, PyAny>, alphabet: &Alphabet) -> PyResult<Self> {
        let (py, kind) = (word.py(), alphabet.kind());
        let tokens: Vec<String> = if let Ok(text) = word.cast::<PyString>() {
            let text = text.to_str()?;
            if kind != AlphabetKind::Bits {
                return Ok(Self::Text(text.to_owned()));
            }
            formulas_in(text)
        } else if let Ok(bytes) = word.cast::<PyBytes>() {
            return Ok(Self::Bytes(bytes.as_bytes().to_vec()));
        } else if word.is_instance_of::<PyByteArray>() || word.is_instance_of::<PyMemoryView>() {
            return Ok(Self::Bytes(PyByteArray::from(word)?.to_vec()));
        } else {
            let mut tokens = Vec::new();
            for item in word.try_iter()? {
                py.check_signals()?;
                push_tokens(&mut tokens, &item?, kind)?;
            }
            tokens
        };
        for token in &tokens {
            alphabet
                .try_symbol_of_token(token)
                .map_err(|it| bad_input(py, format!("in the word: {it}")))?;
        }
        Ok(Self::Tokens(tokens))
    }

    /// The values of `wide`'s variables in each letter of `word`.
    pub fn letters(word: &Bound<'_, PyAny>, wide: &WideAutomaton) -> PyResult<Vec<Vec<bool>>> {
        let formulas: Vec<String> = match word.cast::<PyString>() {
            Ok(text) => formulas_in(text.to_str()?),
            Err(_) => word.try_iter()?.map(|it| it?.str()?.extract()).collect::<PyResult<_>>()?,
        };
        let letters = formulas.iter().map(|it| wide.parse_letter(it)).collect::<Result<_, _>>();
        letters.map_err(|it| bad_input(word.py(), format!("in the word: {it}")))
    }

    /// At least the number of its symbols.
    pub fn size(&self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            Self::Bytes(bytes) => bytes.len(),
            Self::Tokens(tokens) => tokens.len(),
        }
    }

    /// The symbols that read it, unless some part of it is foreign.
    pub fn symbols(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        match self {
            Self::Text(text) => alphabet.symbols_of(text),
            Self::Bytes(bytes) => alphabet.symbols_of(bytes),
            Self::Tokens(tokens) => alphabet.symbols_of(tokens),
        }
    }
}

fn formulas_in(text: &str) -> Vec<String> {
    text.split_terminator(',').map(|token| token.trim().to_owned()).collect()
}

/// Over bytes, `list(b"é")` and `list("é")` are the same word as what they list.
fn push_tokens(
    tokens: &mut Vec<String>,
    item: &Bound<'_, PyAny>,
    kind: AlphabetKind,
) -> PyResult<()> {
    let text = item.str()?.to_str()?.to_owned();
    match kind {
        AlphabetKind::Bytes if let Ok(byte) = item.extract() => tokens.push(byte_name(byte)),
        AlphabetKind::Bytes if text.parse::<char>().is_ok() => {
            tokens.extend(text.bytes().map(byte_name));
        }
        _ => tokens.push(text),
    }
    Ok(())
}

impl<'py> IntoPyObject<'py> for Word {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Text(text) => text.into_bound_py_any(py),
            Self::Bytes(bytes) => Ok(PyBytes::new(py, &bytes).into_any()),
            Self::Tokens(tokens) => Ok(PyTuple::new(py, tokens)?.into_any()),
        }
    }
}

impl<'a> Speller<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let is_character = |symbol| alphabet.name(symbol).parse::<char>().is_ok();
        Self { alphabet, is_of_characters: alphabet.symbols().all(is_character) }
    }

    /// Some word that `symbols` read.
    pub fn example(&self, symbols: &[SymbolId]) -> Word {
        self.spell(symbols, self.alphabet.example_bytes(symbols))
    }

    /// The word that `symbols` read and that the libraries write as `bytes`.
    pub fn spell(&self, symbols: &[SymbolId], bytes: Vec<u8>) -> Word {
        let is_text = match self.alphabet.kind() {
            AlphabetKind::Bytes | AlphabetKind::Intervals => true,
            AlphabetKind::Explicit => self.is_of_characters,
            AlphabetKind::Numbers => {
                let text = String::from_utf8_lossy(&bytes);
                return Word::Tokens(text.split_whitespace().map(String::from).collect());
            }
            _ => false,
        };
        match is_text {
            true => {
                String::from_utf8(bytes).map_or_else(|it| Word::Bytes(it.into_bytes()), Word::Text)
            }
            false => Word::Tokens(symbols.iter().map(|&it| self.alphabet.example(it)).collect()),
        }
    }
}
