//! Runs 256 random walks at once.
//!
//! Each state has a bit for each walk, which says whether it is in that walk's subset. Unlike the
//! engine's bit slices, each walk reads a symbol of its own, and only states that some walk holds
//! cost anything.

use powerset_core::raw::Rows;
use rand_chacha::ChaCha8Rng;

use super::guide::{Guide, Style};
use super::repeats::Draw;
use crate::Error;
use crate::forecast::outline::Outline;
use crate::limits::{Guard, Poller};

pub(super) const WALKS: usize = 256;
/// What choosing one symbol for each walk costs.
pub(super) const STEERING_EFFORT: u64 = 12 * WALKS as u64;

/// One bit for each walk.
type Walks = [u64; WALKS / 64];
const NO_WALKS: Walks = [0; WALKS / 64];

/// What all walks share.
pub(super) struct Course<'a> {
    outline: &'a Outline<'a>,
    guide: Guide<'a>,
    /// For each class set, its classes or else those that it lacks, whichever are fewer.
    short_lists: Rows<u32>,
}

/// One thread's working memory.
pub(super) struct Walker<'a> {
    course: &'a Course<'a>,
    now: Subsets,
    next: Subsets,
    /// For each class, the walks that read it in this step.
    by_class: Vec<Walks>,
    /// The same for each class set, with the step for which it was worked out.
    by_set: Vec<(u64, Walks)>,
    step: u64,
    effort: u64,
}

/// The subsets of all the walks.
struct Subsets {
    holders: Vec<Walks>,
    /// The states that some walk holds.
    held: Vec<u32>,
}

impl<'a> Course<'a> {
    pub(super) fn new(outline: &'a Outline<'a>) -> Self {
        let mut short_lists = Rows::default();
        let class_count = outline.graph.class_count;
        for classes in (0..outline.class_sets.row_count()).map(|set| outline.class_sets.row(set)) {
            if 2 * classes.len() <= class_count {
                short_lists.items.extend(classes);
            } else {
                let mut present = classes.iter().peekable();
                let lacking =
                    (0..class_count as u32).filter(|it| present.next_if_eq(&it).is_none());
                short_lists.items.extend(lacking);
            }
            short_lists.end_row();
        }
        Self { outline, guide: Guide::new(outline), short_lists }
    }

    pub(super) fn walker_bytes(&self) -> usize {
        let Outline { graph, class_sets, .. } = self.outline;
        96 * graph.state_count() + 40 * (graph.class_count + class_sets.row_count()) + 32 * WALKS
    }

    pub(super) fn walker(&'a self) -> Walker<'a> {
        let Outline { graph, class_sets, .. } = self.outline;
        let subsets = || Subsets { holders: vec![NO_WALKS; graph.state_count()], held: Vec::new() };
        Walker {
            course: self,
            now: subsets(),
            next: subsets(),
            by_class: vec![NO_WALKS; graph.class_count],
            by_set: vec![(0, NO_WALKS); class_sets.row_count()],
            step: 0,
            effort: 0,
        }
    }
}

impl Walker<'_> {
    /// Where walks of `length` symbols end, and the effort. If that is above `allowance`, it has
    /// stopped early and the draws are void.
    pub(super) fn walk(
        &mut self,
        style: Style,
        length: usize,
        rng: &mut ChaCha8Rng,
        allowance: u64,
        guard: &Guard,
    ) -> Result<([Draw; WALKS], u64), Error> {
        let Course { outline, guide, .. } = self.course;
        self.effort = 0;
        self.now.clear();
        outline.start.iter().for_each(|&state| _ = self.now.add(state, NO_WALKS.map(|it| !it)));
        let mut tokens: [_; WALKS] = std::array::from_fn(|_| guide.token(rng));
        let (mut classes, mut poller) = ([0; WALKS], Poller::default());
        for _ in 0..length {
            let before = self.effort;
            for (walk, (token, class)) in tokens.iter_mut().zip(&mut classes).enumerate() {
                let (word, bit) = (walk / 64, 1 << (walk % 64));
                let is_member = |state: u32| self.now.holders[state as usize][word] & bit != 0;
                *class = guide.next_class(style, token, is_member, rng);
                self.by_class[*class][word] |= bit;
            }
            self.effort += STEERING_EFFORT;
            self.take_links();
            self.take_epsilon_moves();
            classes.iter().for_each(|&class| self.by_class[class] = NO_WALKS);
            poller.count((self.effort - before) as usize / 4, guard)?;
            if self.effort > allowance || self.now.held.is_empty() {
                break;
            }
        }
        Ok((self.draws(), self.effort))
    }

