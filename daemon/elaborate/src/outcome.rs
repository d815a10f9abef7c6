//! What elaboration finds out. Rows are those of the unelaborated proof, counted from 0.

use std::num::NonZeroUsize;

use resolint_plugin_api::{ClauseIndex, Lit, Proof, Witnesses};

#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Elaboration {
    /// Present exactly if there are no failures and the steps were kept. It ends in the empty clause. Its origins name
    /// rows; units and a final step that the unelaborated proof does not state have `Origin::NONE`.
    pub proof: Option<Proof>,
    /// Of its steps.
    pub witnesses: Witnesses,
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
        let first_rows = tallies.into_iter().filter_map(|tally| tally.first_row.as_mut());
        first_rows.chain(self.failures.iter_mut().flat_map(|Failure { row, evidence, .. }| {
            let (deletion_rows, statements) = evidence.places_mut();
            let stated_rows = statements.filter_map(|statement| match statement {
                Statement::Row(row) => Some(row),
                Statement::Input(_) => None,
            });
            row.as_mut().into_iter().chain(deletion_rows).chain(stated_rows)
        }))
    }
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Failure {
    /// `None` only for [`Fault::NoEmptyClause`].
    pub row: Option<usize>,
    pub fault: Fault,
    /// Empty unless the fault [has some](Fault::has_evidence).
    pub evidence: Evidence,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fault {
    /// The lemma is not RUP, and neither RAT nor redundant by its witness.
    NotRedundant,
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

impl Fault {
    pub fn has_evidence(self) -> bool {
        matches!(self, Self::NotRedundant | Self::NoEmptyClause)
    }
}

/// What unit propagation does with a lemma false, and what would have made it reach a conflict.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Evidence {
    /// The negations of the lemma's literals, and in order what they propagate.
    pub assumed: Vec<Lit>,
    pub implied: Vec<Lit>,
    /// The latest of the literals that hold without assumptions, and the number of all.
    pub units: Vec<Lit>,
    pub unit_count: usize,
    /// The clause that propagates the last of `implied`.
    pub last_reason: Option<Statement>,
    /// A clause whose case does not hold: that of the witness, or else that of RAT on the first literal.
    pub candidate: Option<Statement>,
    /// Earlier deletions without which the lemma would hold, ascending.
    pub deletion_rows: Vec<usize>,
    /// The clauses with which it would then hold. If no deletion is to blame, those that propagate.
    pub context: Vec<Statement>,
    /// The literals that hold without assumptions and are false in those.
    pub context_units: Vec<Lit>,
}

impl Evidence {
    pub(crate) fn places_mut(&mut self) -> (&mut [usize], impl Iterator<Item = &mut Statement>) {
        (
            &mut self.deletion_rows,
            self.last_reason.iter_mut().chain(&mut self.candidate).chain(&mut self.context),
        )
    }
}

/// Where a clause is stated.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Statement {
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

    /// Adds what the checks of lemmas have noted.
    pub(crate) fn add_of_lemmas(&mut self, part: &Self, first_row: usize) {
        self.wrong_hints.add_all(&part.wrong_hints, first_row);
        self.missing_hints.add_all(&part.missing_hints, first_row);
        self.later_pivots.add_all(&part.later_pivots, first_row);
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
        self.push(Failure { row, fault, evidence: Evidence::default() });
    }

    /// Beyond the limit, the earliest are kept.
    pub fn push(&mut self, failure: Failure) {
        self.found.push(failure);
        if self.found.len() > self.limit.get() {
            let latest =
                (0..self.found.len()).max_by_key(|&place| self.found[place].row.unwrap_or(usize::MAX));
            self.found.swap_remove(latest.unwrap_or_default());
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
