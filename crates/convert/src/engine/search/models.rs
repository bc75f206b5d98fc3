//! Has `loom` run the buffer, the index and the queue under every order of events that the memory
//! model allows, up to a few preemptions. docs/engine.md has the command.

use std::cell::RefCell;
use std::sync::Arc;

use loom::cell::Cell;
use powerset_core::{Budget, NfaBuilder};

use super::index::Index;
use super::pipeline::{CALLER, Ending, Pipeline};
use super::recording::Recording;
use super::worker::Assignment;
use super::{Search, TableLayout, expand_alone};
use crate::engine::buffer::{Buffer, FreshPages};
use crate::engine::sets::{Expander, Representation};
use crate::engine::{Graph, Options};

fn model(preemptions: usize, test: fn(&Budget)) {
    let mut builder = loom::model::Builder::new();
    (builder.preemption_bound, builder.max_branches) = (Some(preemptions), 100_000);
    // The engine asks for the number of threads, which must not start a pool on loom's small stacks.
    rayon::current_num_threads();
    builder.check(move || drop(spawn(|| test(&Budget::new().start()))));
}

/// A thread of the model, which is joined when this is dropped.
struct Thread<'a>(Option<loom::thread::JoinHandle<()>>, std::marker::PhantomData<&'a ()>);

#[expect(unsafe_code, reason = "loom has no scoped threads")]
fn spawn<'a>(work: impl FnOnce() + Send + 'a) -> Thread<'a> {
    let work: Box<dyn FnOnce() + Send + 'a> = Box::new(work);
    // SAFETY: no `Thread` is leaked, so `work` ends within 'a. After a panic it never runs again.
    let work: Box<dyn FnOnce() + Send> = unsafe { std::mem::transmute(work) };
    Thread(
        Some(loom::thread::Builder::new().stack_size(1 << 15).spawn(work).unwrap()),
        <_>::default(),
    )
}

impl Drop for Thread<'_> {
    fn drop(&mut self) {
        if let Some(thread) = self.0.take().filter(|_| !std::thread::panicking()) {
            thread.join().unwrap();
        }
    }
}

/// Plain memory: loom fails if reading it is not ordered after making it.
#[derive(Default)]
struct Item(Cell<usize>);

// SAFETY: it never changes, and loom checks each access.
#[expect(unsafe_code, reason = "loom's atomics would hide a race on plain memory")]
unsafe impl Sync for Item {}

#[test]
fn a_reader_sees_only_items_that_are_whole() {
    model(4, |budget| {
        let mut buffer = Buffer::<Item>::new(budget).unwrap();
        buffer.make_room(3, budget).unwrap();
        let (reader, mut appender) = buffer.share();
        // With the roles swapped, loom never lets the writer go first.
        let _reader = spawn(|| {
            let items = reader.get();
            assert!(items.iter().map(|item| item.0.get()).eq(0..items.len()));
        });
        for number in 0..3 {
            appender.push(Item(Cell::new(number)));
            appender.publish();
        }
    });
}

#[test]
fn a_search_of_a_growing_index_finds_the_right_state_or_none() {
    // All have one bucket, which the last overflows. Growing moves every second one to a new bucket.
    model(3, |budget| {
        let hash = |state: u32| (state + 1) << 24 | state << 3;
        let mut index = Index::new(budget).unwrap();
        index.make_room(30, budget).unwrap();
        let (reader, mut writer) = index.share();
        (0..7).for_each(|state| writer.buckets().insert(hash(state), state));
        let searcher = spawn(|| {
            let found = reader.buckets().guess(hash(7));
            assert!(found == 7 || found == u32::MAX, "found {found}");
        });
        assert_eq!(writer.buckets().find_or_insert(hash(7), 7, |_| false), 7);
        writer.grow(30, budget, &mut FreshPages::default()).unwrap();
        drop(searcher);
        assert!((0..8).all(|state| reader.buckets().guess(hash(state)) == state));
    });
}

/// Gives `test` a search that has recorded one chunk, and so has allocated its arrays.
fn with_search(budget: &Budget, test: impl FnOnce(&mut Search<'_>, Assignment<'_>)) {
    // The second symbol from the end is `a`.
    let mut builder = NfaBuilder::new();
    let [p, q, r] = ["p", "q", "r"].map(|name| builder.state(name));
    let [a, b] = ["a", "b"].map(|name| builder.symbol(name));
    for (from, on, to) in [(p, a, p), (p, b, p), (p, a, q), (q, a, r), (q, b, r)] {
        builder.add_start(p).add_transition(from, on, to);
    }
    let nfa = builder.build().unwrap();
    let graph = Arc::new(Graph::from_nfa(&nfa, budget).unwrap().0);
    let expander = &Expander::new(graph, Representation::EdgeWalk, budget).unwrap();
    let (layout, options) = (TableLayout { class_count: 2, dense: true }, Options::default());
    let mut search = Search::new(expander.graph(), expander, layout, options, budget).unwrap();
    search.run(expander, &mut |_, _| false).unwrap();
    test(&mut search, Assignment { expander, layout, options, budget });
}

#[test]
fn every_key_that_a_reader_counts_has_its_words() {
    model(3, |budget| {
        with_search(budget, |Search { store, pace, spares, .. }, assignment| {
            let mut chunk = expand_alone(store, pace, spares, assignment).unwrap();
            let (reader, mut recorder) = store.share();
            let _reader = spawn(|| {
                let keys = reader.keys();
                assert!((0..keys.count()).all(|state| keys.get(state).len() == 1));
            });
            recorder.record(&mut chunk, budget, &mut FreshPages::default()).unwrap();
            assert_eq!(recorder.keys().count(), 4);
        })
    });
}

#[test]
fn two_threads_record_each_state_once_and_in_order() {
    model(3, |budget| {
        with_search(budget, |search, assignment| {
            let (reader, recorder) = search.store.share();
            let recording =
                Recording { recorder, pace: search.pace, watcher: &mut |_, _| true, budget };
            let pipeline = Pipeline::new(reader, recording, assignment, &mut search.spares, 1);
            let helpers = RefCell::new(Vec::new());
            pipeline.join(CALLER, &|helper| {
                let pipeline = &pipeline;
                helpers
                    .borrow_mut()
                    .push(spawn(move || pipeline.join(helper, &|_| unreachable!())));
            });
            assert!(!helpers.into_inner().is_empty());
            let (ending, pace) = pipeline.finish();
            assert!(matches!(ending, Ending::Over) && (pace.found, pace.expanded) == (4, 4));
            drop(pipeline);
            let targets = (0..4).flat_map(|state| search.row(state)).map(|(_, target)| target);
            assert_eq!(Vec::from_iter(targets), [1, 0, 2, 3, 2, 3, 1, 0]);
        })
    });
}
