//! Lines between numbered states, each made of three stores of a fixed size.
//!
//! Only one of the texts around a line's two numbers depends on the symbol. The others are joined
//! to it or to the source, which leaves three *pieces*: the source's, the symbol's and the target's.
//! Each is stored with its padding, which the next overwrites. That is far faster than `memcpy`.

use std::iter::Take;

use powerset_core::raw::NO_MOVE;

use super::digits::{self, digits};
use super::moves::{DenseTable, Move, States};
use super::names::Numbering;

/// The text before the source of a move, between source and target, and after the target.
pub(super) type Line = [String; 3];

/// Lines are put together in this many bytes, which stay in the fastest cache.
const PAGE: usize = 8 << 10;
/// Room for any line and its last padding, so that one bounds check serves a whole line.
const WINDOW: usize = 128;

/// Formats moves. No state's number may have more than eight digits.
pub(super) trait Stencil: Sync {
    /// Appends a line for each move.
    fn append_moves(&self, moves: &[Move], text: &mut Vec<u8>);

    /// The same for the moves of some states. A target is spelled once for all its symbols.
    fn append_rows(&self, table: &DenseTable<'_>, states: Take<States<'_>>, text: &mut Vec<u8>);
}

/// `None` if the lines are too long, or differ in more than one of their texts.
pub(super) fn stencil(lines: &[Option<Line>], numbering: Numbering) -> Option<Box<dyn Stencil>> {
    let model = lines.iter().flatten().next()?;
    let varies = |&at: &usize| lines.iter().flatten().any(|line| line[at] != model[at]);
    let symbol_at = match Vec::from_iter((0..3).filter(varies))[..] {
        [] => (0..3).max_by_key(|&at| model[at].len())?,
        [only] => only,
        _ => return None,
    };
    // Short pieces fit one vector register on any processor.
    let sizes = match symbol_at {
        0 => [Pieces::<0, 16>::boxed, Pieces::<0, 32>::boxed],
        1 => [Pieces::<1, 16>::boxed, Pieces::<1, 32>::boxed],
        _ => [Pieces::<2, 16>::boxed, Pieces::<2, 32>::boxed],
    };
    sizes.into_iter().find_map(|boxed| boxed(lines, model, numbering))
}

/// For lines in which text number `SYMBOL_AT` depends on the symbol, and fits in `SIZE` bytes.
struct Pieces<const SYMBOL_AT: usize, const SIZE: usize> {
    by_text: Vec<Piece<SIZE>>,
    source: Frame,
    /// A fixed text after the target. It is stored as the beginning of the next line.
    ending: String,
    numbering: Numbering,
}

impl<const SYMBOL_AT: usize, const SIZE: usize> Pieces<SYMBOL_AT, SIZE> {
    fn boxed(
        lines: &[Option<Line>],
        model: &Line,
        numbering: Numbering,
    ) -> Option<Box<dyn Stencil>> {
        let (ending, prefix) = (if SYMBOL_AT == 2 { "" } else { &model[2] }, numbering.prefix);
        let text = |line: &Line, at: usize| match at {
            0 => [ending, &line[0], prefix].concat(),
            1 => [&line[1], prefix].concat(),
            _ => line[2].clone(),
        };
        let fixed = |at: usize| if at == SYMBOL_AT { String::new() } else { text(model, at) };
        let piece =
            |line: &Option<Line>| Piece::new(&text(line.as_ref().unwrap_or(model), SYMBOL_AT));
        let by_text = lines.iter().map(piece).collect::<Option<_>>()?;
        let source = Frame::new(&fixed(0), &fixed(1))?;
        Some(Box::new(Self { by_text, source, ending: ending.to_owned(), numbering }))
    }

    /// Returns the length of the line.
    #[inline(always)]
    fn store(
        window: &mut [u8],
        source: &Piece<16>,
        symbol: &Piece<SIZE>,
        target: &Piece<8>,
    ) -> usize {
        let mut at = 0;
        for text in 0..3 {
            if text == SYMBOL_AT {
                symbol.store(window, &mut at);
            }
            match text {
                0 => source.store(window, &mut at),
                1 => target.store(window, &mut at),
                _ => {}
            }
        }
        at
    }
}

