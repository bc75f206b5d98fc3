//! Chooses the symbols of a walk, so that it neither dies nor stays near the start.
//!
//! A walk has a *token* on one member of its subset. The token takes a random link, and the walk
//! reads a symbol of that link, so it spells the NFA's literals however long they are. Now and then
//! the token goes back to a loop that is still in the subset. What it has begun runs on by itself
//! meanwhile, and the subset grows. A walk mostly takes over the token and the style with which its
//! parent was found, so the styles that suit an NFA spread.
//!
//! A choice depends on nothing but the NFA, the walk's own parent and past, and fresh random numbers.
//! That makes the walks independent, as the bound requires.

use powerset_core::raw::Rows;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::RngCore;

use crate::forecast::outline::Outline;

/// How a walk is steered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Style {
    /// The token goes back from the wildcard behind a literal. For regexes and rule sets.
    Phrases,
    /// The token never goes back unless it is stuck. For NFAs in which most words die.
    Paths,
    /// There is no token, and every class is as likely. For NFAs in which few words die.
    Blind,
    /// The token goes back from anywhere. For many short paths, as in approximate matching.
    Restless,
}

impl Style {
    const ALL: [Self; 4] = [Self::Phrases, Self::Paths, Self::Blind, Self::Restless];

    /// In 256ths, at a state that is broad or not.
    fn chance_of_going_back(self, is_broad: bool) -> u8 {
        match (self, is_broad) {
            (Self::Phrases, true) => 128,
            (Self::Restless, _) => 48,
            _ => 0,
        }
    }
}

/// A token takes no more ε-moves and returns than this between two symbols.
const MOST_SILENT_MOVES: usize = 16;
/// In 256ths: how often a walk takes a random style, and puts its token on a random member.
const CHANCE_OF_NEW_STYLE: u8 = 32;
const CHANCE_OF_NEW_PLACE: u8 = 64;

pub(super) struct Guide<'a> {
    outline: &'a Outline<'a>,
    /// For each class set, the classes that the most broad states survive.
    gentle: Rows<u32>,
    /// The states with a loop and another way out.
    is_junction: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    style: Style,
    state: u32,
    /// The first and the latest junction that it has been on.
    junctions: Option<[u32; 2]>,
}

impl Token {
    pub(super) fn of_each_style() -> impl Iterator<Item = Self> {
        Style::ALL.into_iter().map(|style| Self { style, state: 0, junctions: None })
    }

    /// The token for a walk from the subset that it ended in, some of whose states are `members`.
    pub(super) fn passed_on(
        mut self,
        members: &[u32],
        is_member: impl Fn(u32) -> bool,
        rng: &mut ChaCha8Rng,
    ) -> Self {
        let [for_style, style, for_place, _] = rng.next_u32().to_le_bytes();
        if for_style < CHANCE_OF_NEW_STYLE {
            self.style = Style::ALL[usize::from(style) % Style::ALL.len()];
        }
        if for_place < CHANCE_OF_NEW_PLACE || !is_member(self.state) {
            self.state = pick(members, rng.next_u32());
        }
        self
    }
}

impl<'a> Guide<'a> {
    pub(super) fn new(outline: &'a Outline<'a>) -> Self {
        let states = || 0..outline.state_count() as u32;
        let survivors = outline.survivors(|state| outline.is_broad(state));
        let gentle = Rows::from_iter(outline.class_sets.iter().map(|classes| {
            let survivors = |class: u32| survivors[class as usize];
            let most = classes.iter().copied().map(survivors).max().unwrap_or(0);
            classes.iter().copied().filter(move |&class| survivors(class) >= most - most / 32)
        }));
        let is_junction = |it| outline.has_loop(it) && outline.targets(it).nth(1).is_some();
        Self { outline, gentle, is_junction: states().map(is_junction).collect() }
    }

    /// The class of the next symbol of a walk from `parent`, whose subset has the states that `is_member`.
    #[inline]
    pub(super) fn next_class(
        &self,
        token: &mut Token,
        parent: &[u32],
        is_member: impl Fn(u32) -> bool,
        rng: &mut ChaCha8Rng,
    ) -> u32 {
        let Outline { graph, class_sets, .. } = self.outline;
        let style = token.style;
        let classes = if style == Style::Paths { class_sets } else { &self.gentle };
        for _ in (0..MOST_SILENT_MOVES).filter(|_| style != Style::Blind) {
            let (state, random) = (token.state, rng.next_u32());
            if self.is_junction[state as usize] {
                token.junctions = Some([token.junctions.map_or(state, |[first, _]| first), state]);
            }
            if (random as u8) < style.chance_of_going_back(self.outline.is_broad(state)) {
                self.go_back(token, parent, &is_member, rng);
            }
            let links = self.outline.links_from(token.state);
            let silent = graph.epsilon_targets(token.state);
            let (choice, rest) = scale(random, links.len() + silent.len());
            if let Some(link) = links.get(choice) {
                token.state = link.target;
                return pick(classes.row(link.class_set as usize), rest);
            }
            match silent.get(choice - links.len()) {
                Some(&target) => token.state = target,
                None if self.go_back(token, parent, &is_member, rng) => {}
                None => break,
            }
        }
        scale(rng.next_u32(), graph.class_count).0 as u32
    }

    /// Moves the token to a start state, or a junction of its past or its parent, if one is in the subset.
    fn go_back(
        &self,
        token: &mut Token,
        parent: &[u32],
        is_member: impl Fn(u32) -> bool,
        rng: &mut ChaCha8Rng,
    ) -> bool {
        let random = rng.next_u32();
        let start = pick(&self.outline.start, random);
        let [first, latest] = token.junctions.unwrap_or([start; 2]);
        let other = Some(pick(parent, random)).filter(|&it| self.is_junction[it as usize]);
        let places = match (random % 4, other) {
            (0 | 1, Some(other)) => [other, first, latest],
            (0 | 2, _) => [start, first, latest],
            _ => [latest, start, first],
        };
        places.into_iter().find(|&it| is_member(it)).map(|it| token.state = it).is_some()
    }
}

/// A number below `count` from the high bits of `random`, and the randomness that is left.
#[inline]
fn scale(random: u32, count: usize) -> (usize, u32) {
    let product = u64::from(random) * count as u64;
    ((product >> 32) as usize, product as u32)
}

#[inline]
fn pick(items: &[u32], random: u32) -> u32 {
    items[scale(random, items.len()).0]
}
