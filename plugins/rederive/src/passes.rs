//! The passes that are a single sweep.

use fastrand::Rng;
use resolint_common::Context;
use resolint_plugin_api::{Derivation, Figures, Proof, sdk::Effort};
use resolint_restructure::{inline, share};

use crate::{rederive::sweep_backward, strengthen::sweep_forward, sweep::Reach, windows::in_windows};

/// With this many resolutions for each literal, sharing gains more for its work than re-deriving.
const LONG_CHAINS: u64 = 2;
/// About the work of both, for each resolution and literal.
const WORK_OF_BOTH: u64 = 25;

/// Gives lemmas cheaper chains, so that other lemmas fall out of use.
pub fn rederive(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    run_sweep(derivation, context, sweep_backward)
}

/// Replaces lemmas by stronger or cheaper ones.
pub fn strengthen(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    run_sweep(derivation, context, |derivation, reach, context| {
        sweep_forward(derivation, reach, 1.0, context)
    })
}

/// What gains the most in one quick sweep: sharing where chains are long, and else re-deriving. If the work
/// allows, it does both.
pub(crate) fn shortcut(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    let mut random = Rng::with_seed(context.parameters.seed);
    in_windows(derivation, &mut random, context, |window, imports, context| {
        let (figures, reach) = (Figures::of(window), Reach { depth: 0, imports });
        let affords_both = context.work_left() / WORK_OF_BOTH >= figures.size();
        if !affords_both && figures.resolutions >= LONG_CHAINS * figures.literals {
            return share(window, context);
        }
        let mut proof = sweep_backward(window, reach, context);
        for stage in [share, inline] {
            if affords_both && !context.is_exhausted() {
                proof = stage(Derivation::new(window.formula, proof.view()), context);
            }
        }
        proof
    })
}

fn run_sweep(
    derivation: Derivation<'_>,
    context: &mut Context<'_>,
    sweep: fn(Derivation<'_>, Reach<'_>, &mut Context<'_>) -> Proof,
) -> Proof {
    context.survey_and_run(|context| {
        // Findings and their fixes are about the steps where the user has them.
        if context.is_focused() {
            return sweep(derivation, Reach { depth: 2, imports: &[] }, context);
        }
        let depth = if context.parameters.effort == Effort::Fast { 0 } else { 2 };
        let mut random = Rng::with_seed(context.parameters.seed);
        in_windows(derivation, &mut random, context, |window, imports, context| {
            sweep(window, Reach { depth, imports }, context)
        })
    })
}
