//! The rules for one step: RUP and RAT.
//!
//! To check RUP, assume the lemma's literals false and take the hints in order. Each must have at most
//! one literal that is not false, called *open*. If it has one, that becomes true; if it has none, it is
//! a conflict, and the lemma is implied.
//!
//! Testing each literal would cost a branch that the processor cannot predict. So a table gives each
//! literal a *weight*: 0 if it is false, and else `OPEN` plus its code. The sum over a clause then
//! tells all that is needed:
//!
//! | Sum | The clause has |
//! |---|---|
//! | 0 | no open literal |
//! | from `OPEN` to below twice that | one, whose code is the sum less `OPEN` |
//! | more | several, or the same one repeated |

use resolint_plugin_api::{ClauseIndex, Hint, Lit};

use crate::clause::{Clause, Clauses};

/// Why a step holds.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Rule {
    /// The first `hints_used` hints lead to a conflict.
    Rup { hints_used: usize },
    /// All its cases hold: those of its witness if it has one, and else those of RAT.
    Rat,
}

/// Why a step does not hold. A `position` counts the step's hints from 0.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Fault {
    /// The hint names no clause that this step may cite.
    UnknownClause { position: usize },
    /// More than one literal of the hint is not false.
    NotUnit { position: usize, open: Vec<Lit> },
    /// The hints end without a conflict. Unless the lemma is empty, `candidate` is a live clause
    /// whose case does not hold either, or the lemma itself.
    NoConflict { candidate: Option<ClauseIndex> },
}

/// The hints of a step that holds by cases.
pub(crate) struct Cases<'a> {
    hints: &'a [Hint],
    /// Each listed candidate, ascending, with the position of its first hint.
    starts: Vec<(ClauseIndex, usize)>,
    /// How many assumptions all cases share.
    shared: usize,
}

/// Larger than the code of any literal.
const OPEN: u64 = 1 << 32;

#[inline]
fn open_weight(literal: Lit) -> u64 {
    OPEN + u64::from(literal.code())
}

/// The literals assumed false while a step is checked.
#[derive(Clone)]
pub(crate) struct Assignment {
    /// By the code of the literal.
    weights: Vec<u64>,
    /// Its first `assumed` entries are the false literals.
    trail: Vec<Lit>,
    assumed: usize,
}

/// Extends the table to the literal's variable. Variable 0 is refused, as it is the padding of clauses.
#[cold]
fn extend_weights(weights: &mut Vec<u64>, literal: Lit) -> &mut [u64] {
    assert!(literal.var().number() > 0, "variables count from 1");
    let codes = weights.len()..Lit::table_len(literal.var().number());
    weights.extend(codes.map(|code| open_weight(Lit::from_code(code as u32))));
    weights
}

impl Assignment {
    /// Makes a table for the variables of `literals`. Those of each lemma are added when it is checked.
    pub fn new(literals: &[&[Lit]]) -> Self {
        let mut assignment = Self { weights: vec![0; Lit::table_len(0)], trail: Vec::new(), assumed: 0 };
        literals.iter().for_each(|literals| assignment.add_variables(literals));
        assignment
    }

    #[inline]
    pub fn add_variables(&mut self, literals: &[Lit]) {
        let codes = literals.iter().map(|literal| literal.code());
        let (lowest, highest) = codes.fold((2, 2), |(low, high), code| (code.min(low), code.max(high)));
        for code in [lowest, highest] {
            if !(2..self.weights.len()).contains(&(code as usize)) {
                extend_weights(&mut self.weights, Lit::from_code(code));
            }
        }
    }

    /// Keeps the first `first` assumptions, which must be sorted, and takes back the others. A literal
    /// that was assumed both before and after that point stays false.
    #[inline(always)]
    fn backtrack(&mut self, first: usize) {
        let (weights, (kept, dropped)) = (&mut self.weights[..], self.trail[..self.assumed].split_at(first));
        for &literal in dropped.iter().filter(|literal| kept.binary_search(literal).is_err()) {
            weights[literal.index()] = open_weight(literal);
        }
        self.assumed = first;
    }

    #[inline]
    fn make_room(&mut self, assumptions: usize) {
        if self.trail.len() < self.assumed + assumptions {
            self.trail.resize(self.assumed + assumptions, Lit::default());
        }
    }

    /// Assumes the literals false, and returns whether that is contradictory.
    #[inline(always)]
    fn assume(&mut self, literals: &[Lit]) -> bool {
        let mut is_contradictory = false;
        let (mut weights, trail) = (&mut self.weights[..], &mut self.trail[self.assumed..][..literals.len()]);
        self.assumed += literals.len();
        for (&literal, assumed) in literals.iter().zip(trail) {
            if !(2..weights.len()).contains(&literal.index()) {
                weights = extend_weights(&mut self.weights, literal);
            }
            is_contradictory |= weights[(!literal).index()] == 0;
            (*assumed, weights[literal.index()]) = (literal, 0);
        }
        is_contradictory
    }

    /// The number of hints up to the conflict, or `None` if the plain hints end without one.
    #[inline]
    pub fn check_rup(
        &mut self,
        clauses: &impl Clauses,
        lemma: &[Lit],
        hints: &[Hint],
    ) -> Result<Option<usize>, Fault> {
        self.backtrack(0);
        self.make_room(lemma.len() + hints.len());
        if self.assume(lemma) {
            return Ok(Some(0));
        }
        self.propagate(clauses, hints, 0)
    }

