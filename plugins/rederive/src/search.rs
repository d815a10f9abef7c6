//! Unit propagation in the order of cost, which finds a cheap chain rather than the first one.
//!
//! This is Knuth's generalisation of Dijkstra's algorithm, on the hypergraph of implications: a
//! literal is assigned only once no cheaper one is waiting, and the search goes on past a conflict
//! for as long as a cheaper conflict is possible. The cost of the known chain bounds it, so a lemma
//! with few hints is done with quickly however large the formula is.
//!
//! The result and the work counted depend only on the goal and the clauses on offer, not on where
//! earlier searches left the watches. So it does not matter which thread takes which goal.

use std::{cmp::Reverse, collections::BinaryHeap, num::NonZeroU32};

use resolint_common::{Chain, Clauses, Link, opposed_variable};
use resolint_plugin_api::{ClauseIndex, Lit};

use crate::{
    cones::{Cones, Cost, Node},
    watches::{Slot, Value, Watches},
};

/// The price of one resolution.
pub const RESOLUTION: Cost = 32;
/// With [`MOST_NODES`], this keeps every sum within a [`Cost`].
pub const HIGHEST_PRICE: Cost = 1 << 17;
/// Cones take memory that is quadratic in this.
const MOST_NODES: usize = 1 << 13;
/// Weighing a clause may add a node for each of its literals, but never beyond this many.
const MOST_NODES_WITH_LEAVES: usize = 2 * MOST_NODES;

/// Stands for the reason of an assumption.
const ASSUMED: ClauseIndex = ClauseIndex::new(ClauseIndex::LIMIT);

/// A search gives up after this much work for each hint and literal of the known chain.
const WORK_PER_ITEM: usize = 1000;
/// Past its first conflict a search goes on for half as long again, and this much work.
const AFTERTHOUGHT: usize = 200;

/// A lemma to derive.
#[derive(Default)]
pub struct Goal {
    pub step: usize,
    /// The literals that the lemma may have, each with its price.
    pub literals: Vec<(Lit, Cost)>,
    /// The cheapest chain known. Its literals are among `literals`.
    pub chain: Chain,
    /// Whether the search has replaced the chain.
    pub improved: bool,
    pub work: usize,
}

impl Goal {
    /// Whether a search has room for a chain like the known one.
    pub fn is_searchable(&self) -> bool {
        self.chain.links.len() + self.literals.len() < MOST_NODES / 2
    }

    /// Keeps the known chain, and counts the work of reading it.
    pub fn leave_as_it_is(&mut self) {
        (self.improved, self.work) = (false, 4 + self.literals.len() + self.item_count());
    }

    fn item_count(&self) -> usize {
        self.chain.links.len() + self.chain.literals.len()
    }
}

#[derive(Clone, Copy, Default)]
struct Variable {
    node: Option<Node>,
    /// If a unit clause keeps the variable assigned between searches, its place in `units`, from 1.
    unit_rank: Option<NonZeroU32>,
}

pub struct Search {
    watches: Watches,
    slots: Vec<Option<Slot>>,
    values: Vec<Value>,
    variables: Vec<Variable>,
    /// The unit clauses, in the order they were admitted in.
    units: Vec<ClauseIndex>,
    /// For each literal of the goal, its price; else 0.
    literal_prices: Vec<Cost>,
    cones: Cones,
    /// For each node, its true literal and the reason.
    assignments: Vec<Link>,
    /// Assignments not yet propagated start at `propagated`.
    queue: Vec<(Lit, Cost)>,
    propagated: usize,
    /// Implications that wait their turn: a lower bound on the cost, above a position in `implied`.
    waiting: BinaryHeap<Reverse<u64>>,
    implied: Vec<Link>,
    found: Vec<Link>,
    premises: Vec<Node>,
    sorted: Vec<Lit>,
    conflict: Option<ClauseIndex>,
    bound: Cost,
    work: usize,
}

impl Search {
    pub fn new(variables: u32) -> Self {
        Self {
            watches: Watches::new(variables),
            slots: Vec::new(),
            values: vec![Value::Open; Lit::table_len(variables)],
            variables: vec![Variable::default(); variables as usize + 1],
            units: Vec::new(),
            literal_prices: vec![0; Lit::table_len(variables)],
            cones: Cones::default(),
            assignments: Vec::new(),
            queue: Vec::new(),
            propagated: 0,
            waiting: BinaryHeap::new(),
            implied: Vec::new(),
            found: Vec::new(),
            premises: Vec::new(),
            sorted: Vec::new(),
            conflict: None,
            bound: 0,
            work: 0,
        }
    }

