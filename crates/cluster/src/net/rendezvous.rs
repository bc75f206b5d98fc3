//! Processes find each other: each calls those before it in the list, and answers those after it.
//!
//! Every handshake has its own thread, so a stranger who says nothing holds nobody up. A process
//! listens only until its peers are there.

use std::collections::VecDeque;
use std::io;
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use powerset_core::Budget;

use super::handshake::{self, Hello};
use super::hosts::Hosts;
use crate::error::{Error, Result};

/// The longest wait for one message of a handshake.
const REPLY_TIME: Duration = Duration::from_secs(5);
const RETRY_TIME: Duration = Duration::from_millis(50);
/// Beyond this many unfinished handshakes, the oldest is cut off. A peer would call again.
const MAX_CALLERS: usize = 128;

/// What a thread has to tell of a handshake.
enum News {
    /// With the process that was called, if it was we who called.
    Met(Option<usize>, TcpStream, Hello),
    WrongSecret(Option<usize>),
    NoAnswer(usize, io::Error),
}

/// A connection to each process and its hello, with `None` for this one.
pub(super) fn meet(
    hosts: &Hosts,
    own: &Hello,
    budget: &Budget,
) -> Result<Vec<Option<(TcpStream, Hello)>>> {
    let count = hosts.addresses.len();
    let mut peers: Vec<_> = (0..count).map(|_| None).collect();
    if count == 1 {
        return Ok(peers);
    }
    let listener = listen(hosts).map_err(|error| {
        Error::system(format!("cannot listen as {}", hosts.name_of(hosts.process)), error)
    })?;
    let (sender, news) = mpsc::channel();
    for process in 0..hosts.process {
        let (hosts, own, sender) = (hosts.clone(), own.clone(), sender.clone());
        let caller =
            thread::Builder::new().spawn(move || keep_calling(process, &hosts, &own, &sender));
        caller.map_err(|error| Error::system("could not start the threads", error))?;
    }

    let (started, mut callers) = (Instant::now(), Callers::default());
    let (mut obstacles, mut has_refused) = (vec![None; count], false);
    while let Some(absent) = (0..count).find(|&it| it != hosts.process && peers[it].is_none()) {
        budget.poll()?;
        if started.elapsed() > hosts.patience {
            let refused = has_refused.then(|| "a caller had another secret".to_owned());
            let why = obstacles[absent].take().or(refused).map(|it| format!(": {it}"));
            let (name, why) = (hosts.name_of(absent), why.unwrap_or_default());
            return Err(Error::new(format!(
                "{name} did not join within {:?}{why}",
                hosts.patience
            )));
        }
        for socket in listener.incoming().take(MAX_CALLERS / 4).map_while(io::Result::ok) {
            // Whatever goes wrong with one caller, the others can still come.
            let _ = callers.answer(socket, hosts, own, &sender);
        }
        let first = news.recv_timeout(Duration::from_millis(5));
        for item in first.into_iter().chain(news.try_iter()) {
            match item {
                News::Met(called, socket, hello) => {
                    let process = place_of(&hello, called, hosts, own)?;
                    callers.forget(&socket);
                    peers[process] = Some((socket, hello));
                }
                News::WrongSecret(Some(process)) => {
                    return Err(Error::new(format!(
                        "{} has another secret",
                        hosts.name_of(process)
                    )));
                }
                News::WrongSecret(None) => has_refused = true,
                News::NoAnswer(process, error) => obstacles[process] = Some(error.to_string()),
            }
        }
    }
    Ok(peers)
}

/// The number of a peer that knows the secret, if it fits our list of hosts.
fn place_of(hello: &Hello, called: Option<usize>, hosts: &Hosts, own: &Hello) -> Result<usize> {
    let later = hosts.process + 1..own.processes;
    let fits = called.map_or(later.contains(&hello.process), |called| called == hello.process);
    if fits && hello.processes == own.processes {
        return Ok(hello.process);
    }
    own.check(hello, hosts)?;
    Err(Error::new(format!("process {} has another list of hosts", hello.process)))
}

