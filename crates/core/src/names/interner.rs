//! Distinct names, numbered in order of arrival and stored in one string.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// A list of strings without an allocation for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    pub(crate) fn memory_bytes(&self) -> usize {
        self.text.capacity() + self.ends.capacity() * size_of::<usize>()
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.text[start..self.ends[id as usize]]
    }

    pub(super) fn push(&mut self, name: &str) -> u32 {
        self.text.push_str(name);
        self.ends.push(self.text.len());
        // Builders refuse a count that has passed 32 bits.
        (self.ends.len() - 1) as u32
    }
}

/// [`Strings`] with look-up by name.
///
/// Generated files have names like `a17` or `17`. Such names index an array instead of being
/// hashed, but only while the numbers stay near the count of names: `4000000000` is hashed.
/// Strings of one byte, as most symbols are, have an array too. A name is in one place only.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    names: Strings,
    hashed: HashTable<u32>,
    hasher: RandomState,
    /// What stands before the digits in every name of `by_number`.
    prefix: Option<Box<[u8]>>,
    by_number: Vec<u32>,
    by_byte: Vec<u32>,
}

pub(super) const ABSENT: u32 = u32::MAX;

impl Interner {
    pub(crate) fn memory_bytes(&self) -> usize {
        let indexed = self.by_number.capacity() + self.by_byte.capacity();
        self.names.memory_bytes() + self.hashed.allocation_size() + indexed * size_of::<u32>()
    }

    pub(crate) fn names(&self) -> &Strings {
        &self.names
    }

    pub(super) fn into_names(self) -> Strings {
        self.names
    }

    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        let indexed = match *name.as_bytes() {
            [byte] => Some(self.by_byte.get(usize::from(byte))?),
            _ => number_of(self.prefix.as_deref(), name).and_then(|it| self.by_number.get(it)),
        };
        match indexed {
            Some(&id) => (id != ABSENT).then_some(id),
            None => self.find_hashed(name),
        }
    }

    #[inline]
    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.insert(name))
    }

    fn find_hashed(&self, name: &str) -> Option<u32> {
        if self.hashed.is_empty() {
            return None;
        }
        self.hashed.find(self.hasher.hash_one(name), |&id| self.names.get(id) == name).copied()
    }

    pub(super) fn insert(&mut self, name: &str) -> u32 {
        let id = self.names.push(name);
        if let [byte] = *name.as_bytes() {
            self.by_byte.resize(128, ABSENT);
            self.by_byte[usize::from(byte)] = id;
            return id;
        }
        if self.prefix.is_none() && name.ends_with(|c: char| c.is_ascii_digit()) {
            let prefix = name.trim_end_matches(|c: char| c.is_ascii_digit());
            self.prefix = Some(prefix.as_bytes().into());
        }
        match number_of(self.prefix.as_deref(), name) {
            Some(number) if number < self.by_number.len() => self.by_number[number] = id,
            Some(number) if is_near(number, self.names.len()) => {
                self.index_numbers_below((number + 1).next_power_of_two());
                self.by_number[number] = id;
            }
            _ => {
                let Self { names, hashed, hasher, .. } = self;
                hashed
                    .insert_unique(hasher.hash_one(name), id, |&id| hasher.hash_one(names.get(id)));
            }
        }
        id
    }

    /// Also moves over the names that came when their numbers were still too large.
    fn index_numbers_below(&mut self, end: usize) {
        let Self { names, hashed, prefix, by_number, .. } = self;
        by_number.resize(end, ABSENT);
        hashed.retain(|&mut id| match number_of(prefix.as_deref(), names.get(id)) {
            Some(number) if number < end => {
                by_number[number] = id;
                false
            }
            _ => true,
        });
    }
}

/// The number in a name that is the prefix and then a decimal without leading zeros.
#[inline]
pub(super) fn number_of(prefix: Option<&[u8]>, name: &str) -> Option<usize> {
    let (head, digits) = name.as_bytes().split_at_checked(prefix?.len())?;
    if !head.iter().eq(prefix?) || matches!(digits, [] | [b'0', _, ..]) || digits.len() > 9 {
        return None;
    }
    digits.iter().try_fold(0, |number, digit| {
        digit.is_ascii_digit().then(|| number * 10 + usize::from(digit - b'0'))
    })
}

/// Whether an array that reaches `number` is small enough for `count` names.
pub(super) fn is_near(number: usize, count: usize) -> bool {
    number < 4096 + 16 * count
}
