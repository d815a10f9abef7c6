//! Finds a clause within a set of literals, with the filters of Amjad, "Compressing Propositional
//! Refutations Using Subsumption".

use resolint_common::{Cursors, LiteralLists};
use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit,
    sdk::rewriting::{Clauses, Marks},
};

/// Only this many of the newest clauses of a list are tried, or the time would be quadratic.
const NEWEST_BY_LEAST_LITERAL: usize = 1024;
const NEWEST_BY_PIVOT: usize = 128;

/// The set of literals that a subsuming clause must lie within.
pub struct Target {
    literals: Marks,
    /// How many of the literals set each bit of the signature.
    counts: [u32; 64],
    signature: u64,
}

fn bit(literal: Lit) -> usize {
    (literal.code().wrapping_mul(0x9E37_79B9) >> 26) as usize
}

impl Target {
    pub fn new(variables: u32) -> Self {
        Self { literals: Marks::new(variables), counts: [0; 64], signature: 0 }
    }

    pub fn clear(&mut self) {
        self.literals.clear();
        (self.counts, self.signature) = ([0; 64], 0);
    }

    #[inline]
    pub fn extend(&mut self, literals: &[Lit]) {
        for &literal in literals {
            self.counts[bit(literal)] += u32::from(self.literals.insert(literal));
            self.signature |= 1 << bit(literal);
        }
    }

    /// The literal must be in the set.
    #[inline]
    pub fn remove(&mut self, literal: Lit) {
        self.literals.remove(literal);
        self.counts[bit(literal)] -= 1;
        self.signature &= !(u64::from(self.counts[bit(literal)] == 0) << bit(literal));
    }
}

/// Packed, since padding would be a quarter of the index.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    /// A bit for each literal. If one is missing from the target's, so is the literal.
    signature: u64,
    clause: ClauseIndex,
}

pub struct Index {
    /// How often each literal occurs. The least literal of a clause is its rarest.
    occurrences: Vec<u32>,
    by_least_literal: LiteralLists<Entry>,
    /// Empty unless resolvents are to be looked up.
    by_any_literal: LiteralLists<Entry>,
    for_resolvents: bool,
    /// A long clause is tried for resolvent after resolvent, and mostly fails at the same literal.
    cursors: Cursors,
    tried: usize,
}

impl Index {
    pub fn new(derivation: Derivation<'_>, variables: u32, for_resolvents: bool) -> Self {
        let mut occurrences = vec![0_u32; Lit::table_len(variables)];
        for literal in derivation.formula.clauses.items().iter().chain(derivation.proof.lemmas.items()) {
            occurrences[literal.index()] = occurrences[literal.index()].saturating_add(1);
        }
        Self {
            occurrences,
            by_least_literal: LiteralLists::new(variables),
            by_any_literal: LiteralLists::new(variables),
            for_resolvents,
            cursors: Cursors::default(),
            tried: 0,
        }
    }

    pub fn add(&mut self, clauses: &Clauses, clause: ClauseIndex) {
        let literals = &clauses[clause];
        let entry =
            Entry { signature: literals.iter().fold(0, |bits, &literal| bits | 1 << bit(literal)), clause };
        if let Some(&least) = literals.iter().min_by_key(|literal| self.occurrences[literal.index()]) {
            self.by_least_literal.push(least, entry);
        }
        if self.for_resolvents {
            for &literal in literals {
                if self.by_any_literal[literal].len() == 2 * NEWEST_BY_PIVOT {
                    self.by_any_literal.remove_oldest(literal, NEWEST_BY_PIVOT);
                }
                self.by_any_literal.push(literal, entry);
            }
        }
        self.tried += 8 * literals.len();
    }

    /// The shortest clause within a lemma, whose literals `target` holds. Such a clause has its
    /// least literal among them.
    pub fn subsuming_lemma(
        &mut self,
        clauses: &Clauses,
        lemma: &[Lit],
        target: &Target,
    ) -> Option<ClauseIndex> {
        let lists =
            lemma.iter().map(|&literal| newest(&self.by_least_literal[literal], NEWEST_BY_LEAST_LITERAL));
        self.tried += lists.clone().map(|list| 8 + list.len()).sum::<usize>();
        lists
            .filter_map(|list| shortest_within(clauses, list, target, &mut self.cursors))
            .min_by_key(|&found| clauses[found].len())
    }

    /// The shortest clause within a resolvent that has the literal to be resolved next. One without
    /// that literal would subsume the next resolvent too, and be found there.
    #[inline]
    pub fn subsuming_resolvent(
        &mut self,
        clauses: &Clauses,
        pivot: Lit,
        target: &Target,
    ) -> Option<ClauseIndex> {
        let list = newest(&self.by_any_literal[pivot], NEWEST_BY_PIVOT);
        self.tried += 8 + list.len();
        shortest_within(clauses, list, target, &mut self.cursors)
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.tried) / 16
    }
}

fn newest(list: &[Entry], count: usize) -> &[Entry] {
    &list[list.len().saturating_sub(count)..]
}

#[inline]
fn shortest_within(
    clauses: &Clauses,
    list: &[Entry],
    target: &Target,
    cursors: &mut Cursors,
) -> Option<ClauseIndex> {
    let likely =
        list.iter().filter(|entry| entry.signature & !target.signature == 0).map(|entry| entry.clause);
    let is_missing = |literal| !target.literals.contains(literal);
    let within = likely.filter(|&clause| cursors.find(clause, &clauses[clause], is_missing).is_none());
    within.min_by_key(|&clause| clauses[clause].len())
}
