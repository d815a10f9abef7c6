//! A map from a file's clause ids, and the warnings about their use.

use rustc_hash::FxHashMap;

use crate::{Code, Number, Problem};

const PAGE: usize = 64;
/// An empty page that all unused ranges of ids share, so that a lookup need not test whether a page exists.
const BLANK: u32 = 0;

/// Maps clause ids to 32-bit values, in memory that follows the number of entries and never the largest id.
///
/// Solvers number their clauses densely, so most ids go into an array that is cut into pages. A page is
/// reused once its last entry is removed. Ids far beyond the number of insertions go into a hash table.
pub(super) struct IdMap {
    /// The page of each run of [`PAGE`] ids.
    directory: Vec<u32>,
    pages: Vec<[u32; PAGE]>,
    entries_in_page: Vec<u8>,
    free_pages: Vec<u32>,
    sparse: FxHashMap<u64, u32>,
    insertions: u64,
}

impl Default for IdMap {
    fn default() -> Self {
        // The allocator maps a block this large from the system, and can then grow it without copying.
        let mut pages = Vec::with_capacity(1 << 11);
        pages.push([Self::ABSENT; PAGE]);
        Self {
            directory: Vec::new(),
            pages,
            entries_in_page: vec![0],
            free_pages: Vec::new(),
            sparse: FxHashMap::default(),
            insertions: 0,
        }
    }
}

impl IdMap {
    pub(super) const ABSENT: u32 = u32::MAX;

    #[inline]
    pub(super) fn get(&self, id: u64) -> u32 {
        self.lookup()(id).unwrap_or(Self::ABSENT)
    }

    /// As [`Self::get`], for a loop over many ids: the arrays are looked up once, outside the loop.
    #[inline]
    pub(super) fn lookup(&self) -> impl Fn(u64) -> Option<u32> {
        let (directory, pages) = (&self.directory[..], &self.pages[..]);
        move |id| {
            let page = usize::try_from(id / PAGE as u64).ok().and_then(|run| directory.get(run));
            match page.map(|&page| pages[page as usize][id as usize % PAGE]) {
                None | Some(Self::ABSENT) => self.get_sparse(id),
                value => value,
            }
        }
    }

    #[cold]
    fn get_sparse(&self, id: u64) -> Option<u32> {
        self.sparse.get(&id).copied()
    }

    #[inline]
    fn page_of(&self, id: u64) -> usize {
        let page = usize::try_from(id / PAGE as u64).ok().and_then(|run| self.directory.get(run));
        page.copied().unwrap_or(BLANK) as usize
    }

    /// Returns the value before.
    #[inline]
    pub(super) fn insert(&mut self, id: u64, value: u32) -> u32 {
        const SLACK: u64 = 1 << 16;
        const SLOTS_PER_ID: u64 = 8;
        self.insertions += 1;
        if id >= SLACK + SLOTS_PER_ID * self.insertions {
            return self.sparse.insert(id, value).unwrap_or(Self::ABSENT);
        }
        let mut page = self.page_of(id);
        if page == BLANK as usize {
            page = self.add_page(id as usize / PAGE);
        }
        let before = std::mem::replace(&mut self.pages[page][id as usize % PAGE], value);
        if before != Self::ABSENT {
            return before;
        }
        self.entries_in_page[page] += 1;
        if self.sparse.is_empty() { Self::ABSENT } else { self.sparse.remove(&id).unwrap_or(Self::ABSENT) }
    }

    #[cold]
    fn add_page(&mut self, run: usize) -> usize {
        self.directory.resize(self.directory.len().max(run + 1), BLANK);
        self.directory[run] = self.free_pages.pop().unwrap_or_else(|| {
            self.pages.push([Self::ABSENT; PAGE]);
            self.entries_in_page.push(0);
            self.pages.len() as u32 - 1
        });
        self.directory[run] as usize
    }

    /// Returns the value before.
    #[inline]
    pub(super) fn remove(&mut self, id: u64) -> u32 {
        let page = self.page_of(id);
        let before = std::mem::replace(&mut self.pages[page][id as usize % PAGE], Self::ABSENT);
        if before == Self::ABSENT {
            return self.sparse.remove(&id).unwrap_or(Self::ABSENT);
        }
        self.entries_in_page[page] -= 1;
        if self.entries_in_page[page] == 0 {
            self.directory[id as usize / PAGE] = BLANK;
            self.free_pages.push(page as u32);
        }
        before
    }
}

pub(super) fn no_such_clause(id: Number) -> Problem {
    Problem::new(Code::NoSuchClause, id.span, format!("no such clause: nothing has id {} here", id.value))
}

pub(super) fn still_live(id: Number) -> Problem {
    let message = format!("id {} is still live; from here on it names the new clause", id.value);
    Problem::new(Code::IdStillLive, id.span, message)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use resolint_test_support::seeded;

    use super::*;

    proptest! {
        #![proptest_config(seeded(100))]

        /// The middle range of ids passes from the hash table to the pages on the way.
        #[test]
        fn acts_like_a_map(
            changes in prop::collection::vec((prop_oneof![0..130_u64, 66_000..66_020_u64, u64::MAX - 3..], any::<bool>()), 0..400),
        ) {
            let (mut map, mut model) = (IdMap::default(), FxHashMap::default());
            for (value, (id, is_insertion)) in (0..).zip(changes) {
                let (before, expected) =
                    if is_insertion { (map.insert(id, value), model.insert(id, value)) } else { (map.remove(id), model.remove(&id)) };
                assert_eq!(before, expected.unwrap_or(IdMap::ABSENT));
                assert_eq!(map.get(id), if is_insertion { value } else { IdMap::ABSENT });
            }
        }
    }

    #[test]
    fn pages_follow_the_live_ids() {
        let mut map = IdMap::default();
        for id in 100..100_000 {
            map.insert(id, 0);
            map.remove(id - 100);
        }
        assert!(map.pages.len() <= 4);
    }
}
