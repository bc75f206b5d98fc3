//! A position in a predicate.

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    rest: &'a str,
}

/// What a predicate should have held at some point.
#[derive(Debug)]
pub struct Syntax {
    unread: usize,
    /// What would have been right there.
    pub expected: String,
}

impl Syntax {
    /// The part of `predicate` from that point on.
    pub fn found<'a>(&self, predicate: &'a str) -> &'a str {
        &predicate[predicate.len() - self.unread..]
    }
}

impl<'a> Cursor<'a> {
    pub(super) fn new(predicate: &'a str) -> Self {
        Self { rest: predicate }
    }

    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    pub(super) fn advance(&mut self, bytes: usize) -> &'a str {
        let passed;
        (passed, self.rest) = self.rest.split_at(bytes);
        passed
    }

    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn next_char(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.advance(next.len_utf8());
        Some(next)
    }

    pub(super) fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()))
    }

    /// Also skips the backslash that joins two lines.
    pub(super) fn skip_spaces(&mut self) -> &mut Self {
        loop {
            self.rest = self.rest.trim_start();
            match self.rest.strip_prefix('\\') {
                Some(next) if next.trim_start_matches([' ', '\t']).starts_with('\n') => {
                    self.rest = next;
                }
                _ => return self,
            }
        }
    }

    /// The string that opens here, with its quotes.
    pub(super) fn quoted(&mut self) -> Result<&'a str, Syntax> {
        let mut end = Self::new(&self.rest[1..]);
        while let Some(next) = end.next_char() {
            match next {
                '"' => return Ok(self.advance(self.rest.len() - end.rest.len())),
                '\\' => drop(end.next_char()),
                _ => {}
            }
        }
        Err(end.expected("a closing `\"`"))
    }

    pub(super) fn expected(&self, what: impl Into<String>) -> Syntax {
        Syntax { unread: self.rest.len(), expected: what.into() }
    }
}
