//! Finds the independent parts of an NFA, in about linear time.
//!
//! A part is a connected component of the states outside the [stem](super::stem). Components that
//! share a label make one part, so that a rule stays in one piece and no two parts have a label in
//! common. Where that would leave a single part, the components stay apart.
//!
//! A word's labels are those that the parts give it, taken together. Components that cannot be
//! entered or have no accepting state belong to no part.

use foldhash::HashMap;
use powerset_core::raw::Rows;
use powerset_core::{Budget, LabelId, LabelMode, Nfa, NfaStateId, SymbolId};

use super::stem::{Activity, activities};
use crate::{Error, Reservation};

const NO_PART: u32 = u32::MAX;

/// The parts of an NFA, numbered in the order of their first states.
pub(crate) struct Parts<'a> {
    pub(super) nfa: &'a Nfa,
    pub(super) activities: Vec<Activity>,
    pub(super) accepting: Vec<bool>,
    /// The states of each part, in order. An accepting state of the stem is among them, but its
    /// moves are not.
    pub(super) states: Rows<u32>,
    pub(super) entries: Rows<Entry>,
    labels: Rows<LabelId>,
    component_counts: Vec<u32>,
    has_own_labels: bool,
    has_useless_component: bool,
    _memory: Reservation,
}

/// A way from the stem into a part.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// When it can be taken: never [`Activity::Varies`].
    pub(super) when: Activity,
    /// `None` for ε.
    pub(super) symbol: Option<SymbolId>,
    pub(super) target: NfaStateId,
}

impl<'a> Parts<'a> {
    pub(crate) fn new(nfa: &'a Nfa, budget: &Budget) -> Result<Self, Error> {
        let _span = tracing::info_span!("parts").entered();
        let mut memory = budget.reserve(nfa.state_count() * 16)?;
        let activities = activities(nfa);
        let mut accepting = vec![false; nfa.state_count()];
        let ends: Vec<NfaStateId> = nfa.accepting_states().iter().collect();
        ends.iter().for_each(|state| accepting[state.index()] = true);
        budget.poll()?;
        let (component_of, count) = components(nfa, &activities, &accepting);
        let entry_count = entries(nfa, &activities, &accepting).count();
        let label_count: usize = ends.iter().map(|&end| nfa.labels(end).len()).sum();
        let lists =
            entry_count * size_of::<Entry>() + 16 * ends.len() + 2 * label_count + 64 * count;
        budget.resize(&mut memory, nfa.state_count() * 16 + 2 * lists)?;
        budget.poll()?;
        let entries: Vec<Entry> = entries(nfa, &activities, &accepting).collect();

        let component = |state: NfaStateId| component_of[state.index()] as usize;
        let (mut is_entered, mut is_useful) = (vec![false; count], vec![false; count]);
        entries.iter().for_each(|entry| is_entered[component(entry.target)] = true);
        ends.iter().for_each(|&end| is_useful[component(end)] = is_entered[component(end)]);
        let labels = (ends.iter().filter(|&&end| is_useful[component(end)]))
            .flat_map(|&end| nfa.labels(end).iter().map(move |&label| (end, label)));
        let mut groups = UnionFind::new(count);
        let mut owners = HashMap::with_capacity_and_hasher(ends.len(), Default::default());
        for (end, label) in labels.clone() {
            let component = component(end) as u32;
            groups.join(component, *owners.entry(label).or_insert(component));
        }
        let (mut part_of, mut part_count) = groups.number(|component| is_useful[component]);
        let is_by_label = part_count > 1 || is_useful.iter().filter(|&&it| it).count() == 1;
        if !is_by_label {
            (part_of, part_count) = UnionFind::new(count).number(|component| is_useful[component]);
        }

        let part = |state: NfaStateId| {
            part_of.get(component(state)).filter(|&&it| it != NO_PART).map(|&it| it as usize)
        };
        let states = nfa.states().filter_map(|state| Some((part(state)?, state.as_u32())));
        let entries = entries.iter().filter_map(|&entry| Some((part(entry.target)?, entry)));
        let labels = labels.filter_map(|(end, label)| Some((part(end)?, label)));
        let mut labels = Rows::group(part_count, labels);
        labels.sort_and_dedup();
        let mut component_counts = vec![0; part_count];
        part_of
            .iter()
            .filter(|&&it| it != NO_PART)
            .for_each(|&it| component_counts[it as usize] += 1);
        Ok(Self {
            nfa,
            states: Rows::group(part_count, states),
            entries: Rows::group(part_count, entries),
            labels,
            component_counts,
            has_own_labels: is_by_label
                && nfa.label_mode() == LabelMode::All
                && ends.iter().all(|&end| !nfa.labels(end).is_empty()),
            has_useless_component: is_useful.contains(&false),
            activities,
            accepting,
            _memory: memory,
        })
    }

