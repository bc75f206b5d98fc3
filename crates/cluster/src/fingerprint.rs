//! A hash of all that a DFA depends on, by which checkpoints and peers recognise their input.

use powerset_core::{AlphabetKind, LabelMode, Nfa};
use xxhash_rust::xxh3::Xxh3;

use crate::varint::Put;

/// Covers the NFAs, apart from the names of their states, and any further `numbers`.
pub(crate) fn fingerprint(nfas: &[Nfa], numbers: &[u64]) -> u128 {
    let (mut hasher, mut bytes) = (Xxh3::new(), Vec::new());
    numbers.iter().for_each(|&number| bytes.put(number));
    for nfa in nfas {
        let alphabet = nfa.alphabet();
        bytes.put_bytes(outline(nfa).as_bytes());
        for symbol in alphabet.symbols() {
            bytes.put_bytes(alphabet.name(symbol).as_bytes());
            hasher.update(&bytes);
            bytes.clear();
        }
        for state in nfa.states() {
            let (moves, silent) = (nfa.transitions(state), nfa.epsilon_targets(state));
            let marks = [nfa.start_states(), nfa.accepting_states()].map(|it| it.contains(state));
            bytes.extend(marks.map(u8::from));
            bytes.put(2 * moves.len() as u64);
            let ids = moves.iter().flat_map(|it| [it.0.as_u32(), it.1.as_u32()]);
            ids.for_each(|id| bytes.put(id.into()));
            put_list(&mut bytes, silent.iter().map(|to| to.as_u32()));
            put_list(&mut bytes, nfa.labels(state).iter().map(|label| label.as_u32()));
            hasher.update(&bytes);
            bytes.clear();
        }
    }
    hasher.update(&bytes);
    hasher.digest128()
}

/// Checkpoints depend on every character of this.
fn outline(nfa: &Nfa) -> String {
    let (alphabet, has_labels) = (nfa.alphabet(), nfa.has_labels());
    let kind = match alphabet.kind() {
        AlphabetKind::Bits => "Bits",
        AlphabetKind::Bytes => "Bytes",
        AlphabetKind::Intervals => "Intervals",
        AlphabetKind::Numbers => "Numbers",
        _ => "Explicit",
    };
    let mode = match nfa.label_mode() {
        LabelMode::All => "All",
        LabelMode::First => "First",
        _ => "None",
    };
    let other = alphabet.other().map(|it| format!("Some(SymbolId({}))", it.index()));
    let (states, symbols, other) = (nfa.state_count(), alphabet.len(), other.as_deref());
    format!("({states}, {symbols}, {kind}, {}, ({mode}, {has_labels}))", other.unwrap_or("None"))
}

fn put_list(bytes: &mut Vec<u8>, items: impl ExactSizeIterator<Item = u32>) {
    bytes.put(items.len() as u64);
    items.for_each(|item| bytes.put(item.into()));
}

#[test]
fn the_outline_is_that_of_released_checkpoints() {
    let mut alphabet = powerset_core::Alphabet::from_iter(["a"]);
    alphabet.insert_other("else");
    let mut builder = powerset_core::NfaBuilder::with_alphabet(alphabet);
    let state = builder.add_state();
    builder.add_label(state, powerset_core::LabelId::new(0));
    let nfa = builder.build().unwrap();
    assert_eq!(outline(&nfa), "(1, 2, Explicit, Some(SymbolId(1)), (All, true))");
}
