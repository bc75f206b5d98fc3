//! Writes a BDD down as a formula.
//!
//! A formula is a tree, so a node that several paths share would be written once for each path.
//! Where all paths to one terminal pass through a node, the formula is factored there instead. That
//! keeps `(a | b) & (c | d) & …` linear; a function such as parity still explodes, hence the limit.

use std::collections::BTreeSet;

use biodivine_lib_bdd::{Bdd, BddPointer};

use super::space::Space;

/// A formula for `function`, unless it would be longer than about `limit` bytes.
pub(super) fn formula(space: &Space<'_>, function: &Bdd, limit: usize) -> Option<String> {
    if let Some(value) = function.as_bool() {
        return Some(format!("\\{value}"));
    }
    let mut speller = Speller { space, function, limit, text: String::new() };
    speller.write(function.root_pointer(), [BddPointer::zero(), BddPointer::one()], None)?;
    Some(speller.text)
}

/// The nodes that count as false and as true in the part being written.
type Ends = [BddPointer; 2];

#[derive(Clone, Copy, PartialEq)]
enum Joint {
    And,
    Or,
}

struct Speller<'a> {
    space: &'a Space<'a>,
    function: &'a Bdd,
    limit: usize,
    text: String,
}

impl Speller<'_> {
    /// Recurses at most twice for each variable.
    fn write(&mut self, node: BddPointer, ends: Ends, within: Option<Joint>) -> Option<()> {
        let [no, yes] = ends;
        let [low, high] = self.children(node);
        if ends.contains(&low) && ends.contains(&high) {
            return self.literal(node, high == yes);
        }
        let before_yes = self.bottleneck(node, no, yes);
        let joint = if before_yes.is_some() { Joint::And } else { Joint::Or };
        // Mixed operators always get parentheses, so no reader's precedence matters.
        let parenthesized = within.is_some_and(|outer| outer != joint);
        self.text.extend(parenthesized.then_some('('));
        if let Some(rest) = before_yes {
            self.write(node, [no, rest], Some(joint))?;
            self.text.push_str(" & ");
            self.write(rest, ends, Some(joint))?;
        } else if let Some(rest) = self.bottleneck(node, yes, no) {
            self.write(node, [rest, yes], Some(joint))?;
            self.text.push_str(" | ");
            self.write(rest, ends, Some(joint))?;
        } else {
            for (opening, value, child) in [("(", false, low), (" | (", true, high)] {
                self.text.push_str(opening);
                self.literal(node, value)?;
                self.text.push_str(" & ");
                self.write(child, ends, Some(Joint::And))?;
                self.text.push(')');
            }
        }
        self.text.extend(parenthesized.then_some(')'));
        Some(())
    }

    fn literal(&mut self, node: BddPointer, value: bool) -> Option<()> {
        self.text.extend((!value).then_some('!'));
        self.text.push_str(self.space.names()[self.function.var_of(node).to_index()]);
        (self.text.len() <= self.limit).then_some(())
    }

    /// The first node below `node` on all of its paths to `goal`; the others end in `ignored`.
    fn bottleneck(
        &self,
        node: BddPointer,
        ignored: BddPointer,
        goal: BddPointer,
    ) -> Option<BddPointer> {
        // Children come before their parents, so the last of the frontier is never reached again.
        let mut frontier = BTreeSet::from([node]);
        loop {
            let next = frontier.pop_last()?;
            if frontier.is_empty() && next != node {
                return Some(next);
            }
            let children = self.children(next);
            if children.contains(&goal) {
                return None;
            }
            frontier.extend(children.into_iter().filter(|&child| child != ignored));
        }
    }

    fn children(&self, node: BddPointer) -> [BddPointer; 2] {
        [self.function.low_link_of(node), self.function.high_link_of(node)]
    }
}
