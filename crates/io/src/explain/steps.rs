//! What an explanation says.

use std::io::{self, Write};
use std::iter::once;

use powerset_core::{Dfa, DfaStateId, Meter, Nfa, StateSet, SymbolId};

use super::Steps;
use super::page::Page;
use crate::formats::table::latex;
use crate::formats::table::layout::{
    Arrows, Marks, TableRows, cell_cost, columns, heading, labels_cell, labels_heading,
};
use crate::quoting::{is_invisible, quote};
use crate::{Automaton, Error, Format, label_list};

const MOST_MEMBERS: usize = 24;
const MOST_COLUMNS: usize = 24;

pub(super) struct Story<'a> {
    nfa: &'a Nfa,
    dfa: &'a Dfa,
    max_states: usize,
    is_whole: bool,
    /// One symbol of each column, and the column's heading.
    columns: Vec<(SymbolId, String)>,
    hidden_symbols: usize,
    meter: &'a Meter<'a>,
}

impl<'a> Story<'a> {
    pub(super) fn new(steps: &Steps<'a>, meter: &'a Meter<'a>) -> Result<Self, Error> {
        let &Steps { nfa, dfa, max_states, is_whole, .. } = steps;
        // The longest line shows a set for each member of a set; a closure visits every state.
        let longest = nfa.states().map(|state| nfa.state_name(state).len()).max().unwrap_or(0);
        let members = nfa.state_count().min(MOST_MEMBERS);
        meter.hold(
            cell_cost((longest + 3) * members * (MOST_MEMBERS + 2)) + 16 * nfa.state_count(),
        )?;
        meter.hold(Automaton::from(nfa).scratch_bytes(Format::Table))?;
        meter.hold(Automaton::from(dfa).scratch_bytes(Format::Table))?;
        let mut columns = columns(nfa.into(), meter)?;
        let hidden_symbols = columns.drain(columns.len().min(MOST_COLUMNS)..).flatten().count();
        let columns = Vec::from_iter(columns.iter().map(|it| (it[0], heading(nfa.alphabet(), it))));

        let is_of_nfa = |state| {
            let members = dfa.subset(state).map(|set| set.iter().take(MOST_MEMBERS));
            members.is_some_and(|mut members| members.all(|it| it.index() < nfa.state_count()))
        };
        let targets = |state| columns.iter().filter_map(move |it| dfa.target(state, it.0));
        let mut shown = dfa.states().take(max_states).flat_map(|it| once(it).chain(targets(it)));
        if !(nfa.alphabet() == dfa.alphabet()
            && is_of_nfa(dfa.start_state())
            && shown.all(is_of_nfa))
        {
            let needed = "a DFA that was made from this NFA and kept its subsets";
            return Err(Error::new(format!("an explanation needs {needed}")));
        }
        drop(shown);
        Ok(Self { nfa, dfa, max_states, is_whole, columns, hidden_symbols, meter })
    }

