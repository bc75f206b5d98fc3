//! Sets disk space aside ahead of a file that keeps growing.
//!
//! ext4 otherwise books each page by itself, which is a quarter of the time that writing takes.
//! Elsewhere nothing is set aside: on some file systems that costs more, or turns compression off.

use std::fs::File;
use std::io;

/// A smaller file is not worth the system calls.
const FIRST_BYTES: u64 = 1 << 20;
const MAX_AHEAD: u64 = 32 << 20;

/// For a new file that is written from start to end.
#[derive(Debug, Default)]
pub(crate) struct SpaceAhead {
    written: u64,
    /// Where the space that was asked for ends.
    end: u64,
    was_granted: bool,
}

impl SpaceAhead {
    /// Writes some of `bytes`. Space that cannot be had only makes that slower.
    pub(crate) fn write(&mut self, mut file: &File, bytes: &[u8]) -> io::Result<usize> {
        let needed = self.written + bytes.len() as u64;
        if needed > self.end.max(FIRST_BYTES) {
            self.end = needed + needed.min(MAX_AHEAD);
            self.was_granted |= set_aside(file, self.written, self.end - self.written);
        }
        io::Write::write(&mut file, bytes).inspect(|&count| self.written += count as u64)
    }

    /// Gives back what has not been used.
    pub(crate) fn release(&mut self, file: &File) -> io::Result<()> {
        if std::mem::take(&mut self.was_granted) {
            // A journal may have noted the time already.
            let modified = file.metadata()?.modified()?;
            file.set_len(self.written)?;
            file.set_modified(modified)?;
        }
        Ok(())
    }
}

/// Whether it was tried, and so some space may have been set aside.
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
#[expect(unsafe_code, reason = "system calls that the standard library lacks")]
fn set_aside(file: &File, start: u64, length: u64) -> bool {
    use std::os::fd::AsRawFd;

    const EXT4: i128 = 0xef53;
    // SAFETY: the structure is plain numbers, and both calls are given a file that is open.
    unsafe {
        let mut system: libc::statfs = std::mem::zeroed();
        if libc::fstatfs(file.as_raw_fd(), &mut system) != 0 || i128::from(system.f_type) != EXT4 {
            return false;
        }
        libc::fallocate(file.as_raw_fd(), libc::FALLOC_FL_KEEP_SIZE, start as i64, length as i64);
    }
    true
}

#[cfg(not(all(target_os = "linux", target_pointer_width = "64")))]
fn set_aside(_: &File, _: u64, _: u64) -> bool {
    false
}
