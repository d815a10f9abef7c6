//! The form in which the rules read a clause.

use resolint_plugin_api::{Hint, Lit};

/// Pads a clause to a multiple of four literals. It belongs to the unused variable 0 and always counts
/// as false, so it does not change what the clause means.
pub(crate) const FILLER: Lit = Lit::from_code(0);

/// The rules read literals four at a time.
pub(crate) type Quad = [Lit; 4];

/// A clause, split into its first four literals, padded if need be, and the rest. Most cited clauses have at
/// most four, so they are all read by the same instructions, with no branch on their length to mispredict.
#[derive(Clone, Copy)]
pub(crate) struct Clause<'a> {
    pub head: Quad,
    pub tail: &'a [Lit],
}

impl<'a> Clause<'a> {
    #[inline]
    pub fn new(literals: &'a [Lit]) -> Self {
        // `step.rs` counts the open literals of a clause by adding up weights below 2^33. For a longer
        // clause that sum could overflow, and then look like that of a unit or a conflict.
        assert!(literals.len() < 1 << 30, "a clause is too long");
        let head = [0, 1, 2, 3].map(|position| {
            let Some(last) = literals.len().checked_sub(1) else { return FILLER };
            std::hint::select_unpredictable(position <= last, literals[position.min(last)], FILLER)
        });
        Self { head, tail: &literals[literals.len().min(head.len())..] }
    }

    pub fn literals(self) -> impl Iterator<Item = Lit> {
        self.head.into_iter().chain(self.tail.iter().copied()).filter(|&literal| literal != FILLER)
    }
}

/// The clauses that a step may cite.
pub(crate) trait Clauses {
    fn get(&self, hint: Hint) -> Option<Clause<'_>>;
}
