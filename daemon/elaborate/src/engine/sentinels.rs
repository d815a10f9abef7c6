//! Watches for propagation at the root alone.
//!
//! Until the first search, most clauses come and go without being read. Linking one into two lists
//! costs far less than the copy and the watches that a search needs.

use resolint_plugin_api::{ClauseIndex, Lit};

const END: u32 = u32::MAX;
/// No literal belongs to variable 0.
const UNGUARDED: [Lit; 2] = [Lit::from_code(0); 2];

/// It is stale unless its clause still watches the literal of its list.
#[derive(Clone)]
struct Link {
    clause: ClauseIndex,
    next: u32,
}

#[derive(Clone)]
pub(super) struct Sentinels {
    first_link: Vec<u32>,
    links: Vec<Link>,
    watched: Vec<[Lit; 2]>,
}

impl Sentinels {
    pub fn new(clauses: usize, variables: u32) -> Self {
        Self {
            first_link: vec![END; Lit::table_len(variables)],
            links: Vec::new(),
            watched: vec![UNGUARDED; clauses],
        }
    }

    pub fn has_overflowed(&self) -> bool {
        self.links.len() >= END as usize
    }

    #[inline]
    pub fn is_attached(&self, clause: ClauseIndex) -> bool {
        self.watched[clause.index()] != UNGUARDED
    }

    pub fn attached(&self) -> impl Iterator<Item = ClauseIndex> {
        (0..self.watched.len()).map(ClauseIndex::new).filter(|&clause| self.is_attached(clause))
    }

    #[inline]
    pub fn attach(&mut self, clause: ClauseIndex, literals: [Lit; 2]) {
        self.watched[clause.index()] = literals;
        for literal in literals {
            let next = std::mem::replace(&mut self.first_link[literal.index()], self.links.len() as u32);
            self.links.push(Link { clause, next });
        }
    }

    #[inline]
    pub fn detach(&mut self, clause: ClauseIndex) {
        self.watched[clause.index()] = UNGUARDED;
    }

    /// Detaches the clauses that watch `literal`, and hands them to `release`.
    pub fn release_watchers(&mut self, literal: Lit, mut release: impl FnMut(ClauseIndex)) {
        let mut position = std::mem::replace(&mut self.first_link[literal.index()], END);
        while let Some(&Link { clause, next }) = self.links.get(position as usize) {
            if self.watched[clause.index()].contains(&literal) {
                self.detach(clause);
                release(clause);
            }
            position = next;
        }
    }
}
