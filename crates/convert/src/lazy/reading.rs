//! From the bytes of a text, as they arrive, to the symbols of an alphabet.

use powerset_core::{Alphabet, AlphabetKind, SymbolId};

/// The symbol of each byte, for an alphabet that reads a text byte by byte.
pub(super) struct ByteSymbols {
    pub(super) symbols: [Option<SymbolId>; 256],
    is_total: bool,
}

impl ByteSymbols {
    /// `None` if a symbol of the alphabet can take several bytes.
    pub(super) fn of(alphabet: &Alphabet) -> Option<Self> {
        let is_ascii = |symbol| alphabet.name(symbol).is_ascii();
        let is_bytewise = match alphabet.kind() {
            AlphabetKind::Bytes | AlphabetKind::Numbers => true,
            AlphabetKind::Explicit => {
                alphabet.other().is_none() && alphabet.symbols().all(is_ascii)
            }
            _ => false,
        };
        is_bytewise.then(|| {
            let symbols = std::array::from_fn(|byte| Some(alphabet.symbols_of([byte as u8])?[0]));
            Self { symbols, is_total: !symbols.contains(&None) }
        })
    }

    pub(super) fn reads_all(&self, bytes: &[u8]) -> bool {
        self.is_total || bytes.iter().all(|&byte| self.symbols[usize::from(byte)].is_some())
    }
}

/// Decodes UTF-8 whose characters may be cut where one piece of the text ends.
#[derive(Default)]
pub(super) struct Characters {
    /// The first bytes of a character.
    pending: Vec<u8>,
}

impl Characters {
    /// The symbols of the characters that `bytes` complete, unless one is foreign or malformed.
    pub(super) fn read(&mut self, bytes: &[u8], alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        self.pending.extend_from_slice(bytes);
        let whole = match str::from_utf8(&self.pending) {
            Ok(text) => text.len(),
            Err(error) if error.error_len().is_none() => error.valid_up_to(),
            Err(_) => return None,
        };
        let text = str::from_utf8(&self.pending[..whole]).ok()?;
        let symbols =
            text.split_inclusive(|_| true).map(|it| alphabet.symbol_of_token(it)).collect();
        self.pending.drain(..whole);
        symbols
    }

    /// Starts a new text, and says whether the last one ended between characters.
    pub(super) fn restart(&mut self) -> bool {
        self.pending.drain(..).len() == 0
    }
}
