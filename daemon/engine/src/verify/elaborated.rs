//! Checks DRAT, FRAT and TraceCheck, whose hints are found first.

use std::num::NonZeroUsize;

use resolint_elaborate::{
    Calculus, Candidate, Failure, Fault, Notes, Options, Tally, elaborate, elaborate_into,
};
use resolint_formats::{Code, ProofFormat, UnelaboratedProof};
use resolint_kernel::{BackwardChecker, VerifiedProof};

use crate::{
    report::{
        codes::{Builtin, reader_code},
        diagnostic::more_of_the_kind,
        error::Error,
        location::{Draft, Part},
        text::counted,
    },
    settings::control::Control,
    verify::{
        checked::{CheckedProof, Contents},
        formula::Formula,
        options::{Coverage, Wanted},
    },
};

pub(super) fn check_elaborated(
    formula: &Formula,
    checked: &mut CheckedProof,
    control: &Control,
) -> Result<Vec<Draft>, Error> {
    let Contents::Unelaborated(file) = &checked.contents else { return Ok(Vec::new()) };
    let options = Options {
        all_steps: checked.options.coverage == Coverage::AllSteps,
        // A pack has no deletion that it does not mean.
        strict_deletions: checked.options.strict_deletions || checked.format == ProofFormat::Pack,
        failure_limit: NonZeroUsize::new(checked.options.fault_limit).unwrap_or(NonZeroUsize::MIN),
        threads: checked.options.threads,
        ..Options::default()
    };
    let calculus =
        if checked.format == ProofFormat::TraceCheck { Calculus::Trace } else { Calculus::Clausal };
    let progress = &mut |done| control.advance_to(done);
    let mut in_passing = None;
    if checked.options.wanted == Wanted::Verdict && calculus == Calculus::Clausal {
        let mut kernel = BackwardChecker::new(formula.view());
        let (elaboration, figures) = elaborate_into(&mut kernel, &file.unelaborated, options, progress)?;
        checked.is_verified_in_passing = kernel.is_verified() && elaboration.failures.is_empty();
        checked.figures = figures;
        // Should the kernel ever refuse hints that were found, the other way says where.
        in_passing = Some(elaboration).filter(|found| kernel.is_verified() || !found.failures.is_empty());
    }
    let elaboration = in_passing
        .map_or_else(|| elaborate(formula.view(), &file.unelaborated, calculus, options, progress), Ok)?;
    checked.has_later_pivots = elaboration.notes.later_pivots.count > 0;
    let mut drafts = explain_notes(checked, &elaboration.notes);
    drafts.extend(elaboration.failures.iter().map(|failure| explain(formula, checked, failure)));
    if let Some(proof) = elaboration.proof {
        let should_stop = |_| control.should_stop();
        let verified =
            VerifiedProof::check(&formula.file.formula, proof, checked.options.for_kernel(&should_stop))?;
        (checked.figures, checked.verified) = (verified.figures(), Some(verified));
    }
    if checked.is_verified() {
        if !options.all_steps {
            checked.unused_rows = elaboration.unused_rows;
        }
        for &row in &checked.unused_rows {
            let hints = if file.unelaborated.hints.is_empty() {
                0
            } else {
                file.unelaborated.hints[row as usize].len()
            };
            checked.figures.lemmas += 1;
            checked.figures.literals += file.unelaborated.clauses[row as usize].len() as u64;
            checked.figures.resolutions += hints.saturating_sub(1) as u64;
        }
        drop_cited_rows(&mut checked.unused_rows, &file.unelaborated);
    }
    Ok(drafts)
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

fn explain(formula: &Formula, checked: &CheckedProof, failure: &Failure) -> Draft {
    let Some(row) = failure.row else { return checked.no_empty_clause() };
    let (name, mark) = (checked.step_name(row), checked.mark(row));
    match failure.fault {
        Fault::NoEmptyClause => checked.no_empty_clause(),
        Fault::NotRedundant { deletion_row: Some(deletion), .. } => {
            let message = format!("{name} does not follow, because a clause that it needs was deleted");
            Draft::new(Builtin::LemmaNotImplied, mark, message)
                .related_to(checked.mark(deletion), "without this deletion the lemma would hold")
        }
        Fault::NotRedundant { candidate, .. } => {
            let message = format!("{name} does not follow: unit propagation reaches no conflict");
            let mut draft = Draft::new(Builtin::LemmaNotImplied, mark, message);
            draft.related.extend(candidate.map(|candidate| {
                let mark = match candidate {
                    Candidate::Input(clause) => formula.mark(clause),
                    Candidate::Row(row) => checked.mark(row),
                };
                (mark, "nor is it RAT: its resolvent with this clause does not follow".to_owned())
            }));
            draft
        }
        Fault::InputNotInFormula => Draft::new(
            Builtin::InputNotInFormula,
            mark,
            format!("{name} is given as input, but is not in the formula"),
        ),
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
