//! From a parsed pattern to a graph: Thompson's construction, built from the end to the start so
//! that each part leads straight to the next.
//!
//! Counted repetition decides how many subsets there will be. In `a.{0,50}b`, searched for, each
//! `a` starts a counter, and 50 counters make 2⁵⁰ subsets although only the newest matters. So
//! where counters can overlap, each state of the count is linked to the one whose words it accepts
//! anyway. A subset then holds the counter that matters and all weaker ones, which makes 50 subsets.

use std::collections::BTreeMap;
use std::rc::Rc;

use powerset_core::{Meter, Stop};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

use super::context::Assertion;
use super::graph::{RuleGraph, RuleNode, Step};
use super::set_table::{SetId, SetTable};
use super::setting::{Setting, class_bytes, is_optional};
use crate::utf8::{self, Target};

/// The UTF-8 automaton of a class, laid out as by [`utf8::decoder`].
type Template = Rc<[Vec<(SetId, Target<()>)>]>;

/// Keeps the automata of Unicode classes from one rule to the next.
pub(super) type Templates = BTreeMap<Box<[ClassUnicodeRange]>, Template>;

pub(super) struct Thompson<'a> {
    pub(super) graph: RuleGraph,
    pub(super) table: &'a mut SetTable,
    pub(super) templates: &'a mut Templates,
    /// Whether some node leads nowhere, because a class is empty.
    pub(super) has_dead_end: bool,
    pub(super) has_assertion: bool,
    /// These hold the graph and the table, and the templates.
    pub(super) meters: [&'a Meter<'a>; 2],
    /// Once there is a stop, nothing more is built and the graph is worthless.
    pub(super) stop: Option<Stop>,
}

