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
    #[inline(always)]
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
#[derive(Clone)]
pub(crate) struct LiteralSet {
    /// A literal is a member if it bears the current stamp, so a new set needs no clearing.
    stamps: Vec<u32>,
    stamp: u32,
    members: Vec<Lit>,
}

impl LiteralSet {
    pub fn new(variables: u32) -> Self {
        Self { stamps: vec![0; Lit::table_len(variables)], stamp: 1, members: Vec::new() }
    }

    /// Allows for the variables of `literals`.
    #[inline]
    pub fn make_room(&mut self, literals: &[Lit]) {
        let highest = literals.iter().fold(0, |highest, literal| highest.max(literal.var().number()));
        self.stamps.resize(self.stamps.len().max(Lit::table_len(highest)), 0);
    }

    pub fn load(&mut self, literals: &[Lit]) -> &[Lit] {
        self.load_all([literals])
    }

    /// Loads the union of `parts`.
    #[inline]
    pub fn load_all<'a>(&mut self, parts: impl IntoIterator<Item = &'a [Lit]>) -> &[Lit] {
        if self.stamp == u32::MAX {
            self.stamps.fill(0);
            self.stamp = 0;
        }
        self.stamp += 1;
        self.members.clear();
        for part in parts {
            let mut size = self.members.len();
            self.members.extend_from_slice(part);
            let (members, stamps, stamp) = (&mut self.members[..], &mut self.stamps[..], self.stamp);
            for &literal in part {
                members[size] = literal;
                size += usize::from(std::mem::replace(&mut stamps[literal.index()], stamp) != stamp);
            }
            self.members.truncate(size);
        }
        &self.members
    }

    /// Loads what must be RUP for a RAT `candidate`. It keeps the pivot, which stays false.
    pub fn load_resolvent(&mut self, lemma: &[Lit], pivot: Lit, candidate: &[Lit]) -> &[Lit] {
        self.load_all([lemma].into_iter().chain(candidate.split(|&literal| literal == !pivot)))
    }

    pub fn members(&self) -> &[Lit] {
        &self.members
    }

    #[inline]
    pub fn contains(&self, literal: Lit) -> bool {
        self.stamps[literal.index()] == self.stamp
    }

    pub fn is_tautology(&self) -> bool {
        self.members.iter().any(|&literal| self.contains(!literal))
    }
}