/// Listens on this process's own address, and on no other if that can be helped.
fn listen(hosts: &Hosts) -> io::Result<TcpListener> {
    let own: Vec<SocketAddr> = hosts.addresses[hosts.process].to_socket_addrs()?.collect();
    let is_local = |address: &String| {
        address.to_socket_addrs().map_or(true, |mut found| found.all(|it| it.ip().is_loopback()))
    };
    // Many systems map their own name to a loopback address, which other machines cannot reach.
    let is_named = hosts.addresses[hosts.process].parse::<SocketAddr>().is_err()
        && !hosts.addresses[hosts.process].starts_with("localhost:");
    let listener = match own.first() {
        Some(first)
            if is_named && first.ip().is_loopback() && !hosts.addresses.iter().all(is_local) =>
        {
            TcpListener::bind((Ipv4Addr::UNSPECIFIED, first.port()))?
        }
        _ => TcpListener::bind(&own[..])?,
    };
    listener.set_nonblocking(true).map(|()| listener)
}

/// Calls until it has an answer, or nobody waits for one.
fn keep_calling(process: usize, hosts: &Hosts, own: &Hello, sender: &Sender<News>) {
    let call = |address| {
        let mut socket = TcpStream::connect_timeout(&address, REPLY_TIME)?;
        // A call to a free port of this machine can be given that very port, and reach itself.
        if socket.local_addr()? == address {
            return Err(io::ErrorKind::ConnectionRefused.into());
        }
        socket.set_read_timeout(Some(REPLY_TIME))?;
        let hello = handshake::call(&mut socket, &hosts.secret, own)?;
        Ok(hello
            .map_or(News::WrongSecret(Some(process)), |it| News::Met(Some(process), socket, it)))
    };
    loop {
        let outcome = hosts.addresses[process].to_socket_addrs().and_then(|addresses| {
            let unknown = Err(io::ErrorKind::NotFound.into());
            addresses.fold(unknown, |outcome, address| outcome.or_else(|_| call(address)))
        });
        let is_answered = outcome.is_ok();
        let news = outcome.unwrap_or_else(|error| News::NoAnswer(process, error));
        if sender.send(news).is_err() || is_answered {
            return;
        }
        thread::sleep(RETRY_TIME);
    }
}

/// The latest callers who have not proved the secret. Dropping it hangs up on them.
#[derive(Default)]
struct Callers(VecDeque<(SocketAddr, TcpStream)>);

impl Callers {
    fn answer(
        &mut self,
        mut socket: TcpStream,
        hosts: &Hosts,
        own: &Hello,
        sender: &Sender<News>,
    ) -> io::Result<()> {
        if self.0.len() == MAX_CALLERS {
            self.0.pop_front().iter().for_each(|(_, oldest)| _ = oldest.shutdown(Shutdown::Both));
        }
        socket.set_nonblocking(false)?;
        socket.set_read_timeout(Some(REPLY_TIME))?;
        self.0.push_back((socket.peer_addr()?, socket.try_clone()?));
        let (secret, own, sender) = (hosts.secret.clone(), own.clone(), sender.clone());
        let answer = move || match handshake::answer(&mut socket, &secret, &own) {
            Ok(Some(hello)) => _ = sender.send(News::Met(None, socket, hello)),
            refused => {
                let _ = socket.shutdown(Shutdown::Both);
                refused.iter().for_each(|_| _ = sender.send(News::WrongSecret(None)));
            }
        };
        thread::Builder::new().spawn(answer).map(drop)
    }

    fn forget(&mut self, peer: &TcpStream) {
        let address = peer.peer_addr().ok();
        self.0.retain(|(caller, _)| Some(*caller) != address);
    }
}

impl Drop for Callers {
    fn drop(&mut self) {
        self.0.iter().for_each(|(_, socket)| _ = socket.shutdown(Shutdown::Both));
    }
}