    /// Goes on where [`Self::check_rup`] found no conflict, with its assumptions. The lemma is RAT if for
    /// each candidate, also assuming its other literals false leads to a conflict.
    ///
    /// `candidates` must hold every clause with the negation of `pivot`, the lemma's first literal, that
    /// this or a later step can cite.
    pub fn check_rat<'a>(
        &mut self,
        clauses: &impl Clauses,
        pivot: Lit,
        hints: &[Hint],
        candidates: impl Iterator<Item = (ClauseIndex, Clause<'a>)>,
    ) -> Result<(), Fault> {
        let (cases, mut rest) = (self.begin_cases(hints), Vec::new());
        for (candidate, clause) in candidates {
            rest.clear();
            rest.extend(clause.literals().filter(|&literal| literal != !pivot));
            self.refute_case(clauses, &cases, candidate, &rest)?;
        }
        Ok(())
    }

    /// Keeps the present assumptions for all cases.
    pub fn begin_cases<'a>(&mut self, hints: &'a [Hint]) -> Cases<'a> {
        let listed = hints.iter().zip(1..).filter(|(hint, _)| hint.is_candidate());
        let mut starts: Vec<_> = listed.map(|(hint, start)| (hint.clause(), start)).collect();
        starts.sort_unstable();
        self.trail[..self.assumed].sort_unstable();
        Cases { hints, starts, shared: self.assumed }
    }

    /// Also assumes `literals` false, which must be contradictory or lead to a conflict by the candidate's hints.
    pub fn refute_case(
        &mut self,
        clauses: &impl Clauses,
        cases: &Cases<'_>,
        candidate: ClauseIndex,
        literals: &[Lit],
    ) -> Result<(), Fault> {
        self.backtrack(cases.shared);
        self.make_room(literals.len() + cases.hints.len());
        let listed = cases.starts[..cases.starts.partition_point(|&(listed, _)| listed <= candidate)].last();
        let start =
            listed.filter(|listed| listed.0 == candidate).map_or(cases.hints.len(), |listed| listed.1);
        if !self.assume(literals) && self.propagate(clauses, cases.hints, start)?.is_none() {
            return Err(Fault::NoConflict { candidate: Some(candidate) });
        }
        Ok(())
    }

    /// Follows the hints from `start` to the next candidate, and gives the position after the conflict.
    #[inline]
    fn propagate(
        &mut self,
        clauses: &impl Clauses,
        hints: &[Hint],
        start: usize,
    ) -> Result<Option<usize>, Fault> {
        let mut position = start;
        loop {
            let (units, is_conflict) =
                follow_units(&mut self.weights, clauses, &hints[position..], &mut self.trail[self.assumed..]);
            self.assumed += units;
            position += units;
            if is_conflict {
                return Ok(Some(position + 1));
            }
            let Some(&hint) = hints.get(position).filter(|hint| !hint.is_candidate()) else {
                return Ok(None);
            };
            self.follow_repeated(clauses, hint, position)?;
            position += 1;
        }
    }

    /// Looks at a hint where [`follow_units`] stopped. It is unknown, is not unit, or is a unit whose
    /// open literal stands in it more than once.
    #[cold]
    fn follow_repeated(&mut self, clauses: &impl Clauses, hint: Hint, position: usize) -> Result<(), Fault> {
        let clause = clauses.get(hint).ok_or(Fault::UnknownClause { position })?;
        let open: Vec<_> = clause.literals().filter(|literal| self.weights[literal.index()] != 0).collect();
        if open.iter().any(|&literal| literal != open[0]) {
            return Err(Fault::NotUnit { position, open });
        }
        self.assume(&[!open[0]]);
        Ok(())
    }
}

/// Assumes the one open literal of each hint true, as far as that goes. Returns the number of those
/// hints, and whether the next is a conflict.
// Not inlined, so that the compiler keeps all the state of this loop in registers.
#[inline(never)]
fn follow_units(
    weights: &mut [u64],
    clauses: &impl Clauses,
    hints: &[Hint],
    trail: &mut [Lit],
) -> (usize, bool) {
    for (units, (&hint, assumed)) in hints.iter().zip(&mut trail[..hints.len()]).enumerate() {
        let weigh = |literals: &[Lit]| literals.iter().map(|literal| weights[literal.index()]).sum::<u64>();
        let Some(clause) = clauses.get(hint) else { return (units, false) };
        let (quads, rest) = clause.tail.as_chunks::<4>();
        let weight = quads.iter().fold(weigh(&clause.head) + weigh(rest), |sum, quad| sum + weigh(quad));
        // For a unit, clearing the bit `OPEN` leaves the code of its open literal, and flipping the lowest
        // bit negates that. Any other sum gives a number beyond the table, so one bounds check tests both.
        let negation = usize::try_from(weight ^ (OPEN | 1)).unwrap_or(usize::MAX);
        let Some(entry) = weights.get_mut(negation) else { return (units, weight == 0) };
        *entry = 0;
        *assumed = Lit::from_code(negation as u32);
    }
    (hints.len(), false)
}
