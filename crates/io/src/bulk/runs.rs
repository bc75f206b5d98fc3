//! Holds the plain moves of an input until its reader comes to them.

use std::collections::VecDeque;
use std::ops::Range;

use powerset_core::{Meter, NfaBuilder, NfaStateId, Reservation, Stop};

use super::scan::ScannedBlock;
use crate::Error;
use crate::meanings::{Meaning, TextMove, add_move};

/// The plain moves that were taken out of a text. For a small text there are none.
#[derive(Default)]
pub(crate) struct Bulk {
    prefix: String,
    blocks: VecDeque<BlockOfMoves>,
}

/// Positions are in the whole remainder.
#[derive(Default)]
struct BlockOfMoves {
    moves: Vec<TextMove>,
    texts: Vec<Range<usize>>,
    runs: VecDeque<Range<usize>>,
    _held: Option<Reservation>,
}

impl Bulk {
    pub(super) fn new(prefix: &str) -> Self {
        Self { prefix: prefix.to_owned(), blocks: VecDeque::new() }
    }

    /// Keeps the moves of the next block, and appends the rest of it to `remainder`.
    /// `held` covers the block, and `meter` the remainder.
    pub(super) fn push(
        &mut self,
        block: ScannedBlock,
        mut held: Reservation,
        remainder: &mut Vec<u8>,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        let places = (block.texts.capacity() + block.runs.capacity()) * size_of::<Range<usize>>();
        meter.budget().resize(&mut held, size_of_val(&*block.moves) + places)?;
        meter.grow(remainder, block.remainder.len())?;
        let shift =
            |range: Range<usize>| range.start + remainder.len()..range.end + remainder.len();
        if !block.runs.is_empty() {
            self.blocks.push_back(BlockOfMoves {
                moves: block.moves,
                texts: block.texts.into_iter().map(shift).collect(),
                runs: block.runs.into_iter().map(shift).collect(),
                _held: Some(held),
            });
        }
        remainder.extend_from_slice(block.remainder.as_bytes());
        Ok(())
    }

    pub(crate) fn runs(self, remainder: &str) -> Runs<'_> {
        Runs {
            remainder,
            bulk: self,
            block: BlockOfMoves::default(),
            taken: 0,
            meanings: Vec::new(),
        }
    }
}

/// A [`Bulk`] that is being read. Each block is freed when the next is begun.
pub(crate) struct Runs<'a> {
    remainder: &'a str,
    bulk: Bulk,
    block: BlockOfMoves,
    /// How many moves of `block` have been taken.
    taken: usize,
    /// Of each of its texts, once the reader has been asked.
    meanings: Vec<Option<Meaning>>,
}

impl<'a> Runs<'a> {
    /// If `rest`, a slice of the remainder, starts with a run's blank lines, takes those off it.
    #[inline]
    pub(crate) fn take(&mut self, rest: &mut &'a str) -> Option<Run<'_, 'a>> {
        if !rest.starts_with('\n') {
            return None;
        }
        if self.block.runs.is_empty() {
            self.block = self.bulk.blocks.pop_front().unwrap_or_default();
            (self.taken, self.meanings) = (0, vec![None; self.block.texts.len()]);
        }
        let position = rest.as_ptr().addr() - self.remainder.as_ptr().addr();
        let count = self.block.runs.pop_front_if(|run| run.start == position)?.len();
        *rest = &rest[count..];
        self.taken += count;
        Some(Run {
            prefix: &self.bulk.prefix,
            moves: &mut self.block.moves[self.taken - count..self.taken],
            texts: &self.block.texts,
            meanings: &mut self.meanings,
            remainder: self.remainder,
        })
    }
}

/// The plain moves of consecutive lines.
pub(crate) struct Run<'r, 'a> {
    prefix: &'r str,
    moves: &'r mut [TextMove],
    texts: &'r [Range<usize>],
    meanings: &'r mut [Option<Meaning>],
    remainder: &'a str,
}

impl<'a> Run<'_, 'a> {
    /// The numbers of the source and the target of each move, with its text between them.
    pub(crate) fn moves(&self) -> impl ExactSizeIterator<Item = (u32, &'a str, u32)> {
        let text = |index: usize| &self.remainder[self.texts[index].clone()];
        self.moves.iter().map(move |(from, on, to)| (from.as_u32(), text(on.index()), to.as_u32()))
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = u32> {
        self.moves.iter().map(|(from, ..)| NfaStateId::as_u32(*from))
    }

    pub(crate) fn state_name(&self, number: u32) -> String {
        format!("{}{number}", self.prefix)
    }

    /// Adds the moves, and any new states. `meaning` is asked about each text at least once.
    pub(crate) fn add_to(
        self,
        builder: &mut NfaBuilder,
        meter: &Meter<'_>,
        mut meaning: impl FnMut(&mut NfaBuilder, &'a str) -> Result<Meaning, Error>,
    ) -> Result<(), Error> {
        builder.make_room(self.moves.len(), 0, meter)?;
        builder.raw_name_states(self.prefix, self.moves);
        for &(from, text, to) in &*self.moves {
            let known = &mut self.meanings[text.index()];
            let on = match *known {
                Some(on) => on,
                None => {
                    let text = &self.remainder[self.texts[text.index()].clone()];
                    *known.insert(meaning(builder, text)?)
                }
            };
            add_move(builder, from, on, to);
        }
        Ok(())
    }
}
