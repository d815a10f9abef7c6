use std::{sync::Mutex, thread};

use resolint_common::{Clauses, Context};
use resolint_plugin_api::{ClauseIndex, Derivation, Lit};

use crate::search::{Cost, Goal, Search};

/// Starting a thread takes as long as a few searches.
const GOALS_PER_THREAD: usize = 8;

#[derive(Clone, Copy)]
enum Change {
    Admit(ClauseIndex),
    Withdraw(ClauseIndex),
}

struct Member {
    search: Search,
    /// How many of the changes its search has been told of.
    known_changes: usize,
}

/// A search for each thread, all over the same clauses.
pub struct Crew {
    members: Vec<Member>,
    changes: Vec<Change>,
    most_members: usize,
    variables: u32,
}

impl Crew {
    pub fn new(derivation: Derivation<'_>, context: &Context<'_>) -> Self {
        let variables = derivation.highest_variable();
        let literals = derivation.formula.clauses.items().len() + derivation.proof.lemmas.items().len();
        let member_bytes = 4 * literals + 48 * (derivation.clause_count() + Lit::table_len(variables));
        let affordable = (context.parameters.memory_limit / 4 / member_bytes as u64) as usize;
        let most_members = context.parameters.threads.min(affordable).max(1);
        Self { members: Vec::new(), changes: Vec::new(), most_members, variables }
    }

    pub fn admit(&mut self, clause: ClauseIndex) {
        self.changes.push(Change::Admit(clause));
    }

    pub fn withdraw(&mut self, clause: ClauseIndex) {
        self.changes.push(Change::Withdraw(clause));
    }

    /// Searches for all the goals. Returns the work done.
    pub fn improve(&mut self, clauses: &Clauses, prices: &[Cost], goals: &mut [Goal]) -> usize {
        let threads = (goals.len() / GOALS_PER_THREAD).clamp(1, self.most_members);
        while self.members.len() < threads {
            self.members.push(Member { search: Search::new(self.variables), known_changes: 0 });
        }
        let (unclaimed, changes) = (Mutex::new(goals.iter_mut()), &self.changes);
        let claim = || unclaimed.lock().ok()?.next();
        let work = |member: &mut Member| {
            for &change in &changes[std::mem::replace(&mut member.known_changes, changes.len())..] {
                match change {
                    Change::Admit(clause) => member.search.admit(clauses, clause),
                    Change::Withdraw(clause) => member.search.withdraw(clauses, clause),
                }
            }
            while let Some(goal) = claim() {
                member.search.improve(clauses, prices, goal);
            }
        };
        let (own, others) = self.members[..threads].split_at_mut(1);
        thread::scope(|scope| {
            for member in others {
                // If the system refuses a thread, the others take its goals.
                _ = thread::Builder::new().spawn_scoped(scope, || work(member));
            }
            work(&mut own[0]);
        });
        goals.iter().map(|goal| goal.work).sum()
    }
}
