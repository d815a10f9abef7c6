//! The passes that are a single sweep.

use fastrand::Rng;
use resolint_plugin_api::{Derivation, Proof, sdk::rewriting::Context};

use crate::{rederive::sweep_backward, strengthen::sweep_forward, sweep::Reach, windows::in_windows};

/// See [`Reach::depth`].
const DEPTH: usize = 2;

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

fn run_sweep(
    derivation: Derivation<'_>,
    context: &mut Context<'_>,
    sweep: fn(Derivation<'_>, Reach<'_>, &mut Context<'_>) -> Proof,
) -> Proof {
    context.survey_and_run(|context| {
        // Findings and their fixes are about the steps where the user has them.
        if context.is_focused() {
            return sweep(derivation, Reach { depth: DEPTH, imports: &[] }, context);
        }
        let mut random = Rng::with_seed(context.parameters.seed);
        in_windows(derivation, &mut random, context, |window, imports, context| {
            sweep(window, Reach { depth: DEPTH, imports }, context)
        })
    })
}
