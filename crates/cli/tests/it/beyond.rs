//! `--spill-dir` and `--hosts`, with real processes on the loopback address.

use std::net::TcpListener;
use std::process::Child;

use crate::harness::{
    BINARY, Run, Sandbox, entry_count, nth_from_end, repository, signal, wait_for,
};

const SPILL: &str = "--spill-dir spill --max-memory 24M --threads 2";
const SECRET: &str = "POWERSET_SECRET";

/// Holds `in.mata`, whose DFA has 2^n states, and that DFA as `expected.att`.
fn sandbox(n: usize) -> Sandbox {
    let sandbox = Sandbox::with("in.mata", nth_from_end(n));
    sandbox.run("convert in.mata -o expected.att").ok();
    sandbox
}

#[track_caller]
fn assert_finished(sandbox: &Sandbox) {
    assert!(sandbox.read("out.att") == sandbox.read("expected.att"));
    assert_eq!(entry_count(&sandbox.path("spill")), 0);
    assert!(!has_draft(sandbox));
}

fn has_draft(sandbox: &Sandbox) -> bool {
    drafts(sandbox).next().is_some()
}

fn drafts(sandbox: &Sandbox) -> impl Iterator<Item = std::fs::DirEntry> {
    let entries = sandbox.path("").read_dir().unwrap().map(Result::unwrap);
    entries.filter(|entry| entry.file_name().to_string_lossy().ends_with(".powerset-tmp"))
}

/// The name of the latest checkpoint file, which changes with each.
fn latest_checkpoint(sandbox: &Sandbox) -> Option<String> {
    let folders = sandbox.path("spill").read_dir().into_iter().flatten().flatten();
    let files = folders.filter_map(|folder| folder.path().read_dir().ok()).flatten().flatten();
    let names = files.filter_map(|file| file.file_name().into_string().ok());
    names.filter(|name| name.ends_with(".checkpoint")).max()
}

fn write_hosts(sandbox: &Sandbox, count: usize) {
    let free: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    let lines: Vec<_> = free.iter().map(|it| it.local_addr().unwrap().to_string()).collect();
    sandbox.write("hosts", lines.join("\n"));
}

fn start(sandbox: &Sandbox, process: usize, options: &str) -> Child {
    let arguments =
        format!("convert in.mata -o out.att --hosts hosts --process {process} {options}");
    sandbox.command().args(arguments.split_whitespace()).env(SECRET, "s3cret").spawn().unwrap()
}

#[test]
fn a_conversion_goes_on_on_disk_within_its_memory() {
    let sandbox = sandbox(20);
    let (run, peak) =
        sandbox.run_measured(&format!("convert in.mata -o out.att --stats - {SPILL}"));
    let stats = run.json();
    assert_finished(&sandbox);
    assert!(peak < (24 << 20) * 115 / 100, "{peak}");
    assert_eq!(
        (&stats["dfa_states"], &stats["dfa_transitions"]),
        (&(1 << 20).into(), &(2 << 20).into())
    );
    assert!(stats["beyond_memory"]["states_handed_over"].as_u64() > Some(10_000), "{stats}");
}

#[test]
fn the_memory_limit_points_to_the_disk_where_that_helps() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(22));
    let command = "convert in.mata --no-output --max-memory 24M";
    sandbox.run(command).fails(3, &["memory limit", "--spill-dir"]);
    let run = sandbox.run(&format!("{command} --keep-subsets"));
    run.fails(3, &["memory limit"]);
    assert!(!run.stderr.contains("--spill-dir"), "{}", run.stderr);
}

