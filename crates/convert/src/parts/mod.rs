//! Minimal DFAs of NFAs that are made of independent parts, such as rule sets and unions.
//!
//! The subset construction pays for every member of every subset, and in a rule set a subset has
//! members from every rule. A state of a product of two DFAs is just two numbers. So each part
//! gets its own minimal DFA, and those are multiplied two at a time.
//!
//! - [`components`] finds the parts, once the [`stem`] that joins them is set aside.
//! - [`words`] takes the parts that are single words, which are better off in one trie.
//! - [`tree`] decides what is multiplied with what, and [`product`] does it.
//! - [`cost`] measures which parts make the product large.

mod chunk;
mod components;
mod cost;
mod extract;
mod factors;
mod held;
mod pairs;
mod product;
mod stem;
mod tree;
mod words;

pub(crate) use components::Parts;
pub(crate) use cost::{Probes, name_costly_rules};
pub(crate) use held::HeldDfa;
pub(crate) use pairs::{Pair, Pairs};
pub(crate) use product::{product, product_size, with_product};
pub(crate) use stem::loops_on_every_symbol;
pub(crate) use tree::{Minimizer, Tree};
