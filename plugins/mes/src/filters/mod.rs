//! Redundancy that shows without a SAT solver.

mod propagation;
mod subsumption;

pub use subsumption::Subsumption;

use crate::search::Search;

/// Removes what the filters find, and returns the removals that one other clause explains.
pub fn run(search: &mut Search<'_>) -> Vec<Subsumption> {
    // Among groups, propagation finds the same and respects their bounds.
    let subsumptions = if search.problem.grouped { Vec::new() } else { subsumption::remove_subsumed(search) };
    propagation::remove_implied(search);
    subsumptions
}

/// A filter gives up after this much work, so that it stays linear in the formula's size.
fn allowance(search: &Search<'_>) -> u64 {
    search.budget.spent() + 20_000_000 + 200 * search.problem.size()
}
