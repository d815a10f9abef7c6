//! Alternates the exact search with the lanes, and tells the host what they find.
//!
//! Each round gives fixed slices of work to a fixed number of tasks, and merges their results in
//! order, so the number of threads changes nothing but the time.

use fastrand::Rng;
use resolint_plugin_api::{
    Hint, Objective, Origin, Proof,
    sdk::{Completion, Effort, Host, Job, Sat, rewriting::trim},
};

use crate::{
    budget::Budget,
    complete::{Solved, Start, solve},
    exact::Search,
    graph::Graph,
    inputs::{Inputs, Measured},
    lane::{Board, Lane},
    settings::Settings,
};

/// Slices grow with the work done, so that an easy formula is done at once.
const SMALLEST_SLICE: u64 = 10_000;
const LARGEST_SLICE: u64 = 5_000_000;
/// The tasks in a round, unless the search runs until it is stopped.
const TASKS: usize = 8;
const FEWEST_LANES: usize = 2;
/// A longer first proof gets the fewest lanes: polishing it is what counts, and is not parallel.
const MANY_LANES_UP_TO: u64 = 5000;
/// About what a lane takes for each clause of the proof that it polishes.
const LANE_BYTES_PER_CLAUSE: u64 = 1000;
/// More memory than this brings nothing.
pub const MOST_BYTES: u64 = 16 << 30;

/// The work that an effort allows, once there is a first proof of this length.
pub fn work_for(effort: Effort, length: u64) -> u64 {
    let base = match effort {
        Effort::Fast => 40_000_000,
        Effort::Default => 400_000_000,
        Effort::Max => 4_000_000_000,
    };
    base + base / 100 * (length / 1000).min(400)
}

pub fn run(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let inputs = Inputs::new(job.derivation());
    let should_stop = || host.should_stop();
    let settings = Settings::read(&job.options);
    let parameters = job.parameters;
    let allowed = |work: u64| {
        if settings.until_stopped { parameters.work_limit } else { parameters.work_limit.min(work) }
    };
    let budget = Budget { slice: 0, limit: 0, threads: parameters.threads.max(1), should_stop: &should_stop };
    let sat = host.sat()?;
    let bytes = parameters.memory_limit.min(MOST_BYTES);

    // Without a first proof there is no result at all, so it may take longer than the search.
    let mut context = budget.context(allowed(25 * work_for(parameters.effort, 0)), parameters.seed);
    let first = match inputs.useful.iter().find(|&&clause| inputs.clause(clause).is_empty()) {
        Some(&empty) => {
            let mut proof = Proof::default();
            proof.push(&[], &[Hint::new(empty)], Origin::NONE);
            Solved::Refuted(proof)
        }
        None if job.proof.is_empty() => {
            solve(&inputs, &Start::new(inputs.useful.clone()), sat, false, bytes, &mut context)
        }
        None => Solved::Refuted(trim(job.derivation())),
    };
    host.add_work(context.work());
    let best = match first {
        Solved::Refuted(proof) => inputs.measure(proof),
        Solved::Satisfied(model) => {
            host.offer_model(&model);
            return Ok(Completion::Complete);
        }
        Solved::Unknown => return Ok(Completion::Partial),
    };
    host.offer_proof(best.proof.view());

    let work_left = parameters.work_limit.saturating_sub(context.work());
    let budget = Budget { limit: work_left.min(allowed(work_for(parameters.effort, best.length))), ..budget };
    // The host reads a bound under the job's objective, and ours holds for the length only.
    let offer_bound = |bound| {
        if parameters.objective == Objective::Length {
            host.offer_bound(bound);
        }
    };
    let mut rounds = Rounds::new(&inputs, sat, &settings, budget, bytes, parameters.seed, best);
    Ok(rounds.run(host, |proof| host.offer_proof(proof.view()), offer_bound))
}

pub struct Rounds<'a> {
    inputs: &'a Inputs,
    sat: Sat,
    settings: &'a Settings,
    /// Its limit is for the whole run.
    budget: Budget<'a>,
    search: Search<'a>,
    lanes: Vec<Lane>,
    lane_bytes: u64,
    best: Measured,
    first_length: u64,
    starts: Vec<Start>,
    exact_work: u64,
    lane_work: u64,
}

