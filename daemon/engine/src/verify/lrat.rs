//! Checks LRAT, LPR and LSR, whose hints go to the kernel as they are.

use resolint_formats::{LratFile, Missing};
use resolint_kernel::{Fault, Rejection, Settings, VerifiedProof};
use resolint_plugin_api::{ClauseIndex, Derivation, Figures, Hint, Needed, Origin, Proof};

use crate::{
    report::{
        codes::Builtin,
        diagnostic::FileRole,
        error::Error,
        fix::{Action, Fix},
        location::{Draft, Mark, Part},
        propagation::Propagation,
        text::abridged,
    },
    settings::control::Control,
    verify::{
        checked::{CheckedProof, Contents, FirstFault},
        formula::{Formula, file_literals},
        options::Coverage,
        replay::{Effect, image_under, replay},
    },
};

pub(super) fn check_lrat(
    formula: &Formula,
    checked: &mut CheckedProof,
    control: &Control,
) -> Result<Vec<Draft>, Error> {
    let Contents::Lrat(file) = &mut checked.contents else { return Ok(Vec::new()) };
    let view = formula.view();
    if !ends_empty(&file.proof)
        && let Some(empty) = view.clauses.iter().position(<[_]>::is_empty)
    {
        file.proof.push(&[], &[ClauseIndex::new(empty).into()], Origin::NONE);
    }
    let stated = Derivation::new(view, file.proof.view());
    checked.figures = Figures::of(stated);
    let used_only = checked.options.coverage == Coverage::UsedOnly && ends_empty(&file.proof);
    let (proof, deleted_after) = match used_only {
        true => (Needed::of(stated).extract(stated), &[][..]),
        false => (std::mem::take(&mut file.proof), &file.deleted_at[..]),
    };
    let of_used = used_only.then(|| file.witnesses.carried_over(&file.proof.origins, &proof.origins));
    let (steps, witnesses) = (proof.len() as u64, of_used.as_ref().unwrap_or(&file.witnesses));
    let should_stop = |step| control.advance(step as u64, steps).is_break();
    let settings = Settings { deleted_after, witnesses, ..checked.options.for_kernel(&should_stop) };
    let Rejection { proof, mut faults, stopped } =
        match VerifiedProof::check(&formula.file.formula, proof, settings) {
            Ok(verified) => {
                checked.keep_steps(verified);
                return Ok(Vec::new());
            }
            Err(rejection) => *rejection,
        };
    if stopped {
        return Err(Error::Stopped);
    }
    if used_only {
        faults.iter_mut().for_each(|fault| restate(fault, &proof, &file.proof, view.clauses.len()));
    } else {
        file.proof = proof;
    }
    checked.first_fault = faults.first().map(|(step, fault)| FirstFault::Hinted(*step, fault.clone()));
    let Contents::Lrat(file) = &checked.contents else { return Ok(Vec::new()) };
    let mut drafts = explain_faults(checked, file, &faults, true, control)?;
    if !ends_empty(&file.proof) {
        drafts.push(checked.no_empty_clause());
    }
    Ok(drafts)
}

fn ends_empty(proof: &Proof) -> bool {
    proof.lemmas.iter().next_back().is_some_and(<[_]>::is_empty)
}

/// Moves a fault of the `used` steps to the `stated` proof that they were taken from.
fn restate((step, fault): &mut (usize, Fault), used: &Proof, stated: &Proof, inputs: usize) {
    let row = |step: usize| used.origins[step].step().unwrap_or(stated.len() - 1);
    let stated_clause = |clause: ClauseIndex| match clause.index().checked_sub(inputs) {
        Some(step) if step < used.len() => ClauseIndex::new(inputs + row(step)),
        _ => clause,
    };
    match fault {
        Fault::NoConflict { candidate } => *candidate = candidate.map(stated_clause),
        // Whole RAT cases may have been dropped, so count from the start of the hint's own case.
        Fault::UnknownClause { position } | Fault::NotUnit { position, .. } => {
            if let Some(start) = used.hints[*step][..*position].iter().rposition(|hint| hint.is_candidate()) {
                let candidate = Hint::candidate(stated_clause(used.hints[*step][start].clause()));
                let stated_start = stated.hints[row(*step)].iter().rposition(|&hint| hint == candidate);
                *position = *position - start + stated_start.unwrap_or(start);
            }
        }
    }
    *step = row(*step);
}

