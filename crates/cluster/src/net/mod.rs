//! How workers talk: timely dataflow, and the three things that it leaves to us.
//!
//! - [`exchange`] is the dataflow, on the threads that [`threads`] starts.
//! - [`hosts`] and [`slurm`] say where the processes are.
//! - [`rendezvous`] connects them, and [`handshake`] lets in only those that know the secret.
//! - [`link`] notices a lost peer, and [`stream`] keeps that from timely, which would panic.

mod exchange;
mod handshake;
mod hosts;
mod link;
mod mesh;
mod rendezvous;
mod slurm;
mod stream;
mod threads;

pub(crate) use exchange::Exchange;
pub(crate) use handshake::Hello;
pub use hosts::Hosts;
pub(crate) use mesh::Mesh;
pub(crate) use threads::{network_bytes, run_workers};
