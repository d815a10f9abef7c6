//! Puts literals in an order in which they can be propagated.

use resolint_plugin_api::Lit;
use rustc_hash::FxHashSet;

/// Gives each literal once, after those that it rests on.
#[derive(Default)]
pub(crate) struct PostOrder {
    seen: FxHashSet<Lit>,
    /// Each with whether its premises are above it already.
    stack: Vec<(Lit, bool)>,
}

impl PostOrder {
    pub fn clear(&mut self) {
        self.seen.clear();
        self.stack.clear();
    }

    pub fn require(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.stack.extend(literals.into_iter().map(|literal| (literal, false)));
    }

    /// `reason_of` gives the clause that propagates a literal, or nothing for one that is taken as given.
    pub fn next<'a>(&mut self, reason_of: impl Fn(Lit) -> &'a [Lit]) -> Option<Lit> {
        loop {
            let (literal, is_expanded) = self.stack.pop()?;
            if is_expanded {
                return Some(literal);
            }
            if self.seen.insert(literal) {
                self.stack.push((literal, true));
                self.require(
                    reason_of(literal).iter().filter(|&&other| other != literal).map(|&other| !other),
                );
            }
        }
    }
}
