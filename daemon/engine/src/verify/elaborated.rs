//! Checks DRAT, FRAT and TraceCheck, whose hints are found first.

use std::{num::NonZeroUsize, ops::ControlFlow};

use resolint_elaborate::{
    Calculus, Elaboration, Evidence, Failure, Fault, Notes, Options, Statement, Tally, elaborate,
    elaborate_into,
};
use resolint_formats::{Code, ProofFormat, UnelaboratedProof, read_unelaborated_with};
use resolint_kernel::{BackwardChecker, Settings, VerifiedProof};
use resolint_plugin_api::Figures;

use crate::{
    report::{
        codes::{Builtin, reader_code},
        diagnostic::more_of_the_kind,
        error::Error,
        location::{Draft, Part},
        propagation::Propagation,
        text::counted,
    },
    settings::control::Control,
    verify::{
        checked::{CheckedProof, Contents, FirstFault},
        formula::{Formula, file_literals},
        input::observed,
        options::{CheckSettings, Coverage, Wanted},
    },
};

pub(super) fn elaboration_options(options: CheckSettings, format: ProofFormat) -> Options {
    Options {
        all_steps: options.coverage == Coverage::AllSteps,
        // A pack has no deletion that it does not mean.
        strict_deletions: options.strict_deletions || format == ProofFormat::Pack,
        failure_limit: NonZeroUsize::new(options.fault_limit).unwrap_or(NonZeroUsize::MIN),
        threads: options.threads,
        ..Options::default()
    }
}

pub(super) fn check_elaborated(
    formula: &Formula,
    checked: &mut CheckedProof,
    control: &Control,
) -> Result<Vec<Draft>, Error> {
    let Contents::Unelaborated(file) = &checked.contents else { return Ok(Vec::new()) };
    let (settings, rows) = (checked.options, &file.unelaborated);
    let most_numbers = settings.memory(formula).most_numbers_beside(file.census).try_into().ok();
    let most_numbers = most_numbers.filter(|_| settings.wanted < Wanted::WholeFile);
    let options = Options { most_numbers, ..elaboration_options(settings, checked.format) };
    let calculus =
        if checked.format == ProofFormat::TraceCheck { Calculus::Trace } else { Calculus::Clausal };
    let progress = &mut |done| control.advance_to(done);
    let mut without_steps = None;
    if settings.wanted == Wanted::Verdict && calculus == Calculus::Clausal {
        let mut kernel = BackwardChecker::new(formula.view());
        let (elaboration, figures) = elaborate_into(&mut kernel, formula.view(), rows, options, progress)?;
        (checked.is_accepted, checked.figures) =
            (kernel.is_verified() && elaboration.failures.is_empty(), figures);
        // Should the kernel ever refuse hints that were found, the other way says where.
        without_steps = Some(elaboration).filter(|found| kernel.is_verified() || !found.failures.is_empty());
    }
    let mut elaboration =
        without_steps.map_or_else(|| elaborate(formula.view(), rows, calculus, options, progress), Ok)?;
    if let Some(proof) = elaboration.proof.take() {
        let should_stop = |_| control.should_stop();
        let kernel = Settings { witnesses: &elaboration.witnesses, ..settings.for_kernel(&should_stop) };
        let verified = VerifiedProof::check(&formula.file.formula, proof, kernel)?;
        (checked.is_accepted, checked.figures, checked.verified) = (true, verified.figures(), Some(verified));
    }
    if checked.is_accepted {
        if !options.all_steps || checked.verified.is_none() {
            checked.unused_rows = std::mem::take(&mut elaboration.unused_rows);
        }
        count_as_stated(&mut checked.figures, rows, &checked.unused_rows, calculus);
        drop_cited_rows(&mut checked.unused_rows, rows);
    }
    explain_elaboration(checked, elaboration, control)
}

/// Turns the figures of the elaborated steps into those of the file. It has unused lemmas, and may leave out units.
fn count_as_stated(figures: &mut Figures, rows: &UnelaboratedProof, unused_rows: &[u32], calculus: Calculus) {
    let unused_rows = unused_rows.iter().map(|&row| row as usize);
    for row in unused_rows.clone().filter(|&row| row < rows.hints.len()) {
        figures.resolutions += rows.hints[row].len().saturating_sub(1) as u64;
    }
    // TraceCheck may leave out the literals of a lemma, so there the used ones count as they were found.
    let stated: Vec<_> = if calculus == Calculus::Trace {
        unused_rows.collect()
    } else {
        (figures.lemmas, figures.literals) = (0, 0);
        (0..rows.roles.len()).filter(|&row| rows.roles[row].is_lemma()).collect()
    };
    figures.lemmas += stated.len() as u64;
    figures.literals += stated.iter().map(|&row| rows.clauses[row].len() as u64).sum::<u64>();
}

