//! Runs that stop, and go on.

use std::fs;
use std::path::{Path, PathBuf};

use powerset_cluster::{Session, Setup};
use powerset_convert::{Config, Limit};
use powerset_core::Nfa;
use powerset_io::Format;
use tempfile::tempdir;

use crate::support::*;

fn setup(directory: &Path) -> Setup {
    all_on_disk(directory).raw_strain(strain(1 << 20))
}

/// Builds all of a DFA and then gives up, as when the output cannot be written.
fn leave_checkpoint(nfa: &Nfa, directory: &Path) -> PathBuf {
    let config = Config::default().threads(2);
    let mut session =
        Session::start(std::slice::from_ref(nfa), &config, &setup(directory)).unwrap();
    session.build(nfa).unwrap();
    session.abandon("a test").unwrap()
}

fn bytes_in(folder: &Path) -> u64 {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().metadata().unwrap().len()).sum()
}

#[test]
fn a_run_goes_on_as_its_disk_limit_is_raised() {
    let (nfa, directory) = (nth_from_end(14), tempdir().unwrap());
    let (mut failures, mut limit) = (0, 2000);
    let (json, statistics) = loop {
        // The checkpoint keeps the number of workers that it began with.
        let config = Config::default().threads(2 + failures % 2);
        match run(&nfa, &config, &setup(directory.path()).resume(true).max_disk(limit)) {
            Ok(result) => break result,
            Err(error) => {
                assert_eq!(error.limit(), Some(Limit::Disk(limit)), "{error}");
                assert!(bytes_in(error.checkpoint().unwrap()) <= limit);
            }
        }
        (failures, limit) = (failures + 1, limit * 3 / 2);
    };
    assert!(json == in_memory(&nfa, Format::Json));
    assert!(failures > 5 && statistics.states_resumed() > 1000, "{failures}, {statistics:?}");
    assert!(statistics.peak_disk_bytes() <= limit && is_empty(directory.path()));
}

#[test]
fn a_checkpoint_belongs_to_one_input_and_its_options() {
    let (nfa, directory) = (nth_from_end(8), tempdir().unwrap());
    let checkpoint = leave_checkpoint(&nfa, directory.path());
    let (config, resume) = (Config::default(), setup(directory.path()).resume(true));
    let refusals = [
        run(&nth_from_end(9), &config, &resume),
        run(&nfa.clone().with_label_mode(powerset_core::LabelMode::First), &config, &resume),
        run(&nfa, &config.clone().complete(true), &resume),
        run(&nfa, &config, &resume.clone().minimize(true)),
    ];
    for refusal in refusals {
        assert!(refusal.unwrap_err().to_string().contains("belongs to another input"));
    }
    // Another run may share the directory, and leaves it alone.
    run(&nth_from_end(9), &config, &setup(directory.path())).unwrap();
    assert!(checkpoint.exists());
    assert_eq!(run(&nfa, &config, &resume).unwrap().1.states_resumed(), 256);
    assert!(is_empty(directory.path()));
}

#[test]
fn damage_to_any_file_is_noticed() {
    let (nfa, directory) = (nth_from_end(10), tempdir().unwrap());
    type Damage = fn(&mut Vec<u8>);
    let cases: [(&str, Damage, &str); 6] = [
        ("header", |bytes| *bytes.last_mut().unwrap() ^= 1, "fails its checksum"),
        ("header", |bytes| bytes[20] = 9, "version 9"),
        (".checkpoint", |bytes| *bytes.last_mut().unwrap() ^= 1, "fails its checksum"),
        (".checkpoint", |bytes| bytes.truncate(9), "does not begin as it should"),
        (".states", |bytes| bytes.iter_mut().for_each(|byte| *byte ^= 4), "fails its checksum"),
        (".states", Vec::clear, "is cut short"),
    ];
    for (ending, damage, message) in cases {
        for file in leave_checkpoint(&nfa, directory.path()).read_dir().unwrap() {
            let path = file.unwrap().path();
            if path.to_string_lossy().ends_with(ending) {
                let mut bytes = fs::read(&path).unwrap();
                damage(&mut bytes);
                fs::write(&path, bytes).unwrap();
            }
        }
        let error = run(&nfa, &Config::default(), &setup(directory.path()).resume(true));
        let error = error.unwrap_err().to_string();
        assert!(error.contains(message), "{ending}: {error}");

        let (json, statistics) = run(&nfa, &Config::default(), &setup(directory.path())).unwrap();
        assert!(json == in_memory(&nfa, Format::Json) && statistics.states_resumed() == 0);
        assert!(is_empty(directory.path()));
    }
}

#[test]
fn two_runs_of_one_input_can_share_a_directory() {
    let (nfas, directory) = ([nth_from_end(8)], tempdir().unwrap());
    let (config, setup) = (Config::default(), setup(directory.path()).resume(true));
    let mut first = Session::start(&nfas, &config, &setup).unwrap();
    first.build(&nfas[0]).unwrap();
    assert_eq!(run(&nfas[0], &config, &setup).unwrap().1.states_resumed(), 0);
    assert!(!is_empty(directory.path()));
    first.finish().unwrap();
    assert!(is_empty(directory.path()));
}
