//! The formula as resolution sees it.

use resolint_common::{append_sorted, opposed_variable};
use resolint_plugin_api::{ClauseIndex, Derivation, Figures, Formula, Lit, Proof, Rows, Var};
use rustc_hash::FxHashSet;

/// A finished proof with its length.
#[derive(Clone)]
pub struct Measured {
    pub proof: Proof,
    pub length: u64,
}

/// The input clauses as sets of literals, each at its own position.
pub struct Inputs {
    /// Sorted, without repeated literals.
    pub formula: Formula,
    /// All clauses but tautologies and later copies, which no shortest proof needs.
    pub useful: Vec<ClauseIndex>,
    pub variables: u32,
}

impl Inputs {
    pub fn new(derivation: Derivation<'_>) -> Self {
        let mut clauses = Rows::default();
        append_sorted(&mut clauses, derivation.formula.clauses);
        let mut seen = FxHashSet::default();
        let useful = (0..clauses.len())
            .filter(|&index| opposed_variable(&clauses[index]).is_none() && seen.insert(&clauses[index]))
            .map(ClauseIndex::new)
            .collect();
        let formula = Formula { clauses, groups: Vec::new() };
        Self { formula, useful, variables: derivation.highest_variable() }
    }

    pub fn len(&self) -> usize {
        self.formula.clauses.len()
    }

    pub fn clause(&self, clause: ClauseIndex) -> &[Lit] {
        &self.formula.clauses[clause.index()]
    }

    pub fn with<'a>(&'a self, proof: &'a Proof) -> Derivation<'a> {
        Derivation::new(self.formula.view(), proof.view())
    }

    pub fn measure(&self, proof: Proof) -> Measured {
        Measured { length: Figures::of(self.with(&proof)).length(), proof }
    }

    /// The variables of some clauses, in order.
    pub fn variables_of(&self, clauses: &[ClauseIndex]) -> Vec<Var> {
        let literals = clauses.iter().flat_map(|&clause| self.clause(clause));
        let mut variables: Vec<_> = literals.map(|literal| literal.var()).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// The input clauses that a proof cites, in order.
    pub fn core(&self, proof: &Proof) -> Vec<ClauseIndex> {
        let mut cited = vec![false; self.len()];
        for hint in proof.hints.view().items().iter().filter(|hint| hint.index() < self.len()) {
            cited[hint.index()] = true;
        }
        (0..self.len()).filter(|&index| cited[index]).map(ClauseIndex::new).collect()
    }
}
