//! Jobs and batches as a program sees them. The command's tests cover discovery, shards and signals.

mod batch;
mod job;
mod rules;
mod support;