    /// Lets searches use a clause, unless it is too long to weigh. Unit clauses stay assigned, and
    /// are paid for only when used.
    pub fn admit(&mut self, clauses: &Clauses, clause: ClauseIndex) {
        self.sorted.clear();
        self.sorted.extend(&clauses[clause]);
        self.sorted.sort_unstable();
        self.sorted.dedup();
        if opposed_variable(&self.sorted).is_some() || self.sorted.len() > MOST_NODES_WITH_LEAVES {
            return;
        }
        match self.sorted[..] {
            [] => {}
            [unit] if self.values[unit.index()] == Value::Open => {
                self.set(unit, Value::True, Value::False);
                self.units.push(clause);
                self.variables[unit.var().index()].unit_rank = NonZeroU32::new(self.units.len() as u32);
                self.watches.visit(!unit, &self.values, &mut self.found);
                self.found.clear();
            }
            [_] => {}
            _ => {
                // Of false literals, watch those whose units are the first to be withdrawn.
                self.sorted.sort_by_key(|literal| {
                    let is_false = self.values[literal.index()] == Value::False;
                    is_false.then(|| Reverse(self.variables[literal.var().index()].unit_rank))
                });
                self.slots.resize(self.slots.len().max(clause.index() + 1), None);
                self.slots[clause.index()] = self.watches.add(clause, &self.sorted);
            }
        }
    }

    /// Unit clauses must be withdrawn in the reverse of the order they were admitted in.
    pub fn withdraw(&mut self, clauses: &Clauses, clause: ClauseIndex) {
        if let Some(slot) = self.slots.get_mut(clause.index()).and_then(Option::take) {
            self.watches.retire(slot);
        } else if let Some(&unit) = clauses[clause].first()
            && self.unit_clause(unit) == Some(clause)
        {
            self.variables[unit.var().index()].unit_rank = None;
            self.set(unit, Value::Open, Value::Open);
        }
    }

    /// Looks for a cheaper chain for a searchable goal. Citing a clause costs its entry in `prices`.
    pub fn improve(&mut self, clauses: &Clauses, prices: &[Cost], goal: &mut Goal) {
        goal.leave_as_it_is();
        (self.conflict, self.work) = (None, goal.work);
        goal.literals.iter().for_each(|&(literal, price)| self.literal_prices[literal.index()] = price);
        let literals = goal.chain.literals.iter().map(|literal| self.literal_prices[literal.index()]);
        self.bound = literals.chain(goal.chain.links.iter().map(|link| prices[link.clause.index()])).sum();
        self.start(clauses, prices, goal);
        self.explore(clauses, prices, WORK_PER_ITEM * goal.item_count());
        if let Some(conflict) = self.conflict {
            self.cost_of(clauses, prices, conflict, None);
            let Chain { literals, links } = &mut goal.chain;
            literals.clear();
            links.clear();
            for link in self.cones.united().map(|node| self.assignments[node.index()]) {
                if link.clause == ASSUMED { literals.push(!link.unit) } else { links.push(link) }
            }
            links.push(Link::conflict(conflict));
        }
        (goal.improved, goal.work) = (self.conflict.is_some(), self.work);
        self.reset(goal);
    }

    fn start(&mut self, clauses: &Clauses, prices: &[Cost], goal: &Goal) {
        for &(literal, price) in &goal.literals {
            match (self.values[literal.index()], self.unit_clause(literal)) {
                (Value::True, Some(unit)) if price + prices[unit.index()] < self.bound => {
                    self.add_leaf(Link { clause: ASSUMED, unit: !literal }, price);
                    (self.bound, self.conflict) = (price + prices[unit.index()], Some(unit));
                    // The variable now has a node that contradicts its value, so the search ends here.
                    self.waiting.clear();
                    return;
                }
                (Value::False, Some(unit)) if price < prices[unit.index()] => {
                    self.add_leaf(Link { clause: ASSUMED, unit: !literal }, price);
                }
                (Value::Open, _) => self.wait(Link { clause: ASSUMED, unit: !literal }, price),
                _ => {}
            }
        }
        // No watch fires for a clause that the unit clauses alone leave with one literal.
        for link in &goal.chain.links {
            let mut open =
                clauses[link.clause].iter().filter(|literal| self.values[literal.index()] != Value::False);
            if let (Some(&unit), None) = (open.next(), open.next()) {
                self.wait(Link { clause: link.clause, unit }, prices[link.clause.index()]);
            }
        }
    }

    fn explore(&mut self, clauses: &Clauses, prices: &[Cost], work_limit: usize) {
        let begun = self.work;
        let mut end = begun.saturating_add(work_limit);
        while self.work < end && self.cones.count() < MOST_NODES {
            let next = self.next_cost();
            // Assignments of about the same cost are propagated together, which moves fewer watches.
            if let Some(&(_, cost)) = self.queue.get(self.propagated)
                && cost + RESOLUTION <= next.min(self.bound - 1)
            {
                let had_conflict = self.conflict.is_some();
                self.propagate(clauses, prices, cost);
                if !had_conflict && self.conflict.is_some() {
                    end = end.min(self.work + AFTERTHOUGHT + (self.work - begun) / 2);
                }
            } else if next.saturating_add(RESOLUTION) < self.bound {
                self.take_turn(clauses, prices);
            } else {
                break;
            }
        }
    }

