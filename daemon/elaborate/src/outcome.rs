//! What elaboration finds out. Rows are those of the unelaborated proof, counted from 0.

use std::num::NonZeroUsize;

use resolint_plugin_api::{ClauseIndex, Proof};

#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Elaboration {
    /// Present exactly if there are no failures and the steps were kept. It ends in the empty clause. Its origins name
    /// rows; units and a final step that the unelaborated proof does not state have `Origin::NONE`.
    pub proof: Option<Proof>,
    /// In row order.
    pub failures: Vec<Failure>,
    pub notes: Notes,
    /// The lemma rows that the empty clause does not need, ascending. Empty if there are failures.
    pub unused_rows: Vec<u32>,
}

impl Elaboration {
    /// Each place where its failures and notes name a row.
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut usize> {
        let Notes { ignored_deletions, absent_deletions, wrong_hints, missing_hints, later_pivots } =
            &mut self.notes;
        let tallies = [ignored_deletions, absent_deletions, wrong_hints, missing_hints, later_pivots];
        let of_failures = self.failures.iter_mut().flat_map(|Failure { row, fault }| match fault {
            Fault::NotRedundant { candidate: Some(Candidate::Row(candidate)), deletion_row } => {
                [row.as_mut(), Some(candidate), deletion_row.as_mut()]
            }
            Fault::NotRedundant { deletion_row, .. } => [row.as_mut(), None, deletion_row.as_mut()],
            _ => [row.as_mut(), None, None],
        });
        tallies.into_iter().map(|tally| tally.first_row.as_mut()).chain(of_failures).flatten()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Failure {
    /// `None` only for [`Fault::NoEmptyClause`].
    pub row: Option<usize>,
    pub fault: Fault,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fault {
    /// The lemma is neither RUP nor RAT.
    NotRedundant {
        /// A clause whose resolvent with the lemma, on the lemma's first literal, is not RUP.
        candidate: Option<Candidate>,
        /// An earlier deletion without which the lemma would hold.
        deletion_row: Option<usize>,
    },
    NoEmptyClause,
    InputNotInFormula,
    /// The row depends on itself.
    Cycle,
    /// The row's hint at `position`, from 0, names no clause.
    UnknownAntecedent {
        position: usize,
    },
    /// The row's antecedents do not resolve to its lemma.
    DoesNotResolve,
}

/// Where a RAT candidate is stated.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Candidate {
    Input(ClauseIndex),
    Row(usize),
}

/// Oddities that do not make a proof wrong.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Notes {
    /// Deletions of units and reasons that were not carried out.
    pub ignored_deletions: Tally,
    /// Deletions that match no live clause.
    pub absent_deletions: Tally,
    /// Checked lemmas whose hints reach no conflict, so that others were searched for.
    pub wrong_hints: Tally,
    /// Checked lemmas without hints, in a format that has hints.
    pub missing_hints: Tally,
    /// Checked lemmas that are RAT only on another literal than their first.
    pub later_pivots: Tally,
}

impl Notes {
    /// Adds what a forward pass has noted of the rows from `first_row` on.
    pub(crate) fn add(&mut self, part: &Self, first_row: usize) {
        self.ignored_deletions.add_all(&part.ignored_deletions, first_row);
        self.absent_deletions.add_all(&part.absent_deletions, first_row);
    }
}

#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Tally {
    pub count: usize,
    pub first_row: Option<usize>,
}

impl Tally {
    pub(crate) fn add(&mut self, row: usize) {
        self.count += 1;
        self.first_row = Some(self.first_row.map_or(row, |first| first.min(row)));
    }

    pub(crate) fn add_all(&mut self, part: &Self, first_row: usize) {
        self.count += part.count;
        self.first_row = self.first_row.into_iter().chain(part.first_row.map(|row| first_row + row)).min();
    }
}

/// Why there is no verdict.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Interruption {
    /// The progress callback asked to stop.
    Stopped,
    /// The clauses, or the literals of the live ones, do not fit 32-bit indices.
    TooLarge,
    /// The steps have more numbers than the options allow.
    OutOfMemory,
}

/// Collects failures up to a limit.
pub(crate) struct Failures {
    found: Vec<Failure>,
    limit: NonZeroUsize,
}

impl Failures {
    pub fn new(limit: NonZeroUsize) -> Self {
        Self { found: Vec::new(), limit }
    }

    pub fn add(&mut self, row: Option<usize>, fault: Fault) {
        if !self.is_full() {
            self.found.push(Failure { row, fault });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.found.len() >= self.limit.get()
    }

    pub fn into_elaboration(mut self, notes: Notes) -> Elaboration {
        self.found.sort_by_key(|failure| failure.row.unwrap_or(usize::MAX));
        Elaboration { failures: self.found, notes, ..Elaboration::default() }
    }
}
