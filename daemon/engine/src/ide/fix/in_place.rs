//! Fixes all findings of a formula and its proof, and replaces their files.

use std::sync::Arc;

use resolint_formats::Source;
use resolint_system::files::real_path;

use crate::{
    engine::Engine,
    ide::fix::{
        formula_plan::{FormulaPlan, Proofs, is_understood, may_mend_header},
        patch::{Change, Patch},
        proof_findings::{improved, with_proof_fixed},
    },
    report::{
        diagnostic::FileRole,
        error::{Error, Unfixable},
    },
    save::{
        commit::{path_as_named, stored_bytes},
        pair::{Replacement, replace_together},
        staged::{folder_of, sweep},
        text::text_of,
    },
    settings::{pairing::proofs_relying_on, paths::is_same_file},
    verify::own_proofs::cited_inputs,
};

/// Mending errors uncovers findings, and fixing those may uncover a few more.
const ROUNDS: usize = 4;

/// How far [`Engine::fix`] may go.
///
/// Later releases add fields, so end a literal with `..FixOptions::default()`.
#[derive(Clone, Copy, Default, Debug)]
pub struct FixOptions {
    /// A header that declares more clauses than there are is lowered, though that may hide their loss.
    pub unsafe_fixes: bool,
}

/// The result of [`Engine::fix`].
#[derive(Clone, Default, Debug)]
#[non_exhaustive]
pub struct Fixed {
    /// What was done, in that order. A file is replaced exactly if it has a change.
    pub changes: Vec<Change>,
    /// Why some findings were left as they are.
    pub obstacles: Vec<Unfixable>,
}

/// An input as it was stored, and as the rounds so far have left it.
struct WorkingCopy {
    original: Source,
    old_bytes: Arc<[u8]>,
    new_text: Option<Arc<[u8]>>,
}

impl WorkingCopy {
    /// The work is done on a copy, so that it is not disturbed if the file changes.
    fn of(original: Source) -> Result<Self, Error> {
        let path = path_as_named(&original)?;
        sweep(folder_of(&real_path(path).unwrap_or_else(|_| path.to_owned())));
        Ok(Self { old_bytes: stored_bytes(&original)?.into(), original, new_text: None })
    }

    fn source(&self) -> Source {
        Source::from_bytes(
            self.original.name(),
            Arc::clone(self.new_text.as_ref().unwrap_or(&self.old_bytes)),
        )
    }

    fn replacement(&self) -> Option<Replacement<'_>> {
        Some(Replacement {
            original: &self.original,
            old_bytes: &self.old_bytes,
            new_text: self.new_text.as_ref()?,
        })
    }
}

impl Engine {
    /// Fixes the findings whose codes are on, and replaces the files: both or neither, and only if they are still
    /// the ones that were read. A proof that was valid stays so, and a wrong one is mended whole or not at all.
    ///
    /// A formula with fewer clauses than it declares gives [`Error::MissingClauses`].
    pub fn fix(&self, formula: Source, proof: Option<Source>, options: FixOptions) -> Result<Fixed, Error> {
        let mut copies =
            [formula].into_iter().chain(proof).map(WorkingCopy::of).collect::<Result<Vec<_>, _>>()?;
        let (engine, mut fixed) = (self.timed(), Fixed::default());
        let paths: Vec<_> = copies.iter().filter_map(|copy| copy.original.path()).collect();
        let others = proofs_relying_on(path_as_named(&copies[0].original)?, &self.settings);
        let other_proof =
            others.into_iter().find(|other| !paths.iter().any(|path| is_same_file(path, other)));
        fixed.obstacles.extend(other_proof.clone().map(|proof| Unfixable::OtherProof { proof }));
        for _ in 0..ROUNDS {
            let patch = match engine.fix_once(&copies, other_proof.is_none(), options, &mut fixed) {
                Ok(patch) if patch.is_empty() => break,
                Err(Error::Unfixable(obstacle)) => {
                    fixed.obstacles.push(obstacle);
                    break;
                }
                outcome => outcome?,
            };
            for (copy, edits) in copies.iter_mut().zip([patch.formula, patch.proof]) {
                if !edits.is_empty() {
                    copy.new_text = Some(text_of(&copy.source(), &edits)?.into());
                }
            }
        }
        fixed.obstacles.dedup();
        let inputs: Vec<_> = copies.iter().map(|copy| &copy.original).collect();
        replace_together(
            &copies.iter().filter_map(WorkingCopy::replacement).collect::<Vec<_>>(),
            &inputs,
            &self.control,
        )?;
        Ok(fixed)
    }

    /// Adds to `fixed` only if it gives a patch.
    fn fix_once(
        &self,
        copies: &[WorkingCopy],
        may_move_clauses: bool,
        options: FixOptions,
        fixed: &mut Fixed,
    ) -> Result<Patch, Error> {
        let formula = &self.untimed().read_formula(copies[0].source())?;
        if formula.is_parsed() && !(options.unsafe_fixes && may_mend_header(formula, self)) {
            formula.ensure_complete()?;
        }
        if !is_understood(formula) {
            return Ok(Patch::default());
        }
        let checked =
            copies.get(1).map(|proof| self.untimed().inspect(formula, proof.source())).transpose()?;
        let mut changes = Vec::new();
        let best =
            checked.as_ref().map(|checked| improved(checked, self, &mut changes)).transpose()?.flatten();
        let can_follow = may_move_clauses && checked.is_some() == best.is_some();
        let proofs = if can_follow { Proofs::CanFollow(Vec::from_iter(&best)) } else { Proofs::CannotFollow };
        let plan = FormulaPlan::for_all_findings(formula, &proofs, self)?;
        let patch = match &checked {
            Some(checked) if plan.removed.is_empty() => {
                with_proof_fixed(plan.edits(formula)?, checked, best.as_ref(), self, &mut changes)?
            }
            _ => plan.patch(formula, checked.as_ref(), best.as_ref(), &self.control)?,
        };
        let is_renumbered = best
            .as_ref()
            .zip(plan.removed.first())
            .is_some_and(|(best, first)| cited_inputs(best)[first.index()..].contains(&true));
        if patch.proof.is_empty() {
            changes.clear();
        } else if is_renumbered {
            changes.push(Change::new(
                FileRole::Proof,
                None,
                "renumbered the hints to fit the formula".to_owned(),
            ));
        } else if changes.is_empty() {
            changes.push(Change::new(
                FileRole::Proof,
                None,
                "removed hints or deletions that had no effect".to_owned(),
            ));
        }
        fixed.changes.extend(plan.changes.into_iter().chain(changes));
        fixed.obstacles.extend(plan.obstacles);
        Ok(patch)
    }
}
