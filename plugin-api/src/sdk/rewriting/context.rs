use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::{
    Derivation, Figures, Lit, Objective, Proof,
    sdk::{Anchor, Completion, Finding, Host, Import, Job, OptionSpec, Parameters},
    work_queue,
};

/// About a millisecond of work.
const POLL_INTERVAL: u64 = 50_000;
const PROGRESS_INTERVAL: u64 = 64 * POLL_INTERVAL;

/// The name of the option that gives [`Context::set_lemma_cost`] its value.
pub const LEMMA_COST: &str = "lemma-cost";

/// The option [`LEMMA_COST`]. A pass that has it is told when its proof is for Lean, where lemmas cost more.
pub fn lemma_cost_option() -> OptionSpec {
    OptionSpec::integer(LEMMA_COST, 0, 0..=1000, "What a lemma costs beside its literals, in resolutions")
}

/// What an algorithm aims at, what it may still spend, and where its findings go.
///
/// An algorithm whose budget runs out leaves the remaining steps as they are, so it always returns
/// a valid proof.
pub struct Context<'a> {
    /// Those of the job, or of the present stage.
    pub parameters: Parameters,
    lemma_cost: u64,
    work: u64,
    polled_work: u64,
    stopped: bool,
    cut_short: bool,
    surveying: bool,
    should_stop: Option<&'a dyn Fn() -> bool>,
    hosted: Option<(&'a Job<'a>, &'a Host<'a>)>,
}

impl<'a> Context<'a> {
    /// For calling an algorithm directly. Findings are dropped.
    pub fn new(parameters: Parameters) -> Self {
        Self {
            parameters,
            lemma_cost: 0,
            work: 0,
            polled_work: 0,
            stopped: false,
            cut_short: false,
            surveying: false,
            should_stop: None,
            hosted: None,
        }
    }

    /// `should_stop` is asked about once a millisecond.
    pub fn stopped_by(mut self, should_stop: &'a dyn Fn() -> bool) -> Self {
        self.should_stop = Some(should_stop);
        self
    }

    /// Under the objective `size`, makes each lemma cost this many resolutions more.
    pub fn set_lemma_cost(&mut self, resolutions: u64) {
        self.lemma_cost = resolutions;
    }

    /// What a lemma adds to the objective, beside its literals and resolutions.
    pub fn lemma_cost(&self) -> u64 {
        if self.counts_literals() { self.lemma_cost } else { 0 }
    }

    /// Counts work, and returns false once the algorithm should wind up.
    #[inline]
    pub fn spend(&mut self, units: usize) -> bool {
        self.work += units as u64;
        if self.work - self.polled_work >= POLL_INTERVAL {
            self.poll();
        }
        self.cut_short |= self.is_exhausted();
        !self.is_exhausted()
    }

    #[cold]
    fn poll(&mut self) {
        self.stopped |= self.should_stop();
        if let Some((job, host)) = self.hosted
            && self.work / PROGRESS_INTERVAL != self.polled_work / PROGRESS_INTERVAL
        {
            show_progress(host, self.work, job.parameters.work_limit);
        }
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

    /// Whether the work is used up, or the run was stopped.
    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.stopped || self.work > self.parameters.work_limit
    }

    /// Records that more work might have gained more.
    pub fn note_unfinished(&mut self) {
        self.cut_short = true;
    }

    /// Runs one stage of a longer algorithm with other parameters. A stage reports no findings,
    /// since its input is not the user's proof, and its `work_limit` counts from now.
    pub fn stage<T>(&mut self, parameters: Parameters, stage: impl FnOnce(&mut Self) -> T) -> T {
        let work_limit = self.parameters.work_limit.min(self.work.saturating_add(parameters.work_limit));
        let inner = Parameters { work_limit, wants_findings: false, focus: Anchor::File, ..parameters };
        let outer = std::mem::replace(&mut self.parameters, inner);
        let result = stage(self);
        self.parameters = outer;
        result
    }

