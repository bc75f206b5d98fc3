//! How much memory this process holds, for the figures and for a limit on the whole process.

use std::fs;

/// Whether more than `bytes` are resident now. It is cheap while the peak is below that.
pub fn exceeds_memory(bytes: u64) -> bool {
    max_resident() > bytes && resident() > bytes
}

/// The bytes that are resident now, without freed memory if that matters next to `limit`.
pub fn resident_in_use(limit: u64) -> u64 {
    let bytes = resident();
    if bytes < limit / 16 {
        return bytes;
    }
    release_freed_memory();
    resident()
}

/// The most bytes that have been resident at once.
pub fn peak() -> u64 {
    status_bytes("VmHWM:").unwrap_or_else(max_resident)
}

/// The bytes that are resident now; where the system does not tell, their peak.
fn resident() -> u64 {
    status_bytes("VmRSS:").unwrap_or_else(max_resident)
}

fn status_bytes(key: &str) -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(key))?;
    Some(value.trim_end_matches("kB").trim().parse::<u64>().ok()? * 1024)
}

/// The peak resident memory in bytes. On Linux it is at least that of the parent process.
#[expect(unsafe_code, reason = "the standard library cannot tell how much memory is resident")]
fn max_resident() -> u64 {
    // SAFETY: all zeros are a valid `rusage`, which is valid to write to.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss as u64 * if cfg!(target_vendor = "apple") { 1 } else { 1024 }
}

/// Gives the system back the freed memory that glibc would keep resident.
#[allow(unsafe_code, reason = "the standard library cannot ask this of the allocator")]
pub fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it may be called at any time, from any thread.
    unsafe {
        libc::malloc_trim(0);
    }
}
