//! Refining: rounds of sharing, strengthening and re-deriving, of which only the whole has to pay.
//!
//! Two of its stages make a proof larger on purpose. Sharing every repeated pair of hints makes lemmas
//! of resolvents, which the sweeps can then strengthen and cite elsewhere. And strengthening buys
//! shorter lemmas at almost any price in hints, which re-deriving wins back. A scheduler that keeps
//! only gains would reject both.

use fastrand::Rng;
use resolint_lower::{Lowering, lower};
use resolint_plugin_api::{
    Derivation, Figures, Objective, Proof,
    sdk::{
        Parameters,
        rewriting::{Context, has_exports},
    },
};
use resolint_restructure::{inline, reorder, share};

use crate::{
    findings, rederive::sweep_backward, strengthen::sweep_forward, sweep::Reach, windows::in_windows,
};

/// In resolutions, what strengthening pays to drop a literal from a lemma that is cited once.
const EAGERNESS: f32 = 20.0;
/// The share of the remaining work, in percent, that a stage may use; the rest is for later stages.
const SHARING_SHARE: u64 = 25;
const STRENGTHEN_SHARE: u64 = 50;
const REDERIVE_SHARE: u64 = 90;
/// With this many resolutions for each literal, chains are first shared across all windows.
const VERY_LONG_CHAINS: u64 = 8;
/// With less work than this for each resolution and literal, a round would not finish.
const LEAST_WORK: u64 = 45;

/// What a round does.
#[derive(Clone, Copy)]
struct Round {
    /// See [`Reach::depth`].
    depth: usize,
    /// Before none, the first or both of the sweeps.
    sharings: usize,
}

/// These gain the most for their work on a proof as a solver leaves it, and make the deeper rounds cheaper.
const QUICK: [Round; 2] = [Round { depth: 0, sharings: 0 }, Round { depth: 0, sharings: 1 }];
/// A round that gains little is followed by the next of these.
const DEEP: [Round; 4] = [
    Round { depth: 1, sharings: 1 },
    Round { depth: 2, sharings: 1 },
    Round { depth: 2, sharings: 2 },
    Round { depth: 4, sharings: 1 },
];
/// A gain below one in this many is little.
const LITTLE_GAIN: u64 = 25;

/// Runs rounds until `patience` of them in a row have found no better proof, or the work runs out.
/// Each round goes on from the last, even if that one lost. The result is the best round's.
pub fn refine(derivation: Derivation<'_>, patience: u32, context: &mut Context<'_>) -> Proof {
    let mut random = Rng::with_seed(context.parameters.seed);
    let figures = Figures::of(derivation);
    let has_long_chains = figures.resolutions >= VERY_LONG_CHAINS * figures.literals;
    let mut quick = &QUICK[usize::from(has_long_chains)..];
    let mut current =
        has_long_chains.then(|| run_stage(context, SHARING_SHARE, 0, |context| share(derivation, context)));
    let (mut best, mut best_rank) = (None::<Proof>, context.rank(derivation));
    let (mut level, mut failures) = (0, 0);
    loop {
        let last = current.as_ref().or(best.as_ref()).map_or(derivation.proof, Proof::view);
        let round = quick.split_off_first().copied().unwrap_or(DEEP[level % DEEP.len()]);
        let next = round.run(Derivation::new(derivation.formula, last), &mut random, context);
        let rank = context.rank(Derivation::new(derivation.formula, next.view()));
        if rank.0 > best_rank.0 - best_rank.0 / LITTLE_GAIN {
            (quick, level) = (&[], level + usize::from(round.depth > 0));
        }
        failures = if rank < best_rank { 0 } else { failures + 1 };
        if rank < best_rank || best.is_none() {
            (best, best_rank, current) = (Some(next), rank, None);
        } else {
            current = Some(next);
        }
        if failures >= patience {
            break;
        }
        if context.work_left() / LEAST_WORK <= rank.1 {
            context.note_unfinished();
            break;
        }
    }
    drop(current);
    // The sweeps mix the steps, which leaves many clauses live at once.
    let best = best.expect("a round has run");
    let best = run_stage(context, 100, 0, |context| {
        reorder(Derivation::new(derivation.formula, best.view()), context)
    });
    findings::report_avoidable_lemmas(derivation, &best, context);
    best
}

/// One round. Its result may be larger than its input.
pub fn refine_once(derivation: Derivation<'_>, random: &mut Rng, context: &mut Context<'_>) -> Proof {
    DEEP[random.usize(1..DEEP.len())].run(derivation, random, context)
}

impl Round {
    fn run(self, derivation: Derivation<'_>, random: &mut Rng, context: &mut Context<'_>) -> Proof {
        let proof = in_windows(derivation, random, context, |window, imports, context| {
            self.run_on_window(window, Reach { depth: self.depth, imports }, context)
        });
        if context.counts_literals() || context.is_exhausted() || has_exports(proof.view()) {
            return proof;
        }
        let derivation = Derivation::new(derivation.formula, proof.view());
        run_stage(context, 100, 0, |context| lower(derivation, Lowering::Univalents, context))
    }

    fn run_on_window(self, window: Derivation<'_>, reach: Reach<'_>, context: &mut Context<'_>) -> Proof {
        let (mut proof, mut random) = (None::<Proof>, Rng::with_seed(context.parameters.seed));
        let mut run = |percent,
                       context: &mut Context<'_>,
                       stage: &dyn Fn(Derivation<'_>, &mut Context<'_>) -> Proof| {
            if !context.is_exhausted() {
                let input = Derivation::new(window.formula, proof.as_ref().map_or(window.proof, Proof::view));
                proof = Some(run_stage(context, percent, random.u64(..), |context| stage(input, context)));
            }
        };
        if self.sharings > 0 {
            run(SHARING_SHARE, context, &share_every_pair);
        }
        run(STRENGTHEN_SHARE, context, &|input, context| sweep_forward(input, reach, EAGERNESS, context));
        if self.sharings > 1 {
            run(SHARING_SHARE, context, &share_every_pair);
        }
        run(REDERIVE_SHARE, context, &|input, context| sweep_backward(input, reach, context));
        let input = Derivation::new(window.formula, proof.as_ref().map_or(window.proof, Proof::view));
        if !context.counts_literals() {
            return share(input, context);
        }
        // Inlining takes back what sharing has lost, so it runs even if the work is used up.
        let limit = std::mem::replace(&mut context.parameters.work_limit, u64::MAX);
        let proof = inline(input, context);
        context.parameters.work_limit = limit;
        proof
    }
}

fn share_every_pair(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    let parameters = Parameters { objective: Objective::Resolutions, ..context.parameters };
    context.stage(parameters, |context| share(derivation, context))
}

/// Runs a stage with `percent` of the work that is left.
fn run_stage(
    context: &mut Context<'_>,
    percent: u64,
    seed: u64,
    stage: impl FnOnce(&mut Context<'_>) -> Proof,
) -> Proof {
    context.stage(
        Parameters { work_limit: context.work_left() / 100 * percent, seed, ..context.parameters },
        stage,
    )
}