    fn take_links(&mut self) {
        let Self { course, now, next, by_class, by_set, step, effort } = self;
        *step += 1;
        for &state in &now.held {
            let (holders, links) = (now.holders[state as usize], course.outline.links_from(state));
            *effort += 6 + 4 * links.len() as u64;
            for link in links {
                let set = link.class_set as usize;
                let (known_at, readers) = &mut by_set[set];
                if known_at != step {
                    let listed = course.short_lists.row(set);
                    let any =
                        listed.iter().fold(NO_WALKS, |all, &it| or(all, by_class[it as usize]));
                    let is_inverted = 2 * course.outline.class_sets.row(set).len() > by_class.len();
                    (*known_at, *readers) =
                        (*step, if is_inverted { any.map(|it| !it) } else { any });
                    *effort += 6 + listed.len() as u64;
                }
                next.add(link.target, std::array::from_fn(|word| holders[word] & readers[word]));
            }
        }
        now.clear();
        std::mem::swap(now, next);
    }

    /// `next` is empty, and serves for the walks that have yet to leave each state.
    fn take_epsilon_moves(&mut self) {
        let Self { course, now, next: waiting, effort, .. } = self;
        let Some(epsilon) = &course.outline.graph.epsilon else { return };
        let can_leave = |state: u32| !epsilon.row(state as usize).is_empty();
        for &state in now.held.iter().filter(|&&state| can_leave(state)) {
            waiting.add(state, now.holders[state as usize]);
        }
        while let Some(state) = waiting.held.pop() {
            let leaving = std::mem::take(&mut waiting.holders[state as usize]);
            *effort += 6 + 5 * epsilon.row(state as usize).len() as u64;
            for &target in epsilon.row(state as usize) {
                let arrived = now.add(target, leaving);
                if can_leave(target) {
                    waiting.add(target, arrived);
                }
            }
        }
    }

    fn draws(&mut self) -> [Draw; WALKS] {
        let mut draws = [Draw::default(); WALKS];
        for &state in &self.now.held {
            let (term, is_broad) = (hash_term(state), self.course.outline.is_broad(state));
            for (draws, mut holders) in draws.chunks_mut(64).zip(self.now.holders[state as usize]) {
                self.effort += 2 + 2 * u64::from(holders.count_ones());
                while holders != 0 {
                    let draw = &mut draws[holders.trailing_zeros() as usize];
                    draw.hash = draw.hash.wrapping_add(term);
                    draw.members += 1;
                    draw.has_broad_member |= is_broad;
                    holders &= holders - 1;
                }
            }
        }
        draws
    }
}

impl Subsets {
    /// Puts `state` in the subsets of some walks, and returns those that did not have it.
    #[inline]
    fn add(&mut self, state: u32, walks: Walks) -> Walks {
        let holders = &mut self.holders[state as usize];
        let before = std::mem::replace(holders, or(*holders, walks));
        if is_empty(before) && !is_empty(walks) {
            self.held.push(state);
        }
        std::array::from_fn(|word| walks[word] & !before[word])
    }

    fn clear(&mut self) {
        self.held.drain(..).for_each(|state| self.holders[state as usize] = NO_WALKS);
    }
}

#[inline]
fn or(left: Walks, right: Walks) -> Walks {
    std::array::from_fn(|word| left[word] | right[word])
}

#[inline]
fn is_empty(walks: Walks) -> bool {
    walks.iter().fold(0, |any, word| any | word) == 0
}

/// A member's term of its subset's hash, which is their sum.
fn hash_term(state: u32) -> u64 {
    let mix = |bits: u64| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(u64::from(state) + 1)))
}
