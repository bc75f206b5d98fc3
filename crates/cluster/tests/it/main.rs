//! Compares what is built on disk and by several processes with what is built in memory.
//!
//! Here the processes are threads, on the loopback address. The command's tests kill real ones.

mod checkpoints;
mod disk;
mod peers;
mod support;
