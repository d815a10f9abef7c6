//! One run of a pass in which every claim that it makes is checked.

use std::{
    collections::HashSet,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use resolint_host::{Listener, Pass, Task, sat};
use resolint_plugin_api::{
    Derivation, Figures, Formula, Lit, Objective, Proof,
    sdk::{Answer, Membership, Parameters, Query, Severity, Subset, *},
};

use crate::{
    jobs::conformance::samples::Sample,
    passes::rejected::rejected,
    verify::own_proofs::{trimmed, verify},
};

/// The last result of each kind that held.
#[derive(Default, PartialEq)]
pub(super) struct Results {
    pub proof: Option<Proof>,
    pub subset: Option<Subset>,
    pub model: Option<Vec<Lit>>,
}

#[derive(Default)]
pub(super) struct Trial {
    pub results: Results,
    /// Of the best proof offered, under the job's objective.
    pub cost: Option<u64>,
    pub findings: Vec<Finding>,
    pub printed: Option<String>,
    /// A proof that the kernel has not accepted.
    pub rejected: Option<Proof>,
    /// What the pass logged as a warning or error.
    pub warnings: Vec<String>,
    /// The run crashed, hung, failed or gave something malformed.
    pub failure: Option<String>,
    /// The first thing that the pass claimed and that is not so.
    pub falsehood: Option<String>,
    /// Without the time that checking took.
    pub time: Duration,
    checking_time: Duration,
    lower_bound: u64,
}

impl Trial {
    /// The pass is asked to stop once `patience` is over.
    pub fn run(pass: &Pass, sample: &Sample, parameters: Parameters, patience: Duration) -> Self {
        let (objective, start) = (parameters.objective, Instant::now());
        let examiner =
            Examiner { pass, sample, objective, deadline: start + patience, trial: Mutex::default() };
        let derivation = Derivation::new(sample.formula.view(), sample.proof.view());
        let outcome = pass.run(Task::new(derivation, parameters), &examiner);
        let mut trial = std::mem::take(&mut *examiner.trial());
        trial.time = start.elapsed().saturating_sub(trial.checking_time);
        trial.failure = outcome.err().map(|error| error.cause);
        let given = (!sample.proof.is_empty()).then(|| objective.cost(Figures::of(derivation)));
        if let Some(cost) = trial.cost.into_iter().chain(given).min().filter(|&cost| cost < trial.lower_bound)
        {
            let cause = format!("offered the lower bound {}, but a proof costs {cost}", trial.lower_bound);
            trial.falsehood.get_or_insert(cause);
        }
        trial
    }
}

/// As `compress` measures it.
pub(super) fn cost_when_trimmed(formula: &Formula, proof: &Proof, objective: Objective) -> u64 {
    objective.cost(Figures::of(Derivation::new(formula.view(), trimmed(formula, proof.clone()).view())))
}

struct Examiner<'a> {
    pass: &'a Pass,
    sample: &'a Sample,
    objective: Objective,
    deadline: Instant,
    trial: Mutex<Trial>,
}

impl Examiner<'_> {
    fn trial(&self) -> MutexGuard<'_, Trial> {
        self.trial.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn examine(&self, check: impl FnOnce(&mut Trial) -> Result<(), String>) {
        let (mut trial, start) = (self.trial(), Instant::now());
        if let Err(falsehood) = check(&mut trial) {
            trial.falsehood.get_or_insert(falsehood);
        }
        trial.checking_time += start.elapsed();
    }
}

impl Listener for Examiner<'_> {
    fn should_stop(&self) -> bool {
        Instant::now() >= self.deadline
    }

    fn log(&self, severity: Severity, message: &str) {
        if severity <= Severity::Warning {
            self.trial().warnings.push(message.to_owned());
        }
    }

    fn printed(&self, text: &str) {
        self.trial().printed = Some(text.to_owned());
    }

    fn report(&self, finding: Finding) {
        self.trial().findings.push(finding);
    }

    fn offer_proof(&self, proof: Proof) {
        self.examine(|trial| {
            let Sample { formula, proof: given, .. } = self.sample;
            let verified = verify(&Arc::new(formula.clone()), proof, 1).map_err(|rejection| {
                trial.rejected.get_or_insert_with(|| rejection.proof.clone());
                rejected(self.pass, *rejection, Derivation::new(formula.view(), given.view()), &[]).cause
            })?;
            let cost = cost_when_trimmed(formula, verified.proof(), self.objective);
            trial.cost = Some(trial.cost.map_or(cost, |best| best.min(cost)));
            trial.results.proof = Some(verified.into_proof());
            Ok(())
        });
    }

    fn offer_subset(&self, subset: Subset) {
        self.examine(|trial| {
            check_subset(&self.sample.formula, &subset)?;
            trial.results.subset = Some(subset);
            Ok(())
        });
    }

    fn offer_bound(&self, lower_bound: u64) {
        let mut trial = self.trial();
        trial.lower_bound = trial.lower_bound.max(lower_bound);
    }

    fn offer_model(&self, literals: Vec<Lit>) {
        self.examine(|trial| {
            let holds: HashSet<_> = literals.iter().collect();
            let is_satisfied = |clause: &[Lit]| clause.iter().any(|literal| holds.contains(literal));
            if literals.iter().any(|&literal| holds.contains(&!literal))
                || !self.sample.formula.clauses.iter().all(is_satisfied)
            {
                return Err("offered a model that does not satisfy the formula".to_owned());
            }
            trial.results.model = Some(literals);
            Ok(())
        });
    }
}

/// The samples are small enough for a new solver for each question.
fn check_subset(formula: &Formula, subset: &Subset) -> Result<(), String> {
    let noun = if formula.groups.is_empty() { "clause" } else { "group" };
    let member_of = |clause: usize| formula.groups.get(clause).map_or(clause, |&group| group as usize);
    let clauses = || formula.clauses.iter().enumerate().map(|(index, clause)| (member_of(index), clause));
    let others_imply = |left_out: Option<usize>, implied: &[&[Lit]]| {
        let mut solver = sat().solver(0);
        let is_kept =
            |member: usize| subset.members[member] != Membership::Redundant && Some(member) != left_out;
        clauses().filter(|&(member, _)| is_kept(member)).for_each(|(_, clause)| solver.add_clause(clause));
        implied.iter().all(|clause| {
            let assumptions: Vec<_> = clause.iter().map(|&literal| !literal).collect();
            solver.solve(Query { assumptions: &assumptions, ..Query::default() }) == Answer::Unsatisfiable
        })
    };
    if subset.unsatisfiable && !others_imply(None, &[&[]]) {
        return Err("called a satisfiable subset unsatisfiable".to_owned());
    }
    let is_fixed = |member| member == 0 && !formula.groups.is_empty();
    for (member, &claim) in subset.members.iter().enumerate().filter(|&(member, _)| !is_fixed(member)) {
        let own: Vec<_> = clauses().filter(|&(owner, _)| owner == member).map(|(_, clause)| clause).collect();
        match claim {
            Membership::Redundant if !others_imply(Some(member), &own) => {
                return Err(format!(
                    "removed {noun} {member} (counting from 0), which the rest do not imply"
                ));
            }
            Membership::Needed if others_imply(Some(member), &own) => {
                return Err(format!(
                    "called {noun} {member} (counting from 0) needed, but the rest imply it"
                ));
            }
            _ => {}
        }
    }
    Ok(())
}
