//! Checks LRAT with the reader that reports problems, and explains the first step that fails without holding the others.

use resolint_formats::{Census, LratExcerpt, Source, read_lrat_excerpt};
use resolint_kernel::{Fault, LiveChecker};
use resolint_plugin_api::{ClauseIndex, Rows};

use crate::{
    report::{error::Error, fix::Action},
    settings::control::{Control, Event},
    verify::{
        checked::{CheckedProof, Contents, Opened},
        formula::Formula,
        in_memory::conclude,
        lrat::explain_faults,
        memory::Keeping,
        options::CheckSettings,
        streaming::StepTaker,
    },
};

/// `taker` gets each step that holds. The result has only the few rows that its diagnostics point at.
pub(super) fn check_excerpt(
    formula: &Formula,
    source: &Source,
    options: CheckSettings,
    taker: &mut impl StepTaker,
    control: &Control,
) -> Result<CheckedProof, Error> {
    let memory = options.memory(formula);
    let mut opened = Opened::new(formula, source, options, control)?;
    control.notify(Event::Stage("checking"));
    let (mut checker, mut fault) = (LiveChecker::new(formula.view()), None);
    let LratExcerpt { mut file, slots, refused, figures, ends_empty } = read_lrat_excerpt(
        &memory.limited(source, Keeping::Excerpt, control),
        opened.format,
        formula.clause_count(),
        &mut opened.numbering,
        &mut |step| {
            step.deleted.iter().for_each(|&slot| checker.delete(slot));
            let rule = checker
                .add_with_witness(step.slot, step.lemma, step.witness, step.hints)
                .map_err(|found| fault = Some(found));
            rule.is_ok() && taker.takes(step)
        },
    )?;
    let mut lemmas: Rows<_> = slots.iter().map(|&slot| checker.literals(slot)).collect();
    let live = Census::all_live(lemmas.len(), lemmas.view().items().len());
    file.proof.lemmas.iter().skip(slots.len()).for_each(|lemma| lemmas.push_slice(lemma));
    file.proof.lemmas = lemmas;
    let is_accepted = checker.is_verified();
    drop(checker);

    let checked = CheckedProof { is_accepted, figures, ..opened.with(Contents::Lrat(file)) };
    conclude(checked, |checked| {
        let mut drafts = Vec::new();
        if let (Contents::Lrat(file), Some(mut fault), Some(step)) = (&checked.contents, fault, refused) {
            if let Fault::NoConflict { candidate: Some(slot) } = &mut fault
                && slot.index() >= formula.clause_count()
            {
                let row = slots.iter().position(|own| own == slot).unwrap_or(slots.len());
                *slot = ClauseIndex::new(formula.clause_count() + row);
            }
            drafts =
                explain_faults(checked, file, &[(slots.len(), fault)], memory.allows_repair(live), control)?;
            for fix in drafts.iter_mut().flat_map(|draft| &mut draft.fixes) {
                if let Action::SetHints { row, .. } = &mut fix.action {
                    *row = step;
                }
            }
        }
        drafts.extend((!ends_empty).then(|| checked.no_empty_clause()));
        Ok(drafts)
    })
}