    #[inline]
    fn next_cost(&self) -> Cost {
        self.waiting.peek().map_or(Cost::MAX, |entry| (entry.0 >> 32) as Cost)
    }

    #[inline]
    fn wait(&mut self, link: Link, cost: Cost) {
        if cost + RESOLUTION < self.bound {
            self.waiting.push(Reverse(u64::from(cost) << 32 | self.implied.len() as u64));
            self.implied.push(link);
        }
    }

    #[inline]
    fn take_turn(&mut self, clauses: &Clauses, prices: &[Cost]) {
        let Some(Reverse(entry)) = self.waiting.pop() else { return };
        let mut link = self.implied[entry as u32 as usize];
        self.work += 2;
        if self.values[link.unit.index()] != Value::Open {
            return;
        }
        if self.literal_prices[link.unit.index()] > 0 {
            // The goal has this literal, so assuming it false turns the reason into a conflict.
            link = Link { clause: ASSUMED, unit: !link.unit };
        }
        let node = if link.clause == ASSUMED {
            self.add_leaf(link, self.literal_prices[(!link.unit).index()])
        } else {
            let cost = self.cost_of(clauses, prices, link.clause, Some(link.unit));
            if cost > self.next_cost().min(self.bound) {
                return self.wait(link, cost);
            }
            self.add_node(link, prices[link.clause.index()])
        };
        self.set(link.unit, Value::True, Value::False);
        self.queue.push((link.unit, self.cones.cost(node)));
    }

    #[inline]
    fn propagate(&mut self, clauses: &Clauses, prices: &[Cost], cost: Cost) {
        for &(literal, _) in &self.queue[self.propagated..] {
            self.work += 1 + self.watches.load(!literal) / 2;
            self.watches.visit(!literal, &self.values, &mut self.found);
        }
        self.propagated = self.queue.len();
        self.found.sort_unstable_by_key(|link| link.clause);
        self.found.dedup_by_key(|link| link.clause);
        for position in 0..self.found.len() {
            let Link { clause, unit } = self.found[position];
            let at_least = cost + prices[clause.index()];
            if self.values[unit.index()] == Value::Open {
                self.wait(Link { clause, unit }, at_least);
            } else if at_least < self.bound {
                let cost = self.cost_of(clauses, prices, clause, None);
                if cost < self.bound {
                    (self.bound, self.conflict) = (cost, Some(clause));
                }
            }
        }
        self.found.clear();
    }

    /// The cost of a chain that ends with `clause`, whose literals are all false but for `unit`.
    #[inline]
    fn cost_of(
        &mut self,
        clauses: &Clauses,
        prices: &[Cost],
        clause: ClauseIndex,
        unit: Option<Lit>,
    ) -> Cost {
        if self.cones.count() + clauses[clause].len() > MOST_NODES_WITH_LEAVES
            && self.conflict != Some(clause)
        {
            return self.bound + 1;
        }
        self.premises.clear();
        for &literal in clauses[clause].iter().filter(|&&literal| Some(literal) != unit) {
            let node = self.variables[literal.var().index()].node.unwrap_or_else(|| {
                let clause =
                    self.unit_clause(literal).expect("a false literal without a node has a unit clause");
                self.add_leaf(Link { clause, unit: !literal }, prices[clause.index()])
            });
            self.premises.push(node);
        }
        self.work += 2 + self.premises.len() * (2 + self.cones.count() / 256) / 4;
        self.cones.unite(&self.premises) + prices[clause.index()]
    }

    /// The unit clause that keeps the literal's variable assigned.
    #[inline]
    fn unit_clause(&self, literal: Lit) -> Option<ClauseIndex> {
        self.variables[literal.var().index()].unit_rank.map(|rank| self.units[rank.get() as usize - 1])
    }

    fn add_leaf(&mut self, link: Link, price: Cost) -> Node {
        self.cones.unite(&[]);
        self.add_node(link, price)
    }

    #[inline]
    fn add_node(&mut self, link: Link, price: Cost) -> Node {
        let node = self.cones.push(price);
        self.variables[link.unit.var().index()].node = Some(node);
        self.assignments.push(link);
        node
    }

    #[inline]
    fn set(&mut self, literal: Lit, value: Value, opposite: Value) {
        self.values[literal.index()] = value;
        self.values[(!literal).index()] = opposite;
    }

    fn reset(&mut self, goal: &Goal) {
        while let Some((literal, _)) = self.queue.pop() {
            self.set(literal, Value::Open, Value::Open);
        }
        for link in self.assignments.drain(..) {
            self.variables[link.unit.var().index()].node = None;
        }
        for &(literal, _) in &goal.literals {
            self.literal_prices[literal.index()] = 0;
        }
        self.propagated = 0;
        self.cones.clear();
        self.waiting.clear();
        self.implied.clear();
    }
}
