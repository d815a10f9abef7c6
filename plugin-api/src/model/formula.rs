use super::{Lit, Rows, RowsView, literal::highest_variable};

/// A CNF formula. Clauses keep the file's order; tautologies and repeats are left in.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Formula {
    pub clauses: Rows<Lit>,
    /// The group of each clause, or empty for a plain formula. Group 0 is always kept.
    pub groups: Vec<u32>,
}

impl Formula {
    /// Builds a plain formula from clauses of DIMACS numbers.
    pub fn from_dimacs(clauses: impl IntoIterator<Item = impl AsRef<[i32]>>) -> Self {
        let mut formula = Self::default();
        for clause in clauses {
            formula.clauses.push(clause.as_ref().iter().copied().map(Lit::from_dimacs));
        }
        formula
    }

    #[inline]
    pub fn view(&self) -> FormulaView<'_> {
        FormulaView { clauses: self.clauses.view(), groups: &self.groups }
    }
}

/// A borrowed [`Formula`].
#[derive(Clone, Copy, Default, Debug)]
pub struct FormulaView<'a> {
    pub clauses: RowsView<'a, Lit>,
    pub groups: &'a [u32],
}

impl FormulaView<'_> {
    /// Scans all clauses.
    pub fn highest_variable(self) -> u32 {
        highest_variable(self.clauses.items())
    }

    /// How many entries a subset of this formula has: one per clause, or one per group from 0 up.
    pub fn subset_len(self) -> usize {
        self.groups.iter().max().map_or(self.clauses.len(), |&highest| highest as usize + 1)
    }
}
