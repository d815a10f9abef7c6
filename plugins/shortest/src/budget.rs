//! Shares out work, and runs tasks on all threads in a way that leaves no trace in the result.

use resolint_plugin_api::{
    Objective,
    sdk::{Parameters, rewriting::Context},
    work_queue,
};

/// Starting threads is not worth it for tasks with less work than this.
const PARALLEL_FROM: u64 = 100_000;

/// What each task of one round may spend.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    /// A task starts nothing new once it has done this much work.
    pub slice: u64,
    /// At this much work, it gives up what it has started.
    pub limit: u64,
    pub threads: usize,
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Budget<'a> {
    /// A context for one algorithm.
    pub fn context(&self, work_limit: u64, seed: u64) -> Context<'a> {
        let parameters =
            Parameters { work_limit, seed, objective: Objective::Length, ..Parameters::default() };
        Context::new(parameters).stopped_by(self.should_stop)
    }

    /// Calls `run` on each task. Tasks share nothing, so it does not matter which thread takes which.
    pub fn for_each<Task: Send>(&self, tasks: &mut [Task], run: impl Fn(&mut Task) + Sync) {
        work_queue::map(tasks.iter_mut(), if self.slice < PARALLEL_FROM { 1 } else { self.threads }, run);
    }
}
