//! Keeps a terminal from obeying the control characters in names.

use std::io::{self, Write};

/// Writes each control character but newline and tab as an escape like `\u001b`. In JSON, that
/// means the same.
pub struct Inert<W>(pub W);

impl<W: Write> Write for Inert<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let control_at = |at: usize| match bytes[at..] {
            [b'\n' | b'\t', ..] => None,
            [code @ (..0x20 | 0x7f), ..] => Some((at, code, 1)),
            [0xc2, code @ 0x80..0xa0, ..] => Some((at, code, 2)),
            _ => None,
        };
        let Some((at, code, length)) = (0..bytes.len()).find_map(control_at) else {
            return self.0.write_all(bytes).map(|()| bytes.len());
        };
        self.0.write_all(&bytes[..at])?;
        write!(self.0, "\\u{code:04x}").map(|()| at + length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn inert(text: impl std::fmt::Display) -> String {
    let mut escaped = Inert(Vec::new());
    write!(escaped, "{text}").expect("a vector takes any bytes");
    String::from_utf8_lossy(&escaped.0).into_owned()
}
