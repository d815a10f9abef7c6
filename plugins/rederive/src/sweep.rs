//! What the forward and the backward sweep have in common: they search a batch of steps at a time, as deep
//! as their work allows.

use std::ops::Range;

use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit,
    sdk::{
        Anchor,
        rewriting::{Chain, Clauses, Context, Trail, is_exports},
    },
};

use crate::{
    agenda::Agenda,
    candidates::Candidates,
    offers::{Offer, Offers},
    prices::Account,
};

/// How a sweep searches.
#[derive(Clone, Copy)]
pub struct Reach<'a> {
    /// How many implications in a row a detour may have. One level about triples the work.
    pub depth: usize,
    /// In a window, the accounts of its input clauses, which are lemmas elsewhere; else empty.
    pub imports: &'a [Account],
}

pub struct Sweep<'a> {
    derivation: Derivation<'a>,
    agenda: &'a Agenda,
    pub clauses: Clauses,
    pub offers: Offers,
    pub candidates: Candidates,
    pub trail: Trail,
    chain: Chain,
    depth: usize,
    /// The work that was left at the start, and how many batches have been done since.
    budget: u64,
    batches_done: u64,
}

impl<'a> Sweep<'a> {
    /// The input clauses are on offer throughout.
    pub fn new(derivation: Derivation<'a>, agenda: &'a Agenda, depth: usize, context: &Context<'_>) -> Self {
        let variables = derivation.highest_variable();
        let mut offers = Offers::new();
        for (input, literals) in derivation.formula.clauses.iter().enumerate() {
            offers
                .add(Offer { clause: ClauseIndex::new(input), first_turn: 0, last_turn: u32::MAX }, literals);
        }
        Self {
            derivation,
            agenda,
            clauses: Clauses::of(derivation),
            offers,
            candidates: Candidates::new(variables),
            trail: Trail::new(variables),
            chain: Chain::default(),
            depth,
            budget: context.work_left(),
            batches_done: 0,
        }
    }

    /// Finds the candidates of a batch, and returns false if it is not to be searched. `safe` gives the literals
    /// that a step may assume beside its lemma's, or `None` for a step that is not worth a search.
    pub fn find_candidates<'s>(
        &mut self,
        turns: Range<usize>,
        safe: impl Fn(usize) -> Option<&'s [Lit]>,
        context: &mut Context<'_>,
    ) -> bool {
        let (derivation, steps) = (self.derivation, &self.agenda.steps[turns.clone()]);
        self.offers.keep_for(turns.clone());
        let depth = self.affordable_depth(context);
        self.batches_done += 1;
        let may_fix = |&step: &usize| context.may_fix(Anchor::Clause(derivation.lemma_of(step)));
        if !steps.iter().any(may_fix) || !context.spend(1) {
            return false;
        }
        for (lane, &step) in steps.iter().enumerate() {
            let (lemma, hints) = (derivation.proof.lemmas.row(step), derivation.proof.hints.row(step));
            let Some(safe) = safe(step).filter(|_| !is_exports(lemma)) else { continue };
            context.spend(hints.len());
            self.trail.backtrack(0);
            self.chain.links.clear();
            self.trail.falsify(lemma);
            self.trail.follow_all(
                &self.clauses,
                hints.iter().map(|hint| hint.clause()),
                &mut self.chain.links,
            );
            self.candidates.falsify(lane, self.trail.false_literals());
            self.candidates.falsify(lane, safe);
        }
        context.spend(self.candidates.find(&self.offers, turns.start, depth));
        true
    }

    /// Without detours while the sweep has used more than its share of the work so far. A fix must find what its
    /// finding found, so there the depth is fixed.
    fn affordable_depth(&self, context: &Context<'_>) -> usize {
        let share = self.budget / self.agenda.batches().len() as u64 * (self.batches_done + 1);
        if context.is_focused() || self.budget - context.work_left() <= share { self.depth } else { 0 }
    }
}
