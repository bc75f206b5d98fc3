//! From parsed patterns to one NFA, in which no two rules share a state.
//!
//! | Step | File | Makes |
//! |---|---|---|
//! | 1 | `thompson` | A graph of one rule, with assertions and ε-moves |
//! | 2 | `assertions` | The same without assertions |
//! | 3 | `fragment` | States with few ε-moves, appended to those of the rules before |
//! | 4 | `join` | The byte classes that all rules share, and the NFA over them |
//!
//! To search, a rule's start state loops on every byte. To be contained, a match ends in a state
//! that accepts and loops on every byte. A state accepts if the rule matches when the text ends
//! there, so `a$` and `a\b` accept after `a` even though the next byte may take that back.

mod assertions;
mod context;
mod fragment;
mod graph;
mod join;
mod set_table;
mod setting;
mod thompson;

use powerset_core::{Alphabet, Budget, LabelId, Meter, Stop};
use regex_syntax::hir::Hir;

pub(super) use self::fragment::Fragment;
use self::graph::{RuleGraph, Step};
pub(super) use self::join::join;
use self::set_table::SetId;
use self::setting::Setting;
use self::thompson::{Templates, Thompson};
use super::limits::MAX_RULE_STATES;
use super::remark::{Fault, Remark};
use crate::byte_set::ByteSet;
use crate::options::rules::MatchMode;

/// Turns rules, one after another, into a [`Fragment`].
pub(super) struct Compiler<'a> {
    pub(super) fragment: Fragment,
    templates: Templates,
    /// What the text before and after a match is made of, if there may be any.
    margins: [Option<SetId>; 2],
    fragment_meter: Meter<'a>,
    templates_meter: Meter<'a>,
}

impl<'a> Compiler<'a> {
    /// With `symbols`, the text is made of those and not of all bytes: see [`join`].
    pub(super) fn new(mode: MatchMode, symbols: Option<&Alphabet>, budget: &'a Budget) -> Self {
        let mut fragment = Fragment::new();
        let any = fragment.table.id(symbols.map_or(ByteSet::ALL, |alphabet| {
            alphabet.symbols().map(|symbol| ByteSet::of(symbol.index() as u8)).collect()
        }));
        let margins = match mode {
            MatchMode::Whole => [None, None],
            MatchMode::Search => [Some(any), None],
            MatchMode::Contains => [Some(any); 2],
        };
        let (fragment_meter, templates_meter) = (Meter::new(budget), Meter::new(budget));
        Self { fragment, templates: Templates::new(), margins, fragment_meter, templates_meter }
    }

    /// The fragment, and what holds its memory.
    pub(super) fn finish(mut self) -> Result<(Fragment, Meter<'a>), Stop> {
        self.fragment.shrink_to_fit();
        self.fragment_meter.hold_exactly(self.fragment.memory_bytes())?;
        Ok((self.fragment, self.fragment_meter))
    }

    pub(super) fn add_word(&mut self, word: &str, label: LabelId) -> Result<(), Stop> {
        self.fragment.charge(word.len(), &self.fragment_meter)?;
        self.fragment.add_word(word.as_bytes(), self.margins, label);
        Ok(())
    }

    /// Adds nothing if the rule passes a limit. `meter` holds what is needed only for this rule.
    pub(super) fn add(
        &mut self,
        hir: &Hir,
        label: LabelId,
        meter: &Meter<'a>,
    ) -> Result<(), Fault> {
        let mut thompson = Thompson {
            graph: RuleGraph::default(),
            table: &mut self.fragment.table,
            templates: &mut self.templates,
            has_dead_end: false,
            has_assertion: false,
            meters: [meter, &self.templates_meter],
            stop: None,
        };
        if thompson.size(hir) > MAX_RULE_STATES && thompson.stop.is_none() {
            let message = format!("written out, it passes the limit of {MAX_RULE_STATES} states");
            return Err(Remark::new(0, message).into());
        }
        let [before, after] = self.margins;
        let end = thompson.graph.reserve();
        let sink_loop = after.map(|any| (Step::Read(any), end));
        thompson.graph.define(end, sink_loop.into_iter().chain([(Step::Accept, end)]));
        let entry = thompson.build(hir, end, Setting::new(before.is_some(), after.is_some()));
        let Thompson { mut graph, has_dead_end, has_assertion, stop, .. } = thompson;
        stop.map_or(Ok(()), Err)?;
        meter.hold_exactly(graph.cost() + self.fragment.table.allocated_bytes())?;
        graph.start = before.map_or(entry, |any| {
            let start = graph.reserve();
            graph.define(start, [(Step::Read(any), start), (Step::Epsilon, entry)])
        });
        if has_assertion {
            let unicode = hir.properties().look_set().contains_word_unicode();
            graph = assertions::resolve(&graph, unicode, &mut self.fragment.table, meter)?;
        }
        if has_assertion || has_dead_end {
            graph.trim();
        }
        Ok(self.fragment.add_graph(&graph, label, &self.fragment_meter)?)
    }
}
