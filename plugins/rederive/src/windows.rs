//! Runs an algorithm on the windows of a proof, side by side.
//!
//! A search costs more for each clause that it may cite, so on a whole proof its time would grow with the
//! square of the size. In windows it is linear. Where the proof is cut depends on its size, its memory and the seed, never
//! on the threads, and each run cuts elsewhere.

use std::{cmp::Reverse, ops::Range};

use fastrand::Rng;
use resolint_plugin_api::{
    Derivation, Proof,
    sdk::{
        Parameters,
        rewriting::{Context, has_exports, needed_steps, use_counts},
    },
};

use crate::{
    join::join,
    prices::{Account, Prices},
    window::{Numbering, Surroundings, Window},
};

/// A step weighs its hints and literals and this much, since each step also brings a clause to search through.
const STEP_WEIGHT: usize = 16;
/// A lighter proof is left whole, since lemmas that cross a cut cannot be dropped.
const WHOLE_UP_TO: usize = 500_000;
const SMALLEST_WINDOW: u64 = 100;
const LARGEST_WINDOW: u64 = 4_000_000;
/// About what a thread takes for each unit of its window's weight.
const BYTES_PER_WEIGHT: u64 = 24;

/// `algorithm` gets a derivation that may end in [exports](resolint_plugin_api::sdk::rewriting::EXPORTS), and the accounts of its input
/// clauses. If its chains are exact, so are the result's.
pub fn in_windows(
    derivation: Derivation<'_>,
    random: &mut Rng,
    context: &mut Context<'_>,
    algorithm: impl Fn(Derivation<'_>, &[Account], &mut Context<'_>) -> Proof + Sync,
) -> Proof {
    let uses = use_counts(derivation);
    let windows = cuts(derivation, &uses, context.parameters.memory_limit, random);
    let imports: Vec<_> = context.imports().iter().map(Account::from).collect();
    let mut parameters = |work_limit| Parameters { work_limit, seed: random.u64(..), ..context.parameters };
    if windows.len() == 1 {
        return context.stage(parameters(u64::MAX), |context| algorithm(derivation, &imports, context));
    }
    let whole = Surroundings { derivation, prices: Prices::of_all(derivation, &uses, &imports, context) };
    drop(uses);

    let total: usize = windows.iter().map(|(_, weight)| weight).sum();
    let heaviest = windows.iter().map(|&(_, weight)| weight as u64).max().unwrap_or(1);
    let affordable = context.parameters.memory_limit / (BYTES_PER_WEIGHT * heaviest);
    let threads = context.parameters.threads.min(affordable.max(2) as usize).clamp(1, windows.len());
    let share = |weight: usize| (u128::from(context.work_left()) * weight as u128 / total as u128) as u64;
    let mut tasks: Vec<_> =
        windows.into_iter().map(|(steps, weight)| (parameters(share(weight)), (steps, weight))).collect();
    // The light ones fill the gaps at the end.
    tasks.sort_by_key(|(_, (_, weight))| Reverse(*weight));
    let variables = derivation.highest_variable();
    let mut numberings: Vec<_> = (0..threads).map(|_| Numbering::new(derivation, variables)).collect();
    let mut results = context.stages(tasks, &mut numberings, |numbering, (steps, _), context| {
        let (Window { formula, proof, accounts, edges }, work) =
            Window::cut(&whole, steps.clone(), numbering);
        context.spend(work);
        (steps.start, edges, algorithm(Derivation::new(formula.view(), proof.view()), &accounts, context))
    });
    drop((whole, numberings));
    context.spend(total / 2);

    results.sort_by_key(|&(start, ..)| start);
    join(derivation, results.into_iter().map(|(_, edges, result)| (edges, result)), context)
}

/// The steps and the weight of each window. The first and the last together weigh as much as each of the others,
/// and two fit in `memory`.
fn cuts(
    derivation: Derivation<'_>,
    uses: &[u32],
    memory: u64,
    random: &mut Rng,
) -> Vec<(Range<usize>, usize)> {
    let proof = derivation.proof;
    let weight_of = |step: usize| STEP_WEIGHT + proof.lemmas.row(step).len() + proof.hints.row(step).len();
    let total: usize = needed_steps(derivation, uses).map(weight_of).sum();
    let largest = (memory / (2 * BYTES_PER_WEIGHT)).clamp(SMALLEST_WINDOW, LARGEST_WINDOW) as usize;
    if total <= WHOLE_UP_TO.min(2 * largest) {
        return vec![(0..proof.len(), total)];
    }
    // An even number keeps two threads busy to the end.
    let size = total.div_ceil(total.div_ceil(largest).next_multiple_of(2));
    let (mut windows, mut start, mut weight) = (Vec::new(), 0, 0);
    let chains = proof.len() - usize::from(has_exports(proof));
    let mut limit = random.usize(size / 4..size - size / 4);
    for step in needed_steps(derivation, uses).take_while(|&step| step < chains) {
        weight += weight_of(step);
        if weight >= limit {
            windows.push((start..step + 1, weight));
            (start, weight, limit) = (step + 1, 0, size);
        }
    }
    windows.extend((weight > 0).then_some((start..chains, weight)));
    windows
}
