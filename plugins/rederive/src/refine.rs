//! Refining: rounds of sharing, strengthening and re-deriving, of which only the whole has to pay.
//!
//! Two of its stages make a proof larger on purpose. Sharing every repeated pair of hints makes lemmas
//! of resolvents, which the sweeps can then strengthen and cite elsewhere. And strengthening buys
//! shorter lemmas at almost any price in hints, which re-deriving wins back. A scheduler that keeps
//! only gains would reject both.

use fastrand::Rng;
use resolint_common::Context;
use resolint_lower::{Lowering, lower};
use resolint_pivots::{Variant, recycle_pivots};
use resolint_plugin_api::{Derivation, Objective, Proof, sdk::Parameters};
use resolint_restructure::{inline, reorder, share};

use crate::{findings, rederive::rederive, strengthen::strengthen_with};

/// In resolutions, what strengthening pays to drop a literal from a lemma that is cited once.
const EAGERNESS: f32 = 20.0;
/// The share of the remaining work, in percent, that a stage may use; the rest is for later stages.
const SHARING_SHARE: u64 = 25;
const STRENGTHEN_SHARE: u64 = 60;
const REDERIVE_SHARE: u64 = 90;

/// Runs rounds until `patience` of them in a row have found no better proof, or the work runs out.
/// Each round goes on from the last, even if that one lost. The result is the best round's.
pub fn refine(derivation: Derivation<'_>, patience: u32, context: &mut Context<'_>) -> Proof {
    let mut random = Rng::with_seed(context.parameters.seed);
    let begun = context.work();
    let mut best = refine_once(derivation, &mut random, context);
    let mut best_rank = context.rank(Derivation::new(derivation.formula, best.view()));
    let (mut current, mut round_work) = (None::<Proof>, context.work() - begun);
    let mut failures = u32::from(best_rank >= context.rank(derivation));
    while failures < patience {
        if context.work_left() < round_work {
            context.note_unfinished();
            break;
        }
        let begun = context.work();
        let last = Derivation::new(derivation.formula, current.as_ref().unwrap_or(&best).view());
        let next = refine_once(last, &mut random, context);
        let rank = context.rank(Derivation::new(derivation.formula, next.view()));
        round_work = context.work() - begun;
        if rank < best_rank {
            (best, best_rank, current, failures) = (next, rank, None, 0);
        } else {
            (current, failures) = (Some(next), failures + 1);
        }
    }
    // The sweeps mix the steps, which leaves many clauses live at once.
    let best = context.stage(Parameters { work_limit: u64::MAX, ..context.parameters }, |context| {
        reorder(Derivation::new(derivation.formula, best.view()), context)
    });
    findings::report_avoidable_lemmas(derivation, &best, context);
    best
}

/// One round. Its result may be larger than its input.
pub fn refine_once(derivation: Derivation<'_>, random: &mut Rng, context: &mut Context<'_>) -> Proof {
    let strengthen: Stage = |derivation, context| strengthen_with(derivation, EAGERNESS, context);
    let recycle: Stage = |derivation, context| recycle_pivots(derivation, Variant::All, context);
    let lower: Stage = |derivation, context| lower(derivation, Lowering::Univalents, context);

    let mut round = Round { start: derivation, proof: None, random };
    let objective = context.parameters.objective;
    round.run_if_affordable(share, Objective::Resolutions, SHARING_SHARE, context);
    round.run_if_affordable(strengthen, objective, STRENGTHEN_SHARE, context);
    round.run_if_affordable(share, Objective::Resolutions, SHARING_SHARE, context);
    if context.is_exhausted() {
        round.run(recycle, objective, 100, context);
    } else {
        round.run(rederive, objective, REDERIVE_SHARE, context);
    }
    if objective == Objective::Size {
        round.run(inline, objective, 100, context);
    } else {
        round.run_if_affordable(share, objective, 100, context);
        round.run(lower, objective, 100, context);
    }
    round.proof.expect("some stages always run")
}

type Stage = fn(Derivation<'_>, &mut Context<'_>) -> Proof;

struct Round<'a> {
    start: Derivation<'a>,
    /// The result of the last stage.
    proof: Option<Proof>,
    random: &'a mut Rng,
}

impl Round<'_> {
    /// Runs a stage with `percent` of the work that is left.
    fn run(&mut self, stage: Stage, objective: Objective, percent: u64, context: &mut Context<'_>) {
        let (work_limit, seed) = (context.work_left() / 100 * percent, self.random.u64(..));
        let parameters = Parameters { objective, work_limit, seed, ..context.parameters };
        let input =
            Derivation::new(self.start.formula, self.proof.as_ref().map_or(self.start.proof, Proof::view));
        self.proof = Some(context.stage(parameters, |context| stage(input, context)));
    }

    fn run_if_affordable(
        &mut self,
        stage: Stage,
        objective: Objective,
        percent: u64,
        context: &mut Context<'_>,
    ) {
        if !context.is_exhausted() {
            self.run(stage, objective, percent, context);
        }
    }
}
