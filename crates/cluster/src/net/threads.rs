//! Runs a timely worker on each of a process's threads, joined to those of the other processes.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, mpsc};
use std::thread;

use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::{
    CommsGuard, initialize_networking_from_sockets,
};
use timely::communication::{Allocator, Hooks};

use super::exchange::Exchange;
use super::mesh::Mesh;
use super::stream::MAX_MESSAGE_BYTES;
use crate::error::{Alarm, Error, Result};

/// Timely asks for a mebibyte for each thread and peer, but only needs a message to fit.
const BUFFER_BYTES: usize = 2 * MAX_MESSAGE_BYTES;

/// Makes a thread's end of the channels. It waits for the other threads to do the same.
type Builder = Box<dyn FnOnce() -> Allocator + Send>;

/// The memory that the connections of one among `processes` take.
pub(crate) fn network_bytes(threads: usize, processes: usize) -> u64 {
    ((processes - 1) * (2 * threads + 8) * BUFFER_BYTES) as u64
}

/// Calls `work` with each of `inputs` on a thread of its own. The first error stops them all.
pub(crate) fn run_workers<I: Send, T: Send>(
    inputs: Vec<I>,
    mesh: Option<&Mesh>,
    alarm: &Alarm,
    work: impl Fn(Exchange, I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let threads = inputs.len();
    let bytes_sent = mesh.map(Mesh::bytes_sent).unwrap_or_default();
    let run = |builder: mpsc::Receiver<Builder>, input| {
        let allocator = builder.recv().ok()?();
        let exchange = Exchange::new(allocator, threads, Arc::clone(&bytes_sent), alarm.clone());
        let result = catch_unwind(AssertUnwindSafe(|| work(exchange, input)));
        let result = result.unwrap_or_else(|panic| {
            alarm.raise(Error::new("a worker failed, which is a bug"));
            resume_unwind(panic)
        });
        result.map_err(|error| alarm.raise(error)).ok()
    };
    let cannot_start = |error| Error::system("could not start the threads", error);

    // Timely's builders panic if one of them is dropped, so the threads start first.
    let results = thread::scope(|scope| {
        let mut started = Vec::new();
        for input in inputs {
            let ((sender, builder), run) = (mpsc::channel(), &run);
            let spawner = thread::Builder::new().name("worker".into());
            let handle = spawner.spawn_scoped(scope, move || run(builder, input));
            started.push((sender, handle.map_err(cannot_start)?));
        }
        let (builders, _network) = builders(threads, mesh).map_err(cannot_start)?;
        started.iter().zip(builders).for_each(|((sender, _), builder)| _ = sender.send(builder));
        let joined = started.into_iter().map(|(_, handle)| handle.join());
        Ok::<Vec<_>, Error>(joined.map(|it| it.unwrap_or_else(|it| resume_unwind(it))).collect())
    })?;
    alarm.check()?;
    Ok(results.into_iter().flatten().collect())
}

/// Dropping the guard waits until all that the workers sent has left.
fn builders(
    threads: usize,
    mesh: Option<&Mesh>,
) -> std::io::Result<(Vec<Builder>, Option<CommsGuard>)> {
    let mut hooks = Hooks::default();
    hooks.refill.logic = Arc::new(|_| Box::new(vec![0; BUFFER_BYTES]));
    let local = ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), None);
    let Some(mesh) = mesh else {
        let builder = |it: ProcessBuilder| Box::new(|| Allocator::Process(it.build())) as Builder;
        return Ok((local.into_iter().map(builder).collect(), None));
    };
    let streams = mesh.streams(threads);
    let (builders, guard) =
        initialize_networking_from_sockets(local, streams, mesh.process(), threads, hooks)?;
    let builders =
        builders.into_iter().map(|it| Box::new(|| Allocator::Tcp(it.build())) as Builder);
    Ok((builders.collect(), Some(guard)))
}
