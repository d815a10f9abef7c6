//! A growing list for each literal, all in one array.
//!
//! In a large formula most literals are in one clause or two. A `Vec` of its own then takes 72 bytes
//! to hold a watch of 8, and a list here takes 20.

use std::ops::{Index, IndexMut, Range};

use resolint_plugin_api::Lit;

/// A full list moves to a block of twice the size, and leaves its old block to the next that needs one.
pub struct LiteralLists<T> {
    /// For each literal, the start, length and capacity of its list. A table of plain zeros takes no
    /// memory until it is written to.
    blocks: Vec<[u32; 3]>,
    items: Vec<T>,
    /// The starts of the unused blocks, by the logarithm of their capacity.
    vacant: [Vec<u32>; u32::BITS as usize],
}

const LENGTH: usize = 1;
const CAPACITY: usize = 2;

impl<T: Copy> LiteralLists<T> {
    pub fn new(variables: u32) -> Self {
        Self {
            blocks: vec![[0; 3]; Lit::table_len(variables)],
            items: Vec::new(),
            vacant: Default::default(),
        }
    }

    #[inline]
    pub fn push(&mut self, literal: Lit, item: T) {
        self.push_each(&[(literal, item)]);
    }

    /// Adds each item to the list of its literal.
    #[inline]
    pub fn push_each(&mut self, entries: &[(Lit, T)]) {
        let (mut blocks, mut items) = (&mut self.blocks[..], &mut self.items[..]);
        for &(literal, item) in entries {
            if blocks[literal.index()][LENGTH] == blocks[literal.index()][CAPACITY] {
                self.grow(literal, item);
                (blocks, items) = (&mut self.blocks[..], &mut self.items[..]);
            }
            let [start, length, _] = &mut blocks[literal.index()];
            let end = *start + *length;
            *length += 1;
            items[end as usize] = item;
        }
    }

    #[cold]
    fn grow(&mut self, literal: Lit, filler: T) {
        let [old_start, length, old_capacity] = self.blocks[literal.index()];
        let capacity = old_capacity.saturating_mul(2).max(1);
        let start = self.vacant[capacity.ilog2() as usize].pop().unwrap_or_else(|| {
            let start = self.items.len() as u32;
            let end = start.checked_add(capacity).expect("the lists hold fewer than 2^32 items");
            self.items.resize(end as usize, filler);
            start
        });
        if let Some(logarithm) = old_capacity.checked_ilog2() {
            let old = self.range(literal);
            self.items.copy_within(old, start as usize);
            self.vacant[logarithm as usize].push(old_start);
        }
        self.blocks[literal.index()] = [start, length, capacity];
    }

    /// Keeps the first `length` items.
    #[inline]
    pub fn truncate(&mut self, literal: Lit, length: usize) {
        let old = &mut self.blocks[literal.index()][LENGTH];
        *old = length.min(*old as usize) as u32;
    }

    /// Removes the first `count` items.
    pub fn remove_oldest(&mut self, literal: Lit, count: usize) {
        self[literal].copy_within(count.., 0);
        self.blocks[literal.index()][LENGTH] -= count as u32;
    }

    #[inline]
    fn range(&self, literal: Lit) -> Range<usize> {
        let [start, length, _] = self.blocks[literal.index()];
        start as usize..start as usize + length as usize
    }
}

impl<T: Copy> Index<Lit> for LiteralLists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, literal: Lit) -> &[T] {
        &self.items[self.range(literal)]
    }
}

impl<T: Copy> IndexMut<Lit> for LiteralLists<T> {
    #[inline]
    fn index_mut(&mut self, literal: Lit) -> &mut [T] {
        let range = self.range(literal);
        &mut self.items[range]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_keep_their_items_while_they_trade_blocks() {
        let [first, second] = [1, -1].map(Lit::from_dimacs);
        let mut lists = LiteralLists::new(1);
        (0..5).for_each(|item| lists.push(first, item));
        (10..14).for_each(|item| lists.push(second, item));
        assert_eq!(lists.items.len(), 1 + 2 + 4 + 8, "the second list has the first one's old blocks");
        lists.truncate(first, 4);
        lists.remove_oldest(second, 2);
        assert_eq!([&lists[first], &lists[second]], [&[0, 1, 2, 3][..], &[12, 13]]);
    }
}
