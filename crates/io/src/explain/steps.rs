//! What an explanation says.

use std::collections::HashSet;

use powerset_core::{Dfa, DfaStateId, Nfa, StateSet, SymbolId};

use super::page::Block;
use crate::formats::table::layout::{Arrows, Marks, columns, heading, labels_cell, labels_heading};
use crate::label_list;
use crate::quoting::{is_invisible, quote};

const MOST_MEMBERS: usize = 24;
const MOST_COLUMNS: usize = 24;

/// `None` unless `dfa` holds subsets of `nfa`.
pub(super) fn explain(
    nfa: &Nfa,
    dfa: &Dfa,
    max_states: usize,
    is_whole: bool,
    arrows: Arrows,
) -> Option<Vec<Block>> {
    if nfa.alphabet() != dfa.alphabet() {
        return None;
    }
    let mut columns = columns(nfa.into());
    let hidden_symbols = columns.drain(columns.len().min(MOST_COLUMNS)..).flatten().count();
    let columns = columns.iter().map(|it| (it[0], heading(nfa.alphabet(), it))).collect();
    let story = Story { nfa, dfa, max_states, columns };

    let mut blocks = vec![Block::Heading("ε-closures")];
    blocks.extend(story.closures());
    blocks.push(Block::Heading("Subsets"));
    blocks.extend(story.subsets()?);
    let states_cut_short = |noun| match is_whole {
        true => cut_short(dfa.state_count().saturating_sub(max_states), noun),
        false => Some(Block::Prose(format!("Cut short: more {noun}s not shown."))),
    };
    blocks.extend(states_cut_short("subset"));
    blocks.extend(cut_short(hidden_symbols, "symbol"));
    let size = [(dfa.state_count() as u64, "state"), (dfa.transition_count(), "transition")];
    let [states, transitions] = size.map(|(count, noun)| counted(count, noun));
    blocks.push(Block::Heading("The DFA"));
    blocks.push(Block::Prose(match is_whole {
        true => format!("It has {states} and {transitions}."),
        false => format!("It is too large to be built here. The steps above found {states}."),
    }));
    blocks.push(Block::Table(story.table(arrows)?));
    blocks.extend(states_cut_short("row"));
    Some(blocks)
}

struct Story<'a> {
    nfa: &'a Nfa,
    dfa: &'a Dfa,
    max_states: usize,
    /// One symbol of each column, and the column's heading.
    columns: Vec<(SymbolId, String)>,
}

