//! Reordering: finds an order of the same steps in which few clauses are live at once.
//!
//! The best order is as hard to find as an optimal pebbling, so several are tried. Depth-first
//! orders derive a lemma just before it is needed. On top of each, a step is taken early as soon as
//! it is the last to cite some clause, since it then frees at least as much as it adds.

use std::cmp::Reverse;

use resolint_plugin_api::{
    Derivation, Proof,
    sdk::{
        Anchor, Finding,
        rewriting::{Citations, Context, Rewriter, needed_steps, use_counts},
    },
};

use crate::codes::CROWDED_PROOF;

/// Orders the steps so that the peak of live clauses is low. No step changes.
pub fn reorder(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    let uses = use_counts(derivation);
    let mut best: Vec<_> = needed_steps(derivation, &uses).collect();
    let (old_peak, crowded_step) = peak(derivation, &uses, &best);
    let mut best_peak = old_peak;
    let citations = Citations::of(derivation, &uses);
    let depths = depths(derivation);
    let keys: [&dyn Fn(usize) -> i64; 3] =
        [&|step| step as i64, &|step| -(step as i64), &|step| -i64::from(depths[step])];
    for attempt in 0..=keys.len() {
        // Two attempts are made whatever the budget, so that a stopped search still ends in a good order.
        if !context.spend(derivation.proof.hints.items().len() + 4 * best.len()) && attempt > 1 {
            break;
        }
        let base =
            attempt.checked_sub(1).map_or_else(|| best.clone(), |key| depth_first(derivation, keys[key]));
        let order = hasten(derivation, &uses, &citations, &base);
        let (new_peak, _) = peak(derivation, &uses, &order);
        if new_peak < best_peak {
            (best, best_peak) = (order, new_peak);
        }
    }
    if best_peak < old_peak {
        context.report(|| {
            let message =
                format!("{old_peak} clauses are live at this step; another order needs only {best_peak}");
            let anchor = Anchor::Clause(derivation.lemma_of(crowded_step));
            Finding::new(CROWDED_PROOF, anchor, message).gain((old_peak - best_peak) as u64)
        });
    }
    context.stage(context.parameters, |context| {
        context.spend(2 * derivation.proof.hints.items().len());
        let mut rewriter = Rewriter::new(derivation, context);
        best.iter().for_each(|&step| _ = rewriter.keep(step));
        rewriter.finish()
    })
}

/// The most clauses that are live at once, and a step at which they are.
fn peak(derivation: Derivation<'_>, uses: &[u32], order: &[usize]) -> (usize, usize) {
    let mut remaining = uses.to_vec();
    let mut live = uses[..derivation.input_count()].iter().filter(|&&uses| uses > 0).count();
    let mut peak = (0, 0);
    for &step in order {
        live += 1;
        peak = peak.max((live, step));
        for hint in derivation.proof.hints.row(step) {
            remaining[hint.index()] -= 1;
            live -= usize::from(remaining[hint.index()] == 0);
        }
    }
    peak
}

fn cited_steps(derivation: Derivation<'_>, step: usize) -> impl Iterator<Item = usize> {
    derivation.proof.hints.row(step).iter().filter_map(move |hint| derivation.step_of(hint.clause()))
}

/// For each step, the longest path to an input clause.
fn depths(derivation: Derivation<'_>) -> Vec<u32> {
    let mut depths = Vec::with_capacity(derivation.proof.len());
    for step in 0..derivation.proof.len() {
        depths.push(cited_steps(derivation, step).map(|cited| depths[cited] + 1).max().unwrap_or(0));
    }
    depths
}

/// Each step straight after the steps it cites, of which those with the least key come first.
fn depth_first(derivation: Derivation<'_>, key: &dyn Fn(usize) -> i64) -> Vec<usize> {
    let mut entered = vec![false; derivation.proof.len()];
    let mut stack: Vec<_> =
        derivation.proof.len().checked_sub(1).map(|last| (last, false)).into_iter().collect();
    let mut order = Vec::new();
    while let Some((step, is_ready)) = stack.pop() {
        if is_ready {
            order.push(step);
        } else if !std::mem::replace(&mut entered[step], true) {
            stack.push((step, true));
            let start = stack.len();
            stack.extend(
                cited_steps(derivation, step).filter(|&cited| !entered[cited]).map(|cited| (cited, false)),
            );
            stack[start..].sort_by_key(|&(cited, _)| Reverse(key(cited)));
        }
    }
    order
}

/// Follows `base`, but takes a step as soon as it is ready and the last to cite some clause.
fn hasten(derivation: Derivation<'_>, uses: &[u32], citations: &Citations, base: &[usize]) -> Vec<usize> {
    let mut missing = citations.cited_lemma_counts();
    let mut remaining = uses.to_vec();
    // For each clause, the exclusive or of the steps yet to cite it: in the end, the last of them.
    let mut users = vec![0; uses.len()];
    let mut frees = vec![false; derivation.proof.len()];
    for &step in base {
        for hint in derivation.proof.hints.row(step) {
            users[hint.index()] ^= step as u32;
            frees[step] |= uses[hint.index()] == 1 && derivation.step_of(hint.clause()).is_some();
        }
    }
    let mut taken = vec![false; derivation.proof.len()];
    let (mut order, mut due) = (Vec::with_capacity(base.len()), Vec::new());
    for &next in base {
        due.push(next);
        while let Some(step) = due.pop() {
            if missing[step] > 0 || std::mem::replace(&mut taken[step], true) {
                continue;
            }
            order.push(step);
            for user in citations.users(step) {
                missing[user] -= 1;
                due.extend((missing[user] == 0 && frees[user]).then_some(user));
            }
            for hint in derivation.proof.hints.row(step) {
                remaining[hint.index()] -= 1;
                users[hint.index()] ^= step as u32;
                if remaining[hint.index()] == 1 {
                    let last = users[hint.index()] as usize;
                    frees[last] = true;
                    due.push(last);
                }
            }
        }
    }
    order
}
