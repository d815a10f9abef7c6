//! Mends a rejected proof as a whole, or not at all.
//!
//! A valid proof also fails against a wrong or cut-off formula, and many of its steps can then be
//! "repaired". Only a verified result shows that the two files belong together.

use resolint_formats::{Edit, ProofFormat};

use crate::{
    ide::fix::{
        patch::{Change, Patch, reread},
        proof::set_hints,
    },
    report::{
        diagnostic::{Diagnostic, FileRole},
        error::{Error, Unfixable},
        fix::Action,
        text::counted,
    },
    settings::control::Control,
    verify::{checked::CheckedProof, in_memory::check_in_memory, options::CheckSettings},
};

/// `formula_edits` and the repairs of all hints, if the proof is verified with them.
pub(super) fn repaired(
    formula_edits: Vec<Edit>,
    checked: &CheckedProof,
    control: &Control,
    changes: &mut Vec<Change>,
) -> Result<Patch, Error> {
    let (formula, control) = (&checked.formula, &control.without_time_limit());
    let (proof, mut steps) = hint_edits(checked)?;
    let mut patch = Patch { formula: formula_edits, proof };
    if patch.is_empty() {
        return Ok(patch);
    }
    let errors: Vec<_> = checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).collect();
    if errors.iter().all(|error| repair_of(error).is_some()) {
        if errors.len() >= checked.options.fault_limit {
            let options = CheckSettings { fault_limit: usize::MAX, ..checked.options };
            (patch.proof, steps) =
                hint_edits(&check_in_memory(formula, checked.source.clone(), options, control)?)?;
        }
        if reread(&patch, formula, Some(checked), control)?.1.is_some_and(|again| again.verified.is_some()) {
            let message = format!("repaired the hints of {}", counted(steps, "step"));
            changes.extend((steps > 0).then(|| Change::new(FileRole::Proof, None, message)));
            return Ok(patch);
        }
    }
    Err(Unfixable::StillFails {
        proof: checked.source.name().to_owned(),
        formula: formula.source.name().to_owned(),
    }
    .into())
}

/// With the number of steps that they repair.
fn hint_edits(checked: &CheckedProof) -> Result<(Vec<Edit>, usize), Error> {
    if checked.format.plain() != ProofFormat::Lrat {
        return Ok((Vec::new(), 0));
    }
    let repairs: Vec<_> = checked.diagnostics.iter().filter_map(repair_of).collect();
    Ok((set_hints(checked, &repairs)?, repairs.len()))
}

fn repair_of(diagnostic: &Diagnostic) -> Option<(usize, &Vec<i64>)> {
    diagnostic.fixes.iter().find_map(|fix| match &fix.action {
        Action::SetHints { row, ids } => Some((*row, ids)),
        _ => None,
    })
}