pub(super) fn explain_faults(
    checked: &CheckedProof,
    file: &LratFile,
    faults: &[(usize, Fault)],
    seeks_repairs: bool,
    control: &Control,
) -> Result<Vec<Draft>, Error> {
    let steps: Vec<_> = faults.iter().map(|&(step, _)| step).collect();
    let deleted_before = |clause: ClauseIndex| {
        file.deleted_at.get(clause.index()).filter(|&&at| at != LratFile::NEVER).map(|&at| at as usize)
    };
    let derivation = Derivation::new(checked.formula.view(), file.proof.view());
    let repairs = match seeks_repairs {
        true => resolint_elaborate::repair(derivation, &steps, &deleted_before, &mut |done| {
            control.advance_to(done)
        })?,
        false => vec![None; steps.len()],
    };
    let explained = std::iter::zip(faults, repairs).filter_map(|((step, fault), repair)| {
        let mut draft = explain(checked, file, *step, fault)?;
        draft.propagation = Some(stuck_at(checked, file, *step, fault));
        // With a witness, cases mean something else than those of RAT.
        let is_fit = |repair: &Vec<Hint>| {
            file.witnesses.get(*step).is_empty()
                || !repair.is_empty() && !repair.iter().any(|hint| hint.is_candidate())
        };
        if let Some(hints) =
            repair.filter(|repair| is_fit(repair) && !is_vacuous(repair, &file.proof.hints[*step]))
        {
            let id =
                |hint: &Hint| file.id_of(hint.clause()) as i64 * if hint.is_candidate() { -1 } else { 1 };
            let ids: Vec<_> = hints.iter().map(id).collect();
            let shown = if ids.is_empty() {
                "no hints".to_owned()
            } else {
                format!("the hints {}", abridged(&ids, " "))
            };
            draft.help = Some(format!("the lemma holds with {shown}"));
            draft = draft.fixed_by(Fix::new("Repair the hints", Action::SetHints { row: *step, ids }));
        }
        Some(draft)
    });
    Ok(explained.collect())
}

/// What the hints that all cases share have propagated, and those of the case that fails.
fn stuck_at(checked: &CheckedProof, file: &LratFile, step: usize, fault: &Fault) -> Propagation {
    let derivation = Derivation::new(checked.formula.view(), file.proof.view());
    let (lemma, hints, witness) =
        (&file.proof.lemmas[step], &file.proof.hints[step], file.witnesses.get(step));
    let case = match *fault {
        Fault::UnknownClause { position } | Fault::NotUnit { position, .. } => {
            hints[..position].iter().rfind(|hint| hint.is_candidate()).copied()
        }
        Fault::NoConflict { candidate } => candidate.map(Hint::candidate).filter(|case| hints.contains(case)),
    };
    let candidate = case
        .filter(|case| case.index() < derivation.clause_count())
        .map_or(&[][..], |case| derivation.clause(case.clause()));
    let image = candidate
        .iter()
        .copied()
        .filter_map(image_under(lemma, witness))
        .filter(|literal| !lemma.contains(literal));
    let assumed: Vec<_> = lemma.iter().copied().chain(image).map(|literal| !literal).collect();
    let (mut implied, mut is_shown) = (Vec::new(), true);
    for link in replay(derivation, step, witness) {
        match link.effect {
            _ if link.hint.is_candidate() => is_shown = Some(link.hint) == case,
            Effect::Propagates(literal) if is_shown => implied.push(literal),
            _ => {}
        }
    }
    let [assumed, implied] = [assumed, implied].map(|literals| file_literals(&literals, &checked.numbering));
    Propagation { assumed, implied, ..Propagation::default() }
}

