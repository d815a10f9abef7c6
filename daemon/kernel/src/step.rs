//! The rules for one step.

use resolint_plugin_api::{ClauseIndex, Hint, Lit, split_rat_hints};

/// Why a step holds.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Rule {
    /// The first `hints_used` hints lead to a conflict.
    Rup {
        hints_used: usize,
    },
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
    /// against which the step is not RAT either.
    NoConflict { candidate: Option<ClauseIndex> },
}

/// The clauses that a step may cite.
pub(crate) trait Clauses {
    fn get(&self, hint: Hint) -> Option<&[Lit]>;
}

/// The literals assumed false while a step is checked.
#[derive(Default)]
pub(crate) struct Assignment {
    is_false: Vec<bool>,
    trail: Vec<Lit>,
}

impl Assignment {
    pub fn make_room(&mut self, variables: u32) {
        self.is_false.resize(self.is_false.len().max(Lit::table_len(variables)), false);
    }

    /// The number of hints up to the conflict, or `None` if the plain hints end without one.
    #[inline]
    pub fn check_rup(
        &mut self,
        clauses: &impl Clauses,
        lemma: &[Lit],
        hints: &[Hint],
    ) -> Result<Option<usize>, Fault> {
        self.undo(0);
        if !lemma.iter().all(|&literal| self.falsify(literal)) {
            return Ok(Some(0));
        }
        self.propagate(clauses, hints, 0)
    }

    /// Goes on where [`Self::check_rup`] found no conflict. `candidates` must hold every clause with
    /// the negation of `pivot`, the lemma's first literal, that this or a later step can cite.
    pub fn check_rat<'a>(
        &mut self,
        clauses: &impl Clauses,
        pivot: Lit,
        hints: &[Hint],
        candidates: impl Iterator<Item = (ClauseIndex, &'a [Lit])>,
    ) -> Result<(), Fault> {
        let (shared, cases) = split_rat_hints(hints);
        let mut end = shared.len();
        let mut case_starts = std::collections::HashMap::new();
        for (candidate, own) in cases {
            case_starts.insert(candidate, end + 1);
            end += 1 + own.len();
        }
        let shared_trail = self.trail.len();
        for (candidate, literals) in candidates {
            let blocked = !literals.iter().all(|&literal| literal == !pivot || self.falsify(literal));
            let start = case_starts.get(&candidate).copied().unwrap_or(end);
            if !blocked && self.propagate(clauses, hints, start)?.is_none() {
                return Err(Fault::NoConflict { candidate: Some(candidate) });
            }
            self.undo(shared_trail);
        }
        Ok(())
    }

    /// Follows the hints from `start` to the next candidate. Gives the position after the conflict.
    #[inline]
    fn propagate(
        &mut self,
        clauses: &impl Clauses,
        hints: &[Hint],
        start: usize,
    ) -> Result<Option<usize>, Fault> {
        for (position, &hint) in hints.iter().enumerate().skip(start) {
            if hint.is_candidate() {
                break;
            }
            let Some(clause) = clauses.get(hint) else { return Err(Fault::UnknownClause { position }) };
            // The open literals are all the same one exactly if the OR and the AND of their codes
            // agree. This takes no branch that depends on a literal's value.
            let (mut any, mut all) = (0, u32::MAX);
            for literal in clause {
                let open = u32::from(self.is_false[literal.index()]).wrapping_sub(1);
                any |= literal.code() & open;
                all &= literal.code() | !open;
            }
            if any == all {
                self.falsify(!Lit::from_code(any));
            } else if (any, all) == (0, u32::MAX) {
                return Ok(Some(position + 1));
            } else {
                return Err(self.not_unit(position, clause));
            }
        }
        Ok(None)
    }

    #[cold]
    fn not_unit(&self, position: usize, clause: &[Lit]) -> Fault {
        let open = clause.iter().copied().filter(|literal| !self.is_false[literal.index()]).collect();
        Fault::NotUnit { position, open }
    }

    /// Returns false if the literal is already true.
    #[inline]
    fn falsify(&mut self, literal: Lit) -> bool {
        if !std::mem::replace(&mut self.is_false[literal.index()], true) {
            self.trail.push(literal);
        }
        !self.is_false[(!literal).index()]
    }

    #[inline]
    fn undo(&mut self, length: usize) {
        for literal in self.trail.drain(length..) {
            self.is_false[literal.index()] = false;
        }
    }
}