    /// Runs stages side by side, each with its own parameters, on one thread for each of `states`. A function
    /// given to [`Self::stopped_by`] cannot be shared among threads, so with one they run on the first alone.
    pub fn stages<State: Send, Task: Send, Output: Send>(
        &mut self,
        tasks: Vec<(Parameters, Task)>,
        states: &mut [State],
        stage: impl Fn(&mut State, Task, &mut Context<'_>) -> Output + Sync,
    ) -> Vec<Output> {
        let (host, limit) =
            (self.hosted.map(|(_, host)| host), self.hosted.map_or(0, |(job, _)| job.parameters.work_limit));
        let (done, lemma_cost) = (AtomicU64::new(self.work), self.lemma_cost);
        let run = |state: &mut State, (parameters, task), should_stop: &dyn Fn() -> bool| {
            let parameters =
                Parameters { threads: 1, wants_findings: false, focus: Anchor::File, ..parameters };
            let mut context = Context::new(parameters).stopped_by(should_stop);
            (context.stopped, context.lemma_cost) = (should_stop(), lemma_cost);
            let output = stage(state, task, &mut context);
            let done = done.fetch_add(context.work, Relaxed) + context.work;
            host.inspect(|host| show_progress(host, done, limit));
            (output, context.work, context.cut_short)
        };
        let results = if self.should_stop.is_some() {
            tasks.into_iter().map(|task| run(&mut states[0], task, &|| self.should_stop())).collect()
        } else {
            let should_stop = || host.is_some_and(Host::should_stop);
            work_queue::map_with(tasks.into_iter(), states, |state, task| run(state, task, &should_stop))
        };
        self.stopped |= self.should_stop();
        let count = |(output, work, cut_short)| {
            self.spend(work as usize);
            self.cut_short |= cut_short;
            output
        };
        results.into_iter().map(count).collect()
    }

    /// The proof's cost under the objective, and then its size to break ties.
    pub fn rank(&self, derivation: Derivation<'_>) -> (u64, u64) {
        let figures = Figures::of(derivation);
        (self.parameters.objective.cost(figures) + self.lemma_cost() * figures.lemmas, figures.size())
    }

    /// The work done so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// 0 once the run was stopped.
    pub fn work_left(&self) -> u64 {
        if self.stopped { 0 } else { self.parameters.work_limit.saturating_sub(self.work) }
    }

    /// Whether the literals of lemmas count towards the objective.
    pub fn counts_literals(&self) -> bool {
        self.parameters.objective == Objective::Size
    }

    /// Runs an algorithm whose changes build on each other. A finding must hold of the user's proof
    /// as it stands, so if any are wanted, they come from a first run that is a survey.
    pub fn survey_and_run(&mut self, algorithm: impl Fn(&mut Self) -> Proof) -> Proof {
        if !self.wants_findings() || self.is_focused() {
            return algorithm(self);
        }
        self.surveying = true;
        algorithm(self);
        self.surveying = false;
        self.stage(self.parameters, algorithm)
    }

    /// Whether each place is to be treated as the focus, but only reported and not changed.
    #[inline]
    pub fn is_surveying(&self) -> bool {
        self.surveying
    }

    /// Whether findings are taken one at a time, with all other steps left as they are.
    pub fn is_focused(&self) -> bool {
        self.parameters.focus != Anchor::File || self.surveying
    }

    /// Whether the finding at `anchor` is to be fixed.
    #[inline]
    pub fn may_fix(&self, anchor: Anchor) -> bool {
        [Anchor::File, anchor].contains(&self.parameters.focus)
    }

    /// Whether someone will read the findings.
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

    /// What the clauses of the job's formula are in the whole proof, if the job is a window.
    #[doc(hidden)]
    pub fn imports(&self) -> &'a [Import] {
        self.hosted.map_or(&[], |(job, _)| job.imports)
    }

    /// The literal as the user's files write it.
    pub fn file_literal(&self, literal: Lit) -> i64 {
        self.hosted.map_or(literal.to_dimacs().into(), |(job, _)| job.file_literal(literal))
    }
}

fn show_progress(host: &Host<'_>, work: u64, limit: u64) {
    host.progress(work.min(limit), if limit == u64::MAX { 0 } else { limit });
}

/// Runs an algorithm as the body of a pass, and offers its result.
pub fn run_pass<'a>(
    job: &'a Job<'a>,
    host: &'a Host<'a>,
    algorithm: impl FnOnce(Derivation<'a>, &mut Context<'a>) -> Proof,
) -> Result<Completion, String> {
    run_with_context(job, host, |context| host.offer_proof(algorithm(job.derivation(), context).view()))
}

/// As [`run_pass`], for a body that makes its own offer.
pub fn run_with_context<'a>(
    job: &'a Job<'a>,
    host: &'a Host<'a>,
    body: impl FnOnce(&mut Context<'a>),
) -> Result<Completion, String> {
    let mut context = Context { hosted: Some((job, host)), ..Context::new(job.parameters) };
    body(&mut context);
    context.send_work();
    Ok(if context.cut_short { Completion::Partial } else { Completion::Complete })
}
