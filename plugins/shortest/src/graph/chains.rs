//! Converts between graphs and the chains of LRAT.

use resolint_plugin_api::{
    ClauseIndex, Hint, Lit, Origin, Proof,
    sdk::rewriting::{Context, Marks},
};

use super::{Graph, Resolution, Resolvent};
use crate::inputs::Inputs;

impl Graph {
    /// Unfolds a valid proof without RAT steps. `None` if that takes more than `bytes`, or if the
    /// budget ends first.
    pub fn unfold(inputs: &Inputs, proof: &Proof, bytes: u64, context: &mut Context<'_>) -> Option<Self> {
        let (mut graph, nodes) = Self::unfold_from(inputs, proof, 0, bytes, context);
        graph.roots.extend(nodes.last().copied().flatten());
        (nodes.len() == proof.len()).then_some(graph)
    }

    /// Unfolds as many steps from `first` on as fit, and gives the node of each of their lemmas, which
    /// may be a part of it. A tautology has none. `inputs` must hold the earlier lemmas too.
    pub fn unfold_from(
        inputs: &Inputs,
        proof: &Proof,
        first: usize,
        bytes: u64,
        context: &mut Context<'_>,
    ) -> (Self, Vec<Option<ClauseIndex>>) {
        let mut graph = Self::new(inputs);
        let mut resolvent = Resolvent::new(inputs.variables);
        let mut falsified = Marks::new(inputs.variables);
        let mut units: Vec<(Lit, ClauseIndex)> = Vec::new();
        let mut nodes: Vec<Option<ClauseIndex>> = Vec::new();
        'steps: for (lemma, hints) in
            (first..proof.len()).map(|step| (&proof.lemmas[step], &proof.hints[step]))
        {
            falsified.clear();
            falsified.extend(lemma);
            if lemma.iter().any(|&literal| falsified.contains(!literal)) {
                nodes.push(None);
                continue;
            }
            units.clear();
            let mut cited = hints.iter().filter_map(|hint| match hint.index().checked_sub(inputs.len()) {
                Some(step) => nodes[step],
                None => Some(hint.clause()),
            });
            let conflict = cited.find(|&clause| {
                let open = graph.clause(clause).iter().find(|&&literal| !falsified.contains(literal));
                if let Some(&unit) = open.filter(|&&unit| falsified.insert(!unit)) {
                    units.push((unit, clause));
                }
                open.is_none()
            });
            let Some(mut node) = conflict else { break };
            for &(pivot, reason) in units.iter().rev() {
                if graph.clause(node).contains(&!pivot) {
                    node = graph.resolve(Resolution { premises: [reason, node], pivot }, &mut resolvent);
                }
                if !context.spend(2 + graph.clause(node).len() / 4) || graph.bytes() > bytes {
                    break 'steps;
                }
            }
            nodes.push(Some(node));
        }
        (graph, nodes)
    }

    /// The proof of the empty clause as chains of the same length.
    pub fn fold(&self, inputs: &Inputs) -> Proof {
        let (mut proof, roots) = self.fold_roots(inputs);
        if proof.is_empty() {
            proof.push(&[], &[Hint::new(roots[0])], Origin::NONE);
        }
        proof
    }

    /// Chains in which a shared resolvent is a lemma of its own, and where each root is among them.
    pub fn fold_roots(&self, inputs: &Inputs) -> (Proof, Vec<ClauseIndex>) {
        let mut uses = Vec::new();
        self.count_uses(&mut uses);
        let mut inlined = vec![false; self.len()];
        let mut assigned = Marks::new(inputs.variables);
        let mut lemmas = Vec::new();
        let mut cited = Vec::new();
        for lemma in (self.inputs..self.len()).rev().map(ClauseIndex::new) {
            if uses[lemma.index()] == 0 || inlined[lemma.index()] {
                continue;
            }
            lemmas.push((lemma, cited.len()));
            assigned.clear();
            assigned.extend(self.clause(lemma));
            let mut node = lemma;
            while let Some(Resolution { premises, pivot }) = self.resolution(node) {
                assigned.extend(&[pivot, !pivot]);
                // Unit propagation assigns a variable once, so a chain cannot resolve on it twice.
                let is_open = |pivot: Lit| !assigned.contains(pivot) && !assigned.contains(!pivot);
                let continues = |premise: ClauseIndex| {
                    uses[premise.index()] == 1 && self.resolution(premise).is_some_and(|it| is_open(it.pivot))
                };
                let Some(side) = premises.into_iter().position(continues) else {
                    cited.extend(premises);
                    break;
                };
                cited.push(premises[1 - side]);
                node = premises[side];
                inlined[node.index()] = true;
            }
        }
        let mut proof = Proof::default();
        let mut positions: Vec<_> = (0..self.len()).map(ClauseIndex::new).collect();
        for (lemma, start) in lemmas.into_iter().rev() {
            let hints: Vec<_> =
                cited.drain(start..).map(|cited| Hint::new(positions[cited.index()])).collect();
            positions[lemma.index()] = ClauseIndex::new(self.inputs + proof.len());
            proof.push(self.clause(lemma), &hints, Origin::NONE);
        }
        (proof, self.roots.iter().map(|root| positions[root.index()]).collect())
    }
}
