//! Local search on the implication graph of one step.
//!
//! Each node has a reason, and perhaps options for another. From the conflict back, a node switches
//! to the option that costs less than all that only its reason needs. This is the "exact area
//! recovery" of technology mapping. Unlike a search for shortest paths, it knows what the rest of
//! the chain needs anyway, and it never makes a chain dearer.

use resolint_plugin_api::{
    ClauseIndex, Lit,
    sdk::rewriting::{Clauses, Link},
};

use crate::{
    bits::Bits,
    nodes::{CONFLICT, EARLIER, FIRST, Nodes, UNKNOWN},
    prices::Cost,
};

/// Stands for the reason of a literal of the lemma.
pub const ASSUMED: ClauseIndex = ClauseIndex::new(ClauseIndex::LIMIT);
const END: u32 = u32::MAX;

/// A chain, or a part of one, and what could replace its links.
pub struct Problem<'a> {
    /// Has the assumptions, then the links' literals, and from `first_detour` those of the detours.
    pub nodes: &'a Nodes,
    pub first_detour: usize,
    pub clauses: &'a Clauses,
    pub prices: &'a [Cost],
    pub assumptions: &'a [(Lit, Cost)],
    pub links: &'a [Link],
    /// If the links end in no conflict, the false literals that they have to give.
    pub outputs: &'a [Lit],
    pub detours: &'a [Link],
    pub shortcuts: &'a [Link],
}

#[derive(Clone, Copy)]
struct Reason<const WORDS: usize> {
    premises: Bits<WORDS>,
    clause: ClauseIndex,
    price: Cost,
}

#[derive(Clone, Copy)]
struct Node<const WORDS: usize> {
    reason: Reason<WORDS>,
    /// The nodes whose reasons have this one as a premise.
    users: Bits<WORDS>,
    /// This node and all that rest on it, or once did. Its reason must not need them.
    dependents: Bits<WORDS>,
    /// The cost of the dearest path to it. A detour starts with the reason for which that is least.
    distance: Cost,
    /// Its last option, which leads to the others.
    options: u32,
}

#[derive(Default)]
pub struct Graph<const WORDS: usize> {
    nodes: Vec<Node<WORDS>>,
    /// Each with the position of its node's option before it.
    options: Vec<(Reason<WORDS>, u32)>,
    stack: Vec<usize>,
}

impl<const WORDS: usize> Graph<WORDS> {
    /// If it finds a cheaper chain, adds its links to `result`, and its assumptions as links to [`ASSUMED`].
    pub fn improve(&mut self, problem: &Problem<'_>, result: &mut Vec<Link>) -> bool {
        let mut needed = self.load(problem);
        let mut is_improved = false;
        if !self.options.is_empty() {
            let own = (FIRST..problem.first_detour).rev();
            for node in
                [CONFLICT].into_iter().chain(own).chain((problem.first_detour..self.nodes.len()).rev())
            {
                is_improved |= needed.contains(node) && self.switch(node, &mut needed);
            }
        }
        if is_improved {
            self.write(problem.nodes, result);
        }
        is_improved
    }

    /// Returns the nodes that the chain needs.
    fn load(&mut self, problem: &Problem<'_>) -> Bits<WORDS> {
        let Problem { nodes, clauses, prices, first_detour, .. } = *problem;
        let reason = Reason { premises: Bits::NONE, clause: ASSUMED, price: 0 };
        let blank = Node { reason, users: Bits::NONE, dependents: Bits::NONE, distance: 0, options: END };
        self.nodes.clear();
        self.nodes.resize(first_detour, blank);
        self.nodes.resize(nodes.count(), Node { distance: Cost::MAX, ..blank });
        self.options.clear();
        for &(literal, price) in problem.assumptions {
            let node = &mut self.nodes[nodes.of(literal)];
            (node.reason.price, node.distance) = (price, price);
        }
        problem
            .outputs
            .iter()
            .for_each(|&output| self.nodes[CONFLICT].reason.premises.insert(nodes.of(output)));
        let mut needed = self.nodes[CONFLICT].reason.premises;
        needed.insert(CONFLICT);
        for link in problem.links {
            let (node, reason) = Reason::of(link, nodes, clauses, prices);
            needed |= reason.premises;
            if !problem.detours.is_empty() {
                self.nodes[node].distance = self.distance(&reason);
            }
            self.nodes[node].reason = reason;
        }
        let mut unknown = Bits::starting_at(first_detour);
        unknown.insert(UNKNOWN);
        for link in problem.detours {
            let (node, reason) = Reason::of(link, nodes, clauses, prices);
            if node == UNKNOWN || !(reason.premises & unknown).is_empty() {
                continue;
            }
            // Premises with lower numbers cannot close a circle.
            if node >= first_detour && (reason.premises & Bits::starting_at(node)).is_empty() {
                let distance = self.distance(&reason);
                if distance < self.nodes[node].distance {
                    (self.nodes[node].distance, self.nodes[node].reason) = (distance, reason);
                    unknown.remove(node);
                }
            }
            self.add_option(node, reason);
        }
        for node in [CONFLICT].into_iter().chain((FIRST..self.nodes.len()).rev()) {
            self.nodes[node].dependents.insert(node);
            let Node { reason, dependents, .. } = self.nodes[node];
            reason.premises.for_each(|premise| {
                self.nodes[premise].users.insert(node);
                self.nodes[premise].dependents |= dependents;
            });
        }
        for link in problem.shortcuts {
            let (node, reason) = Reason::of(link, nodes, clauses, prices);
            let Node { reason: current, dependents, .. } = &self.nodes[node];
            if (reason.premises & (unknown | *dependents)).is_empty() & (reason.clause != current.clause) {
                self.add_option(node, reason);
            }
        }
        needed
    }

