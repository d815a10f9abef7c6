//! Finds the hints that DRAT, DPR, DSR, FRAT and TraceCheck proofs leave out.
//!
//! Nothing here is trusted: a proof that comes out counts only once the kernel has checked it.
//! Memory is in proportion to the highest variable; the readers close wide gaps between variables.

mod claims;
mod clausal;
mod clause_table;
mod clauses;
mod engine;
mod occurrences;
mod options;
mod outcome;
mod pace;
mod post_order;
mod repair;
mod replay;
mod reversed_proof;
mod segments;
mod sink;
mod trace;
mod trail;

use resolint_formats::UnelaboratedProof;
use resolint_plugin_api::{ClauseIndex, Figures, FormulaView};

pub use claims::Claims;
pub use clausal::obstacles;
pub use clause_table::ClauseTable;
pub use options::{Calculus, Options, Sharing};
pub use outcome::{Elaboration, Evidence, Failure, Fault, Interruption, Notes, Statement, Tally};
pub use pace::Progress;
pub use repair::{propagation_hints, repair};
pub use segments::{SegmentError, Segments};

use claims::ToClaims;
use clausal::Part;
use clauses::Clauses;
use pace::Pace;
use reversed_proof::ReversedProof;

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
    proof.most_numbers = options.most_numbers;
    let elaboration = clausal::elaborate(clauses, unelaborated, Part::Whole, options, &mut proof, pace)?;
    Ok(match elaboration.failures.is_empty() {
        true => proof.into_elaboration(clauses.inputs.len(), unelaborated, elaboration.notes),
        false => elaboration,
    })
}

/// As [`elaborate`] for [`Calculus::Clausal`], but gives each step to `taker` and keeps only their figures.
pub fn elaborate_into(
    taker: &mut impl Claims,
    formula: FormulaView<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    progress: Progress<'_>,
) -> Result<(Elaboration, Figures), Interruption> {
    let (clauses, pace) = (all_clauses(formula, unelaborated)?, &mut Pace::new(progress));
    let input_position =
        |clause: ClauseIndex| Some(clause.index()).filter(|&index| index < clauses.inputs.len());
    let mut sink = ToClaims::new(taker, &input_position, unelaborated.roles.len());
    let elaboration = clausal::elaborate(clauses, unelaborated, Part::Whole, options, &mut sink, pace)?;
    if !elaboration.failures.is_empty() {
        return Ok((elaboration, Figures::default()));
    }
    Ok((Elaboration { unused_rows: sink.unused_rows(unelaborated), ..elaboration }, sink.figures))
}

/// Gathers the evidence on failures anew, from all rows up to them. Segments know only the deletions in their own.
pub fn diagnose(
    formula: FormulaView<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    failures: &mut [Failure],
    progress: Progress<'_>,
) -> Result<(), Interruption> {
    clausal::diagnose(
        all_clauses(formula, unelaborated)?,
        unelaborated,
        options,
        failures,
        &mut Pace::new(progress),
    )
}

fn all_clauses<'a>(
    formula: FormulaView<'a>,
    unelaborated: &'a UnelaboratedProof,
) -> Result<Clauses<'a>, Interruption> {
    let clauses = Clauses { inputs: formula.clauses, rows: unelaborated.clauses.view() };
    if clauses.len() < ClauseIndex::LIMIT { Ok(clauses) } else { Err(Interruption::TooLarge) }
}
