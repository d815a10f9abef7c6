//! Checks a proof from its last step to its first, holding only the clauses that are still needed.
//!
//! The checker holds input clauses and *claims*, and together they are always unsatisfiable. At first the only claim is
//! the empty clause. Adding a clause keeps that so. Taking a claim away does too, if it is redundant by the remaining
//! clauses: any model of those would give one of all. So once no claim is left, the formula is unsatisfiable.

use resolint_plugin_api::{ClauseIndex, FormulaView, Hint, Lit, Mapping};

use crate::live::LiveChecker;

/// Hints cite slots, which the checker gives out. Memory is in proportion to the clauses that it holds.
pub struct BackwardChecker<'a> {
    formula: FormulaView<'a>,
    held: LiveChecker,
    /// By slot.
    is_claim: Vec<bool>,
    free_slots: Vec<ClauseIndex>,
    claims: usize,
    lemma: Vec<Lit>,
}

impl<'a> BackwardChecker<'a> {
    /// The slot of the first claim.
    pub const EMPTY_CLAUSE: ClauseIndex = ClauseIndex::new(0);

    pub fn new(formula: FormulaView<'a>) -> Self {
        let (is_claim, free_slots, lemma) = Default::default();
        let mut checker = Self {
            formula,
            held: LiveChecker::without_clauses(formula),
            is_claim,
            free_slots,
            claims: 0,
            lemma,
        };
        checker.claim(&[]);
        checker
    }

    pub fn formula(&self) -> FormulaView<'a> {
        self.formula
    }

    /// Every claim has been proved.
    pub fn is_verified(&self) -> bool {
        self.claims == 0
    }

    /// Gives a slot to the clause at this position of the formula.
    pub fn use_input(&mut self, position: usize) -> ClauseIndex {
        self.hold(self.formula.clauses.row(position), false)
    }

    /// Gives a slot to a lemma, which steps may cite until it is proved.
    pub fn claim(&mut self, lemma: &[Lit]) -> ClauseIndex {
        self.hold(lemma, true)
    }

    /// Checks a claim by the other clauses, and frees its slot if it holds. Without a witness, RAT is tried on
    /// `pivot`, or else on the first literal.
    pub fn prove(
        &mut self,
        slot: ClauseIndex,
        pivot: Option<Lit>,
        witness: &[Mapping],
        hints: &[Hint],
    ) -> bool {
        if self.is_claim.get(slot.index()) != Some(&true) {
            return false;
        }
        self.lemma.clear();
        self.lemma.extend(self.held.literals(slot));
        if let Some(position) = self.lemma.iter().position(|&literal| Some(literal) == pivot) {
            self.lemma.swap(0, position);
        }
        self.held.delete(slot);
        if self.held.check(slot, &self.lemma, witness, hints).is_err() {
            self.held.assume(slot, &self.lemma);
            return false;
        }
        self.is_claim[slot.index()] = false;
        self.free_slots.push(slot);
        self.claims -= 1;
        true
    }

    fn hold(&mut self, literals: &[Lit], is_claim: bool) -> ClauseIndex {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.is_claim.push(false);
            ClauseIndex::new(self.is_claim.len() - 1)
        });
        self.held.assume(slot, literals);
        self.is_claim[slot.index()] = is_claim;
        self.claims += usize::from(is_claim);
        slot
    }
}

#[cfg(test)]
mod tests {
    use resolint_plugin_api::Formula;

    use super::*;

    fn literals(numbers: &[i32]) -> Vec<Lit> {
        Formula::from_dimacs([numbers]).clauses[0].to_vec()
    }

    fn prove(checker: &mut BackwardChecker<'_>, slot: ClauseIndex, cited: &[ClauseIndex]) -> bool {
        checker.prove(slot, None, &[], &cited.iter().copied().map(Hint::new).collect::<Vec<_>>())
    }

    #[test]
    fn the_verdict_waits_for_the_last_claim() {
        let formula = Formula::from_dimacs([&[1, 2][..], &[1, -2], &[-1, 2], &[-1, -2]]);
        let checker = &mut BackwardChecker::new(formula.view());
        let [a, b, c, d] = [0, 1, 2, 3].map(|position| checker.use_input(position));
        let unit = checker.claim(&literals(&[1]));
        assert!(!prove(checker, BackwardChecker::EMPTY_CLAUSE, &[unit, c]));
        assert!(prove(checker, BackwardChecker::EMPTY_CLAUSE, &[unit, c, d]));
        assert!(!prove(checker, BackwardChecker::EMPTY_CLAUSE, &[unit, c, d]), "it is proved once");
        assert!(!prove(checker, a, &[unit]), "an input is no claim");
        assert!(!prove(checker, unit, &[unit]), "a claim cannot cite itself");
        assert!(!checker.is_verified());
        assert!(prove(checker, unit, &[a, b]) && checker.is_verified());
    }

    #[test]
    fn claims_cannot_prove_each_other() {
        let formula = Formula::from_dimacs([&[-1][..]]);
        let checker = &mut BackwardChecker::new(formula.view());
        let input = checker.use_input(0);
        let [one, other] = [(); 2].map(|()| checker.claim(&literals(&[1])));
        assert!(
            prove(checker, BackwardChecker::EMPTY_CLAUSE, &[input, one]) && prove(checker, one, &[other])
        );
        assert!(!prove(checker, other, &[one]));
        assert!(!prove(checker, other, &[]), "the input is a RAT candidate");
        assert!(!checker.is_verified());
    }

    #[test]
    fn a_claim_is_a_rat_candidate_until_it_is_proved() {
        let formula = Formula::default();
        let checker = &mut BackwardChecker::new(formula.view());
        let [plus, minus] = [7, -7].map(|number| checker.claim(&literals(&[number])));
        assert!(prove(checker, BackwardChecker::EMPTY_CLAUSE, &[plus, minus]));
        assert!(!prove(checker, plus, &[]) && !prove(checker, minus, &[]));
        let wide = checker.claim(&literals(&[7, 8]));
        let absent = literals(&[9])[0];
        assert!(prove(checker, wide, &[plus]));
        assert!(!checker.prove(plus, Some(absent), &[], &[]), "a pivot must be in the claim");
        assert!(!checker.is_verified());
    }
}
