//! One run of a pass on a window, with each proof that it offers checked by the kernel.

use std::sync::{Mutex, MutexGuard, PoisonError};

use resolint_formats::Storage;
use resolint_host::{Listener, Pass, PassError, Task};
use resolint_kernel::{Rejection, Rule};
use resolint_plugin_api::{
    Figures, Lit, Proof,
    sdk::{Anchor, Completion, Import, Parameters, Severity},
};
use rustc_hash::FxHashSet;

use crate::{
    passes::{
        rat::{ancestors::Ancestors, splice::splice, windows::Windows},
        rejected::rejected,
        run::{log, run_pass},
        schedule::record::{CutOff, Offer},
        windowed::window::Window,
    },
    settings::control::{Control, Event},
    verify::own_proofs::{Rank, trimmed},
};

/// Steps that may take the place of a window's.
pub(super) struct Replacement {
    pub proof: Proof,
    /// Otherwise its last step derives the empty clause.
    pub has_exports: bool,
    rank: Rank,
}

#[derive(Default)]
pub(super) struct Outcome {
    /// The best offer, unless that is worse than the window.
    pub best: Option<Replacement>,
    pub offer: Offer,
    pub cut_off: Option<CutOff>,
    pub work: u64,
    pub error: Option<PassError>,
}

pub(super) fn run_on_window(
    pass: &Pass,
    window: &Window,
    imports: &[Import],
    parameters: Parameters,
    control: &Control,
) -> Outcome {
    let judge = Judge { pass, window, parameters, control, outcome: Mutex::default() };
    let derivation = window.derivation(&window.proof);
    let (work, cut_off, error) = if pass.info().accepts_windows {
        let task = Task {
            file_variables: &window.subject.file_variables,
            is_compressed: window.subject.storage.is_some_and(Storage::is_compressed),
            has_exports: window.has_exports,
            imports,
            ..Task::new(derivation, parameters)
        };
        match pass.run(task, &judge) {
            Ok(summary) => (
                summary.work,
                CutOff::of(
                    summary.completion == Completion::Complete,
                    summary.ran_out_of_time || control.should_stop(),
                ),
                None,
            ),
            Err(error) => (0, None, Some(error)),
        }
    } else {
        // The steps before the last stand to it as those between two RAT steps stand to the rest.
        let ancestors = Ancestors::of_last_step(derivation);
        let Some(refutation) = Windows::new(&ancestors, &window.subject, Anchor::File, parameters.threads)
        else {
            return Outcome::default();
        };
        let outcome =
            run_pass(pass, &refutation.subject, Some(&refutation.proof), parameters, control, &|_| {});
        if let Some(offered) = outcome.proof {
            judge.offer_proof(splice(&ancestors, &refutation, &offered, None).proof);
        }
        (
            outcome.work,
            CutOff::of(outcome.complete || outcome.error.is_some(), outcome.is_late),
            outcome.error,
        )
    };
    let judged = std::mem::take(&mut *judge.outcome());
    let error = judged.error.or(error);
    let offer =
        Offer::of(judged.best.as_ref().map(|best| best.rank > judge.rank(&window.proof)), error.is_some());
    Outcome { best: judged.best.filter(|_| offer != Offer::Worse), offer, cut_off, work, error }
}

struct Judge<'a> {
    pass: &'a Pass,
    window: &'a Window,
    parameters: Parameters,
    control: &'a Control,
    outcome: Mutex<Outcome>,
}

impl Judge<'_> {
    fn outcome(&self) -> MutexGuard<'_, Outcome> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn rank(&self, proof: &Proof) -> Rank {
        let derivation = self.window.derivation(proof);
        self.window.subject.rank_steps(derivation.into(), Figures::of(derivation), self.parameters.objective)
    }

    fn verify(&self, proof: Proof) -> Result<Replacement, PassError> {
        let wrong = |cause| Err(self.pass.error(format!("offered a wrong proof: {cause}")));
        let settings = resolint_kernel::Settings { threads: self.parameters.threads, ..Default::default() };
        let report = resolint_kernel::check(self.window.derivation(&proof), settings);
        let has_exports = self.window.has_exports && !report.is_verified();
        let is_chain = |step: usize| !has_exports || step + 1 < proof.len();
        if report.faults.iter().any(|&(step, _)| is_chain(step)) || !has_exports && !report.is_verified() {
            let (rejection, job) = (
                Rejection { proof, faults: report.faults, stopped: false },
                self.window.derivation(&self.window.proof),
            );
            return Err(rejected(self.pass, rejection, job, &self.window.subject.file_variables));
        }
        if report.irregular.iter().any(|&(step, rule)| rule == Rule::Rat && is_chain(step)) {
            return wrong("a window may have no RAT step");
        }
        if has_exports && !self.keeps_exports(&proof) {
            return wrong("its last step does not list a subset of each export");
        }
        let proof = trimmed(&self.window.subject.formula, proof);
        Ok(Replacement { rank: self.rank(&proof), proof, has_exports })
    }

    fn keeps_exports(&self, proof: &Proof) -> bool {
        let (old, new) = (self.window.derivation(&self.window.proof), self.window.derivation(proof));
        let (Some(listed), Some(images)) =
            (old.proof.hints.iter().next_back(), new.proof.hints.iter().next_back())
        else {
            return false;
        };
        let mut literals = FxHashSet::<Lit>::default();
        listed.len() == images.len()
            && listed.iter().zip(images).all(|(export, image)| {
                literals.clear();
                literals.extend(old.clause(export.clause()));
                (image.code() as usize) < new.clause_count() - 1
                    && new.clause(image.clause()).iter().all(|literal| literals.contains(literal))
            })
    }
}

impl Listener for Judge<'_> {
    fn should_stop(&self) -> bool {
        self.control.should_stop() || self.outcome.try_lock().is_ok_and(|outcome| outcome.error.is_some())
    }

    fn log(&self, severity: Severity, message: &str) {
        log(self.pass, severity, message, self.control);
    }

    fn printed(&self, text: &str) {
        self.control.notify(Event::Printed { pass: self.pass.name(), text });
    }

    fn offer_proof(&self, offered: Proof) {
        let (verified, mut outcome) = (self.verify(offered), self.outcome());
        match verified {
            Ok(new) if outcome.best.as_ref().is_none_or(|best| new.rank <= best.rank) => {
                outcome.best = Some(new)
            }
            Ok(_) => {}
            Err(error) => _ = outcome.error.get_or_insert(error),
        }
    }
}
