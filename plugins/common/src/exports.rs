//! Lets the algorithms for refutations work on a window of one.
//!
//! A window derives no empty clause, but the lemmas that later windows cite. So it ends with a step
//! that is no chain: its hints list those lemmas, and its own lemma is [`EXPORTS`]. An algorithm carries
//! that step over hint for hint, and may put only a subset in the place of a lemma that it lists.

use resolint_plugin_api::Lit;

/// A literal of the unused variable 0, which no real lemma has.
pub const EXPORTS: [Lit; 1] = [Lit::from_code(0)];

#[inline]
pub fn is_exports(lemma: &[Lit]) -> bool {
    lemma.first() == EXPORTS.first()
}
