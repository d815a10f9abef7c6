use std::num::NonZeroU32;

use resolint_common::{Cursors, Link, LiteralLists};
use resolint_plugin_api::{ClauseIndex, Lit};

/// The position of a clause in [`Watches`]. It is never 0, so that an `Option` of it is no larger.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(NonZeroU32);

impl Slot {
    #[inline]
    fn index(self) -> usize {
        self.0.get() as usize
    }
}

/// A clause's length, or 0 once it is retired, and then its index.
const HEADER: usize = 2;

#[derive(Clone, Copy)]
struct Watch {
    /// Some other literal of the clause. While it is true, the clause need not be looked at.
    blocker: Lit,
    slot: Slot,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Open,
    True,
    False,
}

/// Clauses with two watched literals each.
pub struct Watches {
    /// Headers are stored as literal codes, so that one cache line serves a visit.
    arena: Vec<Lit>,
    lists: LiteralLists<Watch>,
    cursors: Cursors,
    /// Where [`Self::list_unblocked`] leaves its result.
    unblocked: Vec<u32>,
    /// The watches that have left the list being visited, each with its new literal.
    moved: Vec<(Lit, Watch)>,
    /// For each literal, the sum of its chances to be watched in each clause.
    loads: Vec<u64>,
}

/// The load of one certain watch.
const CERTAIN: u64 = 1 << 10;

impl Watches {
    pub fn new(variables: u32) -> Self {
        Self {
            arena: vec![Lit::default()],
            lists: LiteralLists::new(variables),
            cursors: Cursors::default(),
            unblocked: Vec::new(),
            moved: Vec::new(),
            loads: vec![0; Lit::table_len(variables)],
        }
    }

    /// Watches the first two of at least two distinct literals. `None` if there is no room left.
    pub fn add(&mut self, index: ClauseIndex, literals: &[Lit]) -> Option<Slot> {
        let slot = Slot(NonZeroU32::new(self.arena.len().try_into().ok()?)?);
        self.arena.extend([literals.len(), index.index()].map(|number| Lit::from_code(number as u32)));
        self.arena.extend(literals);
        self.lists.push(literals[0], Watch { blocker: literals[1], slot });
        self.lists.push(literals[1], Watch { blocker: literals[0], slot });
        literals
            .iter()
            .for_each(|literal| self.loads[literal.index()] += 2 * CERTAIN / literals.len() as u64);
        Some(slot)
    }

    /// The clause's watches go when they are next visited.
    pub fn retire(&mut self, slot: Slot) {
        let length = std::mem::replace(&mut self.arena[slot.index()], Lit::from_code(0)).index();
        for literal in &self.arena[slot.index() + HEADER..][..length] {
            self.loads[literal.index()] -= 2 * CERTAIN / length as u64;
        }
    }

    /// About how many clauses watch a literal. Unlike the true count, it owes nothing to past visits.
    #[inline]
    pub fn load(&self, literal: Lit) -> usize {
        (self.loads[literal.index()] / CERTAIN) as usize
    }

    /// Visits the clauses that watch a literal which has become false. Each that has at most one
    /// literal left that is not false goes to `found`, with that literal if there is one.
    #[inline]
    pub fn visit(&mut self, falsified: Lit, values: &[Value], found: &mut Vec<Link>) {
        let count = self.list_unblocked(falsified, values);
        let (list, arena) = (&mut self.lists[falsified], &mut self.arena[..]);
        let mut length = list.len();
        // Going from the back, taking a watch out moves none that is still to be visited.
        for position in self.unblocked[..count].iter().rev().map(|&position| position as usize) {
            let watch = &mut list[position];
            let (header, rest) = arena[watch.slot.index()..].split_at_mut(HEADER);
            let [first, second, others @ ..] = &mut rest[..header[0].index()] else {
                length -= 1;
                list[position] = list[length];
                continue;
            };
            let other = Lit::from_code(first.code() ^ second.code() ^ falsified.code());
            watch.blocker = other;
            if values[other.index()] == Value::True {
                continue;
            }
            if others.len() > Cursors::SHORT {
                move_open_forward(header, others, values, &mut self.cursors);
            }
            match others.iter_mut().find(|literal| values[literal.index()] != Value::False) {
                Some(literal) if values[literal.index()] == Value::True => watch.blocker = *literal,
                Some(literal) => {
                    (*first, *second, *literal) = (other, *literal, falsified);
                    self.moved.push((*second, Watch { blocker: other, slot: watch.slot }));
                    length -= 1;
                    list[position] = list[length];
                }
                None => found.push(Link { clause: ClauseIndex::new(header[1].index()), unit: other }),
            }
        }
        self.lists.truncate(falsified, length);
        self.lists.push_each(&self.moved);
        self.moved.clear();
    }

    /// Puts the positions of the watches whose blocker is not true in `unblocked`, and returns how many
    /// they are. Which ones they are cannot be predicted, so this is done first, without branches.
    #[inline]
    fn list_unblocked(&mut self, literal: Lit, values: &[Value]) -> usize {
        let list = &self.lists[literal];
        if self.unblocked.len() < list.len() {
            self.unblocked.resize(list.len(), 0);
        }
        let (unblocked, mut count) = (&mut self.unblocked[..], 0);
        for (position, watch) in (0..).zip(list) {
            unblocked[count] = position;
            count += usize::from(values[watch.blocker.index()] != Value::True);
        }
        count
    }
}

/// Puts a literal that is not false first among the unwatched ones of a long clause.
#[cold]
#[inline(never)]
fn move_open_forward(header: &[Lit], unwatched: &mut [Lit], values: &[Value], cursors: &mut Cursors) {
    let clause = ClauseIndex::new(header[1].index());
    if let Some(open) = cursors.find(clause, unwatched, |literal| values[literal.index()] != Value::False) {
        unwatched.swap(0, open);
    }
}
