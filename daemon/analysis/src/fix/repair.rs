//! Mends a rejected proof as a whole, or not at all.
//!
//! A valid proof also fails against a wrong or cut-off formula, and many of its steps can then be
//! "repaired". Only a verified result shows that the two files belong together.

use resolint_formats::{Edit, ProofFormat};

use super::{Action, Patch, proof::set_hints, reread};
use crate::{CheckOptions, CheckedProof, Control, Diagnostic, Error, FormulaInput, check};

/// `formula_edits` and the repairs of all hints, if the proof is verified with them.
pub(super) fn repaired(
    formula: &FormulaInput,
    formula_edits: Vec<Edit>,
    checked: &CheckedProof,
    control: &Control,
) -> Result<Patch, Error> {
    let control = &control.without_time_limit();
    let mut patch = Patch { formula: formula_edits, proof: hint_edits(checked)? };
    if patch.is_empty() {
        return Ok(patch);
    }
    let errors: Vec<_> = checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).collect();
    if errors.iter().all(|error| repair_of(error).is_some()) {
        if errors.len() >= checked.options.fault_limit {
            let options = CheckOptions { fault_limit: usize::MAX, ..checked.options };
            patch.proof = hint_edits(&check(formula, checked.source.clone(), options, control)?)?;
        }
        if reread(&patch, formula, Some(checked), control)?.1.is_some_and(|again| again.verified.is_some()) {
            return Ok(patch);
        }
    }
    let (proof, formula) = (checked.source.name(), formula.source.name());
    Err(Error::Refused(format!("{proof} would still fail; is {formula} its formula, and are both whole?")))
}

fn hint_edits(checked: &CheckedProof) -> Result<Vec<Edit>, Error> {
    if checked.format != ProofFormat::Lrat {
        return Ok(Vec::new());
    }
    set_hints(checked, &checked.diagnostics.iter().filter_map(repair_of).collect::<Vec<_>>())
}

fn repair_of(diagnostic: &Diagnostic) -> Option<(usize, &Vec<i64>)> {
    diagnostic.fixes.iter().find_map(|fix| match &fix.action {
        Action::SetHints { row, ids } => Some((*row, ids)),
        _ => None,
    })
}
