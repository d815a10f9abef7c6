//! The start of a layer list, and the rules that prune it.
//!
//! Resolvents join a queue as they become derivable. Taking one forgets all that stand before it,
//! which is the paper's partitioning rule; since the queue is first in, first out, a layer is complete
//! before the next begins, and each set of clauses is reached once.
//!
//! # Why the rules are sound together
//!
//! Of the shortest proofs, fix one with the least [weight](BitClause::weight), as a set of clauses.
//! Each rule rejects only prefixes that are no part of this one proof, by showing how to make a proof
//! that has them shorter or lighter. So no rule can remove the proof that another one relies on, and a
//! rejected resolvent stays rejected in every longer prefix. All rules use one fact: a clause can be
//! replaced by a subset of it, and then the clauses after it shrink or vanish.

use super::{
    bits::{BitClause, Set},
    cover::Cover,
    dominance::DominanceCache,
    rules::Rules,
};

/// A clause with the way it is derived.
#[derive(Clone, Copy, Default)]
struct Derived {
    clause: BitClause,
    /// Positions in the prefix; none for an input clause.
    premises: Set,
    /// The premises, their premises, and so on.
    ancestors: Set,
}

/// A resolvent that has been neither taken nor forgotten.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// Its place in the queue, which depends on the clauses of the prefix alone.
    pub place: u32,
    /// The premises that all its known derivations have.
    needs: Set,
    /// What is owed once it is taken.
    owed: Set,
}

/// What changes with each clause of a prefix.
#[derive(Clone, Copy, Default)]
struct State {
    /// The clauses that no other one subsumes.
    frontier: Set,
    /// The clauses that the rest of the proof must use, however it is derived.
    owed: Set,
    /// The premises of the clauses so far.
    used: Set,
    weight: u64,
    queued: usize,
}

pub struct Prefix<const WORDS: usize> {
    rules: Rules,
    known: Vec<Derived>,
    states: Vec<State>,
    state: State,
    /// Every resolvent that has been derivable, whether taken, forgotten or open.
    queue: Vec<Derived>,
    cover: Cover<WORDS>,
    frontier_clauses: Vec<BitClause>,
}

