//! Derives all lemmas again, in segments that run side by side.

use std::ops::Range;

use resolint_plugin_api::{
    ClauseIndex, Derivation, Origin, Proof,
    sdk::{
        Parameters,
        rewriting::{Chain, Clauses, Context, EXPORTS, Rewriter, has_exports},
    },
};

use crate::{
    prover::{Derived, Old, Prover},
    roles::{Policy, Roles},
};

/// A segment sets up tables over the whole proof, so there are only so many. Their number must not depend on the threads.
const MOST_SEGMENTS: usize = 16;
const STEPS_PER_SEGMENT: usize = 40_000;
const WHOLE_UP_TO: usize = 10_000;

/// Once the work is used up, the sweep only follows the old hints.
pub fn sweep(derivation: Derivation<'_>, policy: Policy, context: &mut Context<'_>) -> Proof {
    let variables = derivation.highest_variable();
    let (clauses, roles) = (Clauses::of(derivation), Roles::new(derivation, variables, policy));
    let old = Old { derivation, clauses, roles, policy, variables };
    let segments = segments(derivation);
    let parameters =
        Parameters { work_limit: context.work_left() / segments.len() as u64, ..context.parameters };
    let mut threads = vec![(); context.parameters.threads.clamp(1, segments.len())];
    let tasks = segments.into_iter().map(|steps| (parameters, steps)).collect();
    let derived =
        context.stages(tasks, &mut threads, |(), steps, context| Prover::derive(&old, steps, context));
    drop(old);
    join(derivation, derived, context)
}

fn segments(derivation: Derivation<'_>) -> Vec<Range<usize>> {
    let steps = derivation.proof.len() - usize::from(has_exports(derivation.proof));
    let count = if steps <= WHOLE_UP_TO {
        1
    } else {
        steps.div_ceil(STEPS_PER_SEGMENT).next_multiple_of(2).min(MOST_SEGMENTS)
    };
    (0..count).map(|part| steps * part / count..steps * (part + 1) / count).collect()
}

/// A segment has seen the lemmas before it as they were. Where one has become stronger, the steps that cite it are made
/// exact again, and so on for theirs.
fn join(old: Derivation<'_>, segments: Vec<Derived>, context: &mut Context<'_>) -> Proof {
    let (mut rewriter, mut chain) = (Rewriter::new(old, context), Chain::default());
    // For each clause its new index, and whether it is stronger than the segment took it to be.
    let mut places: Vec<_> =
        (0..old.clause_count()).map(|clause| (ClauseIndex::new(clause), false)).collect();
    let mut next = old.input_count();
    for Derived { proof, images } in segments {
        places.truncate(old.clause_count());
        for ((lemma, hints), &origin) in proof.lemmas.iter().zip(proof.hints.iter()).zip(&proof.origins) {
            let cited = || hints.iter().map(|hint| places[hint.index()]);
            let holds = rewriter.translate(lemma, cited, &mut chain);
            assert!(holds, "a step does not hold over stronger lemmas");
            places.push((rewriter.add(&chain, origin), chain.literals.len() < lemma.len()));
            context.spend(hints.len());
            if rewriter.is_refuted() {
                return rewriter.finish();
            }
        }
        for image in images {
            let (place, _) = places[image.index()];
            let is_stated = place.index() < rewriter.clauses().count();
            places[next] = (
                place,
                is_stated && rewriter.clauses()[place].len() < old.clause(ClauseIndex::new(next)).len(),
            );
            next += 1;
        }
    }
    // The proof is a window, and its exports are left.
    let exports = old.proof.hints.row(old.proof.len() - 1).iter().map(|hint| places[hint.index()].0);
    rewriter.replay_with(&EXPORTS, exports, &mut chain);
    rewriter.add(&chain, Origin::NONE);
    rewriter.finish()
}
