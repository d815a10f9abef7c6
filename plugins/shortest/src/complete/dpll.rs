//! Davis, Logemann and Loveland's procedure, writing down its resolutions.
//!
//! Every resolvent is kept, also those within a chain, and closes any later branch that falsifies
//! it. With a fixed order of variables many branches meet the same subformula, so the proof is a
//! graph where plain DPLL gives a tree. A clause-learning solver keeps only the ends of its chains.

use resolint_plugin_api::{ClauseIndex, Lit, sdk::rewriting::Context};

use crate::graph::{Graph, Resolution, Resolvent};

/// How the procedure branches.
#[derive(Clone)]
pub struct Strategy {
    /// The first of these whose variable has no value is made true. They name all variables.
    pub decisions: Vec<Lit>,
    /// Whether resolvents propagate units, or only close branches.
    pub resolvents_propagate: bool,
}

/// When the procedure gives up.
#[derive(Clone, Copy)]
pub struct Limits {
    pub resolutions: usize,
    /// For the graph.
    pub bytes: u64,
}

#[derive(Clone, Copy)]
struct Assignment {
    literal: Lit,
    reason: Option<ClauseIndex>,
    /// How many of the strategy's decisions had values when it was made.
    decided: usize,
}

struct Dpll<'a> {
    graph: &'a mut Graph,
    strategy: &'a Strategy,
    /// Clauses from this position on were derived here.
    first_resolvent: usize,
    /// For each true literal its place on the trail, from 1; else 0.
    places: Vec<u32>,
    trail: Vec<Assignment>,
    propagated: usize,
    decided: usize,
    watchers: Vec<Vec<ClauseIndex>>,
    watched: Vec<[Lit; 2]>,
    work: usize,
    limits: Limits,
}

/// Refutes `clauses` of the graph, and sets its root. Returns false if they are satisfiable, if the
/// budget ends, or if it reaches a limit.
pub fn refute(
    graph: &mut Graph,
    clauses: &[ClauseIndex],
    variables: u32,
    strategy: &Strategy,
    limits: Limits,
    context: &mut Context<'_>,
) -> bool {
    let first_resolvent = graph.len();
    let mut dpll = Dpll {
        graph,
        strategy,
        first_resolvent,
        places: vec![0; Lit::table_len(variables)],
        trail: Vec::new(),
        propagated: 0,
        decided: 0,
        watchers: vec![Vec::new(); Lit::table_len(variables)],
        watched: vec![Default::default(); first_resolvent],
        work: 4 * clauses.len() + first_resolvent / 4 + variables as usize,
        limits,
    };
    for &clause in clauses {
        match *dpll.graph.clause(clause) {
            [] => {
                dpll.graph.roots = vec![clause];
                return true;
            }
            [unit] if !dpll.is_true(unit) && !dpll.is_true(!unit) => dpll.assign(unit, Some(clause)),
            _ => {}
        }
        dpll.watch(clause);
    }
    let mut resolvent = Resolvent::new(variables);
    while dpll.may_go_on(context) {
        match dpll.propagate() {
            Some(conflict) if dpll.backtrack(conflict, &mut resolvent, context) => return true,
            Some(_) => {}
            None if dpll.propagated < dpll.trail.len() || dpll.decide() => {}
            None => break,
        }
    }
    false
}

