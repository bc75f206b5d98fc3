//! Builds a DFA for each part, then multiplies them in a tree that is balanced by size.
//!
//! Every state of a leaf is copied once for each level above it, so large leaves join late. The two
//! halves of a subtree are built side by side. What is finished is kept when a limit stops the
//! work, so that it can go on under another.

use powerset_core::{Budget, Dfa, Nfa};
use rayon::prelude::*;

use super::components::Parts;
use super::cost::{Known, costly_rules};
use super::held::HeldDfa;
use super::product::product;
use super::words::Position;
use crate::{Error, Sets};

/// From this many components on, a part is taken apart in its turn.
const MANY_COMPONENTS: usize = 8;

/// What a tree needs from the other methods.
pub(crate) trait Minimizer: Sync {
    /// The minimal DFA of a part, which may be worth splitting if it `has_parts`.
    fn minimize(&self, nfa: &Nfa, has_parts: bool, budget: &Budget) -> Result<Dfa, Error>;
    fn minimize_dfa(&self, dfa: &Dfa) -> Result<Dfa, Error>;
    fn sets(&self) -> Sets;
}

pub(crate) struct Tree<'a> {
    parts: Parts<'a>,
    leaves: Vec<Leaf>,
    /// Planned once the leaves are built.
    root: Option<Subtree>,
}

struct Leaf {
    content: Content,
    dfa: Option<HeldDfa>,
    /// Whether a limit stopped the latest work on it.
    has_failed: bool,
}

enum Content {
    Part(usize),
    Words(Position, Vec<usize>),
}

enum Subtree {
    Leaf(usize),
    Planned(Box<[Subtree; 2]>),
    Built(Box<HeldDfa>),
}

impl<'a> Tree<'a> {
    /// There must be a part.
    pub(crate) fn new(parts: Parts<'a>) -> Self {
        let positions = (0..parts.count()).into_par_iter().with_min_len(1 << 10);
        let positions: Vec<_> = positions.map(|part| parts.word_position(part)).collect();
        let having = |position| (0..).zip(&positions).filter(move |it| *it.1 == position);
        let having = |position| having(position).map(|(part, _)| part).collect::<Vec<usize>>();
        let lists = Position::ALL.map(|position| (position, having(Some(position))));
        let lists = lists.into_iter().filter(|(_, words)| !words.is_empty());
        let mut others = having(None);
        // The longest jobs start first, so that no thread is left alone with one at the end.
        others.sort_by_key(|&part| std::cmp::Reverse(parts.state_count(part)));
        let contents = lists.map(|(position, words)| Content::Words(position, words));
        let contents = contents.chain(others.into_iter().map(Content::Part));
        let leaves = contents.map(|content| Leaf { content, dfa: None, has_failed: false });
        Self { leaves: leaves.collect(), parts, root: None }
    }

    /// The minimal DFA, in canonical form and without a sink. May be called again after an error.
    pub(crate) fn build(
        &mut self,
        minimizer: &dyn Minimizer,
        budget: &Budget,
    ) -> Result<Dfa, Error> {
        let work = Work { parts: &self.parts, minimizer, budget };
        let unbuilt = self.leaves.iter_mut().filter(|leaf| leaf.dfa.is_none());
        tracing::info_span!("leaves").in_scope(|| {
            unbuilt.par_bridge().try_for_each(|leaf| {
                let outcome = work.leaf(&leaf.content);
                leaf.has_failed = outcome.is_err();
                outcome.map(|dfa| leaf.dfa = Some(dfa))
            })
        })?;

        let _span = tracing::info_span!("products").entered();
        let dfas: Vec<&Dfa> = self.leaves.iter().filter_map(|leaf| leaf.dfa.as_deref()).collect();
        let root = self.root.get_or_insert_with(|| {
            let mut sizes: Vec<_> = dfas.iter().map(|dfa| dfa.state_count()).zip(0..).collect();
            sizes.sort_unstable();
            Subtree::plan(&sizes)
        });
        work.multiply(root, &dfas)?;
        let result = match self.root.take() {
            Some(Subtree::Built(dfa)) => Some(*dfa),
            _ => self.leaves[0].dfa.take(),
        };
        Ok(result.expect("a root that is no product is the only leaf").into_dfa())
    }

    /// Adds to an error of [`build`](Self::build) the rules that are most to blame.
    pub(crate) fn explain(mut self, error: Error, budget: &Budget) -> Error {
        self.root = None;
        let mut known = vec![Known::Nothing; self.parts.count()];
        for leaf in &self.leaves {
            match (&leaf.content, &leaf.dfa) {
                (&Content::Part(part), Some(dfa)) => known[part] = Known::Built(dfa),
                (&Content::Part(part), None) if leaf.has_failed => known[part] = Known::Failed,
                _ => {}
            }
        }
        costly_rules(error, &self.parts, &known, budget)
    }
}

impl Subtree {
    /// Halves `leaves` by total size, again and again. Each is a size and an index, smallest first.
    fn plan(leaves: &[(usize, usize)]) -> Self {
        if let [(_, leaf)] = *leaves {
            return Self::Leaf(leaf);
        }
        let (total, mut before) = (leaves.iter().map(|leaf| leaf.0).sum::<usize>(), 0);
        let is_in_first_half = |&&(size, _): &&(usize, usize)| {
            before += size;
            2 * before - size <= total
        };
        let middle = leaves.iter().take_while(is_in_first_half).count().clamp(1, leaves.len() - 1);
        Self::Planned(Box::new([Self::plan(&leaves[..middle]), Self::plan(&leaves[middle..])]))
    }
}

struct Work<'a> {
    parts: &'a Parts<'a>,
    minimizer: &'a dyn Minimizer,
    budget: &'a Budget,
}

impl Work<'_> {
    fn leaf(&self, content: &Content) -> Result<HeldDfa, Error> {
        let Self { parts, minimizer, budget } = *self;
        match *content {
            Content::Words(position, ref words) => {
                self.minimal(parts.dfa_of_words(words, position, minimizer.sets(), budget)?)
            }
            Content::Part(part) => {
                let (nfa, _memory) = parts.nfa_of(&[part], budget)?;
                let has_parts = parts.component_count(part) >= MANY_COMPONENTS;
                HeldDfa::new(minimizer.minimize(&nfa, has_parts, budget)?, budget)
            }
        }
    }

    fn multiply<'n>(&self, node: &'n mut Subtree, leaves: &[&'n Dfa]) -> Result<&'n Dfa, Error> {
        if let Subtree::Planned(halves) = node {
            let [left, right] = &mut **halves;
            let (left, right) =
                rayon::join(|| self.multiply(left, leaves), || self.multiply(right, leaves));
            *node = Subtree::Built(Box::new(self.minimal(product(left?, right?, self.budget)?)?));
        }
        Ok(match node {
            Subtree::Leaf(leaf) => leaves[*leaf],
            Subtree::Built(dfa) => dfa,
            Subtree::Planned(_) => unreachable!("it has just been built"),
        })
    }

    fn minimal(&self, dfa: HeldDfa) -> Result<HeldDfa, Error> {
        if self.parts.has_own_labels() {
            return Ok(dfa);
        }
        HeldDfa::new(self.minimizer.minimize_dfa(&dfa)?, self.budget)
    }
}
