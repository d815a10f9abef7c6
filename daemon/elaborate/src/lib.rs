//! Finds the hints that DRAT, FRAT and TraceCheck proofs leave out.
//!
//! Nothing here is trusted: a proof that comes out counts only once the kernel has checked it.
//! Memory is in proportion to the highest variable; the readers close wide gaps between variables.

mod clausal;
mod clause_table;
mod clauses;
mod engine;
mod occurrences;
mod options;
mod outcome;
mod pace;
mod repair;
mod replay;
mod reversed_proof;
mod sink;
mod to_kernel;
mod trace;
mod trail;

use resolint_formats::UnelaboratedProof;
use resolint_kernel::BackwardChecker;
use resolint_plugin_api::{ClauseIndex, Figures, FormulaView};

pub use clause_table::ClauseTable;
pub use options::{Calculus, Options, Sharing};
pub use outcome::{Candidate, Elaboration, Failure, Fault, Interruption, Notes, Tally};
pub use pace::Progress;
pub use repair::repair;

use clauses::Clauses;
use pace::Pace;
use reversed_proof::ReversedProof;
use to_kernel::ToKernel;

/// Turns an unelaborated proof into one with exact hints, or finds out why it is none.
pub fn elaborate(
    formula: FormulaView<'_>,
    unelaborated: &UnelaboratedProof,
    calculus: Calculus,
    options: Options,
    progress: Progress<'_>,
) -> Result<Elaboration, Interruption> {
    let (clauses, pace) = (all_clauses(formula, unelaborated)?, &mut Pace::new(progress));
    if calculus == Calculus::Trace {
        return trace::elaborate(clauses, unelaborated, options, pace);
    }
    let mut proof = ReversedProof::default();
    let elaboration = clausal::elaborate(clauses, unelaborated, options, &mut proof, pace)?;
    Ok(match elaboration.failures.is_empty() {
        true => proof.into_elaboration(clauses.inputs.len(), unelaborated, elaboration.notes),
        false => elaboration,
    })
}

/// As [`elaborate`] for [`Calculus::Clausal`], but gives each step to `kernel` and keeps only their figures.
pub fn elaborate_into(
    kernel: &mut BackwardChecker<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    progress: Progress<'_>,
) -> Result<(Elaboration, Figures), Interruption> {
    let (clauses, pace) = (all_clauses(kernel.formula(), unelaborated)?, &mut Pace::new(progress));
    let mut sink = ToKernel::new(kernel, unelaborated.roles.len());
    let elaboration = clausal::elaborate(clauses, unelaborated, options, &mut sink, pace)?;
    if !elaboration.failures.is_empty() {
        return Ok((elaboration, Figures::default()));
    }
    let (figures, unused_rows) = sink.finish(unelaborated);
    Ok((Elaboration { unused_rows, ..elaboration }, figures))
}

fn all_clauses<'a>(
    formula: FormulaView<'a>,
    unelaborated: &'a UnelaboratedProof,
) -> Result<Clauses<'a>, Interruption> {
    let clauses = Clauses { inputs: formula.clauses, rows: unelaborated.clauses.view() };
    if clauses.len() < ClauseIndex::LIMIT { Ok(clauses) } else { Err(Interruption::TooLarge) }
}
