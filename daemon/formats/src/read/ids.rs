//! A map from a file's clause ids, and the warnings about their use.

use rustc_hash::FxHashMap;

use crate::{Code, Number, Problem};

/// An array as far as ids are dense and a hash table beyond, so memory never follows the largest id.
#[derive(Default)]
pub(super) struct IdMap {
    dense: Vec<u32>,
    sparse: FxHashMap<u64, u32>,
    insertions: u64,
}

impl IdMap {
    pub(super) const ABSENT: u32 = u32::MAX;

    #[inline]
    pub(super) fn get(&self, id: u64) -> u32 {
        match usize::try_from(id).ok().and_then(|id| self.dense.get(id)) {
            Some(&value) if value != Self::ABSENT => value,
            _ => self.sparse.get(&id).copied().unwrap_or(Self::ABSENT),
        }
    }

    /// Returns the value before. Setting [`Self::ABSENT`] removes the id.
    #[inline]
    pub(super) fn set(&mut self, id: u64, value: u32) -> u32 {
        const SLACK: u64 = 1 << 16;
        const SLOTS_PER_ID: u64 = 8;
        self.insertions += 1;
        let displaced = if self.sparse.is_empty() { None } else { self.sparse.remove(&id) };
        if id >= SLACK + SLOTS_PER_ID * self.insertions {
            self.sparse.insert(id, value);
            return displaced.unwrap_or(Self::ABSENT);
        }
        if id as usize >= self.dense.len() {
            self.dense.resize(id as usize + 1024, Self::ABSENT);
        }
        let before = std::mem::replace(&mut self.dense[id as usize], value);
        displaced.unwrap_or(before)
    }
}

pub(super) fn no_such_clause(id: Number) -> Problem {
    Problem::new(Code::NoSuchClause, id.span, format!("no such clause: nothing has id {} here", id.value))
}

pub(super) fn still_live(id: Number) -> Problem {
    let message = format!("id {} is still live; from here on it names the new clause", id.value);
    Problem::new(Code::IdStillLive, id.span, message)
}
