//! Verdicts agree with a naive product, down to which counterexample comes first.

use std::collections::{BTreeSet, VecDeque};

use powerset_convert::{
    Config, Limit, Side, Verdict, complement, determinize, equivalent, included, minimize,
    minimize_dfa, universal, verify,
};
use powerset_core::{Dfa, LabelId, Nfa, NfaStateId};
use rand::Rng;

use crate::random::{self, NfaShape};
use crate::{families, oracle};

pub const BOTH: &[Side] = &[Side::Left, Side::Right];

/// A word, the side that has more for it, and the label if both accept.
type Difference = (Vec<String>, Side, Option<LabelId>);

/// The first word by length and symbol order for which one of `sides` has what the other lacks.
fn first_difference(nfas: [&Nfa; 2], sides: &[Side], with_labels: bool) -> Option<Difference> {
    let (left, right) = Nfa::with_common_alphabet(nfas[0], nfas[1]);
    let (a, b) = (oracle::determinize(&left, true), oracle::determinize(&right, true));
    let (mut queue, mut seen) = (VecDeque::from([(0, 0, Vec::new())]), BTreeSet::from([(0, 0)]));
    while let Some((p, q, word)) = queue.pop_front() {
        let answers = (oracle::answer(&left, &a.subsets[p]), oracle::answer(&right, &b.subsets[q]));
        let excesses = match answers {
            (Some(_), None) => vec![(Side::Left, None)],
            (None, Some(_)) => vec![(Side::Right, None)],
            (Some(left), Some(right)) if with_labels => (left.symmetric_difference(&right))
                .map(|label| (BOTH[usize::from(right.contains(label))], Some(*label)))
                .collect(),
            _ => Vec::new(),
        };
        if let Some(&(side, label)) = excesses.iter().find(|(side, _)| sides.contains(side)) {
            return Some((word, side, label));
        }
        for symbol in left.alphabet().symbols() {
            let (p, q) =
                (a.targets[p][symbol.index()].unwrap(), b.targets[q][symbol.index()].unwrap());
            if seen.insert((p, q)) {
                queue.push_back((
                    p,
                    q,
                    [&word[..], &[left.alphabet().name(symbol).into()]].concat(),
                ));
            }
        }
    }
    None
}

/// Returns whether the verdict holds.
#[track_caller]
pub fn check(
    verdict: Verdict,
    nfas: [&Nfa; 2],
    sides: &[Side],
    with_labels: bool,
    seed: u64,
) -> bool {
    let found =
        verdict.counterexample().map(|it| (it.word().to_vec(), it.accepted_by(), it.label()));
    assert_eq!(found, first_difference(nfas, sides, with_labels), "seed {seed}");
    assert_eq!(verdict.holds(), found.is_none());
    verdict.holds()
}

/// Returns whether the two are equivalent.
#[track_caller]
pub fn check_pair(left: &Nfa, right: &Nfa, seed: u64) -> bool {
    let (config, with_labels) = (Config::default(), left.has_labels() && right.has_labels());
    let check_one_way = |[a, b]: [&Nfa; 2]| {
        check(included(a, b, &config).unwrap(), [a, b], &[Side::Left], with_labels, seed);
        check(equivalent(a, b, &config).unwrap(), [a, b], BOTH, with_labels, seed)
    };
    check_one_way([right, left]) & check_one_way([left, right])
}

/// The same automaton but for one move, which is dropped or led elsewhere.
pub fn damaged(nfa: &Nfa, rng: &mut impl Rng) -> Nfa {
    let moves_of = |from| nfa.transitions(from).iter().map(move |&(on, _)| (from, on));
    let moves: Vec<_> = nfa.states().flat_map(moves_of).collect();
    let dropped = rng.random_range(0..moves.len().max(1));
    let mut builder = random::builder_of(nfa, |index| index != dropped);
    if let Some(&(from, on)) = moves.get(dropped).filter(|_| rng.random_bool(0.7)) {
        let to = NfaStateId::new(rng.random_range(0..nfa.state_count() as u32));
        builder.add_transition(from, on, to);
    }
    for state in nfa.states() {
        for &label in nfa.labels(state) {
            builder.add_label(state, label);
        }
    }
    builder.build().unwrap().with_label_mode(nfa.label_mode())
}

/// Mostly tiny, and now and then with enough subsets to fill the indexes.
fn any_nfa(rng: &mut impl Rng) -> Nfa {
    if rng.random_bool(0.9) {
        return random::small_nfa(rng, 8);
    }
    random::nfa(rng, NfaShape { states: 30, density: 1.7, accepting: 0.4, ..NfaShape::default() })
}

#[test]
fn unrelated_nfas_over_different_alphabets() {
    for seed in 0..600 {
        let mut rng = random::rng(seed);
        check_pair(&random::small_nfa(&mut rng, 6), &random::small_nfa(&mut rng, 6), seed);
    }
}

#[test]
fn nfas_that_differ_in_one_move() {
    let holds = |&seed: &u64| {
        let mut rng = random::rng(seed);
        let nfa = any_nfa(&mut rng);
        check_pair(&nfa, &damaged(&nfa, &mut rng), seed)
    };
    let equivalent_pairs = (0..400).filter(holds).count();
    assert!((50..350).contains(&equivalent_pairs), "{equivalent_pairs} is one-sided");
}

