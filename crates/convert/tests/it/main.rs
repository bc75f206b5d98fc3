//! Tests of the public interface, against the naive definitions in [`oracle`].

mod alphabets;
mod compare;
mod determinize;
mod families;
mod forecast;
mod labels;
mod lazy;
mod limits;
mod lint;
mod minimize;
mod operations;
mod oracle;
mod parts;
mod random;
mod rule_sets;
mod spans;
mod split;
mod step;
mod subset_labels;
mod wide;
mod words;
