//! Sets of NFA states.
//!
//! Most sets have a few members, and a roaring bitmap would spend two allocations on each of them.
//! So a set is a sorted inline list until it outgrows [`INLINE`], and a bitmap from then on. The
//! size alone decides the form, which lets equality compare like with like.

use std::fmt;
use std::hash::{Hash, Hasher};

use roaring::RoaringBitmap;
use smallvec::SmallVec;

use crate::NfaStateId;

const INLINE: usize = 8;

/// A set of NFA states, iterated in ascending order.
///
/// ```
/// use powerset_core::{NfaStateId, StateSet};
///
/// let set: StateSet = [7, 2, 7].into_iter().map(NfaStateId::new).collect();
/// assert_eq!(set.len(), 2);
/// assert_eq!(set.iter().next(), Some(NfaStateId::new(2)));
/// ```
#[derive(Clone, PartialEq)]
pub struct StateSet(Form);

#[derive(Clone, PartialEq)]
enum Form {
    Short(SmallVec<[u32; INLINE]>),
    Long(RoaringBitmap),
}

impl StateSet {
    /// The empty set.
    pub fn new() -> Self {
        Self(Form::Short(SmallVec::new()))
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        match &self.0 {
            Form::Short(list) => list.len(),
            Form::Long(bitmap) => bitmap.len() as usize,
        }
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        matches!(&self.0, Form::Short(list) if list.is_empty())
    }

    /// Whether `state` is a member.
    pub fn contains(&self, state: NfaStateId) -> bool {
        match &self.0 {
            Form::Short(list) => list.contains(&state.as_u32()),
            Form::Long(bitmap) => bitmap.contains(state.as_u32()),
        }
    }

    /// Adds `state`, and says whether it is new.
    pub fn insert(&mut self, state: NfaStateId) -> bool {
        let state = state.as_u32();
        match &mut self.0 {
            Form::Long(bitmap) => bitmap.insert(state),
            Form::Short(list) => {
                let Err(position) = list.binary_search(&state) else { return false };
                if list.len() < INLINE {
                    list.insert(position, state);
                } else {
                    self.0 = Form::Long(list.iter().copied().chain([state]).collect());
                }
                true
            }
        }
    }

    /// Whether no state is in both sets.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Form::Long(left), Form::Long(right)) => left.is_disjoint(right),
            (Form::Short(_), _) => !self.iter().any(|state| other.contains(state)),
            (_, Form::Short(_)) => other.is_disjoint(self),
        }
    }

    /// Saves memory where many members are consecutive. The members stay the same.
    pub fn compact(&mut self) {
        if let Form::Long(bitmap) = &mut self.0 {
            bitmap.optimize();
        }
    }

    /// Roughly the bytes that the set has allocated.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Form::Short(_) => 0,
            Form::Long(bitmap) => 160 + bitmap.serialized_size() * 3 / 2,
        }
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = NfaStateId> + Clone + '_ {
        let (list, bitmap) = match &self.0 {
            Form::Short(list) => (list.as_slice(), None),
            Form::Long(bitmap) => (&[][..], Some(bitmap.iter())),
        };
        list.iter().copied().chain(bitmap.into_iter().flatten()).map(NfaStateId::new)
    }
}

impl Default for StateSet {
    fn default() -> Self {
        Self::new()
    }
}

impl Eq for StateSet {}

impl Hash for StateSet {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.len().hash(hasher);
        self.iter().for_each(|state| state.hash(hasher));
    }
}

impl fmt::Debug for StateSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(NfaStateId::as_u32)).finish()
    }
}

impl Extend<NfaStateId> for StateSet {
    fn extend<I: IntoIterator<Item = NfaStateId>>(&mut self, states: I) {
        let mut states = states.into_iter();
        loop {
            if let Form::Long(bitmap) = &mut self.0 {
                return bitmap.extend(states.map(NfaStateId::as_u32));
            }
            let Some(state) = states.next() else { return };
            self.insert(state);
        }
    }
}

impl FromIterator<NfaStateId> for StateSet {
    fn from_iter<I: IntoIterator<Item = NfaStateId>>(states: I) -> Self {
        let mut set = Self::new();
        set.extend(states);
        set
    }
}

impl From<RoaringBitmap> for StateSet {
    fn from(bitmap: RoaringBitmap) -> Self {
        if bitmap.len() <= INLINE as u64 {
            Self(Form::Short(bitmap.iter().collect()))
        } else {
            Self(Form::Long(bitmap))
        }
    }
}

impl From<StateSet> for RoaringBitmap {
    fn from(set: StateSet) -> Self {
        match set.0 {
            Form::Short(list) => list.into_iter().collect(),
            Form::Long(bitmap) => bitmap,
        }
    }
}
