//! The form in which the rules read a clause.

use resolint_plugin_api::{Hint, Lit};

/// Fills up short clauses. It is of no variable, and always false.
pub(crate) const FILLER: Lit = Lit::from_code(0);

pub(crate) type Quad = [Lit; 4];

/// Most cited clauses fit in `head`, and then take no branch that depends on their length.
#[derive(Clone, Copy)]
pub(crate) struct Clause<'a> {
    pub head: Quad,
    pub tail: &'a [Lit],
}

impl<'a> Clause<'a> {
    #[inline]
    pub fn new(literals: &'a [Lit]) -> Self {
        // The weights of a longer clause could add up to anything.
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
