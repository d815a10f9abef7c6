use std::collections::BTreeSet;

use crate::{ClauseIndex, Lit};

use super::{Clauses, Marks};

/// A hint together with the literal that it propagates, which is the pivot of its resolution.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Link {
    /// The hint.
    pub clause: ClauseIndex,
    /// The pivot. In the last link of a chain, a literal of the unused variable 0.
    pub unit: Lit,
}

impl Link {
    /// The last link of a chain.
    #[inline]
    pub fn conflict(clause: ClauseIndex) -> Self {
        Self { clause, unit: Lit::default() }
    }

    fn resolve_into(self, clauses: &Clauses, resolvent: &mut BTreeSet<Lit>) {
        resolvent.remove(&!self.unit);
        resolvent.extend(clauses[self.clause].iter().filter(|&&literal| literal != self.unit));
    }
}

/// An exact step: resolving the links from last to first uses each of them and gives the literals.
#[derive(Clone, Default, Debug)]
pub struct Chain {
    /// The lemma.
    pub literals: Vec<Lit>,
    /// In the order of propagation. The last is the conflict.
    pub links: Vec<Link>,
}

impl Chain {
    /// The pivot of each resolution, as it stands in the link's clause. The conflict has none.
    pub fn pivots(&self) -> impl DoubleEndedIterator<Item = Lit> {
        self.links[..self.links.len().saturating_sub(1)].iter().map(|link| link.unit)
    }

    /// The sorted resolvent of the links from `position` to the last. At 0 that is the lemma, and at the last it is the
    /// conflict. It takes time for each of those links.
    pub fn resolvent(&self, clauses: &Clauses, position: usize) -> Vec<Lit> {
        let mut resolvent = BTreeSet::new();
        self.links[position..].iter().rev().for_each(|link| link.resolve_into(clauses, &mut resolvent));
        resolvent.into_iter().collect()
    }

    /// Each [`Self::resolvent`] in turn, from the conflict to the lemma.
    pub fn resolvents(&self, clauses: &Clauses) -> impl Iterator<Item = Vec<Lit>> {
        self.links.iter().rev().scan(BTreeSet::new(), |resolvent, link| {
            link.resolve_into(clauses, resolvent);
            Some(resolvent.iter().copied().collect())
        })
    }
}

/// Resolves chains again by their pivots, after their clauses have gained or lost literals.
pub struct Resolver {
    resolvent: Marks,
}

impl Resolver {
    /// For clauses whose highest variable is `variables`.
    pub fn new(variables: u32) -> Self {
        Self { resolvent: Marks::new(variables) }
    }

    /// Sets the chain's literals and drops the links that have become needless. No clause may have
    /// gained a literal that is true, or still open, when the chain reaches it.
    pub fn resolve(&mut self, clauses: &Clauses, chain: &mut Chain) {
        let Chain { literals, links } = chain;
        let (mut first, mut end, mut count) = (links.len(), links.len(), 0);
        self.resolvent.clear();
        for position in (0..links.len()).rev() {
            let mut link = links[position];
            if first != end && !self.resolvent.contains(!link.unit) {
                continue;
            }
            let clause = &clauses[link.clause];
            if first == end || !clause.contains(&link.unit) {
                // The clause has lost its pivot, so it is a conflict by itself.
                self.resolvent.clear();
                (first, end, count) = (position + 1, position + 1, 0);
                link = Link::conflict(link.clause);
            }
            self.resolvent.remove(!link.unit);
            self.resolvent.insert(link.unit);
            if literals.len() < count + clause.len() {
                literals.resize(count + clause.len(), Lit::default());
            }
            for &literal in clause {
                literals[count] = literal;
                count += usize::from(self.resolvent.insert(literal));
            }
            first -= 1;
            links[first] = link;
        }
        links.truncate(end);
        links.drain(..first);
        literals.truncate(count);
        literals.retain(|&literal| self.resolvent.contains(literal));
    }
}
