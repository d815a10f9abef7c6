//! The branch-and-bound of Sidorov et al., "How to discover short, shorter, and the shortest proofs of
//! unsatisfiability", which is where every lower bound comes from.
//!
//! Subproblems are taken by lowest bound, the newest first. The paper queues every child, and so runs
//! out of memory. Here a [dive](dive::dive) searches a subproblem depth first at its bound, and it
//! returns to the queue whole with a bound that is one higher. Only a dive that runs out of work
//! divides it. Each bound costs several times the one before, so little is lost by starting over.

mod bits;
mod cores;
mod corrections;
mod cover;
mod dive;
mod dominance;
mod prefix;
mod rules;

use std::sync::Arc;

use bits::{BitClause, Set};
use cores::Cores;
use dive::{Core, Subproblem, dive};
use dominance::DominanceCache;
use resolint_plugin_api::{ClauseIndex, Proof, sdk::Sat};
pub use rules::Rules;
use rustc_hash::FxHashSet;

use crate::{budget::Budget, complete::Start, inputs::Inputs};

/// The longest proof that a dive has room for.
pub const LONGEST: u64 = Set::CAPACITY as u64;
/// The most subproblems that one diver is handed in a round.
const BATCH: usize = 512;

/// What a round has brought, beside a higher bound.
#[derive(Default)]
pub struct Harvest {
    pub work: u64,
    /// A proof as short as any that was left.
    pub proof: Option<Proof>,
    /// Subproblems that are worth completing.
    pub starts: Vec<Start>,
}

/// Dives into one batch of subproblems after another.
struct Diver {
    cache: DominanceCache,
    /// The first layer of the prefixes in the cache.
    core: Option<Arc<Core>>,
    batch: Vec<Subproblem>,
    harvest: Harvest,
}

pub struct Search<'a> {
    inputs: &'a Inputs,
    sat: Sat,
    rules: Rules,
    cores: Option<Cores<'a>>,
    /// By bound.
    queues: Vec<Vec<Subproblem>>,
    bytes_left: u64,
    /// The lowest bound of a subproblem that there was no room for.
    lowest_dropped: u64,
    divers: Vec<Diver>,
}

impl<'a> Search<'a> {
    pub fn new(inputs: &'a Inputs, sat: Sat, rules: Rules, divers: usize, bytes: u64) -> Self {
        let diver = || Diver {
            cache: DominanceCache::new(rules.cache_lifetime, bytes / 2 / divers as u64),
            core: None,
            batch: Vec::new(),
            harvest: Harvest::default(),
        };
        Self {
            inputs,
            sat,
            rules,
            cores: None,
            queues: vec![Vec::new(); LONGEST as usize + 1],
            bytes_left: bytes / 2,
            lowest_dropped: u64::MAX,
            divers: std::iter::repeat_with(diver).take(divers).collect(),
        }
    }

    /// No proof is shorter than both this and the best one known.
    pub fn bound(&self) -> u64 {
        self.queued_bound().min(self.unlisted_bound()).min(self.lowest_dropped)
    }

    /// Whether more rounds can raise the bound, and so prove that the shortest proof has been found.
    pub fn can_go_on(&self) -> bool {
        self.bound() < self.lowest_dropped
    }

    fn queued_bound(&self) -> u64 {
        self.queues.iter().position(|queue| !queue.is_empty()).map_or(u64::MAX, |bound| bound as u64)
    }

    fn unlisted_bound(&self) -> u64 {
        self.cores.as_ref().map_or(1, Cores::bound)
    }

    /// Works on what has the lowest bound. `best` is the length of a known proof, and above that bound.
    pub fn round(&mut self, best: u64, budget: Budget<'_>) -> Harvest {
        if self.unlisted_bound() < self.queued_bound() {
            self.list_cores(best, budget)
        } else {
            self.dive(best, budget)
        }
    }

    fn list_cores(&mut self, best: u64, budget: Budget<'_>) -> Harvest {
        let mut context = budget.context(budget.limit, 0);
        let mut cores = self.cores.take().unwrap_or_else(|| Cores::new(self.inputs, self.sat, &mut context));
        let mut harvest = Harvest::default();
        while cores.bound() < best.min(self.lowest_dropped).min(self.queued_bound().saturating_add(1))
            && context.work() < budget.slice
            && !context.is_exhausted()
        {
            if let Some(core) = cores.step(&mut context) {
                context.spend(20 * core.len());
                if harvest.starts.is_empty() {
                    harvest.starts.push(Start::new(core.clone()));
                }
                self.admit(core, best);
            }
        }
        self.cores = Some(cores);
        Harvest { work: context.work(), ..harvest }
    }