impl<const SYMBOL_AT: usize, const SIZE: usize> Stencil for Pieces<SYMBOL_AT, SIZE> {
    fn append_moves(&self, moves: &[Move], text: &mut Vec<u8>) {
        let (by_text, numbering) = (&self.by_text[..], self.numbering);
        let (mut page, mut end) = (Page::new(&self.ending, text), 0);
        let (mut from, mut source) = (0, self.source.around(numbering.number(0)));
        for next in moves {
            if next.from != from {
                (from, source) = (next.from, self.source.around(numbering.number(next.from)));
            }
            let (symbol, target) =
                (&by_text[next.text as usize], Piece::of(numbering.number(next.to)));
            let window = page.window(&mut end);
            end += Self::store(window, &source, symbol, &target);
        }
        page.finish(end);
    }

    fn append_rows(&self, table: &DenseTable<'_>, states: Take<States<'_>>, text: &mut Vec<u8>) {
        let column = |&(text, class): &(u32, u32)| (self.by_text[text as usize], class as usize);
        let (columns, numbering) =
            (Vec::from_iter(table.columns.iter().map(column)), self.numbering);
        let mut targets = vec![(Piece::of(0), 0); table.width];
        let (mut page, mut end) = (Page::new(&self.ending, text), 0);
        for state in states {
            let source = self.source.around(numbering.number(state));
            for (target, &to) in targets.iter_mut().zip(table.row(state)) {
                let piece = Piece::of(numbering.number(to).min(digits::LIMIT - 1));
                *target = (piece, if to == NO_MOVE { 0 } else { usize::MAX });
            }
            for (symbol, class) in &columns {
                // Which cells are empty is hard to predict, so the next line overwrites such a one.
                let (target, mask) = &targets[*class];
                let window = page.window(&mut end);
                end += mask & Self::store(window, &source, symbol, target);
            }
        }
        page.finish(end);
    }
}

/// Lines on their way into `text`. Where they end is kept apart, so that it stays in a register.
struct Page<'a> {
    bytes: [u8; PAGE + WINDOW],
    /// The very first line must not begin with an `ending`.
    start: usize,
    ending: &'a str,
    text: &'a mut Vec<u8>,
}

impl<'a> Page<'a> {
    #[inline(always)]
    fn new(ending: &'a str, text: &'a mut Vec<u8>) -> Self {
        Self { bytes: [0; PAGE + WINDOW], start: ending.len(), ending, text }
    }

    #[inline(always)]
    fn window(&mut self, end: &mut usize) -> &mut [u8] {
        if *end >= PAGE {
            self.flush(std::mem::take(end));
        }
        &mut self.bytes[*end..][..WINDOW]
    }

    #[cold]
    fn flush(&mut self, end: usize) {
        self.text.extend_from_slice(&self.bytes[std::mem::take(&mut self.start)..end]);
    }

    fn finish(&mut self, end: usize) {
        let has_lines = end > 0 || self.start < self.ending.len();
        if has_lines {
            self.flush(end);
            self.text.extend_from_slice(self.ending.as_bytes());
        }
    }
}

#[derive(Clone, Copy)]
struct Piece<const SIZE: usize> {
    padded: [u8; SIZE],
    len: usize,
}

impl<const SIZE: usize> Piece<SIZE> {
    fn new(text: &str) -> Option<Self> {
        let mut padded = [0; SIZE];
        padded[..SIZE - 1].get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { padded, len: text.len() })
    }

    #[inline(always)]
    fn store(&self, window: &mut [u8], at: &mut usize) {
        window[*at..*at + SIZE].copy_from_slice(&self.padded);
        // The remainder changes nothing, but shows the compiler that a line fits its window.
        *at += self.len % 32;
    }
}

impl Piece<8> {
    #[inline(always)]
    fn of(number: u32) -> Self {
        let (padded, len) = digits(number);
        Self { padded, len }
    }
}

/// The texts before and after a number.
struct Frame {
    /// For each count of digits, the piece with zero bytes in their place.
    by_digits: [u128; 9],
    /// Multiplying by this moves the digits there.
    shift: u64,
    len: usize,
}

impl Frame {
    fn new(before: &str, after: &str) -> Option<Self> {
        let mut by_digits = [0; 9];
        for (count, blank) in by_digits.iter_mut().enumerate() {
            let text = [before, &"\0".repeat(count), after].concat();
            *blank = u128::from_le_bytes(Piece::new(&text)?.padded);
        }
        Some(Self { by_digits, shift: 1 << (8 * before.len()), len: before.len() + after.len() })
    }

    #[inline(always)]
    fn around(&self, number: u32) -> Piece<16> {
        let (text, count) = digits(number);
        let placed = u128::from(u64::from_le_bytes(text)) * u128::from(self.shift);
        Piece { padded: (self.by_digits[count] | placed).to_le_bytes(), len: self.len + count }
    }
}
