use std::fs;
use std::io::Cursor;
use std::time::Duration;

use powerset_batch::{CancelToken, Event, Job, JobInput, Limit, Limits, MemoryBudget, Pipeline};

use crate::support::{inputs, nth_from_end};

fn job<'a>(text: String) -> Job<'a> {
    Job::new(JobInput::stream("text", Cursor::new(text)))
}

#[test]
fn the_extension_picks_the_format_and_each_step_is_announced() {
    let folder = inputs(3);
    let (output, mut events) = (folder.path().join("dfa.json"), Vec::new());
    let job = Job::new(folder.path().join("in/3.mata")).output(&output);
    let job = job.on_event(|event| events.push(format!("{event:?}")));
    let figures = job.run(&Pipeline::new().verify(true)).unwrap().figures();
    assert_eq!([figures.nfa_states(), figures.dfa_states(), figures.dfa_transitions()], [4, 8, 16]);
    assert!(figures.verify_seconds().is_some());
    assert!(fs::read_to_string(output).unwrap().contains("powerset-automaton"));
    assert_eq!(events, ["Reading", "Converting", "Writing"]);
}

#[test]
fn a_failure_names_the_input_and_keeps_the_old_output() {
    let folder = inputs(0);
    let output = folder.path().join("dfa.mata");
    fs::write(&output, "old").unwrap();
    let pipeline = Pipeline::new().limits(Limits::new().max_states(7));
    let failure = job(nth_from_end(3)).output(&output).run(&pipeline).unwrap_err();
    assert_eq!(failure.limit(), Some(Limit::States(7)));
    assert!(failure.to_string().starts_with("text: "), "{failure}");
    assert_eq!(fs::read_to_string(output).unwrap(), "old");
    assert!(job("hello".into()).run(&pipeline).unwrap_err().is_not_an_automaton());
    assert_eq!((failure.line(), failure.hint().is_some()), (None, true));

    let malformed = job("@NFA-explicit\np a\n".into()).run(&pipeline).unwrap_err();
    assert_eq!(malformed.file(), Some("text"));
    assert_eq!((malformed.line(), malformed.column()), (Some(2), Some(4)));
}

#[test]
fn a_time_out_or_a_cancellation_stops_the_parser() {
    // The fault in the last line is never reached.
    let text = || nth_from_end(20_000) + "q0 a\n";
    let run = |limits| job(text()).run(&Pipeline::new().limits(limits)).unwrap_err();
    assert!(run(Limits::new()).to_string().contains("expected a target"));

    let failure = run(Limits::new().timeout(Duration::ZERO));
    assert_eq!(failure.limit(), Some(Limit::Time(Duration::ZERO)));
    assert!(failure.to_string().ends_with("while reading text"), "{failure}");

    let token = CancelToken::new();
    let pipeline = Pipeline::new().limits(Limits::new().cancel_token(token.clone()));
    let cancel = |event: Event<'_>| {
        assert_eq!(event, Event::Reading);
        token.cancel();
    };
    let input = JobInput::stream("text", Cursor::new(text()));
    assert!(Job::new(input).on_event(cancel).run(&pipeline).unwrap_err().is_cancelled());
}

#[test]
fn a_job_that_is_cancelled_while_it_writes_leaves_no_output() {
    let (folder, token) = (inputs(0), CancelToken::new());
    let output = folder.path().join("dfa.mata");
    let pipeline = Pipeline::new().limits(Limits::new().cancel_token(token.clone()));
    let job = job(nth_from_end(3)).output(&output).on_event(|event| {
        if event == Event::Writing {
            token.cancel();
        }
    });
    assert!(job.run(&pipeline).unwrap_err().is_cancelled());
    assert!(!output.exists());
}

#[test]
fn a_result_holds_its_memory_until_it_is_dropped() {
    let budget = MemoryBudget::from(64 << 20);
    let pipeline = Pipeline::new().limits(Limits::new().max_memory(budget.clone()));
    let finished = job(nth_from_end(12)).run(&pipeline).unwrap();
    assert!(budget.used() >= 4096 * 2 * 4, "{}", budget.used());
    drop(finished);
    assert_eq!(budget.used(), 0);
}
