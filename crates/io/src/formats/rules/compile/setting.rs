//! What surrounds a part of a pattern. It decides which of several equivalent graphs is built.

use regex_syntax::hir::{Class, Hir, HirKind, Look};

use crate::byte_set::ByteSet;

#[derive(Clone, Copy)]
pub(super) struct Setting {
    /// Any text may come right before the part, so `x*y` can be built as `y`.
    pub(super) open_before: bool,
    /// Any text may come right after it.
    pub(super) open_after: bool,
    /// Whether one text can reach the part at several positions.
    start_varies: bool,
    /// At least the bytes that can come right before it.
    last_bytes: ByteSet,
}

impl Setting {
    pub(super) fn new(open_before: bool, open_after: bool) -> Self {
        let last_bytes = if open_before { ByteSet::ALL } else { ByteSet::EMPTY };
        Self { open_before, open_after, start_varies: open_before, last_bytes }
    }

    /// The setting of what follows `hir`.
    pub(super) fn after(self, hir: &Hir) -> Self {
        let (least, most) = (hir.properties().minimum_len(), hir.properties().maximum_len());
        let (start_varies, last_bytes) = match hir.kind() {
            HirKind::Look(Look::Start) => (false, ByteSet::EMPTY),
            HirKind::Look(Look::StartLF) => (self.start_varies, ByteSet::of(b'\n')),
            _ if least == Some(0) => {
                (self.start_varies || least != most, self.last_bytes | bytes(hir, true))
            }
            _ => (self.start_varies || least != most, bytes(hir, true)),
        };
        Self { open_before: false, start_varies, last_bytes, ..self }
    }

    /// A setting that is right for each of several copies of `body` in a row.
    pub(super) fn repeating(self, body: &Hir) -> Self {
        let later = self.after(body);
        let start_varies = self.start_varies || later.start_varies;
        let last_bytes = self.last_bytes | later.last_bytes;
        Self { open_before: false, open_after: false, start_varies, last_bytes }
    }

    /// Whether a repetition of `body` may start again while an earlier start is still counting.
    pub(super) fn may_overlap(self, body: &Hir) -> bool {
        self.start_varies && !(self.last_bytes & bytes(body, false)).is_empty()
    }
}

/// Whether `hir` matches the empty word wherever it stands.
pub(super) fn is_optional(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty => true,
        HirKind::Repetition(repetition) => repetition.min == 0 || is_optional(&repetition.sub),
        HirKind::Concat(parts) => parts.iter().all(is_optional),
        HirKind::Alternation(branches) => branches.iter().any(is_optional),
        HirKind::Literal(_) | HirKind::Class(_) | HirKind::Look(_) | HirKind::Capture(_) => false,
    }
}

/// At least the bytes that a match can hold, or those that it can end in.
fn bytes(hir: &Hir, only_last: bool) -> ByteSet {
    match hir.kind() {
        HirKind::Literal(literal) => {
            let count = if only_last { 1 } else { usize::MAX };
            literal.0.iter().rev().take(count).copied().map(ByteSet::of).collect()
        }
        HirKind::Class(class) => class_bytes(class),
        HirKind::Repetition(repetition) => bytes(&repetition.sub, only_last),
        HirKind::Concat(parts) => {
            let is_solid = |part: &Hir| only_last && part.properties().minimum_len() > Some(0);
            let first = parts.iter().rposition(is_solid).unwrap_or(0);
            parts[first..].iter().map(|part| bytes(part, only_last)).collect()
        }
        HirKind::Alternation(branches) => branches.iter().map(|it| bytes(it, only_last)).collect(),
        HirKind::Empty | HirKind::Look(_) | HirKind::Capture(_) => ByteSet::EMPTY,
    }
}

/// Exact for bytes and ASCII. Other characters count as all bytes beyond ASCII.
pub(super) fn class_bytes(class: &Class) -> ByteSet {
    match class {
        Class::Bytes(class) => {
            class.iter().map(|it| ByteSet::range(it.start()..=it.end())).collect()
        }
        Class::Unicode(class) => {
            let ascii = class.iter().take_while(|range| range.start().is_ascii());
            let ascii =
                ascii.map(|it| ByteSet::range(it.start() as u8..=it.end().min('\x7f') as u8));
            ascii.chain((!class.is_ascii()).then(|| ByteSet::range(0x80..=0xff))).collect()
        }
    }
}
