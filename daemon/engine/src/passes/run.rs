//! One run of a pass, with each proof that it offers checked by the kernel.

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use resolint_formats::Storage;
use resolint_host::{Listener, Pass, PassError, Task};
use resolint_kernel::{Rejection, VerifiedProof};
use resolint_plugin_api::{
    ClauseIndex, Derivation, Figures, Lit, Needed, Objective, Proof, ProofView, Witnesses,
    sdk::{Anchor, Completion, Finding, Membership, Parameters, PassKind, Severity, Subset},
};

use crate::{
    passes::{
        findings::Findings,
        rat::{
            ancestors::Ancestors,
            splice::splice,
            tail::Tail,
            windows::{Windows, lemma_at},
        },
        rejected::rejected,
    },
    settings::control::{Control, Event},
    verify::{
        formula::Subject,
        own_proofs::{has_unused_lemmas, needs_all, rank, successor, trimmed, verify},
    },
};

pub(crate) const TRIM: &str = "trim";

/// What came of a run.
#[derive(Default)]
pub(crate) struct Outcome {
    /// The best proof offered, and among equals the last. It may be worse than the one given.
    pub proof: Option<VerifiedProof>,
    /// Anchored in the given formula and proof.
    pub findings: Findings,
    /// The last subset offered. Nothing has checked that it is equivalent to the formula.
    pub subset: Option<Subset>,
    /// For each member, how many of the subsets offered were without it. So the first to be removed has most.
    pub absences: Vec<u32>,
    pub lower_bound: Option<u64>,
    /// Literals that were seen to satisfy the formula.
    pub model: Option<Vec<Lit>>,
    pub complete: bool,
    /// A time limit or the user asked it to stop.
    pub is_late: bool,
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
    parameters: Parameters,
    control: &Control,
    on_gain: &(dyn Fn(&Outcome) + Sync),
) -> Outcome {
    let started = Instant::now();
    let run = Run { pass, subject, given: proof, part: Part::Whole, parameters, control, on_gain };
    let is_understood = |proof: &VerifiedProof| {
        (pass.info().accepts_rat || !proof.has_rat_steps())
            && (pass.info().accepts_witnesses || proof.witnesses().is_empty())
    };
    let mut outcome = match proof.filter(|proof| !is_understood(proof)) {
        Some(proof) => run.around_rat_steps(proof),
        None => run.call(),
    };
    outcome.time = started.elapsed();
    outcome.is_late |= control.should_stop();
    outcome
}

#[derive(Clone, Copy)]
struct Run<'a> {
    pass: &'a Pass,
    subject: &'a Subject,
    given: Option<&'a VerifiedProof>,
    part: Part<'a>,
    parameters: Parameters,
    control: &'a Control,
    on_gain: &'a (dyn Fn(&Outcome) + Sync),
}

/// What the pass sees of the user's proof.
#[derive(Clone, Copy)]
enum Part<'a> {
    Whole,
    Tail(&'a Tail<'a>),
    /// These are then the subject and the given proof. Their findings wait for the result.
    Windows(&'a Windows, &'a Mutex<Vec<Finding>>),
}

