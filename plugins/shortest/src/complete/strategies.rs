//! Completions by DPLL: of a subproblem, of part of a proof, and under ever better orders of variables.

use fastrand::Rng;
use resolint_plugin_api::{ClauseIndex, Proof, sdk::rewriting::Context};

use super::{
    Start,
    dpll::{Limits, Strategy, refute},
    orders::Incidence,
};
use crate::{
    graph::Graph,
    inputs::{Inputs, Measured},
};

/// A completion this many times as long as the best proof is given up. Local search has been seen to
/// shorten one by a factor of six.
const HOPELESS_FACTOR: u64 = 8;

fn limits(best_length: u64, bytes: u64) -> Limits {
    Limits { resolutions: (HOPELESS_FACTOR * best_length) as usize, bytes }
}

/// Refutes some clauses of a graph with a strategy picked at random.
fn complete(
    inputs: &Inputs,
    mut graph: Graph,
    clauses: &[ClauseIndex],
    limits: Limits,
    context: &mut Context<'_>,
) -> Option<Proof> {
    let mut random = Rng::with_seed(context.parameters.seed);
    // Resolvents are many and wide, and have no variables of their own.
    let given: Vec<_> = clauses.iter().copied().filter(|clause| clause.index() < inputs.len()).collect();
    let strategy = Incidence::new(&graph, &given, inputs.variables).strategy(&mut random, context);
    refute(&mut graph, clauses, inputs.variables, &strategy, limits, context).then(|| graph.fold(inputs))
}

/// Completes a subproblem, using all of its lemmas.
pub fn complete_by_dpll(
    inputs: &Inputs,
    start: &Start,
    best_length: u64,
    bytes: u64,
    context: &mut Context<'_>,
) -> Option<Proof> {
    let graph = Graph::unfold(inputs, &start.lemmas, bytes, context)?;
    let mut clauses = start.clauses.clone();
    clauses.retain(|clause| clause.index() < inputs.len());
    clauses.extend((inputs.len()..graph.len()).map(ClauseIndex::new));
    complete(inputs, graph, &clauses, limits(best_length, bytes), context)
}

/// Cuts some resolvents out of a proof with all that follows from them, and completes it again,
/// reusing the sub-proofs that are left.
pub fn regrow(inputs: &Inputs, best: &Measured, bytes: u64, context: &mut Context<'_>) -> Option<Proof> {
    let mut random = Rng::with_seed(!context.parameters.seed);
    let graph = Graph::unfold(inputs, &best.proof, bytes, context)?;
    let mut clauses = if random.bool() { inputs.useful.clone() } else { inputs.core(&best.proof) };
    let one_in = 1 + (best.length >> random.u32(..=best.length.ilog2()));
    let mut is_cut = vec![false; graph.len()];
    for clause in (inputs.len()..graph.len()).map(ClauseIndex::new) {
        let mut premises = graph.resolution(clause).into_iter().flat_map(|resolution| resolution.premises);
        if graph.roots.contains(&clause)
            || random.u64(..one_in) == 0
            || premises.any(|premise| is_cut[premise.index()])
        {
            is_cut[clause.index()] = true;
        } else {
            clauses.push(clause);
        }
    }
    complete(inputs, graph, &clauses, limits(best.length, bytes), context)
}

/// A strategy, and how well it does on some clauses.
#[derive(Clone)]
struct Tried {
    clauses: Vec<ClauseIndex>,
    strategy: Strategy,
    length: u64,
}

/// Hill climbing on strategies.
#[derive(Default)]
pub struct Strategies {
    best: Option<Tried>,
}

impl Strategies {
    /// Tries new strategies on `clauses`, or variants of the best one so far, and returns the
    /// shortest of their proofs.
    pub fn try_some(
        &mut self,
        inputs: &Inputs,
        clauses: Vec<ClauseIndex>,
        best_length: u64,
        bytes: u64,
        context: &mut Context<'_>,
    ) -> Option<Proof> {
        let mut random = Rng::with_seed(context.parameters.seed);
        let input_graph = Graph::new(inputs);
        let mut graph = input_graph.clone();
        let mut parent = self.best.clone().filter(|_| random.bool());
        let clauses = parent.as_ref().map_or(clauses, |parent| parent.clauses.clone());
        let incidence = Incidence::new(&input_graph, &clauses, inputs.variables);
        let mut shortest: Option<Measured> = None;
        for _ in 0..1 << random.u32(1..7) {
            let strategy = match &parent {
                Some(parent) => parent.strategy.mutated(&mut random),
                None => incidence.strategy(&mut random, context),
            };
            let rival = parent.as_ref().map(|it| it.length).or(shortest.as_ref().map(|it| it.length));
            // Once there is a rival, a strategy is given up at about twice its length.
            let limits =
                limits(rival.map_or(best_length, |rival| rival.div_ceil(HOPELESS_FACTOR / 2)), bytes);
            graph.clear();
            if refute(&mut graph, &clauses, inputs.variables, &strategy, limits, context) {
                let length = graph.length();
                if shortest.as_ref().is_none_or(|shortest| length <= shortest.length) {
                    shortest = Some(Measured { proof: graph.fold(inputs), length });
                }
                if self.best.as_ref().is_none_or(|best| length <= best.length) {
                    self.best = Some(Tried { clauses: clauses.clone(), strategy, length });
                    parent = parent.and(self.best.clone());
                }
            }
            if context.is_exhausted() {
                break;
            }
        }
        shortest.map(|shortest| shortest.proof)
    }
}
