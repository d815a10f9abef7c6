//! Orders of variables for DPLL. In a good one, few variables link the part of the formula that has
//! been decided to the rest, so that many branches meet.

use std::{cmp::Reverse, collections::BinaryHeap};

use fastrand::Rng;
use resolint_plugin_api::{ClauseIndex, Lit, Var, sdk::rewriting::Context};

use super::dpll::Strategy;
use crate::graph::Graph;

/// Some clauses of a graph, and where each variable occurs in them.
pub struct Incidence<'a> {
    clauses: Vec<&'a [Lit]>,
    /// Positions in `clauses`, by variable.
    occurrences: Vec<Vec<u32>>,
    variables: Vec<Var>,
    /// By literal, Jeroslow and Wang's measure of how much it satisfies.
    weights: Vec<f32>,
}

impl<'a> Incidence<'a> {
    pub fn new(graph: &'a Graph, clauses: &[ClauseIndex], variables: u32) -> Self {
        let clauses: Vec<_> = clauses.iter().map(|&clause| graph.clause(clause)).collect();
        let mut occurrences = vec![Vec::new(); variables as usize + 1];
        let mut weights = vec![0.0; Lit::table_len(variables)];
        for (position, clause) in clauses.iter().enumerate() {
            for literal in *clause {
                occurrences[literal.var().index()].push(position as u32);
                weights[literal.index()] += 1.0 / (1u32 << clause.len().min(30)) as f32;
            }
        }
        let occurs = |variable: &Var| !occurrences[variable.index()].is_empty();
        Self {
            variables: (1..=variables).map(Var::new).filter(occurs).collect(),
            clauses,
            occurrences,
            weights,
        }
    }

    /// A strategy of a kind picked at random.
    pub fn strategy(&self, random: &mut Rng, context: &mut Context<'_>) -> Strategy {
        let mut order = match random.u32(..6) {
            0 => self.variables.clone(),
            1 => self.widest_clauses_first(random),
            2 | 3 => self.most_connected_first(random, context),
            _ => self.elimination_order(random, context),
        };
        context.spend(self.clauses.iter().map(|clause| 4 * clause.len()).sum());
        if random.u32(..4) == 0 {
            order.reverse();
        }
        let phases = random.u32(..3);
        let mut decide = |variable: Var| {
            let lead = self.weights[variable.positive().index()] - self.weights[variable.negative().index()];
            variable.lit([lead > 0.0, lead < 0.0, random.bool()][phases as usize])
        };
        Strategy {
            decisions: order.into_iter().map(&mut decide).collect(),
            resolvents_propagate: random.bool(),
        }
    }

    fn clauses_of(&self, variable: Var) -> impl Iterator<Item = &'a [Lit]> {
        self.occurrences[variable.index()].iter().map(|&position| self.clauses[position as usize])
    }

    fn widest_clauses_first(&self, random: &mut Rng) -> Vec<Var> {
        let mut clauses = self.clauses.clone();
        random.shuffle(&mut clauses);
        clauses.sort_by_key(|clause| Reverse(clause.len()));
        let mut seen = vec![false; self.occurrences.len()];
        let variables = clauses.into_iter().flatten().map(|literal| literal.var());
        variables.filter(|variable| !std::mem::replace(&mut seen[variable.index()], true)).collect()
    }

    /// Always takes the variable that is tied most to those taken before.
    fn most_connected_first(&self, random: &mut Rng, context: &mut Context<'_>) -> Vec<Var> {
        /// Taking a variable strengthens the ties of at most this many others in each clause.
        const MOST_TIES: usize = 64;
        let favours_wide = random.bool();
        let mut ties: Vec<_> = self.occurrences.iter().map(|_| Some(random.u64(..64))).collect();
        let mut queue: BinaryHeap<_> = self.variables.iter().map(|&it| (ties[it.index()], it)).collect();
        let mut order = Vec::new();
        while let Some((_, variable)) = queue.pop() {
            if ties[variable.index()].take().is_none() {
                continue;
            }
            order.push(variable);
            for clause in
                self.clauses_of(variable).take_while(|clause| context.spend(4 * clause.len().min(MOST_TIES)))
            {
                let width = clause.len() as u64;
                for other in clause.iter().take(MOST_TIES).map(|literal| literal.var()) {
                    if let Some(tie) = &mut ties[other.index()] {
                        *tie += if favours_wide { 64 * width * width } else { 4096 / width };
                        queue.push((Some(*tie), other));
                    }
                }
            }
        }
        order
    }

    /// Eliminates the variable with the fewest neighbours first, and decides it last.
    fn elimination_order(&self, random: &mut Rng, context: &mut Context<'_>) -> Vec<Var> {
        /// A variable with more neighbours than this does not join them, since no order helps then.
        const MOST_NEIGHBOURS: usize = 48;
        let mut neighbours = vec![Vec::new(); self.occurrences.len()];
        for &variable in &self.variables {
            let own = &mut neighbours[variable.index()];
            let clauses = self
                .clauses_of(variable)
                .take_while(|clause| context.spend(clause.len().min(MOST_NEIGHBOURS)));
            let near = clauses.flat_map(|clause| clause.iter().take(MOST_NEIGHBOURS));
            own.extend(near.map(|literal| literal.var()));
            own.sort_unstable();
            own.dedup();
        }
        let noise = random.usize(4..12);
        let mut rank = |neighbours: &[Var]| Reverse(4 * neighbours.len() + random.usize(..noise));
        let mut ranks: Vec<_> = neighbours.iter().map(|own| Some(rank(own))).collect();
        let mut queue: BinaryHeap<_> = self.variables.iter().map(|&it| (ranks[it.index()], it)).collect();
        let mut order = Vec::new();
        while let Some((queued, variable)) = queue.pop() {
            if ranks[variable.index()].take_if(|rank| Some(*rank) == queued).is_none() {
                continue;
            }
            order.push(variable);
            let mut joined = std::mem::take(&mut neighbours[variable.index()]);
            joined.retain(|other| ranks[other.index()].is_some());
            if joined.len() > MOST_NEIGHBOURS || context.is_exhausted() {
                continue;
            }
            for &other in &joined {
                let own = &mut neighbours[other.index()];
                own.retain(|neighbour| ranks[neighbour.index()].is_some());
                own.extend(&joined);
                own.sort();
                own.dedup();
                context.spend(own.len());
                ranks[other.index()] = Some(rank(own));
                queue.push((ranks[other.index()], other));
            }
        }
        order.reverse();
        order
    }
}

impl Strategy {
    /// A strategy that differs a little.
    pub fn mutated(&self, random: &mut Rng) -> Self {
        let mut mutant = self.clone();
        let decisions = &mut mutant.decisions[..];
        if decisions.is_empty() {
            return mutant;
        }
        loop {
            // Early decisions matter most.
            let start = random.usize(..decisions.len()).min(random.usize(..decisions.len()));
            let span = 2 << random.u32(..=decisions.len().ilog2());
            let end = decisions.len().min(start + random.usize(2..=span));
            let part = &mut decisions[start..end];
            match random.u32(..16) {
                0 => mutant.resolvents_propagate ^= true,
                1..=3 => part[0] = !part[0],
                4..=6 => part.rotate_left(1),
                7..=10 => part.rotate_right(1),
                11 | 12 => part.swap(0, part.len() - 1),
                13 => part.reverse(),
                _ => part.rotate_left(random.usize(..part.len())),
            }
            if random.bool() {
                return mutant;
            }
        }
    }
}
