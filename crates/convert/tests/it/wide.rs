//! Wide automata against the same ones with every letter spelled out, as NFAs over plain symbols.

use std::sync::{Arc, Mutex};

use powerset_convert::{
    Config, Limit, Method, Side, determinize, equivalent, included, intersect, minimize,
    remove_epsilon, wide,
};
use powerset_core::{
    Budget, Decision, Dfa, Diagram, LabelId, LabelMode, MAX_VARIABLES, Nfa, NfaBuilder, NfaStateId,
    SymbolId, WideAutomaton,
};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::random::rng;

const NAMES: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
const METHODS: [Method; 6] = [
    Method::Auto,
    Method::Subset,
    Method::Reversal,
    Method::Simulation,
    Method::OnTheFly,
    Method::Parts,
];

/// Over some of the first `most` names, in any order. Its diagrams are not reduced.
fn random(rng: &mut impl Rng, most: usize) -> WideAutomaton {
    let mut names = Vec::from_iter(NAMES[..most].iter().filter(|_| rng.random_bool(0.8)));
    if rng.random_bool(0.4) {
        names.shuffle(rng);
    }
    let mut builder = NfaBuilder::new();
    let states =
        Vec::from_iter((0..rng.random_range(1..7)).map(|id| builder.state(&format!("n{id}"))));
    let (is_dfa, has_labels) = (rng.random_bool(0.3), rng.random_bool(0.3));
    for &state in &states {
        match (rng.random_bool(0.35), has_labels) {
            (true, true) => _ = builder.add_label(state, LabelId::new(rng.random_range(0..3))),
            (true, false) => _ = builder.add_accepting(state),
            _ => {}
        }
        if !is_dfa && rng.random_bool(0.15) {
            builder.add_epsilon(state, *states.choose(rng).unwrap());
        }
    }
    for _ in 0..if is_dfa { 1 } else { *[0, 1, 1, 1, 1, 1, 2, 2].choose(rng).unwrap() } {
        builder.add_start(*states.choose(rng).unwrap());
    }
    let mut nodes = Vec::from_iter(states.iter().copied().map(Diagram::to_state));
    nodes.extend([Diagram::NOWHERE; 2]);
    let mut decisions = Vec::new();
    for variable in (0..names.len() as u32).rev() {
        let later = nodes.len();
        for _ in 0..rng.random_range(0..5) {
            let branches = [(); 2].map(|()| nodes[rng.random_range(0..later)]);
            nodes.push(Diagram::from_decision(decisions.len()));
            decisions.push(Decision { variable, branches });
        }
    }
    let mut moves = Vec::new();
    for &state in &states {
        let count = if is_dfa { 1 } else { rng.random_range(0..4) };
        moves.extend(
            (0..count).map(|_| (state, nodes[rng.random_range(nodes.len() / 3..nodes.len())])),
        );
    }
    let variables =
        names.iter().map(|name| (is_dfa || rng.random_bool(0.85)).then(|| name.to_string()));
    let variables = variables.collect();
    let mode = if rng.random_bool(0.3) { LabelMode::First } else { LabelMode::All };
    let states = builder.build().unwrap().with_label_mode(mode);
    WideAutomaton::new(states, variables, decisions, &moves).unwrap()
}

fn value(names: &[&str], letter: usize, name: &str) -> Option<bool> {
    Some(letter >> names.iter().rev().position(|&it| it == name)? & 1 == 1)
}

/// A symbol for each assignment to `names`, in order. Any other variable may have either value.
fn spelled_out(wide: &WideAutomaton, names: &[&str]) -> Nfa {
    let (states, mut builder) = (wide.states(), NfaBuilder::new());
    states.states().for_each(|state| _ = builder.state(&states.state_name(state)));
    for letter in 0..1 << names.len() {
        let symbol = builder.symbol(&letter.to_string());
        for from in states.states() {
            let mut pending = wide.diagrams(from).to_vec();
            while let Some(diagram) = pending.pop() {
                diagram
                    .state()
                    .into_iter()
                    .for_each(|to| _ = builder.add_transition(from, symbol, to));
                let Some(decision) = diagram.decision().map(|it| wide.decisions()[it]) else {
                    continue;
                };
                let name = wide.variables()[decision.variable as usize].as_deref();
                match name.and_then(|name| value(names, letter, name)) {
                    Some(value) => pending.push(decision.branches[usize::from(value)]),
                    None => pending.extend(decision.branches),
                }
            }
        }
    }
    states.start_states().iter().for_each(|state| _ = builder.add_start(state));
    states.accepting_states().iter().for_each(|state| _ = builder.add_accepting(state));
    for state in states.states() {
        states.epsilon_targets(state).iter().for_each(|&to| _ = builder.add_epsilon(state, to));
    }
    let mut nfa = builder.build().unwrap();
    nfa.set_raw_labelling(states.raw_labelling().cloned());
    nfa
}

