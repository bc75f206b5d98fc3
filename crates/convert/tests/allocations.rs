//! Every public function keeps to its memory limit, and stops soon after it is cancelled.

#[path = "../../core/tests/heap/mod.rs"]
mod heap;

use heap::{cancelled_at, peak_of};
use powerset_convert::{
    Budget, Config, Error, Grouping, LazyDfa, Limit, MemoryBudget, Method, all_subsets, complement,
    count_words, determinize, equivalent, first_steps, first_words, forecast, included, intersect,
    lint, minimize, minimize_dfa, remove_epsilon, sample_words, split, universal, verify,
};
use powerset_core::{Alphabet, AlphabetKind, LabelId, Nfa, NfaBuilder, NfaStateId, SymbolId};

/// The most that a call may hold under a limit.
type Allowance = fn(usize) -> usize;
/// Threads and their queues are not reserved.
const PLAIN: Allowance = |limit| limit + (256 << 10);
/// The subset construction allocates well ahead, and reserves each page before it touches it.
const ENGINE: Allowance = |limit| 2 * limit + (3 << 19);

/// `call` must need more than 8 MiB.
fn check<T>(
    name: &str,
    most: Allowance,
    call: impl Fn(&Config) -> Result<T, Error>,
) -> Vec<String> {
    let (config, mut faults) = (Config::default().threads(2), Vec::new());
    for limit in [100 << 10, 1 << 20, 3 << 20, 8 << 20] {
        let budget = MemoryBudget::new(limit as u64);
        let (error, peak) = peak_of(|| call(&config.clone().max_memory(budget.clone())).err());
        if error.as_ref().and_then(Error::limit) != Some(Limit::Memory(limit as u64)) {
            faults.push(format!("{name} under {limit} bytes ended with {error:?}"));
        }
        if peak > most(limit) || budget.used() > 0 {
            faults.push(format!("{name} held {peak} bytes under a limit of {limit}"));
        }
    }
    for bytes in [0, 2 << 20] {
        let config = config.clone().max_memory(256 << 20);
        let error = cancelled_at(bytes, |token| call(&config.cancel_token(token)).err());
        if !error.as_ref().is_some_and(Error::is_cancelled) {
            faults.push(format!("{name}, cancelled at {bytes} bytes, ended with {error:?}"));
        }
    }
    faults
}

/// Under every limit from far too low to ample, `call` gives the limit's error or its usual result.
fn sweep<T: PartialEq>(
    name: &str,
    most: Allowance,
    call: impl Fn(&Config) -> Result<T, Error>,
) -> Vec<String> {
    let config = Config::default().threads(2);
    let (expected, mut faults) = (call(&config).unwrap(), Vec::new());
    for limit in (14..=28).map(|bits| 1_usize << bits) {
        let (outcome, peak) = peak_of(|| call(&config.clone().max_memory(limit as u64)));
        if peak > most(limit) {
            faults.push(format!("{name} held {peak} bytes under a limit of {limit}"));
        }
        match outcome {
            Ok(result) if result == expected => return faults,
            Err(error) if error.limit() == Some(Limit::Memory(limit as u64)) => {}
            _ => break,
        }
    }
    faults.push(format!("{name} did not give its usual result"));
    faults
}

/// Rules that each match `a` repeated `length` times. Each has `copies` chains of its own.
fn equal_rules(count: u32, copies: u32, length: u32) -> NfaBuilder {
    let mut builder = builder(["a"].into_iter().collect(), 1);
    for rule in (0..count * copies).map(|chain| LabelId::new(chain / copies)) {
        let mut last = builder.add_state();
        builder.add_start(last);
        for _ in 0..length {
            let next = builder.add_state();
            builder.add_transition(std::mem::replace(&mut last, next), SymbolId::new(0), next);
        }
        builder.add_label(last, rule);
    }
    builder
}

