//! What a rule may be. docs/rules.md lists these limits.
//!
//! They belong to the format: they decide which rules are refused at their line, or skipped, and so
//! the language that a file stands for. That must not depend on the memory of the machine. All rules
//! together are held only by the budget.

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
