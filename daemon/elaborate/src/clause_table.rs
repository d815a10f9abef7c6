//! Finds the clauses that have the same set of literals.

use hashbrown::{HashTable, hash_table};
use resolint_formats::{Role, UnelaboratedProof};
use resolint_plugin_api::{ClauseIndex, FormulaView, Lit};

use crate::clauses::{Clauses, LiteralSet};

/// The first clause with some set of literals.
struct Entry {
    clause: ClauseIndex,
    size: u32,
    hash: u32,
}

/// Fills in [`UnelaboratedProof::first_equals`].
pub struct ClauseTable {
    entries: HashTable<Entry>,
    sought: LiteralSet,
}

impl Default for ClauseTable {
    fn default() -> Self {
        Self { entries: HashTable::new(), sought: LiteralSet::new(0) }
    }
}

impl ClauseTable {
    /// To be called after each row that is read. A deletion then needs no literals, which are half of a DRAT proof.
    #[inline]
    pub fn match_last_row(&mut self, formula: FormulaView<'_>, proof: &mut UnelaboratedProof) {
        let clauses = Clauses { inputs: formula.clauses, rows: proof.clauses.view() };
        self.match_rest(clauses, &proof.roles, &mut proof.first_equals);
        if proof.roles.last() == Some(&Role::Deletion) {
            proof.clauses.truncate(proof.roles.len() - 1);
            proof.clauses.close_row();
        }
    }

    /// Lengthens `first_equals` to all of `clauses`.
    pub(crate) fn match_rest(
        &mut self,
        clauses: Clauses<'_>,
        roles: &[Role],
        first_equals: &mut Vec<ClauseIndex>,
    ) {
        self.entries
            .reserve(clauses.inputs.len().saturating_sub(first_equals.len()), |entry| widen(entry.hash));
        for clause in (first_equals.len()..clauses.len()).map(ClauseIndex::new) {
            let is_added = clauses.row_of(clause).is_none_or(|row| roles[row].is_lemma());
            first_equals.push(self.first_equal(clauses, clause, is_added));
        }
    }

    /// `clause` itself if no earlier one has its literals. With `is_added`, later ones can then find it.
    #[inline]
    pub(crate) fn first_equal(
        &mut self,
        clauses: Clauses<'_>,
        clause: ClauseIndex,
        is_added: bool,
    ) -> ClauseIndex {
        let stated = clauses.literals(clause);
        self.sought.make_room(stated);
        let literals = self.sought.load(stated);
        let (size, hash) = (literals.len() as u32, (hash_of_set(literals) >> 32) as u32);
        let is_sought = |entry: &Entry| {
            (entry.hash, entry.size) == (hash, size)
                && clauses.literals(entry.clause).iter().all(|&literal| self.sought.contains(literal))
        };
        match self.entries.entry(widen(hash), is_sought, |entry| widen(entry.hash)) {
            hash_table::Entry::Occupied(first) => return first.get().clause,
            hash_table::Entry::Vacant(room) if is_added => _ = room.insert(Entry { clause, size, hash }),
            hash_table::Entry::Vacant(_) => {}
        }
        clause
    }
}

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// The same for any order of the literals.
#[inline]
pub(crate) fn hash_of_set(literals: &[Lit]) -> u64 {
    literals.iter().fold(0, |sum: u64, &literal| sum.wrapping_add(scramble(literal)))
}

/// Not linear, or clauses with equal sums of literals would collide.
fn scramble(literal: Lit) -> u64 {
    let product = u64::from(literal.code()).wrapping_mul(GOLDEN_RATIO);
    (product ^ product >> 32).wrapping_mul(GOLDEN_RATIO)
}

/// The table reads both the lowest and the highest bits.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