/// Rule `i` matches `a` repeated once or `i + 2` times, so every two overlap.
fn overlapping_rules(count: u32) -> Nfa {
    let mut builder = equal_rules(count, 1, 1);
    let mut last = NfaStateId::new(0);
    for length in 1..count + 2 {
        let next = builder.add_state();
        builder.add_transition(std::mem::replace(&mut last, next), SymbolId::new(0), next);
        if length > 1 {
            builder.add_label(last, LabelId::new(length - 2));
        }
    }
    builder.build().unwrap()
}

/// Each function on an input for which some limit is enough.
fn sweep_all() -> Vec<String> {
    let mut faults = Vec::new();
    let (nfa, chain) = (nth_from_end(14, true, 0), epsilon_chain(400, false));
    let (dfa, wide) =
        (determinize(&nfa, &Config::default()).unwrap(), cycle(300, (0..999).map(|it| (it, it))));
    let (words, overlapping) = (equal_rules(5000, 1, 3).build().unwrap(), overlapping_rules(150));
    let kept = |config: &Config| config.clone().keep_subsets(true).complete(true);
    let minimal = |nfa, config: &Config| minimize(nfa, config).map(|it| it.into_dfa());
    faults.extend(sweep("determinize", ENGINE, |it| determinize(&nfa, &kept(it))));
    faults.extend(sweep("complement", ENGINE, |it| complement(&wide, it)));
    faults.extend(sweep("all_subsets", PLAIN, |it| all_subsets(&nfa, &kept(it))));
    faults.extend(sweep("first_steps", PLAIN, |it| first_steps(&nfa, 3000, it)));
    faults.extend(sweep("remove_epsilon", PLAIN, |it| remove_epsilon(&chain, it)));
    faults.extend(sweep("intersect", PLAIN, |it| intersect(&chain, &chain, it)));
    faults.extend(sweep("minimize_dfa", PLAIN, |it| minimize_dfa(&dfa, &kept(it))));
    faults.extend(sweep("minimize", ENGINE, |it| minimal(&nfa, it)));
    faults.extend(sweep("minimize, words", ENGINE, |it| minimal(&words, it)));
    faults.extend(sweep("verify", PLAIN, |it| verify(&nfa, &dfa, it).map(|it| it.holds())));
    faults
        .extend(sweep("included", ENGINE, |it| included(&chain, &chain, it).map(|it| it.holds())));
    faults.extend(sweep("count_words", ENGINE, |it| count_words(&nfa, 20, it)));
    faults.extend(sweep("sample_words", ENGINE, |it| sample_words(&chain, 50, 3000, 0, it)));
    faults.extend(sweep("first_words", PLAIN, |it| first_words(&wide, 20_000, it)));
    let groups = |it: &Config| split(&overlapping, 100, Grouping::default(), it);
    faults.extend(sweep("split", ENGINE, |it| groups(it).map(|it| it.groups().len())));
    faults.extend(sweep("to_nfa", PLAIN, |it| Ok(dfa.to_nfa(it.get_budget())?)));
    faults
}

/// What in core can outgrow its input.
fn check_core() -> Vec<String> {
    let wide = determinize(&cycle(2000, (0..999).map(|it| (it, it))), &Config::default()).unwrap();
    let mut faults = check("to_nfa", PLAIN, |it| Ok(wide.to_nfa(it.get_budget())?));
    let (chain, word) = (epsilon_chain(1000, false), [SymbolId::new(0); 1000]);
    let path = |budget: &Budget| chain.try_accepting_path(chain.start_states(), &word, budget);
    faults.extend(check("accepting_path", PLAIN, |it| Ok(path(it.get_budget())?)));
    // These take no budget, since their arguments bound them.
    let (tree, peak) = peak_of(|| chain.computation_tree(chain.start_states(), &word, 1000));
    assert!(!tree.is_whole() && peak < 100 << 10, "a tree held {peak} bytes");
    let (count, peak) = peak_of(|| chain.trace(chain.start_states(), &word[..100]).count());
    assert!(count == 101 && peak < 100 << 10, "a trace held {peak} bytes");
    faults
}

