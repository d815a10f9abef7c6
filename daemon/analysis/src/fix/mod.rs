//! Turns fixes into edits, and checks the edited files before it gives the edits out.

mod all;
mod formula;
mod lines;
mod lrat;
mod proof;
mod removal;
mod repair;

use std::sync::Arc;

pub use all::fix_all;
pub(crate) use formula::clean;
use resolint_formats::{Edit, Source, write_edited};
use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Anchor, Parameters},
};

use crate::{
    CheckOptions, CheckedProof, Context, Control, Diagnostic, Error, FormulaInput, VerifiedProof, check,
    compress, printable, run::run_pass,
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
    /// Writes the formula's header, or corrects it.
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
    /// Makes the proof what the pass offers for this focus.
    RunPass {
        pass: String,
        focus: Anchor,
    },
    Compress,
    /// Mends the errors, if it can mend them all. If there are none, it fixes the findings of both files.
    All,
}

impl Action {
    /// Whether it can change the positions by which proofs cite the formula's clauses.
    pub fn moves_clauses(&self) -> bool {
        matches!(self, Self::RemoveClauses(_) | Self::All)
    }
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

    fn of_formula(formula: Vec<Edit>) -> Self {
        Self { formula, proof: Vec::new() }
    }

    fn of_proof(proof: Vec<Edit>) -> Self {
        Self { formula: Vec::new(), proof }
    }
}

/// The edits of an action. [`Error::Refused`] says why it cannot be done.
fn resolve_fix(
    action: &Action,
    formula: &FormulaInput,
    checked: Option<&CheckedProof>,
    context: Context<'_>,
) -> Result<Patch, Error> {
    let control = context.control;
    let proof = || checked.ok_or_else(|| Error::Refused("there is no proof to change".to_owned()));
    let patch = match action {
        Action::Header => Patch::of_formula(formula::clean(formula, &[], &[])?),
        Action::RemoveRepeats(clause) => Patch::of_formula(formula::remove_repeats(formula, &[*clause])?),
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
        Action::All => return fix_all(formula, checked, true, context),
    };
    confirmed(patch, formula, checked, control)
}

/// For an action in a formula that may have several proofs: its edits, and those that keep each proof
/// valid. Here [`Action::All`] fixes only the formula's findings.
pub fn resolve_in_formula(
    action: &Action,
    formula: &FormulaInput,
    proofs: &[&CheckedProof],
    context: Context<'_>,
) -> Result<(Vec<Edit>, Vec<Vec<Edit>>), Error> {
    let mut patches = match (action, proofs) {
        (_, []) => vec![resolve_fix(action, formula, None, context)?],
        (Action::All, _) => all::in_formula(formula, proofs, context)?,
        _ => proofs
            .iter()
            .map(|proof| resolve_fix(action, formula, Some(proof), context))
            .collect::<Result<_, _>>()?,
    };
    let own = std::mem::take(&mut patches[0].formula);
    Ok((own, patches.into_iter().take(proofs.len()).map(|patch| patch.proof).collect()))
}

/// For an action in a proof, which leaves the formula alone. Here [`Action::All`] fixes only the proof's findings.
pub fn resolve_in_proof(
    action: &Action,
    formula: &FormulaInput,
    checked: &CheckedProof,
    context: Context<'_>,
) -> Result<Vec<Edit>, Error> {
    let patch = match action {
        Action::All => all::in_proof(formula, checked, context),
        _ => resolve_fix(action, formula, Some(checked), context),
    };
    Ok(patch?.proof)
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

/// What the pass makes of `proof`, which is `proof` itself if it offers nothing.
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

/// The decoded text of a file, with the edits made.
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
    let errors =
        |diagnostics: &[Diagnostic]| diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let (new_formula, again) = reread(&patch, formula, checked, control)?;
    let is_no_worse = |(checked, again): (&CheckedProof, CheckedProof)| {
        again.verified.is_some()
            || checked.verified.is_none() && errors(&again.diagnostics) <= errors(&checked.diagnostics)
    };
    let holds = !new_formula.has_errors() && checked.zip(again).is_none_or(is_no_worse);
    if holds { Ok(patch) } else { Err(Error::Refused("the edit would make the files invalid".to_owned())) }
}

/// The files as the patch would leave them.
fn reread(
    patch: &Patch,
    formula: &FormulaInput,
    checked: Option<&CheckedProof>,
    control: &Control,
) -> Result<(FormulaInput, Option<CheckedProof>), Error> {
    let edited =
        |source: &Source, edits| text_of(source, edits).map(|text| Source::from_bytes(source.name(), text));
    let formula = FormulaInput::read(edited(&formula.source, &patch.formula)?, false, control)?;
    let check_again = |checked: &CheckedProof| {
        let options = CheckOptions { format: Some(checked.format), ..checked.options };
        check(&formula, edited(&checked.source, &patch.proof)?, options, control)
    };
    let checked = checked.map(check_again).transpose()?;
    Ok((formula, checked))
}
