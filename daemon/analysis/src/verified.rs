//! A proof that the kernel has accepted. There is no other way to make one.

use resolint_kernel::{Fault, LiveChecker, Report, Rule, Settings};
use resolint_plugin_api::{
    ClauseIndex, Derivation, Figures, FormulaView, Hint, Lit, Needed, Objective, Origin, Proof,
};

use crate::tidy::tidy;

/// Its steps have no hints after their conflict, and its RAT steps list exactly their candidates.
#[derive(Clone, Debug)]
pub struct VerifiedProof {
    proof: Proof,
    rat_steps: Vec<usize>,
    figures: Figures,
}

/// The kernel did not accept a proof.
#[derive(Clone, Debug)]
pub struct Rejection {
    pub proof: Proof,
    /// Empty if every step holds but the last lemma is not empty, or if the check was stopped.
    pub faults: Vec<(usize, Fault)>,
    pub stopped: bool,
}

impl Rejection {
    /// For proofs that no file holds, so that there is no line to point at.
    pub fn summary(&self) -> String {
        let Some((step, fault)) = self.faults.first() else {
            return "its last lemma is not the empty clause".to_owned();
        };
        let cause = match fault {
            Fault::UnknownClause { position } => format!("hint {position} names no earlier clause"),
            Fault::NotUnit { position, .. } => format!("hint {position} is not unit"),
            Fault::NoConflict { .. } => "the hints reach no conflict".to_owned(),
        };
        format!("in step {step}, {cause} (counting from 0)")
    }
}

impl VerifiedProof {
    /// Checks every step, and cannot be stopped.
    pub fn new(formula: FormulaView<'_>, proof: Proof, threads: usize) -> Result<Self, Box<Rejection>> {
        Self::with_settings(formula, proof, Settings { threads, ..Settings::default() })
    }

    pub(crate) fn with_settings(
        formula: FormulaView<'_>,
        proof: Proof,
        settings: Settings<'_>,
    ) -> Result<Self, Box<Rejection>> {
        let (mut proof, mut report) = accept(formula, proof, settings)?;
        if let Some(tidied) = tidy(Derivation::new(formula, proof.view()), &report.irregular) {
            (proof, report) = accept(formula, tidied, Settings { deleted_after: &[], ..settings })?;
        }
        let rat_steps = report.irregular.iter().filter(|(_, rule)| *rule == Rule::Rat);
        Ok(Self {
            rat_steps: rat_steps.map(|&(step, _)| step).collect(),
            figures: Figures::of(Derivation::new(formula, proof.view())),
            proof,
        })
    }

    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    pub fn into_proof(self) -> Proof {
        self.proof
    }

    pub fn derivation<'a>(&'a self, formula: FormulaView<'a>) -> Derivation<'a> {
        Derivation::new(formula, self.proof.view())
    }

    /// The steps that hold only by RAT, in order.
    pub fn rat_steps(&self) -> &[usize] {
        &self.rat_steps
    }

    pub fn figures(&self) -> Figures {
        self.figures
    }

    /// Lower is better. The other figures break ties.
    pub fn rank(&self, objective: Objective) -> (u64, u64, u64) {
        rank(self.figures, objective)
    }

    /// Without the lemmas that the empty clause does not need; `None` if there are none.
    pub(crate) fn trimmed(
        &self,
        formula: FormulaView<'_>,
        threads: usize,
    ) -> Result<Option<Self>, Box<Rejection>> {
        let derivation = self.derivation(formula);
        let needed = Needed::of(derivation);
        if (0..self.proof.len()).all(|step| needed.contains(derivation.lemma_of(step))) {
            return Ok(None);
        }
        Self::new(formula, needed.extract(derivation), threads).map(Some)
    }
}

/// Makes a [`VerifiedProof`] without RAT steps, by checking each step as it comes.
pub(crate) struct GrowingProof<'a> {
    formula: FormulaView<'a>,
    /// The slot of each clause is its position.
    checker: LiveChecker,
    proof: Proof,
    has_failed: bool,
}

impl<'a> GrowingProof<'a> {
    pub(crate) fn new(formula: FormulaView<'a>) -> Self {
        Self { formula, checker: LiveChecker::new(formula), proof: Proof::default(), has_failed: false }
    }

    /// No later step may cite `clause`.
    pub(crate) fn delete(&mut self, clause: ClauseIndex) {
        self.checker.delete(clause);
    }

    /// Returns whether all steps so far hold by RUP.
    #[inline]
    pub(crate) fn push(&mut self, lemma: &[Lit], hints: &[Hint]) -> bool {
        let position = ClauseIndex::new(self.formula.clauses.len() + self.proof.len());
        match self.checker.add(position, lemma, hints) {
            Ok(Rule::Rup { hints_used }) => {
                self.proof.push(lemma, &hints[..hints_used], Origin::new(self.proof.len()));
            }
            _ => self.has_failed = true,
        }
        !self.has_failed
    }

    pub(crate) fn finish(self) -> Option<VerifiedProof> {
        let Self { formula, checker, proof, has_failed } = self;
        let ends_empty = proof.lemmas.iter().next_back().is_some_and(<[_]>::is_empty);
        (checker.is_verified() && ends_empty && !has_failed).then(|| {
            let figures = Figures::of(Derivation::new(formula, proof.view()));
            VerifiedProof { proof, rat_steps: Vec::new(), figures }
        })
    }
}

pub(crate) fn rank(figures: Figures, objective: Objective) -> (u64, u64, u64) {
    (objective.cost(figures), figures.size(), figures.core)
}

fn accept(
    formula: FormulaView<'_>,
    proof: Proof,
    settings: Settings<'_>,
) -> Result<(Proof, Report), Box<Rejection>> {
    let report = resolint_kernel::check(Derivation::new(formula, proof.view()), settings);
    if report.is_verified() {
        return Ok((proof, report));
    }
    Err(Box::new(Rejection { proof, faults: report.faults, stopped: report.stopped }))
}
