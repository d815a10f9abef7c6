//! Refining at the fast effort, which has the work for about one sweep without detours.

use fastrand::Rng;
use resolint_plugin_api::{Derivation, Figures, Proof, sdk::rewriting::Context};
use resolint_restructure::{inline, share};

use crate::{rederive::sweep_backward, sweep::Reach, windows::in_windows};

/// With this many resolutions for each literal, sharing gains more for its work than re-deriving.
const LONG_CHAINS: u64 = 2;
/// About the work of both, for each resolution and literal.
const WORK_OF_BOTH: u64 = 25;

/// Shares where chains are long, and else re-derives. If the work allows, it does both.
pub fn refine_quickly(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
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
