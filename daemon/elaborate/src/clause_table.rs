//! Finds clauses by their set of literals.

use hashbrown::{HashTable, hash_table};
use resolint_plugin_api::{ClauseIndex, Lit};

use crate::clauses::{Clauses, LiteralSet};

/// One clause stands for all copies of its literal set.
pub(crate) struct Copies {
    pub clause: ClauseIndex,
    pub count: u32,
    size: u32,
    hash: u32,
}

pub(crate) struct ClauseTable<'a> {
    clauses: Clauses<'a>,
    entries: HashTable<Copies>,
    sought: LiteralSet,
}

impl<'a> ClauseTable<'a> {
    /// Starts with the input clauses.
    pub fn of_inputs(clauses: Clauses<'a>, variables: u32) -> Self {
        let entries = HashTable::with_capacity(clauses.inputs.len());
        let mut table = Self { clauses, entries, sought: LiteralSet::new(variables) };
        for clause in clauses.input_indices() {
            table.insert(clause);
        }
        table
    }

    /// Counts a copy, and returns the clause that stands for it: `clause` itself if it is new.
    pub fn insert(&mut self, clause: ClauseIndex) -> ClauseIndex {
        let (size, hash) = self.seek(clause);
        let is_sought = |entry: &Copies| matches(entry, hash, &self.sought, self.clauses);
        let entry = self.entries.entry(widen(hash), is_sought, |entry| widen(entry.hash));
        let copies = entry.or_insert(Copies { clause, count: 0, size, hash }).into_mut();
        copies.count += 1;
        copies.clause
    }

    /// The entry with the same literals as `clause`.
    pub fn find(&mut self, clause: ClauseIndex) -> Option<hash_table::OccupiedEntry<'_, Copies>> {
        let (_, hash) = self.seek(clause);
        self.entries.find_entry(widen(hash), |entry| matches(entry, hash, &self.sought, self.clauses)).ok()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Copies> {
        self.entries.iter()
    }

    fn seek(&mut self, clause: ClauseIndex) -> (u32, u32) {
        let literals = self.sought.load(self.clauses.literals(clause));
        let sum = literals.iter().fold(0, |sum: u64, &literal| sum.wrapping_add(scramble(literal)));
        (literals.len() as u32, (sum >> 32) as u32)
    }
}

fn matches(entry: &Copies, hash: u32, sought: &LiteralSet, clauses: Clauses<'_>) -> bool {
    entry.hash == hash
        && entry.size as usize == sought.members().len()
        && clauses.literals(entry.clause).iter().all(|&literal| sought.contains(literal))
}

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// Not linear, or clauses with equal sums of literals would collide.
fn scramble(literal: Lit) -> u64 {
    let product = u64::from(literal.code()).wrapping_mul(GOLDEN_RATIO);
    (product ^ product >> 32).wrapping_mul(GOLDEN_RATIO)
}

/// The table reads both the lowest and the highest bits.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