impl Thompson<'_> {
    fn must_stop(&mut self) -> bool {
        let (meter, held) = (self.meters[0], self.graph.cost() + self.table.allocated_bytes());
        if self.stop.is_none() {
            self.stop = meter.hold_exactly(held).and_then(|()| meter.spend(16)).err();
        }
        self.stop.is_some()
    }

    /// About the number of nodes that [`build`](Self::build) makes, found without making them.
    pub(super) fn size(&mut self, hir: &Hir) -> usize {
        match hir.kind() {
            _ if self.must_stop() => 0,
            HirKind::Literal(literal) => literal.0.len(),
            HirKind::Class(Class::Unicode(class)) if !class.is_ascii() => {
                self.template(class).len()
            }
            HirKind::Repetition(Repetition { min, max, sub, .. }) => {
                self.size(sub).saturating_mul(max.unwrap_or(*min).max(1) as usize)
            }
            HirKind::Concat(parts) | HirKind::Alternation(parts) => {
                parts.iter().map(|part| self.size(part)).fold(0, usize::saturating_add)
            }
            HirKind::Empty | HirKind::Class(_) | HirKind::Look(_) | HirKind::Capture(_) => 1,
        }
    }

    /// A node from which the matches of `hir` lead to `next`.
    pub(super) fn build(&mut self, hir: &Hir, next: RuleNode, setting: Setting) -> RuleNode {
        if self.must_stop() || ((setting.open_before || setting.open_after) && is_optional(hir)) {
            return next;
        }
        match hir.kind() {
            HirKind::Empty => next,
            HirKind::Literal(literal) => (literal.0.iter().rev())
                .fold(next, |next, &byte| self.graph.add([(Step::Read(SetId::of(byte)), next)])),
            HirKind::Class(class) => self.class(class, next),
            HirKind::Look(look) => self.assert(Assertion::Look(*look), next),
            HirKind::Capture(_) => self.assert(Assertion::EndOrLastLineFeed, next),
            HirKind::Concat(parts) => self.sequence(parts, next, setting),
            HirKind::Alternation(branches) => {
                let entries: Vec<_> = branches
                    .iter()
                    .map(|it| (Step::Epsilon, self.build(it, next, setting)))
                    .collect();
                self.graph.add(entries)
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next, setting),
        }
    }

    fn assert(&mut self, assertion: Assertion, next: RuleNode) -> RuleNode {
        self.has_assertion = true;
        self.graph.add([(Step::Assert(assertion), next)])
    }

    fn class(&mut self, class: &Class, next: RuleNode) -> RuleNode {
        match class {
            _ if class.is_empty() => {
                self.has_dead_end = true;
                self.graph.reserve()
            }
            Class::Unicode(class) if !class.is_ascii() => {
                let first = self.graph.node_count() as RuleNode;
                let edge = |&(set, target): &(SetId, Target<()>)| match target {
                    Target::State(state) => (Step::Read(set), first + state),
                    Target::Done(()) => (Step::Read(set), next),
                };
                self.template(class)
                    .iter()
                    .fold(next, |_, row| self.graph.add(row.iter().map(edge)))
            }
            _ => self.graph.add([(Step::Read(self.table.id(class_bytes(class))), next)]),
        }
    }

    fn template(&mut self, class: &ClassUnicode) -> Template {
        if let Some(known) = self.templates.get(class.ranges()) {
            return Rc::clone(known);
        }
        let spans: Vec<_> =
            class.iter().map(|it| (it.start().into(), it.end().into(), ())).collect();
        let numbered = |row: utf8::Row<()>| {
            row.into_iter().map(|(bytes, target)| (self.table.id(bytes), target)).collect()
        };
        let template: Template = utf8::decoder(&spans).into_iter().map(numbered).collect();
        let rows = template
            .iter()
            .map(|row| size_of_val(row) + row.capacity() * size_of::<(SetId, Target<()>)>());
        let bytes = 128 + size_of_val(class.ranges()) + rows.sum::<usize>();
        self.stop = self.stop.take().or(self.meters[1].hold(bytes).err());
        self.templates.insert(class.ranges().into(), Rc::clone(&template));
        template
    }

    fn sequence(&mut self, mut parts: &[Hir], next: RuleNode, setting: Setting) -> RuleNode {
        while setting.open_before && parts.first().is_some_and(is_optional) {
            parts = &parts[1..];
        }
        while setting.open_after && parts.last().is_some_and(is_optional) {
            parts = &parts[..parts.len() - 1];
        }
        let mut settings = vec![setting; parts.len()];
        for index in 1..parts.len() {
            settings[index] = settings[index - 1].after(&parts[index - 1]);
            settings[index - 1].open_after = false;
        }
        parts
            .iter()
            .zip(settings)
            .rfold(next, |next, (part, setting)| self.build(part, next, setting))
    }

    fn repetition(
        &mut self,
        repetition: &Repetition,
        next: RuleNode,
        setting: Setting,
    ) -> RuleNode {
        let Repetition { min, sub: ref body, .. } = *repetition;
        // Beside arbitrary text, the copies beyond the least number add no word.
        let max =
            if setting.open_before || setting.open_after { Some(min) } else { repetition.max };
        let inner = if max == Some(1) { setting } else { setting.repeating(body) };
        let overlaps = max.unwrap_or(min) > 2 && setting.may_overlap(body);
        match max {
            None if overlaps => {
                let (cycle, last_copy) = (self.graph.reserve(), self.graph.reserve());
                let again = self.build(body, cycle, inner);
                let edges =
                    [(Step::Epsilon, again), (Step::Epsilon, next), (Step::Link, last_copy)];
                self.graph.define(cycle, edges);
                self.linked_copies(body, min, last_copy, cycle, inner)
            }
            None => {
                let cycle = self.graph.reserve();
                let again = self.build(body, cycle, inner);
                self.graph.define(cycle, [(Step::Epsilon, again), (Step::Epsilon, next)]);
                if min == 0 { cycle } else { self.copies(body, min - 1, again, inner) }
            }
            Some(_) if overlaps && setting.open_after => {
                let last_copy = self.graph.reserve();
                self.linked_copies(body, min, last_copy, next, inner)
            }
            Some(max) => {
                let optional = (min..max).fold(next, |rest, _| {
                    if self.stop.is_some() {
                        return rest;
                    }
                    let take = (Step::Epsilon, self.build(body, rest, inner));
                    let is_linked = overlaps && rest != next;
                    let skip = if is_linked { (Step::Link, rest) } else { (Step::Epsilon, next) };
                    self.graph.add([take, skip])
                });
                self.copies(body, min, optional, inner)
            }
        }
    }

    fn copies(&mut self, body: &Hir, count: u32, next: RuleNode, setting: Setting) -> RuleNode {
        (0..count).fold(next, |next, _| self.build(body, next, setting))
    }

    /// Copies that are each linked to the one before. That adds no word if `next` accepts a match
    /// of `body` in front of each of its own words. `last_copy` is reserved for the last one.
    fn linked_copies(
        &mut self,
        body: &Hir,
        count: u32,
        last_copy: RuleNode,
        mut next: RuleNode,
        setting: Setting,
    ) -> RuleNode {
        let mut copy = last_copy;
        for _ in 1..count {
            if self.stop.is_some() {
                break;
            }
            let earlier = self.graph.reserve();
            let entry = self.build(body, next, setting);
            next = self.graph.define(copy, [(Step::Epsilon, entry), (Step::Link, earlier)]);
            copy = earlier;
        }
        let entry = self.build(body, next, setting);
        self.graph.define(copy, [(Step::Epsilon, entry)])
    }
}
