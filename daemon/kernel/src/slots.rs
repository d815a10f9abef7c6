//! The live clauses of a stream, in numbered slots.
//!
//! A slot holds the first four literals of its clause, so most hints cost one access to memory. The
//! other literals, the *tail*, lie in a shared array, which is compacted once most of it is dead.

use resolint_plugin_api::{ClauseIndex, Hint, Lit};

use crate::clause::{Clause, Clauses, FILLER, Quad};

pub(crate) struct Slots {
    slots: Vec<Slot>,
    tails: Vec<Quad>,
    /// How much of `tails` belongs to live clauses.
    live_quads: usize,
    /// Compacting copies the live tails here and swaps the two arrays, so it needs no fresh memory.
    spare: Vec<Quad>,
}

#[derive(Clone, Copy)]
struct Slot {
    head: Quad,
    tail_start: u32,
    /// [`FREE`] if there is no clause.
    tail_len: u32,
}

const FREE: u32 = u32::MAX;

impl Slot {
    #[inline]
    fn tail(self, tails: &[Quad]) -> Option<&[Quad]> {
        match self.tail_len {
            0 => Some(&[]),
            FREE => None,
            _ => Some(&tails[self.tail_start as usize..][..self.tail_len as usize]),
        }
    }
}

impl Slots {
    pub fn with_capacity(slots: usize) -> Self {
        // The allocator maps blocks this large from the system, and can then grow them without copying.
        const ROOM: usize = 1 << 15;
        let (tails, spare) = (Vec::with_capacity(ROOM), Vec::with_capacity(ROOM));
        Self { slots: Vec::with_capacity(slots + ROOM), tails, live_quads: 0, spare }
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub fn put(&mut self, slot: ClauseIndex, literals: &[Lit]) {
        self.clear(slot);
        while slot.index() >= self.slots.len() {
            self.slots.push(Slot { head: [FILLER; 4], tail_start: 0, tail_len: FREE });
        }
        if self.tails.len() > 2 * self.live_quads + self.slots.len() {
            self.compact();
        }
        let (Clause { head, tail }, tail_start) = (Clause::new(literals), self.tails.len());
        if !tail.is_empty() {
            let (quads, last) = tail.split_at((tail.len() - 1) / 4 * 4);
            self.tails.extend_from_slice(quads.as_chunks().0);
            self.tails.push(Clause::new(last).head);
            assert!(self.tails.len() < FREE as usize, "the live clauses have too many literals");
        }
        let tail_len = self.tails.len() - tail_start;
        self.live_quads += tail_len;
        self.slots[slot.index()] = Slot { head, tail_start: tail_start as u32, tail_len: tail_len as u32 };
    }

    #[inline]
    pub fn clear(&mut self, slot: ClauseIndex) {
        if let Some(slot) = self.slots.get_mut(slot.index()).filter(|slot| slot.tail_len != FREE) {
            self.live_quads -= std::mem::replace(&mut slot.tail_len, FREE) as usize;
        }
    }

    #[cold]
    fn compact(&mut self) {
        let live = &mut self.spare;
        live.clear();
        for slot in &mut self.slots {
            let tail = slot.tail(&self.tails).unwrap_or_default();
            slot.tail_start = live.len() as u32;
            live.extend_from_slice(tail);
        }
        std::mem::swap(&mut self.tails, live);
    }
}

impl Clauses for Slots {
    #[inline]
    fn get(&self, hint: Hint) -> Option<Clause<'_>> {
        let slot = self.slots.get(hint.code() as usize)?;
        Some(Clause { head: slot.head, tail: slot.tail(&self.tails)?.as_flattened() })
    }
}
