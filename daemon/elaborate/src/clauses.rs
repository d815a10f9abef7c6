//! One numbering for the clauses of a formula and the rows that follow it.

use resolint_plugin_api::{ClauseIndex, Lit, RowsView};

/// The input clauses come first, then a clause for every row, whatever its role.
#[derive(Clone, Copy)]
pub(crate) struct Clauses<'a> {
    pub inputs: RowsView<'a, Lit>,
    pub rows: RowsView<'a, Lit>,
}

impl<'a> Clauses<'a> {
    pub fn len(&self) -> usize {
        self.inputs.len() + self.rows.len()
    }

    pub fn input_indices(&self) -> impl Iterator<Item = ClauseIndex> + use<> {
        (0..self.inputs.len()).map(ClauseIndex::new)
    }

    #[inline]
    pub fn of_row(&self, row: usize) -> ClauseIndex {
        ClauseIndex::new(self.inputs.len() + row)
    }

    #[inline]
    pub fn row_of(&self, clause: ClauseIndex) -> Option<usize> {
        clause.index().checked_sub(self.inputs.len())
    }

    /// As stated, so perhaps with repeats.
    #[inline]
    pub fn literals(&self, clause: ClauseIndex) -> &'a [Lit] {
        match self.row_of(clause) {
            Some(row) => self.rows.row(row),
            None => self.inputs.row(clause.index()),
        }
    }

    /// Scans all literals.
    pub fn highest_variable(&self) -> u32 {
        let literals = self.inputs.items().iter().chain(self.rows.items());
        literals.fold(0, |highest, literal| highest.max(literal.var().number()))
    }
}

/// A clause as a set: its literals without repeats, in the order of their first mention.
pub(crate) struct LiteralSet {
    is_member: Vec<bool>,
    members: Vec<Lit>,
}

impl LiteralSet {
    pub fn new(variables: u32) -> Self {
        Self { is_member: vec![false; Lit::table_len(variables)], members: Vec::new() }
    }

    pub fn load<'a>(&mut self, literals: impl IntoIterator<Item = &'a Lit>) -> &[Lit] {
        self.members.drain(..).for_each(|literal| self.is_member[literal.index()] = false);
        for &literal in literals {
            if !std::mem::replace(&mut self.is_member[literal.index()], true) {
                self.members.push(literal);
            }
        }
        &self.members
    }

    pub fn members(&self) -> &[Lit] {
        &self.members
    }

    #[inline]
    pub fn contains(&self, literal: Lit) -> bool {
        self.is_member[literal.index()]
    }

    pub fn is_tautology(&self) -> bool {
        self.members.iter().any(|&literal| self.contains(!literal))
    }
}
