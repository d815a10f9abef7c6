use std::ops::Index;

use crate::{ClauseIndex, Derivation, Lit, Rows};

/// Input clauses and lemmas in one array, which spares each look-up a branch that cannot be predicted.
#[derive(Clone)]
pub struct Clauses(Rows<Lit>);

impl Clauses {
    /// The input clauses and all lemmas.
    pub fn of(derivation: Derivation<'_>) -> Self {
        let mut clauses = Self::inputs_of(derivation);
        clauses.0.append(derivation.proof.lemmas);
        clauses
    }

    /// The input clauses, with room for the lemmas.
    pub fn inputs_of(derivation: Derivation<'_>) -> Self {
        let literals = derivation.formula.clauses.items().len() + derivation.proof.lemmas.items().len();
        let mut rows = Rows::with_capacity(derivation.clause_count(), literals);
        rows.append(derivation.formula.clauses);
        Self(rows)
    }

    /// Adds a clause, and gives its index.
    #[inline]
    pub fn push(&mut self, clause: &[Lit]) -> ClauseIndex {
        self.0.push_slice(clause);
        ClauseIndex::new(self.0.len() - 1)
    }

    /// All clauses, in order.
    #[inline]
    pub fn rows(&self) -> &Rows<Lit> {
        &self.0
    }

    /// How many clauses there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// In all clauses together.
    pub fn literal_count(&self) -> usize {
        self.0.view().items().len()
    }

    pub(crate) fn into_rows(self) -> Rows<Lit> {
        self.0
    }
}

impl Index<ClauseIndex> for Clauses {
    type Output = [Lit];

    #[inline]
    fn index(&self, clause: ClauseIndex) -> &[Lit] {
        &self.0[clause.index()]
    }
}

/// For each clause, at its `index()`: how often it is cited by the steps that the empty clause needs. The last lemma counts
/// as cited once, so a step is needed exactly if its count is positive.
pub fn use_counts(derivation: Derivation<'_>) -> Vec<u32> {
    let mut uses = vec![0_u32; derivation.clause_count()];
    if let Some(last) = uses.last_mut() {
        *last = 1;
    }
    for (step, hints) in derivation.proof.hints.iter().enumerate().rev() {
        if uses[derivation.lemma_of(step).index()] > 0 {
            for hint in hints {
                uses[hint.index()] = uses[hint.index()].saturating_add(1);
            }
        }
    }
    uses
}

/// The steps that the empty clause needs, in order. `uses` are the derivation's [`use_counts`].
pub fn needed_steps(derivation: Derivation<'_>, uses: &[u32]) -> impl Iterator<Item = usize> {
    (0..derivation.proof.len()).filter(move |&step| uses[derivation.lemma_of(step).index()] > 0)
}

/// The resolutions and literals of one step.
pub fn step_size(derivation: Derivation<'_>, step: usize) -> u64 {
    (derivation.proof.lemmas.row(step).len() + derivation.proof.hints.row(step).len().saturating_sub(1))
        as u64
}
