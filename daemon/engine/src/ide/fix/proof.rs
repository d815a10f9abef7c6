//! Edits to a proof's text.

use std::collections::{HashMap, HashSet};

use resolint_formats::{
    Deletions, Edit, Kind, Layout, Numbering, ProofFormat, ProofWriter, Span, StepKind, ensure_writable,
    locate,
};
use resolint_kernel::VerifiedProof;

use crate::{
    ide::fix::{
        lines::{last_closer, layouts, remove_step, set_numbers},
        lrat::patch_lrat,
        patch::{Patch, confirmed},
        target::Target,
    },
    report::error::{Error, Unfixable},
    save::text::{newline, text_of},
    settings::control::Control,
    verify::{
        checked::{CheckedProof, Contents},
        formula::Formula,
        own_proofs::steps_of,
    },
};

/// The smallest edits that give a valid proof: changed steps for LRAT, none at all for the formats
/// that cite no positions, and failing that a new text.
pub(super) fn first_valid(
    formula: &Formula,
    formula_edits: Vec<Edit>,
    checked: &CheckedProof,
    target: &Target<'_>,
    control: &Control,
) -> Result<Patch, Error> {
    let small = match checked.format {
        ProofFormat::Lrat => patch_lrat(&text_of(&checked.source, &[])?, checked, target),
        _ => Vec::new(),
    };
    or_rewritten(formula, Patch { formula: formula_edits, proof: small }, checked, target, control)
}

/// The patch if it is valid, and else one that gives the proof a new text.
pub(super) fn or_rewritten(
    formula: &Formula,
    patch: Patch,
    checked: &CheckedProof,
    target: &Target<'_>,
    control: &Control,
) -> Result<Patch, Error> {
    let formula_edits = patch.formula.clone();
    match confirmed(patch, formula, Some(checked), control) {
        Err(Error::Unfixable(_)) => confirmed(
            Patch { formula: formula_edits, proof: rewrite(checked, target.proof, &checked.numbering)? },
            formula,
            Some(checked),
            control,
        ),
        outcome => outcome,
    }
}

fn rewrite(checked: &CheckedProof, proof: &VerifiedProof, numbering: &Numbering) -> Result<Vec<Edit>, Error> {
    let (format, deletions) = (checked.format.nearest_written(), Deletions::of(proof.derivation()));
    ensure_writable(format, proof.has_rat_steps(), proof.witnesses())?;
    let writer = ProofWriter::new(format, steps_of(proof), &deletions, numbering);
    rewrite_with(checked, &writer.map_err(|cause| Error::unwritable("the proof", cause))?)
}

/// Replaces the whole text. Its comments go to the top.
pub(super) fn rewrite_with(checked: &CheckedProof, writer: &ProofWriter<'_>) -> Result<Vec<Edit>, Error> {
    if !checked.is_rewritable() {
        return Err(not_editable(checked));
    }
    let old = text_of(&checked.source, &[])?;
    let mut new = Vec::new();
    for line in old.split(|byte| b"\r\n".contains(byte)) {
        if let Some(start) = line.iter().position(|&byte| byte == b'c').filter(|_| !line.starts_with(b"p")) {
            new.extend([&line[start..], b"\n"].concat());
        }
    }
    writer.write_all(&mut new).map_err(|cause| Error::unwritable("the proof", cause))?;
    let text = String::from_utf8_lossy(&new).replace('\n', newline(&old));
    let is_new = text.as_bytes() != old;
    Ok(Vec::from_iter(is_new.then(|| Edit { span: Span::new(0, old.len() as u64), text })))
}

fn not_editable(checked: &CheckedProof) -> Error {
    Unfixable::NotEditable { proof: checked.source.name().to_owned(), format: checked.format }.into()
}

/// The rows are in order.
pub(super) fn set_hints(checked: &CheckedProof, repairs: &[(usize, &Vec<i64>)]) -> Result<Vec<Edit>, Error> {
    if checked.format.plain() != ProofFormat::Lrat {
        return Err(not_editable(checked));
    }
    let (text, mut edits) = (text_of(&checked.source, &[])?, Vec::new());
    for &(row, ids) in repairs {
        if let Some(layout) = locate(Kind::Proof(checked.format), &text, checked.offsets()[row]) {
            set_numbers(&layout.hints, last_closer(&text, &layout), ids, &mut edits);
        }
    }
    Ok(edits)
}

/// Removes lemmas along with the steps that delete or finalize them.
pub(super) fn remove_unused_rows(checked: &CheckedProof, only: Option<u32>) -> Result<Vec<Edit>, Error> {
    let rows = only.map_or_else(|| checked.unused_rows.clone(), |row| with_dependents(checked, row));
    let offsets: HashSet<_> = rows.iter().map(|&row| checked.offsets()[row as usize]).collect();
    // A clause is known by its id, or in DRAT by its literals.
    let key = |layout: &Layout| {
        let mut numbers: Vec<_> = layout
            .id
            .map_or(layout.literals.clone(), |id| vec![id])
            .iter()
            .map(|number| number.value)
            .collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    };
    let (text, mut edits) = (text_of(&checked.source, &[])?, Vec::new());
    let mut undeleted: HashMap<_, usize> = HashMap::new();
    for layout in layouts(Kind::Proof(checked.format), &text) {
        if offsets.contains(&layout.span.start) {
            *undeleted.entry(key(&layout)).or_default() += 1;
        } else if matches!(layout.kind, StepKind::Deletion | StepKind::Finalization)
            && let Some(count @ 1..) = undeleted.get_mut(&key(&layout))
        {
            *count -= 1;
        } else {
            continue;
        }
        edits.push(remove_step(&text, layout.span));
    }
    Ok(edits)
}

/// An unused row, and the rows whose hints lead to it.
fn with_dependents(checked: &CheckedProof, row: u32) -> Vec<u32> {
    let mut citing: HashMap<u32, Vec<u32>> = HashMap::new();
    if let Contents::Unelaborated(file) = &checked.contents
        && !file.unelaborated.hints.is_empty()
    {
        for &user in &checked.unused_rows {
            file.unelaborated.hints[user as usize]
                .iter()
                .for_each(|&cited| citing.entry(cited).or_default().push(user));
        }
    }
    let (mut rows, mut visited) = (vec![row], 0);
    while let Some(row) = rows.get(visited) {
        rows.extend(citing.remove(row).unwrap_or_default());
        visited += 1;
    }
    rows
}
