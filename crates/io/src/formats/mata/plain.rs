//! The moves that programs write: `q0 a q1`, with single spaces and nothing that needs quotes.

use crate::ReadOptions;
use crate::bulk::{Cursor, LineShape, PlainMove, Scanner, prefix_of};
use crate::source::first_lines;

pub(super) fn scanner(head: &str, _: &ReadOptions) -> Option<Box<dyn Scanner>> {
    // Long lists of states may leave no room in the head for a move.
    let is_list = |line: &&str| line.starts_with("%Initial ") || line.starts_with("%States");
    let names = first_lines(head).take(1000).filter_map(|line| match line.as_bytes()[0] {
        b'@' | b'#' | b'%' => Some(line).filter(is_list)?.split(' ').nth(1),
        _ => line.split(' ').next(),
    });
    Some(Box::new(MataLine { prefix: names.filter_map(prefix_of).last()? }))
}

struct MataLine {
    prefix: String,
}

impl LineShape for MataLine {
    fn prefix(&self) -> &str {
        &self.prefix
    }

    #[inline(always)]
    fn take(&self, line: &mut Cursor<'_>) -> Option<PlainMove> {
        let from = line.state(&self.prefix)?;
        line.expect(b" ")?;
        let key = line.until(b' ')?;
        line.expect(b" ")?;
        Some(PlainMove { from, key, to: line.state(&self.prefix)? })
    }

    fn text<'k>(&self, key: &'k str) -> Option<&'k str> {
        let is_ordinary = |byte: u8| byte >= b'*' && !matches!(byte, b'\\' | b'|');
        (!key.is_empty() && key.bytes().all(is_ordinary)).then_some(key)
    }
}
