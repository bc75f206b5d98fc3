//! Names that are one prefix and a number, as generated files have them by the million.
//!
//! Only the number is kept, which takes a quarter of the memory and no formatting.

use foldhash::HashMap;

use super::interner::{ABSENT, is_near, number_of};

#[derive(Clone, Debug, Default)]
pub(super) struct NumberedNames {
    pub(super) prefix: Box<str>,
    /// By id.
    pub(super) numbers: Vec<u32>,
    /// By number.
    ids: Vec<u32>,
    /// The ids of the numbers beyond `ids`.
    far_ids: HashMap<u32, u32>,
}

impl NumberedNames {
    pub(super) fn memory_bytes(&self) -> usize {
        let indexed = self.numbers.capacity() + self.ids.capacity();
        self.prefix.len() + indexed * size_of::<u32>() + 16 * self.far_ids.capacity()
    }

    #[inline]
    pub(super) fn number_in(&self, name: &str) -> Option<u32> {
        number_of(Some(self.prefix.as_bytes()), name).map(|number| number as u32)
    }

    #[inline]
    pub(super) fn find(&self, number: u32) -> Option<u32> {
        match self.ids.get(number as usize) {
            Some(&id) => (id != ABSENT).then_some(id),
            None => self.far_ids.get(&number).copied(),
        }
    }

    /// The id of a number that is not there yet.
    #[inline]
    pub(super) fn insert(&mut self, number: u32) -> u32 {
        let id = self.numbers.len() as u32;
        self.numbers.push(number);
        match self.ids.get_mut(number as usize) {
            Some(slot) => *slot = id,
            None => self.insert_beyond(number, id),
        }
        id
    }

    #[cold]
    fn insert_beyond(&mut self, number: u32, id: u32) {
        self.far_ids.insert(number, id);
        if is_near(number as usize, self.numbers.len()) {
            let ids = &mut self.ids;
            ids.resize((number as usize + 1).next_power_of_two(), ABSENT);
            self.far_ids.retain(|&number, &mut id| {
                ids.get_mut(number as usize).map(|it| *it = id).is_none()
            });
        }
    }
}
