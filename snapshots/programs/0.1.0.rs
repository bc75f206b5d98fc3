//! A program written against 0.1.0, with the answers that 0.1.0 gave. It must never be edited.
//!
//! It imports by globs, matches exhaustively and relies on inference, since a later version can
//! break each of those without removing anything.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use powerset_convert::*;
use powerset_core::*;
use powerset_io::*;

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// The words over `a` and `b` that end in `ab`, with an ε-move and an unreachable state.
fn ends_in_ab() -> Nfa {
    let mut builder = NfaBuilder::new();
    let [p, q, r, s, _] = ["p", "q", "r", "s", "lost"].map(|name| builder.state(name));
    let [a, b] = ["a", "b"].map(|name| builder.symbol(name));
    builder.add_start(p).add_accepting(s).add_epsilon(r, s).sort_symbols();
    for (from, symbol, to) in [(p, a, p), (p, b, p), (p, a, q), (q, b, r)] {
        builder.add_transition(from, symbol, to);
    }
    builder.build().unwrap()
}

/// The words whose `n`-th symbol from the end is `a`. Its DFA has 2ⁿ states.
fn nth_from_end(n: usize) -> Nfa {
    let mut builder = NfaBuilder::with_alphabet(["a", "b"].into_iter().collect());
    let (a, b) = (SymbolId::new(0), SymbolId::new(1));
    let states: Vec<_> = (0..=n).map(|_| builder.add_state()).collect();
    builder.add_start(states[0]).add_accepting(states[n]).add_transition(states[0], a, states[1]);
    builder.add_transition(states[0], a, states[0]).add_transition(states[0], b, states[0]);
    for pair in states[1..].windows(2) {
        builder.add_transition(pair[0], a, pair[1]).add_transition(pair[0], b, pair[1]);
    }
    builder.build().unwrap()
}

fn word(nfa: &Nfa, text: &str) -> Vec<SymbolId> {
    text.chars().map(|letter| nfa.alphabet().find(&letter.to_string()).unwrap()).collect()
}

fn parse(text: &str) -> Result<Nfa, powerset_io::Error> {
    read(text.as_bytes(), "text", &ReadOptions::new())?.into_nfa()
}

#[test]
fn it_runs_words_and_follows_paths() {
    let nfa = ends_in_ab();
    let (start, bab) = (nfa.start_states(), word(&nfa, "bab"));
    assert!(nfa.accepts(bab.iter().copied()) && !nfa.accepts([]));
    assert_eq!((nfa.state_count(), nfa.transition_count(), nfa.epsilon_count()), (5, 5, 1));
    assert!(!nfa.is_deterministic() && !nfa.is_complete());
    assert_eq!(nfa.set_name(&nfa.closure(nfa.find_state("r"))), "{r,s}");
    assert_eq!(nfa.set_name(&nfa.run_from(start.iter(), word(&nfa, "ba"))), "{p,q}");
    let trace: Vec<_> = nfa.trace(start, &bab).map(|set| nfa.set_name(&set)).collect();
    assert_eq!(trace, ["{p}", "{p}", "{p,q}", "{p,r,s}"]);

    let end = *nfa.accepting_path(start, &bab).unwrap().last().unwrap();
    assert_eq!((&*nfa.state_name(end.state()), end.position()), ("s", 3));
    assert_eq!(nfa.paths(start, &bab).count(), 3);
    let tree = nfa.computation_tree(start, &bab, 100);
    let accepting = tree.nodes().iter().filter(|node| node.fate() == Fate::Accepts);
    assert!(tree.is_whole() && accepting.count() == 1);
}

