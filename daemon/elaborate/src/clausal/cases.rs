//! Finds the hints of a step with a witness.
//!
//! The lemma is assumed false and propagated once. What any case needs of that goes into the hints that all share. A
//! clause that these or a case cite is live at this step, so it may be one more candidate.

use resolint_kernel::{Image, Substitution};
use resolint_plugin_api::{ClauseIndex, Hint, Lit, Mapping};
use rustc_hash::FxHashMap;

use super::check::Check;
use crate::{
    Interruption,
    clause_table::hash_of_set,
    clauses::{Clauses, LiteralSet},
    engine::{Assumed, Engine},
    pace::SEARCH,
    post_order::PostOrder,
    trail::Chain,
};

/// A candidate whose case does not hold, with its image.
pub(super) type OpenCase = (ClauseIndex, Vec<Lit>);

pub(super) struct Cases {
    substitution: Substitution,
    /// By the hash of their literals. The image under a symmetry is such a clause, so looking it up spares the search.
    clauses: FxHashMap<u64, ClauseIndex>,
    pub open: Vec<OpenCase>,
    /// The clauses that the step has met, and for each clause whether it is among them.
    met: Vec<ClauseIndex>,
    is_met: Vec<bool>,
    shared: Vec<Hint>,
    /// For each case, its hints backwards and then its candidate.
    reversed: Vec<Hint>,
    order: PostOrder,
    image: LiteralSet,
    chain: Chain,
}

impl Cases {
    pub fn new(variables: u32) -> Self {
        let (substitution, clauses, open, met, is_met, shared, reversed, order, chain) = Default::default();
        Self {
            substitution,
            clauses,
            open,
            met,
            is_met,
            shared,
            reversed,
            order,
            image: LiteralSet::new(variables),
            chain,
        }
    }

    pub fn load(&mut self, witness: &[Mapping], clauses: Clauses<'_>) {
        self.substitution.load(witness);
        if self.clauses.is_empty() && !witness.iter().all(|mapping| mapping.is_assignment()) {
            let all = (0..clauses.len()).rev().map(ClauseIndex::new);
            self.clauses.extend(all.map(|clause| (hash_of_set(clauses.literals(clause)), clause)));
        }
    }

    /// A live clause with just these literals, unless one of them is true and so no hint is needed.
    fn stating(&self, image: &[Lit], engine: &Engine<'_>) -> Option<ClauseIndex> {
        const LONGEST: usize = 32;
        let &clause = self.clauses.get(&hash_of_set(image)).filter(|_| image.len() <= LONGEST)?;
        let is_stated =
            engine.is_live(clause) && engine.literals(clause).iter().all(|literal| image.contains(literal));
        (is_stated
            && image.iter().all(|&literal| !engine.holds_at_root(literal) && !image.contains(&!literal)))
        .then_some(clause)
    }

    /// Tries the cases of `candidates`, of the clauses that those cite, and of the lemma, whose index is `own`. It
    /// ends once `most_open` of them have failed.
    pub fn find(
        &mut self,
        check: &mut Check<'_, '_>,
        (own, lemma): (ClauseIndex, &LiteralSet),
        assumed: &Assumed,
        candidates: Vec<ClauseIndex>,
        most_open: usize,
    ) -> Result<(), Interruption> {
        self.met.drain(..).for_each(|clause| self.is_met[clause.index()] = false);
        self.is_met.resize(check.engine.index_count(), false);
        self.open.clear();
        self.shared.clear();
        self.reversed.clear();
        self.order.clear();
        candidates.into_iter().chain([own]).for_each(|clause| self.meet(clause));
        let (mut tried, mut image) = (0, Vec::new());
        while let Some(&candidate) = self.met.get(tried).filter(|_| self.open.len() < most_open) {
            tried += 1;
            match self.substitution.apply(check.engine.literals(candidate).iter().copied(), &mut image) {
                Image::Satisfied => continue,
                Image::Unchanged if candidate != own => continue,
                _ => check.pace.spend(SEARCH / 4)?,
            }
            if let Some(clause) = self.stating(&image, &check.engine) {
                self.reversed.extend([Hint::new(clause), Hint::candidate(candidate)]);
                self.meet(clause);
            } else if self.is_tautology(check.engine.literals(candidate)) {
                // Its image is one too. A citation would keep it live, and in the way of earlier RAT steps.
            } else if check.engine.refute_case(self.image.load(&image), &mut self.chain) {
                self.note_case(candidate);
                self.derive_roots(&check.engine, lemma, assumed);
            } else {
                self.open.push((candidate, image.clone()));
            }
        }
        Ok(())
    }

    fn is_tautology(&mut self, clause: &[Lit]) -> bool {
        self.image.load(clause);
        self.image.is_tautology()
    }

    fn meet(&mut self, clause: ClauseIndex) {
        if !std::mem::replace(&mut self.is_met[clause.index()], true) {
            self.met.push(clause);
        }
    }

    fn note_case(&mut self, candidate: ClauseIndex) {
        self.reversed
            .extend(self.chain.reversed.iter().copied().map(Hint::new).chain([Hint::candidate(candidate)]));
        (0..self.chain.reversed.len()).for_each(|position| self.meet(self.chain.reversed[position]));
    }

    /// Adds shared hints for the literals that the latest case has taken as given.
    fn derive_roots(&mut self, engine: &Engine<'_>, lemma: &LiteralSet, assumed: &Assumed) {
        self.order.require(self.chain.roots.iter().copied());
        let known = self.shared.len();
        let reason = |literal: Lit| match assumed.reason(literal) {
            None if !lemma.contains(!literal) && engine.is_unstable(literal, &self.substitution) => {
                Some(engine.fact(literal).reason)
            }
            reason => reason,
        };
        while let Some(literal) =
            self.order.next(|literal| reason(literal).map_or(&[], |reason| engine.literals(reason)))
        {
            if !lemma.contains(!literal) {
                self.shared.push(reason(literal).map_or_else(|| engine.unit_hint(literal), Hint::new));
            }
        }
        (known..self.shared.len()).for_each(|position| self.meet(self.shared[position].clause()));
    }

    /// Of the latest search, if no case is open.
    pub fn reversed_hints(&self) -> impl Iterator<Item = Hint> {
        self.reversed.iter().chain(self.shared.iter().rev()).copied()
    }
}
