use resolint_common::Link;
use resolint_plugin_api::{ClauseIndex, Lit};

/// The position of a clause in [`Watches`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(u32);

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
    lists: Vec<Vec<Watch>>,
    /// For each literal, the sum of its chances to be watched in each clause.
    loads: Vec<u64>,
}

/// The load of one certain watch.
const CERTAIN: u64 = 1 << 10;

impl Watches {
    pub fn new(variables: u32) -> Self {
        let literals = Lit::table_len(variables);
        Self { arena: Vec::new(), lists: vec![Vec::new(); literals], loads: vec![0; literals] }
    }

    /// Watches the first two of at least two distinct literals. `None` if there is no room left.
    pub fn add(&mut self, index: ClauseIndex, literals: &[Lit]) -> Option<Slot> {
        let slot = Slot(u32::try_from(self.arena.len()).ok()?);
        self.arena.extend([literals.len(), index.index()].map(|number| Lit::from_code(number as u32)));
        self.arena.extend(literals);
        self.lists[literals[0].index()].push(Watch { blocker: literals[1], slot });
        self.lists[literals[1].index()].push(Watch { blocker: literals[0], slot });
        literals
            .iter()
            .for_each(|literal| self.loads[literal.index()] += 2 * CERTAIN / literals.len() as u64);
        Some(slot)
    }

    /// The clause's watches go when they are next visited.
    pub fn retire(&mut self, slot: Slot) {
        let length = std::mem::replace(&mut self.arena[slot.0 as usize], Lit::from_code(0)).index();
        for literal in &self.arena[slot.0 as usize + HEADER..][..length] {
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
        let mut list = std::mem::take(&mut self.lists[falsified.index()]);
        let mut kept = 0;
        for position in 0..list.len() {
            let mut watch = list[position];
            if values[watch.blocker.index()] != Value::True {
                let (header, rest) = self.arena[watch.slot.0 as usize..].split_at_mut(HEADER);
                let [first, second, others @ ..] = &mut rest[..header[0].index()] else { continue };
                let other = Lit::from_code(first.code() ^ second.code() ^ falsified.code());
                watch.blocker = other;
                if values[other.index()] != Value::True {
                    match others.iter_mut().find(|literal| values[literal.index()] != Value::False) {
                        Some(literal) if values[literal.index()] == Value::True => watch.blocker = *literal,
                        Some(literal) => {
                            (*first, *second, *literal) = (other, *literal, falsified);
                            self.lists[second.index()].push(watch);
                            continue;
                        }
                        None => found.push(Link { clause: ClauseIndex::new(header[1].index()), unit: other }),
                    }
                }
            }
            list[kept] = watch;
            kept += 1;
        }
        list.truncate(kept);
        self.lists[falsified.index()] = list;
    }
}
