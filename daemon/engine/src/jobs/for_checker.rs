//! Makes a proof fit for another checker, and says whether a file is.

use resolint_formats::{Numbering, ProofFormat, Redundancy, Source};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{Lit, Proof};

use crate::{
    engine::Engine,
    jobs::{compress::trim, resolution::by_resolution},
    report::{checker::Checker, error::Error, location::place, text::counted, verdict::Verdict},
    save::{exact_hints::with_exact_hints, portable::portable},
    settings::control::Event,
    verify::{
        formula::Formula,
        objections::{
            file::objection,
            steps::{highest_in_file, refused_step},
        },
        options::CheckSettings,
        own_proofs::successor,
        proof_file::inspect_proof,
        refutation::{Refutation, Store},
    },
};

impl Engine {
    /// As [`Self::check`], and says whether `checker` would accept the file too. If the proof is verified and it would
    /// not, the last of the verdict's diagnostics is an error that says where. The proof is held in memory.
    pub fn check_for(
        &self,
        formula: &Formula,
        proof: Source,
        checker: Checker,
    ) -> Result<(Verdict, bool), Error> {
        let checked = inspect_proof(
            formula,
            proof,
            CheckSettings::new(self.check_options, &self.settings),
            &self.control,
        )?;
        let mut verdict = checked.verdict();
        if !verdict.is_verified() {
            return Ok((verdict, false));
        }
        let objection = objection(checker, &checked)?;
        let is_accepted = objection.is_none();
        verdict.diagnostics.extend(place(Vec::from_iter(objection), &checked.files())?);
        Ok((verdict, is_accepted))
    }

    /// A proof whose steps `checker` accepts. Where it cannot take the RAT steps, witnesses or new variables of the
    /// given one, a solver derives one without them, within the time limit. [`Self::compress_for`] does this itself.
    pub fn adapt(&self, given: Refutation, checker: Checker) -> Result<Refutation, Error> {
        let given = self.within_rules(given, checker)?;
        let threads = self.settings.threads();
        if checker == Checker::Acl2 {
            let (proof, context) = given.into_memory(self.settings.memory(), threads)?;
            let proof = with_exact_hints(portable(proof, threads)?, threads)?;
            let sorted = with_sorted_lemmas(&proof, &context.numbering, threads)?;
            return Ok(context.with_proof(sorted));
        }
        Ok(match given.into_parts() {
            (Store::Memory(proof), context) => {
                context.with_proof(with_exact_hints(portable(proof, threads)?, threads)?)
            }
            (store, context) => context.with_store(store),
        })
    }

    /// The first half of [`Self::adapt`], which is worth doing before any pass.
    pub(super) fn within_rules(&self, given: Refutation, checker: Checker) -> Result<Refutation, Error> {
        if beyond_rules(&given, checker)?.is_none() {
            return Ok(given);
        }
        let (parameters, memory, name) =
            (self.settings.parameters(), self.settings.memory(), given.name().to_owned());
        let (proof, context) = given.into_memory(memory, parameters.threads)?;
        let proof = trim(&context.subject(), &proof, self.registry(), parameters)?.unwrap_or(proof);
        let given = context.with_proof(proof);
        let (Some(cause), Some(proof)) = (beyond_rules(&given, checker)?, given.in_memory()) else {
            return Ok(given);
        };

        let (control, numbering) = (&self.timed().control, &given.context.numbering);
        control.notify(Event::Stage("deriving a proof by resolution"));
        let highest = highest_in_file(given.formula().view().clauses.items(), numbering);
        let is_known = |literal: Lit| numbering.file_variable(literal.var()) <= highest;
        let limit =
            match by_resolution(proof, is_known, (parameters.seed, parameters.threads, memory), control) {
                Ok(Some(derived)) => return Ok(given.context.with_proof(derived)),
                Ok(None) => "within the memory limit",
                Err(Error::Stopped) => "before the time limit or an interrupt",
                Err(error) => return Err(error),
            };
        let reason = format!("it has {cause}, and no proof without them was found {limit}");
        Err(Error::RefusedByChecker { checker, name, reason })
    }
}

/// ACL2's checker of binary LRAT wants the literals after the pivot in the order of their variables.
fn with_sorted_lemmas(
    proof: &VerifiedProof,
    numbering: &Numbering,
    threads: usize,
) -> Result<VerifiedProof, Error> {
    let (given, mut sorted) = (proof.proof().view(), Proof::default());
    for (step, lemma) in given.lemmas.iter().enumerate() {
        let mut lemma = lemma.to_vec();
        if let [_, rest @ ..] = &mut lemma[..] {
            rest.sort_unstable_by_key(|literal| numbering.file_variable(literal.var()));
        }
        sorted.push(&lemma, given.hints.row(step), given.origins[step]);
    }
    Ok(successor(proof, sorted, threads)?)
}

/// What the proof has that is not written for `checker`.
fn beyond_rules(proof: &Refutation, checker: Checker) -> Result<Option<String>, Error> {
    let (steps, rule, numbering) = (proof.store.steps(), checker.strongest_rule(), &proof.context.numbering);
    if proof.witness_steps() > 0 && Some(Redundancy::of(steps.witnesses())) > rule {
        return Ok(Some(format!("{} with a witness", counted(proof.witness_steps(), "step"))));
    } else if proof.rat_steps() > 0 && rule.is_none() {
        return Ok(Some(counted(proof.rat_steps(), "RAT step")));
    }
    let mut has_new_variables = false;
    if checker == Checker::Lean {
        let highest = highest_in_file(steps.formula().clauses.items(), numbering);
        steps.for_each(|_, lemma, _| has_new_variables |= highest_in_file(lemma, numbering) > highest)?;
    }
    Ok(has_new_variables.then(|| "variables that the formula lacks".to_owned()))
}

impl Refutation {
    /// Which of Lean and lrat-trim would refuse the RAT steps or new variables of this proof in this format. The
    /// list is empty for a format that neither reads.
    pub fn refused_by(&self, format: ProofFormat) -> Vec<Checker> {
        let is_plain = self.is_resolution()
            && self.context.numbering.highest_variable() <= self.formula().file.numbering.highest_variable();
        let refuses = |&checker: &Checker| match self.in_memory() {
            Some(proof) => refused_step(checker, proof, &self.context.numbering, None).is_some(),
            None => beyond_rules(self, checker).is_ok_and(|cause| cause.is_some()),
        };
        let readers = [Checker::Lean, Checker::LratTrim].into_iter().filter(|checker| checker.reads(format));
        readers.filter(|_| !is_plain).filter(refuses).collect()
    }
}
