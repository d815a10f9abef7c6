use resolint_plugin_api::{ClauseIndex, Lit};

use crate::{Clauses, Marks};

/// A hint together with the literal that it propagates, which is the pivot of its resolution.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Link {
    pub clause: ClauseIndex,
    /// In the last link of a chain, a literal of the unused variable 0.
    pub unit: Lit,
}

impl Link {
    /// The last link of a chain.
    #[inline]
    pub fn conflict(clause: ClauseIndex) -> Self {
        Self { clause, unit: Lit::default() }
    }
}

/// An exact step: resolving the links from last to first uses each of them and gives the literals.
#[derive(Clone, Default, Debug)]
pub struct Chain {
    pub literals: Vec<Lit>,
    pub links: Vec<Link>,
}

/// Resolves chains again by their pivots, after their clauses have gained or lost literals.
pub struct Resolver {
    resolvent: Marks,
}

impl Resolver {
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
