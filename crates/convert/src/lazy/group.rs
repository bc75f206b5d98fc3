//! Groups of an NFA's independent parts. Each group is run as one lazy DFA.
//!
//! One group is fastest while its states fit in the cache. Parts such as `a.*b` multiply each
//! other's states, though, and then two groups that mostly hit beat one that often misses.
//!
//! An accepting state that loops on every symbol, like the end of `.*rule.*`, is *sticky*: once
//! entered, it stays. n of them would multiply the states by 2ⁿ, so a group drops their loops and
//! a matcher remembers their labels instead.

use std::sync::{Arc, OnceLock};

use powerset_core::raw::Rows;
use powerset_core::{AlphabetKind, Budget, LabelId, Nfa, NfaStateId, StateSet, SymbolId};

use super::filter::Filter;
use super::reading::ByteSymbols;
use crate::engine::Stepper;
use crate::parts::{Parts, loops_on_every_symbol};
use crate::{Error, Reservation};

/// What every matcher of one NFA shares.
pub(super) struct PartGroups<'a> {
    pub(super) nfa: &'a Nfa,
    pub(super) budget: Budget,
    pub(super) bytes: Option<ByteSymbols>,
    /// The filter and the parts that it leaves out, if there is a filter.
    pub(super) filtered: Option<[Arc<PartGroup>; 2]>,
    whole: OnceLock<Arc<PartGroup>>,
    singles: Vec<OnceLock<Arc<PartGroup>>>,
    parts: Parts<'a>,
}

pub(super) struct PartGroup {
    pub(super) stepper: Stepper<'static>,
    /// Where the alphabet has no symbol for a byte, this has any class.
    pub(super) class_of_byte: [u32; 256],
    /// The group's states and labels, without any move.
    ends: Nfa,
    sticky: StateSet,
    parts: Vec<usize>,
    halves: OnceLock<[Arc<PartGroup>; 2]>,
    _memory: Reservation,
}

/// What reaching a state with an accepting member means.
pub(super) struct Acceptance {
    /// The labels of a word that ends here.
    pub(super) here: Box<[LabelId]>,
    /// The labels of every word that passes here, if a member is sticky.
    pub(super) from_here_on: Option<Box<[LabelId]>>,
}

impl<'a> PartGroups<'a> {
    pub(super) fn new(nfa: &'a Nfa, budget: Budget) -> Result<Self, Error> {
        let (parts, bytes) = (Parts::new(nfa, &budget)?, ByteSymbols::of(nfa.alphabet()));
        let singles = vec![OnceLock::new(); parts.count()];
        let (filtered, whole) = Default::default();
        let mut groups = Self { nfa, budget, bytes, filtered, whole, singles, parts };
        if nfa.alphabet().kind() == AlphabetKind::Bytes
            && groups.part_count() > 1
            && let Some(filter) = Filter::new(&groups.parts, nfa.alphabet(), &groups.budget)?
        {
            let of_filter = PartGroup::new(&filter.nfa, Vec::new(), &groups)?;
            groups.filtered = Some([of_filter, groups.group_of(filter.unfiltered)?]);
        } else {
            groups.whole()?;
        }
        Ok(groups)
    }

    pub(super) fn part_count(&self) -> usize {
        self.parts.count()
    }

    /// The group of all parts.
    pub(super) fn whole(&self) -> Result<Arc<PartGroup>, Error> {
        shared(&self.whole, || self.group_of((0..self.part_count()).collect()))
    }

    pub(super) fn single(&self, part: usize) -> Result<Arc<PartGroup>, Error> {
        shared(&self.singles[part], || self.group_of(vec![part]))
    }

    /// Two groups that together do the work of one with several parts.
    pub(super) fn split(&self, group: &PartGroup) -> Result<[Arc<PartGroup>; 2], Error> {
        shared(&group.halves, || {
            let (mut first, mut second) = (Vec::new(), Vec::new());
            for &part in &group.parts {
                if self.lingers(part)? { &mut second } else { &mut first }.push(part);
            }
            if first.is_empty() || second.is_empty() {
                first.append(&mut second);
                second = first.split_off(first.len() / 2);
            }
            Ok([self.group_of(first)?, self.group_of(second)?])
        })
    }

