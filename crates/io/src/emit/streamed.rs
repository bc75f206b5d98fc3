//! The moves of a DFA that is not in memory.
//!
//! For all but these and lists of states, writers see the stream's small outline, so each format
//! has one writer. Such a DFA starts at its first state, and its states have numbers for names.

use std::io;
use std::ops::Range;

use powerset_core::raw::{Detail, DfaStream};
use powerset_core::{ClassId, Meter};

use super::Sink;
use super::lines::append_line;
use super::moves::BYTES_PER_MOVE;
use super::names::StateNames;
use super::stencil::Line;
use super::symbols::SpelledSymbols;

/// About how many lines one thread formats at a time, if every state has every move.
const PART_LINES: usize = 1 << 13;
/// How many blocks are read before they are formatted, if there is room.
const WAVE_BLOCKS: usize = 8;

/// Writes a line for each move. `lines` has one for each position of the `symbols`.
pub(super) fn write_moves(
    stream: &DfaStream,
    names: &StateNames,
    symbols: &SpelledSymbols<'_>,
    lines: &[Line],
    line_bytes: usize,
    out: &mut Sink<'_>,
) -> io::Result<()> {
    let outline = stream.outline();
    let texts_of = |class| -> Vec<u32> {
        let members = outline.class_symbols(ClassId::new(class)).iter();
        members.flat_map(|&symbol| symbols.positions(symbol)).copied().collect()
    };
    let texts: Vec<_> = (0..outline.class_count() as u32).map(texts_of).collect();
    // A stream's ids may have more digits than those of its outline.
    let row_bytes = lines.len() * (line_bytes + 16 + BYTES_PER_MOVE);
    let part_rows = |bytes: usize| (PART_LINES / lines.len()).min(2 * bytes / row_bytes);
    let mut blocks = stream.blocks(Detail::Moves);
    loop {
        let (meter, mut wave) = (Meter::new(out.meter.budget()), Vec::new());
        while wave.len() < WAVE_BLOCKS
            && meter.held() <= meter.budget().room() / 4
            && let Some(block) = blocks.next().transpose()?
        {
            meter.hold(block.moves.memory_bytes() + block.labels.memory_bytes())?;
            wave.push(block);
        }
        let Some(first) = wave.first().map(|block| block.first) else { return Ok(()) };
        let fill = |rows: &mut Range<usize>, text: &mut Vec<u8>, _| {
            let mut moves = Vec::new();
            for from in rows.map(|row| first + row as u64) {
                let block = &wave[wave.partition_point(|block| block.first <= from) - 1];
                for &(class, to) in block.moves.row((from - block.first) as usize) {
                    texts[class as usize].iter().for_each(|&position| moves.push((position, to)));
                }
                moves.sort_unstable();
                for (position, to) in moves.drain(..) {
                    append_line(&lines[position as usize], names, from, to, text);
                }
            }
        };
        let rows = wave.iter().map(|block| block.accepting.len()).sum();
        out.write_blocks(rows, row_bytes, part_rows, fill)?;
    }
}
