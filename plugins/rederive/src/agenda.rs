//! The order of a sweep, and which lemmas its searches may use when.
//!
//! A lemma can only be derived from earlier ones, so the order decides what a sweep can find. Short
//! and popular lemmas go as early as their hints allow. Otherwise the order is made unlike the last
//! one, which has been searched already. Keeping the order left proofs 1.4 times as large.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use fastrand::Rng;
use resolint_common::{Citations, Context, needed_steps, use_counts};
use resolint_plugin_api::{ClauseIndex, Derivation};

/// Steps are mixed only within blocks of this many, or nearly all of a long proof would be live at once.
const BLOCK: usize = 1 << 16;
/// Lemmas up to this length are on offer to the end.
pub const SHORT: usize = 3;
/// A longer lemma stays on offer past its last citation for this many turns, divided by its length.
const GRACE: usize = 20_000;
/// The lemmas of a batch cannot cite one another, so batches stay small beside the proof.
const LEAST_BATCHES: usize = 256;
const LARGEST_BATCH: usize = 64;

pub struct Agenda {
    pub uses: Vec<u32>,
    /// The needed steps, each after those it cites.
    pub steps: Vec<usize>,
    /// Runs of `steps` that do not cite one another, and so can be searched at once.
    pub batches: Vec<Range<usize>>,
    /// Each lemma with the last turn at which it is on offer, by turn and then in the order of `steps`.
    pub expiries: Vec<(usize, ClauseIndex)>,
}

impl Agenda {
    pub fn new(derivation: Derivation<'_>, random: &mut Rng, context: &mut Context<'_>) -> Self {
        let uses = use_counts(derivation);
        let steps: Vec<_> = needed_steps(derivation, &uses).collect();
        let batches = (0..steps.len()).map(|turn| turn..turn + 1).collect();
        let mut agenda = Self { uses, steps, batches, expiries: Vec::new() };
        // Findings and their fixes are about the steps where the user has them.
        if !context.is_focused() {
            agenda.mix(derivation, random);
        }
        agenda.set_expiries(derivation);
        context.spend(
            derivation.proof.hints.items().len() + 16 * agenda.steps.len() + 4 * derivation.input_count(),
        );
        agenda
    }

    fn mix(&mut self, derivation: Derivation<'_>, random: &mut Rng) {
        let citations = Citations::of(derivation, &self.uses);
        let (count, salt) = (derivation.proof.len(), random.usize(..BLOCK));
        let mut key = |step: usize| {
            let block = if count > BLOCK { (step + salt) / BLOCK } else { 0 };
            let length = logarithm(derivation.proof.lemmas.row(step).len() + 1);
            let uses = logarithm(self.uses[derivation.lemma_of(step).index()] as usize);
            let lateness = step as f32 / count.min(BLOCK) as f32;
            let rank = length - 0.5 * uses - 3.0 * lateness + 0.5 * random.f32();
            Reverse((block as u32, (rank * 1024.0) as i32, step as u32))
        };
        let mut missing = citations.cited_lemma_counts();
        let first = self.steps.iter().filter(|&&step| missing[step] == 0);
        let mut ready: BinaryHeap<_> = first.map(|&step| key(step)).collect();
        let batch_size = (self.steps.len() / LEAST_BATCHES).clamp(1, LARGEST_BATCH);
        self.steps.clear();
        self.batches.clear();
        while !ready.is_empty() {
            let start = self.steps.len();
            let batch = std::iter::from_fn(|| ready.pop()).take(batch_size);
            self.steps.extend(batch.map(|Reverse((_, _, step))| step as usize));
            self.batches.push(start..self.steps.len());
            for user in self.steps[start..].iter().flat_map(|&step| citations.users(step)) {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(key(user));
                }
            }
        }
    }

    fn set_expiries(&mut self, derivation: Derivation<'_>) {
        let mut last_turns = vec![0; derivation.clause_count()];
        for (turn, &step) in self.steps.iter().enumerate() {
            derivation.proof.hints.row(step).iter().for_each(|hint| last_turns[hint.index()] = turn);
            last_turns[derivation.lemma_of(step).index()] = turn;
        }
        let end = self.steps.len().saturating_sub(1);
        let expiry = |&step: &usize| {
            let (lemma, length) = (derivation.lemma_of(step), derivation.proof.lemmas.row(step).len());
            (if length <= SHORT { end } else { end.min(last_turns[lemma.index()] + GRACE / length) }, lemma)
        };
        self.expiries = self.steps.iter().map(expiry).collect();
        self.expiries.sort_by_key(|&(turn, _)| turn);
    }
}

/// Roughly the natural logarithm. The exact one may differ between platforms, and the result with it.
fn logarithm(number: usize) -> f32 {
    let power = number.max(1).ilog2();
    0.7 * (power as f32 + number as f32 / (1_u64 << power) as f32 - 1.0)
}
