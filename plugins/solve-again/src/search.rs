//! Solving again: restarts for the local search that the other passes are.
//!
//! A solver's proof is several times the size of a refined one, so it is refined before it is judged.
//! That costs more than solving, and so it is raced: a candidate is dropped as soon as it is no longer
//! shrinking fast enough to catch up with the best proof.

use fastrand::Rng;
use resolint_plugin_api::{
    Derivation, Proof,
    sdk::{
        Anchor, Finding, Parameters, Sat,
        rewriting::{Context, tighten},
    },
};
use resolint_rederive::refine_once;

use crate::{ROUNDABOUT_PROOF, attempt::attempt, memory::core_fits};

/// A candidate stays in the race if this many more rounds like its last would make it the best.
const ROUNDS_TO_CATCH_UP: u32 = 12;

/// The best proof that up to `seeds` runs of the solver lead to, or else the given one.
pub fn solve_again(derivation: Derivation<'_>, sat: Sat, seeds: u32, context: &mut Context<'_>) -> Proof {
    if !core_fits(derivation, context) {
        return tighten(derivation, context);
    }
    let formula = derivation.formula;
    let mut random = Rng::with_seed(context.parameters.seed);
    let (best, old_cost, best_cost) =
        context.stage(Parameters { work_limit: u64::MAX, ..context.parameters }, |context| {
            let mut best = tighten(derivation, context);
            let mut best_rank = context.rank(Derivation::new(formula, best.view()));
            let old_cost = best_rank.0;
            for _ in 0..seeds {
                if !context.spend(1) || best_rank.0 == 0 {
                    break;
                }
                if let Some(candidate) =
                    attempt(Derivation::new(formula, best.view()), sat, &mut random, context)
                {
                    let candidate =
                        race(Derivation::new(formula, candidate.view()), best_rank.0, &mut random, context);
                    let rank = context.rank(Derivation::new(formula, candidate.view()));
                    if rank < best_rank {
                        (best, best_rank) = (candidate, rank);
                    }
                }
            }
            (best, old_cost, best_rank.0)
        });
    // Another seed might always do better.
    context.note_unfinished();
    if best_cost < old_cost {
        context.report(|| {
            let message = format!("solving again gives a proof that costs {best_cost} instead of {old_cost}");
            let anchor = Anchor::Clause(derivation.lemma_of(derivation.proof.len() - 1));
            Finding::new(ROUNDABOUT_PROOF, anchor, message).gain(old_cost - best_cost)
        });
    }
    best
}

/// Refines a candidate for as long as it gains and may yet cost less than `to_beat`.
fn race(candidate: Derivation<'_>, to_beat: u64, random: &mut Rng, context: &mut Context<'_>) -> Proof {
    let cost = |proof: &Proof, context: &Context<'_>| {
        context.rank(Derivation::new(candidate.formula, proof.view())).0
    };
    let mut best = refine_once(candidate, random, context);
    while !context.is_exhausted() {
        let next = refine_once(Derivation::new(candidate.formula, best.view()), random, context);
        let (before, after) = (cost(&best, context), cost(&next, context));
        if after >= before {
            break;
        }
        best = next;
        let outlook =
            (0..ROUNDS_TO_CATCH_UP).fold(after as f64, |cost, _| cost * after as f64 / before as f64);
        if outlook > to_beat as f64 {
            break;
        }
    }
    best
}
