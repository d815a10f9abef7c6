//! Numbers the assignments of one search, so that sets of them are a few words.

use resolint_plugin_api::Lit;

use crate::bits::Bits;

/// The node of every literal that the search has no reason for.
pub const UNKNOWN: usize = 0;
pub const CONFLICT: usize = 1;
/// In a part of a long chain, the node of all literals that are false before it.
pub const EARLIER: usize = 2;
/// The first node that stands for one false literal.
pub const FIRST: usize = 3;
pub const MOST_NODES: usize = 512;

pub struct Nodes {
    /// By the literal that is false.
    numbers: Vec<u16>,
    literals: Vec<Lit>,
}

impl Nodes {
    pub fn new(variables: u32) -> Self {
        let mut numbers = vec![UNKNOWN as u16; Lit::table_len(variables)];
        // The unit of a chain's last link.
        let conflict = !Lit::default();
        numbers[conflict.index()] = CONFLICT as u16;
        Self { numbers, literals: vec![conflict; FIRST] }
    }

    pub fn count(&self) -> usize {
        self.literals.len()
    }

    #[inline]
    pub fn of(&self, literal: Lit) -> usize {
        self.numbers[literal.index()].into()
    }

    #[inline]
    pub fn literal(&self, node: usize) -> Lit {
        self.literals[node]
    }

    /// Does nothing if the literal has a node, or if there are [`MOST_NODES`].
    #[inline]
    pub fn add(&mut self, literal: Lit) {
        if self.of(literal) == UNKNOWN && self.count() < MOST_NODES {
            self.numbers[literal.index()] = self.count() as u16;
            self.literals.push(literal);
        }
    }

    /// For a literal that shares [`EARLIER`] or [`UNKNOWN`].
    #[inline]
    pub fn set(&mut self, literal: Lit, node: usize) {
        self.numbers[literal.index()] = node as u16;
    }

    /// Forgets the literals that were added.
    pub fn clear(&mut self) {
        for literal in self.literals.drain(FIRST..) {
            self.numbers[literal.index()] = UNKNOWN as u16;
        }
    }

    /// The node that a clause implies, and those it needs for that. It is a conflict if it has lost its
    /// unit, or if the unit is assumed false.
    #[inline(always)]
    pub fn read<const WORDS: usize>(&self, clause: &[Lit], unit: Lit) -> (usize, Bits<WORDS>) {
        let (mut premises, mut has_unit) = (Bits::NONE, false);
        for &literal in clause {
            let node = self.of(literal);
            let is_unit = (literal == unit) & (node == UNKNOWN);
            has_unit |= is_unit;
            // No literal has the conflict's node, so that can take the unit without a branch.
            premises.insert(node + usize::from(is_unit) * CONFLICT);
        }
        premises.remove(CONFLICT);
        (if has_unit { self.of(!unit) } else { CONFLICT }, premises)
    }
}
