//! Fills in a proof whose rows have known lengths, on two threads.
//!
//! Most of that time goes to getting fresh memory, which two threads do twice as fast.

use std::{ops::Range, thread};

use super::{Hint, Lit, Origin, Proof, Rows};

/// Fewer literals and hints are not worth a thread.
const SMALL: u64 = 1 << 17;

pub(super) struct Layout {
    pub(super) lemma_starts: Vec<u64>,
    pub(super) hint_starts: Vec<u64>,
    pub(super) origins: Vec<Origin>,
}

impl Layout {
    /// `fill` gets some steps, and the room for just their literals and hints.
    pub(super) fn fill(
        self,
        threads: usize,
        fill: impl Fn(Range<usize>, &mut [Lit], &mut [Hint]) + Sync,
    ) -> Proof {
        let Self { lemma_starts, hint_starts, origins } = self;
        let steps = lemma_starts.len() - 1;
        let items_before = |step: usize| lemma_starts[step] + hint_starts[step];
        // Zeros come from the system untouched, so that each thread pays for its own part.
        let zeros = |starts: &[u64]| vec![0_u32; starts[steps] as usize].into_iter();
        let mut literals: Vec<_> = zeros(&lemma_starts).map(Lit::from_code).collect();
        let mut hints: Vec<_> = zeros(&hint_starts).map(Hint::from_code).collect();
        if threads < 2 || items_before(steps) < SMALL {
            fill(0..steps, &mut literals, &mut hints);
        } else {
            let middle = (0..steps).take_while(|&step| 2 * items_before(step) < items_before(steps)).count();
            let literals = literals.split_at_mut(lemma_starts[middle] as usize);
            let hints = hints.split_at_mut(hint_starts[middle] as usize);
            thread::scope(|scope| {
                scope.spawn(|| fill(middle..steps, literals.1, hints.1));
                fill(0..middle, literals.0, hints.0);
            });
        }
        Proof {
            lemmas: Rows::laid_out(literals, lemma_starts),
            hints: Rows::laid_out(hints, hint_starts),
            origins,
        }
    }
}
