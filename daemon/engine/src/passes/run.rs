//! One run of a pass, with each proof that it offers checked by the kernel.

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use resolint_host::{Listener, Pass, PassError, Task};
use resolint_kernel::{Rejection, VerifiedProof};
use resolint_plugin_api::{
    Derivation, Figures, Lit, Proof, ProofView,
    sdk::{Anchor, Completion, Finding, Parameters, Severity, Subset},
};

use crate::{
    passes::{findings::Findings, rat_freeze::RatFreeze},
    settings::control::{Control, Event},
    verify::{
        formula::Subject,
        own_proofs::{rank, verify, without_unused_lemmas},
    },
};

/// What came of a run.
#[derive(Default)]
pub(crate) struct Outcome {
    /// The best proof offered, and among equals the last. It may be worse than the one given.
    pub proof: Option<VerifiedProof>,
    /// Anchored in the given formula and proof.
    pub findings: Findings,
    /// The last subset offered. Nothing has checked that it is equivalent to the formula.
    pub subset: Option<Subset>,
    pub lower_bound: Option<u64>,
    /// Literals that were seen to satisfy the formula.
    pub model: Option<Vec<Lit>>,
    pub complete: bool,
    pub work: u64,
    pub time: Duration,
    /// The pass failed or offered something false. What it gave before that still stands.
    pub error: Option<PassError>,
}

/// Runs `pass` on `proof`, or on the formula alone. `on_gain` hears of each better proof or bound.
pub(crate) fn run_pass(
    pass: &Pass,
    subject: &Subject,
    proof: Option<&VerifiedProof>,
    mut parameters: Parameters,
    control: &Control,
    on_gain: &(dyn Fn(&Outcome) + Sync),
) -> Outcome {
    let started = Instant::now();
    let whole = Derivation::new(
        subject.formula.view(),
        proof.map_or(ProofView::default(), |proof| proof.proof().view()),
    );
    let freeze = proof.filter(|proof| proof.has_rat_steps() && !pass.info().accepts_rat).map(RatFreeze::new);
    if let Some(freeze) = &freeze {
        let Some(focus) = freeze.translate(parameters.focus) else { return Outcome::default() };
        parameters.focus = focus;
    }
    let derivation = freeze.as_ref().map_or(whole, RatFreeze::derivation);
    let freeze = freeze.as_ref();
    let judge = Judge {
        pass,
        subject,
        given: proof,
        freeze,
        parameters,
        control,
        on_gain,
        outcome: Mutex::default(),
    };
    let result = pass.run(Task { derivation, file_variables: &subject.file_variables, parameters }, &judge);
    let mut outcome = std::mem::take(&mut *judge.outcome());
    match result {
        Ok(summary) => {
            (outcome.complete, outcome.work) = (summary.completion == Completion::Complete, summary.work)
        }
        Err(error) => outcome.error = outcome.error.or(Some(error)),
    }
    outcome.time = started.elapsed();
    outcome
}

/// Hears what the pass offers, and keeps what holds.
struct Judge<'a> {
    pass: &'a Pass,
    subject: &'a Subject,
    given: Option<&'a VerifiedProof>,
    freeze: Option<&'a RatFreeze<'a>>,
    parameters: Parameters,
    control: &'a Control,
    on_gain: &'a (dyn Fn(&Outcome) + Sync),
    outcome: Mutex<Outcome>,
}

impl Judge<'_> {
    fn outcome(&self) -> MutexGuard<'_, Outcome> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn blame(&self, cause: String) {
        self.outcome().error.get_or_insert_with(|| self.pass.error(cause));
    }

    fn is_best(&self, outcome: &Outcome, figures: Figures) -> bool {
        let objective = self.parameters.objective;
        outcome.proof.as_ref().is_none_or(|best| rank(figures, objective) <= rank(best.figures(), objective))
    }

    /// `None` for a proof that is not worth checking, since a better one has been offered.
    fn verify(&self, offered: Proof) -> Result<Option<VerifiedProof>, Box<Rejection>> {
        let (formula, threads) = (&self.subject.formula, self.parameters.threads);
        let Some(freeze) = self.freeze else {
            let is_first = self.outcome().proof.is_none();
            let is_best = is_first || {
                let figures = Figures::of(Derivation::new(formula.view(), offered.view()));
                self.is_best(&self.outcome(), figures)
            };
            let verified = is_best.then(|| match self.given {
                Some(given) => given
                    .check_successor(offered, resolint_kernel::Settings { threads, ..Default::default() }),
                None => verify(formula, offered, threads),
            });
            return verified.transpose();
        };
        let verified = verify(formula, freeze.restore(&offered), threads)?;
        // The pass cannot drop frozen lemmas that it no longer needs. A fix of one finding leaves them.
        match self.parameters.focus {
            Anchor::File => without_unused_lemmas(verified, threads).map(Some),
            _ => Ok(Some(verified)),
        }
    }
}

impl Listener for Judge<'_> {
    fn should_stop(&self) -> bool {
        self.control.should_stop() || self.outcome.try_lock().is_ok_and(|outcome| outcome.error.is_some())
    }

    fn progress(&self, done: u64, total: u64) {
        self.control.notify(Event::Progress { done, total });
    }

    fn log(&self, severity: Severity, message: &str) {
        self.control.notify(Event::Log {
            severity,
            message: &format!(
                "pass `{}` of plugin `{}`: {message}",
                self.pass.name(),
                self.pass.plugin().name()
            ),
        });
    }

    fn report(&self, mut finding: Finding) {
        if let Some(freeze) = self.freeze {
            freeze.restore_finding(&mut finding);
        }
        if self.parameters.wants_findings {
            self.outcome().findings.add(finding, self.given.is_none());
        }
    }

    fn offer_proof(&self, offered: Proof) {
        match self.verify(offered) {
            Ok(None) => {}
            Ok(Some(verified)) => {
                let mut outcome = self.outcome();
                if outcome.proof.is_none() || self.is_best(&outcome, verified.figures()) {
                    outcome.proof = Some(verified);
                    (self.on_gain)(&outcome);
                }
            }
            Err(rejection) => self.blame(format!("offered a wrong proof: {rejection}")),
        }
    }

    fn offer_subset(&self, subset: Subset) {
        self.outcome().subset = Some(subset);
    }

    fn offer_bound(&self, lower_bound: u64) {
        let mut outcome = self.outcome();
        // With RAT steps frozen the pass sees another formula, and its bound is for that one.
        if self.freeze.is_none() && outcome.lower_bound < Some(lower_bound) {
            outcome.lower_bound = Some(lower_bound);
            (self.on_gain)(&outcome);
        }
    }

    fn offer_model(&self, literals: Vec<Lit>) {
        let holds: std::collections::HashSet<_> = literals.iter().collect();
        let mut clauses = self.subject.formula.clauses.iter();
        if literals.iter().any(|&literal| holds.contains(&!literal)) {
            self.blame("offered a model with a literal and its negation".to_owned());
        } else if let Some(clause) = clauses.position(|clause| !clause.iter().any(|lit| holds.contains(lit)))
        {
            self.blame(format!("offered a model that does not satisfy clause {}", clause + 1));
        } else {
            self.outcome().model = Some(literals);
        }
    }
}
