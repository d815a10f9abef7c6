//! Decides which pass runs next, and keeps the best proof.
//!
//! Passes are known only by their descriptors and by what their runs gained and cost. Every decision
//! rests on counted work, so the result does not depend on the clock or on the number of cores.

use resolint_formats::Deletions;
use resolint_host::{Pass, PassError};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    Figures,
    sdk::{Effort, Parameters},
    work_queue,
};

use crate::{
    passes::{
        run::{Outcome, run_pass},
        schedule::{
            allowance::{Allowance, items},
            record::{CutOff, Offer, PassRecord},
            turns::{Turn, Turns, Yield},
        },
    },
    report::text::grouped,
    settings::control::{Control, Event},
    verify::{formula::Subject, own_proofs::Rank},
};

/// The most runs in a round. It is not the number of cores, since the result must not depend on that.
const LANES: usize = 4;
/// The work of checking a result and handing it on, for each hint and literal.
const CHECK_WORK: u64 = 2;
/// Sets the seeds of successive runs far apart: 2^64 over the golden ratio.
const SEED_STRIDE: u64 = 0x9E37_79B9_7F4A_7C15;

/// Which passes run.
pub(crate) enum Plan {
    /// The user's list: each once, in that order.
    Listed(Vec<Pass>),
    /// These in turns, for as long as the effort allows.
    Automatic(Vec<Pass>),
}

impl Plan {
    /// In the order of their first turns, and whether the user has listed them.
    pub fn into_passes(self) -> (Vec<Pass>, bool) {
        match self {
            Self::Listed(passes) => (passes, true),
            Self::Automatic(mut passes) => {
                // A pass that only the user has added comes last.
                passes.sort_by_key(|pass| (pass.info().scheduled_from.is_none(), pass.info().scheduled_from));
                (passes, false)
            }
        }
    }
}

pub(crate) struct Scheduled<Proof = VerifiedProof> {
    /// Never worse than the proof given.
    pub proof: Proof,
    pub records: Vec<PassRecord>,
    /// A pass that fails is not run again.
    pub errors: Vec<PassError>,
}

/// `trimmed` has no unused lemmas. Time and memory are allowed in proportion to the `untrimmed` proof.
pub(crate) fn schedule(
    plan: Plan,
    subject: &Subject,
    trimmed: VerifiedProof,
    untrimmed: Figures,
    parameters: Parameters,
    control: &Control,
) -> Scheduled {
    let (passes, is_listed) = plan.into_passes();
    let mut scheduler = Scheduler {
        passes: &passes,
        subject,
        parameters,
        control,
        allowance: Allowance::new(untrimmed, parameters, control.has_time_limit()),
        rank: subject.rank(&trimmed, parameters.objective),
        scheduled: Scheduled {
            proof: trimmed,
            records: passes.iter().map(PassRecord::of).collect(),
            errors: Vec::new(),
        },
        runs: 0,
    };
    match parameters.effort {
        _ if is_listed => scheduler.run_each(0..passes.len()),
        Effort::Fast => scheduler.run_while_fast(),
        Effort::Default | Effort::Max => scheduler.take_turns(),
    }
    scheduler.scheduled
}

struct Scheduler<'a> {
    passes: &'a [Pass],
    subject: &'a Subject,
    parameters: Parameters,
    control: &'a Control,
    allowance: Allowance,
    /// Of the best proof. Bytes take a while to estimate.
    rank: Rank,
    scheduled: Scheduled,
    runs: u64,
}

