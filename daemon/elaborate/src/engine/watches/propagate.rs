//! Core-first unit propagation, where nearly all the time of a DRAT check goes.
//!
//! Clauses that the proof needs anyway propagate to a fixpoint before any other clause is used, so
//! few new lemmas have to be checked (Heule, Hunt and Wetzler, "Trimming while checking clausal
//! proofs").
//!
//! The loop waits mostly for memory. So a list is first sifted, without branches, for the watches
//! that are not blocked, and their clauses are prefetched together; that saves about 15%. A third
//! tier for recently used clauses, and ternary clauses held in their watches, saved nothing. Keeping the
//! propagation of the literals that neighbouring lemmas share saves 6%, and lengthens the chains. Taking first the
//! literals of recent conflicts saves 5%, and so does leaving out the bounds checks. A visit without branches is slower.

use resolint_plugin_api::{ClauseIndex, Lit};
use rustc_hash::FxHashMap;

use super::{HEADER, LONG_CLAUSE, NO_OWNER, OWNER, SIZE, Tier, Watch, Watches};
use crate::trail::{Trail, Value};

/// The work of starting on a list and of reading a clause, if sifting a watch is 1.
const LIST_WORK: u64 = 16;
const VISIT_WORK: u64 = 16;

/// The watches of a false literal that are still to be visited: the first `count` unblocked ones.
#[derive(Default)]
struct Sifted {
    falsified: Lit,
    count: usize,
}

impl Watches {
    /// Propagates the trail from position `start` on, and returns a falsified clause. Outside the core, the
    /// clauses `likely` are tried first.
    pub fn propagate(
        &mut self,
        trail: &mut Trail,
        start: usize,
        likely: &[ClauseIndex],
    ) -> Option<ClauseIndex> {
        // Looking out for long clauses takes 7% more instructions, and most proofs have none.
        match self.has_long_clauses {
            true => self.propagate_from::<true>(trail, start, likely),
            false => self.propagate_from::<false>(trail, start, likely),
        }
    }

    #[inline(never)]
    fn propagate_from<const ANY_LONG: bool>(
        &mut self,
        trail: &mut Trail,
        start: usize,
        mut likely: &[ClauseIndex],
    ) -> Option<ClauseIndex> {
        trail.assigned()[start..].iter().for_each(|&literal| self.prefetch_list(Tier::Core, !literal));
        let (mut next_core, mut next_other, mut others) = (start, start, Sifted::default());
        loop {
            while let Some(&literal) = trail.assigned().get(next_core) {
                next_core += 1;
                let mut core = self.sift(Tier::Core, !literal, trail);
                if let Some(conflict) = self.visit::<ANY_LONG>(Tier::Core, &mut core, trail) {
                    return Some(conflict);
                }
            }
            match likely.iter().find_map(|&clause| Some((clause, self.last_open(clause, trail)?))) {
                Some((clause, None)) => return Some(clause),
                Some((clause, Some(literal))) => {
                    trail.assign(literal, clause);
                    continue;
                }
                None => likely = &[],
            }
            while others.count == 0 {
                let literal = *trail.assigned().get(next_other)?;
                next_other += 1;
                if let Some(&next) = trail.assigned().get(next_other) {
                    self.prefetch_list(Tier::Other, !next);
                }
                others = self.sift(Tier::Other, !literal, trail);
            }
            if let Some(conflict) = self.visit::<ANY_LONG>(Tier::Other, &mut others, trail) {
                return Some(conflict);
            }
        }
    }

    /// If an attached clause is unit, its open literal; if it is falsified, `Some(None)`.
    fn last_open(&self, clause: ClauseIndex, trail: &Trail) -> Option<Option<Lit>> {
        let mut rest =
            self.literals(clause)?.iter().copied().filter(|&literal| trail.value(literal) != Value::False);
        let open = rest.next();
        (open.is_none_or(|open| trail.value(open) == Value::Open) && rest.next().is_none()).then_some(open)
    }

