//! Output that appears whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use powerset_io::{AtomicFile, Format, WriteOptions};

use crate::support::{formats, nfa};

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn put(path: &Path, text: &str) {
    let mut file = AtomicFile::create(path).unwrap();
    file.write_all(text.as_bytes()).unwrap();
    file.commit().unwrap();
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.ba");
    fs::write(&path, "old").unwrap();
    let error = powerset_io::write_path(&path, &nfa("p ε q"), &WriteOptions::new()).unwrap_err();
    assert!(error.to_string().starts_with(&path.display().to_string()));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(entries(folder.path()), [path]);
}

#[test]
fn a_temporary_file_is_hidden_and_tells_its_target() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["out.mata".to_owned(), "é".repeat(127)] {
        let file = AtomicFile::create(folder.path().join(&name)).unwrap();
        let [temporary] = &entries(folder.path())[..] else { panic!("one file") };
        assert!(temporary.file_name().unwrap().to_str().unwrap().starts_with('.'));
        assert!(AtomicFile::is_temporary(temporary));
        assert!(AtomicFile::is_temporary_of(temporary, &name));
        assert!(!AtomicFile::is_temporary_of(temporary, "out"));
        drop(file);
    }
    assert!(!AtomicFile::is_temporary(".out.mata.swp"));
}

#[test]
fn a_folder_or_a_missing_folder_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    assert!(AtomicFile::create(folder.path()).is_err());
    assert!(AtomicFile::create(folder.path().join("new/")).is_err());
    let missing = AtomicFile::create(folder.path().join("no/out")).unwrap_err();
    assert_eq!(missing.io_error_kind(), Some(io::ErrorKind::NotFound));
    assert!(entries(folder.path()).is_empty());
}

#[test]
fn a_closed_pipe_is_recognised() {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    for format in formats().chain([Format::Latex]) {
        let written =
            powerset_io::write(&writer, &nfa("%Initial p\np a p"), format, &WriteOptions::new());
        assert!(written.unwrap_err().is_broken_pipe(), "{format}");
    }
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (link, real) = (folder.path().join("link"), folder.path().join("real"));
    symlink("real", &link).unwrap();
    put(&link, "first");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    put(&link, "second");
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&real).unwrap(), "second");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn pipes_and_open_descriptors_are_written_directly() {
    use std::os::fd::AsRawFd;

    let folder = tempfile::tempdir().unwrap();
    let fifo = folder.path().join("fifo");
    assert!(std::process::Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    std::thread::scope(|scope| {
        scope.spawn(|| put(&fifo, "piped"));
        assert_eq!(fs::read_to_string(&fifo).unwrap(), "piped");
    });
    assert!(!fifo.is_file());

    let log = folder.path().join("log");
    let mut open = fs::File::create(&log).unwrap();
    open.write_all(b"before ").unwrap();
    put(Path::new(&format!("/dev/fd/{}", open.as_raw_fd())), "after");
    assert_eq!(fs::read_to_string(&log).unwrap(), "before after");
}

#[cfg(unix)]
#[test]
fn a_long_file_keeps_no_more_space_than_it_needs() {
    use std::io::Write;
    use std::os::unix::fs::MetadataExt;

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long");
    let mut file = powerset_io::AtomicFile::create(&path).unwrap();
    (0..11).for_each(|_| file.write_all(&[b'x'; 300_000]).unwrap());
    let before = file.metadata().unwrap();
    file.commit().unwrap();
    let after = path.metadata().unwrap();
    assert_eq!((after.len(), after.modified().unwrap()), (3_300_000, before.modified().unwrap()));
    assert!(after.blocks() * 512 < 4_400_000, "{}", after.blocks());
}
