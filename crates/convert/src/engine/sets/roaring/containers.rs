//! Interns containers, so that each exists once and is known by a number, on all threads.
//!
//! Reading a container takes no lock. Looking one up by its members takes its block's lock, which
//! is rare: each thread remembers the answers that it got.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use hashbrown::HashTable;
use roaring::RoaringBitmap;

use crate::Reservation;
use crate::engine::key::mix;
use crate::engine::sets::successors::Halt;

/// The first page holds this many containers, and each further one twice as many as the last.
const FIRST_PAGE: usize = 64;
/// The allocations behind a bitmap without its members, and an entry in a table.
const OVERHEAD_BYTES: usize = 112;

/// The members that a subset has in one block. It is never empty.
pub(super) struct Container {
    pub(super) members: RoaringBitmap,
    pub(super) block: u32,
    pub(super) accepts: bool,
    /// What it adds to the successor on each class, once that has been asked for.
    pub(super) successors: OnceLock<Box<[u32]>>,
    /// The containers that ε-moves lead to in other blocks, likewise.
    pub(super) exits: OnceLock<Box<[u32]>>,
}

impl Container {
    pub(super) fn runs(&self) -> impl Iterator<Item = Range<u32>> {
        runs(&self.members)
    }
}

fn runs(members: &RoaringBitmap) -> impl Iterator<Item = Range<u32>> {
    let mut members = members.iter();
    std::iter::from_fn(move || members.next_range().map(|run| *run.start()..*run.end() + 1))
}

type Page = Box<[OnceLock<Container>]>;

pub(super) struct Containers {
    pages: [OnceLock<Page>; 26],
    count: AtomicU32,
    /// For each block, the hash and the number of each of its containers.
    tables: Vec<Mutex<HashTable<(u32, u32)>>>,
    accepting: RoaringBitmap,
    /// The bytes in use, and those that `memory` stands for, which run a little ahead.
    used: AtomicUsize,
    reserved: AtomicUsize,
    memory: Mutex<Reservation>,
}

impl Containers {
    pub(super) fn new(block_count: usize, accepting: RoaringBitmap, memory: Reservation) -> Self {
        let tables = (0..block_count).map(|_| Mutex::default()).collect();
        Self {
            pages: Default::default(),
            count: AtomicU32::new(0),
            tables,
            accepting,
            used: AtomicUsize::new(memory.bytes() as usize),
            reserved: AtomicUsize::new(0),
            memory: Mutex::new(memory),
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, id: u32) -> &Container {
        let (page, place) = locate(id);
        let container = self.pages[page].get().and_then(|page| page[place].get());
        container.expect("a container is stored before its number is given out")
    }

    /// The number of the container with these members, which all lie in `block`.
    pub(super) fn intern(&self, block: u32, mut members: RoaringBitmap) -> Result<u32, Halt> {
        let sum = runs(&members)
            .fold(0, |sum, run| mix(sum ^ (u64::from(run.start) << 32 | u64::from(run.end))));
        let (hash, spread) = ((sum >> 32) as u32, |hash: u32| mix(hash.into()));
        let mut table = self.tables[block as usize].lock().unwrap_or_else(PoisonError::into_inner);
        let is_it = |&(other, id): &(u32, u32)| other == hash && self.get(id).members == members;
        if let Some(&(_, id)) = table.find(spread(hash), is_it) {
            return Ok(id);
        }

        members.optimize();
        // A copy has no spare capacity.
        let members = members.clone();
        self.charge(OVERHEAD_BYTES + members.serialized_size())?;
        let id = self.count.fetch_add(1, Relaxed);
        let (page, place) = locate(id);
        let slots = self.pages.get(page).ok_or(Halt::OutOfMemory)?;
        if slots.get().is_none() {
            self.add_page(slots, FIRST_PAGE << page)?;
        }
        let accepts = !members.is_disjoint(&self.accepting);
        let (successors, exits) = Default::default();
        slots.wait()[place].get_or_init(|| Container {
            members,
            block,
            accepts,
            successors,
            exits,
        });
        table.insert_unique(spread(hash), (hash, id), |&(hash, _)| spread(hash));
        Ok(id)
    }

    /// Charges the budget for memory that lasts as long as the containers.
    pub(super) fn charge(&self, bytes: usize) -> Result<(), Halt> {
        let used = self.used.fetch_add(bytes, Relaxed) + bytes;
        if used <= self.reserved.load(Relaxed) {
            return Ok(());
        }
        self.reserve(&mut self.memory.lock().unwrap_or_else(PoisonError::into_inner), used)
    }

    #[cold]
    fn reserve(&self, memory: &mut Reservation, used: usize) -> Result<(), Halt> {
        if used as u64 > memory.bytes() && !memory.resize((used + used / 64) as u64) {
            return Err(Halt::OutOfMemory);
        }
        self.reserved.store(memory.bytes() as usize, Relaxed);
        Ok(())
    }

    #[cold]
    fn add_page(&self, page: &OnceLock<Page>, len: usize) -> Result<(), Halt> {
        let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        if page.get().is_none() {
            let bytes = len * size_of::<OnceLock<Container>>();
            self.reserve(&mut memory, self.used.fetch_add(bytes, Relaxed) + bytes)?;
            page.get_or_init(|| (0..len).map(|_| OnceLock::new()).collect());
        }
        Ok(())
    }
}

/// The page of a container, and its place there.
#[inline(always)]
fn locate(id: u32) -> (usize, usize) {
    let shifted = id as usize + FIRST_PAGE;
    let page = (shifted / FIRST_PAGE).ilog2() as usize;
    (page, shifted - (FIRST_PAGE << page))
}
