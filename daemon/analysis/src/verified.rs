//! A proof that the kernel has accepted. There is no other way to make one.

use std::sync::OnceLock;

use resolint_formats::{Batch, Deletions, LratStream};
use resolint_kernel::{Fault, Precedent, Report, Rule, Settings, check, recheck};
use resolint_plugin_api::{
    ClauseIndex, Derivation, Figures, FormulaView, Needed, Objective, Origin, Proof, Rows,
};

use crate::{
    Control, Error,
    conveyor::{Checked, check_stream},
    tidy::tidy,
};

/// Its steps have no hints after their conflict, and its RAT steps list exactly their candidates.
#[derive(Clone, Debug)]
pub struct VerifiedProof {
    proof: Proof,
    rat_steps: Vec<usize>,
    figures: Figures,
    deletions: OnceLock<Box<Deletions>>,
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
        let report = check(Derivation::new(formula, proof.view()), settings);
        Self::from_report(formula, proof, report, settings)
    }

    /// As [`Self::new`], and quicker where `proof` repeats steps of this one. Steps with the same
    /// origin are compared.
    pub(crate) fn successor(
        &self,
        formula: FormulaView<'_>,
        proof: Proof,
        threads: usize,
    ) -> Result<Self, Box<Rejection>> {
        if !self.rat_steps.is_empty() {
            return Self::new(formula, proof, threads);
        }
        let origins = || self.proof.origins.iter().map(|origin| origin.step());
        let mut steps = vec![Origin::NONE; origins().flatten().max().map_or(0, |last| last + 1)];
        for (step, origin) in origins().enumerate() {
            origin.into_iter().for_each(|origin| steps[origin] = Origin::new(step));
        }
        let guess = |origin: &Origin| origin.step().and_then(|origin| steps.get(origin).copied());
        let guesses: Vec<_> =
            proof.origins.iter().map(|origin| guess(origin).unwrap_or(Origin::NONE)).collect();
        let precedent = Precedent { proof: self.proof.view(), guesses: &guesses };
        let settings = Settings { threads, ..Settings::default() };
        let report = recheck(Derivation::new(formula, proof.view()), precedent, settings);
        Self::from_report(formula, proof, report, settings)
    }

    fn from_report(
        formula: FormulaView<'_>,
        proof: Proof,
        report: Report,
        settings: Settings<'_>,
    ) -> Result<Self, Box<Rejection>> {
        let (proof, report) = accept(proof, report)?;
        Self::from_accepted(formula, proof, report.irregular, settings)
    }

    fn from_accepted(
        formula: FormulaView<'_>,
        mut proof: Proof,
        mut irregular: Vec<(usize, Rule)>,
        settings: Settings<'_>,
    ) -> Result<Self, Box<Rejection>> {
        if let Some(tidied) = tidy(Derivation::new(formula, proof.view()), &irregular) {
            let report =
                check(Derivation::new(formula, tidied.view()), Settings { deleted_after: &[], ..settings });
            let (tidied, report) = accept(tidied, report)?;
            (proof, irregular) = (tidied, report.irregular);
        }
        let rat_steps = irregular.iter().filter(|(_, rule)| *rule == Rule::Rat);
        Ok(Self {
            rat_steps: rat_steps.map(|&(step, _)| step).collect(),
            figures: Figures::of(Derivation::new(formula, proof.view())),
            deletions: OnceLock::new(),
            proof,
        })
    }

    /// Checks and keeps the steps of a stream. `None` unless they are a refutation and the file has
    /// no problem; otherwise with the figures of the file.
    pub(crate) fn from_stream(
        formula: FormulaView<'_>,
        stream: &mut LratStream<'_>,
        threads: usize,
        control: &Control,
    ) -> Result<Option<(Self, Figures)>, Error> {
        // Arrays that start out this large grow without being copied, and cost nothing until they are used.
        const STEPS: usize = 1 << 17;
        let mut proof = Proof {
            lemmas: Rows::with_capacity(STEPS, 8 * STEPS),
            hints: Rows::with_capacity(STEPS, 8 * STEPS),
            origins: Vec::with_capacity(STEPS),
        };
        let mut positions: Vec<_> = (0..formula.clauses.len()).map(ClauseIndex::new).collect();
        let mut keep = |batch: &Batch| {
            for step in batch.steps() {
                proof.hints.push(step.hints.iter().map(|hint| hint.citing(positions[hint.index()])));
                positions.resize(positions.len().max(step.slot.index() + 1), step.slot);
                positions[step.slot.index()] = ClauseIndex::new(formula.clauses.len() + proof.len());
                proof.origins.push(Origin::new(proof.len()));
                proof.lemmas.push_slice(step.lemma);
            }
        };
        let Some(Checked { figures, irregular }) = check_stream(formula, stream, threads, Some(&mut keep))?
        else {
            return Ok(None);
        };
        debug_assert!(check(Derivation::new(formula, proof.view()), Settings::default()).is_verified());
        if irregular.is_empty() {
            return Ok(Some((
                Self { proof, rat_steps: Vec::new(), figures, deletions: OnceLock::new() },
                figures,
            )));
        }
        let settings = Settings { threads, should_stop: &|_| control.should_stop(), ..Settings::default() };
        let verified = Self::from_accepted(formula, proof, irregular, settings)
            .map_err(|rejection| if rejection.stopped { Error::Stopped } else { rejection.into() })?;
        Ok(Some((verified, figures)))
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

    pub(crate) fn deletions(&self, formula: FormulaView<'_>) -> &Deletions {
        self.deletions.get_or_init(|| Box::new(Deletions::of(self.derivation(formula))))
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

pub(crate) fn rank(figures: Figures, objective: Objective) -> (u64, u64, u64) {
    (objective.cost(figures), figures.size(), figures.core)
}

fn accept(proof: Proof, report: Report) -> Result<(Proof, Report), Box<Rejection>> {
    if report.is_verified() {
        return Ok((proof, report));
    }
    Err(Box::new(Rejection { proof, faults: report.faults, stopped: report.stopped }))
}
