//! Lanes that work on one window side by side, and the exchange of their results.
//!
//! In a round each lane works alone until it has done its share of work. Its claims are then
//! merged in the lanes' order.

use resolint_plugin_api::work_queue;

use super::{
    lane::{Lane, Round},
    pacing::Patience,
    prover::WINDOW,
};
use crate::{backbone::Backbone, problem::Member, search::Search, witness::Assignment};

const FEWEST_LANES: usize = 2;
const MOST_LANES: usize = 4;

/// About what a lane's solver and assignment take for each clause and literal of the formula.
const BYTES_PER_ITEM: u64 = 60;
/// No lane is added once the lanes would take more than this together.
const BYTES_FOR_LANES: u64 = 200 << 20;

/// How the work on a window went.
#[derive(Default)]
struct Account {
    work: u64,
    loading: u64,
    claims: u64,
    rejected: u64,
}

pub struct Team<'a> {
    lanes: Vec<Lane<'a>>,
    question_work: u64,
}

impl<'a> Team<'a> {
    /// The first lane refines, since its claims always stand and a refinement has a large premise.
    pub fn new(
        backbone: Option<&'a Backbone>,
        assignment: Assignment<'a>,
        patience: Patience,
        question_work: u64,
        seed: u64,
    ) -> Self {
        let lanes = vec![Lane::new(seed, backbone, assignment, patience, question_work)];
        let mut team = Self { lanes, question_work };
        team.resize(FEWEST_LANES, seed);
        team
    }

    /// Decides each undecided member or puts it off.
    pub fn sweep(mut self, search: &mut Search<'_>) {
        let problem = search.problem;
        let mut members: Vec<_> = search.verdicts.undecided().collect();
        // Clauses that share variables share lemmas and have witnesses close together.
        members.sort_by_key(|&member| problem.literals(problem.clauses_of(member)[0]));
        let mut members = members.into_iter();
        while !search.is_over() {
            let undecided = members.by_ref().filter(|&member| search.verdicts.is_undecided(member));
            let window: Vec<_> = undecided.take(WINDOW).collect();
            if window.is_empty() {
                return;
            }
            let account = self.decide(search, &window);
            self.adapt(search, &account);
        }
    }

    fn decide(&mut self, search: &mut Search<'_>, window: &[Member]) -> Account {
        let mut account = Account::default();
        let (mut pending, mut kept) = (window.to_vec(), window.to_vec());
        while !pending.is_empty() && !search.is_over() {
            self.deal(&pending);
            let work = self.work_per_round(search);
            let round = Round { host: search.host, window, verdicts: &search.verdicts, work };
            work_queue::map(self.lanes.iter_mut(), search.parameters.threads, |lane| lane.run(round));
            for report in self.lanes.iter_mut().map(Lane::take_report) {
                for claim in report.claims {
                    account.claims += 1;
                    account.rejected += u64::from(!claim.apply(&mut search.verdicts));
                }
                pending.retain(|member| !report.put_off.contains(member));
                account.work += report.work;
                account.loading += report.loading;
                search.budget.charge(report.work);
            }
            for removed in kept.extract_if(.., |&mut member| !search.verdicts.is_kept(member)) {
                self.lanes.iter_mut().for_each(|lane| lane.assignment.ignore(removed));
            }
            pending.retain(|&member| search.verdicts.is_undecided(member));
            search.offer_if_due();
        }
        self.lanes.iter_mut().for_each(Lane::close_window);
        account
    }

    /// Short rounds share results sooner; long ones wait less for the slowest lane.
    fn work_per_round(&self, search: &Search<'_>) -> u64 {
        let work = (search.budget.spent() / 32).clamp(50_000, 5_000_000);
        work.min(search.budget.remaining() / self.lanes.len() as u64 + 1)
    }

    /// Gives each lane a run of the pending members that no lane is working on.
    fn deal(&mut self, pending: &[Member]) {
        let mut free = pending.to_vec();
        free.retain(|&member| !self.lanes.iter().any(|lane| lane.is_working_on(member)));
        let mut shares = free.chunks(free.len().div_ceil(self.lanes.len()).max(1));
        self.lanes.iter_mut().for_each(|lane| lane.assign(shares.next().unwrap_or_default()));
    }

    /// Lanes are added while they cost little and seldom upset each other's claims.
    fn adapt(&mut self, search: &Search<'_>, account: &Account) {
        let pays = account.loading < account.work / 16 && account.rejected < account.claims / 16;
        let memory = BYTES_FOR_LANES.min(search.parameters.memory_limit / 2);
        let affordable = (memory / (BYTES_PER_ITEM * search.problem.size())).min(MOST_LANES as u64) as usize;
        let wanted = if pays { self.lanes.len() + 2 } else { self.lanes.len() - 2 };
        self.resize(wanted.min(affordable).max(FEWEST_LANES), search.parameters.seed);
    }

    fn resize(&mut self, lanes: usize, seed: u64) {
        self.lanes.truncate(lanes);
        for number in self.lanes.len()..lanes {
            self.lanes.push(self.lanes[0].fork(seed.wrapping_add(number as u64), self.question_work));
        }
    }
}
