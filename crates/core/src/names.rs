//! Distinct names, numbered in order of arrival and stored in one string.

use std::borrow::Cow;
use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// A list of names without an allocation for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.text[start..self.ends[id as usize]]
    }

    /// The name of a state; an automaton that stores no names calls its states `q0`, `q1`, ….
    #[inline]
    pub(crate) fn of_state(&self, id: u32) -> Cow<'_, str> {
        if self.ends.is_empty() { format!("q{id}").into() } else { self.get(id).into() }
    }

    fn push(&mut self, name: &str) -> u32 {
        self.text.push_str(name);
        self.ends.push(self.text.len());
        // Builders refuse a count that has passed 32 bits.
        (self.ends.len() - 1) as u32
    }
}

/// Takes on trust that the names are distinct.
impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut list = Self::default();
        for name in names {
            list.push(name.as_ref());
        }
        list
    }
}

/// [`Names`] with look-up by name.
///
/// Generated files call their states `q17` or `17`. Such names index an array instead of being
/// hashed, but only while the numbers stay near the count of names: `4000000000` is hashed.
/// Names of one byte, as most symbols are, have an array too. A name is in one place only.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    names: Names,
    hashed: HashTable<u32>,
    hasher: RandomState,
    /// What stands before the digits in every name of `by_number`.
    prefix: Option<Box<[u8]>>,
    by_number: Vec<u32>,
    by_byte: Vec<u32>,
}

const ABSENT: u32 = u32::MAX;

impl Interner {
    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    pub(crate) fn into_names(self) -> Names {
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
        self.hashed.find(self.hasher.hash_one(name), |&id| self.names.get(id) == name).copied()
    }

    fn insert(&mut self, name: &str) -> u32 {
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
            Some(number) if number < 4096 + 16 * self.names.len() => {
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
fn number_of(prefix: Option<&[u8]>, name: &str) -> Option<usize> {
    let (head, digits) = name.as_bytes().split_at_checked(prefix?.len())?;
    if !head.iter().eq(prefix?) || matches!(digits, [] | [b'0', _, ..]) || digits.len() > 9 {
        return None;
    }
    digits.iter().try_fold(0, |number, digit| {
        digit.is_ascii_digit().then(|| number * 10 + usize::from(digit - b'0'))
    })
}

/// The states of a builder. Names are stored only once some state has been given one.
#[derive(Clone, Debug, Default)]
pub(crate) struct StateNamer {
    interner: Interner,
    count: usize,
    /// For each name that has clashed, where the search for a free variant of it ended.
    most_primes: HashMap<Box<str>, usize>,
}

impl StateNamer {
    pub(crate) fn len(&self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn named(&mut self, name: &str) -> u32 {
        self.name_the_rest();
        let id = self.interner.intern(name);
        self.count = self.interner.names.len();
        id
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.interner.find(name)
    }

    /// A new state called `name`, with primes added until no other state is called so.
    pub(crate) fn fresh(&mut self, name: &str) -> u32 {
        self.name_the_rest();
        self.count += 1;
        self.insert_primed(name)
    }

    pub(crate) fn unnamed(&mut self) -> u32 {
        self.count += 1;
        (self.count - 1) as u32
    }

    pub(crate) fn finish(mut self) -> Names {
        if self.interner.names.len() > 0 {
            self.name_the_rest();
        }
        self.interner.into_names()
    }

    #[inline]
    fn name_the_rest(&mut self) {
        for id in self.interner.names.len()..self.count {
            self.insert_primed(&format!("q{id}"));
        }
    }

    fn insert_primed(&mut self, name: &str) -> u32 {
        if self.interner.find(name).is_none() {
            return self.interner.insert(name);
        }
        let primes = self.most_primes.entry(name.into()).or_default();
        loop {
            *primes += 1;
            let candidate = primed(name, *primes);
            if self.interner.find(&candidate).is_none() {
                return self.interner.insert(&candidate);
            }
        }
    }
}

/// `p`, `p'`, `p''`, and then `p'3`, `p'4`, …, so that a name stays short however often it clashes.
pub(crate) fn primed(name: &str, primes: usize) -> Cow<'_, str> {
    match primes {
        0 => name.into(),
        1 | 2 => (name.to_owned() + &"'".repeat(primes)).into(),
        _ => format!("{name}'{primes}").into(),
    }
}
