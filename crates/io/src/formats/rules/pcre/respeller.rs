//! The state of the pass that turns a pattern into the spelling of regex-syntax.

use crate::error::excerpt;
use crate::formats::rules::remark::Remark;
use crate::formats::rules::rule::Flags;

/// The flags that change how the text of a group is read.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// White space and comments are dropped here, because regex-syntax would drop them inside
    /// classes too.
    pub(super) extended: bool,
    pub(super) unicode: bool,
}

pub(super) struct Respeller<'a> {
    pattern: &'a str,
    pub(super) at: usize,
    pub(super) out: String,
    /// Where each token starts, in `out` and in `pattern`.
    tokens: Vec<(usize, usize)>,
    pub(super) scope: Scope,
    pub(super) outer_scopes: Vec<Scope>,
    pub(super) capture_count: usize,
    pub(super) unicode_class_count: usize,
    pub(super) unicode_bracket_count: usize,
    pub(super) bracketed_bytes: usize,
    pub(super) may_fold_case: bool,
    pub(super) doubts: Vec<Remark>,
}

/// A point to come back to, when one reading of a class has failed.
pub(super) struct Checkpoint([usize; 4]);

impl<'a> Respeller<'a> {
    pub(super) fn new(pattern: &'a str, flags: Flags) -> Self {
        Self {
            pattern,
            at: 0,
            out: String::with_capacity(pattern.len() + 16),
            tokens: Vec::with_capacity(pattern.len() + 1),
            scope: Scope { extended: flags.extended, unicode: flags.unicode },
            outer_scopes: Vec::new(),
            capture_count: 0,
            unicode_class_count: 0,
            unicode_bracket_count: 0,
            bracketed_bytes: 0,
            may_fold_case: flags.ignores_case,
            doubts: Vec::new(),
        }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.pattern[self.at..]
    }

    /// What was read from `start` on.
    pub(super) fn since(&self, start: usize) -> &'a str {
        &self.pattern[start..self.at]
    }

    pub(super) fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let is_next = self.rest().starts_with(prefix);
        self.at += if is_next { prefix.len() } else { 0 };
        is_next
    }

    /// Takes up to `most` characters.
    pub(super) fn take_while(&mut self, most: usize, keep: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        let taken = self.rest().chars().take(most).take_while(|&c| keep(c));
        self.at += taken.map(char::len_utf8).sum::<usize>();
        self.since(start)
    }

    /// The text before the next `end`, which is taken too.
    pub(super) fn take_through(&mut self, end: char) -> Option<&'a str> {
        let (before, _) = self.rest().split_once(end)?;
        self.at += before.len() + end.len_utf8();
        Some(before)
    }

    /// Notes that what is written next stands for what is read next, and says where that is.
    pub(super) fn start_token(&mut self) -> usize {
        self.tokens.push((self.out.len(), self.at));
        self.at
    }

    /// Where the token starts that was respelled at `offset` of `out`.
    pub(super) fn original_offset(&self, offset: usize) -> usize {
        let started = self.tokens.partition_point(|&(written, _)| written <= offset);
        self.tokens[..started].last().map_or(0, |&(_, read)| read)
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint([self.at, self.out.len(), self.tokens.len(), self.doubts.len()])
    }

    pub(super) fn restore(&mut self, Checkpoint([at, written, tokens, doubts]): Checkpoint) {
        self.at = at;
        self.out.truncate(written);
        self.tokens.truncate(tokens);
        self.doubts.truncate(doubts);
    }

    pub(super) fn doubt(&mut self, offset: usize, message: &str) {
        self.doubts.push(Remark::new(offset, message));
    }

    /// Refuses what was read from `start` on. `construct` is like "the atomic group".
    pub(super) fn unsupported(&self, start: usize, construct: &str) -> Remark {
        Remark::new(start, format!("{construct} `{}` is not supported", excerpt(self.since(start))))
    }
}
