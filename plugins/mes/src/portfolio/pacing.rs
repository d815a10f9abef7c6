//! How a lane shares its work among its methods. All of it goes by counted work, never by time.

/// How many conflicts a question gets before it is put off.
#[derive(Clone, Copy)]
pub struct Patience {
    conflicts: u64,
    /// Within a sweep, `conflicts` does not grow past about this.
    ceiling: u64,
    put_off_in_a_row: u32,
}

impl Patience {
    pub fn after_first_call(work: u64) -> Self {
        Self { conflicts: 50, ceiling: work / 300, put_off_in_a_row: 0 }
    }

    pub fn for_next_sweep(self) -> Self {
        Self { conflicts: self.conflicts.saturating_mul(8), ceiling: self.ceiling.saturating_mul(4), ..self }
    }

    pub fn conflicts(self) -> u64 {
        self.conflicts
    }

    /// Where no question is easy, putting them off only wastes the work done on them.
    pub fn note(&mut self, answered: bool) {
        self.put_off_in_a_row = if answered { 0 } else { self.put_off_in_a_row + 1 };
        if self.put_off_in_a_row >= 2 && self.conflicts < self.ceiling {
            (self.conflicts, self.put_off_in_a_row) = (2 * self.conflicts, 0);
        }
    }
}

/// Tries a method ever more rarely while it gains nothing.
#[derive(Default)]
pub struct Backoff {
    pause: u64,
    waited: u64,
}

impl Backoff {
    pub fn is_due(&mut self) -> bool {
        self.waited += 1;
        self.waited > self.pause
    }

    pub fn note(&mut self, gained: bool) {
        self.pause = if gained { 0 } else { self.pause + self.pause / 2 + 1 };
        self.waited = 0;
    }
}

/// Pays for local search with the solver's work that it saves, and a small share of the rest.
pub struct SearchAccount {
    /// A moving average of what a witness from the solver costs.
    witness_work: u64,
    balance: i64,
}

impl SearchAccount {
    pub fn new(witness_work: u64) -> Self {
        Self { witness_work, balance: 0 }
    }

    /// The work that the next local search may take, if there is to be one.
    pub fn allowance(&self) -> Option<u64> {
        (self.balance > 0).then_some(self.witness_work / 8)
    }

    pub fn note_search(&mut self, work: u64, found: bool) {
        self.balance += if found { self.witness_work as i64 } else { 0 } - work as i64;
    }

    pub fn note_question(&mut self, work: u64, found: bool) {
        self.balance += work as i64 / 16;
        if found {
            self.witness_work = (7 * self.witness_work + work) / 8;
        }
    }
}