impl<const WORDS: usize> Prefix<WORDS> {
    /// The prefix that has only the first layer, all of which the proof must use. `None` if pruned.
    pub fn new(
        core: &[BitClause],
        variables: usize,
        rules: Rules,
        open: &mut Vec<Candidate>,
    ) -> Option<Self> {
        let mut prefix = Self {
            rules,
            known: Vec::new(),
            states: Vec::new(),
            state: State::default(),
            queue: Vec::new(),
            cover: Cover::new(variables),
            frontier_clauses: Vec::new(),
        };
        for (position, &clause) in core.iter().enumerate() {
            let subsumes =
                |(other, subset): (usize, &BitClause)| other != position && subset.subsumes(clause);
            if rules.frontier && core.iter().enumerate().any(subsumes) {
                return None;
            }
            prefix.push(Derived { clause, ..Derived::default() }, Set::default(), open);
        }
        if rules.unused {
            prefix.state.owed = prefix.state.frontier;
        }
        prefix.order_queue(0, open);
        Some(prefix)
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.cover.work)
    }

    pub fn is_empty_clause(&self, candidate: Candidate) -> bool {
        self.queue[candidate.place as usize].clause.is_empty()
    }

    /// The premises of each derived clause, as positions in the prefix.
    pub fn steps(&self) -> impl Iterator<Item = [usize; 2]> {
        self.known.iter().filter_map(|derived| {
            let mut premises = derived.premises.members();
            Some([premises.next()?, premises.next()?])
        })
    }

    /// Whether a proof of at most `length` clauses may have the prefix and the candidate. A candidate
    /// must pass this just before it is taken.
    #[inline]
    pub fn admits(&mut self, candidate: &mut Candidate, length: usize) -> bool {
        let derived = self.queue[candidate.place as usize];
        let position = self.known.len();
        let Some(steps_left) = length.checked_sub(position + 1) else { return false };
        if steps_left == 0 || derived.clause.is_empty() {
            return derived.clause.is_empty();
        }
        self.cover.work += 4 + position / 4;
        let subsumed = self.subsumed_by(derived.clause);
        // A clause that a resolvent subsumes without depending on it could give way to that resolvent.
        if self.rules.exchange && !subsumed.without(derived.ancestors).is_empty() {
            return false;
        }
        let frontier = self.state.frontier.without(subsumed).with(Set::of(position));
        let owed = self.state.owed.without(candidate.needs).with(Set::of(position));
        candidate.owed = if self.rules.unused { owed } else { Set::default() };
        self.cover.set_clause(position, derived.clause);
        if !self.may_finish(candidate.owed, frontier, steps_left) {
            return false;
        }
        let first_uses = derived.premises.without(self.state.used).without(candidate.owed);
        let exchangeable =
            first_uses.filter(|premise| self.rules.exchange && self.has_lighter_way(derived, premise));
        candidate.owed = candidate.owed.with(exchangeable);
        exchangeable.is_empty() || self.may_finish(candidate.owed, frontier, steps_left)
    }

    #[inline]
    fn subsumed_by(&self, clause: BitClause) -> Set {
        self.state.frontier.filter(|other| self.rules.frontier && clause.subsumes(self.known[other].clause))
    }

    /// The rest of the proof can do with the frontier, and its steps join at most one clause more
    /// than their number. Those are unsatisfiable, and include all that is owed.
    #[inline]
    fn may_finish(&mut self, owed: Set, frontier: Set, steps_left: usize) -> bool {
        owed.without(frontier).is_empty()
            && (!self.rules.subset_bound || self.cover.may_refute(owed, frontier, steps_left + 1))
    }

    /// Whether a lighter resolvent could take the place of `premise`, which nothing else uses yet, in
    /// deriving `derived`. If so, only a further use can justify the premise.
    fn has_lighter_way(&mut self, derived: Derived, premise: usize) -> bool {
        let mut partners = BitClause::default();
        for (position, known) in self.known.iter().enumerate() {
            let outside = known.clause.without(derived.clause);
            if position != premise && outside.is_unit() {
                partners = partners.with(outside.negated());
            }
        }
        self.cover.work += (self.known.len() + self.queue.len()) / 4;
        let weight = self.known[premise].clause.weight();
        self.queue.iter().any(|other| {
            let outside = other.clause.without(derived.clause);
            outside.is_unit()
                && outside.subsumes(partners)
                && !other.premises.contains(premise)
                && other.clause.weight() < weight
        })
    }

    /// Adds an admitted candidate. `open` has the candidates after it, and is brought up to date.
    /// Returns false if the longer prefix is pruned; [`Self::undo`] is due either way.
    pub fn take(
        &mut self,
        candidate: Candidate,
        open: &mut Vec<Candidate>,
        cache: &mut DominanceCache,
    ) -> bool {
        let derived = self.queue[candidate.place as usize];
        self.state.queued = self.queue.len();
        self.states.push(self.state);
        if self.rules.frontier {
            open.retain(|other| !derived.clause.subsumes(self.queue[other.place as usize].clause));
        }
        let is_promising = self.push(derived, candidate.owed, open);
        self.order_queue(self.state.queued, open);
        is_promising && !(self.rules.dominance && self.is_dominated(cache))
    }

    pub fn undo(&mut self) {
        self.state = self.states.pop().unwrap_or_default();
        self.known.pop();
        self.queue.truncate(self.state.queued);
    }

    fn is_dominated(&mut self, cache: &mut DominanceCache) -> bool {
        let clauses = |set: Set| set.members().map(|position| self.known[position].clause);
        self.frontier_clauses.clear();
        self.frontier_clauses.extend(clauses(self.state.frontier));
        self.cover.work += 2 * self.known.len();
        let unused = clauses(self.state.frontier.without(self.state.used));
        cache.is_dominated(&self.frontier_clauses, unused, (self.known.len(), self.state.weight))
    }

    /// Adds a clause and queues its resolvents. Returns false if one of them prunes the prefix.
    fn push(&mut self, derived: Derived, owed: Set, open: &mut [Candidate]) -> bool {
        let position = self.known.len();
        let partners = self.state.frontier.without(self.subsumed_by(derived.clause));
        self.state.frontier = partners.with(Set::of(position));
        self.state.owed = owed;
        self.state.used = self.state.used.with(derived.premises);
        self.state.weight += derived.clause.weight();
        self.known.push(derived);
        self.cover.set_clause(position, derived.clause);
        let mut is_promising = true;
        for partner in partners.members() {
            let Some(clause) = derived.clause.resolve(self.known[partner].clause) else { continue };
            let premises = Set::of(position).with(Set::of(partner));
            let ancestors = premises.with(derived.ancestors).with(self.known[partner].ancestors);
            is_promising &= self.enqueue(Derived { clause, premises, ancestors }, open);
        }
        is_promising
    }

    /// Returns false if the resolvent could replace a clause of the prefix.
    fn enqueue(&mut self, derived: Derived, open: &mut [Candidate]) -> bool {
        self.cover.work += 2 + (self.known.len() + self.queue.len()) / 4;
        let clause = derived.clause;
        let mut is_new = true;
        for (position, known) in self.known.iter().enumerate() {
            if known.clause == clause || self.rules.frontier && known.clause.subsumes(clause) {
                is_new = false;
            } else if self.rules.exchange
                && clause.subsumes(known.clause)
                && !derived.ancestors.contains(position)
            {
                return false;
            }
        }
        if !is_new {
            return true;
        }
        // A resolvent that another one subsumes could give way to it.
        let covers =
            |other: &Derived| other.clause == clause || self.rules.exchange && other.clause.subsumes(clause);
        if !self.queue.iter().any(covers) {
            self.queue.push(derived);
        } else if let Some(same) =
            open.iter_mut().find(|other| self.queue[other.place as usize].clause == clause)
        {
            same.needs = same.needs.common(derived.premises);
        }
        true
    }

    /// Orders the resolvents from `start` on, and opens them: the widest first, then those whose
    /// literals are most frequent in the frontier.
    fn order_queue(&mut self, start: usize, open: &mut Vec<Candidate>) {
        let (known, frontier) = (&self.known, self.state.frontier);
        if self.queue.len() > start + 1 {
            self.queue[start..].sort_by_cached_key(|derived| {
                let missing = |other: usize| derived.clause.without(known[other].clause).width();
                (std::cmp::Reverse(derived.clause.width()), frontier.members().map(missing).sum::<u32>())
            });
        }
        open.extend((start..self.queue.len()).map(|place| Candidate {
            place: place as u32,
            needs: self.queue[place].premises,
            owed: Set::default(),
        }));
        if self.rules.exchange {
            let fresh = &self.queue[start..];
            self.cover.work += open.len() * fresh.len() / 4;
            open.retain(|candidate| {
                let clause = self.queue[candidate.place as usize].clause;
                !fresh.iter().any(|other| other.clause != clause && other.clause.subsumes(clause))
            });
        }
    }
}
