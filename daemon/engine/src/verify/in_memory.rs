//! Reads a proof in any format with the places of its steps, has the kernel check it, and explains what fails.

use std::ops::ControlFlow;

use resolint_elaborate::ClauseTable;
use resolint_formats::{Code, ProofFormat, Source, misfit_of_pack, read_lrat, read_unelaborated_with};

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
        checked::{CheckedProof, Contents, Opened},
        elaborated::check_elaborated,
        formula::Formula,
        lrat::check_lrat,
        memory::Keeping,
        options::{CheckOptions, CheckSettings, Wanted},
    },
};

/// Reads the proof and, unless the formula has errors, checks it.
pub(crate) fn check_in_memory(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<CheckedProof, Error> {
    conclude(read(formula, &source, options, control)?, |checked| {
        control.notify(Event::Stage("checking"));
        match checked.contents {
            Contents::Lrat(_) => check_lrat(formula, checked, control),
            Contents::Unelaborated(_) => check_elaborated(formula, checked, control),
        }
    })
}

fn read(
    formula: &Formula,
    source: &Source,
    options: CheckSettings,
    control: &Control,
) -> Result<CheckedProof, Error> {
    let mut opened = Opened::new(formula, source, options, control)?;
    control.notify(Event::Stage("reading the proof"));
    let (format, numbering) = (opened.format, &mut opened.numbering);
    let keeping = match options.wanted {
        Wanted::WholeFile => Keeping::WholeFile,
        _ if format.is_lrat() => Keeping::Steps,
        _ => Keeping::Rows,
    };
    let limited = options.memory(formula).limited(source, keeping, control);
    let contents = if format.is_lrat() {
        Contents::Lrat(read_lrat(&limited, format, formula.clause_count(), numbering)?)
    } else {
        let is_matched = options.wanted < Wanted::WholeFile && format != ProofFormat::TraceCheck;
        let mut table = is_matched.then(ClauseTable::default);
        Contents::Unelaborated(read_unelaborated_with(&limited, format, numbering, &mut |file| {
            if let Some(table) = &mut table {
                table.match_last_row(formula.view(), &mut file.unelaborated);
                file.forget_places();
            }
            ControlFlow::Continue(())
        })?)
    };
    Ok(opened.with(contents))
}

/// Has `check` judge the steps of a proof that has been read, unless that would be in vain, and places its findings.
pub(super) fn conclude(
    mut checked: CheckedProof,
    check: impl FnOnce(&mut CheckedProof) -> Result<Vec<Draft>, Error>,
) -> Result<CheckedProof, Error> {
    let (formula, options) = (checked.formula.clone(), checked.options);
    if formula.file.problems.has_errors() {
        checked.withdraw_verdict();
        return Ok(checked);
    }
    if checked.format == ProofFormat::Pack {
        // Whatever the steps of a damaged or foreign pack would fail at, that is not the cause.
        let misfit = misfit_of_pack(&checked.source, formula.view(), &formula.file.numbering)?;
        let takes_any_formula = options.format.map(ProofFormat::plain) == Some(ProofFormat::DratBinary);
        let misfit = misfit.filter(|misfit| !(takes_any_formula && misfit.code == Code::WrongFormula));
        let is_cut = misfit
            .as_ref()
            .map_or(checked.problems().only_ends_early(), |misfit| misfit.code == Code::EndsEarly);
        if misfit.is_some() || checked.problems().has_errors() {
            checked.diagnostics.extend(misfit.map(|misfit| Diagnostic::of_problem(&misfit, FileRole::Proof)));
            return Ok(CheckedProof { unfinished: is_cut, ..checked });
        }
    }
    let mut drafts = check(&mut checked)?;
    let problems = checked.problems();
    let (stops_short, is_readable) = (problems.only_ends_early(), !problems.has_errors());
    let lacks_end = |draft: &Draft| draft.code == Builtin::NoEmptyClause.name();
    checked.unfinished = (stops_short || is_readable && !checked.is_accepted)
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
    let mut diagnostics = read(&no_formula, &source, options, control)?.diagnostics;
    diagnostics.retain(|diagnostic| diagnostic.is_error() && diagnostic.code != Code::UnknownDeletion.name());
    Ok(diagnostics)
}
