//! Local search on the graph of a proof.
//!
//! A sweep builds the graph again in a random order. For each resolvent it looks for clauses built
//! so far that have at most two literals outside it, and from them proposes another derivation of
//! up to three resolutions. That one move includes subsumption, pivot recycling, and the swaps of
//! Rollini, Bruttomesso and Sharygina, "An Efficient and Flexible Approach to Resolution Proof
//! Reduction". A proposal that makes the proof no longer is taken, so the search drifts among equal
//! proofs until two parts happen to meet and can be shared. A longer one is taken now and then.

mod index;
mod nearby;
mod spare;
mod uses;
mod window;

use fastrand::Rng;
use index::Index;
use nearby::{Nearby, Plan, Side};
use resolint_plugin_api::{ClauseIndex, Lit, sdk::rewriting::Context};
use spare::SpareLiterals;
use uses::Uses;
pub use window::anneal;

use crate::{
    graph::{Graph, Resolution, Resolvent},
    inputs::Inputs,
};

/// For each resolvent, beside one proposal of a single resolution.
const PROPOSALS: usize = 3;

/// The signatures of the index filter little for a wider target, so it gets a shorter reach.
const WIDE: usize = 32;

/// How one sweep goes about it.
#[derive(Clone, Copy)]
struct Sweep {
    /// The chance of taking a proposal that costs one clause more.
    heat: f32,
    /// Whether resolvents may gain the literals that the rest of the proof resolves away.
    loose: bool,
    /// How many clauses to look at for each literal of a resolvent.
    reach: usize,
}

struct Annealer {
    graph: Graph,
    /// The graph that the sweep is building.
    next: Graph,
    variables: u32,
    random: Rng,
    order: Vec<ClauseIndex>,
    old_uses: Vec<u32>,
    /// What has become of each clause of `graph` in `next`.
    images: Vec<ClauseIndex>,
    uses: Uses,
    spare: SpareLiterals,
    frequencies: Vec<u32>,
    input_index: Index,
    resolvent_index: Index,
    nearby: Nearby,
    resolvent: Resolvent,
    target: Vec<Lit>,
    found: Vec<ClauseIndex>,
}

impl Annealer {
    fn new(inputs: &Inputs, graph: Graph, seed: u64) -> Self {
        let variables = inputs.variables;
        let mut frequencies = vec![0; Lit::table_len(variables)];
        for clause in (0..graph.len()).map(ClauseIndex::new) {
            graph.clause(clause).iter().for_each(|literal| frequencies[literal.index()] += 1);
        }
        let mut input_index = Index::default();
        input_index.reset(variables, inputs.useful.len());
        for &clause in &inputs.useful {
            input_index.insert(clause, inputs.clause(clause), &frequencies);
        }
        Self {
            graph,
            next: Graph::new(inputs),
            variables,
            random: Rng::with_seed(seed),
            order: Vec::new(),
            old_uses: Vec::new(),
            images: (0..inputs.len()).map(ClauseIndex::new).collect(),
            uses: Uses::default(),
            spare: SpareLiterals::new(variables),
            frequencies,
            input_index,
            resolvent_index: Index::default(),
            nearby: Nearby::new(variables),
            resolvent: Resolvent::new(variables),
            target: Vec::new(),
            found: Vec::new(),
        }
    }

    /// Once the budget has ended, the remaining resolvents are only copied.
    fn sweep(&mut self, sweep: Sweep, context: &mut Context<'_>) {
        let inputs = self.graph.input_count();
        self.graph.count_uses(&mut self.old_uses);
        self.shuffle();
        if sweep.loose {
            self.spare.compute(&self.graph, &self.order);
        }
        self.next.clear();
        self.uses.reset(&self.old_uses[..inputs]);
        self.resolvent_index.reset(self.variables, self.order.len());
        context.spend(20 + inputs / 8);
        for position in 0..self.order.len() {
            let old = self.order[position];
            self.images[old.index()] = self.rebuild(old, sweep, context);
        }
        self.next.roots.clear();
        self.next.roots.extend(self.graph.roots.iter().map(|root| self.images[root.index()]));
        std::mem::swap(&mut self.graph, &mut self.next);
    }

    /// The length that the last sweep left.
    fn length(&self) -> u64 {
        self.uses.live as u64
    }

