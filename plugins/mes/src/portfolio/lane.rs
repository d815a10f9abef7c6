//! One worker of the portfolio: a solver, an assignment, and a share of the window.

use std::collections::VecDeque;

use resolint_plugin_api::sdk::Host;

use super::{
    claim::Claim,
    pacing::{Backoff, Patience, SearchAccount},
    prover::Prover,
};
use crate::{
    backbone::Backbone,
    cdcl::Outcome,
    problem::Member,
    search::CONFLICTS_PER_SLICE,
    verdicts::Verdicts,
    witness::{Assignment, LocalSearch, Rotation, rotate},
};

/// What all lanes share during a round.
#[derive(Clone, Copy)]
pub struct Round<'a> {
    pub host: &'a Host<'a>,
    pub window: &'a [Member],
    pub verdicts: &'a Verdicts,
    /// How much each lane is to do.
    pub work: u64,
}

#[derive(Default)]
pub struct Report {
    pub claims: Vec<Claim>,
    /// Too hard for this sweep.
    pub put_off: Vec<Member>,
    pub work: u64,
    /// The part of the work that went into loading a solver.
    pub loading: u64,
}

#[derive(Clone, Copy)]
struct Question {
    member: Member,
    /// Asks whether the other members imply the whole backbone, and not only this member. That is
    /// harder, but its core removes every covered member outside it: clause-set refinement.
    refines: bool,
    conflicts_left: u64,
}

pub struct Lane<'a> {
    /// Only a lane that knows the backbone refines.
    backbone: Option<&'a Backbone>,
    prover: Prover<'a>,
    /// The prover has the present window.
    is_open: bool,
    /// Heeds the members that the run still keeps, whatever this lane has claimed.
    pub assignment: Assignment<'a>,
    local_search: LocalSearch,
    queue: VecDeque<Member>,
    /// A question that goes on in the next round.
    unfinished: Option<Question>,
    patience: Patience,
    refinement: Backoff,
    account: SearchAccount,
    report: Report,
}

impl<'a> Lane<'a> {
    pub fn new(
        seed: u64,
        backbone: Option<&'a Backbone>,
        assignment: Assignment<'a>,
        patience: Patience,
        question_work: u64,
    ) -> Self {
        Self {
            backbone,
            prover: Prover::new(assignment.problem, assignment.values().to_vec()),
            is_open: false,
            local_search: LocalSearch::new(assignment.problem.variables, seed),
            assignment,
            queue: VecDeque::new(),
            unfinished: None,
            patience,
            refinement: Backoff::default(),
            account: SearchAccount::new(question_work),
            report: Report::default(),
        }
    }

    /// A lane that starts where this one is, and does not refine.
    pub fn fork(&self, seed: u64, question_work: u64) -> Self {
        Self::new(seed, None, self.assignment.clone(), self.patience, question_work)
    }

    pub fn is_working_on(&self, member: Member) -> bool {
        self.unfinished.is_some_and(|question| question.member == member)
    }

    pub fn assign(&mut self, members: &[Member]) {
        self.queue = members.iter().copied().collect();
    }

    pub fn close_window(&mut self) {
        (self.is_open, self.unfinished) = (false, None);
    }

    pub fn take_report(&mut self) -> Report {
        std::mem::take(&mut self.report)
    }

    pub fn run(&mut self, round: Round<'_>) {
        // The run's verdicts with this lane's claims on top.
        let verdicts = &mut round.verdicts.clone();
        while self.report.work < round.work && !round.host.should_stop() {
            if let Some(question) =
                self.unfinished.take().filter(|question| verdicts.is_undecided(question.member))
            {
                self.ask(question, round, verdicts);
            } else if let Some(member) = self.queue.pop_front() {
                if verdicts.is_undecided(member) && !self.seek_witness(member, verdicts) {
                    self.unfinished = Some(self.question_about(member));
                }
            } else {
                return;
            }
            self.report.work += self.assignment.take_work();
        }
    }

    /// Members that follow each other share variables, so one's witness lies near the next one's.
    fn seek_witness(&mut self, member: Member, verdicts: &mut Verdicts) -> bool {
        let Some(allowance) = self.account.allowance() else { return false };
        let members = self.local_search.seek(&mut self.assignment, member, allowance, verdicts);
        let found = !members.is_empty();
        self.account.note_search(self.assignment.work(), found);
        if found {
            self.report.claims.push(Claim::Needed { members, once_removed: Vec::new() });
        }
        found
    }

    fn question_about(&mut self, member: Member) -> Question {
        let refines = self.is_covered(member) && self.refinement.is_due();
        Question { member, refines, conflicts_left: self.patience.conflicts() }
    }

    fn is_covered(&self, member: Member) -> bool {
        self.backbone.is_some_and(|backbone| backbone.covers(self.assignment.problem, member))
    }

    fn ask(&mut self, question: Question, round: Round<'_>, verdicts: &mut Verdicts) {
        let Question { member, refines, conflicts_left } = question;
        let before = self.prover.solver.work();
        if !std::mem::replace(&mut self.is_open, true) {
            self.prover.open(round.window, round.verdicts);
            self.report.loading = self.prover.solver.work() - before;
        }
        // Witnesses lie near each other, where a refutation leaves the phases anywhere.
        if conflicts_left == self.patience.conflicts() {
            self.prover.solver.set_phases(self.assignment.values());
        }
        let (loaded, conflicts) = (self.prover.solver.work(), conflicts_left.min(CONFLICTS_PER_SLICE));
        let outcome = self.prover.ask(member, self.backbone.filter(|_| refines), verdicts, conflicts);
        let work = self.prover.solver.work() - loaded + round.window.len() as u64 / 4;
        self.report.work += work + (loaded - before);
        self.account.note_question(work, matches!(outcome, Outcome::Model));
        let mut refined = false;
        match outcome {
            Outcome::Model => {
                self.assignment.move_to(self.prover.model());
                self.claim_needed(verdicts);
            }
            Outcome::Refuted(premises) => {
                let (while_kept, mut members) = self.prover.split(premises);
                members.retain(|&unused| {
                    refines && unused != member && verdicts.is_undecided(unused) && self.is_covered(unused)
                });
                refined = !members.is_empty();
                members.push(member);
                members.iter().for_each(|&member| verdicts.remove(member));
                self.report.claims.push(Claim::Redundant { members, while_kept });
            }
            Outcome::Open if conflicts_left > conflicts => {
                self.unfinished = Some(Question { conflicts_left: conflicts_left - conflicts, ..question });
                return;
            }
            Outcome::Open if refines => {
                self.unfinished =
                    Some(Question { member, refines: false, conflicts_left: self.patience.conflicts() });
            }
            Outcome::Open => self.report.put_off.push(member),
        }
        if refines {
            self.refinement.note(refined)
        } else {
            self.patience.note(!matches!(outcome, Outcome::Open))
        }
    }

    fn claim_needed(&mut self, verdicts: &mut Verdicts) {
        let assignment = &mut self.assignment;
        let falsified = assignment.falsified().iter().map(|&clause| assignment.problem.owner(clause));
        let mut once_removed: Vec<_> = falsified.filter(|&member| !verdicts.is_kept(member)).collect();
        once_removed.sort_unstable();
        once_removed.dedup();
        once_removed.iter().for_each(|&member| assignment.ignore(member));
        let members = rotate(assignment, Rotation::Improved, verdicts);
        once_removed.iter().for_each(|&member| assignment.heed(member));
        self.report.claims.push(Claim::Needed { members, once_removed });
    }
}