    #[inline(always)]
    fn sift(&mut self, tier: Tier, falsified: Lit, trail: &Trail) -> Sifted {
        let list = &self.lists[tier as usize][falsified.index()];
        let unblocked = &mut self.unblocked[tier as usize];
        if unblocked.len() < list.len() {
            unblocked.resize(list.len(), 0);
        }
        let (unblocked, values, arena) = (&mut unblocked[..], trail.values(), self.arena.as_ptr());
        let mut count = 0;
        for (position, watch) in (0..).zip(list) {
            let is_unblocked = usize::from(values[watch.blocker.index()] != Value::True);
            prefetch(arena.wrapping_add(watch.copy.0 as usize * is_unblocked));
            unblocked[count] = position;
            count += is_unblocked;
        }
        self.work += LIST_WORK + list.len() as u64 + VISIT_WORK * count as u64;
        Sifted { falsified, count }
    }

    /// Goes from the back, so that taking a watch out moves none that is still to be visited.
    /// Outside the core it returns after the first implied literal.
    #[inline(always)]
    fn visit<const ANY_LONG: bool>(
        &mut self,
        tier: Tier,
        sifted: &mut Sifted,
        trail: &mut Trail,
    ) -> Option<ClauseIndex> {
        let falsified = sifted.falsified;
        while let Some(last) = sifted.count.checked_sub(1) {
            sifted.count = last;
            let position = self.unblocked[tier as usize][last] as usize;
            let lists = &mut self.lists[tier as usize][..];
            let list = &mut lists[falsified.index()];
            let copy = list[position].copy;
            let (header, rest) = self.arena[copy.0 as usize..].split_at_mut(HEADER);
            if header[OWNER] == NO_OWNER {
                list.swap_remove(position);
                continue;
            }
            let literals = &mut rest[..header[SIZE].index()];
            if ANY_LONG && literals.len() > LONG_CLAUSE {
                move_open_forward(header, literals, trail, &mut self.cursors);
            }
            let (watched, unwatched) = literals.split_at_mut(2);
            let other = Lit::from_code(watched[0].code() ^ watched[1].code() ^ falsified.code());
            let values = trail.values();
            let value = values[other.index()];
            if value == Value::True {
                list[position].blocker = other;
            } else if let Some(open) = unwatched.iter_mut().find(|open| values[open.index()] != Value::False)
            {
                let replacement = std::mem::replace(open, falsified);
                watched.copy_from_slice(&[other, replacement]);
                list.swap_remove(position);
                lists[replacement.index()].push(Watch { blocker: other, copy });
            } else {
                list[position].blocker = other;
                let clause = ClauseIndex::new(header[OWNER].index());
                if value == Value::False {
                    return Some(clause);
                }
                trail.assign(other, clause);
                self.prefetch_list(Tier::Core, !other);
                // The analysis of the conflict is likely to look the clause up.
                prefetch(self.offsets.as_ptr().wrapping_add(clause.index()));
                if tier == Tier::Other {
                    break;
                }
            }
        }
        None
    }

    #[inline(always)]
    fn prefetch_list(&self, tier: Tier, literal: Lit) {
        const WATCHES_PER_CACHE_LINE: usize = 64 / size_of::<Watch>();
        let first = self.lists[tier as usize][literal.index()].as_ptr();
        prefetch(first);
        prefetch(first.wrapping_add(WATCHES_PER_CACHE_LINE));
    }
}

/// Puts a literal that is not false first among the unwatched ones of a long clause, unless a watched
/// one is true. The search goes round from its last find. Starting at the front would pass all literals
/// that have become false so far, so that falsifying n of them took n² steps.
#[cold]
#[inline(never)]
fn move_open_forward(
    header: &[Lit],
    literals: &mut [Lit],
    trail: &Trail,
    cursors: &mut FxHashMap<ClauseIndex, usize>,
) {
    let (watched, unwatched) = literals.split_at_mut(2);
    if watched.iter().any(|&literal| trail.value(literal) == Value::True) {
        return;
    }
    let cursor = cursors.entry(ClauseIndex::new(header[OWNER].index())).or_default();
    let mut positions = (*cursor..unwatched.len()).chain(0..*cursor);
    if let Some(open) = positions.find(|&position| trail.value(unwatched[position]) != Value::False) {
        unwatched.swap(0, open);
        *cursor = open;
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
#[inline(always)]
fn prefetch<T>(address: *const T) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has the instruction, and it neither reads nor faults, whatever
    // the address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch<T>(_address: *const T) {}
