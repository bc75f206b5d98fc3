//! Tells whether a pass over the fingerprints split enough groups to be worth another.

/// Enough to count the groups within a few percent.
const MOST_SLOTS: usize = 1024;

/// Follows the group with the lowest old fingerprint in each slot, which is a fair sample.
pub(super) struct GroupSample(Vec<Group>);

#[derive(Clone, Copy, PartialEq)]
struct Group {
    old: u32,
    /// The new fingerprint of one member.
    new: u32,
    is_split: bool,
}

const UNUSED: Group = Group { old: u32::MAX, new: 0, is_split: false };

impl GroupSample {
    pub(super) fn new(state_count: usize) -> Self {
        Self(vec![UNUSED; state_count.next_power_of_two().min(MOST_SLOTS)])
    }

    /// Takes in a state's fingerprints from before and after the pass.
    #[inline]
    pub(super) fn add(&mut self, old: u32, new: u32) {
        let slot = old as usize & (self.0.len() - 1);
        self.0[slot].absorb(Group { old, new, is_split: false });
    }

    pub(super) fn merged(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(own, &other)| own.absorb(other));
        self
    }

    /// The share of the groups that the pass split.
    pub(super) fn split_share(&self) -> f64 {
        let split = self.0.iter().filter(|group| group.is_split).count();
        split as f64 / self.0.iter().filter(|&&group| group != UNUSED).count().max(1) as f64
    }

    /// Roughly how many groups there were: the more that share a slot, the lower its least fingerprint.
    pub(super) fn group_count(&self) -> usize {
        let sum: u64 = self.0.iter().map(|group| u64::from(group.old) + 1).sum();
        (((self.0.len() as u64).pow(2) << 32) / sum) as usize
    }
}

impl Group {
    /// Nearly every state changes nothing, and takes just one branch that is easy to predict.
    #[inline]
    fn absorb(&mut self, other: Self) {
        let differs = (other.new != self.new) | other.is_split;
        if u64::from(other.old) < u64::from(self.old) + u64::from(differs & !self.is_split) {
            *self = Self { is_split: other.is_split || other.old == self.old, ..other };
        }
    }
}