#[test]
fn it_combines_languages() -> Outcome {
    let (nfa, other, config) = (ends_in_ab(), nth_from_end(1), Config::default());
    let accepts = |nfa: &Nfa, text| nfa.accepts(word(nfa, text));
    assert!(accepts(&nfa.union(&other), "ba") && accepts(&nfa.concat(&other), "aba"));
    assert!(accepts(&nfa.star(), "") && accepts(&nfa.reverse(), "baa"));
    assert_eq!([nfa.trim().state_count(), nfa.without_unreachable().state_count()], [4, 4]);
    assert_eq!(remove_epsilon(&nfa, &config)?.epsilon_count(), 0);
    assert_eq!(intersect(&nfa, &other, &config)?.trim().state_count(), 0);
    assert!(complement(&nfa, &config)?.accepts(word(&nfa, "ba")));

    let (left, right) = Nfa::with_common_alphabet(&nfa, &parse("@NFA\n%Initial p\np c p\n")?);
    assert_eq!(left.alphabet(), &["a", "b", "c"].into_iter().collect());
    assert_eq!(left.alphabet(), right.alphabet());
    Ok(())
}

#[test]
fn it_determinizes_and_minimizes() -> Outcome {
    let (nfa, config) = (ends_in_ab(), Config::default().keep_subsets(true).complete(true));
    let mut dfa = determinize(&nfa, &config)?;
    dfa.set_naming(Naming::Subsets);
    let names: Vec<_> = dfa.states().map(|state| dfa.state_name(state)).collect();
    assert_eq!(names, ["{p}", "{p,q}", "{p,r,s}"]);
    assert_eq!(dfa.target(dfa.start_state(), SymbolId::new(0)), Some(DfaStateId::new(1)));
    assert_eq!((dfa.transition_count(), dfa.class_count(), dfa.is_complete()), (6, 2, true));
    assert!(verify(&nfa, &dfa, &config)?.holds() && Nfa::from(&dfa).is_deterministic());
    assert!(Dfa::try_from(&nfa).is_err());
    assert_eq!(all_subsets(&nfa, &config)?.state_count(), 32);

    let (large, config) = (nth_from_end(8), Config::default());
    let expected = determinize(&large, &config)?;
    assert_eq!(minimize_dfa(&expected, &config)?.state_count(), 256);
    for sets in [Sets::Auto, Sets::Bits, Sets::Lists, Sets::SortedLists, Sets::Roaring] {
        assert_eq!(determinize(&large, &config.clone().sets(sets).threads(2))?, expected);
    }
    for &method in Method::ALL {
        assert_eq!(minimize(&nfa, &config.clone().method(method))?.into_dfa().state_count(), 3);
    }

    let mut builder = DfaBuilder::new();
    let (state, a) = (builder.add_state(), builder.symbol("a"));
    builder.set_start(state).add_accepting(state).add_transition(state, a, state);
    assert!(builder.build()?.accepts([a, a]));
    Ok(())
}

#[test]
fn it_compares_languages() -> Outcome {
    let (narrow, wide, config) = (ends_in_ab(), nth_from_end(2), Config::default());
    assert!(included(&narrow, &wide, &config)?.holds());
    let verdict = equivalent(&narrow, &wide, &config)?;
    let found = verdict.counterexample().unwrap();
    assert_eq!(found.word(), ["a", "a"]);
    match found.accepted_by() {
        Side::Left => panic!("the wider language is on the right"),
        Side::Right => {}
    }

    let one_of = |class| parse(&format!("@NFA-intervals\n%Initial p\n%Final q\np {class} q\n"));
    let (left, right) = align(&one_of("[a-m]")?, &one_of("[a-z]")?)?;
    assert_eq!(left.alphabet().kind(), AlphabetKind::Intervals);
    assert!(included(&left, &right, &config)?.holds());
    let tokens = TokenMap::new(left.alphabet())?;
    let symbol = tokens.symbol("x")?.unwrap();
    assert!(right.accepts([symbol]) && !left.accepts([symbol]));
    assert_eq!(tokens.example(symbol), "n");
    Ok(())
}

