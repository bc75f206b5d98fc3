//! Moves 256 sets of NFA states at once, each on a symbol of its own.
//!
//! Each state has a bit for each set, its *lane*. Unlike in the engine's bit slices, only states that
//! some set holds cost anything.

use powerset_core::raw::bits;

use super::outline::Outline;

pub(super) const LANES: usize = 256;

/// One bit for each lane.
pub(super) type Lanes = [u64; LANES / 64];
pub(super) const NO_LANES: Lanes = [0; LANES / 64];

pub(super) struct Bundle<'a> {
    outline: &'a Outline<'a>,
    now: Holders,
    next: Holders,
    /// For each class, the lanes that read it in this step, and the classes that have any.
    by_class: Vec<Lanes>,
    classes: Vec<u32>,
    /// The same for each class set, with the step for which it was worked out.
    by_set: Vec<(u64, Lanes)>,
    step: u64,
    /// The effort of its steps, which its owner reads and resets.
    pub(super) effort: u64,
}

struct Holders {
    lanes: Vec<Lanes>,
    /// The states that some lane holds.
    held: Vec<u32>,
}

impl<'a> Bundle<'a> {
    pub(super) fn bytes(outline: &Outline<'_>) -> usize {
        96 * outline.state_count()
            + 40 * (outline.graph.class_count + outline.class_sets.row_count())
    }

    pub(super) fn new(outline: &'a Outline<'a>) -> Self {
        let holders = || Holders { lanes: vec![NO_LANES; outline.state_count()], held: Vec::new() };
        Self {
            outline,
            now: holders(),
            next: holders(),
            by_class: vec![NO_LANES; outline.graph.class_count],
            classes: Vec::new(),
            by_set: vec![(0, NO_LANES); outline.class_sets.row_count()],
            step: 0,
            effort: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        self.now.clear();
    }

    #[inline]
    pub(super) fn insert(&mut self, state: u32, lanes: Lanes) {
        self.now.add(state, lanes);
    }

    #[inline]
    pub(super) fn has(&self, lane: usize, state: u32) -> bool {
        bits::contains(&self.now.lanes[state as usize], lane)
    }

    /// The states that some lane holds, each with those lanes.
    pub(super) fn members(&self) -> impl ExactSizeIterator<Item = (u32, Lanes)> {
        self.now.held.iter().map(|&state| (state, self.now.lanes[state as usize]))
    }

    /// Sets the class of some lanes for the next [`advance`](Self::advance). Each lane needs just one.
    #[inline]
    pub(super) fn read(&mut self, class: u32, lanes: Lanes) {
        let readers = &mut self.by_class[class as usize];
        *readers = or(*readers, lanes);
        self.classes.push(class);
    }

    /// Replaces each set by its ε-closed successor.
    pub(super) fn advance(&mut self) {
        let Self { outline, now, next, by_class, classes, by_set, step, effort } = self;
        *step += 1;
        for &state in &now.held {
            let (holders, links) = (now.lanes[state as usize], outline.links_from(state));
            *effort += 6 + 4 * links.len() as u64;
            for link in links {
                let (known_at, readers) = &mut by_set[link.class_set as usize];
                if known_at != step {
                    let (listed, is_inverted) = outline.short_list(link.class_set);
                    let any =
                        listed.iter().fold(NO_LANES, |all, &it| or(all, by_class[it as usize]));
                    (*known_at, *readers) =
                        (*step, if is_inverted { any.map(|it| !it) } else { any });
                    *effort += 6 + listed.len() as u64;
                }
                next.add(link.target, and(holders, *readers));
            }
        }
        classes.drain(..).for_each(|class| by_class[class as usize] = NO_LANES);
        now.clear();
        std::mem::swap(now, next);
        self.close();
    }

    /// Replaces each set by its ε-closure.
    pub(super) fn close(&mut self) {
        // `next` is empty, and serves for the lanes that have yet to leave each state.
        let Self { outline, now, next: waiting, effort, .. } = self;
        let Some(epsilon) = &outline.graph.epsilon else { return };
        let can_leave = |state: u32| !epsilon.row(state as usize).is_empty();
        for &state in now.held.iter().filter(|&&state| can_leave(state)) {
            waiting.add(state, now.lanes[state as usize]);
        }
        while let Some(state) = waiting.held.pop() {
            let leaving = std::mem::take(&mut waiting.lanes[state as usize]);
            *effort += 6 + 5 * epsilon.row(state as usize).len() as u64;
            for &target in epsilon.row(state as usize) {
                let arrived = now.add(target, leaving);
                if can_leave(target) {
                    waiting.add(target, arrived);
                }
            }
        }
    }
}

impl Holders {
    /// Puts `state` in some lanes, and returns those that did not have it.
    #[inline]
    fn add(&mut self, state: u32, lanes: Lanes) -> Lanes {
        let holders = &mut self.lanes[state as usize];
        let before = std::mem::replace(holders, or(*holders, lanes));
        if is_empty(before) && !is_empty(lanes) {
            self.held.push(state);
        }
        std::array::from_fn(|word| lanes[word] & !before[word])
    }

    fn clear(&mut self) {
        self.held.drain(..).for_each(|state| self.lanes[state as usize] = NO_LANES);
    }
}

#[inline]
pub(super) fn only(lane: usize) -> Lanes {
    std::array::from_fn(|word| u64::from(word == lane / 64) << (lane % 64))
}

#[inline]
pub(super) fn or(left: Lanes, right: Lanes) -> Lanes {
    std::array::from_fn(|word| left[word] | right[word])
}

#[inline]
pub(super) fn and(left: Lanes, right: Lanes) -> Lanes {
    std::array::from_fn(|word| left[word] & right[word])
}

#[inline]
fn is_empty(lanes: Lanes) -> bool {
    lanes.iter().fold(0, |any, word| any | word) == 0
}
