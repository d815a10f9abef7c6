//! One run: its verdicts, its budget, and its line to the host.

use resolint_plugin_api::sdk::{Answer, Host, Job, Parameters, Query, Solver, Subset};

use crate::{problem::Problem, verdicts::Verdicts};

/// A solver is interrupted this often, so that its work can be counted against the limit.
pub const CONFLICTS_PER_SLICE: u64 = 2000;

/// The work that a run has done and may still do. Only the coordinating thread charges it, so a
/// limit ends every run at the same point.
pub struct Budget<'a> {
    host: &'a Host<'a>,
    limit: u64,
    spent: u64,
    exhausted: bool,
}

impl Budget<'_> {
    /// False once the run has to end.
    pub fn charge(&mut self, work: u64) -> bool {
        self.spent += work;
        self.exhausted |= !self.host.add_work(work) || self.host.should_stop();
        !self.exhausted
    }

    pub fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Solves until there is an answer, or until the run has spent `deadline` or has to end.
    pub fn solve(&mut self, solver: &mut Solver, query: Query<'_>, deadline: u64) -> Answer {
        let host = self.host;
        let should_stop = || host.should_stop();
        let mut conflicts = CONFLICTS_PER_SLICE;
        while !self.exhausted && self.spent < deadline {
            let before = solver.work();
            let answer = solver.solve(Query {
                conflict_limit: Some(conflicts),
                should_stop: Some(&should_stop),
                ..query
            });
            let work = solver.work() - before;
            self.charge(work + 1);
            if answer != Answer::Unknown {
                return answer;
            }
            // Each slice restarts the search, so slices grow while the limits are far away.
            if work.saturating_mul(8) < self.remaining().min(deadline.saturating_sub(self.spent)) {
                conflicts *= 2;
            }
        }
        Answer::Unknown
    }
}

pub struct Search<'a> {
    pub problem: &'a Problem,
    pub host: &'a Host<'a>,
    pub parameters: Parameters,
    pub verdicts: Verdicts,
    pub budget: Budget<'a>,
    pub unsatisfiable: bool,
    /// The work spent and the members undecided at the last offer.
    offered_at: (u64, usize),
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, job: &Job<'_>, host: &'a Host<'a>) -> Self {
        let budget = Budget { host, limit: job.parameters.work_limit, spent: 0, exhausted: false };
        let (verdicts, parameters) = (Verdicts::new(problem), job.parameters);
        Self {
            problem,
            host,
            parameters,
            verdicts,
            budget,
            unsatisfiable: false,
            offered_at: (0, usize::MAX),
        }
    }

    pub fn is_over(&self) -> bool {
        self.verdicts.undecided_count() == 0 || self.budget.is_exhausted()
    }

    /// Offers the subset if it has improved. An offer copies all verdicts, so offers are spaced
    /// out to cost a small share of the work.
    pub fn offer_if_due(&mut self) {
        let (spent, undecided) = self.offered_at;
        let spacing = 50 * self.verdicts.as_slice().len() as u64;
        if self.verdicts.undecided_count() < undecided && self.budget.spent() >= spent + spacing {
            self.offer();
        }
    }

    pub fn offer(&mut self) {
        let members = self.verdicts.as_slice().to_vec();
        let (total, undecided) = (members.len(), self.verdicts.undecided_count());
        self.host.offer_subset(&Subset::new(members, self.unsatisfiable));
        self.host.progress((total - undecided) as u64, total as u64);
        self.offered_at = (self.budget.spent(), undecided);
    }
}
