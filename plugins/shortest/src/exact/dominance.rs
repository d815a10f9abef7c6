//! Remembers prefixes, to prune those that hold no more than a cheaper one did.
//!
//! A prefix dominates another if its frontier has all of the other's frontier, and it is shorter, or
//! as long and lighter. Whatever completes the other then completes it to a better proof. Since it is
//! strictly better, it does not matter what it has forgotten, nor whether it is searched at all.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bits::BitClause;

/// How many prefixes with the same unused clauses are kept.
const BUCKET_SIZE: usize = 4;
/// A generous figure for one entry with its share of the table.
const ENTRY_BYTES: u64 = 512;

/// The length of a prefix, then its weight.
pub type Cost = (usize, u64);

struct Entry {
    frontier: Vec<BitClause>,
    cost: Cost,
    last_used: u64,
}

#[derive(Default)]
pub struct DominanceCache {
    /// Prefixes that dominate each other mostly have the same unused clauses, so those are the key.
    buckets: FxHashMap<u64, Vec<Entry>>,
    lookups: u64,
    /// An entry that has pruned nothing for this many lookups is dropped.
    lifetime: u64,
}

impl DominanceCache {
    pub fn new(lifetime: u64, bytes: u64) -> Self {
        // Old entries go once in a lifetime, so two lifetimes of entries can be there.
        Self { lifetime: lifetime.min(bytes / (2 * ENTRY_BYTES)).max(1), ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.buckets = FxHashMap::default();
    }

    /// Remembers the prefix unless it is dominated.
    pub fn is_dominated(
        &mut self,
        frontier: &[BitClause],
        unused: impl Iterator<Item = BitClause>,
        cost: Cost,
    ) -> bool {
        self.lookups += 1;
        if self.lookups.is_multiple_of(self.lifetime) {
            self.buckets.retain(|_, bucket| {
                bucket.retain(|entry| entry.last_used + self.lifetime > self.lookups);
                !bucket.is_empty()
            });
        }
        let key = unused.map(|clause| FxBuildHasher.hash_one(clause)).fold(0, u64::wrapping_add);
        let bucket = self.buckets.entry(key).or_default();
        let dominates = |entry: &&mut Entry| {
            entry.cost < cost && frontier.iter().rev().all(|clause| entry.frontier.contains(clause))
        };
        if let Some(entry) = bucket.iter_mut().find(dominates) {
            entry.last_used = self.lookups;
            return true;
        }
        if bucket.len() < BUCKET_SIZE {
            bucket.push(Entry { frontier: frontier.to_vec(), cost, last_used: self.lookups });
        } else if let Some(oldest) = bucket.iter_mut().min_by_key(|entry| entry.last_used) {
            frontier.clone_into(&mut oldest.frontier);
            (oldest.cost, oldest.last_used) = (cost, self.lookups);
        }
        false
    }
}