    pub(super) fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let rows =
            self.table(if format == Format::Table { Arrows::Ascii } else { Arrows::Unicode });
        if format != Format::Latex {
            return self.tell(rows, &mut Page::new(format, out));
        }
        latex::write_document(latex::table_width(rows.clone())?, out, |out| {
            writeln!(out, "\\raggedright\\setlength{{\\parskip}}{{1ex}}")?;
            self.tell(rows, &mut Page::new(format, out))
        })
    }

    fn tell(&self, table: impl TableRows, page: &mut Page<'_>) -> io::Result<()> {
        let Self { dfa, max_states, is_whole, .. } = *self;
        let states_cut_short = |noun, page: &mut Page<'_>| match is_whole {
            true => cut_short(dfa.state_count().saturating_sub(max_states), noun, page),
            false => page.prose(&format!("Cut short: more {noun}s not shown.")),
        };
        page.heading("ε-closures")?;
        self.closures(page)?;
        page.heading("Subsets")?;
        self.subsets(page)?;
        states_cut_short("subset", page)?;
        cut_short(self.hidden_symbols, "symbol", page)?;
        let size = [(dfa.state_count() as u64, "state"), (dfa.transition_count(), "transition")];
        let [states, transitions] = size.map(|(count, noun)| counted(count, noun));
        page.heading("The DFA")?;
        page.prose(&match is_whole {
            true => format!("It has {states} and {transitions}."),
            false => format!("It is too large to be built here. The steps above found {states}."),
        })?;
        page.table(table)?;
        states_cut_short("row", page)
    }

    fn closures(&self, page: &mut Page<'_>) -> io::Result<()> {
        let nfa = self.nfa;
        if nfa.epsilon_count() == 0 {
            return page.prose("There are no ε-moves, so every set is its own closure.");
        }
        let lines = nfa.states().take(self.max_states).map(|state| {
            let (alone, closure) = (StateSet::from_iter([state]), nfa.closure([state]));
            format!("E({}) = {}", self.set(&alone), self.set(&closure))
        });
        page.prose("E(S) is S and every state that ε-moves alone reach from it.")?;
        page.formulas(None, lines)?;
        cut_short(nfa.state_count().saturating_sub(self.max_states), "closure", page)
    }

    fn subsets(&self, page: &mut Page<'_>) -> io::Result<()> {
        let start = self.dfa.start_state();
        let closed = self.closed(self.set(self.nfa.start_states()));
        let start_line =
            format!("{closed} = {}", self.known_as(start, self.nfa.epsilon_count() > 0));
        page.prose("A move of a subset unites the moves of its members, taken in order.")?;
        page.formulas(Some("Start"), once(start_line))?;
        let mut seen = Vec::from_iter(self.dfa.states().map(|state| state == start));
        for state in self.dfa.states().take(self.max_states) {
            let mut lead = format!("From {} = {}", self.name(state), self.set(self.subset(state)));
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
            page.formulas(Some(&lead), lines)?;
        }
        Ok(())
    }

    /// `δ(A, a) = E({p} ∪ ∅) = {p,q} = B (new)`
    fn step(
        &self,
        state: DfaStateId,
        (symbol, heading): &(SymbolId, String),
        seen: &mut [bool],
    ) -> String {
        let subset = self.subset(state);
        let moves_of = |member| self.set(&self.nfa.targets(member, *symbol).collect());
        let mut terms: Vec<String> = subset.iter().take(MOST_MEMBERS).map(moves_of).collect();
        terms.extend((subset.len() > MOST_MEMBERS).then(|| "…".to_owned()));
        let is_plain = terms.len() <= 1 && self.nfa.epsilon_count() == 0;
        let union = if terms.is_empty() { "∅".to_owned() } else { terms.join(" ∪ ") };
        let outcome = match self.dfa.target(state, *symbol) {
            Some(target) => {
                let news =
                    if std::mem::replace(&mut seen[target.index()], true) { "" } else { " (new)" };
                format!(" = {}{news}", self.known_as(target, !is_plain))
            }
            None => format!("{} (no move)", if is_plain { "" } else { " = ∅" }),
        };
        format!("δ({}, {heading}) = {}{outcome}", self.name(state), self.closed(union))
    }

    fn table(&self, arrows: Arrows) -> impl TableRows {
        let headings = self.columns.iter().map(|(_, heading)| heading.clone());
        let headings = headings.chain(labels_heading(self.dfa.into()));
        let header = [String::new(), "δ".to_owned()].into_iter().chain(headings).collect();
        let row = move |state| {
            self.meter.spend(MOST_COLUMNS * MOST_MEMBERS)?;
            let start = state == self.dfa.start_state();
            let marks = Marks { start, accepting: self.dfa.is_accepting(state) };
            let mut row = vec![self.name(state), arrows.head(marks, &self.set(self.subset(state)))];
            let targets = self.columns.iter().map(|&(symbol, _)| self.dfa.target(state, symbol));
            row.extend(targets.map(|to| to.map_or("-".to_owned(), |to| self.set(self.subset(to)))));
            row.extend(labels_cell(self.dfa.into(), state.as_u32()));
            Ok(row)
        };
        once(Ok(header)).chain(self.dfa.states().take(self.max_states).map(row))
    }

    fn closed(&self, set: String) -> String {
        if self.nfa.epsilon_count() > 0 { format!("E({set})") } else { set }
    }

    /// The name of a state, after its subset unless that has just been written.
    fn known_as(&self, state: DfaStateId, with_subset: bool) -> String {
        let name = self.name(state);
        if with_subset { format!("{} = {name}", self.set(self.subset(state))) } else { name }
    }

    fn subset(&self, state: DfaStateId) -> &StateSet {
        self.dfa.subset(state).expect("every state that is shown was found to have one")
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

fn cut_short(hidden: usize, noun: &str, page: &mut Page<'_>) -> io::Result<()> {
    let more = counted(hidden as u64, &format!("more {noun}"));
    if hidden > 0 { page.prose(&format!("Cut short: {more} not shown.")) } else { Ok(()) }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