impl Run<'_> {
    fn derivation(&self) -> Derivation<'_> {
        match self.part {
            Part::Tail(tail) => tail.derivation(),
            Part::Whole | Part::Windows(..) => Derivation::new(
                self.subject.formula.view(),
                self.given.map_or(ProofView::default(), |proof| proof.proof().view()),
            ),
        }
    }

    fn call(self) -> Outcome {
        let Self { subject, parameters, .. } = self;
        let judge = Judge { run: self, outcome: Mutex::default() };
        let is_compressed = subject.storage.is_some_and(Storage::is_compressed);
        let task = Task {
            file_variables: &subject.file_variables,
            is_compressed,
            witnesses: self
                .given
                .filter(|_| matches!(self.part, Part::Whole))
                .map_or(Witnesses::NONE, VerifiedProof::witnesses),
            ..Task::new(self.derivation(), parameters)
        };
        let result = self.pass.run(task, &judge);
        let mut outcome = std::mem::take(&mut *judge.outcome());
        match result {
            Ok(summary) => {
                (outcome.complete, outcome.work) = (summary.completion == Completion::Complete, summary.work);
                outcome.is_late = summary.ran_out_of_time;
            }
            Err(error) => outcome.error = outcome.error.or(Some(error)),
        }
        outcome
    }

    /// Calls the pass on the steps after all RAT steps, and then on the windows between them.
    fn around_rat_steps(self, given: &VerifiedProof) -> Outcome {
        let (ancestors, Parameters { focus, work_limit, .. }) = (Ancestors::of(given), self.parameters);
        if self.pass.info().kind != PassKind::ProofToProof || ancestors.is_empty() {
            return self.on_tail(&ancestors);
        }
        if focus != Anchor::File {
            return self.on_focus(given, &ancestors);
        }
        let tail_limit = work_limit - ancestors.share_of(work_limit);
        let mut outcome = self.limited_to(tail_limit).on_tail(&ancestors);
        if outcome.error.is_some() || self.control.should_stop() {
            return Outcome { complete: false, ..outcome };
        }
        let run = self.limited_to(work_limit - outcome.work.min(tail_limit));
        let findings = std::mem::take(&mut outcome.findings);
        // Findings need the places of the given proof.
        let is_start =
            |proof: &&VerifiedProof| !self.parameters.wants_findings && self.is_as_good(proof, given);
        let second = match outcome.proof.as_ref().filter(is_start) {
            Some(proof) => run.on_windows(proof, &Ancestors::of(proof), findings),
            None => run.on_windows(given, &ancestors, findings),
        };
        outcome.complete &= second.complete;
        outcome.is_late |= second.is_late;
        outcome.work = outcome.work.saturating_add(second.work);
        (outcome.findings, outcome.error) = (second.findings, second.error);
        if let Some(proof) = second.proof.filter(|proof| self.is_best(&outcome, proof)) {
            outcome.proof = Some(proof);
            (self.on_gain)(&outcome);
        }
        outcome
    }

    /// The lemma of a window is an input of the tail too, so a finding at it may have come from either.
    fn on_focus(self, given: &VerifiedProof, ancestors: &Ancestors<'_>) -> Outcome {
        let focus = self.parameters.focus;
        if !lemma_at(focus).is_some_and(|lemma| ancestors.contains(lemma)) {
            return self.on_tail(ancestors);
        }
        let first = self.on_windows(given, ancestors, Findings::default());
        let is_fixed = first.proof.as_ref().is_some_and(|proof| proof.figures() != given.figures());
        if is_fixed || first.error.is_some() || matches!(focus, Anchor::Hint { .. }) {
            return first;
        }
        let second = self.on_tail(ancestors);
        Outcome {
            work: first.work.saturating_add(second.work),
            proof: second.proof.or(first.proof),
            ..second
        }
    }

    fn on_tail(self, ancestors: &Ancestors<'_>) -> Outcome {
        let tail = Tail::new(ancestors);
        let Some(focus) = tail.translate(self.parameters.focus) else { return Outcome::default() };
        let parameters = Parameters { focus, ..self.parameters };
        Run { part: Part::Tail(&tail), parameters, ..self }.call()
    }

    fn on_windows(self, proof: &VerifiedProof, ancestors: &Ancestors<'_>, findings: Findings) -> Outcome {
        let Parameters { focus, threads, objective, .. } = self.parameters;
        let windows = Windows::new(ancestors, self.subject, focus, threads);
        let Some((windows, inner_focus)) =
            windows.as_ref().and_then(|windows| Some((windows, windows.translate(focus)?)))
        else {
            return Outcome { findings, complete: true, ..Outcome::default() };
        };
        let reported = Mutex::default();
        let run = Run {
            subject: &windows.subject,
            given: Some(&windows.proof),
            part: Part::Windows(windows, &reported),
            parameters: Parameters { focus: inner_focus, ..self.parameters },
            on_gain: &|_| {},
            ..self
        };
        let mut outcome = Outcome { findings, ..run.call() };
        let mut reported = reported.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(offered) = outcome.proof.take() {
            // The user who asks for one fix gets it, whatever it costs.
            let spliced = splice(ancestors, windows, &offered, (focus == Anchor::File).then_some(objective));
            drop(offered);
            let is_false = |lemma: ClauseIndex| spliced.false_gains[lemma.index()];
            reported.retain(|finding| finding.gain == 0 || !lemma_at(finding.anchor).is_some_and(is_false));
            outcome.proof = successor(proof, self.tidied(spliced.proof), threads).ok();
            debug_assert!(outcome.proof.is_some(), "a valid offer splices into a valid proof");
        }
        reported.into_iter().for_each(|finding| outcome.findings.add(finding, false));
        outcome
    }

    fn limited_to(self, work_limit: u64) -> Self {
        Self { parameters: Parameters { work_limit, ..self.parameters }, ..self }
    }

    /// A pass cannot drop the lemmas that it saw as inputs. The fix of one finding leaves them.
    fn tidied(&self, proof: Proof) -> Proof {
        if self.parameters.focus == Anchor::File { trimmed(&self.subject.formula, proof) } else { proof }
    }

    fn is_as_good(&self, proof: &VerifiedProof, other: &VerifiedProof) -> bool {
        self.subject.rank(proof, self.parameters.objective)
            <= self.subject.rank(other, self.parameters.objective)
    }

    fn is_best(&self, outcome: &Outcome, proof: &VerifiedProof) -> bool {
        outcome.proof.as_ref().is_none_or(|best| self.is_as_good(proof, best))
    }
}

pub(super) fn log(pass: &Pass, severity: Severity, message: &str, control: &Control) {
    let message = &format!("pass `{}` of plugin `{}`: {message}", pass.name(), pass.plugin().name());
    control.notify(Event::Log { severity, message });
}

