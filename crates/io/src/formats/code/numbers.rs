//! The elements of an array, which C and Rust spell alike.

use std::io::{self, Write};

const LINE_WIDTH: usize = 100;

/// Writes indented lines, with a comma after each number.
pub(super) fn write_numbers(values: &[u32], out: &mut dyn Write) -> io::Result<()> {
    let widest = values.iter().max().map_or(0, |largest| largest.to_string().len());
    let mut line = Vec::new();
    for chunk in values.chunks((LINE_WIDTH - 3) / (widest + 2)) {
        line.clear();
        line.extend(b"   ");
        chunk.iter().try_for_each(|value| write!(line, " {value},"))?;
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}