impl Scheduler<'_> {
    fn run_each(&mut self, passes: impl IntoIterator<Item = usize>) {
        for pass in passes {
            let has_failed = self.scheduled.errors.iter().any(|error| error.pass == self.passes[pass].name());
            if !has_failed && !self.control.should_stop() {
                self.run(&[Turn { pass, work_limit: self.allowance.work }]);
            }
        }
    }

    fn run_while_fast(&mut self) {
        let mut work = 0;
        for pass in 0..self.passes.len() {
            let work_left =
                self.allowance.fast_turn(&self.passes[pass], work, self.scheduled.proof.figures());
            let Some(work_limit) = work_left.filter(|_| !self.control.should_stop()) else { continue };
            work = work.saturating_add(self.run(&[Turn { pass, work_limit }])[0].work);
        }
    }

    fn take_turns(&mut self) {
        let mut turns = Turns::new(self.passes.len(), self.cost());
        while !self.control.should_stop() {
            let figures = self.scheduled.proof.figures();
            let work_left = self.allowance.work.saturating_sub(turns.work());
            let lanes = LANES.min(self.allowance.runs_at_once(figures, self.subject.formula.view()));
            let round = turns.next_round(lanes, items(figures), work_left);
            if round.is_empty() {
                break;
            }
            let yields = self.run(&round);
            turns.learn(&round, &yields, self.cost());
        }
        self.run_each(turns.finishing_passes());
    }

    fn cost(&self) -> u64 {
        self.rank.0
    }

    fn run_lane(&self, round: &[Turn], lane: usize, threads: usize) -> Outcome {
        let Turn { pass, work_limit } = round[lane];
        let parameters = Parameters {
            seed: self.parameters.seed.wrapping_add((self.runs + lane as u64).wrapping_mul(SEED_STRIDE)),
            work_limit,
            memory_limit: self.allowance.memory / round.len() as u64,
            threads,
            ..self.parameters
        };
        let best = Some(&self.scheduled.proof);
        run_pass(&self.passes[pass], self.subject, best, parameters, self.control, &|_| {})
    }

    /// Runs the turns side by side on the best proof, and keeps the best of their results.
    fn run(&mut self, round: &[Turn]) -> Vec<Yield> {
        let Parameters { objective, threads, .. } = self.parameters;
        self.control.notify(Event::Stage(self.passes[round[0].pass].name()));
        let outcomes = work_queue::map(0..round.len(), threads, |lane| {
            self.run_lane(round, lane, (threads / round.len()).max(1))
        });
        self.runs += round.len() as u64;

        let best = &self.scheduled.proof;
        let (old_rank, old_items) = (self.rank, items(best.figures()));
        let mut winner: Option<(usize, Rank, VerifiedProof)> = None;
        let mut yields = Vec::new();
        for (lane, (turn, outcome)) in round.iter().zip(outcomes).enumerate() {
            let ranked = outcome.proof.map(|proof| (self.subject.rank(&proof, objective), proof));
            let cut_off = CutOff::of(outcome.complete || outcome.error.is_some(), outcome.is_late);
            let offer = Offer::of(ranked.as_ref().map(|(rank, _)| *rank > old_rank), outcome.error.is_some());
            self.scheduled.records[turn.pass].count_run(outcome.work, outcome.time, cut_off, offer);
            let better = ranked.filter(|(rank, proof)| is_better((*rank, proof), (old_rank, best)));
            yields.push(Yield {
                gain: better.as_ref().map_or(0, |(rank, _)| old_rank.0 - rank.0),
                work: outcome.work.saturating_add(CHECK_WORK * old_items),
                lowered_peak: better.as_ref().is_some_and(|(rank, _)| *rank == old_rank),
                complete: outcome.complete,
                failed: outcome.error.is_some(),
            });
            // A pass that ran in several lanes may have failed in each.
            let errors = &mut self.scheduled.errors;
            let error = outcome.error.filter(|error| errors.iter().all(|known| known.pass != error.pass));
            errors.extend(error);
            if let Some((rank, proof)) = better
                && winner
                    .as_ref()
                    .is_none_or(|(_, other_rank, other)| is_better((rank, &proof), (*other_rank, other)))
            {
                winner = Some((lane, rank, proof));
            }
        }
        if let Some((lane, rank, proof)) = winner {
            self.scheduled.records[round[lane].pass].gain += yields[lane].gain;
            (self.rank, self.scheduled.proof) = (rank, proof);
            self.control.notify(Event::Status(&format!("best so far: {}", grouped(self.cost()))));
        }
        yields
    }
}

/// Between equal ranks, the proof with fewer clauses live at once wins.
fn is_better(one: (Rank, &VerifiedProof), other: (Rank, &VerifiedProof)) -> bool {
    let peak = |proof: &VerifiedProof| Deletions::of(proof.derivation()).peak_live();
    one.0.cmp(&other.0).then_with(|| peak(one.1).cmp(&peak(other.1))).is_lt()
}
