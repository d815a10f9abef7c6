//! The edits to a formula and its proof, and the check that they pass before anyone gets them.

use std::fmt;

use resolint_formats::{Edit, Source};

use crate::{
    report::{
        diagnostic::{Diagnostic, FileRole},
        error::{Error, Unfixable},
    },
    save::text::text_of,
    settings::control::Control,
    verify::{checked::CheckedProof, formula::Formula, in_memory::check_in_memory, options::CheckSettings},
};

/// Edits in file order that do not overlap. Both lists belong together.
#[derive(Clone, Default, Debug)]
pub(super) struct Patch {
    pub formula: Vec<Edit>,
    pub proof: Vec<Edit>,
}

impl Patch {
    pub fn is_empty(&self) -> bool {
        self.formula.is_empty() && self.proof.is_empty()
    }

    pub fn of_formula(formula: Vec<Edit>) -> Self {
        Self { formula, proof: Vec::new() }
    }

    pub fn of_proof(proof: Vec<Edit>) -> Self {
        Self { formula: Vec::new(), proof }
    }
}

/// One kind of thing that a fix has done.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Change {
    /// In which file.
    pub file: FileRole,
    /// Of the findings that it fixed, if they have a single one.
    pub code: Option<String>,
    /// Such as "removed 2 clauses".
    pub message: String,
}

impl Change {
    pub(super) fn new(file: FileRole, code: Option<&str>, message: String) -> Self {
        Self { file, code: code.map(str::to_owned), message }
    }
}

/// The message, with the code in brackets.
impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)?;
        self.code.as_ref().map_or(Ok(()), |code| write!(formatter, " [{code}]"))
    }
}

/// Reads and checks the edited files. What was verified must stay so, and no error may be added.
pub(super) fn confirmed(
    patch: Patch,
    formula: &Formula,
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
    if holds { Ok(patch) } else { Err(Unfixable::WouldBeInvalid.into()) }
}

/// The files as the patch would leave them.
pub(super) fn reread(
    patch: &Patch,
    formula: &Formula,
    checked: Option<&CheckedProof>,
    control: &Control,
) -> Result<(Formula, Option<CheckedProof>), Error> {
    let edited =
        |source: &Source, edits| text_of(source, edits).map(|text| Source::from_bytes(source.name(), text));
    let formula = Formula::read(edited(&formula.source, &patch.formula)?, false, control)?;
    let check_again = |checked: &CheckedProof| {
        let options = CheckSettings { format: Some(checked.format), ..checked.options };
        check_in_memory(&formula, edited(&checked.source, &patch.proof)?, options, control)
    };
    let checked = checked.map(check_again).transpose()?;
    Ok((formula, checked))
}
