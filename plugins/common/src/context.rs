use resolint_plugin_api::{
    Derivation, Lit, Objective, Proof,
    sdk::{Anchor, Completion, Finding, Host, Job, Parameters},
};

/// About a millisecond of work.
const POLL_INTERVAL: u64 = 50_000;

/// What an algorithm aims at, what it may still spend, and where its findings go.
///
/// An algorithm whose budget runs out leaves the remaining steps as they are, so it always returns
/// a valid proof.
pub struct Context<'a> {
    pub parameters: Parameters,
    work: u64,
    polled_work: u64,
    exhausted: bool,
    should_stop: Option<&'a dyn Fn() -> bool>,
    hosted: Option<(&'a Job<'a>, &'a Host<'a>)>,
}

impl<'a> Context<'a> {
    /// For calling an algorithm directly. Findings are dropped.
    pub fn new(parameters: Parameters) -> Self {
        Self { parameters, work: 0, polled_work: 0, exhausted: false, should_stop: None, hosted: None }
    }

    /// `should_stop` is asked about once a millisecond.
    pub fn stopped_by(mut self, should_stop: &'a dyn Fn() -> bool) -> Self {
        self.should_stop = Some(should_stop);
        self
    }

    /// Counts work, and returns false once the algorithm should wind up.
    #[inline]
    pub fn spend(&mut self, units: usize) -> bool {
        self.work += units as u64;
        self.exhausted |= self.work > self.parameters.work_limit;
        if self.work - self.polled_work >= POLL_INTERVAL {
            self.poll();
        }
        !self.exhausted
    }

    #[cold]
    fn poll(&mut self) {
        self.exhausted |= self.should_stop();
        self.send_work();
    }

    fn send_work(&mut self) {
        if let Some((_, host)) = self.hosted {
            host.add_work(self.work - self.polled_work);
        }
        self.polled_work = self.work;
    }

    /// Whether the run was stopped from outside.
    pub fn should_stop(&self) -> bool {
        self.should_stop.is_some_and(|should_stop| should_stop())
            || self.hosted.is_some_and(|(_, host)| host.should_stop())
    }

    pub fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn work_left(&self) -> u64 {
        if self.exhausted { 0 } else { self.parameters.work_limit.saturating_sub(self.work) }
    }

    /// Whether the literals of lemmas count towards the objective.
    pub fn counts_literals(&self) -> bool {
        self.parameters.objective == Objective::Size
    }

    /// Whether only one finding is to be fixed.
    pub fn is_focused(&self) -> bool {
        self.parameters.focus != Anchor::File
    }

    /// Whether the finding at `anchor` is to be fixed.
    #[inline]
    pub fn may_fix(&self, anchor: Anchor) -> bool {
        !self.is_focused() || self.parameters.focus == anchor
    }

    #[inline]
    pub fn wants_findings(&self) -> bool {
        self.parameters.wants_findings && self.hosted.is_some()
    }

    /// Builds the finding only if someone will read it.
    #[inline]
    pub fn report(&self, finding: impl FnOnce() -> Finding) {
        if let Some((_, host)) = self.hosted.filter(|_| self.parameters.wants_findings) {
            host.report(&finding());
        }
    }

    /// The literal as the user's files write it.
    pub fn file_literal(&self, literal: Lit) -> i64 {
        self.hosted.map_or(literal.to_dimacs().into(), |(job, _)| job.file_literal(literal))
    }
}

/// Runs an algorithm as the body of a pass, and offers its result.
pub fn run_pass<'a>(
    job: &'a Job<'a>,
    host: &'a Host<'a>,
    algorithm: impl FnOnce(Derivation<'a>, &mut Context<'a>) -> Proof,
) -> Result<Completion, String> {
    let mut context = Context { hosted: Some((job, host)), ..Context::new(job.parameters) };
    let proof = algorithm(job.derivation(), &mut context);
    context.send_work();
    host.offer_proof(proof.view());
    Ok(if context.exhausted { Completion::Partial } else { Completion::Complete })
}