/// A lemma whose pivot meets no clause is RAT whatever it says. That does not mend a step that claimed
/// to be implied.
fn is_vacuous(repair: &[Hint], own: &[Hint]) -> bool {
    let claims_rup = !own.is_empty() && !own.iter().any(|hint| hint.is_candidate());
    claims_rup && repair.iter().all(|hint| hint.is_candidate())
}

/// `None` if the fault only follows from a syntax error.
fn explain(checked: &CheckedProof, file: &LratFile, step: usize, fault: &Fault) -> Option<Draft> {
    let (name, mark) = (checked.step_name(step), checked.mark(step));
    let place_of = |clause| checked.mark_clause(&file.proof.origins, clause).unwrap_or(mark);
    Some(match *fault {
        Fault::UnknownClause { position } => {
            let (hint, mark) = (file.unresolved_hint(step, position)?, mark.part(Part::Hint(position)));
            let id = hint.id;
            match hint.cause {
                Missing::Unreadable => return None,
                Missing::Undefined => {
                    let message = format!("{name}: hint {id} names no input clause and no earlier step");
                    Draft::new(Builtin::UnknownHint, mark, message)
                }
                Missing::Deleted(_) => {
                    let message = format!("{name}: hint {id} cites a clause that was deleted");
                    let mut draft = Draft::new(Builtin::DeletedHint, mark, message);
                    let unresolved = (position..file.proof.hints[step].len())
                        .filter_map(|later| file.unresolved_hint(step, later));
                    draft.related.extend(unresolved.filter_map(|hint| match hint.cause {
                        Missing::Deleted(span) => Some((
                            Mark::span(FileRole::Proof, span),
                            format!("clause {} is deleted here", hint.id),
                        )),
                        _ => None,
                    }));
                    draft
                }
            }
        }
        Fault::NotUnit { position, ref open } => {
            let clause = file.proof.hints[step][position].clause();
            let id = file.id_of(clause);
            let open = abridged(open.iter().map(|&literal| checked.numbering.file_literal(literal)), ", ");
            let message = format!("{name}: hint {id} is not unit: its literals {open} are still open");
            Draft::new(Builtin::HintNotUnit, mark.part(Part::Hint(position)), message)
                .related_to(place_of(clause), format!("clause {id}"))
        }
        Fault::NoConflict { candidate } => {
            let hints = &file.proof.hints[step];
            let is_rat = hints.iter().any(|hint| hint.is_candidate());
            match candidate.filter(|_| is_rat || hints.is_empty() || !file.witnesses.get(step).is_empty()) {
                Some(candidate) if !file.witnesses.get(step).is_empty() => {
                    let id = file.id_of(candidate);
                    let message = format!("{name} reaches no conflict in the case of clause {id}");
                    Draft::new(Builtin::NoConflict, mark.part(Part::HintCiting(id)), message)
                        .related_to(place_of(candidate), format!("the witness does not satisfy clause {id}"))
                }
                Some(candidate) => {
                    let id = file.id_of(candidate);
                    let message = format!("{name} reaches no conflict in the case of the RAT candidate {id}");
                    Draft::new(Builtin::NoConflict, mark.part(Part::HintCiting(id)), message)
                        .related_to(place_of(candidate), format!("clause {id} has the negated pivot"))
                }
                None => {
                    let why =
                        if hints.is_empty() { "it has no hints" } else { "its last hint is not falsified" };
                    let mark = mark.part(Part::Hint(hints.len().wrapping_sub(1)));
                    Draft::new(Builtin::NoConflict, mark, format!("{name} reaches no conflict: {why}"))
                }
            }
        }
    })
}
