use crate::harness::{ENDS_WITH_AB, Run, Sandbox, chain, nth_from_end};

#[test]
fn each_limit_stops_a_hopeless_input() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(40));
    for (flag, value, limit) in [
        ("--max-states", "1000", "limit of 1000 states"),
        ("--max-memory", "48M", "memory limit of 48 MiB"),
        ("--timeout", "300ms", "time limit of 300ms"),
    ] {
        let run = sandbox.run(&format!("convert in.mata -o out.mata {flag} {value}"));
        run.fails(3, &["in.mata", limit, flag]);
        assert_eq!(sandbox.names("."), ["in.mata"]);
    }
}

#[test]
fn the_state_limit_is_exact_and_says_how_far_it_got() {
    let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
    sandbox.run("convert in.mata --max-states 3").ok();
    sandbox.run("convert in.mata --max-states 2").fails(3, &["states found"]);
}

#[test]
fn a_silent_pipe_times_out() {
    let mut child = Sandbox::new().spawn("convert - --timeout 50ms");
    let _open = child.stdin.take();
    Run::of(child).fails(3, &["time limit", "while reading standard input"]);
}

#[test]
fn an_input_larger_than_the_memory_limit_is_not_read() {
    let sandbox = Sandbox::with("in.mata", chain(2_000_000, &["a"]));
    sandbox.run("convert in.mata --max-memory 32M").fails(3, &["memory limit", "while reading"]);
}

#[test]
fn bad_limits_are_bad_usage() {
    for option in ["--max-memory lots", "--timeout soon", "--threads 0", "--max-states 1.5"] {
        let flag = option.split(' ').next().unwrap();
        Sandbox::new().run(&format!("convert - {option}")).fails(2, &[flag]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn peak_memory_stays_near_the_limit() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(40));
    let (run, peak) = sandbox.run_measured("convert in.mata --max-memory 256M --no-forecast");
    run.fails(3, &["memory limit of 256 MiB", "states found"]);
    assert!((64 << 20..=(256 << 20) * 115 / 100).contains(&peak), "the peak was {peak} bytes");
}

#[test]
#[cfg(target_os = "linux")]
fn the_default_limit_respects_ulimit() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(40));
    let run = sandbox.shell("ulimit -v 262144; powerset convert in.mata --threads 2");
    run.fails(3, &["memory limit of 128 MiB"]);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_the_system_refuses_is_a_limit() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(40));
    let commands = [
        "powerset convert in.mata --no-forecast",
        "powerset convert in.mata --no-forecast --keep-subsets",
        // No budget sees a list of words, so its allocation fails.
        "yes a | head -n 8000000 | powerset run in.mata --words -",
    ];
    for command in commands {
        let run = sandbox.shell(&format!("ulimit -v 150000; {command} -j 1 --max-memory 8G"));
        run.fails(3, &["the system refused more memory", "ulimit -v"]);
    }
}

#[test]
fn closures_keep_to_the_time_limit() {
    let sandbox = Sandbox::with("in.mata", chain(100_000, &["eps"]));
    let run = sandbox.shell("powerset closure in.mata --timeout 1500ms > /dev/null");
    run.fails(3, &["time limit"]);
}

#[test]
fn a_million_epsilon_moves_in_a_row() {
    let sandbox = Sandbox::with("in.mata", chain(1_000_000, &["eps"]));
    let stats = sandbox.run("convert in.mata --no-output").json();
    assert_eq!([&stats["nfa_transitions"], &stats["dfa_states"]], [1_000_000, 1]);
}

#[test]
fn twenty_thousand_optional_letters_fit_in_100_megabytes() {
    let sandbox = Sandbox::with("in.mata", chain(20_000, &["a", "eps"]));
    let stats = sandbox.run("convert in.mata --no-output --threads 2").json();
    assert_eq!([&stats["dfa_states"], &stats["dfa_transitions"]], [20_001, 20_000]);
    assert!(stats["peak_memory_bytes"].as_u64().unwrap() < 100_000_000, "{stats}");
}

#[test]
fn the_search_for_a_pattern_keeps_to_the_limits() {
    let sandbox = Sandbox::with("in.mata", chain(200_000, &["a"]));
    for command in ["convert", "translate"] {
        let run = sandbox.run(&format!("{command} in.mata -o out.regex --max-memory 100M"));
        run.fails(3, &["memory limit", "while writing out.regex"]);
    }
    assert_eq!(sandbox.names("."), ["in.mata"]);
}