pub(super) fn explain_elaboration(
    checked: &mut CheckedProof,
    mut elaboration: Elaboration,
    control: &Control,
) -> Result<Vec<Draft>, Error> {
    checked.has_later_pivots = elaboration.notes.later_pivots.count > 0;
    // These get no diagnostic, and so need no place.
    (elaboration.notes.later_pivots, elaboration.notes.missing_hints) = Default::default();
    if checked.options.wanted < Wanted::WholeFile && checked.format != ProofFormat::TraceCheck {
        find_named_rows(checked, &mut elaboration, control)?;
    } else if let Some(failure) = elaboration.failures.first().filter(|failure| failure.fault.has_evidence())
    {
        checked.first_fault = Some(FirstFault::Hintless(failure.row, Box::new(failure.evidence.clone())));
    }
    let mut drafts = explain_notes(checked, &elaboration.notes);
    drafts.extend(elaboration.failures.iter().map(|failure| explain(checked, failure)));
    Ok(drafts)
}

/// For a file that has only the place of its last row. Reads it again to put the places of the rows that `elaboration`
/// names before that, and makes it name those.
fn find_named_rows(
    checked: &mut CheckedProof,
    elaboration: &mut Elaboration,
    control: &Control,
) -> Result<(), Error> {
    let mut rows: Vec<_> = elaboration.rows_mut().map(|row| *row).collect();
    rows.sort_unstable();
    rows.dedup();
    let (Contents::Unelaborated(file), Some(&last)) = (&mut checked.contents, rows.last()) else {
        return Ok(());
    };
    let (mut offsets, mut ids, mut row) = (Vec::new(), Vec::new(), 0);
    let numbering = &mut checked.numbering.clone();
    read_unelaborated_with(&observed(&checked.source, control), checked.format, numbering, &mut |file| {
        if rows.get(offsets.len()) == Some(&row) {
            offsets.extend(file.offsets.last().copied());
            ids.extend(file.ids.last().copied());
        }
        file.forget_places();
        file.unelaborated.clear();
        row += 1;
        if row > last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    file.offsets.splice(..0, offsets);
    file.ids.splice(..0, ids);
    elaboration.rows_mut().for_each(|row| *row = rows.partition_point(|named| named < row));
    Ok(())
}

/// A lemma that the hints found here do without is still used if the file's own hints lead to it.
fn drop_cited_rows(unused_rows: &mut Vec<u32>, unelaborated: &UnelaboratedProof) {
    let mut is_unused = vec![false; unelaborated.roles.len()];
    unused_rows.iter().for_each(|&row| is_unused[row as usize] = true);
    let mut pending: Vec<_> = (0..unelaborated.hints.len()).filter(|&row| !is_unused[row]).collect();
    while let Some(row) = pending.pop() {
        let cited = unelaborated.hints[row].iter().map(|&cited| cited as usize);
        pending.extend(cited.filter(|&cited| is_unused.get_mut(cited).is_some_and(std::mem::take)));
    }
    unused_rows.retain(|&row| is_unused[row as usize]);
}

fn explain(checked: &CheckedProof, failure: &Failure) -> Draft {
    let Some(row) = failure.row else {
        return with_evidence(checked.no_empty_clause(), checked, &failure.evidence);
    };
    let (name, mark) = (checked.step_name(row), checked.mark(row));
    match failure.fault {
        Fault::NoEmptyClause => checked.no_empty_clause(),
        Fault::NotRedundant => {
            let message = match failure.evidence.deletion_rows.len() {
                0 => format!("{name} does not follow: unit propagation reaches no conflict"),
                1 => format!("{name} does not follow, because a clause that it needs was deleted"),
                count => {
                    format!("{name} does not follow, because {count} clauses that it needs were deleted")
                }
            };
            let mut draft = with_evidence(
                Draft::new(Builtin::LemmaNotImplied, mark, message),
                checked,
                &failure.evidence,
            );
            if checked.options.coverage != Coverage::AllSteps && failure.evidence.deletion_rows.is_empty() {
                draft.help =
                    Some("lemmas are checked from the last, so an earlier one may be wrong too".to_owned());
            }
            draft
        }
        Fault::InputNotInFormula => {
            let message = format!("{name} is given as input, but is not in the formula");
            let mut draft = Draft::new(Builtin::InputNotInFormula, mark, message);
            draft.help = (checked.format == ProofFormat::TraceCheck).then(|| RAT_IN_TRACE.to_owned());
            draft
        }
        Fault::Cycle => {
            Draft::new(Builtin::CyclicProof, mark, format!("{name} depends on itself: the proof has a cycle"))
        }
        Fault::UnknownAntecedent { position } => Draft::new(
            Builtin::UnknownHint,
            mark.part(Part::Hint(position)),
            format!("{name} cites an id that no step has"),
        ),
        Fault::DoesNotResolve => Draft::new(
            Builtin::NoConflict,
            mark,
            format!("the antecedents of {name} do not resolve to its lemma"),
        ),
    }
}

const RAT_IN_TRACE: &str = "in a trace by drat-trim, RAT lemmas look like input clauses; if this is one, check the DRAT proof itself";

fn with_evidence(mut draft: Draft, checked: &CheckedProof, evidence: &Evidence) -> Draft {
    let is_lemma = draft.code != Builtin::NoEmptyClause.name();
    let outcome = if is_lemma { "the lemma would hold" } else { "propagation would reach the empty clause" };
    let mark = |statement| match statement {
        Statement::Input(clause) => checked.formula.mark(clause),
        Statement::Row(row) => checked.mark(row),
    };
    let label = match evidence.deletion_rows.len() {
        1 => format!("without this deletion {outcome}"),
        count => format!("without this deletion and {} {outcome}", counted(count.saturating_sub(1), "other")),
    };
    draft.related.extend(evidence.deletion_rows.iter().map(|&row| (checked.mark(row), label.clone())));
    let in_file = |literals| file_literals(literals, &checked.numbering);
    let (assumed, implied, units) =
        (in_file(&evidence.assumed), in_file(&evidence.implied), in_file(&evidence.units));
    if evidence.deletion_rows.is_empty() {
        let label = match checked.format.has_witnesses() {
            true => "nor is it redundant: the case of this clause does not follow",
            false => "nor is it RAT: its resolvent with this clause does not follow",
        };
        draft.related.extend(evidence.candidate.map(|candidate| (mark(candidate), label.to_owned())));
        let last = evidence.last_reason.zip(implied.last());
        draft.related.extend(last.map(|(reason, last)| {
            (mark(reason), format!("propagation ends with this clause, which gives {last}"))
        }));
    } else if !is_lemma {
        let (count, verb) =
            (evidence.deletion_rows.len(), if evidence.deletion_rows.len() == 1 { "was" } else { "were" });
        draft.message = format!(
            "no empty clause is derived, because {} that it needs {verb} deleted",
            counted(count, "clause")
        );
    }
    let is_stuck = is_lemma || !evidence.deletion_rows.is_empty();
    draft.propagation =
        is_stuck.then_some(Propagation { assumed, implied, units, unit_count: evidence.unit_count });
    draft
}

/// One diagnostic for each kind of oddity, at its first place.
fn explain_notes(checked: &CheckedProof, notes: &Notes) -> Vec<Draft> {
    let first = |tally: &Tally| tally.first_row.map(|row| checked.mark(row));
    let mut drafts = Vec::new();
    if let Some(mark) = first(&notes.ignored_deletions) {
        let count = counted(notes.ignored_deletions.count, "deletion");
        let mut draft = Draft::new(
            Builtin::IgnoredDeletions,
            mark,
            format!("ignored {count} of a unit or reason clause"),
        );
        draft.help = Some("strict mode carries them out".to_owned());
        drafts.push(draft);
    }
    if let Some(mark) = first(&notes.absent_deletions) {
        let code = reader_code(Code::NoSuchClause);
        let mut draft =
            Draft::with_code(&code.code, code.severity, mark, "no such clause to delete".to_owned());
        let others = notes.absent_deletions.count as u64 - 1;
        draft.help = (others > 0).then(|| more_of_the_kind(others));
        drafts.push(draft);
    }
    if let Some(mark) = first(&notes.wrong_hints) {
        let message =
            format!("wrong hints, repaired by search, in {}", counted(notes.wrong_hints.count, "step"));
        drafts.push(Draft::new(Builtin::WrongHints, mark, message));
    }
    drafts
}
