//! Searches a long clause from where the last search of it ended.
//!
//! Propagation asks a clause again and again for a literal that is not false. If each search starts at
//! the front, it passes all that have become false so far, and n literals take n² steps. Going round
//! from the last find takes linear time.

use std::collections::HashMap;

use resolint_plugin_api::{ClauseIndex, Lit};

/// For each long clause that has been searched, the position of the last find.
#[derive(Default)]
pub struct Cursors(HashMap<ClauseIndex, usize>);

impl Cursors {
    /// Up to this many literals are searched from the front. With 128, looking up the cursors made
    /// subsumption a tenth slower on a proof with long lemmas.
    pub const SHORT: usize = 512;

    /// The position of some wanted literal among `literals`, which belong to `clause`.
    #[inline]
    pub fn find(
        &mut self,
        clause: ClauseIndex,
        literals: &[Lit],
        is_wanted: impl Fn(Lit) -> bool,
    ) -> Option<usize> {
        if literals.len() > Self::SHORT {
            return self.resume(clause, literals, is_wanted);
        }
        literals.iter().position(|&literal| is_wanted(literal))
    }

    #[cold]
    #[inline(never)]
    fn resume(
        &mut self,
        clause: ClauseIndex,
        literals: &[Lit],
        is_wanted: impl Fn(Lit) -> bool,
    ) -> Option<usize> {
        let search = |part: &[Lit]| part.iter().position(|&literal| is_wanted(literal));
        let cursor = self.0.entry(clause).or_default();
        let (before, after) = literals.split_at(*cursor);
        *cursor = search(after).map(|position| before.len() + position).or_else(|| search(before))?;
        Some(*cursor)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn ruling_out_one_find_after_another_takes_linear_time() {
        let literals: Vec<_> = (1..=4000).map(Lit::from_dimacs).collect();
        let (mut cursors, clause, reads) = (Cursors::default(), ClauseIndex::new(7), Cell::new(0));
        assert_eq!(cursors.find(clause, &literals, |literal| literal == literals[600]), Some(600));
        let mut is_open = vec![true; Lit::table_len(4000)];
        while let Some(position) = cursors.find(clause, &literals, |literal| {
            reads.set(reads.get() + 1);
            is_open[literal.index()]
        }) {
            is_open[literals[position].index()] = false;
        }
        assert!(literals.iter().all(|literal| !is_open[literal.index()]));
        assert!(reads.get() <= 3 * literals.len(), "{reads:?}");
    }
}
