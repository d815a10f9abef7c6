//! A refutation that the kernel has accepted, together with the formula that it refutes.

use std::{
    fmt,
    sync::{Arc, OnceLock},
};

use resolint_plugin_api::{Derivation, Figures, Formula, Proof, Witnesses};

use crate::{
    normalize::normalized,
    step::{Fault, Rule},
    unchanged::UnchangedSteps,
    whole::{Report, Settings, check_all_but},
};

/// Only a check makes one, and neither its steps nor its formula can be changed afterwards.
///
/// ```compile_fail
/// fn tamper(verified: &mut resolint_kernel::VerifiedProof) {
///     verified.proof().truncate(1);
/// }
/// ```
///
/// Its steps have no hints after their conflict, and its RAT and witness steps list exactly their candidates.
#[derive(Clone, Debug)]
pub struct VerifiedProof {
    formula: Arc<Formula>,
    proof: Proof,
    irregular: Vec<(usize, Rule)>,
    witnesses: Witnesses,
    figures: OnceLock<Figures>,
}

/// The kernel did not accept a proof.
#[derive(Clone, Debug)]
pub struct Rejection {
    pub proof: Proof,
    /// Empty if every step holds but the last lemma is not empty, or if the check was stopped.
    pub faults: Vec<(usize, Fault)>,
    pub stopped: bool,
}

impl VerifiedProof {
    /// Checks every step.
    pub fn check(
        formula: &Arc<Formula>,
        proof: Proof,
        settings: Settings<'_>,
    ) -> Result<Self, Box<Rejection>> {
        let report = check_all_but(Derivation::new(formula.view(), proof.view()), None, settings);
        Self::if_verified(formula, proof, report, settings)?.normalize(settings)
    }

    /// Checks another proof of the same formula. This gives what [`Self::check`] gives, and is quicker
    /// where steps of `proof` repeat the steps of this one that have their origin. They keep the witnesses of those.
    pub fn check_successor(&self, proof: Proof, settings: Settings<'_>) -> Result<Self, Box<Rejection>> {
        let derivation = Derivation::new(self.formula.view(), proof.view());
        let witnesses = &self.witnesses.carried_over(&self.proof.origins, &proof.origins);
        let settings = Settings { witnesses, ..settings };
        let unchanged = UnchangedSteps::new(derivation, self.proof.view(), &self.irregular);
        let report = check_all_but(derivation, Some(&unchanged), settings);
        Self::if_verified(&self.formula, proof, report, settings)?.normalize(settings)
    }

    fn if_verified(
        formula: &Arc<Formula>,
        proof: Proof,
        report: Report,
        settings: Settings<'_>,
    ) -> Result<Self, Box<Rejection>> {
        if report.is_verified() {
            return Ok(Self::of_accepted_steps(
                Arc::clone(formula),
                proof,
                report.irregular,
                settings.witnesses,
            ));
        }
        Err(Box::new(Rejection { proof, faults: report.faults, stopped: report.stopped }))
    }

    /// Every step has been accepted, and the last derives the empty clause.
    pub(crate) fn of_accepted_steps(
        formula: Arc<Formula>,
        proof: Proof,
        irregular: Vec<(usize, Rule)>,
        given: &Witnesses,
    ) -> Self {
        let by_cases = irregular.iter().filter(|(_, rule)| *rule == Rule::Rat);
        let witnesses = by_cases.map(|&(step, _)| (step, given.get(step))).collect();
        Self { formula, proof, irregular, witnesses, figures: OnceLock::new() }
    }

    /// Hints that had to be changed are checked again, so the code that changes them is not trusted.
    pub(crate) fn normalize(self, settings: Settings<'_>) -> Result<Self, Box<Rejection>> {
        let Some(hints) = normalized(self.derivation(), &self.irregular, &self.witnesses) else {
            return Ok(self);
        };
        let (formula, proof) = (self.formula, Proof { hints, ..self.proof });
        let settings = Settings { deleted_after: &[], witnesses: &self.witnesses, ..settings };
        let report = check_all_but(Derivation::new(formula.view(), proof.view()), None, settings);
        Self::if_verified(&formula, proof, report, settings)
    }

    pub fn formula(&self) -> &Arc<Formula> {
        &self.formula
    }

    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    pub fn into_proof(self) -> Proof {
        self.proof
    }

    pub fn derivation(&self) -> Derivation<'_> {
        Derivation::new(self.formula.view(), self.proof.view())
    }

    /// Of the steps that hold only by their witness.
    pub fn witnesses(&self) -> &Witnesses {
        &self.witnesses
    }

    /// The steps that hold only by RAT or by their witness, in order.
    pub fn rat_steps(&self) -> impl Iterator<Item = usize> + Clone {
        self.irregular.iter().filter(|(_, rule)| *rule == Rule::Rat).map(|&(step, _)| step)
    }

    pub fn has_rat_steps(&self) -> bool {
        self.rat_steps().next().is_some()
    }

    pub fn figures(&self) -> Figures {
        *self.figures.get_or_init(|| Figures::of(self.derivation()))
    }
}

/// Names the first fault by the position of its step. This is for proofs that no file holds, where there is
/// no line to point at.
impl fmt::Display for Rejection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((step, fault)) = self.faults.first() else {
            return formatter.write_str("its last lemma is not the empty clause");
        };
        let cause = match fault {
            Fault::UnknownClause { position } => {
                format!("the hint at position {position} names no earlier clause")
            }
            Fault::NotUnit { position, .. } => format!("the hint at position {position} is not unit"),
            Fault::NoConflict { .. } => "the hints reach no conflict".to_owned(),
        };
        write!(formatter, "in step {step} (counting from 0), {cause}")
    }
}
