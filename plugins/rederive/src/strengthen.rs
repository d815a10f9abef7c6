//! Strengthening: from the first step to the last, derives each lemma again from all that came
//! before it, deleted or not, and prefers a chain that needs fewer of the lemma's literals.
//!
//! A stronger lemma shortens the steps that cite it, and they are reached later in the same sweep,
//! so the gains cascade.

use fastrand::Rng;
use resolint_plugin_api::{
    ClauseIndex, Derivation, Proof,
    sdk::{
        Anchor,
        rewriting::{Context, Rewriter, is_exports},
    },
};

use crate::{
    agenda::Agenda,
    candidates::Found,
    findings,
    offers::Offer,
    prices::{Prices, price},
    search::{Goal, Search},
    sweep::{Reach, Sweep},
};

/// Dropping a literal from a lemma cited once is taken to save `eagerness` resolutions later on.
pub(crate) fn sweep_forward(
    derivation: Derivation<'_>,
    reach: Reach<'_>,
    eagerness: f32,
    context: &mut Context<'_>,
) -> Proof {
    let mut random = Rng::with_seed(context.parameters.seed);
    let agenda = Agenda::new(derivation, &mut random, context);
    let mut sweep = Sweep::new(derivation, &agenda, reach.depth, context);
    let mut strengthener = Strengthener {
        derivation,
        uses: &agenda.uses,
        rewriter: Rewriter::new(derivation, context),
        search: Search::new(derivation.highest_variable()),
        prices: Prices::new(derivation, &agenda.uses, reach.imports, context),
        goal: Goal::default(),
        eagerness,
        random,
    };
    let mut next_step = 0;
    for turns in agenda.batches() {
        // Within its batch a lemma is on offer as it was, and after that as it has become.
        for offer in &agenda.offers[turns.clone()] {
            sweep
                .offers
                .add(Offer { last_turn: turns.end as u32 - 1, ..*offer }, &sweep.clauses[offer.clause]);
        }
        let is_searched = sweep.find_candidates(turns.clone(), |_| Some(&[]), context);
        for (lane, turn) in turns.enumerate() {
            let (step, offer) = (agenda.steps[turn], agenda.offers[turn]);
            if context.is_focused() {
                for unused in std::mem::replace(&mut next_step, step + 1)..step {
                    strengthener.keep(unused);
                }
            }
            context.spend(2 * derivation.proof.hints.row(step).len());
            let is_chain = !is_exports(derivation.proof.lemmas.row(step));
            let image = if is_searched && is_chain && context.may_fix(Anchor::Clause(offer.clause)) {
                strengthener.improve(step, sweep.candidates.found(lane), context)
            } else {
                strengthener.keep(step)
            };
            if strengthener.rewriter.is_refuted() {
                break;
            }
            if let Some(image) = image {
                sweep.offers.add(offer, &strengthener.rewriter.clauses()[image]);
            }
        }
        if strengthener.rewriter.is_refuted() {
            break;
        }
    }
    drop(sweep);
    strengthener.rewriter.finish()
}

struct Strengthener<'a> {
    derivation: Derivation<'a>,
    uses: &'a [u32],
    rewriter: Rewriter<'a>,
    search: Search,
    prices: Prices,
    goal: Goal,
    eagerness: f32,
    random: Rng,
}

impl Strengthener<'_> {
    /// Returns what [`Self::account_for`] does.
    fn improve(&mut self, step: usize, found: &mut Found, context: &mut Context<'_>) -> Option<ClauseIndex> {
        let Self { rewriter, prices, goal, random, .. } = self;
        rewriter.replay(step, &mut goal.chain).then_some(())?;
        goal.chain.links.iter().for_each(|link| prices.add_uses(link.clause, -1));
        let benefit = self.eagerness * (self.uses[self.derivation.lemma_of(step).index()] as f32).sqrt();
        if context.is_focused() {
            // A fix must draw the numbers that its finding drew.
            random.seed(step as u64);
        }
        // Chance decides which literals a lemma tries hardest to lose.
        let priced = |&literal| (literal, price(prices.literal + benefit * (0.5 + random.f32())));
        goal.step = step;
        goal.literals.clear();
        goal.literals.extend(goal.chain.literals.iter().map(priced));
        for links in [&mut found.detours, &mut found.shortcuts] {
            links.retain_mut(|link| rewriter.image(link.clause).map(|image| link.clause = image).is_some());
        }
        context.spend(self.search.improve(rewriter.clauses(), prices.as_slice(), found, goal));
        if context.is_surveying() {
            findings::report_weak_lemma(self.derivation, goal, context);
            rewriter.replay(step, &mut goal.chain);
            rewriter.keep(step);
        } else {
            rewriter.commit(step, &goal.chain);
        }
        goal.chain.links.iter().for_each(|link| prices.add_uses(link.clause, 1));
        self.account_for(step)
    }

    fn keep(&mut self, step: usize) -> Option<ClauseIndex> {
        self.rewriter.keep(step).then(|| self.account_for(step))?
    }

    /// Gives the citations of an old step to its image, and returns that unless it is an input clause.
    fn account_for(&mut self, step: usize) -> Option<ClauseIndex> {
        let lemma = self.derivation.lemma_of(step);
        let image = self.rewriter.image(lemma)?;
        let (uses, length) = (self.uses[lemma.index()], self.rewriter.clauses()[image].len());
        if image.index() == self.prices.as_slice().len() {
            self.prices.push(length, self.rewriter.hints_of(image).iter().map(|hint| hint.clause()), uses);
        } else {
            self.prices.add_uses(image, uses as i32 - 1);
        }
        self.derivation.step_of(image).map(|_| image)
    }
}
