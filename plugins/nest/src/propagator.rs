//! Unit propagation by watched literals, over the clauses that a sweep has attached.

use resolint_plugin_api::{ClauseIndex, Lit, sdk::rewriting::Status};

/// The reason of an assumption.
pub const ASSUMED: ClauseIndex = ClauseIndex::new(ClauseIndex::LIMIT);

const TRUE: i8 = 1;
const FALSE: i8 = -1;

// An attached clause is a copy in the arena: these words, and then its literals, of which the first two are watched.
const OWNER: usize = 0;
const SIZE: usize = 1;
const HEADER: usize = 2;

#[derive(Clone, Copy)]
struct Watch {
    /// While this literal of the clause is true, the clause need not be read.
    blocker: Lit,
    start: u32,
}

pub struct Propagator {
    values: Vec<i8>,
    reasons: Vec<ClauseIndex>,
    trail: Vec<Lit>,
    propagated: usize,
    arena: Vec<Lit>,
    watches: Vec<Vec<Watch>>,
    /// Room for the positions of the watches that are not blocked.
    unblocked: Vec<u32>,
    /// The clauses visited since [`Self::take_work`].
    work: usize,
}

impl Propagator {
    pub fn new(variables: u32) -> Self {
        let literals = Lit::table_len(variables);
        Self {
            values: vec![0; literals],
            reasons: vec![ASSUMED; literals / 2],
            trail: Vec::new(),
            propagated: 0,
            arena: Vec::new(),
            watches: vec![Vec::new(); literals],
            unblocked: Vec::new(),
            work: 0,
        }
    }

    #[inline]
    pub fn is_true(&self, literal: Lit) -> bool {
        self.values[literal.index()] == TRUE
    }

    #[inline]
    pub fn is_false(&self, literal: Lit) -> bool {
        self.values[literal.index()] == FALSE
    }

    #[inline]
    pub fn status(&self, clause: &[Lit]) -> Status {
        Status::of(clause, |literal| self.values[literal.index()] >> 7)
    }

    /// The literal's variable must have a value.
    #[inline]
    pub fn reason(&self, literal: Lit) -> ClauseIndex {
        self.reasons[literal.var().index()]
    }

    pub fn set_reason(&mut self, literal: Lit, reason: ClauseIndex) {
        self.reasons[literal.var().index()] = reason;
    }

    /// The true literals, in the order of their assignment.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Makes an open literal true.
    #[inline]
    pub fn assign(&mut self, literal: Lit, reason: ClauseIndex) {
        (self.values[literal.index()], self.values[(!literal).index()]) = (TRUE, FALSE);
        self.reasons[literal.var().index()] = reason;
        self.trail.push(literal);
    }

    #[inline]
    pub fn backtrack(&mut self, height: usize) {
        let values = self.values.as_chunks_mut::<2>().0;
        for literal in self.trail.drain(height..) {
            values[literal.var().index()] = [0; 2];
        }
        self.propagated = self.propagated.min(height);
    }

    /// Watches a clause for as long as the present assignment stays. Without two open literals, or with a true one,
    /// it is left out.
    pub fn attach(&mut self, clause: ClauseIndex, literals: &[Lit]) {
        let start = self.arena.len();
        self.arena.extend([clause.index() as u32, 0].map(Lit::from_code));
        self.arena.extend(literals.iter().filter(|literal| self.values[literal.index()] != FALSE));
        let open = &self.arena[start + HEADER..];
        if open.len() < 2 || open[0] == open[1] || open.iter().any(|&literal| self.is_true(literal)) {
            return self.arena.truncate(start);
        }
        self.arena[start + SIZE] = Lit::from_code(open.len() as u32);
        self.watch(start);
    }

    fn watch(&mut self, start: usize) {
        let (first, second) = (self.arena[start + HEADER], self.arena[start + HEADER + 1]);
        self.watches[first.index()].push(Watch { blocker: second, start: start as u32 });
        self.watches[second.index()].push(Watch { blocker: first, start: start as u32 });
    }

    /// The words that the attached clauses take.
    pub fn footprint(&self) -> usize {
        self.arena.len()
    }

    /// Detaches the satisfied clauses, and those that `keeps` refuses.
    pub fn retain(&mut self, mut keeps: impl FnMut(ClauseIndex) -> bool) {
        let (mut next, mut kept) = (0, 0);
        while next < self.arena.len() {
            let span = next..next + HEADER + self.arena[next + SIZE].index();
            let literals = &self.arena[span.clone()][HEADER..];
            literals[..2].iter().for_each(|literal| self.watches[literal.index()].clear());
            next = span.end;
            if keeps(ClauseIndex::new(self.arena[span.start + OWNER].index()))
                && !literals.iter().any(|&literal| self.is_true(literal))
            {
                self.arena.copy_within(span.clone(), kept);
                kept += span.len();
            }
        }
        self.work += self.arena.len() / 8;
        self.arena.truncate(kept);
        let mut start = 0;
        while start < kept {
            self.watch(start);
            start += HEADER + self.arena[start + SIZE].index();
        }
    }

    /// Propagates to a fixpoint, or gives a clause that is false.
    pub fn propagate(&mut self) -> Option<ClauseIndex> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut list = std::mem::take(&mut self.watches[(!literal).index()]);
            let conflict = self.visit(!literal, &mut list);
            self.watches[(!literal).index()] = list;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Whether a watch is blocked cannot be predicted, so the list is first sifted without branches.
    #[inline(always)]
    fn visit(&mut self, falsified: Lit, list: &mut Vec<Watch>) -> Option<ClauseIndex> {
        if self.unblocked.len() < list.len() {
            self.unblocked.resize(list.len(), 0);
        }
        let (mut count, unblocked, values) = (0, &mut self.unblocked[..], &self.values[..]);
        for (position, watch) in (0..).zip(list.iter()) {
            unblocked[count] = position;
            count += usize::from(values[watch.blocker.index()] != TRUE);
        }
        self.work += 1 + count + list.len() / 8;
        // From the back, so that taking a watch out moves none that is still to be visited.
        for last in (0..count).rev() {
            let position = self.unblocked[last] as usize;
            let start = list[position].start;
            let (header, rest) = self.arena[start as usize..].split_at_mut(HEADER);
            let (watched, unwatched) = rest[..header[SIZE].index()].split_at_mut(2);
            let other = Lit::from_code(watched[0].code() ^ watched[1].code() ^ falsified.code());
            let values = &self.values[..];
            list[position].blocker = other;
            if values[other.index()] == TRUE {
                continue;
            }
            let is_open = |literal: &&mut Lit| values[literal.index()] != FALSE && **literal != other;
            if let Some(open) = unwatched.iter_mut().find(is_open) {
                let replacement = std::mem::replace(open, falsified);
                watched.copy_from_slice(&[other, replacement]);
                self.watches[replacement.index()].push(list.swap_remove(position));
                continue;
            }
            let clause = ClauseIndex::new(header[OWNER].index());
            if values[other.index()] == FALSE {
                return Some(clause);
            }
            self.assign(other, clause);
        }
        None
    }
}
