//! Writers, and the compiler of rules, keep to their budget: in what they really allocate, with no
//! watchdog. The counts are the whole program's, so its tests take turns.
#![cfg(feature = "default")]

#[path = "../../core/tests/heap/mod.rs"]
mod heap;

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use powerset_core::raw::{NO_MOVE, SymbolClasses, Table};
use powerset_core::{
    Alphabet, Budget, CancelToken, Decision, Dfa, DfaStateId, Diagram, Limit, Nfa, NfaBuilder,
    Stop, WideAutomaton,
};
use powerset_io::{
    Automaton, Compression, Error, Format, MatchMode, PatternSyntax, ReadOptions, WriteOptions,
};

/// The buffers of a stream, and the tables for one Unicode class.
const SLACK: usize = 160 << 10;
const AMPLE: usize = 1 << 30;

fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps only a hash of what it is given, and cancels its token on being given anything.
#[derive(Default)]
struct Digest(DefaultHasher, CancelToken);

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes);
        self.1.cancel();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn within(limit: usize) -> Budget {
    Budget::new().max_memory(limit as u64)
}

/// The least of some limits under which `call` succeeds. It must keep to each, and give the same
/// outcome under all that it fits.
#[track_caller]
fn least_limit<T: PartialEq>(what: &str, call: impl Fn(Budget) -> Result<T, Error>) -> usize {
    let whole = call(within(AMPLE)).unwrap_or_else(|error| panic!("{what}: {error}"));
    let fits = |&limit: &usize| {
        let budget = within(limit);
        let (outcome, peak) = heap::peak_of(|| call(budget.clone()));
        assert!(peak <= limit + SLACK, "{what} held {peak} bytes under a limit of {limit}");
        assert_eq!(budget.memory().used(), 0, "{what}");
        match &outcome {
            Ok(outcome) => assert!(*outcome == whole, "{what} differs under {limit}"),
            Err(it) => assert_eq!(
                it.stop().and_then(Stop::limit),
                Some(Limit::Memory(limit as u64)),
                "{what}: {it}"
            ),
        }
        outcome.is_ok()
    };
    (0..22).map(|step| (2 + step % 2) << (15 + step / 2)).find(fits).expect(what)
}

fn least_to_write(automaton: Automaton<'_>, format: Format, options: &WriteOptions) -> usize {
    least_limit(format.name(), |budget| {
        let mut digest = Digest::default();
        powerset_io::write(&mut digest, automaton, format, &options.clone().budget(budget))?;
        Ok(digest.0.finish())
    })
}

/// Those that take plain symbols.
fn writable() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|&format| format.is_writable() && format != Format::Mona)
}

/// A DFA over digits, all of whose states accept.
fn dfa(states: u32, target: impl Fn(u32, u32) -> u32) -> Dfa {
    let alphabet = Arc::new(Alphabet::from_iter(["0", "1", "2", "3"]));
    let cells = (0..4 * states).map(|cell| target(cell / 4, cell % 4)).collect();
    let (classes, table) = (SymbolClasses::from_keys(0..4), Table::Dense { width: 4, cells });
    Dfa::from_raw(alphabet, classes, table, vec![true; states as usize], DfaStateId::new(0))
}

fn tangle(states: u32) -> Dfa {
    dfa(states, |state, symbol| (4 * state + symbol + 1) % states)
}

/// Long names, two start states, and most moves in a few states that no sample would meet.
fn skewed_nfa() -> Nfa {
    let mut builder = NfaBuilder::new();
    let symbol = builder.symbol("0");
    let states = Vec::from_iter((0..3000).map(|it| builder.state(&format!("s{it:060}"))));
    for (index, &from) in states.iter().enumerate() {
        let count = if (1..30).contains(&index) { 300 } else { 1 };
        for &to in states.iter().skip(index + 1).take(count) {
            builder.add_transition(from, symbol, to);
        }
        builder.add_accepting(from);
    }
    builder.add_start(states[0]).add_start(states[1]);
    builder.build().unwrap()
}

