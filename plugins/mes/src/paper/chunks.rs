//! The reduction to group-MUS, a chunk at a time (sections 3.3 and 3.4 of Belov et al.).
//!
//! The chunk is unsatisfiable together with the other clauses and its own negation, and a minimal
//! part of it that still is implies all of it. Unlike in deletion, each core therefore removes
//! every member outside it: clause-set refinement. With one chunk this is the whole reduction.

use resolint_plugin_api::sdk::{Answer, Sat};

use crate::{
    search::Search,
    witness::{Assignment, Rotation, rotate},
};

pub fn chunks(search: &mut Search<'_>, sat: Sat, assignment: &mut Assignment<'_>, chunk_size: usize) {
    super::for_each_chunk(search, sat, chunk_size, |search, oracle, chunk| {
        let mut working = chunk.to_vec();
        while let Some(&member) = working.first() {
            oracle.settle(&search.verdicts);
            // The working members imply the removed ones, so only they need to be negated.
            oracle.pose_falsifying(&working, |other| other != member);
            match oracle.solve(&mut search.budget) {
                Answer::Satisfiable => {
                    assignment.move_to(&oracle.model());
                    rotate(assignment, Rotation::Improved, &mut search.verdicts);
                }
                Answer::Unsatisfiable => {
                    for unused in oracle.split_by_core().1.into_iter().chain([member]) {
                        search.verdicts.remove(unused);
                        assignment.ignore(unused);
                    }
                }
                Answer::Unknown => return,
            }
            working.retain(|&member| search.verdicts.is_undecided(member));
            search.budget.charge(assignment.take_work());
            search.offer_if_due();
        }
    });
}
