//! Gives a solver some clauses under other names, and reads its proof back.
//!
//! A solver's own seed changes its proof little; the order of variables and clauses changes it much.

use crate::{ClauseIndex, Derivation, Hint, Lit, Origin, Proof, ProofView, Var, sdk::Solver};

/// A permutation of the variables.
pub struct Renaming {
    /// For each of our variables, the solver's.
    theirs: Vec<Var>,
    /// For each of the solver's variables, ours.
    ours: Vec<Var>,
}

impl Renaming {
    /// `theirs` has the solver's name for each variable, from the unused variable 0 on.
    pub fn new(theirs: Vec<Var>) -> Self {
        let mut ours = theirs.clone();
        (0..).zip(&theirs).for_each(|(number, name)| ours[name.index()] = Var::new(number));
        Self { theirs, ours }
    }

    /// The renaming that has our names for the solver's.
    pub fn inverse(self) -> Self {
        Self { theirs: self.ours, ours: self.theirs }
    }

    /// The solver's name for a variable.
    pub fn name_of(&self, variable: Var) -> Var {
        self.theirs[variable.index()]
    }

    /// Adds the `given` clauses to a solver that has none yet.
    pub fn load(&self, solver: &mut Solver, derivation: Derivation<'_>, given: &[ClauseIndex]) {
        let mut literals = Vec::new();
        for &clause in given {
            literals.clear();
            literals.extend(derivation.clause(clause).iter().map(|&literal| rename(&self.theirs, literal)));
            solver.add_clause(&literals);
        }
    }

    /// Appends the steps that the solver has `traced` from the `given` clauses to `proof`, whose
    /// formula has `input_count` clauses. They have no origin.
    pub fn append_traced(
        &self,
        proof: &mut Proof,
        input_count: usize,
        given: &[ClauseIndex],
        traced: ProofView<'_>,
    ) {
        let first_lemma = input_count + proof.len();
        let cite = |hint: &Hint| match hint.index().checked_sub(given.len()) {
            Some(step) => Hint::new(ClauseIndex::new(first_lemma + step)),
            None => Hint::new(given[hint.index()]),
        };
        for (lemma, hints) in traced.lemmas.iter().zip(traced.hints.iter()) {
            proof.lemmas.push(lemma.iter().map(|&literal| rename(&self.ours, literal)));
            proof.hints.push(hints.iter().map(cite));
            proof.origins.push(Origin::NONE);
        }
    }
}

#[inline]
fn rename(names: &[Var], literal: Lit) -> Lit {
    names[literal.var().index()].lit(!literal.is_negative())
}
