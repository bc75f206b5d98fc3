//! Brzozowski's method, for NFAs whose reversed language has few subsets.
//!
//! Reversing a DFA of the reversed language gives an NFA whose subsets are all inequivalent.
//!
//! Labels are the ends of words, so backwards they are different starts. They are given one further
//! class, the *marker*: the reversed NFA starts from the accepting states after no marker, and from
//! the states with the k-th label after k markers.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use powerset_core::raw::{Labelling, Rows, SymbolClasses};
use powerset_core::{Alphabet, Budget, Dfa, DfaStateId, LabelId, NfaStateId, SymbolId};

use super::attempt::{Attempt, Context, IsOver, Outlook, Step};
use super::dfa::minimize_dfa_within;
use super::subsets::{Stage, Subsets};
use crate::Error;
use crate::engine::{Built, Graph};
use crate::labels::{collect_labels, used_labels};

/// The first half: the subset construction of the reversed NFA.
pub(super) struct Reversal<'a> {
    graph: Arc<Graph<'a>>,
    context: Arc<Context<'a>>,
    backward: Subsets<'a>,
}

impl<'a> Reversal<'a> {
    pub(super) fn new(graph: Arc<Graph<'a>>, context: Arc<Context<'a>>) -> Result<Self, Error> {
        let mut reversed = graph.reversed(context.budget)?;
        if let Some(labelling) = &graph.labelling {
            reversed = with_markers(reversed, labelling, context.budget)?;
        }
        Ok(Self {
            backward: Subsets::new(Arc::new(reversed), Stage::Backward, &context)?,
            graph,
            context,
        })
    }
}

impl<'a> Attempt<'a> for Reversal<'a> {
    fn step(mut self: Box<Self>, is_over: IsOver<'_>) -> Result<Step<'a>, Error> {
        if self.backward.advance(is_over)? {
            return Ok(Step::Next(self));
        }
        let Self { graph, context, backward } = *self;
        let class_count = graph.class_count + usize::from(graph.labelling.is_some());
        // Each of its states will be a member of subsets, so minimizing pays many times over.
        let backward = minimal(backward.finish(), class_count, context.budget)?;
        let forward = forward_graph(&backward, &graph, context.budget)?;
        Ok(Step::NextStage(Box::new(Subsets::new(Arc::new(forward), Stage::Minimal, &context)?)))
    }

    fn outlook(&self, spent: Duration) -> Outlook {
        self.backward.outlook(spent)
    }
}

/// Adds a *counter* and an *entry* for each rank: 0 for acceptance, and k for the k-th label. k
/// markers lead to counter k, ε leads on to its entry, and from there to the states with that label.
fn with_markers(
    reversed: Graph<'static>,
    labelling: &Labelling,
    budget: &Budget,
) -> Result<Graph<'static>, Error> {
    let (labels, old_count) = (used_labels(labelling), reversed.state_count());
    let labelled =
        (0..old_count).flat_map(|state| labelling.of(state).iter().map(move |it| (it, state)));
    budget.check_room((reversed.size() + labelled.clone().count() + 4 * labels.len()) * 24)?;
    let counter = |rank: usize| old_count + 2 * rank;
    let entry = |rank: usize| counter(rank) + 1;
    let (count, marker) = (counter(labels.len() + 1), SymbolId::new(reversed.class_count as u32));

    let mut epsilon: Vec<(usize, u32)> =
        reversed.all_epsilon_edges().map(|(from, to)| (from as usize, to)).collect();
    epsilon.extend((0..=labels.len()).map(|rank| (counter(rank), entry(rank) as u32)));
    epsilon.extend(reversed.start.iter().map(|&state| (entry(0), state)));
    let rank_of = |label: &LabelId| labels.partition_point(|other| other <= label);
    epsilon.extend(labelled.map(|(label, state)| (entry(rank_of(label)), state as u32)));
    // Where a label hides the next, ask for "this label or a lower one". That tells no more words
    // apart than their least labels do.
    let is_hidden =
        |&rank: &usize| labelling.mode().absorbs(&[labels[rank - 2]], &[labels[rank - 1]]);
    let hidden = (2..=labels.len()).filter(is_hidden);
    epsilon.extend(hidden.map(|rank| (entry(rank), entry(rank - 1) as u32)));
    let mut epsilon = Rows::group(count, epsilon.into_iter());
    epsilon.sort_and_dedup();

    let (mut moves, mut accepting) = (reversed.moves.into_owned(), reversed.accepting);
    for rank in 0..=labels.len() {
        let next = NfaStateId::new(counter(rank + 1) as u32);
        moves.push_row((rank < labels.len()).then_some((marker, next)));
        moves.end_row();
    }
    accepting.resize(count, false);
    let start = vec![counter(0) as u32];
    Graph::new(marker.index() + 1, Cow::Owned(moves), Some(epsilon), start, accepting, budget)
}

/// The minimal DFA of `built`, with a symbol for each class.
fn minimal(built: Built, class_count: usize, budget: &Budget) -> Result<Dfa, Error> {
    let _alphabet_held = budget.reserve(class_count * 64)?;
    let alphabet: Alphabet = (0..class_count).map(|class| class.to_string()).collect();
    let Built { table, accepting, memory: _held, .. } = built;
    let (classes, start) = (SymbolClasses::singletons(class_count), DfaStateId::new(0));
    let dfa = Dfa::from_raw(Arc::new(alphabet), classes, table, accepting, start);
    minimize_dfa_within(&dfa, false, budget)
}

/// Reverses `backward` again, and turns its markers back into the labels of `original`.
fn forward_graph(
    backward: &Dfa,
    original: &Graph<'_>,
    budget: &Budget,
) -> Result<Graph<'static>, Error> {
    let (count, marker) = (backward.state_count(), SymbolId::new(original.class_count as u32));
    let _held = budget.reserve((backward.transition_count() as usize + 4 * count) * 8)?;
    let edges = backward.states().flat_map(|from| {
        backward.class_transitions(from).flat_map(move |(merged, to)| {
            let classes = backward.class_symbols(merged).iter().filter(move |&&it| it != marker);
            classes.map(move |&class| (to.index(), (class, NfaStateId::new(from.as_u32()))))
        })
    });
    let mut moves = Rows::group(count, edges);
    budget.poll()?;
    moves.sort_and_dedup();
    let start = backward.states().filter(|&state| backward.is_accepting(state));
    let start = start.map(DfaStateId::as_u32).collect();

    let (mut accepting, first) = (vec![false; count], backward.start_state());
    accepting[first.index()] = true;
    let (labelling, mut label_of) = (original.labelling.as_deref(), vec![None; count]);
    let counters = std::iter::successors(Some(first), |&state| {
        labelling.and_then(|_| backward.target(state, marker))
    });
    for (state, label) in counters.skip(1).zip(labelling.map_or_else(Vec::new, used_labels)) {
        (accepting[state.index()], label_of[state.index()]) = (true, Some(label));
    }
    let builder = labelling.map(Labelling::builder);
    let (labelling, _) =
        collect_labels(builder, count, budget, |it, all| all.extend(label_of[it]))?;
    Graph::new(original.class_count, Cow::Owned(moves), None, start, accepting, budget)?
        .with_labelling(labelling, budget)
}
