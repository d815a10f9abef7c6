//! What each row did in the forward pass, in four bytes.

use resolint_plugin_api::ClauseIndex;

use crate::clauses::Clauses;

#[derive(Clone, Copy)]
pub(super) enum Event {
    Nothing,
    Added,
    /// The row states a clause that is live already.
    Restated(ClauseIndex),
    /// The last copy of the clause went.
    Deleted(ClauseIndex),
}

// An event's clause comes before its row, so it is neither of the two highest indices.
const NOTHING: u32 = u32::MAX;
const ADDED: u32 = u32::MAX - 2;
const DELETED: u32 = 1;

#[derive(Default)]
pub(super) struct Events(Vec<u32>);

impl Events {
    pub fn new(clauses: Clauses<'_>) -> Self {
        Self(Vec::with_capacity(clauses.rows.len()))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn push(&mut self, event: Event) {
        self.0.push(match event {
            Event::Nothing => NOTHING,
            Event::Added => ADDED,
            Event::Restated(clause) => 2 * clause.index() as u32,
            Event::Deleted(clause) => 2 * clause.index() as u32 + DELETED,
        });
    }

    #[inline]
    pub fn get(&self, row: usize) -> Event {
        match self.0[row] {
            NOTHING => Event::Nothing,
            ADDED => Event::Added,
            code if code % 2 == DELETED => Event::Deleted(ClauseIndex::new(code as usize / 2)),
            code => Event::Restated(ClauseIndex::new(code as usize / 2)),
        }
    }
}
