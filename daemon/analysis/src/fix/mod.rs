//! Turns fixes into edits, and checks the edited files before it gives the edits out.

mod formula;
mod lines;
mod lrat;
mod proof;
mod removal;

use std::sync::Arc;

pub(crate) use formula::clean;
use resolint_formats::{Edit, Source, write_edited};
use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Anchor, Parameters, PassKind},
};

use crate::{
    CheckOptions, CheckedProof, Context, Control, Diagnostic, Error, FormulaInput, VerifiedProof, check,
    compress, lint::redundant_clauses, printable, run::run_pass,
};

/// Something that could be done about a diagnostic. It is only valid for the very texts that the
/// diagnostic was found in.
#[derive(Clone, PartialEq, Debug)]
pub struct Fix {
    pub title: String,
    pub action: Action,
}

impl Fix {
    pub fn new(title: &str, action: Action) -> Self {
        Self { title: printable(title), action }
    }

    pub fn compress() -> Self {
        Self::new("Compress proof", Action::Compress)
    }
}

#[derive(Clone, PartialEq, Debug)]
pub enum Action {
    Header,
    RemoveRepeats(ClauseIndex),
    /// Also keeps the proof valid, if one is given. The clauses are in order.
    RemoveClauses(Arc<[ClauseIndex]>),
    /// Gives an LRAT step these hints.
    SetHints {
        row: usize,
        ids: Vec<i64>,
    },
    /// Removes one lemma, or all, that a proof without hints does not need.
    RemoveUnusedRows(Option<u32>),
    RunPass {
        pass: String,
        focus: Anchor,
    },
    Compress,
    /// Mends what errors it can. If there are none, it fixes the findings of both files.
    All,
}

/// Edits in file order that do not overlap. Both lists belong together.
#[derive(Clone, Default, PartialEq, Debug)]
pub struct Patch {
    pub formula: Vec<Edit>,
    pub proof: Vec<Edit>,
}

impl Patch {
    pub fn is_empty(&self) -> bool {
        self.formula.is_empty() && self.proof.is_empty()
    }

    fn of_proof(proof: Vec<Edit>) -> Self {
        Self { formula: Vec::new(), proof }
    }
}

/// The edits of an action. [`Error::Refused`] says why it cannot be done.
pub fn resolve_fix(
    action: &Action,
    formula: &FormulaInput,
    checked: Option<&CheckedProof>,
    context: Context<'_>,
) -> Result<Patch, Error> {
    let control = context.control;
    let proof = || checked.ok_or_else(|| Error::Refused("there is no proof to change".to_owned()));
    let of_formula = |edits| Patch { formula: edits, proof: Vec::new() };
    let patch = match action {
        Action::Header => of_formula(formula::clean(formula, &[], &[])?),
        Action::RemoveRepeats(clause) => of_formula(formula::remove_repeats(formula, &[*clause])?),
        Action::RemoveClauses(clauses) => {
            return removal::remove(formula, checked, None, clauses, &[], control);
        }
        Action::SetHints { row, ids } => Patch::of_proof(proof::set_hints(proof()?, &[(*row, ids)])?),
        Action::RemoveUnusedRows(row) => Patch::of_proof(proof::remove_unused_rows(proof()?, *row)?),
        Action::RunPass { pass, focus } => {
            let improved = improve(formula, proof()?, proof()?.valid()?, pass, *focus, context)?;
            return proof::first_valid(
                formula,
                Vec::new(),
                proof()?,
                &proof::Target::same_formula(formula, &improved),
                control,
            );
        }
        Action::Compress => {
            let (subject, verified) = (proof()?.subject(formula), proof()?.valid()?.clone());
            let compressed = compress(subject, verified, context.registry, context.settings, control)?;
            return replace_proof(formula, proof()?, &compressed.proof, control);
        }
        Action::All => return fix_all(formula, checked, context),
    };
    confirmed(patch, formula, checked, control)
}

/// Edits that put `proof` in the place of the file's steps, keeping its format and comments.
pub fn replace_proof(
    formula: &FormulaInput,
    checked: &CheckedProof,
    proof: &VerifiedProof,
    control: &Control,
) -> Result<Patch, Error> {
    let edits = proof::rewrite(checked, &proof::Target::same_formula(formula, proof))?;
    confirmed(Patch::of_proof(edits), formula, Some(checked), control)
}