#[test]
fn every_format_keeps_to_its_memory_and_most_need_next_to_none() {
    let _turn = take_turn();
    let (dfa, nfa, options) = (tangle(20_000), skewed_nfa(), WriteOptions::new());
    for format in writable().filter(|&format| format != Format::Rules) {
        let most = match format {
            Format::C | Format::Rust => 3 << 20,
            Format::Jflap => 512 << 10,
            _ => 128 << 10,
        };
        let least = least_to_write((&dfa).into(), format, &options);
        assert!(least <= most, "{format} needs {least} bytes");
        if !matches!(format, Format::C | Format::Rust) {
            least_to_write((&nfa).into(), format, &options);
        }
    }
}

#[test]
fn diagrams_are_written_within_the_memory() {
    let (_turn, mut states) = (take_turn(), NfaBuilder::new());
    let ids = Vec::from_iter((0..20_000).map(|_| states.add_state()));
    let step =
        |pair: &[_]| Decision { variable: 0, branches: [pair[0], pair[1]].map(Diagram::to_state) };
    let decisions = Vec::from_iter(ids.windows(2).map(step));
    let moves =
        Vec::from_iter((0..decisions.len()).map(|it| (ids[it], Diagram::from_decision(it))));
    states.add_start(ids[0]).add_accepting(ids[19_999]);
    let wide =
        WideAutomaton::new(states.build().unwrap(), vec![Some("X".into())], decisions, &moves)
            .unwrap();
    for (format, most) in [(Format::Json, 128 << 10), (Format::Mona, 4 << 20)] {
        let least = least_limit(format.name(), |budget| {
            let mut digest = Digest::default();
            powerset_io::write_wide(
                &mut digest,
                [&wide],
                format,
                &WriteOptions::new().budget(budget),
            )?;
            Ok(digest.0.finish())
        });
        assert!(least <= most, "{format} needs {least} bytes");
    }
}

#[test]
fn one_block_at_a_time_is_enough_to_compress() {
    let (_turn, dfa) = (take_turn(), tangle(50_000));
    for compression in [Compression::Gzip, Compression::Zstd] {
        let options = WriteOptions::new().compression(compression);
        assert!(least_to_write((&dfa).into(), Format::Mata, &options) <= 6 << 20);
    }
}

#[test]
fn a_matcher_never_holds_a_cell_for_each_state_and_byte() {
    let _turn = take_turn();
    let word = String::from_iter((0..10_000).map(|at| format!(r"\x{:02x}", at * 7 % 256)));
    let chain = powerset_io::read_patterns([word], &ReadOptions::new().unicode(false));
    let chain = chain.unwrap().into_nfa().unwrap();
    let dense_bytes = 256 * 4 * chain.state_count();
    assert!(least_to_write((&chain).into(), Format::C, &WriteOptions::new()) < dense_bytes / 8);
}

#[test]
fn the_search_for_a_pattern_keeps_to_its_memory_and_tells_its_watcher() {
    let _turn = take_turn();
    let tree = dfa(5000, |state, on| {
        Some(4 * state + on + 1).filter(|&to| to < 5000 && to % 7 > 0).unwrap_or(NO_MOVE)
    });
    for dfa in [&tree, &tangle(13)] {
        least_to_write(dfa.into(), Format::Rules, &WriteOptions::new());
    }

    let told = Arc::new(AtomicU64::new(0));
    let seen = told.clone();
    let watched = WriteOptions::new().watch(move |bytes| {
        seen.store(bytes, Relaxed);
        false
    });
    powerset_io::write(io::sink(), &tree, Format::Json, &watched).unwrap();
    assert_eq!(told.load(Relaxed), 0);
    let error = powerset_io::write(io::sink(), &tree, Format::Rules, &watched).unwrap_err();
    assert_eq!(error.io_error_kind(), Some(ErrorKind::Interrupted));
    assert!(told.load(Relaxed) > 50_000);
}

