//! Replaces assertions by states, exactly.
//!
//! An assertion looks one character back and one ahead. So each node is paired with the kind of
//! the last character, and with the kinds that the assertions just passed allow for the next. A
//! Unicode word boundary also needs the part of a character that has been read. A node forgets
//! whatever no assertion can ask about, so only the few nodes around an assertion are multiplied.

use foldhash::HashMap;
use powerset_core::{Message, Meter};

use super::context::{Assertion, Neighbour, Neighbours, classifier};
use super::graph::{Edge, RuleGraph, RuleNode, Step};
use super::set_table::{SetId, SetTable};
use crate::byte_set::ByteSet;
use crate::formats::rules::limits::{MAX_RULE_EDGES, MAX_RULE_STATES};
use crate::formats::rules::remark::{Fault, Remark};
use crate::utf8::{Row, Target};

/// What a node of the result takes in `pairs` and `ids`, as they grow.
const BYTES_PER_PAIR: usize = 112;

/// What is known of the text around a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    /// The kind of the last character, or the classifier's state in the middle of one.
    behind: Target<Neighbour>,
    /// What the character that is partly read must turn out to be.
    unfinished: Neighbours,
    /// What the character that starts here must be.
    ahead: Neighbours,
}

impl Context {
    const BLANK: Self = Self::after(Neighbour::Invalid);

    const fn after(kind: Neighbour) -> Self {
        Self { behind: Target::Done(kind), unfinished: Neighbours::ANY, ahead: Neighbours::ANY }
    }

    fn kind_behind(self) -> Neighbour {
        if let Target::Done(kind) = self.behind { kind } else { Neighbour::Invalid }
    }
}

/// A graph for the same words without assertions. It may have dead ends.
pub(super) fn resolve(
    graph: &RuleGraph,
    unicode: bool,
    table: &mut SetTable,
    meter: &Meter<'_>,
) -> Result<RuleGraph, Fault> {
    let continuation = ByteSet::range(0x80..=0xbf);
    let needs_history = graph.leads_to(
        |step| matches!(step, Step::Assert(_)),
        |step| match step {
            Step::Read(set) => unicode && !(table.sets()[set.index()] & continuation).is_empty(),
            _ => true,
        },
    );
    let mut product = Product {
        classifier: classifier(unicode),
        needs_history,
        representatives: representatives(graph),
        table,
        result: RuleGraph::default(),
        pairs: Vec::new(),
        ids: HashMap::default(),
        edges: Vec::new(),
        reads: Vec::new(),
    };
    product.result.start = product.node(graph.start, Context::after(Neighbour::Edge));
    let mut done = 0;
    while let Some(&(node, context)) = product.pairs.get(done) {
        product.expand(done as RuleNode, graph.edges(node), context);
        done += 1;
        if done > MAX_RULE_STATES || product.result.edge_count() > MAX_RULE_EDGES {
            return Err(too_many(unicode).into());
        }
        let own = product.result.cost() + BYTES_PER_PAIR * product.pairs.len();
        meter.hold_exactly(graph.cost() + own + product.table.allocated_bytes())?;
        meter.spend(64 * graph.edges(node).len())?;
    }
    Ok(product.result)
}

fn too_many(unicode: bool) -> Remark {
    let (what, advice) = match unicode {
        true => ("Unicode word boundaries", r"; {bytes} or (?-u:\b) makes them ASCII"),
        false => ("assertions", ""),
    };
    let limit = format!("the limit of {MAX_RULE_STATES} states or {MAX_RULE_EDGES} edges");
    Remark::new(0, Message::plain(format!("its {what} pass {limit}")).then(advice))
}

/// For each kind, the first that no assertion of the graph tells from it when it lies behind.
fn representatives(graph: &RuleGraph) -> [Neighbour; 8] {
    let mut assertions: Vec<Assertion> = Vec::new();
    for (_, (step, _)) in graph.all_edges() {
        if let Step::Assert(assertion) = step
            && !assertions.contains(&assertion)
        {
            assertions.push(assertion);
        }
    }
    let alike = |a, b| assertions.iter().all(|it| it.allows_ahead(a) == it.allows_ahead(b));
    Neighbour::ALL
        .map(|kind| Neighbour::ALL.into_iter().find(|&first| alike(first, kind)).unwrap_or(kind))
}

struct Product<'a> {
    classifier: &'static [Row<Neighbour>],
    needs_history: Vec<bool>,
    representatives: [Neighbour; 8],
    table: &'a mut SetTable,
    result: RuleGraph,
    /// What each node of the result stands for.
    pairs: Vec<(RuleNode, Context)>,
    ids: HashMap<(RuleNode, Context), RuleNode>,
    /// The edges of the node at hand. Those that read are apart until they are merged by target.
    edges: Vec<Edge>,
    reads: Vec<(RuleNode, ByteSet)>,
}

