//! The blocks of states, or of symbols, that minimization splits until each is alike throughout.
//!
//! A split takes time in proportion to the elements that are singled out.

use crate::rows::Rows;

/// Where a block lies in `elements`. Its marked elements come first.
#[derive(Clone, Copy, Debug)]
struct Bounds {
    start: u32,
    marked_end: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    block: u32,
    position: u32,
}

/// Blocks are numbered in order of creation. When a block splits, the new one is the smaller part,
/// so an element changes blocks at most log₂ n times. Block 0 counts as infinitely large.
#[derive(Debug)]
pub struct Refinement {
    elements: Vec<u32>,
    places: Vec<Place>,
    blocks: Vec<Bounds>,
    touched: Vec<u32>,
}

impl Refinement {
    /// The most memory that one element needs.
    pub const BYTES_PER_ELEMENT: usize = 40;

    /// Starts with a block for each row. Only the first row may be empty.
    pub fn new(blocks: Rows<u32>) -> Self {
        let Rows { offsets, items: elements } = blocks;
        let bounds = offsets.windows(2).map(|pair| (pair[0] as u32, pair[1] as u32));
        let blocks: Vec<Bounds> =
            bounds.map(|(start, end)| Bounds { start, marked_end: start, end }).collect();
        let mut places = vec![Place::default(); elements.len()];
        for (block, bounds) in (0..).zip(&blocks) {
            for position in bounds.start..bounds.end {
                places[elements[position as usize] as usize] = Place { block, position };
            }
        }
        Self { elements, places, blocks, touched: Vec::new() }
    }

    /// The number of blocks, of which only block 0 can be empty.
    #[inline]
    pub fn block_count(&self) -> u32 {
        self.blocks.len() as u32
    }

    /// The block that holds `element`.
    #[inline]
    pub fn block_of(&self, element: u32) -> u32 {
        self.places[element as usize].block
    }

    /// The elements of a block, in no order.
    #[inline]
    pub fn members(&self, block: u32) -> &[u32] {
        let Bounds { start, end, .. } = self.blocks[block as usize];
        &self.elements[start as usize..end as usize]
    }

    /// Whether `element` will never change blocks again.
    #[inline]
    pub fn is_alone(&self, element: u32) -> bool {
        let block = self.block_of(element);
        block != 0 && self.members(block).len() == 1
    }

    /// Separates `chosen`, which has no repeats, from the other elements of each block.
    #[inline]
    pub fn split_off(&mut self, chosen: impl IntoIterator<Item = u32>) {
        chosen.into_iter().for_each(|element| self.mark(element));
        while let Some(block) = self.touched.pop() {
            self.split(block);
        }
    }

    #[inline]
    fn mark(&mut self, element: u32) {
        let Place { block, position } = self.places[element as usize];
        let bounds = &mut self.blocks[block as usize];
        if bounds.marked_end == bounds.start {
            self.touched.push(block);
        }
        let displaced = std::mem::replace(&mut self.elements[bounds.marked_end as usize], element);
        self.elements[position as usize] = displaced;
        self.places[displaced as usize].position = position;
        self.places[element as usize].position = bounds.marked_end;
        bounds.marked_end += 1;
    }

    #[inline]
    fn split(&mut self, block: u32) {
        let Bounds { start, marked_end: middle, end } = self.blocks[block as usize];
        let marked = Bounds { start, marked_end: start, end: middle };
        let unmarked = Bounds { start: middle, marked_end: middle, end };
        let marked_leave = block == 0 || middle - start <= end - middle;
        let (old, new) = if marked_leave { (unmarked, marked) } else { (marked, unmarked) };
        self.blocks[block as usize] = old;
        if new.start < new.end {
            for &element in &self.elements[new.start as usize..new.end as usize] {
                self.places[element as usize].block = self.blocks.len() as u32;
            }
            self.blocks.push(new);
        }
    }
}
