//! Starts of layer lists for formulas that are too large for the exact search.
//!
//! This is the paper's branching for large formulas: only the ten narrowest resolvents of a subproblem
//! are tried, nothing is pruned, and the queue is cut to a fixed size. It proves nothing, and serves to
//! lead the solver to other proofs.

use std::{cmp::Reverse, collections::BTreeMap};

use resolint_plugin_api::{ClauseIndex, Lit, sdk::rewriting::Context};

use super::{Start, resolvent};
use crate::inputs::Inputs;

const MOST_CANDIDATES: usize = 10;
const MOST_QUEUED: usize = 10_000;
/// On each literal, only this many of the narrowest clauses are resolved.
const MOST_PARTNERS: usize = 3;
/// A wide resolvent is resolved on this many of its literals only.
const MOST_PIVOTS: usize = 32;
/// Longer prefixes are not extended, which bounds the queue's memory.
const MOST_STEPS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    layer: usize,
    width: usize,
    /// How often its literals occur in the first layer.
    frequency: Reverse<usize>,
    premises: [ClauseIndex; 2],
}

#[derive(Default)]
struct Subproblem {
    taken: Vec<Candidate>,
    /// The candidates that have not been forgotten.
    open: Vec<Candidate>,
}

#[derive(Default)]
pub struct Prefixes {
    first_layer: Vec<ClauseIndex>,
    /// By literal, the narrowest first.
    occurrences: Vec<Vec<ClauseIndex>>,
    /// By the width of the narrowest resolvent, then the newest first.
    queue: BTreeMap<(usize, Reverse<u64>), Subproblem>,
    made: u64,
}

impl Prefixes {
    /// The next subproblem whose first layer is `core`. Another core starts the queue anew.
    pub fn next(&mut self, inputs: &Inputs, core: Vec<ClauseIndex>, context: &mut Context<'_>) -> Start {
        if self.first_layer != core || self.queue.is_empty() {
            self.restart(inputs, core, context);
        }
        let Subproblem { taken, mut open } = self.queue.pop_first().unwrap_or_default().1;
        let mut start = Start::new(self.first_layer.clone());
        taken.iter().for_each(|candidate| start.resolve(inputs, candidate.premises));
        if let Some((last, &lemma)) =
            taken.last().zip(start.clauses.last()).filter(|_| taken.len() < MOST_STEPS)
        {
            let literals = inputs.with(&start.lemmas).clause(lemma);
            let inputs_near = literals.iter().take(MOST_PIVOTS).flat_map(|&literal| self.narrowest(!literal));
            let partners = inputs_near.chain(&start.clauses[self.first_layer.len()..]);
            open.extend(
                partners
                    .filter_map(|&partner| self.candidate(inputs, &start, [lemma, partner], last.layer + 1)),
            );
        }
        open.sort_unstable();
        open.truncate(MOST_CANDIDATES);
        for (position, &candidate) in open.iter().enumerate().rev() {
            let child = Subproblem {
                taken: [&taken[..], &[candidate]].concat(),
                open: open[position + 1..].to_vec(),
            };
            self.enqueue(child);
        }
        start
    }

    fn restart(&mut self, inputs: &Inputs, core: Vec<ClauseIndex>, context: &mut Context<'_>) {
        *self = Self { occurrences: vec![Vec::new(); Lit::table_len(inputs.variables)], ..Self::default() };
        let mut by_width = core.clone();
        by_width.sort_by_key(|&clause| inputs.clause(clause).len());
        for clause in by_width {
            inputs.clause(clause).iter().for_each(|literal| self.occurrences[literal.index()].push(clause));
        }
        let (start, mut open) = (Start::new(Vec::new()), Vec::new());
        for variable in inputs.variables_of(&core) {
            if context.is_exhausted() {
                break;
            }
            for &first in self.narrowest(variable.positive()) {
                let partners = self.narrowest(variable.negative()).iter();
                open.extend(
                    partners.filter_map(|&second| self.candidate(inputs, &start, [first, second], 1)),
                );
                context.spend(MOST_PARTNERS * (8 + inputs.clause(first).len()));
            }
        }
        self.first_layer = core;
        self.enqueue(Subproblem { taken: Vec::new(), open });
    }

    fn narrowest(&self, literal: Lit) -> &[ClauseIndex] {
        let clauses = &self.occurrences[literal.index()];
        &clauses[..clauses.len().min(MOST_PARTNERS)]
    }

    fn candidate(
        &self,
        inputs: &Inputs,
        start: &Start,
        premises: [ClauseIndex; 2],
        layer: usize,
    ) -> Option<Candidate> {
        let [first, second] = premises.map(|premise| inputs.with(&start.lemmas).clause(premise));
        let literals = resolvent(first, second)?;
        let frequency = Reverse(literals.iter().map(|literal| self.occurrences[literal.index()].len()).sum());
        let is_new = start.lemmas.lemmas.iter().all(|lemma| *lemma != literals);
        is_new.then_some(Candidate { layer, width: literals.len(), frequency, premises })
    }

    fn enqueue(&mut self, subproblem: Subproblem) {
        let narrowest = subproblem.taken.iter().map(|candidate| candidate.width).min().unwrap_or(0);
        self.made += 1;
        self.queue.insert((narrowest, Reverse(self.made)), subproblem);
        if self.queue.len() > MOST_QUEUED {
            self.queue.pop_last();
        }
    }
}
