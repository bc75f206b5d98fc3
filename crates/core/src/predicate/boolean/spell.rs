//! Writes a guard down as a formula.
//!
//! A formula is a tree, so a node that several paths share would be written once for each path.
//! Where all paths to one leaf pass through a node, the formula is factored there instead. That
//! keeps `(a | b) & (c | d) & …` linear; a function such as parity still explodes, hence the limit.

use std::collections::BinaryHeap;
use std::ops::Range;

use foldhash::HashMap;

use crate::{Budget, Decision, Diagram, Meter, Stop};

/// Spells any number of guards, and keeps its buffers between them.
pub(crate) struct Speller<'a> {
    /// The variables, as formulas write them.
    names: &'a [&'a str],
    text: String,
    tasks: Vec<Task>,
    frontier: BinaryHeap<Diagram>,
    /// Where the parts that could not be factored are in the text. They are the ones that recur, and
    /// copying them brings a formula that explodes to its limit at once.
    written: HashMap<Part, Range<usize>>,
    meter: Meter<'a>,
}

/// A node, and the nodes that count as false and as true below it.
type Part = (Diagram, [Diagram; 2]);

#[derive(Clone, Copy, PartialEq)]
enum Joint {
    And,
    Or,
}

enum Task {
    Write(Part, Option<Joint>),
    Text(&'static str),
    Literal(u32, bool),
    Remember(Part, usize),
}

impl<'a> Speller<'a> {
    pub(crate) fn new(names: &'a [&'a str], budget: &'a Budget) -> Self {
        let (text, tasks, frontier, written) = Default::default();
        Self { names, text, tasks, frontier, written, meter: Meter::new(budget) }
    }

    /// A formula for `guard`, unless it would be longer than about `limit` bytes. `decisions` must
    /// be reduced, and come after their branches.
    pub(crate) fn formula(
        &mut self,
        guard: Diagram,
        decisions: &[Decision],
        limit: usize,
    ) -> Result<Option<&str>, Stop> {
        if guard.decision().is_none() {
            return Ok(Some(if guard == Diagram::NOWHERE { "\\false" } else { "\\true" }));
        }
        self.text.clear();
        self.tasks.clear();
        self.written.clear();
        self.tasks.push(Task::Write((guard, [Diagram::NOWHERE, Diagram::TRUE]), None));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Write(part, within) => self.write(part, within, decisions)?,
                Task::Text(text) => self.text.push_str(text),
                Task::Literal(variable, value) => self.literal(variable, value),
                Task::Remember(part, start) => {
                    _ = self.written.insert(part, start..self.text.len())
                }
            }
            if self.text.len() > limit && self.text.trim_end_matches(')').len() > limit {
                return Ok(None);
            }
        }
        Ok(Some(&self.text))
    }

    /// Writes the beginning of a part, and leaves tasks for the rest, last one first.
    fn write(
        &mut self,
        part: Part,
        within: Option<Joint>,
        decisions: &[Decision],
    ) -> Result<(), Stop> {
        let (node, ends @ [no, yes]) = part;
        let Decision { variable, branches: [low, high] } = decision(node, decisions);
        if ends.contains(&low) && ends.contains(&high) {
            self.literal(variable, high == yes);
            return Ok(());
        }
        self.meter.spend(4)?;
        // The next step may double the text.
        self.meter.hold_exactly(3 * self.text.len() + 96 * self.written.len())?;
        let is_factor = low == no || high == no;
        let before_yes = match is_factor {
            true => Some(if low == no { high } else { low }),
            false => self.bottleneck(node, no, yes, decisions)?,
        };
        let joint = if before_yes.is_some() { Joint::And } else { Joint::Or };
        // Mixed operators always get parentheses, so no reader's precedence matters.
        if within.is_some_and(|outer| outer != joint) {
            self.text.push('(');
            self.tasks.push(Task::Text(")"));
        }
        let write = |node, ends| Task::Write((node, ends), Some(joint));
        if let Some(rest) = before_yes.filter(|_| is_factor) {
            self.literal(variable, low == no);
            self.text.push_str(" & ");
            self.tasks.push(write(rest, ends));
        } else if let Some(rest) = before_yes {
            self.tasks.extend([write(rest, ends), Task::Text(" & "), write(node, [no, rest])]);
        } else if let Some(earlier) = self.written.get(&part) {
            self.meter.spend(earlier.len())?;
            self.text.extend_from_within(earlier.clone());
        } else if let Some(rest) = self.bottleneck(node, yes, no, decisions)? {
            self.tasks.extend([write(rest, ends), Task::Text(" | "), write(node, [rest, yes])]);
        } else {
            self.tasks.push(Task::Remember(part, self.text.len()));
            for (opening, value, branch) in [(" | (", true, high), ("(", false, low)] {
                self.tasks.extend([
                    Task::Text(")"),
                    Task::Write((branch, ends), Some(Joint::And)),
                    Task::Text(" & "),
                    Task::Literal(variable, value),
                    Task::Text(opening),
                ]);
            }
        }
        Ok(())
    }

    fn literal(&mut self, variable: u32, value: bool) {
        if !value {
            self.text.push('!');
        }
        self.text.push_str(self.names[variable as usize]);
    }

    /// The first node below `node` on all of its paths to `goal`; the others end in `ignored`.
    fn bottleneck(
        &mut self,
        mut node: Diagram,
        ignored: Diagram,
        goal: Diagram,
        decisions: &[Decision],
    ) -> Result<Option<Diagram>, Stop> {
        let frontier = &mut self.frontier;
        frontier.clear();
        loop {
            self.meter.spend(4)?;
            let branches = decision(node, decisions).branches;
            if branches.contains(&goal) {
                return Ok(None);
            }
            branches.into_iter().filter(|&it| it != ignored).for_each(|it| frontier.push(it));
            // Branches come before their decisions, so the last one is never reached again.
            node = frontier.pop().expect("every decision leads to both ends");
            while frontier.peek() == Some(&node) {
                frontier.pop();
            }
            if frontier.is_empty() {
                return Ok(Some(node));
            }
        }
    }
}

fn decision(node: Diagram, decisions: &[Decision]) -> Decision {
    decisions[node.decision().expect("leaves lie beyond the ends of a part")]
}
