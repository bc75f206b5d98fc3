//! The moves that programs write: two numbers, a label once or twice, and perhaps a zero weight.

use crate::bulk::{Cursor, LineShape, PlainMove, Scanner};
use crate::{AttDialect, ReadOptions};

pub(super) fn scanner(head: &str, options: &ReadOptions) -> Option<Box<dyn Scanner>> {
    let separator = if head.lines().next()?.contains('\t') { b'\t' } else { b' ' };
    // For HFST, a blank line ends a machine.
    (options.att.dialect != Some(AttDialect::Hfst)).then(|| Box::new(AttLine { separator }) as _)
}

struct AttLine {
    separator: u8,
}

impl LineShape for AttLine {
    #[inline(always)]
    fn take(&self, line: &mut Cursor<'_>) -> Option<PlainMove> {
        let from = line.number()?;
        line.expect(&[self.separator])?;
        let to = line.number()?;
        line.expect(&[self.separator])?;
        Some(PlainMove { from, key: line.until(b'\r')?, to })
    }

    fn text<'k>(&self, key: &'k str) -> Option<&'k str> {
        let mut fields = key.split(char::from(self.separator));
        let (label, output, cost) = (fields.next()?, fields.next(), fields.next());
        // With one label, `Infinity Infinity` is a label and a weight.
        let is_plain = !label.is_empty()
            && !label.contains(|c: char| c.is_ascii_whitespace())
            && super::fields::weight(label) != Some(f64::INFINITY)
            && output.is_none_or(|output| output == label)
            && cost.is_none_or(|cost| matches!(cost, "0" | "0.0" | "0.000000"));
        (is_plain && fields.next().is_none()).then_some(label)
    }
}