impl Story<'_> {
    fn closures(&self) -> Vec<Block> {
        let nfa = self.nfa;
        if nfa.epsilon_count() == 0 {
            return vec![Block::Prose(
                "There are no ε-moves, so every set is its own closure.".into(),
            )];
        }
        let lines = nfa.states().take(self.max_states).map(|state| {
            let (alone, closure) = (StateSet::from_iter([state]), nfa.closure([state]));
            format!("E({}) = {}", self.set(&alone), self.set(&closure))
        });
        let meaning = "E(S) is S and every state that ε-moves alone reach from it.";
        let mut blocks = vec![Block::Prose(meaning.into()), Block::Formulas(None, lines.collect())];
        blocks.extend(cut_short(nfa.state_count().saturating_sub(self.max_states), "closure"));
        blocks
    }

    fn subsets(&self) -> Option<Vec<Block>> {
        let start = self.dfa.start_state();
        let closed = self.closed(self.set(self.nfa.start_states()));
        let start_line =
            format!("{closed} = {}", self.known_as(start, self.nfa.epsilon_count() > 0)?);
        let method = "A move of a subset unites the moves of its members, taken in order.";
        let mut blocks = vec![
            Block::Prose(method.into()),
            Block::Formulas(Some("Start".into()), vec![start_line]),
        ];
        let mut seen = HashSet::from([start]);
        for state in self.dfa.states().take(self.max_states) {
            let mut lead = format!("From {} = {}", self.name(state), self.set(self.subset(state)?));
            if self.dfa.is_accepting(state) {
                lead.push_str(", which accepts");
            }
            if let labels @ [_, ..] = self.dfa.labels(state) {
                let shown = &labels[..labels.len().min(MOST_MEMBERS)];
                lead += &format!(" with labels {}", label_list::join(self.dfa.into(), shown));
                if labels.len() > shown.len() {
                    lead += &format!(" and {} more", labels.len() - shown.len());
                }
            }
            let lines = self.columns.iter().map(|column| self.step(state, column, &mut seen));
            blocks.push(Block::Formulas(Some(lead), lines.collect::<Option<_>>()?));
        }
        Some(blocks)
    }

    /// `δ(A, a) = E({p} ∪ ∅) = {p,q} = B (new)`
    fn step(
        &self,
        state: DfaStateId,
        (symbol, heading): &(SymbolId, String),
        seen: &mut HashSet<DfaStateId>,
    ) -> Option<String> {
        let subset = self.subset(state)?;
        let moves_of = |member| self.set(&self.nfa.targets(member, *symbol).collect());
        let mut terms: Vec<String> = subset.iter().take(MOST_MEMBERS).map(moves_of).collect();
        terms.extend((subset.len() > MOST_MEMBERS).then(|| "…".to_owned()));
        let is_plain = terms.len() <= 1 && self.nfa.epsilon_count() == 0;
        let union = if terms.is_empty() { "∅".to_owned() } else { terms.join(" ∪ ") };
        let outcome = match self.dfa.target(state, *symbol) {
            Some(target) => {
                let news = if seen.insert(target) { " (new)" } else { "" };
                format!(" = {}{news}", self.known_as(target, !is_plain)?)
            }
            None => format!("{} (no move)", if is_plain { "" } else { " = ∅" }),
        };
        Some(format!("δ({}, {heading}) = {}{outcome}", self.name(state), self.closed(union)))
    }

    fn table(&self, arrows: Arrows) -> Option<Vec<Vec<String>>> {
        let headings = self.columns.iter().map(|(_, heading)| heading.clone());
        let headings = headings.chain(labels_heading(self.dfa.into()));
        let mut rows = vec![[String::new(), "δ".to_owned()].into_iter().chain(headings).collect()];
        for state in self.dfa.states().take(self.max_states) {
            let start = state == self.dfa.start_state();
            let marks = Marks { start, accepting: self.dfa.is_accepting(state) };
            let mut row =
                vec![self.name(state), arrows.head(marks, &self.set(self.subset(state)?))];
            for &(symbol, _) in &self.columns {
                row.push(match self.dfa.target(state, symbol) {
                    Some(target) => self.set(self.subset(target)?),
                    None => "-".to_owned(),
                });
            }
            row.extend(labels_cell(self.dfa.into(), state.as_u32()));
            rows.push(row);
        }
        Some(rows)
    }

    fn closed(&self, set: String) -> String {
        if self.nfa.epsilon_count() > 0 { format!("E({set})") } else { set }
    }

    /// The name of a state, after its subset unless that has just been written.
    fn known_as(&self, state: DfaStateId, with_subset: bool) -> Option<String> {
        let (subset, name) = (self.set(self.subset(state)?), self.name(state));
        Some(if with_subset { format!("{subset} = {name}") } else { name })
    }

    fn subset(&self, state: DfaStateId) -> Option<&StateSet> {
        let is_of_nfa = |set: &&StateSet| {
            set.iter().take(MOST_MEMBERS).all(|member| member.index() < self.nfa.state_count())
        };
        self.dfa.subset(state).filter(is_of_nfa)
    }

    fn name(&self, state: DfaStateId) -> String {
        on_one_line(self.dfa.state_name(state).into_owned())
    }

    fn set(&self, set: &StateSet) -> String {
        let mut shown = self.nfa.set_name(&set.iter().take(MOST_MEMBERS).collect());
        if set.len() > MOST_MEMBERS {
            shown.insert_str(shown.len() - 1, &format!(", … {} more", set.len() - MOST_MEMBERS));
        }
        on_one_line(shown)
    }
}

fn on_one_line(name: String) -> String {
    if name.contains(is_invisible) { quote(&name) } else { name }
}

fn cut_short(hidden: usize, noun: &str) -> Option<Block> {
    let more = counted(hidden as u64, &format!("more {noun}"));
    (hidden > 0).then(|| Block::Prose(format!("Cut short: {more} not shown.")))
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
