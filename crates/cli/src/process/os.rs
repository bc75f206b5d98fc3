//! The system calls that the standard library lacks.

#![expect(unsafe_code, reason = "each function wraps one call into the C library")]

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The lower of the limits that `ulimit -v` and `ulimit -d` set, in bytes.
#[allow(clippy::unnecessary_cast, reason = "the type of a limit differs between systems")]
pub fn address_space_limit() -> Option<u64> {
    let soft_limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: `limit` is valid to write to. A failed call leaves it infinite.
        unsafe { libc::getrlimit(resource, &mut limit) };
        (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as u64)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(soft_limit).min()
}

/// Whether the parent process, such as `nohup`, asked for `signal` to be ignored.
pub fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

/// Stops glibc from setting aside 64 MiB of address space for each thread.
pub fn share_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it only sets a parameter, under the allocator's lock.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// Makes glibc give each large block back when it is freed, instead of keeping it for reuse.
pub fn unmap_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it only sets a parameter, under the allocator's lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10);
    }
}

/// Closes standard output, to which nothing may be written afterwards.
pub fn close_standard_output() -> io::Result<()> {
    io::Write::flush(&mut io::stdout())?;
    // SAFETY: the standard library takes a closed standard output for one that discards.
    match unsafe { libc::close(libc::STDOUT_FILENO) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Rust aborts when an allocation fails. If the system's lack of memory is the cause, this sets
/// `flag` instead, and leaves another thread a second to end the process in order.
pub fn catch_refused_memory(flag: &'static AtomicBool) -> io::Result<()> {
    let handler = || {
        if io::Error::last_os_error().kind() == io::ErrorKind::OutOfMemory {
            flag.store(true, Relaxed);
            // SAFETY: it takes any number.
            unsafe { libc::sleep(1) };
            signal_hook::low_level::exit(3);
        }
    };
    // SAFETY: the handler only reads `errno`, sets an atomic, sleeps and exits, as a handler may.
    unsafe { signal_hook::low_level::register(libc::SIGABRT, handler) }.map(drop)
}