#[test]
fn a_run_that_is_killed_again_and_again_ends_with_the_same_bytes() {
    let sandbox = sandbox(20);
    let command = format!("convert in.mata -o out.att --stats - --resume {SPILL}");
    let kill_when = |is_time: &dyn Fn() -> bool| {
        let mut child = sandbox.spawn(&command);
        wait_for(&mut child, is_time);
        signal(&mut child, "KILL");
        assert_eq!(Run::of(child).status, None);
        assert!(!sandbox.path("out.att").exists());
    };
    kill_when(&|| entry_count(&sandbox.path("spill")) > 0);
    for _ in 0..2 {
        let before = latest_checkpoint(&sandbox);
        kill_when(&|| latest_checkpoint(&sandbox) > before);
    }
    // An empty draft is only the check, before any work, that the output can be written.
    let has_bytes = |entry: &std::fs::DirEntry| entry.metadata().is_ok_and(|it| it.len() > 0);
    kill_when(&|| drafts(&sandbox).any(|draft| has_bytes(&draft)));
    assert_eq!(sandbox.run(&command).json()["beyond_memory"]["states_resumed"], 1 << 20);
    assert_finished(&sandbox);
}

/// With half a construction on it, as 0.2.0 left that.
fn with_stored_checkpoint() -> Sandbox {
    let (sandbox, stored) = (sandbox(12), repository().join("snapshots/checkpoints/0.2.0"));
    sandbox.shell(&format!("cp -R '{}' spill", stored.display())).ok();
    sandbox
}

#[test]
fn a_checkpoint_of_the_second_release_still_resumes() {
    let sandbox = with_stored_checkpoint();
    let stats =
        sandbox.run("convert in.mata -o out.att --spill-dir spill --resume --stats -").json();
    assert!(stats["beyond_memory"]["states_resumed"].as_u64() > Some(100), "{stats}");
    assert_finished(&sandbox);
}

#[test]
#[cfg(target_os = "linux")]
fn the_checkpoint_stays_until_every_output_is_written() {
    let sandbox = with_stored_checkpoint();
    let command = "convert in.mata -o out.att --spill-dir spill --resume";
    let run = sandbox.run(&format!("{command} --stats /dev/full"));
    run.fails(2, &["/dev/full", "--resume continues from the checkpoint"]);
    assert!(!sandbox.path("out.att").exists() && latest_checkpoint(&sandbox).is_some());
}

#[test]
#[ignore = "needs strace"]
fn the_output_is_on_the_disk_before_the_checkpoint_goes() {
    for command in ["convert in.mata -o out.att", "batch in.mata -o . --to att --max-memory 24M"] {
        let sandbox = Sandbox::with("in.mata", nth_from_end(20));
        let trace = "strace -f -y -o calls -e trace=fsync,/^rename,/^unlink";
        sandbox.shell(&format!("{trace} '{BINARY}' {command} {SPILL}")).ok();
        let calls = sandbox.read("calls");
        let last = |call: &str, file: &str| {
            let lines = Vec::from_iter(calls.lines());
            lines.iter().rposition(|it| it.contains(call) && it.contains(file)).expect(call)
        };
        let folder = format!("{}>", sandbox.path("").canonicalize().unwrap().display());
        let order = [
            last("fsync", ".att."),
            last("rename", ".att."),
            last("fsync", &folder),
            last("unlink", "header"),
        ];
        assert!(order.is_sorted(), "{command}: {calls}");
    }
}

#[test]
fn a_full_disk_leaves_a_checkpoint_and_no_output() {
    let sandbox = sandbox(20);
    let command = format!("convert in.mata -o out.att --resume {SPILL}");
    // In blocks of 512 bytes: too few for the files of the workers, and then for the output.
    for (blocks, file) in [(2000, "spill/powerset-"), (50_000, "out.att")] {
        let run = sandbox.shell(&format!("ulimit -f {blocks}; powerset {command}"));
        run.fails(2, &[file, "File too large", "--resume continues from the checkpoint"]);
        assert!(!sandbox.path("out.att").exists() && !has_draft(&sandbox));
    }
    sandbox.run(&command).ok();
    assert_finished(&sandbox);
}

