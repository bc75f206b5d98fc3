//! A representation that is ready for one graph: all that a search needs to know about subsets.

use std::sync::Arc;

use powerset_core::Budget;
use powerset_core::raw::bits;

use super::bit_slices::BitSlices;
use super::bit_table::BitTable;
use super::diagram_walk::{DiagramGraph, DiagramWalk};
use super::edge_walk::EdgeWalk;
use super::list_slices::ListSlices;
use super::list_table::{ListTable, ListTableScratch};
use super::representation::{Encoding, Representation};
use super::roaring::{Roaring, RoaringScratch};
use super::slices::{LANES, Slices};
use super::successors::{Halt, SuccessorSink};
use crate::Error;
use crate::engine::graph::Graph;
use crate::engine::key::{Keys, Packing};

pub(in crate::engine) struct Expander<'a> {
    graph: Arc<Graph<'a>>,
    representation: Representation,
    tables: Tables,
    /// A bit for each accepting state, at the number that a key has for it.
    accepting: Vec<u64>,
    /// For lists of short numbers, the same as a byte each, which is quicker to read. Its length is
    /// a power of two.
    accepting_bytes: Vec<u8>,
}

enum Tables {
    None,
    ListTable(ListTable),
    ListSlices(ListSlices),
    BitTable(BitTable),
    BitSlices(BitSlices),
    Roaring(Box<Roaring>),
    /// In the place of the graph's edges.
    Diagrams(Arc<DiagramGraph>),
}

/// One thread's working memory for the expanders of one graph. Parts that are not used stay empty.
#[derive(Default)]
pub(in crate::engine) struct ExpanderScratch {
    edge_walk: EdgeWalk,
    list_table: ListTableScratch,
    bit_table: Vec<u32>,
    accepting_before: Vec<u32>,
    slices: Option<Box<Slices>>,
    roaring: RoaringScratch,
    diagram_walk: Option<Box<DiagramWalk>>,
}

impl<'a> Expander<'a> {
    pub(in crate::engine) fn new(
        graph: Arc<Graph<'a>>,
        representation: Representation,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let tables = match representation {
            Representation::EdgeWalk => Tables::None,
            Representation::ListTable => Tables::ListTable(ListTable::new(&graph, budget)?),
            Representation::ListSlices => Tables::ListSlices(ListSlices::new(&graph, budget)?),
            Representation::BitTable => Tables::BitTable(BitTable::new(&graph, budget)?),
            Representation::BitSlices => Tables::BitSlices(BitSlices::new(&graph, budget)?),
            Representation::Roaring => Tables::Roaring(Box::new(Roaring::new(&graph, budget)?)),
        };
        let (mut accepting, mut accepting_bytes) = (graph.accepting_bits(), Vec::new());
        if representation.encoding() == Encoding::List {
            accepting.push(0);
            let mut carry = 0;
            accepting
                .iter_mut()
                .for_each(|word| (*word, carry) = (*word << 1 | carry, *word >> 63));
            if Packing::below(graph.state_count()) == Packing::SHORT {
                let flags: &[u8] = bytemuck::cast_slice(&graph.accepting);
                accepting_bytes.resize((flags.len() + 1).next_power_of_two(), 0);
                accepting_bytes[1..=flags.len()].copy_from_slice(flags);
            }
        }
        Ok(Self { accepting, accepting_bytes, graph, representation, tables })
    }

    pub(in crate::engine) fn of_diagrams(
        graph: Arc<Graph<'a>>,
        diagrams: Arc<DiagramGraph>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let of_lists = Self::new(graph, Representation::EdgeWalk, budget)?;
        Ok(Self { tables: Tables::Diagrams(diagrams), ..of_lists })
    }

    /// Whether no two words lead to the same subset, unless that is empty.
    pub(in crate::engine) fn never_repeats(&self) -> bool {
        !matches!(self.tables, Tables::Diagrams(_)) && self.graph.is_forest()
    }