    #[inline(always)]
    fn add_option(&mut self, node: usize, reason: Reason<WORDS>) {
        let earlier = std::mem::replace(&mut self.nodes[node].options, self.options.len() as u32);
        self.options.push((reason, earlier));
    }

    #[inline(always)]
    fn distance(&self, reason: &Reason<WORDS>) -> Cost {
        let mut distance = 0;
        reason.premises.for_each(|premise| distance = distance.max(self.nodes[premise].distance));
        distance + reason.price
    }

    /// Gives a needed node its cheapest option, if that beats its reason.
    #[inline(always)]
    fn switch(&mut self, node: usize, needed: &mut Bits<WORDS>) -> bool {
        let Node { reason, dependents, options, .. } = self.nodes[node];
        if options == END {
            return false;
        }
        // What stays needed without the node's reason, and what the others cost.
        let (mut rest, mut todo, mut least) = (*needed, reason.premises, reason.price);
        rest.remove(node);
        while let Some(other) = todo.pop() {
            let Node { reason, users, .. } = &self.nodes[other];
            if (*users & rest).is_empty() {
                rest.remove(other);
                least += reason.price;
                todo |= reason.premises & rest;
            }
        }
        let (mut next, mut best) = (options, None);
        while next != END {
            let (option, earlier) = &self.options[next as usize];
            let position = std::mem::replace(&mut next, *earlier);
            if !(option.premises & dependents).is_empty() {
                continue;
            }
            let (mut cost, mut todo, mut kept) =
                (option.price, option.premises & !rest, option.premises | rest);
            while cost < least
                && let Some(other) = todo.pop()
            {
                let Reason { premises, price, .. } = self.nodes[other].reason;
                cost += price;
                todo |= premises & !kept;
                kept |= premises;
            }
            if cost < least {
                (least, best) = (cost, Some((position, kept)));
            }
        }
        let Some((position, kept)) = best else { return false };
        *needed = kept;
        needed.insert(node);
        self.set_reason(node, self.options[position as usize].0);
        true
    }

    fn set_reason(&mut self, node: usize, reason: Reason<WORDS>) {
        let old = std::mem::replace(&mut self.nodes[node].reason, reason);
        old.premises.for_each(|premise| self.nodes[premise].users.remove(node));
        reason.premises.for_each(|premise| self.nodes[premise].users.insert(node));
        let (dependents, mut todo) = (self.nodes[node].dependents, reason.premises);
        while let Some(other) = todo.pop() {
            let other = &mut self.nodes[other];
            if !(dependents & !other.dependents).is_empty() {
                other.dependents |= dependents;
                todo |= other.reason.premises;
            }
        }
    }

    /// The needed nodes, each after its premises.
    fn write(&mut self, nodes: &Nodes, result: &mut Vec<Link>) {
        let mut written = Bits::NONE;
        written.insert(EARLIER);
        self.stack.push(CONFLICT);
        while let Some(&node) = self.stack.last() {
            let Reason { premises, clause, .. } = self.nodes[node].reason;
            if let Some(premise) = (premises & !written).pop() {
                self.stack.push(premise);
            } else {
                self.stack.pop();
                written.insert(node);
                result.push(Link { clause, unit: !nodes.literal(node) });
            }
        }
    }
}

impl<const WORDS: usize> Reason<WORDS> {
    /// With the node that it is a reason for.
    #[inline(always)]
    fn of(link: &Link, nodes: &Nodes, clauses: &Clauses, prices: &[Cost]) -> (usize, Self) {
        let (node, premises) = nodes.read(&clauses[link.clause], link.unit);
        (node, Self { premises, clause: link.clause, price: prices[link.clause.index()] })
    }
}
