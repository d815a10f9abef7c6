//! Finds the clauses that lie almost within a set of literals.

use resolint_plugin_api::{ClauseIndex, Lit};

/// Up to this many clauses, looking at all of them is as quick as looking them up.
const SCAN_ALL: usize = 400;

#[derive(Clone, Copy)]
struct Entry {
    signature: [u64; 2],
    clause: ClauseIndex,
}

#[inline]
fn signature(literals: &[Lit]) -> [u64; 2] {
    let mut signature = [0; 2];
    for literal in literals {
        signature[literal.index() / 64 % 2] |= 1 << (literal.index() % 64);
    }
    signature
}

/// Lists each clause under its two rarest literals. A clause with one literal outside a set is
/// then in the list of a member, and one with two outside mostly is.
#[derive(Default)]
pub struct Index {
    /// One for each literal, or a single one for all.
    lists: Vec<Vec<Entry>>,
    /// The lists that are not empty.
    filled: Vec<usize>,
}

impl Index {
    /// Empties the index, and prepares it for about this many clauses.
    pub fn reset(&mut self, variables: u32, clauses: usize) {
        for list in self.filled.drain(..) {
            self.lists[list].clear();
        }
        let lists = if clauses <= SCAN_ALL { 1 } else { Lit::table_len(variables) };
        self.lists.resize_with(lists, Vec::new);
    }

    /// `frequencies` has an entry for each literal.
    #[inline]
    pub fn insert(&mut self, clause: ClauseIndex, literals: &[Lit], frequencies: &[u32]) {
        let entry = Entry { signature: signature(literals), clause };
        if self.lists.len() == 1 {
            return self.append(0, entry);
        }
        let mut rarest = [u64::MAX; 2];
        for literal in literals {
            let key = u64::from(frequencies[literal.index()]) << 32 | u64::from(literal.code());
            rarest = [rarest[0].min(key), rarest[1].min(rarest[0].max(key))];
        }
        for key in rarest.into_iter().filter(|&key| key != u64::MAX) {
            self.append(key as u32 as usize, entry);
        }
    }

    #[inline]
    fn append(&mut self, list: usize, entry: Entry) {
        if self.lists[list].is_empty() {
            self.filled.push(list);
        }
        self.lists[list].push(entry);
    }

    /// Adds clauses that may have at most two literals outside `target`, from the last `reach`
    /// entries of each list. Returns how many entries it looked at.
    #[inline]
    pub fn find(&self, target: &[Lit], reach: usize, found: &mut Vec<ClauseIndex>) -> usize {
        let [low, high] = signature(target);
        let mut scan = |entries: &[Entry]| {
            for entry in entries {
                let bits = entry.signature[0] & !low | entry.signature[1] & !high;
                let rest = bits & bits.wrapping_sub(1);
                if rest & rest.wrapping_sub(1) == 0 {
                    found.push(entry.clause);
                }
            }
            entries.len()
        };
        if let [all] = &self.lists[..] {
            return scan(all);
        }
        let lists = target.iter().map(|literal| &self.lists[literal.index()]);
        lists.map(|list| 4 + scan(&list[list.len().saturating_sub(reach)..])).sum()
    }
}
