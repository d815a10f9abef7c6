//! The watch lists of the attached clauses, one set for the core and one for the rest.
//!
//! An attached clause is a copy in one arena, which keeps the live clauses of a long proof close
//! together. Detaching only marks the copy; its watches go when they are next met, or in a sweep.

mod propagate;

use resolint_plugin_api::{ClauseIndex, Lit};
use rustc_hash::FxHashMap;

/// A longer clause is not read from its front each time that one of its watches becomes false.
const LONG_CLAUSE: usize = 1024;

/// The work of attaching a clause, with its share of the sweeps.
const COPY_WORK: u64 = 100;
const LITERAL_WORK: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tier {
    Core,
    Other,
}

/// Where a copy starts in the arena.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Offset(u32);

const DETACHED: Offset = Offset(u32::MAX);

// A copy is a header of these words and then its literals, of which the first two are watched.
const OWNER: usize = 0;
const SIZE: usize = 1;
const HEADER: usize = 2;
const NO_OWNER: Lit = Lit::from_code(u32::MAX);

#[derive(Clone, Copy)]
struct Watch {
    /// While this literal of the clause is true, the clause need not be read.
    blocker: Lit,
    copy: Offset,
}

#[derive(Clone)]
pub(super) struct Watches {
    /// See [`Engine::work`](super::Engine::work).
    pub work: u64,
    arena: Vec<Lit>,
    garbage: usize,
    offsets: Vec<Offset>,
    tiers: Vec<Tier>,
    lists: [Vec<Vec<Watch>>; 2],
    /// For each tier, room for the positions of the watches that are not blocked.
    unblocked: [Vec<u32>; 2],
    /// For each long clause, where its last search for a new watch ended.
    cursors: FxHashMap<ClauseIndex, usize>,
    has_long_clauses: bool,
    has_overflowed: bool,
}

impl Watches {
    pub fn new(clauses: usize, variables: u32) -> Self {
        Self {
            work: 0,
            arena: Vec::new(),
            garbage: 0,
            offsets: vec![DETACHED; clauses],
            tiers: vec![Tier::Other; clauses],
            lists: std::array::from_fn(|_| vec![Vec::new(); Lit::table_len(variables)]),
            unblocked: Default::default(),
            cursors: FxHashMap::default(),
            has_long_clauses: false,
            has_overflowed: false,
        }
    }

    /// Whether a clause was left out because the arena was full.
    pub fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    #[inline]
    pub fn tier(&self, clause: ClauseIndex) -> Tier {
        self.tiers.get(clause.index()).copied().unwrap_or(Tier::Other)
    }

    /// The literals of `clause` if it is attached.
    #[inline]
    pub fn literals(&self, clause: ClauseIndex) -> Option<&[Lit]> {
        let offset = self.offsets[clause.index()];
        (offset != DETACHED).then(|| &self.arena[self.span(offset)][HEADER..])
    }

    /// Watches the first two of `literals`, which are all different.
    pub fn attach(&mut self, clause: ClauseIndex, literals: &[Lit]) {
        let start = self.arena.len();
        self.arena.extend([clause.index(), literals.len()].map(|word| Lit::from_code(word as u32)));
        self.arena.extend_from_slice(literals);
        self.has_long_clauses |= literals.len() > LONG_CLAUSE;
        self.watch_new_copy(start);
    }

    pub fn detach(&mut self, clause: ClauseIndex) {
        let offset = std::mem::replace(&mut self.offsets[clause.index()], DETACHED);
        if offset != DETACHED {
            self.garbage += self.span(offset).len();
            self.arena[offset.0 as usize + OWNER] = NO_OWNER;
        }
    }

    pub fn move_to_core(&mut self, clause: ClauseIndex) {
        // The lemma of a fact has a tier too, though it is never attached.
        self.tiers.resize(self.tiers.len().max(clause.index() + 1), Tier::Other);
        self.tiers[clause.index()] = Tier::Core;
        if let Some(&offset) = self.offsets.get(clause.index()).filter(|&&offset| offset != DETACHED) {
            let start = self.arena.len();
            self.arena.extend_from_within(self.span(offset));
            self.detach(clause);
            self.watch_new_copy(start);
        }
    }

    /// Detaches the clauses that watch `literal`, and hands them to `release`.
    pub fn release_watchers(&mut self, literal: Lit, mut release: impl FnMut(ClauseIndex)) {
        for tier in 0..self.lists.len() {
            for watch in std::mem::take(&mut self.lists[tier][literal.index()]) {
                if let Some(clause) = self.owner(watch.copy) {
                    self.detach(clause);
                    release(clause);
                }
            }
        }
    }

    /// Compacts the arena and rebuilds the lists, once the garbage pays for it.
    pub fn sweep_if_due(&mut self) {
        if self.garbage < (self.arena.len() - self.garbage) / 2 + self.lists[0].len() {
            return;
        }
        self.lists.iter_mut().flatten().for_each(Vec::clear);
        let (mut next, mut kept) = (0, 0);
        while next < self.arena.len() {
            let offset = Offset(next as u32);
            let span = self.span(offset);
            next = span.end;
            if self.owner(offset).is_some() {
                self.arena.copy_within(span.clone(), kept);
                self.watch(Offset(kept as u32));
                kept += span.len();
            }
        }
        self.arena.truncate(kept);
        self.garbage = 0;
    }

    fn watch_new_copy(&mut self, start: usize) {
        self.work += COPY_WORK + LITERAL_WORK * (self.arena.len() - start) as u64;
        if self.arena.len() < DETACHED.0 as usize {
            self.watch(Offset(start as u32));
        } else {
            self.arena.truncate(start);
            self.has_overflowed = true;
        }
    }

    fn watch(&mut self, copy: Offset) {
        let words = &self.arena[copy.0 as usize..];
        let (clause, first, second) = (words[OWNER].index(), words[HEADER], words[HEADER + 1]);
        self.offsets[clause] = copy;
        let lists = &mut self.lists[self.tiers[clause] as usize];
        lists[first.index()].push(Watch { blocker: second, copy });
        lists[second.index()].push(Watch { blocker: first, copy });
    }

    fn owner(&self, copy: Offset) -> Option<ClauseIndex> {
        let owner = self.arena[copy.0 as usize + OWNER];
        (owner != NO_OWNER).then(|| ClauseIndex::new(owner.index()))
    }

    #[inline]
    fn span(&self, copy: Offset) -> std::ops::Range<usize> {
        let start = copy.0 as usize;
        start..start + HEADER + self.arena[start + SIZE].index()
    }
}
