//! The algorithms of Belov, Janota, Lynce and Marques-Silva, "Algorithms for computing minimal
//! equivalent subformulas", each on its own: no filters, one thread, members in the file's order.

mod chunks;
mod deletion;
mod insertion;

pub use chunks::chunks;
pub use deletion::deletion;
pub use insertion::{dichotomic, insertion};
use resolint_plugin_api::sdk::Sat;

use crate::{oracle::Oracle, problem::Member, search::Search};

fn oracle_for<'a>(search: &mut Search<'a>, sat: Sat, window: &[Member]) -> Oracle<'a> {
    let mut oracle = Oracle::new(sat, search.parameters.seed, search.problem, &search.verdicts, window);
    search.budget.charge(oracle.work());
    oracle
}

/// Calls `decide` on each chunk of the undecided members, with an oracle that has it as its window.
fn for_each_chunk<'a>(
    search: &mut Search<'a>,
    sat: Sat,
    chunk_size: usize,
    mut decide: impl FnMut(&mut Search<'a>, &mut Oracle<'a>, &[Member]),
) {
    let mut members = search.problem.members();
    while !search.is_over() {
        let undecided = members.by_ref().filter(|&member| search.verdicts.is_undecided(member));
        let chunk: Vec<_> = undecided.take(chunk_size).collect();
        if chunk.is_empty() {
            return;
        }
        let mut oracle = oracle_for(search, sat, &chunk);
        decide(search, &mut oracle, &chunk);
    }
}
