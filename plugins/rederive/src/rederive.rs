//! Re-deriving: from the last step to the first, derives each needed lemma again, and prefers the
//! clauses that later steps need anyway. A lemma that no later step chose is never visited.
//!
//! The search may also assume the lemma's safe literals, so the sweep does all that pivot recycling
//! does, but over every clause rather than the lemma's own hints.

use fastrand::Rng;
use resolint_common::{Clauses, Context, Plan, SafeLiterals, Trail};
use resolint_plugin_api::{Derivation, Lit, Proof, sdk::Anchor};

use crate::{
    agenda::Agenda,
    findings,
    parallel::ParallelSearch,
    prices::{Prices, price},
    search::Goal,
};

/// Gives lemmas cheaper chains, so that other lemmas fall out of use.
pub fn rederive(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    let variables = derivation.highest_variable();
    context.survey_and_run(|context| {
        plan(derivation, variables, context).resolve(derivation, variables, context)
    })
}

fn plan(derivation: Derivation<'_>, variables: u32, context: &mut Context<'_>) -> Plan {
    let agenda = Agenda::new(derivation, &mut Rng::with_seed(context.parameters.seed), context);
    let cited = |step: usize| derivation.proof.hints.row(step).iter().map(|hint| hint.clause());
    let mut prices = Prices::new(derivation, &agenda.uses, context);
    for (step, lemma) in derivation.proof.lemmas.iter().enumerate() {
        prices.push(lemma.len(), cited(step), agenda.uses[derivation.lemma_of(step).index()]);
    }
    let literal_price = price(prices.literal);
    let clauses = Clauses::of(derivation);
    let mut searches = ParallelSearch::new(derivation, context);
    let mut safe_literals = SafeLiterals::new(derivation, variables, false);
    let (mut trail, mut plan) = (Trail::new(variables), Plan::default());
    let (mut goals, mut assumed, mut waiting) = (Vec::new(), Vec::<Lit>::new(), &agenda.expiries[..]);
    for batch in agenda.batches.iter().rev() {
        let (still_waiting, due) = waiting.split_at(waiting.partition_point(|&(turn, _)| turn < batch.start));
        waiting = still_waiting;
        due.iter().for_each(|&(_, lemma)| searches.admit(lemma));
        goals.resize_with(goals.len().max(batch.len()), Goal::default);
        let mut count = 0;
        for &step in agenda.steps[batch.clone()].iter().rev() {
            let lemma = derivation.lemma_of(step);
            searches.withdraw(lemma);
            cited(step).for_each(|clause| prices.add_uses(clause, -1));
            let Some(safe) = safe_literals.take(step) else { continue };
            let goal = &mut goals[count];
            count += 1;
            assumed.clear();
            // A fix should stay in its step, so it adds no literal to the lemma.
            assumed.extend(safe.iter().filter(|_| !context.is_focused()));
            assumed.extend(&clauses[lemma]);
            let holds = trail.replay(&clauses, &assumed, cited(step), &mut goal.chain);
            assert!(holds, "step {step} is not a valid resolution step");
            context.spend(3 * cited(step).len());
            (goal.step, goal.improved) = (step, false);
            goal.literals.clear();
            goal.literals.extend(assumed.iter().map(|&literal| (literal, literal_price)));
        }
        let goals = &mut goals[..count];
        let first = goals.first().map(|goal| Anchor::Clause(derivation.lemma_of(goal.step)));
        if first.is_some_and(|first| context.may_fix(first)) && context.spend(1) {
            context.spend(searches.improve(&clauses, prices.as_slice(), goals));
        }
        for goal in goals {
            if context.is_surveying() && goal.improved {
                findings::report_long_derivation(derivation, goal, context);
                trail.replay(
                    &clauses,
                    derivation.proof.lemmas.row(goal.step),
                    cited(goal.step),
                    &mut goal.chain,
                );
            }
            goal.chain.links.iter().for_each(|link| prices.settle(link.clause));
            plan.push(goal.step, &goal.chain.links, goal.improved);
            assumed.clear();
            assumed.extend(goal.literals.iter().map(|&(literal, _)| literal));
            context.spend(safe_literals.pass_on(&clauses, &assumed, &goal.chain.links, |_| true));
        }
    }
    plan
}
