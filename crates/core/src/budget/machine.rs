//! How much memory this process can use before the system kills it, for the default limit.
//!
//! Linux tells the limits of control groups only through files. They are all that this crate reads.

use std::fs;
use std::path::Path;

/// The machine's memory or the limit of the process's control group, whichever is less, in bytes.
pub(super) fn usable_memory() -> Option<u64> {
    let cgroup = cgroup_limit(|path| fs::read_to_string(path).ok());
    physical_memory().into_iter().chain(cgroup).min()
}

/// The lowest limit on this process's groups and their ancestors.
fn cgroup_limit(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let mount = Path::new("/sys/fs/cgroup");
    let limit_of = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
        let (root, files): (_, &[&str]) = if controllers.is_empty() {
            (mount.to_owned(), &["memory.max", "memory.high"])
        } else if controllers.split(',').any(|controller| controller == "memory") {
            (mount.join(controllers), &["memory.limit_in_bytes"])
        } else {
            return None;
        };
        // A container may see its own group at the root, where the walk upwards ends.
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        let paths = groups.flat_map(|group| files.iter().map(move |file| group.join(file)));
        paths.filter_map(|path| read(&root.join(path))?.trim().parse().ok()).min()
    };
    read(Path::new("/proc/self/cgroup"))?.lines().filter_map(limit_of).min()
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library cannot tell the size of memory")]
fn physical_memory() -> Option<u64> {
    // SAFETY: `sysconf` takes any name and touches no memory of ours.
    let query = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    query(libc::_SC_PHYS_PAGES)?.checked_mul(query(libc::_SC_PAGESIZE)?)
}

#[cfg(not(unix))]
fn physical_memory() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_with(files: &[(&str, &str)], memberships: &str) -> Option<u64> {
        cgroup_limit(|path| {
            let Ok(name) = path.strip_prefix("/sys/fs/cgroup") else {
                return Some(memberships.to_owned());
            };
            let file = files.iter().find(|(known, _)| name == Path::new(known));
            file.map(|(_, content)| content.to_string())
        })
    }

    #[test]
    fn an_ancestor_binds_in_version_2() {
        let files = [("job/memory.max", "1000\n"), ("job/step/memory.max", "max\n")];
        assert_eq!(limit_with(&files, "0::/job/step\n"), Some(1000));
        assert_eq!(limit_with(&files, "0::/other\n"), None);
    }

    #[test]
    fn the_memory_controller_binds_in_version_1() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/job/memory.limit_in_bytes", "2000\n"),
            ("memory/other/memory.limit_in_bytes", "1\n"),
        ];
        assert_eq!(limit_with(&files, "5:cpu,cpuacct:/other\n4:memory:/job\n0::/\n"), Some(2000));
    }

    #[test]
    fn a_container_finds_its_group_at_the_root() {
        let files = [("memory/memory.limit_in_bytes", "3000\n")];
        assert_eq!(limit_with(&files, "4:memory:/docker/abc\n"), Some(3000));
    }
}