fn builder(alphabet: Alphabet, states: u32) -> NfaBuilder {
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    for _ in 0..states {
        builder.add_state();
    }
    builder.add_start(NfaStateId::new(0));
    builder
}

/// The `n`-th symbol from the end is `trigger`. With `is_labelled`, each recent one gives a label.
fn nth_from_end(n: u32, is_labelled: bool, trigger: u32) -> Nfa {
    let (mut builder, state) = (builder(["a", "b"].into_iter().collect(), n + 1), NfaStateId::new);
    for symbol in [0, 1].map(SymbolId::new) {
        builder.add_transition(state(0), symbol, state(0));
        for from in 1..n {
            builder.add_transition(state(from), symbol, state(from + 1));
        }
    }
    for at in (1..=n).filter(|_| is_labelled) {
        builder.add_label(state(at), LabelId::new(at));
    }
    builder.add_transition(state(0), SymbolId::new(trigger), state(1)).add_accepting(state(n));
    builder.build().unwrap()
}

/// A cycle whose every state accepts, and moves on each of `ranges`.
fn cycle(states: u32, ranges: impl Iterator<Item = (u32, u32)>) -> Nfa {
    let sets: Vec<_> = ranges.map(|(first, last)| vec![first..=last]).collect();
    let (alphabet, symbols) = Alphabet::from_ranges(AlphabetKind::Numbers, &sets).unwrap();
    let (mut builder, state) = (builder(alphabet, states), NfaStateId::new);
    for from in 0..states {
        builder.add_accepting(state(from));
        for &symbol in symbols.iter().flatten() {
            builder.add_transition(state(from), symbol, state((from + 1) % states));
        }
    }
    builder.build().unwrap()
}

/// An ε-chain whose states either loop, or start and have a label. Either makes its closure square.
fn epsilon_chain(states: u32, is_labelled: bool) -> Nfa {
    let (mut builder, state) = (builder(["a"].into_iter().collect(), states), NfaStateId::new);
    for at in 1..states {
        builder.add_epsilon(state(at - 1), state(at));
        if is_labelled {
            builder.add_start(state(at)).add_label(state(at), LabelId::new(at));
        } else {
            builder.add_transition(state(at), SymbolId::new(0), state(at));
        }
    }
    builder.build().unwrap()
}