#[test]
fn every_writer_stops_when_it_is_cancelled_on_the_way() {
    let (_turn, dfa) = (take_turn(), tangle(20_000));
    for format in writable() {
        let write = |out: &mut Digest, token| {
            let options = WriteOptions::new().budget(Budget::new().cancel_token(token));
            let error = powerset_io::write(out, &dfa, format, &options).unwrap_err();
            assert_eq!(error.stop().map(Stop::limit), Some(None), "{format}: {error}");
        };
        let mut out = Digest::default();
        let token = out.1.clone();
        match format {
            Format::Rules => heap::cancelled_at(8 << 20, |token| write(&mut out, token)),
            _ => write(&mut out, token),
        }
    }
}

fn hungry_rules() -> Vec<(String, ReadOptions)> {
    let lines = |count, rule: &dyn Fn(u32) -> String| {
        String::from_iter((0..count).map(|it| rule(it) + "\n"))
    };
    let letter = |it| char::from_u32(0x4e00 + it).unwrap();
    let plain = [
        lines(3000, &|it| format!("word{it:040}")),
        lines(1000, &|it| format!("(a{it})\\1")),
        lines(30, &|it| format!("[\\w--{}]", letter(it))),
        "(a{200}){200}".into(),
        "((((a?b?)?c?)?)?){5000}".into(),
        r"\w{30}".into(),
        r"(.\b.){3}".into(),
        r"(?-u)(.\b|.\B.){500}".into(),
        format!("({}){{0}}", r"\W\PL".repeat(100)),
        format!("(?i)({}){{0}}", r"[^b[^a]][\x00-\x{2fff}]\pL".repeat(10)),
        format!("[{}]", "ab".repeat(10_000)),
        format!("(?i){}", "k".repeat(10_000)),
        "ab".repeat(20_000) + "*",
        "a|".repeat(10_000),
        "a*".repeat(10_000),
        ".".repeat(3000),
        "()|".repeat(5000),
    ];
    let options = ReadOptions::new().skip_unsupported(true);
    let mut cases = Vec::from_iter(plain.map(|text| (text, options.clone())));
    cases.push((
        lines(500, &|it| format!("x{it}.{{0,20}}y")),
        options.clone().match_mode(MatchMode::Contains).unicode(false),
    ));
    cases.push(("(a+b)*c".repeat(3000), options.pattern_syntax(PatternSyntax::Textbook)));
    cases
}

#[test]
fn rules_keep_to_their_memory_and_a_stop_skips_no_rule() {
    let _turn = take_turn();
    for (text, options) in hungry_rules() {
        let rules = Vec::from_iter(text.lines());
        let least = least_limit(&text[..text.floor_char_boundary(24)], |budget| {
            let document = powerset_io::read_patterns(&rules, &options.clone().budget(budget))?;
            let nfa = &document.automata()[0];
            Ok((nfa.state_count(), nfa.transition_count(), document.warnings().len()))
        });
        assert!(least > SLACK, "{text} is too small to show anything");
    }
}

#[test]
fn one_rule_stops_when_it_is_cancelled_on_the_way() {
    let _turn = take_turn();
    for rule in ["(a{1000}){1000}", r"(.\b|.\B.){200}"] {
        let (outcome, peak) = heap::peak_of(|| {
            heap::cancelled_at(1 << 20, |token| {
                let options = ReadOptions::new().skip_unsupported(true);
                powerset_io::read_patterns(
                    [rule],
                    &options.budget(Budget::new().cancel_token(token)),
                )
            })
        });
        assert_eq!(outcome.unwrap_err().stop().map(Stop::limit), Some(None));
        assert!(peak < 4 << 20, "{rule} went on to {peak} bytes");
    }
}

#[test]
fn a_hopeless_rule_is_refused_at_its_line_or_skipped_in_little_memory() {
    let (_turn, rules) = (take_turn(), ["a", "((a{1000}){1000}){1000}"]);
    let options = ReadOptions::new().budget(within(1 << 20));
    let error = powerset_io::read_patterns(rules, &options).unwrap_err();
    assert_eq!((error.line(), error.stop()), (Some(2), None));
    assert!(error.message().worded(|it| format!("<{}>", it.name())).contains("<skip-unsupported>"));
    let document = powerset_io::read_patterns(rules, &options.skip_unsupported(true)).unwrap();
    assert_eq!(document.warnings()[0].line(), Some(2));
}
