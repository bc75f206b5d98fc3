//! The moves of a DFA that is not in memory.
//!
//! For all but these and lists of states, writers see the stream's small outline, so each format
//! has one writer. Such a DFA starts at its first state, and its states have numbers for names.

use std::io::{self, Write};
use std::ops::Range;

use powerset_core::ClassId;
use powerset_core::raw::{Detail, DfaStream, StateBlock};

use super::names::StateNames;
use super::stencil::Line;
use super::symbols::SpelledSymbols;
use crate::parallel;

/// About how many lines one thread formats at a time, if every state has every move.
const PART_LINES: usize = 1 << 13;
/// How many blocks are read before they are formatted.
const WAVE_BLOCKS: usize = 8;

/// Writes a line for each move. `lines` has one for each position of the `symbols`.
pub(super) fn write_moves(
    stream: &DfaStream,
    names: &StateNames,
    symbols: &SpelledSymbols<'_>,
    lines: &[Line],
    out: &mut dyn Write,
) -> io::Result<()> {
    let outline = stream.outline();
    let texts_of = |class| -> Vec<u32> {
        let members = outline.class_symbols(ClassId::new(class)).iter();
        members.flat_map(|&symbol| symbols.positions(symbol)).copied().collect()
    };
    let texts: Vec<_> = (0..outline.class_count() as u32).map(texts_of).collect();
    let append = |block: &StateBlock, rows: Range<usize>, text: &mut Vec<u8>| {
        let (mut moves, mut source) = (Vec::new(), Vec::new());
        for row in rows {
            moves.clear();
            for &(class, to) in block.moves.row(row) {
                texts[class as usize].iter().for_each(|&position| moves.push((position, to)));
            }
            moves.sort_unstable();
            source.clear();
            names.append_wide(block.first + row as u64, &mut source);
            for &(position, to) in &moves {
                let [before, between, after] = &lines[position as usize];
                text.extend_from_slice(before.as_bytes());
                text.extend_from_slice(&source);
                text.extend_from_slice(between.as_bytes());
                names.append_wide(to, text);
                text.extend_from_slice(after.as_bytes());
            }
        }
    };

    let (part_rows, mut blocks) = ((PART_LINES / lines.len()).max(1), stream.blocks(Detail::Moves));
    loop {
        let wave = blocks.by_ref().take(WAVE_BLOCKS).collect::<io::Result<Vec<_>>>()?;
        if wave.is_empty() {
            return Ok(());
        }
        let mut parts = Vec::new();
        for block in &wave {
            let rows = block.accepting.len();
            parts.extend(
                (0..rows).step_by(part_rows).map(|it| (block, it..rows.min(it + part_rows))),
            );
        }
        let fill =
            |part: usize, text: &mut Vec<u8>| append(parts[part].0, parts[part].1.clone(), text);
        parallel::stream(parts.len(), fill, out)?;
    }
}
