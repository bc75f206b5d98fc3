//! The connection to one peer, which tells a busy peer from a lost one.
//!
//! A worker may rightly be silent for minutes, so each side also sends heartbeats from a thread of
//! its own. Bytes travel in *packets* of bounded size, each with a kind and a checksum.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use powerset_core::raw::printable;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::error::{Alarm, Error};
use crate::varint::{Cursor, Put};

const MAX_PACKET_BYTES: usize = 64 << 10;
/// The kind, the length and the checksum.
const HEAD_BYTES: usize = 1 + 3 + 8;
/// How long a waiting thread sleeps before it looks at the alarm.
pub(super) const NAP: Duration = Duration::from_millis(20);

const DATA: u8 = 1;
const HEARTBEAT: u8 = 2;
/// The last packet of a process that knows the output to be written.
const DONE: u8 = 3;
/// The last packet of a process that has failed, with the reason.
const FAILED: u8 = 4;

/// What the links of a process share.
#[derive(Debug, Default)]
pub(super) struct Signals {
    pub(super) alarm: Alarm,
    pub(super) is_done: AtomicBool,
    pub(super) bytes_sent: Arc<AtomicU64>,
}

#[derive(Debug)]
pub(super) struct Link {
    /// Like "process 1 (node7:2101)".
    peer: String,
    socket: TcpStream,
    /// The packet being sent; `None` once nothing more may be.
    outgoing: Mutex<Option<Vec<u8>>>,
    incoming: Mutex<Receiver<Vec<u8>>>,
    patience: Duration,
    signals: Arc<Signals>,
}

impl Link {
    /// Starts to listen and to send heartbeats. A peer that is silent for `patience` is lost.
    pub(super) fn start(
        peer: String,
        socket: TcpStream,
        patience: Duration,
        signals: Arc<Signals>,
    ) -> io::Result<Arc<Self>> {
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(patience))?;
        socket.set_write_timeout(Some(patience))?;
        let (data, incoming) = mpsc::sync_channel(2);
        let (outgoing, incoming) = (Mutex::new(Some(Vec::new())), Mutex::new(incoming));
        let link = Arc::new(Self { peer, socket, outgoing, incoming, patience, signals });

        let (listener, heart) = (Arc::clone(&link), Arc::clone(&link));
        thread::Builder::new().name("listener".into()).spawn(move || listener.listen(&data))?;
        thread::Builder::new().name("heartbeat".into()).spawn(move || {
            while heart.send(HEARTBEAT, &[]) {
                // The peer may be less patient than we are.
                thread::sleep((patience / 8).min(Duration::from_millis(250)));
            }
        })?;
        Ok(link)
    }

    pub(super) fn send_data(&self, bytes: &[u8]) {
        bytes.chunks(MAX_PACKET_BYTES).for_each(|part| _ = self.send(DATA, part));
    }

    /// The next bytes from the peer, or `None` once the alarm is raised.
    pub(super) fn receive(&self) -> Option<Vec<u8>> {
        let incoming = self.incoming.lock().unwrap_or_else(PoisonError::into_inner);
        while self.signals.alarm.check().is_ok() {
            match incoming.recv_timeout(NAP) {
                Ok(bytes) => return Some(bytes),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => self.fail("it ended too early"),
            }
        }
        None
    }

    /// Raises the alarm, and frees any thread that waits for this peer.
    pub(super) fn fail(&self, why: &str) {
        self.signals.alarm.raise(Error::new(format!("lost {}: {why}", self.peer)));
        let _ = self.socket.shutdown(Shutdown::Both);
    }

    /// Sends the last packet: that all went well, or else the reason.
    pub(super) fn say_farewell(&self, failure: Option<&str>) {
        let reason = failure.unwrap_or_default().as_bytes();
        let kind = if failure.is_some() { FAILED } else { DONE };
        self.send(kind, &reason[..reason.len().min(1024)]);
    }

    /// Waits for the peer's last packet. To close before that could discard our own.
    pub(super) fn close(&self, deadline: Instant) {
        let incoming = self.incoming.lock().unwrap_or_else(PoisonError::into_inner);
        while Instant::now() < deadline
            && incoming.recv_timeout(NAP) != Err(RecvTimeoutError::Disconnected)
        {}
        let _ = self.socket.shutdown(Shutdown::Both);
    }

    /// Returns whether more may be sent.
    fn send(&self, kind: u8, payload: &[u8]) -> bool {
        let mut outgoing = self.outgoing.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(packet) = &mut *outgoing else { return false };
        packet.clear();
        packet.push(kind);
        packet.put_fixed(payload.len() as u64, 3);
        packet.put_fixed(xxh3_64_with_seed(payload, kind.into()), 8);
        packet.extend_from_slice(payload);
        self.signals.bytes_sent.fetch_add(packet.len() as u64, Relaxed);
        let written = (&self.socket).write_all(packet);
        // The listener meets any other error too, and may first hear the reason.
        if written.as_ref().is_err_and(is_timeout) {
            self.fail(&format!("it has taken no data for {:?}", self.patience));
        }
        if written.is_err() || matches!(kind, DONE | FAILED) {
            *outgoing = None;
        }
        outgoing.is_some()
    }

    fn listen(&self, data: &SyncSender<Vec<u8>>) {
        let mut reader = BufReader::new(&self.socket);
        let why = loop {
            match read_packet(&mut reader) {
                Ok((HEARTBEAT, _)) => {}
                Ok((DATA, bytes)) => _ = data.send(bytes),
                Ok((DONE, _)) => return self.signals.is_done.store(true, Relaxed),
                Ok((_, reason)) => {
                    let reason = printable(&String::from_utf8_lossy(&reason)).to_string();
                    self.signals
                        .alarm
                        .raise(Error::new(format!("{} stopped: {reason}", self.peer)));
                    break reason;
                }
                Err(error) if is_timeout(&error) => {
                    break format!("it has been silent for {:?}", self.patience);
                }
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    break "it closed the connection".to_owned();
                }
                Err(error) => break error.to_string(),
            }
        };
        self.fail(&why);
    }
}

fn read_packet(reader: &mut impl Read) -> io::Result<(u8, Vec<u8>)> {
    let mut head = [0; HEAD_BYTES];
    reader.read_exact(&mut head)?;
    let mut cursor = Cursor(&head);
    let [kind, len, checksum] = [1, 3, 8].map(|width| cursor.fixed(width));
    if len > MAX_PACKET_BYTES as u64 {
        return Err(io::Error::other("it sent a packet that is too large"));
    }
    let mut payload = vec![0; len as usize];
    reader.read_exact(&mut payload)?;
    if xxh3_64_with_seed(&payload, kind) != checksum {
        return Err(io::Error::other("its data was damaged on the way"));
    }
    Ok((kind as u8, payload))
}

fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut)
}
