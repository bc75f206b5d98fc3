//! One process's links to all the others, from the handshake until the output is written.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use powerset_core::Budget;

use super::handshake::Hello;
use super::hosts::Hosts;
use super::link::{Link, NAP, Signals};
use super::rendezvous::meet;
use super::stream::LinkStream;
use crate::error::{Alarm, Error, Result};

/// How long a process that ends waits for the others to hear of it.
const FAREWELL: Duration = Duration::from_secs(2);

/// Dropping it tells the peers of the alarm, or else that all went well if it has [finished].
///
/// [finished]: Self::finish
#[derive(Debug)]
pub(crate) struct Mesh {
    /// By process; `None` for this one.
    links: Vec<Option<Arc<Link>>>,
    process: usize,
    signals: Arc<Signals>,
}

impl Mesh {
    /// Connects to every peer, and checks that all have the same task. Also returns every
    /// process's hello.
    pub(crate) fn connect(
        hosts: &Hosts,
        own: &Hello,
        budget: &Budget,
        alarm: &Alarm,
    ) -> Result<(Self, Vec<Hello>)> {
        let signals = Arc::new(Signals { alarm: alarm.clone(), ..Signals::default() });
        let peers = meet(hosts, own, budget)?;
        let hello = |peer: &Option<(_, Hello)>| peer.as_ref().map_or(own, |it| &it.1).clone();
        let hellos: Vec<Hello> = peers.iter().map(hello).collect();
        // All have met by now, so each sees for itself that one differs.
        hellos.iter().try_for_each(|hello| own.check(hello, hosts))?;

        let mut mesh = Self { links: Vec::new(), process: hosts.process, signals };
        for (process, peer) in peers.into_iter().enumerate() {
            let (name, signals) = (hosts.name_of(process), Arc::clone(&mesh.signals));
            let link = peer.map(|(socket, _)| Link::start(name, socket, hosts.patience, signals));
            let failed = |error| Error::system(format!("lost {}", hosts.name_of(process)), error);
            mesh.links.push(link.transpose().map_err(failed)?);
        }
        Ok((mesh, hellos))
    }

    pub(crate) fn process(&self) -> usize {
        self.process
    }

    /// Process 0 says that the output is written, and the others wait for that.
    pub(crate) fn finish(&self) -> Result<()> {
        while self.process != 0 && !self.signals.is_done.load(Relaxed) {
            self.signals.alarm.check()?;
            thread::sleep(NAP);
        }
        self.signals.is_done.store(true, Relaxed);
        Ok(())
    }

    pub(super) fn bytes_sent(&self) -> Arc<AtomicU64> {
        Arc::clone(&self.signals.bytes_sent)
    }

    /// For one dataflow, with so many `threads` in each process.
    pub(super) fn streams(&self, threads: usize) -> Vec<Option<LinkStream>> {
        let workers = self.process * threads..(self.process + 1) * threads;
        let stream = |link: &Arc<Link>| LinkStream::new(Arc::clone(link), workers.clone());
        self.links.iter().map(|link| link.as_ref().map(stream)).collect()
    }
}

impl Drop for Mesh {
    fn drop(&mut self) {
        let failure = (!self.signals.is_done.load(Relaxed))
            .then(|| self.signals.alarm.raise(Error::new("it gave up")).to_string());
        self.links.iter().flatten().for_each(|link| link.say_farewell(failure.as_deref()));
        let deadline = Instant::now() + FAREWELL;
        self.links.iter().flatten().for_each(|link| link.close(deadline));
    }
}