/// Hears what the pass offers, and keeps what holds.
struct Judge<'a> {
    run: Run<'a>,
    outcome: Mutex<Outcome>,
}

impl Judge<'_> {
    fn outcome(&self) -> MutexGuard<'_, Outcome> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn blame(&self, cause: String) {
        self.outcome().error.get_or_insert_with(|| self.run.pass.error(cause));
    }

    /// `None` for a proof that is not worth checking, since a better one has been offered.
    fn verify(&self, mut offered: Proof) -> Result<Option<VerifiedProof>, Box<Rejection>> {
        let (formula, Parameters { threads, objective, .. }) =
            (&self.run.subject.formula, self.run.parameters);
        if let Part::Tail(tail) = self.run.part {
            offered = self.run.tidied(tail.restore(offered));
        }
        let needed = self.needed_part(&offered);
        // The bytes can be told only of a proof that has been checked.
        let to_beat = self.outcome().proof.as_ref().map(|best| rank(best.figures(), objective));
        let figures =
            || Figures::of(Derivation::new(formula.view(), needed.as_ref().unwrap_or(&offered).view()));
        if to_beat
            .is_some_and(|to_beat| objective != Objective::Bytes && rank(figures(), objective) > to_beat)
        {
            return Ok(None);
        }
        // The offer is checked as it is, so that an error has the steps that the pass has made.
        let verified = match self.run.given {
            Some(given) => successor(given, offered, threads)?,
            None => verify(formula, offered, threads)?,
        };
        let needed = needed.map(|_| trimmed(formula, verified.proof().clone()));
        Ok(Some(needed.and_then(|needed| successor(&verified, needed, threads).ok()).unwrap_or(verified)))
    }

    /// The offer without its unused lemmas, if it has any and they are of the pass's own making. Those of the user's file
    /// are findings with fixes of their own.
    fn needed_part(&self, offered: &Proof) -> Option<Proof> {
        (self.run.pass.name() != TRIM && self.run.parameters.focus == Anchor::File).then_some(())?;
        let derivation = Derivation::new(self.run.subject.formula.view(), offered.view());
        let needed = Some(Needed::of(derivation)).filter(|needed| !needs_all(derivation, needed))?;
        (!self.run.given.is_some_and(has_unused_lemmas)).then(|| needed.extract(derivation))
    }
}

impl Listener for Judge<'_> {
    fn should_stop(&self) -> bool {
        self.run.control.should_stop() || self.outcome.try_lock().is_ok_and(|outcome| outcome.error.is_some())
    }

    fn progress(&self, done: u64, total: u64) {
        self.run.control.notify(Event::Progress { done, total });
    }

    fn log(&self, severity: Severity, message: &str) {
        log(self.run.pass, severity, message, self.run.control);
    }

    fn printed(&self, text: &str) {
        self.run.control.notify(Event::Printed { pass: self.run.pass.name(), text });
    }

    fn report(&self, finding: Finding) {
        if !self.run.parameters.wants_findings {
            return;
        }
        let finding = match self.run.part {
            Part::Whole => finding,
            Part::Tail(tail) => tail.restore_finding(finding),
            Part::Windows(windows, reported) => {
                let restored = windows.restore_finding(finding);
                return reported.lock().unwrap_or_else(PoisonError::into_inner).extend(restored);
            }
        };
        self.outcome().findings.add(finding, self.run.given.is_none());
    }

    fn offer_proof(&self, offered: Proof) {
        match self.verify(offered) {
            Ok(None) => {}
            Ok(Some(verified)) => {
                let mut outcome = self.outcome();
                if self.run.is_best(&outcome, &verified) {
                    outcome.proof = Some(verified);
                    (self.run.on_gain)(&outcome);
                }
            }
            Err(rejection) => {
                let Run { pass, subject, given, .. } = self.run;
                // An offer for a tail has become one for the whole proof.
                let job = given.map_or(self.run.derivation(), VerifiedProof::derivation);
                self.outcome()
                    .error
                    .get_or_insert_with(|| rejected(pass, *rejection, job, &subject.file_variables));
            }
        }
    }

    fn offer_subset(&self, subset: Subset) {
        let mut outcome = self.outcome();
        outcome.absences.resize(subset.members.len(), 0);
        for (absences, &member) in outcome.absences.iter_mut().zip(&subset.members) {
            *absences += u32::from(member == Membership::Redundant);
        }
        outcome.subset = Some(subset);
    }

    fn offer_bound(&self, lower_bound: u64) {
        let mut outcome = self.outcome();
        // With a part of the proof the pass sees another formula, and its bound is for that one.
        if matches!(self.run.part, Part::Whole) && outcome.lower_bound < Some(lower_bound) {
            outcome.lower_bound = Some(lower_bound);
            (self.run.on_gain)(&outcome);
        }
    }

    fn offer_model(&self, literals: Vec<Lit>) {
        let holds: std::collections::HashSet<_> = literals.iter().collect();
        let mut clauses = self.run.subject.formula.clauses.iter();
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
