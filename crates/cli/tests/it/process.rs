//! Signals, pipes, colour and logging.

use std::os::unix::process::ExitStatusExt;

use crate::harness::{
    BINARY, ENDS_WITH_AB, Run, Sandbox, entry_count, nth_from_end, signal, wait_for,
};

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    for arguments in ["convert -", "info -", "convert - --no-output"] {
        let mut child = sandbox.spawn(arguments);
        drop(child.stdout.take());
        let mut stdin = child.stdin.take().unwrap();
        std::io::Write::write_all(&mut stdin, ENDS_WITH_AB.as_bytes()).unwrap();
        drop(stdin);
        let run = Run::of(child);
        assert_eq!((run.status, &*run.stderr), (Some(0), ""), "{arguments}");
    }
}

#[test]
fn a_signal_during_the_write_leaves_nothing_behind() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let sandbox = Sandbox::with("in.mata", nth_from_end(17));
        // Nobody reads this pipe, so the process cannot end before the signal comes.
        sandbox.shell("mkfifo stats; mkdir out").ok();
        let mut child = sandbox.spawn("convert in.mata -o out/dfa.mata.gz --stats stats");
        wait_for(&mut child, || entry_count(&sandbox.path("out")) > 0);
        signal(&mut child, name);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        for name in sandbox.names("out") {
            assert_eq!(name, "dfa.mata.gz");
            assert_eq!(sandbox.run("info out/dfa.mata.gz --json").json()["states"], 1 << 17);
        }
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    for name in ["HUP", "INT", "TERM"] {
        let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
        // Opening the pipe waits until the command reads, and so has set up its signals.
        let script = format!(
            "mkfifo pipe; trap '' {name}; '{BINARY}' info pipe &
             exec 3> pipe; kill -{name} $!; sleep 0.1; cat in.mata >&3; exec 3>&-; wait $!"
        );
        assert!(sandbox.shell(&script).ok().contains("states"));
    }
}

#[test]
fn a_failed_write_keeps_the_old_file() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(10));
    sandbox.write("out.mata", "old");
    sandbox.shell("ulimit -f 1; powerset convert in.mata -o out.mata").fails(2, &["out.mata"]);
    assert_eq!(sandbox.names("."), ["in.mata", "out.mata"]);
    assert_eq!(sandbox.read("out.mata"), "old");
}

#[test]
fn verbose_shows_the_phases_with_their_times() {
    let run = Sandbox::new().pipe("convert - -v", ENDS_WITH_AB);
    assert!(run.ok().starts_with("@NFA"));
    for phase in ["read", "write"] {
        assert!(run.stderr.lines().any(|line| line.contains(phase) && line.contains("time")));
    }
}

#[test]
fn quiet_hides_warnings_and_not_errors() {
    let stderr = |arguments| Sandbox::new().pipe(arguments, ENDS_WITH_AB).stderr;
    assert!(stderr("run - x").starts_with("warning:"));
    assert_eq!(stderr("run - x --quiet"), "");
    assert!(stderr("run - x --quiet --from json").starts_with("error:"));
}

#[test]
fn colour_follows_the_environment() {
    let is_coloured = |variables: &str| {
        let run = Sandbox::new().shell(&format!("export {variables}; powerset info absent.mata"));
        run.stderr.contains('\x1b')
    };
    assert!(!is_coloured("TERM=xterm"));
    assert!(is_coloured("CLICOLOR_FORCE=1"));
    assert!(!is_coloured("CLICOLOR_FORCE=1 NO_COLOR=1"));
}

#[test]
fn completions_and_man_pages_know_the_options() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("completions bash").ok().contains("--max-memory"));
    sandbox.run("man --out-dir man").ok();
    assert!(sandbox.read("man/powerset-convert.1").contains(r"max\-memory"));
}

/// The syncs and renames of a command, in order: `d` for a journal, `s` for any other sync, and `r`.
fn syncs_and_renames(sandbox: &Sandbox, arguments: &str) -> String {
    let trace = "strace -f -o calls -e trace=fsync,fdatasync,/^rename";
    sandbox.shell(&format!("{trace} '{BINARY}' {arguments}")).ok();
    let calls = [("fdatasync(", 'd'), ("fsync(", 's'), ("rename", 'r')];
    // A call that another thread interrupts takes a second line, which begins with `<...`.
    let letter = |line: &str| {
        let call = line.split_whitespace().nth(1)?;
        calls.iter().find(|it| call.starts_with(it.0)).map(|it| it.1)
    };
    sandbox.read("calls").lines().filter_map(letter).collect()
}

#[test]
#[ignore = "needs strace"]
fn what_must_outlast_a_power_cut_is_synced_before_the_rename() {
    let sandbox = Sandbox::with("in/a.mata", ENDS_WITH_AB);
    for command in ["convert in/a.mata -o out.mata", "batch in -o out"] {
        assert_eq!(syncs_and_renames(&sandbox, command), "r", "a new file: {command}");
        assert_eq!(syncs_and_renames(&sandbox, command), "sr", "a replacement: {command}");
    }
    assert!(syncs_and_renames(&sandbox, "batch in -o one --sync").starts_with("sdrs"));

    (1..200).for_each(|index| sandbox.write(&format!("in/{index}.mata"), ENDS_WITH_AB));
    let calls = syncs_and_renames(&sandbox, "batch in -o many --sync");
    let count = |letter| calls.matches(letter).count();
    assert!(count('r') == 200 && count('s') > 200 && count('d') < 200, "{calls}");
}
