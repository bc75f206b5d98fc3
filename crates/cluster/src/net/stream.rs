//! A [`Link`] as timely sees it: a stream that never fails.
//!
//! Timely's network threads panic at any error. So errors go to the alarm instead, writes are then
//! dropped, and reading ends as if the peer had finished. That needs the stream to stop between two
//! messages, so it passes on only whole ones, whose headers it checks on the way.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::ops::Range;
use std::sync::Arc;

use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::networking::MessageHeader;

use super::exchange::PARCEL_BYTES;
use super::link::Link;

/// A parcel and its headers. Timely's own messages are far smaller.
pub(super) const MAX_MESSAGE_BYTES: usize = PARCEL_BYTES + 1024;
/// A header of zeros ends the stream.
const HEADER_BYTES: usize = 48;

pub(super) struct LinkStream {
    link: Arc<Link>,
    /// The workers of this process.
    workers: Range<usize>,
    received: Vec<u8>,
    /// The whole messages in `received` that have not been read.
    ready: Range<usize>,
    has_ended: bool,
}

impl LinkStream {
    pub(super) fn new(link: Arc<Link>, workers: Range<usize>) -> Self {
        Self { link, workers, received: Vec::new(), ready: 0..0, has_ended: false }
    }

    fn receive(&mut self) {
        self.received.drain(..self.ready.end);
        self.ready = 0..0;
        let Some(bytes) = self.link.receive() else { return self.end() };
        self.received.extend_from_slice(&bytes);
        while let Some(header) = MessageHeader::try_read(&self.received[self.ready.end..]) {
            if header.length == 0 {
                return self.end();
            }
            if header.target_lower < self.workers.start || header.target_upper > self.workers.end {
                self.link.fail("it sent a message for another process");
                return self.end();
            }
            self.ready.end += header.required_bytes();
        }
        if self.received.len() - self.ready.end > MAX_MESSAGE_BYTES {
            self.link.fail("it sent a message that is too large");
            self.end();
        }
    }

    fn end(&mut self) {
        self.received.truncate(self.ready.end);
        self.received.extend([0; HEADER_BYTES]);
        (self.ready.end, self.has_ended) = (self.received.len(), true);
    }
}

impl Read for LinkStream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.ready.is_empty() && !self.has_ended {
            self.receive();
        }
        let count = (&self.received[self.ready.clone()]).read(out)?;
        self.ready.start += count;
        Ok(count)
    }
}

impl Write for LinkStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.link.send_data(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for LinkStream {
    /// Timely reads from only one of the clones.
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(Arc::clone(&self.link), self.workers.clone()))
    }

    fn set_nonblocking(&self, _: bool) -> io::Result<()> {
        Ok(())
    }

    /// The link outlives the dataflow.
    fn shutdown(&self, _: Shutdown) -> io::Result<()> {
        Ok(())
    }
}
