//! Searches one subproblem depth first for a proof as short as its bound.

use std::{ops::Range, sync::Arc};

use resolint_plugin_api::{ClauseIndex, Var, sdk::rewriting::Context};

use super::{
    bits::BitClause,
    dominance::DominanceCache,
    prefix::{Candidate, Prefix},
    rules::Rules,
};
use crate::{complete::Start, inputs::Inputs};

/// The first layer: the input clauses that a proof uses.
pub struct Core {
    clauses: Vec<ClauseIndex>,
    bits: Vec<BitClause>,
    variables: usize,
}

impl Core {
    /// `variables` are those of the clauses, sorted. A bit clause must have room for them.
    pub fn new(inputs: &Inputs, clauses: Vec<ClauseIndex>, variables: &[Var]) -> Self {
        let bits = clauses.iter().map(|&clause| BitClause::new(inputs.clause(clause), variables)).collect();
        Self { clauses, bits, variables: variables.len() }
    }

    /// The core with the resolvents of some steps.
    pub fn start(&self, inputs: &Inputs, steps: &Steps) -> Start {
        let mut start = Start::new(self.clauses.clone());
        for step in steps {
            start.resolve(inputs, step.map(|position| start.clauses[position]));
        }
        start
    }
}

/// The proofs that start with a prefix, and go on with one of some candidates.
#[derive(Clone)]
pub struct Subproblem {
    pub core: Arc<Core>,
    /// The places in the queue of the resolvents taken.
    path: Vec<u32>,
    /// The places that the next one may have.
    next: Range<u32>,
    /// None of these proofs that matters is shorter.
    pub bound: usize,
}

impl Subproblem {
    pub fn whole(core: Core, bound: usize) -> Self {
        Self { core: Arc::new(core), path: Vec::new(), next: 0..u32::MAX, bound }
    }

    /// At most how much memory it takes, were it the only one with its core.
    pub fn bytes(&self) -> u64 {
        (4 * size_of::<Self>() + 4 * self.path.len() + 12 * self.core.clauses.len()) as u64
    }
}

/// Resolutions that follow a core; a premise is a position among the core's clauses and the resolvents.
pub type Steps = Vec<[usize; 2]>;

/// What a dive found out.
#[derive(Default)]
pub struct Outcome {
    /// Together they hold all proofs that the subproblem held.
    pub parts: Vec<Subproblem>,
    /// The prefix where the dive ended.
    pub steps: Steps,
    pub is_proof: bool,
}

/// The candidates of one prefix on the way down.
#[derive(Default)]
struct Level {
    open: Vec<Candidate>,
    tried: usize,
    /// The places that this dive is to try.
    places: Range<u32>,
}

/// Searches until the subproblem's bound is refuted, a proof meets it, or the budget ends.
pub fn dive(
    subproblem: &Subproblem,
    rules: Rules,
    cache: &mut DominanceCache,
    context: &mut Context<'_>,
) -> Outcome {
    if subproblem.core.variables <= 6 {
        dive_with::<1>(subproblem, rules, cache, context)
    } else {
        dive_with::<4>(subproblem, rules, cache, context)
    }
}

fn dive_with<const WORDS: usize>(
    subproblem: &Subproblem,
    rules: Rules,
    cache: &mut DominanceCache,
    context: &mut Context<'_>,
) -> Outcome {
    let (core, bound) = (&subproblem.core, subproblem.bound);
    let mut open = Vec::new();
    let Some(mut prefix) = Prefix::<WORDS>::new(&core.bits, core.variables, rules, &mut open) else {
        return Outcome::default();
    };
    let mut outcome =
        Outcome { parts: vec![Subproblem { bound: bound + 1, ..subproblem.clone() }], ..Outcome::default() };
    for &place in &subproblem.path {
        let Some(position) = open.iter().position(|candidate| candidate.place == place) else {
            return outcome;
        };
        let mut candidate = open[position];
        open.drain(..=position);
        if !prefix.admits(&mut candidate, bound) || !prefix.take(candidate, &mut open, cache) {
            return outcome;
        }
    }
    outcome.steps.extend(prefix.steps());
    open.retain_mut(|candidate| candidate.place >= subproblem.next.start && prefix.admits(candidate, bound));
    let mut levels = vec![Level { open, tried: 0, places: subproblem.next.clone() }];
    levels.resize_with(bound + 1 - prefix.len(), Level::default);
    let mut depth = 0;
    loop {
        let (above, below) = levels.split_at_mut(depth + 1);
        let level = &mut above[depth];
        let Some(&candidate) = level.open.get(level.tried).filter(|next| next.place < level.places.end)
        else {
            let Some(up) = depth.checked_sub(1) else { return outcome };
            depth = up;
            prefix.undo();
            continue;
        };
        level.tried += 1;
        let child = &mut below[0];
        level.open[level.tried..].clone_into(&mut child.open);
        let is_proof = prefix.is_empty_clause(candidate);
        let is_promising = prefix.take(candidate, &mut child.open, cache);
        if is_proof {
            return Outcome { parts: vec![subproblem.clone()], steps: prefix.steps().collect(), is_proof };
        }
        if !context.spend(20 + prefix.take_work()) {
            return Outcome { parts: split(subproblem, above), steps: prefix.steps().collect(), is_proof };
        }
        if is_promising {
            child.open.retain_mut(|candidate| prefix.admits(candidate, bound));
            (child.tried, child.places) = (0, 0..u32::MAX);
            depth += 1;
        } else {
            prefix.undo();
        }
    }
}

/// Divides a subproblem into what an unfinished dive has searched, whose bound rises, and the rest.
fn split(subproblem: &Subproblem, levels: &[Level]) -> Vec<Subproblem> {
    let mut parts = Vec::new();
    let mut current = subproblem.clone();
    for level in levels {
        let place = level.open[level.tried - 1].place;
        parts.push(Subproblem {
            next: level.places.start..place,
            bound: current.bound + 1,
            ..current.clone()
        });
        parts.push(Subproblem { next: place + 1..level.places.end, ..current.clone() });
        current.path.push(place);
    }
    parts.push(Subproblem { next: 0..u32::MAX, ..current });
    parts.retain(|part| !part.next.is_empty());
    parts
}
