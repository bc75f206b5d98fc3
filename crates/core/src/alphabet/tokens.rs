//! From what a person types to the symbol that reads it, and back.

use crate::bytes::{byte_name, escape_invalid};
use crate::error::{Kind, excerpt};
use crate::predicate::Partition;
use crate::{Alphabet, AlphabetKind, Budget, Error, SymbolId};

impl Alphabet {
    /// The symbol that reads `token`, if just one does.
    ///
    /// | Kind | A token is |
    /// |---|---|
    /// | Explicit | the name of a symbol; any other is read by the [`other`](Self::other) symbol |
    /// | Intervals | one character, or a class such as `[a-c]` within one symbol |
    /// | Bytes | one ASCII character, an escape such as `\xff`, or a class within one symbol |
    /// | Numbers | a number, or a range within one symbol |
    /// | Bits | an assignment such as `a1 & !a0`, full enough to fall within one symbol |
    pub fn symbol_of_token(&self, token: &str) -> Option<SymbolId> {
        self.try_symbol_of_token(token).ok()?
    }

    /// Like [`symbol_of_token`](Self::symbol_of_token), and says what is wrong with a token.
    ///
    /// # Errors
    /// If it is malformed, matches nothing, or spans several symbols.
    pub fn try_symbol_of_token(&self, token: &str) -> Result<Option<SymbolId>, Error> {
        let value = match self.kind() {
            AlphabetKind::Explicit => return Ok(self.find(token).or(self.other())),
            AlphabetKind::Intervals => token.parse::<char>().ok().map(u32::from),
            AlphabetKind::Bytes => token.parse().ok().filter(char::is_ascii).map(u32::from),
            AlphabetKind::Numbers => token.parse().ok(),
            AlphabetKind::Bits => None,
        };
        match (value, self.find(token)) {
            (Some(value), _) => Ok(self.symbol_of_value(value)),
            (None, Some(named)) => Ok(Some(named)),
            (None, None) => self.symbol_around(token),
        }
    }

    /// A token that `symbol` reads: one legible character, byte or number if it has one, and
    /// otherwise its name.
    ///
    /// # Panics
    /// If the symbol is not in this alphabet.
    pub fn example(&self, symbol: SymbolId) -> String {
        let example = self.example_value(symbol).and_then(|value| match self.kind() {
            AlphabetKind::Numbers => Some(value.to_string()),
            AlphabetKind::Bytes => Some(byte_name(value as u8)),
            _ => char::from_u32(value).filter(|_| self.is_legible(value)).map(String::from),
        });
        example.unwrap_or_else(|| self.name(symbol).to_owned())
    }

    /// A text that `word` reads, to show it to a person.
    ///
    /// Spaces separate numbers and names of several characters, and commas separate formulas.
    /// Bytes that are not UTF-8 are written as `\xff`.
    ///
    /// # Panics
    /// If a symbol is not in this alphabet.
    pub fn example_text(&self, word: &[SymbolId]) -> String {
        let joined = |separator| {
            word.iter().map(|&symbol| self.example(symbol)).collect::<Vec<_>>().join(separator)
        };
        match self.kind() {
            AlphabetKind::Bytes => escape_invalid(&self.example_bytes(word)),
            AlphabetKind::Intervals => (word.iter())
                .map(|&symbol| self.example_value(symbol).and_then(char::from_u32))
                .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
            AlphabetKind::Bits => joined(", "),
            AlphabetKind::Explicit if word.iter().all(|&it| is_one_character(self.name(it))) => {
                joined("")
            }
            AlphabetKind::Explicit | AlphabetKind::Numbers => joined(" "),
        }
    }

    /// Bytes that `word` reads if this is an alphabet of bytes, and otherwise its
    /// [`example_text`](Self::example_text) as UTF-8.
    ///
    /// # Panics
    /// If a symbol is not in this alphabet.
    pub fn example_bytes(&self, word: &[SymbolId]) -> Vec<u8> {
        if self.kind() != AlphabetKind::Bytes {
            return self.example_text(word).into_bytes();
        }
        word.iter().map(|&symbol| self.example_value(symbol).unwrap_or_default() as u8).collect()
    }

    /// A letter or digit if there is one near the start of the symbol, else something legible.
    fn example_value(&self, symbol: SymbolId) -> Option<u32> {
        let mut values = self.ranges(symbol)?.iter().flat_map(Clone::clone);
        if self.kind() == AlphabetKind::Numbers {
            return values.next();
        }
        let characters = values.filter_map(char::from_u32).take(256);
        let rank = |&c: &char| (!c.is_ascii_alphanumeric(), !self.is_legible(c.into()));
        characters.min_by_key(rank).map(u32::from)
    }

    fn is_legible(&self, value: u32) -> bool {
        char::from_u32(value).is_some_and(|c| match self.kind() {
            AlphabetKind::Bytes => c.is_ascii_graphic(),
            _ => !c.is_control() && !c.is_whitespace(),
        })
    }

    /// The symbol that holds everything the predicate `token` stands for.
    fn symbol_around(&self, token: &str) -> Result<Option<SymbolId>, Error> {
        let predicates: Vec<&str> = self.own_predicates().chain([token]).collect();
        let partition = Partition::new(self.kind(), &predicates, Budget::unlimited())
            .map_err(|why| why.explain(&predicates))?;
        let owner = |&minterm| {
            let first = partition.holders(minterm)[0];
            ((first as usize) < self.len()).then(|| SymbolId::new(first)).or(self.other())
        };
        let refusal = |message| Err(Error(Kind::Predicate(message)));
        let mut owners = partition.minterms(self.len()).iter().map(owner);
        let token = excerpt(token);
        let Some(first) = owners.next() else {
            return refusal(format!("nothing satisfies `{token}`"));
        };
        let Some(second) = owners.find(|&other| other != first) else { return Ok(first) };
        let [first, second] = [first, second].map(|owner| match owner {
            Some(symbol) => format!("`{}`", excerpt(self.name(symbol))),
            None => "no symbol".to_owned(),
        });
        refusal(format!("`{token}` could be {first} or {second}; narrow it down to one"))
    }
}

fn is_one_character(name: &str) -> bool {
    name.parse::<char>().is_ok()
}
