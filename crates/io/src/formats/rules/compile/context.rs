//! What assertions can see of the text: the kind of character on each side of a position.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, HirKind, Look};

use crate::byte_set::ByteSet;
use crate::utf8::{self, Row, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Neighbour {
    /// Bytes that are not a whole UTF-8 character.
    Invalid,
    Other,
    /// A word character beyond ASCII.
    UnicodeWord,
    AsciiWord,
    Return,
    LineFeed,
    /// A line feed that ends the text. Only what lies ahead is of this kind.
    LastLineFeed,
    /// The start or the end of the text.
    Edge,
}

impl Neighbour {
    pub(super) const ALL: [Self; 8] = {
        use Neighbour::*;
        [Invalid, Other, UnicodeWord, AsciiWord, Return, LineFeed, LastLineFeed, Edge]
    };
}

/// A set of [`Neighbour`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Neighbours(u8);

impl Neighbours {
    pub(super) const ANY: Self = Self(u8::MAX);
    /// What a character can be whose first byte is not its last.
    pub(super) const WIDE: Self = Self(
        1 << Neighbour::Invalid as u8
            | 1 << Neighbour::Other as u8
            | 1 << Neighbour::UnicodeWord as u8,
    );

    pub(super) fn those(keep: impl Fn(Neighbour) -> bool) -> Self {
        Self(
            Neighbour::ALL.into_iter().filter(|&kind| keep(kind)).map(|kind| 1 << kind as u8).sum(),
        )
    }

    pub(super) fn has(self, kind: Neighbour) -> bool {
        self.0 >> kind as u8 & 1 == 1
    }

    pub(super) fn and(self, that: Self) -> Self {
        Self(self.0 & that.0)
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Assertion {
    Look(Look),
    /// PCRE's `\Z`.
    EndOrLastLineFeed,
}

impl Assertion {
    /// What may lie ahead of a position at which it holds.
    pub(super) fn allows_ahead(self, behind: Neighbour) -> Neighbours {
        Neighbours::those(|ahead| match self {
            Self::Look(look) if ahead == Neighbour::LastLineFeed => {
                holds(look, behind, Neighbour::LineFeed)
            }
            Self::Look(look) => holds(look, behind, ahead),
            Self::EndOrLastLineFeed => matches!(ahead, Neighbour::Edge | Neighbour::LastLineFeed),
        })
    }
}

fn holds(look: Look, behind: Neighbour, ahead: Neighbour) -> bool {
    use Neighbour::{AsciiWord, Edge, Invalid, LineFeed, Return, UnicodeWord};
    let ascii = [behind, ahead].map(|kind| kind == AsciiWord);
    let unicode = [behind, ahead].map(|kind| matches!(kind, AsciiWord | UnicodeWord));
    let splits_crlf = (behind, ahead) == (Return, LineFeed);
    match look {
        Look::Start => behind == Edge,
        Look::End => ahead == Edge,
        Look::StartLF => matches!(behind, Edge | LineFeed),
        Look::EndLF => matches!(ahead, Edge | LineFeed),
        Look::StartCRLF => matches!(behind, Edge | LineFeed | Return) && !splits_crlf,
        Look::EndCRLF => matches!(ahead, Edge | LineFeed | Return) && !splits_crlf,
        Look::WordAscii => ascii[0] != ascii[1],
        Look::WordAsciiNegate => ascii[0] == ascii[1],
        Look::WordStartAscii => ascii == [false, true],
        Look::WordEndAscii => ascii == [true, false],
        Look::WordStartHalfAscii => !ascii[0],
        Look::WordEndHalfAscii => !ascii[1],
        Look::WordUnicode => unicode[0] != unicode[1],
        Look::WordStartUnicode => unicode == [false, true],
        Look::WordEndUnicode => unicode == [true, false],
        // These three would otherwise hold in the middle of a character.
        Look::WordUnicodeNegate => {
            unicode[0] == unicode[1] && behind != Invalid && ahead != Invalid
        }
        Look::WordStartHalfUnicode => !unicode[0] && behind != Invalid,
        Look::WordEndHalfUnicode => !unicode[1] && ahead != Invalid,
    }
}

/// An automaton that reads one character and tells its kind, laid out as by [`utf8::decoder`]. Its
/// start state has a move on every byte. Without `unicode` it has no other state.
pub(super) fn classifier(unicode: bool) -> &'static [Row<Neighbour>] {
    static ASCII: LazyLock<Vec<Row<Neighbour>>> = LazyLock::new(|| classify(0x7f));
    static UNICODE: LazyLock<Vec<Row<Neighbour>>> = LazyLock::new(|| classify(char::MAX.into()));
    if unicode { &UNICODE } else { &ASCII }
}

fn classify(highest: u32) -> Vec<Row<Neighbour>> {
    let Ok(HirKind::Class(Class::Unicode(word))) =
        regex_syntax::parse(r"\w").map(|it| it.into_kind())
    else {
        unreachable!("`\\w` is a class")
    };
    let words = word.iter().map(|range| {
        let kind =
            if range.end().is_ascii() { Neighbour::AsciiWord } else { Neighbour::UnicodeWord };
        (u32::from(range.start()), u32::from(range.end()), kind)
    });
    let special = [(0x0a, 0x0a, Neighbour::LineFeed), (0x0d, 0x0d, Neighbour::Return)].into_iter();
    let (mut spans, mut next) = (Vec::new(), 0);
    for span in special.chain(words).take_while(|span| span.1 <= highest) {
        spans.extend((next < span.0).then(|| (next, span.0 - 1, Neighbour::Other)));
        spans.push(span);
        next = span.1 + 1;
    }
    spans.push((next, highest, Neighbour::Other));
    let mut rows = utf8::decoder(&spans);
    let start = rows.last_mut().expect("a decoder has a start state");
    let known: ByteSet = start.iter().map(|&(bytes, _)| bytes).collect();
    start.push((!known, Target::Done(Neighbour::Invalid)));
    rows
}
