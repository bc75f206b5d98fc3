use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use powerset_batch::{
    Batch, CancelToken, Format, LabelMode, Limits, Pipeline, ReadOptions, Shard, Status,
};

use crate::support::inputs;

fn batch(folder: &Path, pipeline: Pipeline) -> Batch {
    Batch::new(pipeline).input(folder.join("in")).out_dir(folder.join("out")).resume(true)
}

/// How many jobs were done, and how many skipped.
fn counts(batch: Batch) -> [usize; 2] {
    let summary = batch.run(|_| {}).unwrap();
    summary.check().unwrap();
    [Status::Ok, Status::Skipped].map(|status| summary.count(status))
}

#[test]
fn every_input_has_one_outcome_and_one_line_in_the_report() {
    let folder = inputs(4);
    let (folder, mut seen, mut lines) = (folder.path(), BTreeMap::new(), String::new());
    fs::write(folder.join("in/broken.mata"), "@NFA-explicit\np a\n").unwrap();
    fs::write(folder.join("in/notes.md"), "Not an automaton.\n").unwrap();
    let pipeline = Pipeline::new().output_format(Format::Json).limits(Limits::new().max_states(8));
    let summary = batch(folder, pipeline).report(folder.join("report")).run(|outcome| {
        let name = outcome.input().file_stem().unwrap().to_str().unwrap().to_owned();
        seen.insert(name, (outcome.status(), outcome.figures().map(|it| it.dfa_states())));
        lines += &(outcome.to_json() + "\n");
    });
    let summary = summary.unwrap();
    let done = [2, 4, 8].map(|states| (Status::Ok, Some(states)));
    let failed = [(Status::Limit, None), (Status::Error, None)];
    assert_eq!(Vec::from_iter(seen.into_values()), [&done[..], &failed].concat());
    assert_eq!(fs::read_to_string(folder.join("report")).unwrap(), lines);
    assert_eq!(summary.passed_over(), 1);
    assert_eq!(summary.check().unwrap_err().to_string(), "no DFA for 2 of 5 files");
    assert!(folder.join("out/3.json").exists() && !folder.join("out/4.json").exists());
}

#[test]
fn a_cancelled_batch_resumes_where_it_stopped() {
    let (folder, token, mut done) = (inputs(6), CancelToken::new(), 0);
    let pipeline = Pipeline::new().limits(Limits::new().cancel_token(token.clone()));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let stopped = pool.install(|| {
        batch(folder.path(), pipeline).run(|_| {
            done += 1;
            if done == 2 {
                token.cancel();
            }
        })
    });
    assert!(stopped.unwrap_err().is_cancelled());
    assert_eq!(counts(batch(folder.path(), Pipeline::new())), [4, 2]);
}

#[test]
fn another_way_of_reading_redoes_the_work_and_other_limits_do_not() {
    let folder = inputs(2);
    let run = |pipeline| counts(batch(folder.path(), pipeline));
    let first_only = || Pipeline::new().reading(ReadOptions::new().label_mode(LabelMode::First));
    assert_eq!(run(Pipeline::new()), [2, 0]);
    assert_eq!(run(Pipeline::new().reading(ReadOptions::new().max_size(1 << 20))), [0, 2]);
    assert_eq!(run(first_only()), [2, 0]);
    assert_eq!(run(first_only().limits(Limits::new().max_states(99))), [0, 2]);
}

#[test]
fn a_synced_output_is_in_place_and_in_the_journal_when_it_is_reported() {
    let (folder, mut reported) = (inputs(8), 0);
    let journal = folder.path().join("out/.powerset-journal");
    let summary = batch(folder.path(), Pipeline::new()).sync(true).run(|outcome| {
        reported += 1;
        assert!(fs::read_to_string(outcome.output().unwrap()).unwrap().starts_with("@NFA"));
        assert!(fs::read_to_string(&journal).unwrap().lines().count() >= reported);
    });
    assert_eq!(summary.unwrap().count(Status::Ok), 8);
    assert_eq!(counts(batch(folder.path(), Pipeline::new())), [0, 8]);
}

#[test]
fn shards_share_the_work_and_a_plan_writes_nothing() {
    let folder = inputs(5);
    let part = |index| batch(folder.path(), Pipeline::new()).shard(Shard::new(index, 2).unwrap());
    let planned = [0, 1].map(|index| part(index).plan().unwrap().job_count());
    assert!(!folder.path().join("out").exists());
    assert_eq!([0, 1].map(|index| counts(part(index))[0]), planned);
    assert!(planned[0] + planned[1] == 5 && !planned.contains(&0));
}