impl CheckedProof {
    /// Whether edits can give this file new steps.
    pub fn is_rewritable(&self) -> bool {
        !self.format.is_binary() && resolint_formats::ProofFormat::WRITTEN.contains(&self.format)
    }

    fn valid(&self) -> Result<&VerifiedProof, Error> {
        self.verified.as_ref().ok_or_else(|| Error::Refused(format!("{} has errors", self.source.name())))
    }
}

fn improve(
    formula: &FormulaInput,
    checked: &CheckedProof,
    proof: &VerifiedProof,
    pass: &str,
    focus: Anchor,
    context: Context<'_>,
) -> Result<VerifiedProof, Error> {
    let (pass, subject) = (context.registry.pass(pass)?, checked.subject(formula));
    let parameters = Parameters { focus, wants_findings: false, ..context.parameters() };
    let outcome = run_pass(&pass, subject, Some(proof), parameters, context.control, &|_| {});
    outcome
        .error
        .map_or_else(|| Ok(outcome.proof.unwrap_or_else(|| proof.clone())), |error| Err(error.into()))
}

fn fix_all(
    formula: &FormulaInput,
    checked: Option<&CheckedProof>,
    context: Context<'_>,
) -> Result<Patch, Error> {
    if formula.file.problems.has_errors() {
        return Ok(Patch::default());
    }
    let all_clauses: Vec<_> = (0..formula.view().clauses.len()).map(ClauseIndex::new).collect();
    let repeats =
        if context.is_on(crate::codes::Builtin::RepeatedLiteral.name()) { &all_clauses[..] } else { &[] };
    let Some(checked) = checked else {
        return removal::remove(
            formula,
            None,
            None,
            &redundant_clauses(formula, context)?,
            repeats,
            context.control,
        );
    };
    let Some(verified) =
        checked.verified.as_ref().filter(|_| checked.format == resolint_formats::ProofFormat::Lrat)
    else {
        // No clause may move while the proof cannot be made to follow.
        let patch = Patch { formula: formula::clean(formula, &[], repeats)?, proof: proof::mend(checked)? };
        return confirmed(patch, formula, Some(checked), context.control);
    };
    let mut best = verified.clone();
    let objective = context.parameters().objective;
    for pass in context.linters(PassKind::ProofToProof) {
        let improved = improve(formula, checked, &best, pass.name(), Anchor::File, context)?;
        if improved.rank(objective) < best.rank(objective)
            || improved.figures().resolutions < best.figures().resolutions
        {
            best = improved;
        }
    }
    // A clause that the proof cites would have to be derived again, which makes the proof longer.
    let last_uses = best.derivation(formula.view()).last_uses();
    let mut removed = redundant_clauses(formula, context)?;
    removed.retain(|clause| last_uses[clause.index()].is_none());
    removal::remove(formula, Some(checked), Some(&best), &removed, repeats, context.control)
}

/// The decoded text of a file.
fn text_of(source: &Source, edits: &[Edit]) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    write_edited(&mut text, source.name(), source, edits)?;
    Ok(text)
}

/// Reads and checks the edited files. What was verified must stay so, and no error may be added.
fn confirmed(
    patch: Patch,
    formula: &FormulaInput,
    checked: Option<&CheckedProof>,
    control: &Control,
) -> Result<Patch, Error> {
    if patch.is_empty() {
        return Ok(patch);
    }
    // A result that was found in time is worth checking.
    let control = &control.without_time_limit();
    let edited =
        |source: &Source, edits| text_of(source, edits).map(|text| Source::from_bytes(source.name(), text));
    let errors =
        |diagnostics: &[Diagnostic]| diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let new_formula = FormulaInput::read(edited(&formula.source, &patch.formula)?, false, control)?;
    let mut holds = !new_formula.has_errors();
    if let Some(checked) = checked {
        let options = CheckOptions { format: Some(checked.format), ..checked.options };
        let again = check(&new_formula, edited(&checked.source, &patch.proof)?, options, control)?;
        holds &= again.verified.is_some()
            || checked.verified.is_none() && errors(&again.diagnostics) <= errors(&checked.diagnostics);
    }
    if holds { Ok(patch) } else { Err(Error::Refused("the edit would make the files invalid".to_owned())) }
}