impl<'a> Rounds<'a> {
    pub fn new(
        inputs: &'a Inputs,
        sat: Sat,
        settings: &'a Settings,
        budget: Budget<'a>,
        bytes: u64,
        seed: u64,
        best: Measured,
    ) -> Self {
        let (divers, lanes) = if settings.until_stopped {
            let affordable = (bytes / (LANE_BYTES_PER_CLAUSE * best.length)) as usize;
            (budget.threads, budget.threads.min(affordable).max(FEWEST_LANES))
        } else {
            (TASKS, if best.length <= MANY_LANES_UP_TO { TASKS } else { FEWEST_LANES })
        };
        let mut random = Rng::with_seed(seed);
        // The exact search takes memory only for small proofs, and the lanes only for large ones. The
        // leading lane gets two shares, and one is left for the proofs that are passed around.
        Self {
            inputs,
            sat,
            settings,
            budget,
            search: Search::new(inputs, sat, settings.rules, divers, bytes / 2),
            lanes: (0..lanes).map(|position| Lane::new(random.u64(..), position == 0)).collect(),
            lane_bytes: bytes / (lanes as u64 + 2),
            first_length: best.length,
            best,
            starts: Vec::new(),
            exact_work: 0,
            lane_work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.exact_work + self.lane_work
    }

    pub fn into_best(self) -> Measured {
        self.best
    }

    pub fn run(
        &mut self,
        host: &Host<'_>,
        offer_proof: impl Fn(&Proof),
        offer_bound: impl Fn(u64),
    ) -> Completion {
        let mut offered_bound = 0;
        loop {
            let bound = self.search.bound().min(self.best.length);
            if bound > offered_bound {
                offer_bound(bound);
                offered_bound = bound;
            }
            if bound == self.best.length {
                return Completion::Complete;
            }
            let work = self.work();
            let budget = Budget {
                slice: (work / 32).clamp(SMALLEST_SLICE, LARGEST_SLICE),
                limit: self.budget.limit.saturating_sub(work),
                ..self.budget
            };
            if budget.limit < SMALLEST_SLICE || host.should_stop() {
                return Completion::Partial;
            }
            let share = self.settings.configuration(self.best.length).exact_share();
            let is_exact_due = !self.settings.completions || 100 * self.exact_work <= share * work;
            let found = match (
                is_exact_due && self.settings.lower_bound && self.search.can_go_on(),
                self.settings.completions,
            ) {
                (true, _) => self.exact_round(budget),
                (false, true) => self.lane_round(budget),
                (false, false) => return Completion::Partial,
            };
            if let Some(found) = found.filter(|found| found.length < self.best.length) {
                offer_proof(&found.proof);
                self.best = found;
            }
            host.add_work(self.work() - work);
            host.progress(work, if self.budget.limit > u64::MAX / 2 { 0 } else { self.budget.limit });
        }
    }

    fn exact_round(&mut self, budget: Budget<'_>) -> Option<Measured> {
        let harvest = self.search.round(self.best.length, budget);
        self.exact_work += harvest.work.max(1);
        if !harvest.starts.is_empty() {
            self.starts = harvest.starts;
        }
        // Going through a graph joins the single resolutions to chains.
        let graph = Graph::unfold(self.inputs, &harvest.proof?, u64::MAX, &mut budget.context(u64::MAX, 0))?;
        Some(self.inputs.measure(graph.fold(self.inputs)))
    }

    fn lane_round(&mut self, budget: Budget<'_>) -> Option<Measured> {
        let board = Board {
            inputs: self.inputs,
            sat: self.sat,
            configuration: self.settings.configuration(self.best.length),
            best: &self.best,
            first_length: self.first_length,
            starts: &self.starts,
            bytes: self.lane_bytes,
        };
        // A slice lasts about one step of polishing, so that no lane waits long for another.
        let slice = budget.slice.max((500 * self.best.length).min(10 * LARGEST_SLICE));
        let budget = Budget { slice, limit: budget.limit / self.lanes.len() as u64, ..budget };
        budget.for_each(&mut self.lanes, |lane| lane.round(board, budget));
        self.lane_work += self.lanes.iter().map(|lane| lane.work).sum::<u64>();
        let found = self
            .lanes
            .iter_mut()
            .enumerate()
            .filter_map(|(position, lane)| Some((position, lane.found.take()?)));
        let (winner, found) = found.min_by_key(|(_, found)| found.length)?;
        self.lanes.iter_mut().enumerate().for_each(|(position, lane)| lane.leads = position == winner);
        Some(found)
    }
}
