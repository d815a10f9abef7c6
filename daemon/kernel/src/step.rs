//! The rules for one step.

use std::mem::replace;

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
    /// A literal is false if its entry equals `stamp`, so a new stamp takes back all assumptions.
    stamps: Vec<u32>,
    /// Never 0 while a step is checked.
    stamp: u32,
}

impl Assignment {
    pub fn make_room(&mut self, variables: u32) {
        self.stamps.resize(self.stamps.len().max(Lit::table_len(variables)), 0);
    }

    /// The number of hints up to the conflict, or `None` if the plain hints end without one.
    #[inline]
    pub fn check_rup(
        &mut self,
        clauses: &impl Clauses,
        lemma: &[Lit],
        hints: &[Hint],
    ) -> Result<Option<usize>, Fault> {
        if self.stamp == u32::MAX {
            self.stamps.fill(0);
            self.stamp = 0;
        }
        self.stamp += 1;
        let mut is_tautology = false;
        for &literal in lemma {
            if literal.index() >= self.stamps.len() {
                self.make_room(literal.var().number());
            }
            self.stamps[literal.index()] = self.stamp;
            is_tautology |= self.stamps[(!literal).index()] == self.stamp;
        }
        if is_tautology {
            return Ok(Some(0));
        }
        propagate(&mut self.stamps, self.stamp, clauses, hints, 0, |_| {})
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
        let (stamps, stamp) = (&mut self.stamps, self.stamp);
        // What only the present case assumes.
        let mut trail = Vec::new();
        for (candidate, literals) in candidates {
            let mut blocked = false;
            for &literal in literals.iter().filter(|&&literal| literal != !pivot) {
                if replace(&mut stamps[literal.index()], stamp) != stamp {
                    trail.push(literal);
                }
                blocked |= stamps[(!literal).index()] == stamp;
            }
            let start = case_starts.get(&candidate).copied().unwrap_or(end);
            if !blocked
                && propagate(stamps, stamp, clauses, hints, start, |literal| trail.push(literal))?.is_none()
            {
                return Err(Fault::NoConflict { candidate: Some(candidate) });
            }
            trail.drain(..).for_each(|literal| stamps[literal.index()] = 0);
        }
        Ok(())
    }
}

/// Follows the hints from `start` to the next candidate, and gives the position after the conflict.
/// `falsified` hears of each literal that becomes false.
// Apart from its caller, the loop keeps all its state in registers.
#[inline(never)]
fn propagate(
    stamps: &mut [u32],
    stamp: u32,
    clauses: &impl Clauses,
    hints: &[Hint],
    start: usize,
    mut falsified: impl FnMut(Lit),
) -> Result<Option<usize>, Fault> {
    for (position, &hint) in (start..).zip(&hints[start..]) {
        if hint.is_candidate() {
            break;
        }
        let Some(clause) = clauses.get(hint) else { return Err(Fault::UnknownClause { position }) };
        // The open literals are all the same one exactly if the OR and the AND of their codes
        // agree. This takes no branch that depends on a literal's value.
        let (mut any, mut all) = (0, u32::MAX);
        for literal in clause {
            let open = u32::from(stamps[literal.index()] == stamp).wrapping_sub(1);
            any |= literal.code() & open;
            all &= literal.code() | !open;
        }
        if any == all {
            let negation = !Lit::from_code(any);
            if replace(&mut stamps[negation.index()], stamp) != stamp {
                falsified(negation);
            }
        } else if (any, all) == (0, u32::MAX) {
            return Ok(Some(position + 1));
        } else {
            return Err(not_unit(stamps, stamp, position, clause));
        }
    }
    Ok(None)
}

#[cold]
fn not_unit(stamps: &[u32], stamp: u32, position: usize, clause: &[Lit]) -> Fault {
    let open = clause.iter().copied().filter(|literal| stamps[literal.index()] != stamp).collect();
    Fault::NotUnit { position, open }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Clauses for [Lit; 1] {
        fn get(&self, _: Hint) -> Option<&[Lit]> {
            Some(self)
        }
    }

    #[test]
    fn no_assumption_returns_when_the_stamps_start_again() {
        let (unit, hints, mut assignment) = ([Lit::from_dimacs(1)], [Hint::default()], Assignment::default());
        assert_eq!(assignment.check_rup(&unit, &unit, &hints), Ok(Some(1)));
        assignment.stamp = u32::MAX;
        assert_eq!(assignment.check_rup(&unit, &[], &hints), Ok(None));
    }
}
