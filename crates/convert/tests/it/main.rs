//! Tests of the public interface, against the naive definitions in [`oracle`].

mod compare;
mod determinize;
mod families;
mod limits;
mod minimize;
mod operations;
mod oracle;
mod random;
mod spans;
mod step;
mod subset_labels;