    /// Orders the needed resolvents by a depth-first walk that takes the premises in random order.
    fn shuffle(&mut self) {
        const UNSEEN: ClauseIndex = ClauseIndex::new(ClauseIndex::LIMIT);
        self.images.truncate(self.graph.input_count());
        self.images.resize(self.graph.len(), UNSEEN);
        self.order.clear();
        let pending = &mut self.found;
        pending.clear();
        pending.extend(&self.graph.roots);
        self.random.shuffle(pending);
        while let Some(&clause) = pending.last() {
            let is_unseen = |clause: &ClauseIndex| self.images[clause.index()] == UNSEEN;
            let Some(resolution) = self.graph.resolution(clause).filter(|_| is_unseen(&clause)) else {
                pending.pop();
                continue;
            };
            let side = usize::from(self.random.bool());
            match [resolution.premises[side], resolution.premises[1 - side]].into_iter().find(is_unseen) {
                Some(premise) => pending.push(premise),
                None => {
                    self.images[clause.index()] = clause;
                    self.order.push(clause);
                    pending.pop();
                }
            }
        }
    }

    /// Gives `next` a clause that can stand in for a resolvent of `graph`.
    fn rebuild(&mut self, old: ClauseIndex, sweep: Sweep, context: &mut Context<'_>) -> ClauseIndex {
        let Some(Resolution { premises, pivot }) = self.graph.resolution(old) else { return old };
        let premises = premises.map(|premise| self.images[premise.index()]);
        let uses = self.old_uses[old.index()];
        if sweep.loose {
            self.graph.clause(old).clone_into(&mut self.target);
            self.target.extend(self.spare.of(&self.graph, old));
        } else {
            self.resolvent.compute(&self.next, Resolution { premises, pivot });
            self.resolvent.literals().clone_into(&mut self.target);
        }
        self.gather(premises, sweep, context);
        if let Some(clause) = self.nearby.within() {
            self.uses.acquire(&self.next, clause);
            self.uses.add(clause, uses - 1);
            premises.into_iter().for_each(|premise| self.uses.release(&self.next, premise));
            return clause;
        }
        let mut plan = Plan { sides: premises.map(Side::Known), pivot };
        for attempt in 0..=PROPOSALS {
            let proposal = if attempt < PROPOSALS {
                self.nearby.propose(sweep.heat, &mut self.random)
            } else {
                self.nearby.propose_direct(&mut self.random)
            };
            if let Some(proposal) = proposal.filter(|proposal| self.exchange(&plan, proposal, sweep.heat)) {
                plan = proposal;
            }
        }
        let premises = plan.sides.map(|side| match side {
            Side::Known(clause) => clause,
            Side::New(resolution) => self.build(resolution, 1),
        });
        self.build(Resolution { premises, pivot: plan.pivot }, uses)
    }

    /// Collects the clauses near the target. The premises and their own premises are always among them.
    fn gather(&mut self, premises: [ClauseIndex; 2], sweep: Sweep, context: &mut Context<'_>) {
        self.found.clear();
        self.found.extend(premises);
        let mut scanned = 0;
        if !context.is_exhausted() {
            let reach = 1 + sweep.reach * WIDE / self.target.len().max(WIDE);
            let above = premises.into_iter().filter_map(|premise| self.next.resolution(premise));
            self.found.extend(above.flat_map(|resolution| resolution.premises));
            scanned += self.input_index.find(&self.target, reach, &mut self.found);
            scanned += self.resolvent_index.find(&self.target, reach, &mut self.found);
        }
        context
            .spend(30 + self.target.len() + scanned / 8 + self.found.len() * (2 + self.target.len() / WIDE));
        self.nearby.aim_at(&self.target);
        for &clause in &self.found {
            if self.uses.of(clause) > 0 || clause.index() < self.next.input_count() {
                let literals = self.next.clause(clause);
                // Narrow clauses are favoured a little, since their resolvents fit more places.
                let rank = || self.random.u32(..8) + 1000u32.saturating_sub(literals.len() as u32);
                self.nearby.consider(clause, literals, rank);
            }
        }
    }

    /// Moves the uses from one plan's leaves to another's, unless that costs too much.
    fn exchange(&mut self, from: &Plan, to: &Plan, heat: f32) -> bool {
        let before = self.uses.live + from.new_resolvents();
        self.move_uses(from, to);
        let cost = self.uses.live + to.new_resolvents() - before;
        let accepted = (0..cost).all(|_| self.random.f32() < heat);
        if !accepted {
            self.move_uses(to, from);
        }
        accepted
    }

    fn move_uses(&mut self, from: &Plan, to: &Plan) {
        to.for_each_leaf(|leaf| self.uses.acquire(&self.next, leaf));
        from.for_each_leaf(|leaf| self.uses.release(&self.next, leaf));
    }

    fn build(&mut self, resolution: Resolution, uses: u32) -> ClauseIndex {
        let clause = self.next.resolve(resolution, &mut self.resolvent);
        self.uses.push(uses);
        self.resolvent_index.insert(clause, self.resolvent.literals(), &self.frequencies);
        clause
    }
}