impl Product<'_> {
    fn node(&mut self, node: RuleNode, mut context: Context) -> RuleNode {
        if !self.needs_history[node as usize] && context.unfinished == Neighbours::ANY {
            context.behind = Context::BLANK.behind;
        } else if let Target::Done(kind) = &mut context.behind {
            *kind = self.representatives[*kind as usize];
        }
        *self.ids.entry((node, context)).or_insert_with(|| {
            self.pairs.push((node, context));
            self.result.reserve()
        })
    }

    fn expand(&mut self, id: RuleNode, edges: &[Edge], context: Context) {
        for &(step, to) in edges {
            match step {
                Step::Read(set) => self.read(set, to, context),
                Step::Epsilon | Step::Link => self.pass(step, to, context),
                Step::Assert(assertion) => {
                    let ahead = context.ahead.and(assertion.allows_ahead(context.kind_behind()));
                    if !ahead.is_empty() {
                        self.pass(Step::Epsilon, to, Context { ahead, ..context });
                    }
                }
                Step::Accept => {
                    if context.ahead.has(Neighbour::Edge)
                        && context.unfinished.has(Neighbour::Invalid)
                    {
                        self.edges.push((Step::Accept, id));
                    }
                }
            }
        }
        self.reads.sort_by_key(|&(to, _)| to);
        for same_target in self.reads.chunk_by(|a, b| a.0 == b.0) {
            let set = self.table.id(same_target.iter().map(|&(_, bytes)| bytes).collect());
            self.edges.push((Step::Read(set), same_target[0].0));
        }
        self.reads.clear();
        self.result.define(id, self.edges.drain(..));
    }

    fn pass(&mut self, step: Step, to: RuleNode, context: Context) {
        let to = self.node(to, context);
        self.edges.push((step, to));
    }

    fn read(&mut self, set: SetId, to: RuleNode, context: Context) {
        let mut bytes = self.table.sets()[set.index()];
        let is_free = (context.unfinished, context.ahead) == (Neighbours::ANY, Neighbours::ANY);
        if is_free && !self.needs_history[to as usize] {
            return self.add_read(bytes, to, Some(Context::BLANK));
        }
        let classifier = self.classifier;
        if let Target::State(state) = context.behind {
            for &(continuing, target) in &classifier[state as usize] {
                self.add_read(bytes & continuing, to, continue_character(context, target));
                bytes = bytes & !continuing;
            }
        }
        // Any other byte cuts short the character that was begun, and starts the next.
        if context.unfinished.has(Neighbour::Invalid) && !bytes.is_empty() {
            for &(starting, target) in &classifier[classifier.len() - 1] {
                self.add_read(bytes & starting, to, start_character(context.ahead, target));
            }
        }
    }

    fn add_read(&mut self, bytes: ByteSet, to: RuleNode, context: Option<Context>) {
        if let Some(context) = context.filter(|_| !bytes.is_empty()) {
            let to = self.node(to, context);
            self.reads.push((to, bytes));
        }
    }
}

/// The context after a byte within a character, unless the assertions forbid it.
fn continue_character(context: Context, target: Target<Neighbour>) -> Option<Context> {
    let after = match target {
        Target::State(_) => Some(Context { behind: target, ahead: Neighbours::ANY, ..context }),
        Target::Done(kind) => context.unfinished.has(kind).then_some(Context::after(kind)),
    };
    after.filter(|_| context.ahead.has(Neighbour::Invalid))
}

/// The context after the first byte of a character, unless it cannot be one of `allowed`.
fn start_character(allowed: Neighbours, target: Target<Neighbour>) -> Option<Context> {
    match target {
        Target::Done(kind) if allowed.has(kind) => Some(Context::after(kind)),
        Target::Done(Neighbour::LineFeed) if allowed.has(Neighbour::LastLineFeed) => {
            let ahead = Neighbours::those(|kind| kind == Neighbour::Edge);
            Some(Context { ahead, ..Context::after(Neighbour::LineFeed) })
        }
        Target::Done(_) => None,
        Target::State(_) => {
            let possible = Neighbours::WIDE.and(allowed);
            let unfinished = if possible == Neighbours::WIDE { Neighbours::ANY } else { possible };
            (!possible.is_empty()).then_some(Context {
                behind: target,
                unfinished,
                ahead: Neighbours::ANY,
            })
        }
    }
}
