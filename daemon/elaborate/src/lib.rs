//! Finds the hints that DRAT, FRAT and TraceCheck proofs leave out.
//!
//! Nothing here is trusted: a proof that comes out counts only once the kernel has checked it.
//! Memory is in proportion to the highest variable; the readers close wide gaps between variables.

mod clausal;
mod clause_table;
mod clauses;
mod engine;
mod occurrences;
mod outcome;
mod pace;
mod repair;
mod replay;
mod reversed_proof;
mod trace;
mod trail;

use std::num::NonZeroUsize;

use resolint_formats::UnelaboratedProof;
use resolint_plugin_api::{ClauseIndex, FormulaView};

pub use outcome::{Candidate, Elaboration, Failure, Fault, Interruption, Notes, Tally};
pub use pace::Progress;
pub use repair::repair;

use pace::Pace;

/// How the rows of an unelaborated proof justify each other.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Calculus {
    /// DRAT, DRUP and FRAT: a lemma follows from the clauses that are live at its row.
    Clausal,
    /// TraceCheck: a lemma follows from the rows it cites, wherever they stand.
    Trace,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Also checks the lemmas that the empty clause does not need, and keeps them in the proof.
    pub all_steps: bool,
    /// Carries out deletions of units and reasons, which are otherwise ignored.
    pub strict_deletions: bool,
    /// Checking ends once this many failures are known.
    pub failure_limit: NonZeroUsize,
}

impl Default for Options {
    fn default() -> Self {
        Self { all_steps: false, strict_deletions: false, failure_limit: NonZeroUsize::MIN }
    }
}

/// Turns an unelaborated proof into one with exact hints, or finds out why it is none.
pub fn elaborate(
    formula: FormulaView<'_>,
    unelaborated: &UnelaboratedProof,
    calculus: Calculus,
    options: Options,
    progress: Progress<'_>,
) -> Result<Elaboration, Interruption> {
    if formula.clauses.len() + unelaborated.roles.len() >= ClauseIndex::LIMIT {
        return Err(Interruption::TooLarge);
    }
    let clauses = clauses::Clauses { inputs: formula.clauses, rows: unelaborated.clauses.view() };
    let pace = &mut Pace::new(progress);
    match calculus {
        Calculus::Clausal => clausal::elaborate(clauses, unelaborated, options, pace),
        Calculus::Trace => trace::elaborate(clauses, unelaborated, options, pace),
    }
}