fn own_names(wide: &WideAutomaton) -> Vec<&str> {
    wide.variable_names().collect()
}

/// The same states under the same numbers, and reduced diagrams.
#[track_caller]
fn assert_same(wide: &WideAutomaton, expected: &Dfa, seed: u64) {
    assert!(wide.is_dfa(), "seed {seed}");
    let found = Dfa::try_from(&spelled_out(wide, &own_names(wide))).unwrap();
    assert_eq!(found.state_count(), expected.state_count(), "seed {seed}");
    for state in expected.states() {
        assert!(found.transitions(state).eq(expected.transitions(state)), "seed {seed}");
        assert_eq!(found.is_accepting(state), expected.is_accepting(state), "seed {seed}");
        assert_eq!(found.labels(state), expected.labels(state), "seed {seed}");
        assert_eq!(
            wide.subset(NfaStateId::new(state.as_u32())),
            expected.subset(state),
            "seed {seed}"
        );
    }
    let distinct = std::collections::HashSet::<_>::from_iter(wide.decisions());
    assert_eq!(distinct.len(), wide.decisions().len(), "seed {seed}");
    assert!(distinct.iter().all(|it| it.branches[0] != it.branches[1]), "seed {seed}");
}

#[track_caller]
fn assert_equivalent(wide: &WideAutomaton, names: &[&str], expected: &Nfa, seed: u64) {
    let verdict = equivalent(&spelled_out(wide, names), expected, &Config::new()).unwrap();
    assert!(verdict.holds(), "seed {seed}: {verdict:?}");
}