#[test]
fn different_nfas_of_one_language() {
    for seed in 0..200 {
        let nfa = any_nfa(&mut random::rng(seed));
        let dfa = Nfa::from(&determinize(&nfa, &Config::default()).unwrap());
        assert!(check_pair(&nfa, &dfa, seed));
        assert!(check_pair(&nfa, &dfa.union(&nfa), seed));
    }
}

#[test]
fn verify_passes_right_dfas_and_catches_wrong_ones() {
    let mut caught = 0;
    for seed in 0..400 {
        let mut rng = random::rng(seed);
        let (nfa, config) = (any_nfa(&mut rng), Config::default().complete(seed % 2 == 0));
        let minimal = minimize(&nfa, &config).unwrap().into_dfa();
        for dfa in [determinize(&nfa, &config).unwrap(), minimal] {
            assert!(verify(&nfa, &dfa, &config).unwrap().holds(), "seed {seed}");
            let wrong = damaged(&Nfa::from(&dfa), &mut rng);
            let verdict = verify(&nfa, &Dfa::try_from(&wrong).unwrap(), &config).unwrap();
            caught += usize::from(!check(verdict, [&nfa, &wrong], BOTH, true, seed));
        }
    }
    assert!(caught > 200, "only {caught} DFAs were wrong");
}

#[test]
fn verify_matches_symbols_by_name() {
    for seed in 0..200 {
        let mut rng = random::rng(seed);
        let (nfa, other) = (random::small_nfa(&mut rng, 4), random::small_nfa(&mut rng, 4));
        let dfa = determinize(&other, &Config::default()).unwrap();
        check(verify(&nfa, &dfa, &Config::default()).unwrap(), [&nfa, &other], BOTH, true, seed);
    }
}

#[test]
fn universality_gives_the_first_rejected_word() {
    let holds = |&seed: &u64| {
        let shape = NfaShape { states: 6, density: 2.5, accepting: 0.7, ..NfaShape::default() };
        let nfa = random::nfa(&mut random::rng(seed), shape);
        let nfa = random::labelled(&mut random::rng(seed), &nfa, 3);
        let (mut all, only) = families::numbered(nfa.alphabet().clone(), 1);
        for symbol in nfa.alphabet().symbols() {
            all.add_transition(only[0], symbol, only[0]);
        }
        all.add_start(only[0]).add_accepting(only[0]);
        let verdict = universal(&nfa, &Config::default()).unwrap();
        check(verdict, [&all.build().unwrap(), &nfa], &[Side::Left], false, seed)
    };
    let universal_nfas = (0..200).filter(holds).count();
    assert!((20..180).contains(&universal_nfas), "{universal_nfas} is one-sided");
}

#[test]
fn nfas_with_too_many_subsets_to_visit() {
    let config = Config::default().max_states(100_000);
    let (long, longer) = (families::at_least(40), families::at_least(41));
    assert!(equivalent(&long, &long.union(&longer), &config).unwrap().holds());
    assert!(included(&longer, &long, &config).unwrap().holds());
    for compare in [equivalent, included] {
        let verdict = compare(&long, &longer, &config).unwrap();
        let found = verdict.counterexample().unwrap();
        assert_eq!((found.word().concat(), found.accepted_by()), ("a".repeat(40), Side::Left));
        assert!(oracle::accepts_names(&long, found.word()));
        assert!(!oracle::accepts_names(&longer, found.word()));
    }
}

#[test]
fn verify_need_not_visit_every_subset_and_still_catches_errors() {
    let config = Config::default().max_states(100_000);
    let any_word = families::at_least(1).star();
    let nfa = families::at_least(40).union(&any_word);
    let right = minimize(&any_word, &config).unwrap().into_dfa();
    assert!(verify(&nfa, &right, &config).unwrap().holds());

    // This goes wrong only after the certificate has had its turn.
    let short_words = complement(&families::at_least(12), &config).unwrap();
    let verdict = verify(&nfa, &minimize_dfa(&short_words, &config).unwrap(), &config).unwrap();
    let found = verdict.counterexample().unwrap();
    assert_eq!((found.word().concat(), found.accepted_by()), ("a".repeat(12), Side::Left));
}

/// The state limit stops the lockstep search, so the certificate is all there is to go by.
#[test]
fn a_certificate_that_fails_never_passes_a_dfa() {
    let config = Config::default().max_states(2000);
    let nfa = families::at_least(40).union(&families::at_least(1).star());
    let short_words = minimize(&families::at_least(30), &config).unwrap().into_dfa();
    let short_words = complement(&Nfa::from(&short_words), &config).unwrap();
    assert_eq!(verify(&nfa, &short_words, &config).unwrap_err().limit(), Some(Limit::States(2000)));
}

/// The subsets of each length contain no other, so the lockstep search cannot skip any.
#[test]
fn a_certificate_passes_a_dfa_that_no_search_could() {
    let (nfa, config) = (families::at_least(40), Config::default().max_states(20_000));
    let minimal = minimize(&nfa, &config).unwrap().into_dfa();
    // Each then has one member that accepts all that it does.
    let nfa = nfa.union(&Nfa::from(&minimal));
    assert!(verify(&nfa, &minimal, &config).unwrap().holds());
}