    /// Queues the proofs that use exactly these input clauses. Each of their variables is a pivot of
    /// such a proof, so it must occur with both signs and takes a resolution.
    fn admit(&mut self, clauses: Vec<ClauseIndex>, best: u64) {
        let literals: FxHashSet<_> = clauses.iter().flat_map(|&clause| self.inputs.clause(clause)).collect();
        if literals.iter().any(|&&literal| !literals.contains(&!literal)) {
            return;
        }
        let variables = self.inputs.variables_of(&clauses);
        let bound = clauses.len() + variables.len().max(clauses.len() - 1);
        if variables.len() > BitClause::VARIABLES {
            self.lowest_dropped = self.lowest_dropped.min(bound as u64);
        } else {
            self.enqueue(Subproblem::whole(Core::new(self.inputs, clauses, &variables), bound), best);
        }
    }

    /// Where room is short, the subproblems with the highest bounds give way.
    fn enqueue(&mut self, subproblem: Subproblem, best: u64) {
        let bound = subproblem.bound;
        if bound as u64 >= best {
            return;
        }
        while self.bytes_left < subproblem.bytes() {
            let Some(worst) = self.queues.iter_mut().skip(bound + 1).rev().find_map(Vec::pop) else { break };
            self.bytes_left += worst.bytes();
            self.lowest_dropped = self.lowest_dropped.min(worst.bound as u64);
        }
        match (self.queues.get_mut(bound), self.bytes_left.checked_sub(subproblem.bytes())) {
            (Some(queue), Some(bytes_left)) => {
                queue.push(subproblem);
                self.bytes_left = bytes_left;
            }
            _ => self.lowest_dropped = self.lowest_dropped.min(bound as u64),
        }
    }

    fn dive(&mut self, best: u64, budget: Budget<'_>) -> Harvest {
        let mut divers = std::mem::take(&mut self.divers);
        let (bound, count) = (self.queued_bound() as usize, divers.len());
        let queue = &mut self.queues[bound];
        for (position, subproblem) in queue.drain(queue.len().saturating_sub(BATCH * count)..).enumerate() {
            self.bytes_left += subproblem.bytes();
            divers[position % count].batch.push(subproblem);
        }
        let budget = Budget { slice: budget.slice.min(budget.limit / count as u64), ..budget };
        budget.for_each(&mut divers, |diver| diver.work_through_batch(self.inputs, self.rules, budget));
        let mut total = Harvest::default();
        for diver in &mut divers {
            diver.batch.drain(..).for_each(|subproblem| self.enqueue(subproblem, best));
            let harvest = std::mem::take(&mut diver.harvest);
            total.work += harvest.work;
            total.proof = total.proof.or(harvest.proof);
            total.starts.extend(harvest.starts);
        }
        self.divers = divers;
        total
    }
}

impl Diver {
    /// Leaves in the batch what remains of its subproblems.
    fn work_through_batch(&mut self, inputs: &Inputs, rules: Rules, budget: Budget<'_>) {
        let mut context = budget.context(budget.slice, 0);
        let mut parts = Vec::new();
        while let Some(subproblem) = self.batch.pop() {
            if !self.core.as_ref().is_some_and(|core| Arc::ptr_eq(core, &subproblem.core)) {
                self.cache.clear();
                self.core = Some(subproblem.core.clone());
            }
            let outcome = dive(&subproblem, rules, &mut self.cache, &mut context);
            parts.extend(outcome.parts);
            let is_last = outcome.is_proof || !context.spend(500) || self.batch.is_empty();
            if is_last {
                let start = subproblem.core.start(inputs, &outcome.steps);
                if outcome.is_proof {
                    self.harvest.proof = Some(start.lemmas);
                } else {
                    self.harvest.starts.push(start);
                }
                break;
            }
        }
        self.batch.append(&mut parts);
        self.harvest.work = context.work();
    }
}