impl Dpll<'_> {
    /// Once false, it stays so.
    fn may_go_on(&mut self, context: &mut Context<'_>) -> bool {
        context.spend(std::mem::take(&mut self.work))
            && self.graph.len() - self.first_resolvent <= self.limits.resolutions
            && self.graph.bytes() <= self.limits.bytes
    }

    #[inline]
    fn is_true(&self, literal: Lit) -> bool {
        self.places[literal.index()] > 0
    }

    fn assign(&mut self, literal: Lit, reason: Option<ClauseIndex>) {
        self.trail.push(Assignment { literal, reason, decided: self.decided });
        self.places[literal.index()] = self.trail.len() as u32;
    }

    fn decide(&mut self) -> bool {
        while let Some(&literal) = self.strategy.decisions.get(self.decided) {
            self.work += 1;
            if !self.is_true(literal) && !self.is_true(!literal) {
                self.assign(literal, None);
                return true;
            }
            self.decided += 1;
        }
        false
    }

    /// Watches the two literals that backtracking frees first, or the only literal once.
    fn watch(&mut self, clause: ClauseIndex) {
        let mut latest = [None; 2];
        for &literal in self.graph.clause(clause) {
            let key = Some((self.places[(!literal).index()].wrapping_sub(1), literal));
            latest = [latest[0].max(key), latest[1].max(latest[0].min(key))];
        }
        for (_, literal) in latest.into_iter().flatten() {
            self.watchers[literal.index()].push(clause);
        }
        self.watched.resize(self.graph.len(), Default::default());
        if let [Some((_, first)), second] = latest {
            self.watched[clause.index()] = [first, second.map_or(first, |(_, second)| second)];
        }
    }

    /// Visits the clauses that watch the next false literal, and returns a falsified one.
    fn propagate(&mut self) -> Option<ClauseIndex> {
        let falsified = !self.trail.get(self.propagated)?.literal;
        self.propagated += 1;
        let mut watchers = std::mem::take(&mut self.watchers[falsified.index()]);
        self.work += 2 + 2 * watchers.len();
        let mut conflict = None;
        watchers.retain(|&clause| self.visit(clause, falsified, &mut conflict));
        self.watchers[falsified.index()] = watchers;
        conflict.map(|(.., clause)| clause)
    }

    /// Returns whether the clause still watches `falsified`. Of several conflicts, the one that
    /// arose first is kept, since it leaves the fewest literals to resolve.
    #[inline]
    fn visit(
        &mut self,
        clause: ClauseIndex,
        falsified: Lit,
        conflict: &mut Option<(u32, usize, ClauseIndex)>,
    ) -> bool {
        let [first, second] = self.watched[clause.index()];
        let other = if first == falsified { second } else { first };
        if self.is_true(other) {
            return true;
        }
        let literals = self.graph.clause(clause);
        self.work += literals.len() / 8;
        if let Some(&open) = literals.iter().find(|&&literal| literal != other && !self.is_true(!literal)) {
            self.watched[clause.index()] = [other, open];
            self.watchers[open.index()].push(clause);
            return false;
        }
        if self.is_true(!other) {
            let place = literals.iter().map(|&literal| self.places[(!literal).index()]).max().unwrap_or(0);
            let found = (place, literals.len(), clause);
            *conflict = Some(conflict.map_or(found, |earlier| earlier.min(found)));
        } else if clause.index() < self.first_resolvent || self.strategy.resolvents_propagate {
            self.assign(other, Some(clause));
        }
        true
    }

    /// Resolves the conflict back to the last decision that it depends on, and takes the other
    /// branch. Returns true if there is none: the root is found.
    fn backtrack(
        &mut self,
        mut conflict: ClauseIndex,
        resolvent: &mut Resolvent,
        context: &mut Context<'_>,
    ) -> bool {
        while let Some(Assignment { literal, reason, decided }) = self.trail.pop() {
            self.places[literal.index()] = 0;
            self.decided = decided;
            self.work += 1 + self.graph.clause(conflict).len() / 8;
            if !self.graph.clause(conflict).contains(&!literal) {
                continue;
            }
            let Some(reason) = reason else {
                self.propagated = self.trail.len();
                self.assign(!literal, Some(conflict));
                return false;
            };
            conflict =
                self.graph.resolve(Resolution { premises: [reason, conflict], pivot: literal }, resolvent);
            self.work += 8 + resolvent.literals().len();
            self.watch(conflict);
            if !self.may_go_on(context) {
                return false;
            }
        }
        self.graph.roots = vec![conflict];
        true
    }
}
