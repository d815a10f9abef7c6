//! Decides whether few clauses of a set can be unsatisfiable together.
//!
//! Clauses are unsatisfiable when each assignment falsifies one of them, so a smallest unsatisfiable
//! subset is a smallest cover of all assignments. With few variables, a clause is the bit set of the
//! assignments that falsify it, and the search is direct. With more, the bits stand for a sample that
//! grows by a model of each cover that turns out satisfiable: the implicit hitting sets of Ignatiev
//! et al., "Smallest MUS Extraction with Minimal Hitting Set Dualization". What cannot cover a sample
//! cannot cover all, so "no" is always right, and only "no" prunes.

use std::array;

use super::bits::{BitClause, Set};

/// How many models one question may add before the answer is "perhaps".
const MOST_REFINEMENTS: usize = 8;

/// A set of assignments.
#[derive(Clone, Copy)]
struct Points<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Points<WORDS> {
    const NONE: Self = Self([0; WORDS]);
    const CAPACITY: usize = 64 * WORDS;

    #[inline]
    fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    fn with(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] | other.0[word]))
    }

    #[inline]
    fn common(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] & other.0[word]))
    }

    #[inline]
    fn without(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    #[inline]
    fn first(self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    #[inline]
    fn contains(&self, point: usize) -> bool {
        self.0[point / 64] >> (point % 64) & 1 == 1
    }

    fn set(&mut self, point: usize, present: bool) {
        let word = &mut self.0[point / 64];
        *word = *word & !(1 << (point % 64)) | u64::from(present) << (point % 64);
    }
}

/// Up to 64 clauses, each with the assignments that falsify it.
pub struct Cover<const WORDS: usize> {
    clauses: [BitClause; Set::CAPACITY],
    falsifying: [Points<WORDS>; Set::CAPACITY],
    /// By the bit of a literal.
    falsifying_literal: [Points<WORDS>; 2 * BitClause::VARIABLES],
    all: Points<WORDS>,
    /// How many assignments have been sampled; `None` if there was room for all.
    sampled: Option<usize>,
    pub work: usize,
}

impl<const WORDS: usize> Cover<WORDS> {
    pub fn new(variables: usize) -> Self {
        let is_direct = variables <= Points::<WORDS>::CAPACITY.ilog2() as usize;
        let mut cover = Self {
            clauses: [BitClause::default(); Set::CAPACITY],
            falsifying: [Points::NONE; Set::CAPACITY],
            falsifying_literal: [Points::NONE; 2 * BitClause::VARIABLES],
            all: Points::NONE,
            sampled: (!is_direct).then_some(0),
            work: 0,
        };
        for point in (0..1 << variables).take_while(|_| is_direct) {
            cover.set_point(point, variables, |variable| point >> variable & 1 == 1);
        }
        cover
    }

    fn set_point(&mut self, point: usize, variables: usize, is_true: impl Fn(usize) -> bool) {
        self.all.set(point, true);
        for variable in 0..variables {
            self.falsifying_literal[variable].set(point, !is_true(variable));
            self.falsifying_literal[variable + BitClause::VARIABLES].set(point, is_true(variable));
        }
        self.work += variables / 2;
    }

    #[inline]
    pub fn set_clause(&mut self, position: usize, clause: BitClause) {
        self.clauses[position] = clause;
        self.falsifying[position] =
            clause.bits().fold(self.all, |points, bit| points.common(self.falsifying_literal[bit]));
    }

    /// False only if no unsatisfiable set of at most `most` clauses lies between `required` and `allowed`.
    #[inline]
    pub fn may_refute(&mut self, required: Set, allowed: Set, most: usize) -> bool {
        let Some(spare) = most.checked_sub(required.len()) else { return false };
        for _ in 0..MOST_REFINEMENTS {
            let open =
                required.members().fold(self.all, |open, clause| open.without(self.falsifying[clause]));
            let Some(added) = self.complete(open, allowed.without(required), spare) else { return false };
            if self.sampled.is_none() || !self.refine(required.with(added), allowed) {
                break;
            }
        }
        true
    }

    /// At most `spare` of the allowed clauses that cover `open`. It recurses at most `spare` deep.
    fn complete(&mut self, mut open: Points<WORDS>, mut allowed: Set, spare: usize) -> Option<Set> {
        if open.is_empty() {
            return Some(Set::default());
        }
        let [mut once, mut twice, mut thrice] = [Points::NONE; 3];
        for points in allowed.members().map(|clause| self.falsifying[clause]) {
            thrice = thrice.with(twice.common(points));
            twice = twice.with(once.common(points));
            once = once.with(points);
            self.work += 1;
        }
        if !open.without(once).is_empty() {
            return None;
        }
        let lone = open.without(twice);
        let forced = allowed.filter(|clause| !self.falsifying[clause].common(lone).is_empty());
        let spare = spare.checked_sub(forced.len())?;
        open = forced.members().fold(open, |open, clause| open.without(self.falsifying[clause]));
        let Some(point) = open.without(thrice).first().or(open.first()) else { return Some(forced) };
        let spare = spare.checked_sub(1)?;
        allowed = allowed.filter(|clause| !self.falsifying[clause].common(open).is_empty());
        allowed.filter(|clause| self.falsifying[clause].contains(point)).members().find_map(|clause| {
            allowed = allowed.without(Set::of(clause));
            let rest = self.complete(open.without(self.falsifying[clause]), allowed, spare)?;
            Some(rest.with(forced).with(Set::of(clause)))
        })
    }

    /// Samples a model of `chosen` that falsifies few allowed clauses. False if there is none.
    fn refine(&mut self, mut chosen: Set, allowed: Set) -> bool {
        let Some(mut model) = self.satisfy(chosen, BitClause::default()) else { return false };
        for clause in allowed.without(chosen).members() {
            let more = chosen.with(Set::of(clause));
            if let Some(better) =
                self.satisfy(Set::of(clause), model).or_else(|| self.satisfy(more, BitClause::default()))
            {
                (chosen, model) = (more, better);
            }
        }
        let sampled = self.sampled.unwrap_or(0);
        self.sampled = Some(sampled + 1);
        let is_true = |variable| BitClause::unit(variable).subsumes(model);
        self.set_point(sampled % Points::<WORDS>::CAPACITY, BitClause::VARIABLES, is_true);
        for position in 0..Set::CAPACITY {
            self.set_clause(position, self.clauses[position]);
        }
        self.work += Set::CAPACITY;
        true
    }

    /// True literals that extend `model` and satisfy the clauses. It recurses once for each variable.
    fn satisfy(&mut self, clauses: Set, model: BitClause) -> Option<BitClause> {
        self.work += clauses.len();
        let clauses = clauses.filter(|clause| self.clauses[clause].without(model) == self.clauses[clause]);
        let rests = clauses.members().map(|clause| self.clauses[clause].without(model.negated()));
        let Some(narrowest) = rests.min_by_key(|rest| rest.width()) else { return Some(model) };
        let mut model = model;
        narrowest.bits().map(BitClause::unit).find_map(|literal| {
            let extended = self.satisfy(clauses, model.with(literal));
            model = model.with(literal.negated());
            extended
        })
    }
}
