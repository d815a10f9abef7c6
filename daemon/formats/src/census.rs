//! Counts what a job would have to keep of a file.

/// Says whether a job may go on with so much.
pub(crate) type Fits = dyn Fn(Census) -> bool + Send + Sync;

/// The size of a file as far as it has been read. Of a proof, the formula's clauses are no part.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Census {
    /// Clauses or lemmas, and in formats without ids also deletions.
    pub steps: u64,
    /// Their literals and hints, but not the literals of deletions.
    pub numbers: u64,
    /// The most clauses that were live at once, and the most literals that those had.
    pub peak_clauses: u64,
    pub peak_literals: u64,
    live_clauses: u64,
    live_literals: u64,
}

impl Census {
    /// Of clauses that are never deleted.
    pub fn all_live(clauses: usize, literals: usize) -> Self {
        let (clauses, literals) = (clauses as u64, literals as u64);
        Self {
            steps: clauses,
            numbers: literals,
            peak_clauses: clauses,
            peak_literals: literals,
            live_clauses: clauses,
            live_literals: literals,
        }
    }

    #[inline]
    pub fn add(&mut self, literals: usize, hints: usize) {
        self.steps += 1;
        self.numbers += (literals + hints) as u64;
        self.live_clauses += 1;
        self.live_literals += literals as u64;
        self.peak_clauses = self.peak_clauses.max(self.live_clauses);
        self.peak_literals = self.peak_literals.max(self.live_literals);
    }

    /// A clause with so many literals is no longer live.
    #[inline]
    pub fn delete(&mut self, literals: usize) {
        self.live_clauses = self.live_clauses.saturating_sub(1);
        self.live_literals = self.live_literals.saturating_sub(literals as u64);
    }

    /// As [`Self::delete`], where that is a step of its own.
    #[inline]
    pub fn add_deletion(&mut self, literals: usize) {
        self.steps += 1;
        self.delete(literals);
    }
}
