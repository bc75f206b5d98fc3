//! The forecast in `convert`, `info` and `batch`.

use serde_json::{Value, json};

use crate::harness::{Sandbox, nth_from_end};

#[test]
fn a_hopeless_input_gets_the_bound_and_advice_unless_the_forecast_is_off() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(60));
    let parts =
        ["in.mata", "at least 1.1 × 10¹⁸ states", "the limit of 200000 states", "--max-states"];
    let run = sandbox.run("convert in.mata --max-states 200000");
    run.fails(3, &parts);
    run.fails(3, &["--minimize", "powerset split", "powerset scan"]);
    let run = sandbox.run("convert in.mata --max-states 200000 --no-forecast");
    run.fails(3, &["reached the limit of 200000 states"]);
}

#[test]
fn info_forecasts_only_when_asked() {
    let sandbox = Sandbox::with("small.mata", nth_from_end(3));
    sandbox.write("large.mata", nth_from_end(100));
    assert!(sandbox.run("info small.mata --json").json().get("forecast").is_none());
    let small = sandbox.run("info small.mata --json --forecast").json();
    assert_eq!(small["forecast"], json!({"dfa_states_at_least": 8, "exact": true}));
    let large = &sandbox.run("info large.mata --json --forecast").json()["forecast"];
    let share = large["dfa_states_at_least"].as_f64().unwrap() / 2_f64.powi(100);
    assert!((0.999..=1.0).contains(&share) && large["exact"] == false, "{large}");
}

#[test]
fn a_report_records_the_forecast_of_a_hopeless_file() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(40));
    let forecast = |options: &str| {
        let run = sandbox
            .run(&format!("batch in.mata --no-output --report - --max-states 200000 {options}"));
        serde_json::from_str::<Value>(run.exits(3)).unwrap()["forecast"].clone()
    };
    assert_eq!(forecast(""), json!({"dfa_states_at_least": 1_u64 << 40, "exact": true}));
    assert_eq!(forecast("--no-forecast"), Value::Null);
}
