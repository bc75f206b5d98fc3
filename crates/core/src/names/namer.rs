//! Gives the states of a builder their ids and distinct names.

use std::borrow::Cow;
use std::fmt::Write;

use foldhash::HashMap;

use super::interner::Interner;
use super::numbered::NumberedNames;
use super::states::Names;
use crate::NfaStateId;

/// Names are stored only once some state has been given one.
#[derive(Clone, Debug, Default)]
pub(crate) struct StateNamer {
    /// The states before the first whose name is not numbered as theirs are.
    numbered: NumberedNames,
    /// The others.
    spelled: Interner,
    count: usize,
    /// For each name that has clashed, where the search for a free variant of it ended.
    most_primes: HashMap<Box<str>, usize>,
}

impl StateNamer {
    /// With the names that unnamed states will get, once some state has one.
    pub(crate) fn memory_bytes(&self) -> usize {
        let unnamed = if self.stored() > 0 { self.count - self.stored() } else { 0 };
        let primed = 64 * self.most_primes.capacity();
        self.numbered.memory_bytes() + self.spelled.memory_bytes() + primed + 32 * unnamed
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn named(&mut self, name: &str) -> u32 {
        self.name_the_rest();
        self.find(name).unwrap_or_else(|| {
            self.count += 1;
            self.insert(name)
        })
    }

    /// Replaces each number by the state that is [`named`](Self::named) by `prefix` and it.
    pub(crate) fn name_all<'a>(
        &mut self,
        prefix: &str,
        numbers: impl Iterator<Item = &'a mut NfaStateId>,
    ) {
        self.name_the_rest();
        if self.spelled.names().len() > 0 || *self.numbered.prefix != *prefix {
            let mut name = prefix.to_owned();
            return numbers.for_each(|number| {
                name.truncate(prefix.len());
                write!(name, "{}", number.as_u32()).expect("a string takes any text");
                *number = NfaStateId::new(self.named(&name));
            });
        }
        numbers.for_each(|state| {
            let (names, number) = (&mut self.numbered, state.as_u32());
            *state = NfaStateId::new(names.find(number).unwrap_or_else(|| names.insert(number)));
        });
        self.count = self.stored();
    }

    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        let numbered = self.numbered.number_in(name).and_then(|number| self.numbered.find(number));
        numbered.or_else(|| Some(self.spelled.find(name)? + self.numbered.numbers.len() as u32))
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
        if self.stored() > 0 {
            self.name_the_rest();
        }
        let NumberedNames { prefix, numbers, .. } = self.numbered;
        Names { prefix, numbers, spelled: self.spelled.into_names() }
    }

    #[inline]
    fn stored(&self) -> usize {
        self.numbered.numbers.len() + self.spelled.names().len()
    }

    #[inline]
    fn name_the_rest(&mut self) {
        for id in self.stored()..self.count {
            self.insert_primed(&format!("q{id}"));
        }
    }

    /// Stores a name that no state has.
    fn insert(&mut self, name: &str) -> u32 {
        if self.stored() == 0 {
            self.numbered.prefix = name.trim_end_matches(|c: char| c.is_ascii_digit()).into();
        }
        match self.numbered.number_in(name) {
            Some(number) if self.spelled.names().len() == 0 => self.numbered.insert(number),
            _ => self.spelled.insert(name) + self.numbered.numbers.len() as u32,
        }
    }

    fn insert_primed(&mut self, name: &str) -> u32 {
        if self.find(name).is_none() {
            return self.insert(name);
        }
        let mut primes = self.most_primes.get(name).map_or(1, |most| most + 1);
        while self.find(&primed(name, primes)).is_some() {
            primes += 1;
        }
        self.most_primes.insert(name.into(), primes);
        self.insert(&primed(name, primes))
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
