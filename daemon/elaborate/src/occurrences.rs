//! Finds RAT candidates.

use resolint_plugin_api::{ClauseIndex, Lit};

use crate::clauses::Clauses;

/// For each literal, clauses that hold it. Dead ones leave when their list is next read, or would have to grow.
pub(crate) struct Occurrences(Vec<Vec<ClauseIndex>>);

impl Occurrences {
    pub fn new(clauses: Clauses<'_>, variables: u32, is_listed: impl Fn(ClauseIndex) -> bool) -> Self {
        let mut occurrences = Self(vec![Vec::new(); Lit::table_len(variables)]);
        for clause in (0..clauses.len()).map(ClauseIndex::new).filter(|&clause| is_listed(clause)) {
            occurrences.add(clauses, clause, |_| true);
        }
        occurrences
    }

    pub fn add(&mut self, clauses: Clauses<'_>, clause: ClauseIndex, is_live: impl Fn(ClauseIndex) -> bool) {
        for literal in clauses.literals(clause) {
            let list = &mut self.0[literal.index()];
            if list.len() == list.capacity() {
                list.retain(|&listed| is_live(listed));
                list.reserve(list.len() / 2);
            }
            list.push(clause);
        }
    }

    /// Whether some live clause has `literal`.
    pub fn any_live(&mut self, literal: Lit, is_live: impl Fn(ClauseIndex) -> bool) -> bool {
        let list = &mut self.0[literal.index()];
        while list.pop_if(|clause| !is_live(*clause)).is_some() {}
        !list.is_empty()
    }

    /// The live clauses with `literal`, perhaps with repeats. A clause that is dead must stay so.
    pub fn live_in_any_order(
        &mut self,
        literal: Lit,
        is_live: impl Fn(ClauseIndex) -> bool,
    ) -> &[ClauseIndex] {
        let list = &mut self.0[literal.index()];
        list.retain(|&clause| is_live(clause));
        list
    }

    /// The same, ascending and each once.
    pub fn live(&mut self, literal: Lit, is_live: impl Fn(ClauseIndex) -> bool) -> Vec<ClauseIndex> {
        self.live_in_any_order(literal, is_live);
        let list = &mut self.0[literal.index()];
        list.sort();
        list.dedup();
        list.clone()
    }
}
