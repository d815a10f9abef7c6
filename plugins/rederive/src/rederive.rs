//! Re-deriving: from the last step to the first, derives each needed lemma again, and prefers the
//! clauses that later steps need anyway. A lemma that no later step chose is never visited.
//!
//! The search may also assume the lemma's safe literals, so the sweep does all that pivot recycling
//! does, but over every clause rather than the lemma's own hints.

use fastrand::Rng;
use resolint_common::SafeLiterals;
use resolint_plugin_api::{
    Derivation, Lit, Proof,
    sdk::{
        Anchor,
        rewriting::{Context, Plan, is_exports},
    },
};

use crate::{
    agenda::Agenda,
    findings,
    prices::{Prices, price},
    search::{Goal, Search},
    sweep::{Reach, Sweep},
};

pub(crate) fn sweep_backward(
    derivation: Derivation<'_>,
    reach: Reach<'_>,
    context: &mut Context<'_>,
) -> Proof {
    let variables = derivation.highest_variable();
    plan(derivation, variables, reach, context).resolve(derivation, variables, context)
}

fn plan(derivation: Derivation<'_>, variables: u32, reach: Reach<'_>, context: &mut Context<'_>) -> Plan {
    let agenda = Agenda::new(derivation, &mut Rng::with_seed(context.parameters.seed), context);
    let cited = |step: usize| derivation.proof.hints.row(step).iter().map(|hint| hint.clause());
    let mut prices = Prices::of_all(derivation, &agenda.uses, reach.imports, context);
    let literal_price = price(prices.literal);
    let (mut sweep, mut search) =
        (Sweep::new(derivation, &agenda, reach.depth, context), Search::new(variables));
    let mut safe_literals = SafeLiterals::new(derivation, variables, false);
    let (mut plan, mut goal, mut assumed) = (Plan::default(), Goal::default(), Vec::<Lit>::new());
    let mut waiting = agenda.offers.clone();
    waiting.sort_by_key(|offer| offer.last_turn);
    // A fix should stay in its step, so it adds no literal to the lemma.
    let may_weaken = !context.is_focused();
    for turns in agenda.batches().rev() {
        while let Some(offer) = waiting.pop_if(|offer| offer.last_turn as usize >= turns.start) {
            sweep.offers.add(offer, &sweep.clauses[offer.clause]);
        }
        let safe = |step| match safe_literals.peek(step) {
            Some(safe) if may_weaken => Some(safe),
            safe => (safe.is_some() || prices.is_cited(derivation.lemma_of(step))).then_some(&[][..]),
        };
        let is_searched = sweep.find_candidates(turns.clone(), safe, context);
        let Sweep { clauses, candidates, trail, .. } = &mut sweep;
        for (lane, &step) in agenda.steps[turns].iter().enumerate().rev() {
            let lemma = derivation.lemma_of(step);
            cited(step).for_each(|clause| prices.add_uses(clause, -1));
            let Some(safe) = safe_literals.take(step) else { continue };
            assumed.clear();
            assumed.extend(safe.iter().filter(|_| may_weaken));
            assumed.extend(&clauses[lemma]);
            let holds = trail.replay(clauses, &assumed, cited(step), &mut goal.chain);
            assert!(holds, "step {step} is not a valid resolution step");
            context.spend(2 * cited(step).len() + assumed.len() / 2);
            (goal.step, goal.improved) = (step, false);
            let is_chain = !is_exports(&assumed);
            if is_searched && is_chain && context.may_fix(Anchor::Clause(lemma)) {
                goal.literals.clear();
                goal.literals.extend(assumed.iter().map(|&literal| (literal, literal_price)));
                context.spend(search.improve(clauses, prices.as_slice(), candidates.found(lane), &mut goal));
            }
            if context.is_surveying() && goal.improved {
                findings::report_long_derivation(derivation, &goal, context);
                trail.replay(clauses, &assumed, cited(step), &mut goal.chain);
            }
            goal.chain.links.iter().for_each(|link| prices.settle(link.clause));
            plan.push(step, &goal.chain.links, goal.improved);
            context.spend(safe_literals.pass_on(clauses, &assumed, &goal.chain.links, |_| is_chain));
        }
    }
    plan
}
