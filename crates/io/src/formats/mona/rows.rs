//! Reads the rows of nodes, which are nearly all of a file.

use powerset_core::{Decision, Diagram, NfaStateId};

use crate::Error;
use crate::source::{Source, end_of, lines, take_line};

/// `0 0 0` and a line break.
const SHORTEST_ROW: usize = 6;
/// Stands for the -1 that a leaf has in place of a variable, and comes after every variable.
const LEAF: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub(super) variables: u32,
    pub(super) state_count: u32,
    pub(super) node_count: u32,
}

/// Takes the rows and the `end` off `rest`. Gives the diagram of each node, and their decisions.
pub(super) fn read<'a>(
    rest: &mut &'a str,
    counts: Counts,
    source: &Source<'a>,
) -> Result<(Vec<Diagram>, Vec<Decision>), Error> {
    let text = *rest;
    let room = (counts.node_count as usize).min(text.len() / SHORTEST_ROW + 1);
    source.hold(room, size_of::<(Diagram, Decision)>())?;
    let (mut nodes, mut decisions) = (Vec::with_capacity(room), Vec::with_capacity(room));
    for _ in 0..counts.node_count {
        source.poll()?;
        let [variable, low, high] = match take_plain_row(rest, counts) {
            Some(row) => row,
            None => take_row(rest, nodes.len(), counts, source)?,
        };
        if variable == LEAF {
            nodes.push(Diagram::to_state(NfaStateId::new(low)));
        } else {
            nodes.push(Diagram::from_decision(decisions.len()));
            // Until all nodes are known, a branch is the number of its node.
            let branches = [low, high].map(|node| Diagram::from_decision(node as usize));
            decisions.push(Decision { variable, branches });
        }
    }
    let end = next_line(rest);
    if !end.eq_ignore_ascii_case("end") {
        let count = counts.node_count;
        return Err(source.expected(end, format_args!("`end` after the {count} nodes")));
    }
    for index in 0..decisions.len() {
        source.meter().spend(8)?;
        let Decision { variable, branches } = decisions[index];
        let branches = branches.map(|it| it.decision().map_or(it, |node| nodes[node]));
        decisions[index].branches = branches;
        let next =
            branches[0].first_variable(&decisions).min(branches[1].first_variable(&decisions));
        // Every cycle has such a step too.
        if next <= variable {
            let node = nodes.iter().take_while(|it| it.decision() != Some(index)).count();
            let row = lines(text).map(str::trim_ascii).filter(|it| !it.is_empty()).nth(node);
            let message = format!(
                "node {node} tests variable {variable} and then variable {next}, \
                 so the variables are out of order or the nodes form a cycle"
            );
            return Err(source.error(row.unwrap_or(text), message));
        }
    }
    Ok((nodes, decisions))
}

impl Counts {
    /// What each number of a row that begins with `variable` stands for, and how many there are.
    #[inline]
    fn of_branches(self, variable: u32) -> [(&'static str, u32); 2] {
        match variable {
            LEAF => [("state", self.state_count), ("", 1)],
            _ => [("node", self.node_count); 2],
        }
    }
}

/// A row that is spaced as MONA does it, and has no fault.
#[inline]
fn take_plain_row(rest: &mut &str, counts: Counts) -> Option<[u32; 3]> {
    let mut bytes = rest.as_bytes().strip_prefix(b" ")?;
    let variable = match bytes.strip_prefix(b"-1 ") {
        Some(after) => {
            bytes = after;
            LEAF
        }
        None => take_number(&mut bytes, b' ', counts.variables)?,
    };
    let [(_, lows), (_, highs)] = counts.of_branches(variable);
    let row =
        [variable, take_number(&mut bytes, b' ', lows)?, take_number(&mut bytes, b'\n', highs)?];
    *rest = &rest[rest.len() - bytes.len()..];
    Some(row)
}

/// Takes a number below `limit`, and the `end` that must follow it.
#[inline]
fn take_number(bytes: &mut &[u8], end: u8, limit: u32) -> Option<u32> {
    let mut number = 0;
    for (index, &byte) in bytes.iter().enumerate().take(10) {
        if !byte.is_ascii_digit() {
            *bytes = &bytes[index + 1..];
            return (index > 0 && byte == end && number < limit).then_some(number);
        }
        number = number.wrapping_mul(10).wrapping_add(u32::from(byte - b'0'));
    }
    None
}

#[cold]
fn take_row(
    rest: &mut &str,
    node: usize,
    counts: Counts,
    source: &Source<'_>,
) -> Result<[u32; 3], Error> {
    let line = next_line(rest);
    if line.is_empty() || line.eq_ignore_ascii_case("end") {
        return Err(
            source.error(line, format!("expected {} nodes, found {node}", counts.node_count))
        );
    }
    let mut words = line.split_ascii_whitespace();
    let mut next = || words.next().unwrap_or(end_of(line));
    let id = |word: &str, (what, count): (&str, u32)| {
        let id = word.parse().ok().filter(|&id| id < count);
        id.ok_or_else(|| match what {
            "" => source.expected(word, "0 after the state of a leaf"),
            _ => source.expected(word, one_of(what, count)),
        })
    };
    let variable = match next() {
        "-1" => LEAF,
        word => id(word, ("variable", counts.variables))?,
    };
    let [low, high] = counts.of_branches(variable);
    let row = [variable, id(next(), low)?, id(next(), high)?];
    match next() {
        "" => Ok(row),
        excess => Err(source.expected(excess, "the end of the line")),
    }
}

fn next_line<'a>(rest: &mut &'a str) -> &'a str {
    *rest = rest.trim_ascii_start();
    take_line(rest).trim_ascii_end()
}

pub(super) fn one_of(what: &str, count: u32) -> String {
    format!("a {what} below {count}")
}