#[test]
fn every_construction_gives_the_dfa_of_the_spelled_out_automaton() {
    for seed in 0..400 {
        let nfa = random(&mut rng(seed), 1 + seed as usize % 8);
        let (plain, config) =
            (spelled_out(&nfa, &own_names(&nfa)), Config::new().complete(seed % 3 == 0));
        let keeping = config.clone().keep_subsets(true);
        assert_same(
            &wide::determinize(&nfa, &keeping).unwrap(),
            &determinize(&plain, &keeping).unwrap(),
            seed,
        );
        let others = powerset_convert::complement(&plain, &config).unwrap();
        assert_same(&wide::complement(&nfa, &config).unwrap(), &others, seed);

        let steps = wide::Steps::new(&nfa, &config).unwrap();
        let by_steps = determinize(steps.nfa(), &steps.config(&config)).unwrap();
        assert_eq!(
            steps.decode(&by_steps, &config).unwrap(),
            wide::determinize(&nfa, &config).unwrap(),
            "seed {seed}"
        );

        let minimal = minimize(&plain, &config).unwrap().into_dfa();
        for method in METHODS {
            let (dfa, _) = wide::minimize(&nfa, &config.clone().method(method)).unwrap();
            assert_same(&dfa, &minimal, seed);
            assert!(
                method != Method::Auto || wide::verify(&nfa, &dfa, &config).unwrap().holds(),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn operands_may_differ_in_their_variables_and_in_their_order() {
    let (config, budget) = (Config::new(), Budget::new());
    for seed in 0..300 {
        let (rng, names) = (&mut rng(seed), &NAMES[..1 + seed as usize % 8]);
        let [a, b] = [(); 2].map(|()| random(rng, names.len()));
        let [plain_a, plain_b] = [&a, &b].map(|it| spelled_out(it, names));
        assert_equivalent(&a.union(&b, &budget).unwrap(), names, &plain_a.union(&plain_b), seed);
        assert_equivalent(&a.concat(&b, &budget).unwrap(), names, &plain_a.concat(&plain_b), seed);
        let both = wide::intersect(&a, &b, &config).unwrap();
        assert_equivalent(&both, names, &intersect(&plain_a, &plain_b, &config).unwrap(), seed);
        assert!(both.is_dfa() || !(a.is_dfa() && b.is_dfa()), "seed {seed}");

        let either = a.union(&b, &budget).unwrap();
        for (left, right) in [(&a, &b), (&a, &either), (&either, &b)] {
            let [common, _] = WideAutomaton::with_common_variables(left, right, &budget).unwrap();
            let order = own_names(&common);
            let [plain_left, plain_right] = [left, right].map(|it| spelled_out(it, &order));
            for (found, expected) in [
                (
                    wide::included(left, right, &config),
                    included(&plain_left, &plain_right, &config),
                ),
                (
                    wide::equivalent(left, right, &config),
                    equivalent(&plain_left, &plain_right, &config),
                ),
            ] {
                let spelled = |symbol: &String| {
                    let values = order
                        .iter()
                        .map(|name| value(&order, symbol.parse().unwrap(), name).unwrap());
                    common.letter_name(&Vec::from_iter(values))
                };
                let [found, expected] = [found, expected].map(Result::unwrap);
                let found: Option<(Vec<String>, Side)> =
                    found.counterexample().map(|it| (it.word().to_vec(), it.accepted_by()));
                let expected = expected
                    .counterexample()
                    .map(|it| (it.word().iter().map(spelled).collect(), it.accepted_by()));
                assert_eq!(found, expected, "seed {seed}");
            }
        }
    }
}

#[test]
fn erasing_running_and_the_operations_of_nfas_agree_with_spelled_out_letters() {
    let (config, budget) = (Config::new(), Budget::new());
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let nfa = random(rng, 1 + seed as usize % 8);
        let (names, plain) = (own_names(&nfa), spelled_out(&nfa, &own_names(&nfa)));
        if let Some(&name) = names.choose(rng) {
            let rest = Vec::from_iter(names.iter().copied().filter(|&it| it != name));
            let erased = wide::determinize(&nfa.erase(name).unwrap(), &config).unwrap();
            assert_same(&erased, &determinize(&spelled_out(&nfa, &rest), &config).unwrap(), seed);
        }
        assert!(nfa.erase("absent").is_none());

        let word = Vec::from_iter((0..seed % 5).map(|_| rng.random_range(0..1 << names.len())));
        let letters = word
            .iter()
            .map(|&it| Vec::from_iter(names.iter().filter_map(|name| value(&names, it, name))));
        let symbols = word.iter().map(|&it| SymbolId::new(it as u32));
        assert_eq!(
            nfa.run(letters),
            plain.run_from(plain.start_states().iter(), symbols),
            "seed {seed}"
        );

        assert_eq!(nfa.is_complete(&budget).unwrap(), plain.is_complete(), "seed {seed}");
        let merged = nfa.to_dfa(&budget).unwrap().inspect(|it| assert!(it.is_dfa()));
        assert_eq!(
            merged.map(|it| spelled_out(&it, &names)),
            plain.is_deterministic().then(|| plain.clone()),
            "seed {seed}"
        );
        let pairs = plain
            .states()
            .flat_map(|from| plain.transitions(from).iter().map(move |it| (from, it.1)));
        let pairs = std::collections::HashSet::<_>::from_iter(pairs).len() as u64;
        assert_eq!(nfa.transition_count(), pairs + plain.epsilon_count(), "seed {seed}");

        let without_epsilon = |it: &Nfa| remove_epsilon(it, &config).unwrap();
        for operation in
            [&Nfa::reverse as &dyn Fn(&Nfa) -> Nfa, &Nfa::trim, &Nfa::star, &without_epsilon]
        {
            let changed = nfa.transform(&budget, |it| Ok::<_, powerset_core::Error>(operation(it)));
            assert_eq!(spelled_out(&changed.unwrap(), &names), operation(&plain), "seed {seed}");
        }
    }
}

/// A chain in which state `i` goes on if variable `i % variables` is true. Those that `stay` may also
/// stay where they are.
fn chain(length: usize, variables: usize, stay: impl Fn(usize) -> bool) -> WideAutomaton {
    let (mut builder, mut decisions, mut moves) = (NfaBuilder::new(), Vec::new(), Vec::new());
    let states = Vec::from_iter((0..=length).map(|_| builder.add_state()));
    for (index, step) in states.windows(2).enumerate() {
        moves.push((step[0], Diagram::from_decision(index)));
        let branches = [Diagram::NOWHERE, Diagram::to_state(step[1])];
        decisions.push(Decision { variable: (index % variables) as u32, branches });
    }
    moves
        .extend(states.iter().filter(|it| stay(it.index())).map(|&it| (it, Diagram::to_state(it))));
    builder.add_start(states[0]).add_accepting(states[length]);
    let names = (0..variables).map(|index| Some(format!("v{index}"))).collect();
    WideAutomaton::new(builder.build().unwrap(), names, decisions, &moves).unwrap()
}

#[test]
fn families_of_known_size() {
    let config = Config::new().complete(true).max_memory(200 << 20);
    let size = |nfa: &WideAutomaton| wide::minimize(nfa, &config).unwrap().0.state_count();
    assert_eq!(size(&chain(700, 700, |_| true)), 701);
    // Its subset DFA has 2^36 states.
    assert_eq!(size(&chain(42, 42, |state| state % 7 == 0)), 6 * 64 + 1);
    // Too deep for Moore's rounds.
    assert_eq!(size(&chain(3000, 2, |_| false)), 3002);
}

#[test]
fn diagrams_of_the_greatest_depth_fit_on_the_stack() {
    let all_true = |order: Vec<usize>| {
        let mut builder = NfaBuilder::new();
        let state = builder.add_state();
        builder.add_start(state).add_accepting(state);
        let decisions = (1..=order.len()).map(|next| {
            let high = if next < order.len() {
                Diagram::from_decision(next)
            } else {
                Diagram::to_state(state)
            };
            Decision { variable: next as u32 - 1, branches: [Diagram::NOWHERE, high] }
        });
        let names = order.iter().map(|index| Some(format!("v{index}"))).collect();
        WideAutomaton::new(
            builder.build().unwrap(),
            names,
            decisions.collect(),
            &[(state, Diagram::from_decision(0))],
        )
    };
    let mut order = Vec::from_iter(0..MAX_VARIABLES);
    let (left, config) = (all_true(order.clone()).unwrap(), Config::new());
    order.rotate_right(1);
    let right = all_true(order).unwrap();
    let both =
        wide::minimize(&wide::intersect(&left, &right, &config).unwrap(), &config).unwrap().0;
    assert_eq!((both.state_count(), both.decisions().len()), (1, MAX_VARIABLES));
    assert!(wide::equivalent(&left, &right, &config).unwrap().holds());
    assert!(
        all_true((0..=MAX_VARIABLES).collect()).unwrap_err().to_string().contains("limit of 4096")
    );
}

#[test]
fn limits_and_progress_count_the_states_between_letters() {
    // It has 2^12 subsets, and many times as many nodes in its diagrams.
    let nfa = chain(12, 12, |state| state == 0);
    let by_steps = |config: &Config| {
        let steps = wide::Steps::new(&nfa, config)?;
        steps.decode(&determinize(steps.nfa(), &steps.config(config))?, config)
    };
    let directly = |config: &Config| wide::determinize(&nfa, config);
    let minimal = |config: &Config| wide::minimize(&nfa, config).map(|it| it.0);
    let expected = directly(&Config::new().threads(1)).unwrap();
    for build in [&by_steps as &dyn Fn(&Config) -> _, &directly, &minimal] {
        let most_reported = Arc::new(Mutex::new(0));
        let noted = Arc::clone(&most_reported);
        let config = Config::new().threads(3).on_progress(move |it| {
            let most = &mut *noted.lock().unwrap();
            *most = it.states_found().max(*most);
        });
        assert_eq!(build(&config.clone().max_states(4096)).unwrap(), expected);
        assert!((1..=4096).contains(&*most_reported.lock().unwrap()));
        assert_eq!(
            build(&config.clone().max_states(4095)).unwrap_err().limit(),
            Some(Limit::States(4095))
        );
        assert_eq!(
            build(&config.max_memory(20_000)).unwrap_err().limit(),
            Some(Limit::Memory(20_000))
        );
    }
    let hopeless = chain(60, 6, |state| state == 0);
    let full = wide::determinize(&hopeless, &Config::new().max_memory(4 << 20)).unwrap_err();
    assert!(full.progress().states_found() > 100, "{full}");
    for method in METHODS {
        let config = Config::new().max_states(40).max_memory(1 << 30).method(method);
        assert_eq!(
            wide::minimize(&hopeless, &config).unwrap_err().limit(),
            Some(Limit::States(40))
        );
    }
}

#[test]
fn parts_that_do_not_fit_together_are_refused() {
    let refusal = |names: &[&str], decisions: &[(u32, [Diagram; 2])]| {
        let mut builder = NfaBuilder::new();
        builder.add_state();
        let names = names.iter().map(|name| Some(name.to_string())).collect();
        let decisions =
            decisions.iter().map(|&(variable, branches)| Decision { variable, branches });
        WideAutomaton::new(builder.build().unwrap(), names, decisions.collect(), &[])
            .unwrap_err()
            .to_string()
    };
    let (nowhere, decision) = (Diagram::NOWHERE, Diagram::from_decision);
    assert!(refusal(&["a", "a"], &[]).contains("two variables"));
    assert!(refusal(&["a"], &[(1, [nowhere; 2])]).contains("no variable 1"));
    assert!(refusal(&["a"], &[(0, [nowhere, decision(1)])]).contains("no decision 1"));
    assert!(
        refusal(&["a"], &[(0, [nowhere, Diagram::to_state(NfaStateId::new(1))])])
            .contains("no state 1")
    );
    assert!(refusal(&["a"], &[(0, [nowhere, decision(0)])]).contains("out of order"));
}
