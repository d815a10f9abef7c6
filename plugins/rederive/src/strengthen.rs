//! Strengthening: from the first step to the last, derives each lemma again from all that came
//! before it, deleted or not, and prefers a chain that needs fewer of the lemma's literals.
//!
//! A stronger lemma shortens the steps that cite it, and they are reached later in the same sweep,
//! so the gains cascade.

use fastrand::Rng;
use resolint_common::{Context, Rewriter};
use resolint_plugin_api::{ClauseIndex, Derivation, Proof, sdk::Anchor};

use crate::{
    agenda::{Agenda, SHORT},
    findings,
    parallel::ParallelSearch,
    prices::{Prices, price},
    search::Goal,
};

/// Replaces lemmas by stronger or cheaper ones.
pub fn strengthen(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    context.survey_and_run(|context| strengthen_with(derivation, 1.0, context))
}

/// Dropping a literal from a lemma cited once is taken to save `eagerness` resolutions later on.
pub(crate) fn strengthen_with(
    derivation: Derivation<'_>,
    eagerness: f32,
    context: &mut Context<'_>,
) -> Proof {
    let mut random = Rng::with_seed(context.parameters.seed);
    let agenda = Agenda::new(derivation, &mut random, context);
    let mut sweep = Sweep {
        derivation,
        uses: &agenda.uses,
        rewriter: Rewriter::new(derivation, context),
        searches: ParallelSearch::new(derivation, context),
        prices: Prices::new(derivation, &agenda.uses, context),
        holders: vec![0; derivation.proof.len()],
        eagerness,
        random,
    };
    let mut expiries = agenda.expiries.iter().peekable();
    let (mut goals, mut next_step) = (Vec::new(), 0);
    for batch in &agenda.batches {
        let steps = &agenda.steps[batch.clone()];
        if context.is_focused() {
            for step in std::mem::replace(&mut next_step, steps[0] + 1)..steps[0] {
                sweep.keep(step);
            }
        }
        if context.may_fix(Anchor::Clause(derivation.lemma_of(steps[0]))) && context.spend(1) {
            goals.resize_with(goals.len().max(steps.len()), Goal::default);
            sweep.improve(steps, &mut goals, context);
        } else {
            steps.iter().for_each(|&step| sweep.keep(step));
        }
        if sweep.rewriter.is_refuted() {
            break;
        }
        while let Some(&(_, lemma)) = expiries.next_if(|(turn, _)| *turn < batch.end) {
            sweep.expire(lemma);
        }
    }
    drop(sweep.searches);
    sweep.rewriter.finish()
}

struct Sweep<'a> {
    derivation: Derivation<'a>,
    uses: &'a [u32],
    rewriter: Rewriter<'a>,
    searches: ParallelSearch,
    prices: Prices,
    /// For each new step, how many old lemmas that are still on offer it stands in for.
    holders: Vec<u32>,
    eagerness: f32,
    random: Rng,
}

impl Sweep<'_> {
    fn improve(&mut self, steps: &[usize], goals: &mut [Goal], context: &mut Context<'_>) {
        let mut count = 0;
        for &step in steps {
            let goal = &mut goals[count];
            context.spend(3 * self.derivation.proof.hints.row(step).len());
            if self.rewriter.replay(step, &mut goal.chain) {
                goal.chain.links.iter().for_each(|link| self.prices.add_uses(link.clause, -1));
                let uses = self.uses[self.derivation.lemma_of(step).index()];
                let benefit = self.eagerness * (uses as f32).sqrt();
                if context.is_focused() {
                    // A fix must draw the numbers that its finding drew.
                    self.random.seed(step as u64);
                }
                // Chance decides which literals a lemma tries hardest to lose.
                let priced =
                    |&literal| (literal, price(self.prices.literal + benefit * (0.5 + self.random.f32())));
                goal.step = step;
                goal.literals.clear();
                goal.literals.extend(goal.chain.literals.iter().map(priced));
                count += 1;
            }
        }
        context.spend(self.searches.improve(
            self.rewriter.clauses(),
            self.prices.as_slice(),
            &mut goals[..count],
        ));
        for goal in &mut goals[..count] {
            if context.is_surveying() {
                findings::report_weak_lemma(self.derivation, goal, context);
                self.rewriter.replay(goal.step, &mut goal.chain);
                self.rewriter.keep(goal.step);
            } else {
                self.rewriter.commit(goal.step, &goal.chain);
            }
            goal.chain.links.iter().for_each(|link| self.prices.add_uses(link.clause, 1));
            self.offer(goal.step);
        }
    }

    fn keep(&mut self, step: usize) {
        if self.rewriter.keep(step) {
            self.offer(step);
        }
    }

    /// Puts the image of an old step on offer.
    fn offer(&mut self, step: usize) {
        let lemma = self.derivation.lemma_of(step);
        let Some(image) = self.rewriter.image(lemma) else { return };
        let (uses, length) = (self.uses[lemma.index()], self.rewriter.clauses()[image].len());
        if image.index() == self.prices.as_slice().len() {
            self.prices.push(length, self.rewriter.hints_of(image).iter().map(|hint| hint.clause()), uses);
        } else {
            self.prices.add_uses(image, uses as i32 - 1);
        }
        if let Some(new_step) = self.derivation.step_of(image) {
            if self.holders[new_step] == 0 {
                self.searches.admit(image);
            }
            self.holders[new_step] += 1;
        }
    }

    fn expire(&mut self, lemma: ClauseIndex) {
        if let Some(image) = self.rewriter.image(lemma)
            && let Some(new_step) = self.derivation.step_of(image)
            && self.rewriter.clauses()[image].len() > SHORT
        {
            self.holders[new_step] -= 1;
            if self.holders[new_step] == 0 {
                self.searches.withdraw(image);
            }
        }
    }
}
