use super::BROKEN;
use crate::harness::{Sandbox, chain, nth_from_end};

#[test]
fn limits_stop_only_the_hopeless_file() {
    let sandbox = Sandbox::with_inputs(20);
    sandbox.write("in/hopeless.mata", nth_from_end(40));
    for (flag, value) in [("--max-states", "5000"), ("--max-memory", "64M")] {
        let report = sandbox.batch(&format!("in --out-dir out --threads 3 {flag} {value}"), 3);
        assert_eq!((report.with("ok").len(), report.with("limit")), (20, vec!["in/hopeless.mata"]));
        assert!(report.message("in/hopeless.mata").contains(flag));
    }
    sandbox.write("in/broken.mata", BROKEN);
    assert_eq!(sandbox.batch("in --out-dir out --max-states 5000", 2).with("ok").len(), 20);
}

#[test]
fn each_file_has_its_own_clock() {
    // The larger file goes first, and uses up the whole time-out.
    let sandbox = Sandbox::with("hopeless.mata", nth_from_end(40));
    sandbox.write("tiny.mata", nth_from_end(2));
    let report = sandbox
        .batch("tiny.mata hopeless.mata --no-output --threads 1 --timeout 2s --no-forecast", 3);
    assert_eq!([report.with("ok"), report.with("limit")], [["tiny.mata"], ["hopeless.mata"]]);
}

#[test]
fn files_that_fit_only_alone_all_succeed() {
    let sandbox = Sandbox::new();
    let text = chain(2, &["a"])
        + &"# Ten megabytes, which are reserved four times over.\n".repeat(200_000);
    (0..4).for_each(|index| sandbox.write(&format!("in/{index}.mata"), &text));
    assert_eq!(
        sandbox.batch("in --out-dir out --threads 4 --max-memory 80M", 0).with("ok").len(),
        4
    );
}

#[test]
fn a_file_that_unpacks_past_the_memory_limit_is_a_limit() {
    let sandbox = Sandbox::with("padding", "# nothing\n".repeat(400_000));
    sandbox.write("in/small.mata", nth_from_end(2));
    let pack = "gzip padding; for i in $(seq 50); do cat padding.gz; done > in/huge.mata.gz";
    sandbox.shell(pack).ok();
    let report = sandbox.batch("in --out-dir out --max-memory 64M", 3);
    assert_eq!(report.with("ok"), ["in/small.mata"]);
    assert!(report.message("in/huge.mata.gz").contains("while reading"));
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_holds_for_the_whole_process() {
    let sandbox = Sandbox::new();
    (0..2).for_each(|index| sandbox.write(&format!("in/{index}.mata"), nth_from_end(40)));
    let (run, peak) =
        sandbox.run_measured("batch in --out-dir out --threads 2 --max-memory 96M --no-forecast");
    run.fails(3, &["2 limit"]);
    assert!(peak <= (96 << 20) * 115 / 100, "the peak was {peak} bytes");
}
