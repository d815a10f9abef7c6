//! Reads a proof in any format with the places of its steps, has the kernel check it, and explains what fails.

use resolint_formats::{Code, ProofFormat, Source, misfit_of_pack};

use crate::{
    report::{
        codes::Builtin,
        diagnostic::{Diagnostic, FileRole},
        error::Error,
        location::{Draft, place},
    },
    settings::{
        control::{Control, Event},
        layers::Settings,
    },
    verify::{
        checked::{CheckedProof, Contents},
        elaborated::check_elaborated,
        formula::Formula,
        in_passing::InPassing,
        lrat::{check_lrat, explain_in_passing},
        options::{CheckOptions, CheckSettings},
    },
};

/// Reads the proof and, unless the formula has errors, checks it.
pub(crate) fn check_in_memory(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<CheckedProof, Error> {
    let (suffices, mut in_passing) = (InPassing::suffices(formula.view(), options), None);
    let mut checked = CheckedProof::read(formula, source, options, control, &mut |file, deleted| {
        if suffices {
            in_passing.get_or_insert_with(|| InPassing::new(formula.view())).take_step(file, deleted);
        }
    })?;
    if formula.file.problems.has_errors() {
        return Ok(checked);
    }
    if checked.format == ProofFormat::Pack {
        // Whatever the steps of a damaged or foreign pack would fail at, that is not the cause.
        let misfit = misfit_of_pack(&checked.source, formula.view(), &formula.file.numbering)?;
        let takes_any_formula = options.format == Some(ProofFormat::DratBinary);
        let misfit = misfit.filter(|misfit| !(takes_any_formula && misfit.code == Code::WrongFormula));
        let is_cut = misfit
            .as_ref()
            .map_or(checked.problems().only_ends_early(), |misfit| misfit.code == Code::EndsEarly);
        if misfit.is_some() || checked.problems().has_errors() {
            checked.diagnostics.extend(misfit.map(|misfit| Diagnostic::of_problem(&misfit, FileRole::Proof)));
            return Ok(CheckedProof { unfinished: is_cut, ..checked });
        }
    }
    control.notify(Event::Stage("checking"));
    let mut drafts = match checked.contents {
        Contents::Lrat(_) => match in_passing {
            Some(in_passing) => explain_in_passing(formula, &mut checked, in_passing, control)?,
            None => check_lrat(formula, &mut checked, control)?,
        },
        Contents::Unelaborated(_) => check_elaborated(formula, &mut checked, control)?,
    };
    let problems = checked.problems();
    let (stops_short, is_readable) = (problems.only_ends_early(), !problems.has_errors());
    let lacks_end = |draft: &Draft| draft.code == Builtin::NoEmptyClause.name();
    checked.unfinished = (stops_short || is_readable && !checked.is_verified())
        && drafts.iter().all(|draft| !draft.is_error() || lacks_end(draft));
    drafts.retain(|draft| is_readable || !lacks_end(draft));
    drafts.iter_mut().for_each(|draft| draft.harden(options.strict));
    let placed = place(drafts, &checked.files())?;
    checked.diagnostics.extend(placed);
    checked.diagnostics.sort_by_key(|diagnostic| diagnostic.site);
    if formula.has_errors() || checked.diagnostics.iter().any(Diagnostic::is_error) {
        checked.withdraw_verdict();
    }
    Ok(checked)
}

/// What is wrong with a proof whatever its formula is.
pub fn syntax_errors(source: Source, control: &Control) -> Result<Vec<Diagnostic>, Error> {
    let no_formula = Formula::read(Source::from_text("", "p cnf 0 0\n"), false, control)?;
    let options = CheckSettings::new(CheckOptions::default(), &Settings::default());
    let mut diagnostics =
        CheckedProof::read(&no_formula, source, options, control, &mut |_, _| {})?.diagnostics;
    diagnostics.retain(|diagnostic| diagnostic.is_error() && diagnostic.code != Code::UnknownDeletion.name());
    Ok(diagnostics)
}