#[test]
fn it_stops_at_limits() -> Outcome {
    let stop = |config: Config| determinize(&nth_from_end(30), &config).unwrap_err();
    assert_eq!(stop(Config::default().max_states(100)).limit(), Some(Limit::States(100)));
    let budget = MemoryBudget::new(1 << 20);
    assert_eq!(stop(Config::default().max_memory(1 << 20)).limit(), Some(Limit::Memory(1 << 20)));
    assert!(stop(Config::default().max_memory(budget.clone())).limit().is_some());
    let held = budget.reserve(100).unwrap();
    assert_eq!((held.bytes(), budget.used(), budget.limit()), (100, 100, 1 << 20));
    let hurried = Config::default().timeout(Duration::ZERO).count_time_from(Instant::now());
    assert_eq!(stop(hurried).limit(), Some(Limit::Time(Duration::ZERO)));

    let (token, seen) = (CancelToken::new(), Arc::new(AtomicU64::new(0)));
    let (trigger, count) = (token.clone(), seen.clone());
    let error = stop(Config::default().cancel_token(token).on_progress(move |progress| {
        count.fetch_max(progress.states_found().max(1), Ordering::Relaxed);
        trigger.cancel();
    }));
    assert!(error.is_cancelled() && seen.load(Ordering::Relaxed) > 0);
    assert!(error.progress().states_expanded() <= error.progress().states_found());
    Ok(())
}

#[test]
fn it_writes_files_and_reads_them_back() -> Outcome {
    let (folder, config) = (tempfile::tempdir()?, Config::default());
    let dfa = determinize(&ends_in_ab(), &config)?;
    for name in "mata vtf tmb jff dot json ba att md csv tsv table mata.gz json.zst".split(' ') {
        let path = folder.path().join(format!("dfa.{name}"));
        write_path(&path, &dfa, &WriteOptions::new())?;
        let document = read_path(&path, &ReadOptions::new().max_size(1 << 20).watch(|_| true))?;
        assert_eq!(Some(document.format()), Format::from_path(&path));
        assert_eq!(Some(document.format()), detect_path(&path)?);
        assert_eq!(document.warnings(), [], "{name}");
        assert!(verify(&document.into_nfa()?, &dfa, &config)?.holds(), "{name}");
    }

    let text = |format: &str, options: WriteOptions| {
        let mut bytes = Vec::new();
        write(&mut bytes, &dfa, format.parse().unwrap(), &options).unwrap();
        String::from_utf8(bytes).unwrap()
    };
    let moves = "a,q0->q1\nb,q0->q0\na,q1->q1\nb,q1->q2\na,q2->q1\nb,q2->q0\n";
    assert_eq!(text("ba", WriteOptions::new()), format!("q0\n{moves}q2\n"));
    let options = WriteOptions::new().att_dialect("openfst".parse()?);
    let symbols = AttSymbols::for_automaton(&dfa, &options)?;
    let reading = ReadOptions::new().att_symbols(symbols).att_dialect(AttDialect::OpenFst);
    let copy = read(text("att", options).as_bytes(), "att", &reading)?.into_nfa()?;
    assert_eq!(copy.transition_count(), 6);

    let both = folder.path().join("both.mata");
    write_all_path(&both, [&copy, &copy], &WriteOptions::new())?;
    assert_eq!(read_path(&both, &ReadOptions::new())?.into_automata().len(), 2);
    let mut file = AtomicFile::create(&both)?;
    writeln!(file, "@NFA-explicit\np a")?;
    file.commit()?;
    let error = read_path(&both, &ReadOptions::new()).unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(2), Some(4)));
    assert!(parse("Dear reader,\n").unwrap_err().is_not_an_automaton());
    Ok(())
}

#[test]
fn it_shows_its_working() -> Outcome {
    let nfa = ends_in_ab();
    let dfa = determinize(&nfa, &Config::default().keep_subsets(true))?;
    let (mut text, ab) = (Vec::new(), word(&nfa, "ab"));
    write_explanation(&mut text, &nfa, &dfa, Format::Table, 10)?;
    write_tree(&mut text, &nfa, &ab, &nfa.computation_tree(nfa.start_states(), &ab, 100))?;
    let text = String::from_utf8(text)?;
    assert!(text.contains("E({r}) = {r,s}") && text.contains("digraph"), "{text}");
    Ok(())
}
