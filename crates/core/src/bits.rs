//! Sets of small numbers as the bits of borrowed words, for sets that lie end to end in one array.

/// The positions of the set bits of `word`, lowest first.
#[inline]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(lowest)
    })
}

/// The members, in order.
#[inline]
pub fn members(words: impl IntoIterator<Item = u64>) -> impl Iterator<Item = usize> {
    (words.into_iter().enumerate()).flat_map(|(at, word)| ones(word).map(move |bit| at * 64 + bit))
}

/// Whether `number` is a member.
#[inline]
pub fn contains(words: &[u64], number: usize) -> bool {
    words[number / 64] >> (number % 64) & 1 == 1
}

/// Adds `number`.
#[inline]
pub fn insert(words: &mut [u64], number: usize) {
    words[number / 64] |= 1 << (number % 64);
}

/// Adds the members of `other`.
#[inline]
pub fn include(words: &mut [u64], other: &[u64]) {
    words.iter_mut().zip(other).for_each(|(own, other)| *own |= other);
}

/// The number of members.
#[inline]
pub fn count(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}