    pub(in crate::engine) fn graph(&self) -> &Arc<Graph<'a>> {
        &self.graph
    }

    pub(in crate::engine) fn representation(&self) -> Representation {
        self.representation
    }

    /// How many subsets it expands for the price of one.
    pub(in crate::engine) fn lanes(&self) -> usize {
        if self.representation.is_sliced() { LANES } else { 1 }
    }

    /// The length of every key, if that is fixed.
    pub(in crate::engine) fn key_len(&self) -> Option<usize> {
        (self.representation.encoding() == Encoding::Bitset).then(|| self.graph.words())
    }

    /// Roughly what it makes an [`ExpanderScratch`] grow to.
    pub(in crate::engine) fn scratch_bytes(&self) -> usize {
        match &self.tables {
            Tables::None => EdgeWalk::bytes(&self.graph),
            Tables::ListTable(_) | Tables::BitTable(_) => 4 * self.graph.state_count(),
            Tables::ListSlices(_) | Tables::BitSlices(_) => 2 * Slices::bytes(self.graph.words()),
            Tables::Roaring(roaring) => roaring.scratch_bytes(),
            Tables::Diagrams(diagrams) => 16 * diagrams.member_count(),
        }
    }

    /// Replaces `key` by that of some distinct, reachable states, which it may overwrite.
    pub(in crate::engine) fn encode(
        &self,
        members: &mut [u32],
        key: &mut Vec<u64>,
        budget: &Budget,
    ) -> Result<(), Error> {
        key.clear();
        if let Tables::Roaring(roaring) = &self.tables {
            roaring.encode(members, key).map_err(|_| budget.out_of_memory())?;
        } else if let Some(len) = self.key_len() {
            key.resize(len, 0);
            members.iter().for_each(|&member| bits::insert(key, member as usize));
        } else {
            members.sort_unstable();
            self.packing().pack(members.iter().copied(), |_, word| key.push(word));
        }
        key.resize(key.len().max(1), 0);
        Ok(())
    }

    /// Replaces `members` by those of a key, in any order.
    pub(in crate::engine) fn decode(&self, key: &[u64], members: &mut Vec<u32>) {
        members.clear();
        if let Tables::Roaring(roaring) = &self.tables {
            roaring.decode(key, members);
        } else if self.key_len().is_some() {
            bits::members(key.iter().copied()).for_each(|member| members.push(member as u32));
        } else {
            self.packing().unpack(key, |member| members.push(member));
        }
    }

    /// Replaces `flags` by whether each subset has an accepting member.
    pub(in crate::engine) fn acceptance(
        &self,
        scratch: &mut ExpanderScratch,
        keys: Keys<'_>,
        flags: &mut Vec<bool>,
    ) {
        flags.clear();
        let each_key = (0..keys.count()).map(|state| keys.get(state));
        match (&self.tables, self.key_len(), &self.accepting[..]) {
            (Tables::Roaring(roaring), ..) => {
                flags.extend(each_key.map(|key| roaring.is_accepting(key)))
            }
            (_, Some(1), &[accepting]) => {
                flags.extend(keys.words.iter().map(|bits| bits & accepting != 0))
            }
            (_, Some(_), accepting) => flags.extend(each_key.map(|key| {
                key.iter().zip(accepting).fold(0, |any, (bits, accepting)| any | bits & accepting)
                    != 0
            })),
            _ if self.packing() == Packing::SHORT => {
                let mask = self.accepting_bytes.len() - 1;
                let bytes = &self.accepting_bytes[..=mask];
                let accepts = |number: usize| u32::from(bytes[number & mask]);
                Self::list_acceptance(Packing::SHORT, accepts, scratch, keys, flags)
            }
            (.., bits) => {
                let accepts = |number: usize| (bits[number / 64] >> (number % 64)) as u32 & 1;
                Self::list_acceptance(Packing::LONG, accepts, scratch, keys, flags)
            }
        }
    }

    /// Counts over all words in one loop, so that the end of no key has to be predicted.
    #[inline(always)]
    fn list_acceptance(
        packing: Packing,
        accepts: impl Fn(usize) -> u32,
        scratch: &mut ExpanderScratch,
        keys: Keys<'_>,
        flags: &mut Vec<bool>,
    ) {
        let (before, mut count) = (&mut scratch.accepting_before, 0);
        before.clear();
        before.push(0);
        before.extend(keys.words_of(0..keys.count()).iter().map(|&word| {
            count += packing.fields(word).fold(0, |any, number| any | accepts(number));
            count
        }));
        let first = keys.starts[0];
        flags.extend(
            keys.starts.windows(2).map(|key| before[key[0] - first] != before[key[1] - first]),
        );
    }

    /// Passes every successor of `sources` to `out`. Unless it is sliced, they come by cell.
    pub(in crate::engine) fn expand(
        &self,
        scratch: &mut ExpanderScratch,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        let ExpanderScratch {
            edge_walk, list_table, bit_table, slices, roaring, diagram_walk, ..
        } = scratch;
        match &self.tables {
            Tables::None => {
                edge_walk.expand(&self.graph, sources, out).inspect_err(|_| edge_walk.clear())
            }
            Tables::ListTable(table) => table.expand(list_table, sources, out),
            Tables::ListSlices(sliced) => {
                sliced.expand(slices.get_or_insert_default(), sources, out)
            }
            Tables::BitTable(table) => table.expand(bit_table, sources, out),
            Tables::BitSlices(sliced) => {
                sliced.expand(slices.get_or_insert_default(), sources, out)
            }
            Tables::Roaring(sets) => {
                sets.expand(roaring, sources, out).inspect_err(|_| roaring.clear())
            }
            Tables::Diagrams(diagrams) => {
                let walk = diagram_walk.get_or_insert_with(|| Box::new(DiagramWalk::new(diagrams)));
                walk.expand(diagrams, sources, out)
            }
        }?;
        out.flush()
    }

    /// The members of one subset's successor on one class, in order.
    pub(in crate::engine) fn successor<'s>(
        &self,
        scratch: &'s mut ExpanderScratch,
        members: &[u32],
        class: usize,
    ) -> &'s [u32] {
        scratch.edge_walk.successor(&self.graph, members, class)
    }

    pub(in crate::engine) fn packing(&self) -> Packing {
        Packing::below(self.graph.state_count())
    }
}
