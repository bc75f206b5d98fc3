//! The grammar of DOT. As in Graphviz, a node or edge takes the defaults in force where it first
//! appears.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;
use powerset_core::{Meter, Stop};

use super::graph::{Caption, DotGraph, DotNode, Edge, Look};
use super::lex::{self, Token, TokenKind};
use crate::Error;
use crate::source::Source;

const MAX_NESTING: usize = 100;
/// A node, a label or a graph in a list and in a table, which both grow by doubling.
const ENTRY_BYTES: usize = 256;

/// Every graph in the text.
pub(super) fn parse<'a>(source: &Source<'a>) -> Result<Vec<DotGraph<'a>>, Error> {
    let mut rest = source.text();
    let token = lex::next(&mut rest, source)?;
    let mut parser = Parser { source, rest, token, open: OpenGraph::default() };
    let mut graphs = vec![parser.graph()?];
    while !parser.token.span.is_empty() {
        graphs.push(parser.graph()?);
    }
    Ok(graphs)
}

struct Parser<'s, 'a> {
    source: &'s Source<'a>,
    /// The text after `token`.
    rest: &'a str,
    token: Token<'a>,
    open: OpenGraph<'a>,
}

#[derive(Default)]
struct OpenGraph<'a> {
    graph: DotGraph<'a>,
    node_index: HashMap<Cow<'a, str>, usize>,
    caption_index: HashMap<&'a str, usize>,
    /// Only for a strict graph, in which a repeated edge is the same edge.
    edge_index: Option<HashMap<(usize, usize), usize>>,
    /// Every mention of a node, so that the members of a subgraph are a range of it.
    mentions: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Scope {
    depth: usize,
    node: Look,
    edge: Look,
}

impl<'a> Parser<'_, 'a> {
    fn graph(&mut self) -> Result<DotGraph<'a>, Error> {
        self.source.hold(4, ENTRY_BYTES)?;
        self.open.graph.span = self.token.span;
        self.open.edge_index = self.eat("strict")?.then(HashMap::default);
        if !self.eat("digraph")? {
            return Err(self.source.expected(self.token.span, "`digraph`, a graph with arrows"));
        }
        self.body(Scope::default())?;
        self.eat(";")?;
        Ok(std::mem::take(&mut self.open).graph)
    }

    /// An optional name, then statements in braces.
    fn body(&mut self, mut scope: Scope) -> Result<(), Error> {
        if scope.depth > MAX_NESTING {
            let message = format!("subgraphs pass the limit of {MAX_NESTING} levels of nesting");
            return Err(self.source.error(self.token.span, message));
        }
        if self.token.kind != TokenKind::Punctuation {
            let name = self.advance()?.value;
            if scope.depth == 0 {
                self.open.graph.name = name;
            }
        }
        self.expect("{")?;
        while !self.eat("}")? {
            if !self.eat(";")? {
                self.statement(&mut scope)?;
            }
        }
        Ok(())
    }

    fn statement(&mut self, scope: &mut Scope) -> Result<(), Error> {
        if self.eat("node")? {
            scope.node = self.look()?.over(scope.node);
        } else if self.eat("edge")? {
            scope.edge = self.look()?.over(scope.edge);
        } else if self.eat("graph")? {
            self.attributes(Self::add_setting)?;
        } else if lex::skip_trivia(self.rest).starts_with('=') {
            let (name, value) = self.attribute()?;
            self.add_setting(name, value)?;
        } else {
            self.nodes_or_edges(*scope)?;
        }
        Ok(())
    }

    fn add_setting(&mut self, name: Token<'a>, value: Token<'a>) -> Result<(), Stop> {
        self.source.hold(value.span.len(), 3)?;
        self.source.meter().push(&mut self.open.graph.settings, (name, value))
    }

    fn nodes_or_edges(&mut self, scope: Scope) -> Result<(), Error> {
        let (span, meter) = (self.token.span, self.source.meter());
        let is_subgraph = self.at_subgraph();
        let mut ends = vec![self.end(scope)?];
        while self.eat("->")? {
            self.source.check_room(ends.len(), 2 * size_of::<Range<usize>>())?;
            ends.push(self.end(scope)?);
        }
        let look = self.look()?;
        if ends.len() == 1 && !is_subgraph {
            for &node in &self.open.mentions[ends[0].clone()] {
                let node = &mut self.open.graph.nodes[node];
                node.look = look.over(node.look);
            }
        }
        for pair in ends.windows(2) {
            let [sources, targets] = [&pair[0], &pair[1]].map(|end| self.open.members(end));
            let count = sources.len().saturating_mul(targets.len());
            let grown = meter.grow(&mut self.open.graph.edges, count);
            grown.map_err(|stop| self.source.stopped_at(span, stop))?;
            self.source.hold(count, if self.open.edge_index.is_some() { 88 } else { 0 })?;
            for (&from, &to) in
                sources.iter().flat_map(|from| targets.iter().map(move |to| (from, to)))
            {
                meter.spend(0)?;
                self.open.add_edge(Edge { span, from, to, look }, scope.edge);
            }
        }
        Ok(())
    }

    /// A subgraph or a list of nodes, as a range of mentions.
    fn end(&mut self, scope: Scope) -> Result<Range<usize>, Error> {
        let first = self.open.mentions.len();
        if self.at_subgraph() {
            self.eat("subgraph")?;
            self.body(Scope { depth: scope.depth + 1, ..scope })?;
            return Ok(first..self.open.mentions.len());
        }
        loop {
            let id = self.id("a node or `}`")?.value;
            self.open.mention(id, scope.node, self.source.meter())?;
            while self.eat(":")? {
                self.id("a port")?;
            }
            if !self.eat(",")? {
                return Ok(first..self.open.mentions.len());
            }
        }
    }

    fn at_subgraph(&self) -> bool {
        self.token.is("{") || self.token.is("subgraph")
    }

    fn look(&mut self) -> Result<Look, Error> {
        let mut look = Look::default();
        self.attributes(|Self { open, source, .. }, name, value| {
            match name.value.to_ascii_lowercase().as_str() {
                "label" => look.caption = Some(open.caption(&value, source.meter())?),
                "xlabel" | "headlabel" | "taillabel" | "texlbl" => {
                    look.side_caption = open.caption(&value, source.meter())?
                }
                name => look.set(name, &value.value),
            }
            Ok(())
        })?;
        Ok(look)
    }

    /// Gives `take` the name and the value of each.
    fn attributes(
        &mut self,
        mut take: impl FnMut(&mut Self, Token<'a>, Token<'a>) -> Result<(), Stop>,
    ) -> Result<(), Error> {
        while self.eat("[")? {
            while !self.eat("]")? {
                if !(self.eat(",")? || self.eat(";")?) {
                    let (name, value) = self.attribute()?;
                    take(self, name, value)?;
                }
            }
        }
        Ok(())
    }

    fn attribute(&mut self) -> Result<(Token<'a>, Token<'a>), Error> {
        let name = self.id("an attribute or `]`")?;
        self.expect("=")?;
        Ok((name, self.id("a value")?))
    }

    fn id(&mut self, what: &str) -> Result<Token<'a>, Error> {
        if self.token.kind == TokenKind::Punctuation {
            return Err(self.source.expected(self.token.span, what));
        }
        self.advance()
    }

    fn expect(&mut self, punctuation: &str) -> Result<(), Error> {
        if self.eat(punctuation)? {
            return Ok(());
        }
        Err(self.source.expected(self.token.span, format!("`{punctuation}`")))
    }

    fn eat(&mut self, text: &str) -> Result<bool, Error> {
        let is_next = self.token.is(text);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    fn advance(&mut self) -> Result<Token<'a>, Error> {
        self.source.poll()?;
        let next = lex::next(&mut self.rest, self.source)?;
        Ok(std::mem::replace(&mut self.token, next))
    }
}

