//! What is asked of an elaboration.

use std::num::NonZeroUsize;

/// How the rows of an unelaborated proof justify each other.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Calculus {
    /// DRAT, DRUP and FRAT: a lemma follows from the clauses that are live at its row.
    Clausal,
    /// TraceCheck: a lemma follows from the rows it cites, wherever they stand.
    Trace,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Also checks the lemmas that the empty clause does not need, from the first on. A proof that is kept has them too.
    pub all_steps: bool,
    /// Carries out deletions of units and reasons, which are otherwise ignored.
    pub strict_deletions: bool,
    /// Checking ends once this many failures are known.
    pub failure_limit: NonZeroUsize,
    /// Two are used at most, and the result does not depend on it.
    pub threads: usize,
    pub sharing: Sharing,
    /// The literals and hints that a proof which is kept may have.
    pub most_numbers: Option<usize>,
}

/// How the search for hints is shared with a helper. The hints depend on it; only tests have reason to change it.
#[derive(Clone, Copy, Debug)]
pub struct Sharing {
    /// A shorter proof gets no helper.
    pub least_rows: usize,
    /// The work between two exchanges, in units of about a nanosecond.
    pub round_work: u64,
}

impl Default for Options {
    fn default() -> Self {
        let sharing = Sharing { least_rows: 20_000, round_work: 300_000 };
        Self {
            all_steps: false,
            strict_deletions: false,
            failure_limit: NonZeroUsize::MIN,
            threads: 1,
            sharing,
            most_numbers: None,
        }
    }
}
