//! Tries a pass on generated inputs, for `resolint plugins test`.

mod samples;
mod trial;

use std::time::Duration;

use resolint_host::Pass;
use resolint_plugin_api::{
    Derivation, Figures, Formula, Objective, Proof,
    sdk::{Finding, Membership, Parameters, PassKind},
};
use samples::{Sample, samples};
use trial::Trial;

use crate::{Control, Error, VerifiedProof};

const WORK_LIMIT: u64 = 5_000_000;
/// For a pass that counts no work.
const PATIENCE: Duration = Duration::from_secs(5);

/// What a pass is held to.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Requirement {
    Runs,
    Results,
    Repeats,
    Stops,
    Fixes,
}

impl Requirement {
    pub const ALL: [Self; 5] = [Self::Runs, Self::Results, Self::Repeats, Self::Stops, Self::Fixes];

    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn summary(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Runs => ("runs", "ends without a crash, an error or malformed arrays"),
            Self::Results => ("results", "its proofs, subsets, models and bounds are true"),
            Self::Repeats => ("repeats", "one input and seed give one result, on any number of threads"),
            Self::Stops => ("stops", "ends soundly when asked to stop or out of work"),
            Self::Fixes => ("fixes", "the code action of a finding changes the input soundly"),
        }
    }
}

/// The first requirement that a pass missed, and the input on which it did.
#[derive(Clone, Debug)]
pub struct Breach {
    pub requirement: Requirement,
    /// Completes a sentence that starts with the pass.
    pub cause: String,
    pub input: String,
    pub formula: Formula,
    /// Has no steps if the pass was given none.
    pub proof: Proof,
}

/// How a pass did, up to its first breach.
#[derive(Clone, Default, Debug)]
pub struct Conformance {
    pub breach: Option<Breach>,
    /// How often each of [`Requirement::ALL`] was met.
    met: [usize; Requirement::ALL.len()],
    /// Proof size, or for a subset pass clauses and groups, over all inputs that have a result to
    /// improve on.
    pub before: u64,
    pub after: u64,
    pub findings: usize,
    /// Of one run on each input.
    pub time: Duration,
    /// The clauses and lemmas of the largest input, and the time of the run on it.
    pub largest: (usize, Duration),
    /// The first warning that the pass logged, or the first thing that it printed.
    pub warning: Option<String>,
}

impl Conformance {
    pub fn of(pass: &Pass, seed: u64, control: &Control) -> Result<Self, Error> {
        let mut conformance = Self::default();
        let samples = samples(pass.info(), seed);
        let total = samples.len() as u64;
        for (done, sample) in (0..).zip(samples) {
            if control.advance(done, total).is_break() {
                return Err(Error::Stopped);
            }
            // Real jobs hold proofs in the form that checking leaves them in.
            let tidied = VerifiedProof::new(sample.formula.view(), sample.proof.clone(), 1);
            let sample = Sample { proof: tidied.map_or(sample.proof, VerifiedProof::into_proof), ..sample };
            if let Err((requirement, cause)) = conformance.try_on(pass, &sample, seed) {
                let Sample { name: input, formula, proof } = sample;
                conformance.breach = Some(Breach { requirement, cause, input, formula, proof });
                break;
            }
        }
        Ok(conformance)
    }

    pub fn times_met(&self, requirement: Requirement) -> usize {
        self.met[requirement as usize]
    }

    fn require(
        &mut self,
        requirement: Requirement,
        breach: Option<String>,
    ) -> Result<(), (Requirement, String)> {
        self.met[requirement as usize] += usize::from(breach.is_none());
        breach.map_or(Ok(()), |cause| Err((requirement, cause)))
    }

    fn try_on(&mut self, pass: &Pass, sample: &Sample, seed: u64) -> Result<(), (Requirement, String)> {
        let objective = match pass.info().kind {
            PassKind::FormulaToProof => Objective::Length,
            _ => Objective::Size,
        };
        let parameters = Parameters {
            seed,
            objective,
            work_limit: WORK_LIMIT,
            wants_findings: true,
            ..Parameters::default()
        };
        let fault = |trial: &Trial| trial.failure.clone().or(trial.falsehood.clone());
        let first = Trial::run(pass, sample, parameters, PATIENCE);
        self.require(Requirement::Runs, first.failure.clone())?;
        self.require(Requirement::Results, first.falsehood.clone())?;
        self.count(pass, sample, objective, &first);

        let again = Trial::run(pass, sample, Parameters { threads: 3, ..parameters }, PATIENCE);
        let differs = (again.results != first.results).then(|| match first.time < PATIENCE {
            true => "gave another result on its second run".to_owned(),
            false => "had to be stopped by the clock; it should count its work with `add_work`".to_owned(),
        });
        self.require(Requirement::Repeats, fault(&again).or(differs))?;

        let stopped = fault(&Trial::run(pass, sample, parameters, Duration::ZERO));
        let starved =
            || fault(&Trial::run(pass, sample, Parameters { work_limit: 1, ..parameters }, PATIENCE));
        self.require(Requirement::Stops, stopped.or_else(starved))?;

        let has_fix = |finding: &&Finding| {
            pass.plugin().codes().iter().any(|code| code.code == finding.code && code.fix_title.is_some())
        };
        let Some(finding) = first.findings.iter().rfind(has_fix) else { return Ok(()) };
        let fixed = Trial::run(pass, sample, Parameters { focus: finding.anchor, ..parameters }, PATIENCE);
        let is_other =
            |proof: &Proof| proof.lemmas != sample.proof.lemmas || proof.hints != sample.proof.hints;
        let has_changed = fixed.results.proof.as_ref().is_some_and(is_other) || removed_members(&fixed) > 0;
        let idle = (!has_changed).then(|| format!("changed nothing to fix its `{}` finding", finding.code));
        self.require(Requirement::Fixes, fault(&fixed).or(idle))
    }

    fn count(&mut self, pass: &Pass, sample: &Sample, objective: Objective, trial: &Trial) {
        let derivation = Derivation::new(sample.formula.view(), sample.proof.view());
        if pass.info().kind == PassKind::FormulaToSubset {
            let members = derivation.formula.subset_len() as u64;
            self.before += members;
            self.after += members - removed_members(trial);
        } else if !sample.proof.is_empty() {
            let cost = objective.cost(Figures::of(derivation));
            self.before += cost;
            self.after += trial.cost.map_or(cost, |offered| offered.min(cost));
        }
        self.findings += trial.findings.len();
        self.largest = self.largest.max((derivation.clause_count(), trial.time));
        self.time += trial.time;
        self.warning = self.warning.take().or_else(|| trial.warnings.first().cloned());
    }
}

fn removed_members(trial: &Trial) -> u64 {
    let members = trial.results.subset.iter().flat_map(|subset| &subset.members);
    members.filter(|&&member| member == Membership::Redundant).count() as u64
}