#[test]
fn a_batch_spills_its_large_files() {
    let sandbox = Sandbox::with("in/large.mata", nth_from_end(20));
    sandbox.write("in/small.mata", nth_from_end(3));
    let report = sandbox.run(&format!("batch in --no-output {SPILL}"));
    let spilled: Vec<_> =
        report.ok().lines().filter(|line| line.contains("beyond_memory")).collect();
    assert!(
        matches!(spilled[..], [line] if line.contains("large.mata") && line.contains("1048576"))
    );
    assert_eq!(entry_count(&sandbox.path("spill")), 0);
}

#[test]
fn processes_write_what_one_does_whatever_the_options() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(5));
    for options in ["", "--to table", "--minimize --verify", "--names letters --complete"] {
        sandbox.run(&format!("convert in.mata -o expected.att {options}")).ok();
        write_hosts(&sandbox, 2);
        let options = format!("{options} --stats - --peer-timeout 10m");
        let [first, second] = [0, 1].map(|process| start(&sandbox, process, &options)).map(Run::of);
        assert_eq!((&first.json()["dfa_states"], second.ok()), (&32.into(), ""));
        assert_finished(&sandbox);
    }
}

#[test]
fn a_killed_peer_ends_the_others_and_the_run_is_resumed() {
    let sandbox = sandbox(19);
    write_hosts(&sandbox, 3);
    let options = "--spill-dir spill --resume --threads 1 --peer-timeout 10m";
    let [first, mut second, third] = [0, 1, 2].map(|process| start(&sandbox, process, options));
    wait_for(&mut second, || latest_checkpoint(&sandbox).is_some());
    signal(&mut second, "KILL");
    for run in [first, third].map(Run::of) {
        run.fails(2, &["lost process 1", "--resume"]);
        assert!(!run.stderr.contains("panic"), "{}", run.stderr);
    }
    assert_eq!(Run::of(second).status, None);

    for run in [0, 1, 2].map(|process| start(&sandbox, process, options)).map(Run::of) {
        run.ok();
    }
    assert_finished(&sandbox);
}

#[test]
fn a_frozen_peer_is_given_up() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(40));
    write_hosts(&sandbox, 2);
    let mut second = start(&sandbox, 1, "--spill-dir spill --no-forecast --peer-timeout 10m");
    let mut first = start(&sandbox, 0, "--spill-dir spill --no-forecast --peer-timeout 3s");
    wait_for(&mut first, || latest_checkpoint(&sandbox).is_some());
    signal(&mut second, "STOP");
    let first = Run::of(first);
    signal(&mut second, "CONT");
    first.fails(2, &["lost process 1", "for 3s"]);
    Run::of(second).fails(2, &["process 0"]);
}

#[test]
fn hosts_need_a_secret_and_a_process() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(3));
    write_hosts(&sandbox, 2);
    let run = |secret: &str, options: &str| {
        let mut command = sandbox.command();
        command.env_clear().env(SECRET, secret).args(["convert", "in.mata"]);
        Run::of(command.args(options.split(' ')).spawn().unwrap())
    };
    run("", "--hosts hosts --process 0").fails(2, &[SECRET]);
    run("x", "--hosts hosts").fails(2, &["needs --process"]);
    run("x", "--hosts slurm").fails(2, &["start the command with srun"]);
    run("x", "--hosts hosts --process 0 --keep-subsets").fails(2, &["subsets cannot be kept"]);
    run("x", "--resume").fails(2, &["--spill-dir"]);
}

#[test]
fn several_processes_convert_diagrams_and_count_only_whole_letters() {
    let sandbox = Sandbox::with("in.mata", crate::wide::in_order(40, "a"));
    write_hosts(&sandbox, 2);
    let both = |limit: u64| {
        let options = format!("--to mona --max-states {limit} -j 1");
        [0, 1].map(|process| start(&sandbox, process, &options)).map(Run::of)
    };
    both(5)[0].fails(3, &["--max-states"]);
    both(41).iter().for_each(|run| assert_eq!(run.ok(), ""));
    assert_eq!(sandbox.read("out.att"), sandbox.run("convert in.mata --to mona").ok());
}