impl<'a> OpenGraph<'a> {
    fn mention(&mut self, id: Cow<'a, str>, defaults: Look, meter: &Meter<'_>) -> Result<(), Stop> {
        let nodes = &mut self.graph.nodes;
        let index = self.node_index.get(&id).copied().unwrap_or(nodes.len());
        if index == nodes.len() {
            meter.hold(ENTRY_BYTES + 2 * id.len())?;
            nodes.push(DotNode { id: id.clone(), look: defaults });
            self.node_index.insert(id, index);
        }
        meter.push(&mut self.mentions, index)
    }

    fn members(&self, mentions: &Range<usize>) -> Vec<usize> {
        let mut members = self.mentions[mentions.clone()].to_vec();
        members.sort_unstable();
        members.dedup();
        members
    }

    /// `\N` stands for the node's id, which is the same as having no label.
    fn caption(&mut self, token: &Token<'a>, meter: &Meter<'_>) -> Result<Option<usize>, Stop> {
        if token.value == "\\N" {
            return Ok(None);
        }
        let captions = &mut self.graph.captions;
        let index = *self.caption_index.entry(token.span).or_insert(captions.len());
        if index == captions.len() {
            meter.hold(ENTRY_BYTES + 3 * token.span.len())?;
            captions.push(Caption { span: token.span, text: token.shown() });
        }
        Ok(Some(index))
    }

    fn add_edge(&mut self, edge: Edge<'a>, defaults: Look) {
        let edges = &mut self.graph.edges;
        let index = match &mut self.edge_index {
            Some(known) => *known.entry((edge.from, edge.to)).or_insert(edges.len()),
            None => edges.len(),
        };
        match edges.get_mut(index) {
            Some(earlier) => earlier.look = edge.look.over(earlier.look),
            None => edges.push(Edge { look: edge.look.over(defaults), ..edge }),
        }
    }
}
