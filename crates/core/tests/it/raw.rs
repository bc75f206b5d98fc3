//! The layouts that the other crates fill directly: dense tables, symbol classes and kept subsets.

use std::hash::{BuildHasher, RandomState};

use powerset_core::raw::{NO_MOVE, SymbolClasses, Table};
use powerset_core::{ClassId, Dfa, DfaStateId, Naming, Nfa, NfaStateId, StateSet, SymbolId};

use crate::support::nfa;

fn set(members: impl IntoIterator<Item = u32>) -> StateSet {
    members.into_iter().map(NfaStateId::new).collect()
}

/// Starts in its last state. `a` and `c` share a class, and the first state has no move on `b`.
pub fn dense_dfa() -> Dfa {
    let alphabet = nfa("p-a-p p-b-p p-c-p").raw_alphabet();
    let table = Table::Dense { width: 2, cells: vec![1, NO_MOVE, 1, 2, 0, 1] };
    let classes = SymbolClasses::from_labels([7, 3, 7]);
    Dfa::from_raw(alphabet, classes, table, vec![true, false, false], DfaStateId::new(2))
}

pub fn with_subsets(mut dfa: Dfa) -> Dfa {
    dfa.set_raw_subsets(&nfa("p-a-q"), vec![set([0, 1]), set([]), set([1])]);
    dfa
}

#[test]
fn a_dense_table_by_classes_is_the_same_dfa_as_its_moves() {
    let mut dfa = dense_dfa();
    let moves = "*q0 q0-a-q1 q1-b-q2 q0-c-q1 q1-a-q1 q1-c-q1 >q2 q2-a-q0 q2-b-q1 q2-c-q0";
    assert_eq!(Nfa::from(&dfa), nfa(moves));
    assert_eq!(dfa, Dfa::try_from(&nfa(moves)).unwrap());
    assert_eq!((dfa.class_count(), dfa.start_state().index(), dfa.transition_count()), (2, 2, 8));
    assert_eq!(dfa.class_symbols(ClassId::new(0)), [0, 2].map(SymbolId::new));
    assert!(dfa.matches("c") && dfa.matches("bba") && !dfa.matches("ab") && !dfa.matches("b"));
    assert_eq!(dfa.target(DfaStateId::new(0), SymbolId::new(1)), None);
    assert_eq!(&*dfa.raw_alphabet(), dfa.alphabet());
    assert!(!dfa.is_complete() && Dfa::try_from(&nfa(">p p-a-p p-b-p")).unwrap().is_complete());
    dfa.raw_accepting_mut()[1] = true;
    assert!(dfa.matches("b"));
}

#[test]
fn kept_subsets_can_name_the_states() {
    let names = |dfa: &Dfa| Vec::from_iter(dfa.states().map(|it| dfa.state_name(it))).join(" ");
    let (mut plain, mut kept, first) = (dense_dfa(), with_subsets(dense_dfa()), DfaStateId::new(0));
    assert!(kept.has_subsets() && !plain.has_subsets() && kept != plain);
    assert_eq!((kept.subset(first), plain.subset(first)), (Some(&set([0, 1])), None));
    assert_eq!(kept.member_name(NfaStateId::new(1)).unwrap(), "q");
    for (naming, of_kept, of_plain) in [
        (Naming::Ids, "q0 q1 q2", "q0 q1 q2"),
        (Naming::Subsets, "{p,q} ∅ {q}", "q0 q1 q2"),
        (Naming::Letters, "A B C", "A B C"),
    ] {
        for (dfa, expected) in [(&mut kept, of_kept), (&mut plain, of_plain)] {
            dfa.set_naming(naming);
            assert_eq!((dfa.naming(), &*names(dfa)), (naming, expected));
            assert_eq!(dfa.has_numbered_names(), expected == "q0 q1 q2");
        }
    }
    assert_ne!(plain, dense_dfa());
}

#[test]
fn sizes_count_every_part() {
    assert_eq!(dense_dfa().memory_bytes(), 6 * 4 + 3);
    let subsets = 3 * size_of::<StateSet>() + 3 * 2;
    assert_eq!(with_subsets(dense_dfa()).memory_bytes(), 6 * 4 + 3 + subsets);
    let labelled = crate::labels::labelled_dfa();
    let labels = labelled.raw_labelling().unwrap().memory_bytes();
    assert_eq!(labelled.memory_bytes(), labelled.clone().without_labels().memory_bytes() + labels);

    let mut run = set(0..3000);
    assert_eq!(set(0..8).heap_bytes(), 0);
    assert!((6000..12_000).contains(&run.heap_bytes()));
    run.compact();
    assert!((160..200).contains(&run.heap_bytes()));
    let hasher = RandomState::new();
    assert_eq!(hasher.hash_one(&run), hasher.hash_one(set(0..3000)));
    assert_ne!(hasher.hash_one(set([1])), hasher.hash_one(set([2])));
    assert_eq!(
        format!("{:?} {:?}", set([2, 1]), dense_dfa().alphabet()),
        r#"{1, 2} ["a", "b", "c"]"#
    );
}
