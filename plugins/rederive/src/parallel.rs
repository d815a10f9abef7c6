//! Searches for the chains of many lemmas at once.

use resolint_common::{Clauses, Context};
use resolint_plugin_api::{ClauseIndex, Derivation, Lit, work_queue};

use crate::{
    cones::Cost,
    search::{Goal, Search},
};

/// Starting a thread takes as long as a few searches.
const GOALS_PER_THREAD: usize = 8;

#[derive(Clone, Copy)]
enum Change {
    Admit(ClauseIndex),
    Withdraw(ClauseIndex),
}

#[derive(Default)]
struct ThreadSearch {
    /// Made for the first goal that needs it, since it takes several times the memory of the clauses.
    search: Option<Search>,
    /// How many of the changes its search has been told of.
    known_changes: usize,
}

/// A search for each thread, all over the same clauses: the inputs, and the lemmas that are admitted.
pub struct ParallelSearch {
    searches: Vec<ThreadSearch>,
    changes: Vec<Change>,
    most_threads: usize,
    variables: u32,
    input_count: usize,
}

impl ParallelSearch {
    pub fn new(derivation: Derivation<'_>, context: &Context<'_>) -> Self {
        let variables = derivation.highest_variable();
        let literals = derivation.formula.clauses.items().len() + derivation.proof.lemmas.items().len();
        let search_bytes = 4 * literals + 48 * (derivation.clause_count() + Lit::table_len(variables));
        let affordable = (context.parameters.memory_limit / 4 / search_bytes as u64) as usize;
        let most_threads = context.parameters.threads.min(affordable).max(1);
        Self {
            searches: Vec::new(),
            changes: Vec::new(),
            most_threads,
            variables,
            input_count: derivation.input_count(),
        }
    }

    pub fn admit(&mut self, clause: ClauseIndex) {
        self.changes.push(Change::Admit(clause));
    }

    pub fn withdraw(&mut self, clause: ClauseIndex) {
        self.changes.push(Change::Withdraw(clause));
    }

    /// Searches for all the goals. Returns the work done.
    pub fn improve(&mut self, clauses: &Clauses, prices: &[Cost], goals: &mut [Goal]) -> usize {
        let threads = (goals.len() / GOALS_PER_THREAD).clamp(1, self.most_threads);
        self.searches.resize_with(self.searches.len().max(threads), ThreadSearch::default);
        let changes = &self.changes;
        work_queue::map_with(goals.iter_mut(), &mut self.searches[..threads], |own, goal| {
            if !goal.is_searchable() {
                return goal.leave_as_it_is();
            }
            let search = own.search.get_or_insert_with(|| {
                let mut search = Search::new(self.variables);
                (0..self.input_count).for_each(|input| search.admit(clauses, ClauseIndex::new(input)));
                search
            });
            for &change in &changes[std::mem::replace(&mut own.known_changes, changes.len())..] {
                match change {
                    Change::Admit(clause) => search.admit(clauses, clause),
                    Change::Withdraw(clause) => search.withdraw(clauses, clause),
                }
            }
            search.improve(clauses, prices, goal);
        });
        goals.iter().map(|goal| goal.work).sum()
    }
}
