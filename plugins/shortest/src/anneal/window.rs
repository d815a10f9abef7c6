//! Runs the local search on a proof, or on one window of its steps after another.
//!
//! The resolvents within long chains are wide, so the graph of a large proof can take a hundred times
//! the memory of its chains. To a window, the lemmas before it are input clauses.

use fastrand::Rng;
use resolint_plugin_api::{
    ClauseIndex, Derivation, Hint, Proof, ProofView,
    sdk::rewriting::{Context, tighten},
};

use super::{Annealer, Sweep};
use crate::{
    graph::Graph,
    inputs::{Inputs, Measured},
};

/// A proof up to this long settles within a few sweeps, and needs heat to get further.
const HEATED_UP_TO: u64 = 3000;
/// A larger window would keep the search from a result for more than a few seconds.
const WINDOW_BYTES: u64 = 200_000_000;

/// Works on as many steps from `next_step` on as fit into `bytes`, and moves `next_step` past them.
pub fn anneal(
    inputs: &Inputs,
    current: &Measured,
    next_step: &mut usize,
    bytes: u64,
    context: &mut Context<'_>,
) -> Option<Proof> {
    let proof = &current.proof;
    let first = Some(std::mem::take(next_step)).filter(|&step| step < proof.len()).unwrap_or(0);
    let widened = (first > 0).then(|| with_lemmas(inputs, proof, first));
    let known = widened.as_ref().unwrap_or(inputs);
    let (mut graph, nodes) = Graph::unfold_from(known, proof, first, bytes.min(WINDOW_BYTES), context);
    let end = first + nodes.len();
    if end == first {
        *next_step = first + 1;
        return None;
    }
    if nodes.len() == proof.len() {
        graph.roots.push(nodes[end - 1]?);
        return Some(sweep(inputs, graph, current.length, context).fold(inputs));
    }

    let mut is_kept = vec![false; inputs.len() + proof.len()];
    is_kept[inputs.len() + proof.len() - 1] = true;
    for step in (0..first).chain(end..proof.len()) {
        proof.hints[step].iter().for_each(|hint| is_kept[hint.index()] = true);
    }
    let kept: Vec<_> = (0..inputs.len() + end).filter(|&clause| is_kept[clause]).collect();
    let node = |&clause: &usize| {
        clause.checked_sub(known.len()).map_or(Some(ClauseIndex::new(clause)), |step| nodes[step])
    };
    graph.roots = kept.iter().map(node).collect::<Option<_>>()?;
    let (window, roots) = sweep(known, graph, current.length, context).fold_roots(known);

    let mut spliced = proof.clone();
    spliced.truncate(first);
    for step in 0..window.len() {
        spliced.push(&window.lemmas[step], &window.hints[step], window.origins[step]);
    }
    let mut images = vec![ClauseIndex::default(); inputs.len() + end];
    kept.into_iter().zip(roots).for_each(|(clause, root)| images[clause] = root);
    images.extend((0..proof.len() - end).map(|step| ClauseIndex::new(known.len() + window.len() + step)));
    for step in end..proof.len() {
        spliced.lemmas.push_slice(&proof.lemmas[step]);
        spliced.hints.push(proof.hints[step].iter().map(|hint| Hint::new(images[hint.index()])));
        spliced.origins.push(proof.origins[step]);
    }
    if end == proof.len() {
        // The empty clause need not be the last lemma of the window.
        spliced.push(&[], &[Hint::new(images[images.len() - 1])], proof.origins[end - 1]);
    } else {
        *next_step = first + window.len();
    }
    // Lemmas that have shrunk may end later chains early.
    Some(tighten(inputs.with(&spliced), context))
}

/// The input clauses, followed by the lemmas of the first `steps` steps.
fn with_lemmas(inputs: &Inputs, proof: &Proof, steps: usize) -> Inputs {
    let mut formula = inputs.formula.clone();
    proof.lemmas.iter().take(steps).for_each(|lemma| formula.clauses.push_slice(lemma));
    Inputs {
        variables: inputs.variables,
        ..Inputs::new(Derivation::new(formula.view(), ProofView::default()))
    }
}

/// A few sweeps: enough to pay for unfolding the proof and folding it again.
fn sweep(inputs: &Inputs, graph: Graph, length: u64, context: &mut Context<'_>) -> Graph {
    let mut random = Rng::with_seed(context.parameters.seed);
    let mut annealer = Annealer::new(inputs, graph, random.u64(..));
    let (sweeps, heat) =
        if length <= HEATED_UP_TO { (16, 0.5 * random.f32() * random.f32()) } else { (3, 0.0) };
    for sweeps_left in (0..sweeps).rev() {
        let heat = heat * (sweeps_left as f32 / sweeps as f32 - 0.3).max(0.0);
        annealer.sweep(Sweep { heat, loose: random.u32(..10) < 7, reach: 16 << random.u32(..4) }, context);
        if context.is_exhausted() || heat > 0.0 && annealer.length() < length {
            break;
        }
    }
    annealer.graph
}

#[cfg(test)]
mod tests {
    use resolint_plugin_api::sdk::Parameters;
    use resolint_test_support::{assert_verified, refuted_random_formula};

    use super::*;

    #[test]
    fn windows_go_through_a_proof_and_shorten_it() {
        for seed in 0..6 {
            let (formula, proof) = refuted_random_formula(seed, 50);
            let inputs = Inputs::new(Derivation::new(formula.view(), proof.view()));
            let mut current = inputs.measure(proof);
            let (first_length, mut next_step, mut windows) = (current.length, 0, 0);
            while windows == 0 || next_step > 0 {
                let mut context = Context::new(Parameters { seed, ..Parameters::default() });
                let proof =
                    anneal(&inputs, &current, &mut next_step, 40 * first_length, &mut context).unwrap();
                assert_verified(&formula, &proof);
                current = inputs.measure(proof);
                windows += 1;
            }
            assert!(
                windows >= 3 && current.length < first_length,
                "{windows} windows, {first_length} to {}",
                current.length
            );
        }
    }
}