/// One test, because the counts are those of the whole program.
#[test]
fn every_function_keeps_to_its_limits() {
    let mut faults = [sweep_all(), check_core()].concat();
    for (kind, is_labelled) in [("plain", false), ("labelled", true)] {
        let name = |function: &str| format!("{function} ({kind})");
        let (endless, large) = (nth_from_end(40, is_labelled, 0), nth_from_end(19, is_labelled, 0));
        let dfa = determinize(&large, &Config::default()).unwrap();
        let (twice, chain) = (endless.union(&endless), epsilon_chain(3000, is_labelled));
        faults.extend(check(&name("determinize"), ENGINE, |config| determinize(&endless, config)));
        faults.extend(check(&name("complement"), ENGINE, |config| complement(&endless, config)));
        faults.extend(check(&name("all_subsets"), PLAIN, |config| all_subsets(&large, config)));
        faults
            .extend(check(&name("remove_epsilon"), PLAIN, |config| remove_epsilon(&chain, config)));
        faults.extend(check(&name("intersect"), PLAIN, |config| intersect(&chain, &chain, config)));
        faults.extend(check(&name("minimize_dfa"), PLAIN, |config| minimize_dfa(&dfa, config)));
        let steps = |config: &Config| first_steps(&endless, usize::MAX, config);
        faults.extend(check(&name("first_steps"), PLAIN, steps));
        faults.extend(check(&name("verify"), PLAIN, |config| verify(&large, &dfa, config)));
        for &method in Method::ALL {
            let call = |config: &Config| minimize(&twice, &config.clone().method(method));
            let most = if method == Method::OnTheFly { PLAIN } else { ENGINE };
            faults.extend(check(&name(method.name()), most, call));
        }
    }

    let long = cycle(200_000, [(0, 9)].into_iter());
    faults.extend(check("universal", PLAIN, |config| universal(&long, config)));
    faults.extend(check("equivalent", PLAIN, |config| equivalent(&long, &long, config)));
    faults.extend(check("included", PLAIN, |config| included(&long, &long, config)));

    // None of their subsets contains another, so here it is the search that grows.
    let (a, b) = (nth_from_end(40, false, 0), nth_from_end(40, false, 1));
    let (few, more) = (a.union(&b).concat(&a), b.union(&a).concat(&a));
    faults
        .extend(check("equivalent, long search", ENGINE, |config| equivalent(&few, &more, config)));

    let (rules, few_states) = (nth_from_end(40, true, 0), nth_from_end(12, false, 0));
    let group = |config: &Config| split(&rules, 1 << 30, Grouping::default(), config);
    faults.extend(check("split", ENGINE, group));
    faults.extend(check("count_words", ENGINE, |config| count_words(&a, 50, config)));
    let sample = |config: &Config| sample_words(&few_states, 2000, 1, 0, config);
    faults.extend(check("sample_words", ENGINE, sample));
    faults.extend(check("first_words", PLAIN, |config| first_words(&a, usize::MAX, config)));

    let (overlapping, many_starts) =
        (overlapping_rules(700), equal_rules(2, 1000, 1).build().unwrap());

    // A limit leaves these their answer, or a part of it.
    for limit in [1 << 20, 3 << 20, 8 << 20] {
        let config = Config::default().threads(2).max_memory(limit as u64);
        let (findings, peak) = peak_of(|| lint(&rules, &config.clone().max_states(1 << 30)));
        assert!(findings.is_ok() && peak <= ENGINE(limit), "lint held {peak} bytes of {limit}");
        for rules in [&overlapping, &many_starts] {
            let (_, peak) = peak_of(|| lint(rules, &config));
            assert!(peak <= ENGINE(limit), "lint held {peak} bytes of {limit}");
        }
        let (_, peak) = peak_of(|| forecast(&a, &config));
        assert!(peak <= ENGINE(limit), "forecast held {peak} bytes of {limit}");
        let text =
            Vec::from_iter((0..200_000_u32).map(|at| b'a' + (at.wrapping_pow(3) >> 13 & 1) as u8));
        let (matches, peak) = peak_of(|| {
            let lazy = LazyDfa::new(&a, &config).unwrap();
            lazy.matcher().unwrap().match_labels(&text[..]).unwrap().is_some()
        });
        assert_eq!(matches, text[text.len() - 40] == b'a');
        assert!(peak <= PLAIN(limit), "a lazy DFA held {peak} bytes of {limit}");
        let lines = text.chunks(50).collect::<Vec<_>>().join(&b'\n');
        let (_, peak) =
            peak_of(|| LazyDfa::new(&rules, &config)?.scanner()?.feed(&lines, |_, _| ()));
        assert!(peak <= PLAIN(limit), "a scanner held {peak} bytes of {limit}");
    }

    // Over one alphabet, each move of `coarse` becomes a thousand.
    let coarse = cycle(2000, [(0, 999)].into_iter());
    let fine = cycle(1, (0..1000).map(|value| (value, value)));
    let fine_dfa = determinize(&fine, &Config::default()).unwrap();
    faults.extend(check("equivalent, ranges", PLAIN, |config| equivalent(&coarse, &fine, config)));
    faults.extend(check("included, ranges", PLAIN, |config| included(&fine, &coarse, config)));
    faults.extend(check("intersect, ranges", PLAIN, |config| intersect(&coarse, &fine, config)));
    faults.extend(check("verify, ranges", PLAIN, |config| verify(&coarse, &fine_dfa, config)));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
