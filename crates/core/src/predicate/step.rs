//! A parsed predicate: steps in postfix order, so that neither parsing nor evaluation recurses.

/// One instruction for a stack machine.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step<'a> {
    Constant(bool),
    Variable(&'a str),
    /// The characters or numbers between two bounds, both included.
    Range(u32, u32),
    Not,
    /// Joins this many operands, two at least.
    And(usize),
    Or(usize),
}
