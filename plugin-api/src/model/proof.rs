use super::{ClauseIndex, FormulaView, Hint, Lit, Origin, Rows, RowsView, literal::highest_variable};

/// A proof as chains: each step is a lemma and its hints in propagation order, as in LRAT.
///
/// There are no deletions; a clause lives until its last citation. A finished proof ends with
/// the empty clause.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Proof {
    pub lemmas: Rows<Lit>,
    pub hints: Rows<Hint>,
    pub origins: Vec<Origin>,
}

impl Proof {
    /// Builds a proof from DIMACS literals and LRAT ids, where the clause at index 0 has id 1.
    pub fn from_dimacs<'a>(steps: impl IntoIterator<Item = (&'a [i32], &'a [i32])>) -> Self {
        let mut proof = Self::default();
        for (lemma, ids) in steps {
            proof.origins.push(Origin::new(proof.len()));
            proof.lemmas.push(lemma.iter().copied().map(Lit::from_dimacs));
            proof.hints.push(ids.iter().map(|id| {
                let clause = ClauseIndex::new((id.unsigned_abs() as usize).wrapping_sub(1));
                if *id < 0 { Hint::candidate(clause) } else { Hint::new(clause) }
            }));
        }
        proof
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.lemmas.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.lemmas.is_empty()
    }

    #[inline]
    pub fn push(&mut self, lemma: &[Lit], hints: &[Hint], origin: Origin) {
        self.lemmas.push_slice(lemma);
        self.hints.push_slice(hints);
        self.origins.push(origin);
    }

    /// Keeps the first `steps` steps.
    pub fn truncate(&mut self, steps: usize) {
        self.lemmas.truncate(steps);
        self.hints.truncate(steps);
        self.origins.truncate(steps);
    }

    #[inline]
    pub fn view(&self) -> ProofView<'_> {
        ProofView { lemmas: self.lemmas.view(), hints: self.hints.view(), origins: &self.origins }
    }
}

/// A borrowed [`Proof`].
#[derive(Clone, Copy, Default, Debug)]
pub struct ProofView<'a> {
    pub lemmas: RowsView<'a, Lit>,
    pub hints: RowsView<'a, Hint>,
    pub origins: &'a [Origin],
}

impl ProofView<'_> {
    #[inline]
    pub fn len(self) -> usize {
        self.lemmas.len()
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.lemmas.is_empty()
    }

    pub fn to_proof(self) -> Proof {
        Proof { lemmas: self.lemmas.to_rows(), hints: self.hints.to_rows(), origins: self.origins.to_vec() }
    }
}

/// A formula with a proof: the clauses that a [`ClauseIndex`] ranges over.
#[derive(Clone, Copy, Debug)]
pub struct Derivation<'a> {
    pub formula: FormulaView<'a>,
    pub proof: ProofView<'a>,
}

impl<'a> Derivation<'a> {
    #[inline]
    pub fn new(formula: FormulaView<'a>, proof: ProofView<'a>) -> Self {
        Self { formula, proof }
    }

    #[inline]
    pub fn input_count(&self) -> usize {
        self.formula.clauses.len()
    }

    /// Input clauses and lemmas together.
    #[inline]
    pub fn clause_count(&self) -> usize {
        self.input_count() + self.proof.len()
    }

    /// Panics if there is no such clause.
    #[inline]
    pub fn clause(&self, clause: ClauseIndex) -> &'a [Lit] {
        // Hints mix input clauses and lemmas at random, so a branch would often be mispredicted.
        let inputs = self.input_count();
        let is_lemma = clause.index() >= inputs;
        let rows = std::hint::select_unpredictable(is_lemma, &self.proof.lemmas, &self.formula.clauses);
        rows.row(clause.index() - inputs * usize::from(is_lemma))
    }

    /// The step that derives `clause`, or `None` for an input clause.
    #[inline]
    pub fn step_of(&self, clause: ClauseIndex) -> Option<usize> {
        clause.index().checked_sub(self.input_count())
    }

    #[inline]
    pub fn lemma_of(&self, step: usize) -> ClauseIndex {
        ClauseIndex::new(self.input_count() + step)
    }

    /// Scans all clauses and lemmas.
    pub fn highest_variable(&self) -> u32 {
        self.formula.highest_variable().max(highest_variable(self.proof.lemmas.items()))
    }

    /// For each clause, the last step that cites it; `None` if no step does.
    pub fn last_uses(&self) -> Vec<Option<u32>> {
        let mut last_uses = vec![None; self.clause_count()];
        for (step, hints) in self.proof.hints.iter().enumerate() {
            for hint in hints {
                if let Some(last_use) = last_uses.get_mut(hint.index()) {
                    *last_use = Some(step as u32);
                }
            }
        }
        last_uses
    }
}

/// Splits a step's hints into those that all cases share and the cases of its RAT candidates.
#[inline]
pub fn split_rat_hints(hints: &[Hint]) -> (&[Hint], RatCases<'_>) {
    let shared = hints.iter().position(|hint| hint.is_candidate()).unwrap_or(hints.len());
    (&hints[..shared], RatCases { rest: &hints[shared..] })
}

/// Yields each RAT candidate of a step with the hints of its case.
#[derive(Clone, Debug)]
pub struct RatCases<'a> {
    rest: &'a [Hint],
}

impl<'a> Iterator for RatCases<'a> {
    type Item = (ClauseIndex, &'a [Hint]);

    fn next(&mut self) -> Option<Self::Item> {
        let (candidate, tail) = self.rest.split_first()?;
        let (own, later) = split_rat_hints(tail);
        *self = later;
        Some((candidate.clause(), own))
    }
}
