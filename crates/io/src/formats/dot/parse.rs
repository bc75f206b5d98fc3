//! The grammar of DOT. As in Graphviz, a node or edge takes the defaults in force where it first
//! appears.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;

use super::graph::{Caption, Edge, Graph, Look, Node};
use super::lex::{self, Token, TokenKind};
use crate::Error;
use crate::source::Source;

const MAX_NESTING: usize = 100;
/// How many edges may come from statements such as `{a b} -> {c d}`, beyond one for each byte.
const MAX_EXTRA_EDGES: usize = 1 << 20;

/// Every graph in the text.
pub(super) fn parse<'a>(source: &Source<'a>) -> Result<Vec<Graph<'a>>, Error> {
    let mut rest = source.text();
    let token = lex::next(&mut rest, source)?;
    let edges_left = MAX_EXTRA_EDGES + rest.len();
    let mut parser = Parser { source, rest, token, edges_left, open: OpenGraph::default() };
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
    edges_left: usize,
    open: OpenGraph<'a>,
}

#[derive(Default)]
struct OpenGraph<'a> {
    graph: Graph<'a>,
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
    fn graph(&mut self) -> Result<Graph<'a>, Error> {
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
            let settings = self.attributes()?;
            self.open.graph.settings.extend(settings);
        } else if lex::skip_trivia(self.rest).starts_with('=') {
            let setting = self.attribute()?;
            self.open.graph.settings.push(setting);
        } else {
            self.nodes_or_edges(*scope)?;
        }
        Ok(())
    }

    fn nodes_or_edges(&mut self, scope: Scope) -> Result<(), Error> {
        let span = self.token.span;
        let is_subgraph = self.at_subgraph();
        let mut ends = vec![self.end(scope)?];
        while self.eat("->")? {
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
            let left = self.edges_left.checked_sub(sources.len().saturating_mul(targets.len()));
            self.edges_left = left.ok_or_else(|| {
                let limit = format!("the limit of {MAX_EXTRA_EDGES} edges");
                self.source.error(span, format!("arrows between groups of nodes pass {limit}"))
            })?;
            for (&from, &to) in
                sources.iter().flat_map(|from| targets.iter().map(move |to| (from, to)))
            {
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
            self.open.mention(id, scope.node);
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
        for (name, value) in self.attributes()? {
            match name.value.to_ascii_lowercase().as_str() {
                "label" => look.caption = Some(self.open.caption(&value)),
                "xlabel" | "headlabel" | "taillabel" | "texlbl" => {
                    look.side_caption = self.open.caption(&value)
                }
                name => look.set(name, &value.value),
            }
        }
        Ok(look)
    }

    fn attributes(&mut self) -> Result<Vec<(Token<'a>, Token<'a>)>, Error> {
        let mut attributes = Vec::new();
        while self.eat("[")? {
            while !self.eat("]")? {
                if !(self.eat(",")? || self.eat(";")?) {
                    attributes.push(self.attribute()?);
                }
            }
        }
        Ok(attributes)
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
        self.source.interrupt().poll()?;
        let next = lex::next(&mut self.rest, self.source)?;
        Ok(std::mem::replace(&mut self.token, next))
    }
}

impl<'a> OpenGraph<'a> {
    fn mention(&mut self, id: Cow<'a, str>, defaults: Look) {
        let nodes = &mut self.graph.nodes;
        let index = self.node_index.entry(id).or_insert_with_key(|id| {
            nodes.push(Node { id: id.clone(), look: defaults });
            nodes.len() - 1
        });
        self.mentions.push(*index);
    }

    fn members(&self, mentions: &Range<usize>) -> Vec<usize> {
        let mut members = self.mentions[mentions.clone()].to_vec();
        members.sort_unstable();
        members.dedup();
        members
    }

    /// `\N` stands for the node's id, which is the same as having no label.
    fn caption(&mut self, token: &Token<'a>) -> Option<usize> {
        let captions = &mut self.graph.captions;
        (token.value != "\\N").then(|| {
            *self.caption_index.entry(token.span).or_insert_with(|| {
                captions.push(Caption { span: token.span, text: token.shown() });
                captions.len() - 1
            })
        })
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
