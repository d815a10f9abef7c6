//! Tries a pass on generated inputs, to see whether it keeps the rules for plugins.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use resolint_host::{Pass, Registry};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    Derivation, Formula as Cnf, Objective, Proof,
    sdk::{Finding, Membership, Parameters, PassKind},
};

use crate::{
    engine::Engine,
    jobs::conformance::{
        samples::{Sample, samples},
        trial::{Results, Trial, cost_when_trimmed},
    },
    report::{error::Error, text::counted},
    save::pass_input::save_job,
    settings::control::Event,
    verify::own_proofs::verify,
};

const WORK_LIMIT: u64 = 5_000_000;
/// For a pass that counts no work.
const PATIENCE: Duration = Duration::from_secs(5);

/// What a pass is held to.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "`summary` says what each means")]
pub enum Requirement {
    Runs,
    Results,
    Repeats,
    Stops,
    Fixes,
}

impl Requirement {
    /// In the order in which they are tried.
    pub const ALL: &[Self] = &[Self::Runs, Self::Results, Self::Repeats, Self::Stops, Self::Fixes];

    /// One word for it.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What it asks of a pass.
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
    /// What was missed.
    pub requirement: Requirement,
    /// Completes a sentence that starts with the pass.
    pub cause: String,
    /// The input in words.
    pub input: String,
    formula: Cnf,
    /// Has no steps if the pass was given none.
    proof: Proof,
    rejected: Option<Proof>,
}

impl Breach {
    /// Writes the input to files named `stem`, and so any wrong proof that the pass has offered. Gives their paths.
    pub fn save_input(&self, stem: &Path) -> Result<Vec<PathBuf>, Error> {
        save_job(stem, (&self.formula, &self.proof), self.rejected.as_ref(), &[])
    }
}

/// How a pass did, up to its first breach.
#[derive(Clone, Default, Debug)]
pub struct Conformance {
    /// `None` if it conforms.
    pub breach: Option<Breach>,
    /// How often each of [`Requirement::ALL`] was met.
    met: [usize; Requirement::ALL.len()],
    /// Proof size, or for a subset pass clauses and groups, over all inputs that have a result to
    /// improve on.
    pub before: u64,
    /// The same figure after the pass.
    pub after: u64,
    /// Over all inputs.
    pub findings: usize,
    /// Of one run on each input.
    pub time: Duration,
    /// The clauses and lemmas of the largest input, and the time of the run on it.
    pub largest: (usize, Duration),
    /// The first warning that the pass logged, or else what is odd about it.
    pub warning: Option<String>,
    /// All that it printed in the run that failed, or else in the first that printed anything.
    pub printed: Option<String>,
    /// The inputs on which it has offered a result, and those on which that was worse than its input.
    offers: (usize, usize),
    /// Of the run that failed.
    rejected: Option<Proof>,
}

impl Engine {
    /// Loads a library on its own, so that its names may clash with those of other plugins. Gives the passes
    /// `named` as `NAME[:KEY=VALUE]...`, or else all.
    pub fn passes_of_library(&self, library: &Path, named: Option<&[String]>) -> Result<Vec<Pass>, Error> {
        let mut registry = Registry::new(self.plugins.isolation(&self.settings));
        registry.load(library)?;
        let Some(names) = named else { return Ok(registry.passes().collect()) };
        Ok(names.iter().map(|name| registry.configured_pass(name)).collect::<Result<_, _>>()?)
    }

    /// Runs a pass on generated inputs, and checks all that it claims.
    pub fn test_pass(&self, pass: &Pass) -> Result<Conformance, Error> {
        let (mut conformance, seed, control) =
            (Conformance::default(), self.settings.parameters().seed, &self.control);
        control.notify(Event::Stage(pass.name()));
        if pass.info().lints && pass.plugin().codes().is_empty() {
            conformance.warning =
                Some("it lints, but can report nothing, as its plugin declares no codes".to_owned());
        }
        let samples = samples(pass.info(), seed);
        let total = samples.len() as u64;
        for (done, sample) in (0..).zip(samples) {
            if control.advance(done, total).is_break() {
                return Err(Error::Stopped);
            }
            // Real jobs hold proofs in the form that checking leaves them in.
            let checked = verify(&Arc::new(sample.formula.clone()), sample.proof.clone(), 1);
            let sample = Sample { proof: checked.map_or(sample.proof, VerifiedProof::into_proof), ..sample };
            if let Err((requirement, cause)) = conformance.try_on(pass, &sample, seed) {
                let Sample { name: input, formula, proof } = sample;
                conformance.breach = Some(Breach {
                    requirement,
                    cause,
                    input,
                    formula,
                    proof,
                    rejected: conformance.rejected.take(),
                });
                break;
            }
        }
        let remark = match conformance.offers {
            _ if conformance.breach.is_some() => None,
            (0, _) => Some("it offered no result on any input".to_owned()),
            (_, 0) => None,
            (_, worse) => {
                Some(format!("on {}, its proof was worse and would be dropped", counted(worse, "input")))
            }
        };
        conformance.warning = conformance.warning.or(remark);
        Ok(conformance)
    }
}

impl Conformance {
    /// On how many inputs.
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

    fn run(&mut self, pass: &Pass, sample: &Sample, parameters: Parameters, patience: Duration) -> Trial {
        let mut trial = Trial::run(pass, sample, parameters, patience);
        if trial.failure.is_some() || trial.falsehood.is_some() || self.printed.is_none() {
            (self.printed, self.rejected) = (trial.printed.take(), trial.rejected.take());
        }
        trial
    }

    fn try_on(&mut self, pass: &Pass, sample: &Sample, seed: u64) -> Result<(), (Requirement, String)> {
        let objective = match pass.info().kind {
            PassKind::FormulaToProof => Objective::Length,
            _ if pass.info().for_bytes => Objective::Bytes,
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
        let first = self.run(pass, sample, parameters, PATIENCE);
        self.require(Requirement::Runs, first.failure.clone())?;
        self.require(Requirement::Results, first.falsehood.clone())?;
        self.count(pass, sample, objective, &first);

        let again = self.run(pass, sample, Parameters { threads: 3, ..parameters }, PATIENCE);
        let differs = (again.results != first.results).then(|| match first.time < PATIENCE {
            true => "gave another result on its second run".to_owned(),
            false => "had to be stopped by the clock; it should count its work with `add_work`".to_owned(),
        });
        self.require(Requirement::Repeats, fault(&again).or(differs))?;

        let stopped = fault(&self.run(pass, sample, parameters, Duration::ZERO));
        let starved = || fault(&self.run(pass, sample, Parameters { work_limit: 1, ..parameters }, PATIENCE));
        let breach = stopped.or_else(starved);
        self.require(Requirement::Stops, breach)?;

        let has_fix = |finding: &&Finding| {
            pass.plugin().codes().iter().any(|code| code.code == finding.code && code.fix_title.is_some())
        };
        let Some(finding) = first.findings.iter().rfind(has_fix) else { return Ok(()) };
        let fixed = self.run(pass, sample, Parameters { focus: finding.anchor, ..parameters }, PATIENCE);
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
            let cost = cost_when_trimmed(&sample.formula, &sample.proof, objective);
            self.before += cost;
            self.offers.1 += usize::from(trial.cost > Some(cost));
            self.after += trial.cost.map_or(cost, |offered| offered.min(cost));
        }
        self.offers.0 += usize::from(trial.results != Results::default());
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
