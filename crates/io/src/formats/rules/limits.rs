//! How large a rule and a set of rules may be. A few characters can stand for billions of states,
//! so each limit is checked before the memory is taken. docs/rules.md lists them.

/// The text of one rule.
pub(super) const MAX_RULE_BYTES: usize = 2_000_000;
/// The largest number in `{n,m}`, as in PCRE.
pub(super) const MAX_COUNT: u32 = 65_535;
/// How deep groups or classes may nest, as in PCRE.
pub(super) const MAX_DEPTH: usize = 250;
/// How many classes such as `\w` a rule may name with Unicode on. Each is parsed into a table.
pub(super) const MAX_UNICODE_CLASSES: usize = 20_000;
/// The states of one rule, with its repetitions written out.
pub(super) const MAX_RULE_STATES: usize = 2_000_000;
/// The edges that the assertions of one rule may expand to. An edge reads a whole set of bytes.
pub(super) const MAX_RULE_EDGES: usize = 10_000_000;
/// The states of all rules together.
pub(super) const MAX_STATES: usize = 20_000_000;
/// The edges of all rules together.
pub(super) const MAX_EDGES: usize = 40_000_000;
/// The moves of all rules together. An edge becomes one for each class of bytes in its set.
pub(super) const MAX_MOVES: usize = 250_000_000;
