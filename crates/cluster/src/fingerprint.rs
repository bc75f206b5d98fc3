//! A hash of all that a DFA depends on, by which checkpoints and peers recognise their input.

use powerset_core::Nfa;
use xxhash_rust::xxh3::Xxh3;

use crate::varint::Put;

/// Covers the NFAs, apart from the names of their states, and any further `numbers`.
pub(crate) fn fingerprint(nfas: &[Nfa], numbers: &[u64]) -> u128 {
    let (mut hasher, mut bytes) = (Xxh3::new(), Vec::new());
    numbers.iter().for_each(|&number| bytes.put(number));
    for nfa in nfas {
        let alphabet = nfa.alphabet();
        let mode = (nfa.label_mode(), nfa.has_labels());
        let outline = (nfa.state_count(), alphabet.len(), alphabet.kind(), alphabet.other(), mode);
        bytes.put_bytes(format!("{outline:?}").as_bytes());
        for symbol in alphabet.symbols() {
            bytes.put_bytes(alphabet.name(symbol).as_bytes());
            hasher.update(&bytes);
            bytes.clear();
        }
        for state in nfa.states() {
            let (moves, silent) = (nfa.transitions(state), nfa.epsilon_targets(state));
            let marks = [nfa.start_states(), nfa.accepting_states()].map(|it| it.contains(state));
            bytes.extend(marks.map(u8::from));
            put_list(
                &mut bytes,
                2 * moves.len(),
                moves.iter().flat_map(|it| [it.0.as_u32(), it.1.as_u32()]),
            );
            put_list(&mut bytes, silent.len(), silent.iter().map(|to| to.as_u32()));
            let labels = nfa.labels(state);
            put_list(&mut bytes, labels.len(), labels.iter().map(|label| label.as_u32()));
            hasher.update(&bytes);
            bytes.clear();
        }
    }
    hasher.update(&bytes);
    hasher.digest128()
}

fn put_list(bytes: &mut Vec<u8>, len: usize, items: impl Iterator<Item = u32>) {
    bytes.put(len as u64);
    items.for_each(|item| bytes.put(item.into()));
}