    fn group_of(&self, parts: Vec<usize>) -> Result<Arc<PartGroup>, Error> {
        let (nfa, _memory) = self.parts.nfa_of(&parts, &self.budget)?;
        PartGroup::new(&nfa, parts, self)
    }

    /// Whether a part, once entered, can stay active on most symbols. Only such parts multiply.
    fn lingers(&self, part: usize) -> Result<bool, Error> {
        let (nfa, _memory) = self.parts.nfa_of(&[part], &self.budget)?;
        let is_wide = |&state: &NfaStateId| {
            2 * nfa.transitions(state).chunk_by(|a, b| a.0 == b.0).count() > nfa.alphabet().len()
        };
        let inner = nfa.states().filter(|&state| !nfa.start_states().contains(state));
        self.budget.poll()?;
        Ok(inner.filter(is_wide).any(|state| !is_sticky(&nfa, state)))
    }
}

/// What `cell` holds, made first if need be. Two threads may both make it: waiting for the other
/// could deadlock, since both run rayon's tasks.
fn shared<T: Clone>(
    cell: &OnceLock<T>,
    make: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    match cell.get() {
        Some(made) => Ok(made.clone()),
        None => make().map(|made| cell.get_or_init(|| made).clone()),
    }
}

impl PartGroup {
    fn new(nfa: &Nfa, parts: Vec<usize>, groups: &PartGroups<'_>) -> Result<Arc<Self>, Error> {
        let (bytes, budget) = (groups.bytes.as_ref(), &groups.budget);
        let sticky: StateSet = nfa.states().filter(|&state| is_sticky(nfa, state)).collect();
        let _copies =
            budget.reserve(48 * nfa.state_count() + 16 * nfa.transition_count() as usize)?;
        let stepper = Stepper::owning(&without_moves(nfa, |it| sticky.contains(it)), budget)?;
        let class = |symbol: SymbolId| stepper.classes().class_of(symbol).as_u32();
        let class_of_byte =
            bytes.map_or([0; 256], |bytes| bytes.symbols.map(|symbol| symbol.map_or(0, class)));
        let mut ends = without_moves(nfa, |_| true);
        ends.set_raw_labelling(nfa.raw_labelling().cloned());
        let _memory = budget.reserve(16 * nfa.state_count() + size_of::<Self>())?;
        let halves = OnceLock::new();
        Ok(Arc::new(Self { stepper, class_of_byte, ends, sticky, parts, halves, _memory }))
    }

    /// Roughly what a cache needs beside its states, to take one step at a time.
    pub(super) fn scratch_bytes(&self) -> usize {
        32 * self.nfa_state_count() + 64 * self.stepper.class_count() + 1024
    }

    pub(super) fn can_split(&self) -> bool {
        self.parts.len() > 1
    }

    pub(super) fn nfa_state_count(&self) -> usize {
        self.ends.state_count()
    }

    pub(super) fn acceptance(&self, key: &[u8]) -> Option<Acceptance> {
        let subset = self.stepper.is_accepting(key).then(|| self.stepper.subset(key))?;
        let sticky: StateSet = subset.iter().filter(|&state| self.sticky.contains(state)).collect();
        let labels = |states| self.ends.labels_of_set(states).into_boxed_slice();
        let from_here_on = (!sticky.is_empty()).then(|| labels(&sticky));
        Some(Acceptance { here: labels(&subset), from_here_on })
    }
}

fn is_sticky(nfa: &Nfa, state: NfaStateId) -> bool {
    nfa.transitions(state).len() == nfa.alphabet().len()
        && nfa.epsilon_targets(state).is_empty()
        && nfa.accepting_states().contains(state)
        && loops_on_every_symbol(nfa, state)
}

/// `nfa` without labels, and without the moves out of some states.
fn without_moves(nfa: &Nfa, is_cut: impl Fn(NfaStateId) -> bool) -> Nfa {
    let (mut moves, mut epsilon) = (Rows::default(), Rows::default());
    for state in nfa.states() {
        if !is_cut(state) {
            moves.items.extend_from_slice(nfa.transitions(state));
            epsilon.items.extend_from_slice(nfa.epsilon_targets(state));
        }
        moves.end_row();
        epsilon.end_row();
    }
    let (start, accepting) = (nfa.start_states().clone(), nfa.accepting_states().clone());
    Nfa::from_raw(nfa.raw_alphabet(), std::iter::empty(), moves, epsilon, start, accepting)
}