    /// The number of parts, which is 0 only if nothing is accepted.
    pub(crate) fn count(&self) -> usize {
        self.states.row_count()
    }

    /// The labels of a part's states, in order.
    pub(crate) fn labels(&self, part: usize) -> &[LabelId] {
        self.labels.row(part)
    }

    pub(crate) fn accepts_without_label(&self, part: usize) -> bool {
        let is_bare = |&state: &u32| {
            self.accepting[state as usize] && self.nfa.labels(NfaStateId::new(state)).is_empty()
        };
        !self.has_own_labels && self.states.row(part).iter().any(is_bare)
    }

    pub(crate) fn state_count(&self, part: usize) -> usize {
        self.states.row(part).len()
    }

    /// How many connected components it has. Several make one part if they share labels.
    pub(super) fn component_count(&self, part: usize) -> usize {
        self.component_counts[part] as usize
    }

    /// Whether a word's labels tell which parts accept it, and with which labels. A product of the
    /// parts' minimal DFAs is then minimal, and no larger than the minimal DFA of the whole.
    pub(crate) fn has_own_labels(&self) -> bool {
        self.has_own_labels
    }

    /// Whether a pass over the alphabet for each part costs about as much as one over the NFA.
    pub(crate) fn has_narrow_alphabet(&self) -> bool {
        let size = self.nfa.state_count() + self.nfa.transition_count() as usize;
        let symbols = self.nfa.alphabet().len();
        symbols <= 256 || self.count().saturating_mul(symbols) <= 16 * size
    }

    /// Whether the NFA is just its parts, and a stem that is only active at the start.
    pub(super) fn is_plain_union(&self) -> bool {
        !self.has_useless_component && !self.activities.contains(&Activity::Always)
    }
}

/// The component of each state, and their number.
fn components(nfa: &Nfa, activities: &[Activity], accepting: &[bool]) -> (Vec<u32>, usize) {
    let varies = |state: usize| activities[state] == Activity::Varies;
    let mut groups = UnionFind::new(nfa.state_count());
    for state in nfa.states().filter(|state| varies(state.index())) {
        let mut previous = state;
        let targets = nfa.transitions(state).iter().map(|(_, to)| to);
        targets.chain(nfa.epsilon_targets(state)).for_each(|&to| {
            if std::mem::replace(&mut previous, to) != to && varies(to.index()) {
                groups.join(state.as_u32(), to.as_u32());
            }
        });
    }
    groups.number(|state| varies(state) || accepting[state])
}

fn entries(nfa: &Nfa, activities: &[Activity], accepting: &[bool]) -> impl Iterator<Item = Entry> {
    let varies = |state: &NfaStateId| activities[state.index()] == Activity::Varies;
    let start = nfa.start_states().iter().filter(varies);
    let start = start.map(|target| Entry { when: Activity::AtStart, symbol: None, target });
    start.chain(nfa.states().filter(move |state| !varies(state)).flat_map(move |state| {
        let reading = nfa.transitions(state).iter().map(|&(symbol, to)| (Some(symbol), to));
        let silent = nfa.epsilon_targets(state).iter().map(|&to| (None, to));
        let moves = reading.chain(silent).filter(move |(_, to)| varies(to));
        let when = activities[state.index()];
        (moves.chain(accepting[state.index()].then_some((None, state))))
            .map(move |(symbol, target)| Entry { when, symbol, target })
    }))
}

/// Each group's root is its least member.
struct UnionFind(Vec<u32>);

impl UnionFind {
    fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    #[inline]
    fn root(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    #[inline]
    fn join(&mut self, left: u32, right: u32) {
        let (left, right) = (self.root(left), self.root(right));
        self.0[left.max(right) as usize] = left.min(right);
    }

    /// The number of each member's group, and the count of groups. Those whose root is not
    /// `wanted` get [`NO_PART`].
    fn number(self, wanted: impl Fn(usize) -> bool) -> (Vec<u32>, usize) {
        let (Self(mut numbers), mut count) = (self, 0);
        for member in 0..numbers.len() {
            numbers[member] = match numbers[member] as usize {
                parent if parent < member => numbers[parent],
                _ if wanted(member) => {
                    count += 1;
                    count - 1
                }
                _ => NO_PART,
            };
        }
        (numbers, count as usize)
    }
}
