//! The order of a sweep, and which lemmas its searches may use when.
//!
//! A lemma can only be derived from earlier ones, so the order decides what a sweep can find. Short
//! and popular lemmas go as early as their hints allow. Otherwise the order is made unlike the last
//! one, which has been searched already. Keeping the order left proofs 1.4 times as large.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use fastrand::Rng;
use resolint_plugin_api::{
    Derivation,
    sdk::rewriting::{Citations, Context, needed_steps, use_counts},
};

use crate::{candidates::LANES, offers::Offer};

/// Steps are mixed only within blocks of this many, or nearly all of a long proof would be live at once.
const BLOCK: usize = 1 << 16;
/// Lemmas up to this length are on offer to the end.
const SHORT: usize = 3;
/// A longer lemma stays on offer past its last citation for this many turns, divided by its length.
const GRACE: usize = 20_000;

pub struct Agenda {
    pub uses: Vec<u32>,
    /// The needed steps, each after those it cites. A step's position here is its *turn*.
    pub steps: Vec<usize>,
    /// The lemma of each turn.
    pub offers: Vec<Offer>,
}

impl Agenda {
    pub fn new(derivation: Derivation<'_>, random: &mut Rng, context: &mut Context<'_>) -> Self {
        let uses = use_counts(derivation);
        let steps: Vec<_> = needed_steps(derivation, &uses).collect();
        let mut agenda = Self { uses, steps, offers: Vec::new() };
        // Findings and their fixes are about the steps where the user has them.
        if !context.is_focused() {
            agenda.mix(derivation, random);
        }
        agenda.make_offers(derivation);
        context.spend(
            derivation.proof.hints.items().len() / 2 + 8 * agenda.steps.len() + derivation.input_count(),
        );
        agenda
    }

    /// The turns, in runs whose candidates are found together.
    pub fn batches(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
        (0..self.steps.len()).step_by(LANES).map(|start| start..self.steps.len().min(start + LANES))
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
        self.steps.clear();
        while let Some(Reverse((_, _, step))) = ready.pop() {
            self.steps.push(step as usize);
            for user in citations.users(step as usize) {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(key(user));
                }
            }
        }
    }

    fn make_offers(&mut self, derivation: Derivation<'_>) {
        let mut last_turns = vec![0; derivation.clause_count()];
        for (turn, &step) in (0..).zip(&self.steps) {
            derivation.proof.hints.row(step).iter().for_each(|hint| last_turns[hint.index()] = turn);
            last_turns[derivation.lemma_of(step).index()] = turn;
        }
        let offer = |(turn, &step): (u32, &usize)| {
            let (clause, length) = (derivation.lemma_of(step), derivation.proof.lemmas.row(step).len());
            let last_turn =
                if length <= SHORT { u32::MAX } else { last_turns[clause.index()] + (GRACE / length) as u32 };
            Offer { clause, first_turn: turn + 1, last_turn }
        };
        self.offers = (0..).zip(&self.steps).map(offer).collect();
    }
}

/// Roughly the natural logarithm. The exact one may differ between platforms, and the result with it.
fn logarithm(number: usize) -> f32 {
    let power = number.max(1).ilog2();
    0.7 * (power as f32 + number as f32 / (1_u64 << power) as f32 - 1.0)
}
