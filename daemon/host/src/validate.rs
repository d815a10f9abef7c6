//! Checks the shape of all that a pass reports and offers against its task, before the caller sees it.

use std::{
    mem::take,
    sync::{
        OnceLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use resolint_plugin_api::{ClauseIndex, Lit, Proof, ProofView, Var, sdk::*};

use crate::{Listener, Task, listener::BorrowingListener, selection::select, text};

// These bound the memory that a pass can make the daemon use by logging or reporting without end.
const LOG_LIMIT: usize = 1000;
const RELATED_LIMIT: usize = 1000;
const FINDINGS_PER_PLACE: usize = 8;

pub(crate) struct Validator<'a> {
    task: Task<'a>,
    codes: &'a [Code],
    listener: &'a dyn Listener,
    /// The first thing that the pass did wrong. It stops the pass and fails the run.
    violation: OnceLock<String>,
    logged: AtomicUsize,
    reported: AtomicUsize,
}

impl<'a> Validator<'a> {
    pub fn new(task: Task<'a>, codes: &'a [Code], listener: &'a dyn Listener) -> Self {
        Self { task, codes, listener, violation: OnceLock::new(), logged: 0.into(), reported: 0.into() }
    }

    pub fn finish(self) -> Result<(), String> {
        self.violation.into_inner().map_or(Ok(()), Err)
    }

    fn refuse(&self, violation: String) {
        self.violation.get_or_init(|| violation);
    }

    fn finding_limit(&self) -> usize {
        let derivation = self.task.derivation;
        FINDINGS_PER_PLACE * (1 + derivation.clause_count() + derivation.proof.hints.items().len())
    }

    fn is_place(&self, anchor: Anchor) -> bool {
        let derivation = self.task.derivation;
        match anchor {
            Anchor::File => true,
            Anchor::Clause(clause) => clause.index() < derivation.clause_count(),
            Anchor::Hint { lemma, cited } => {
                (derivation.input_count()..derivation.clause_count()).contains(&lemma.index())
                    && cited < lemma
            }
            Anchor::Group(_) => !derivation.formula.groups.is_empty(),
            _ => false,
        }
    }

    /// Checks that each literal has a variable in range. A pass may introduce variables, but at most one for
    /// each of `literals`, because tables are sized by the highest. If the task has `file_variables`, only
    /// those are in range.
    fn check_literals(&self, literals: &[Lit]) -> Result<(), String> {
        let highest = match self.task.file_variables.len() {
            0 => u64::from(self.task.derivation.highest_variable()) + literals.len() as u64,
            entries => entries as u64 - 1,
        };
        let variables = Var::new(1)..=Var::new(highest.min(Var::MAX.into()) as u32);
        match literals.iter().find(|literal| !variables.contains(&literal.var())) {
            Some(literal) => Err(format!("the literal with code {} is of no variable", literal.code())),
            None => Ok(()),
        }
    }

    fn check_and_map_origins(&self, proof: &mut Proof) -> Result<(), String> {
        let derivation = self.task.derivation;
        if proof.hints.len() != proof.len() || proof.origins.len() != proof.len() {
            return Err("its arrays differ in their number of steps".to_owned());
        }
        if derivation.input_count() + proof.len() >= ClauseIndex::LIMIT {
            return Err("it has too many steps".to_owned());
        }
        self.check_literals(proof.lemmas.view().items())?;
        for origin in &mut proof.origins {
            if let Some(step) = origin.step() {
                let earlier = derivation.proof.origins.get(step);
                *origin =
                    *earlier.ok_or_else(|| format!("the origin {step} is no step of the job's proof"))?;
            }
        }
        Ok(())
    }
}

impl BorrowingListener for Validator<'_> {
    fn offer_proof_view(&self, proof: ProofView<'_>) {
        self.offer_proof(proof.to_proof());
    }

    fn offer_steps(&self, steps: &[u32]) {
        match select(self.task.derivation, steps, self.task.parameters.threads) {
            Some(proof) => self.listener.offer_proof(proof),
            None => self.refuse("offered steps that do not ascend, or that its job does not have".to_owned()),
        }
    }
}

impl Listener for Validator<'_> {
    fn should_stop(&self) -> bool {
        self.violation.get().is_some() || self.listener.should_stop()
    }

    fn progress(&self, done: u64, total: u64) {
        self.listener.progress(done, total);
    }

    fn log(&self, severity: Severity, message: &str) {
        if self.logged.fetch_add(1, Relaxed) < LOG_LIMIT {
            self.listener.log(severity, &text::line(message.to_owned()));
        }
    }

    fn printed(&self, text: &str) {
        self.listener.printed(text);
    }

    fn report(&self, mut finding: Finding) {
        finding.message = text::line(finding.message);
        finding.related.truncate(RELATED_LIMIT);
        finding.related.iter_mut().for_each(|(_, message)| *message = text::line(take(message)));
        let mut anchors = finding.related.iter().map(|&(anchor, _)| anchor).chain([finding.anchor]);
        if !self.codes.iter().any(|code| code.code == finding.code) {
            self.refuse(format!("reported the code {:?}, which it does not declare", finding.code));
        } else if let Some(anchor) = anchors.find(|&anchor| !self.is_place(anchor)) {
            self.refuse(format!("reported a finding at {anchor:?}, which is no place in its job"));
        } else if self.reported.fetch_add(1, Relaxed) >= self.finding_limit() {
            self.refuse("reported far more findings than its job has places".to_owned());
        } else {
            self.listener.report(finding);
        }
    }

    fn offer_proof(&self, mut proof: Proof) {
        match self.check_and_map_origins(&mut proof) {
            Ok(()) => self.listener.offer_proof(proof),
            Err(cause) => self.refuse(format!("offered a malformed proof: {cause}")),
        }
    }

    fn offer_subset(&self, subset: Subset) {
        let formula = self.task.derivation.formula;
        let (given, expected) = (subset.members.len(), formula.subset_len());
        if given != expected {
            self.refuse(format!("offered a subset of {given} members instead of {expected}"));
        } else if !formula.groups.is_empty() && subset.members[0] == Membership::Redundant {
            self.refuse("offered a subset without group 0".to_owned());
        } else {
            self.listener.offer_subset(subset);
        }
    }

    fn offer_bound(&self, lower_bound: u64) {
        self.listener.offer_bound(lower_bound);
    }

    fn offer_model(&self, literals: Vec<Lit>) {
        match self.check_literals(&literals) {
            Ok(()) => self.listener.offer_model(literals),
            Err(cause) => self.refuse(format!("offered a malformed model: {cause}")),
        }
    }
}
