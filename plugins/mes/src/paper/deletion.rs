//! Deletion (algorithms 1 and 5 of Belov et al.): a member goes if the others imply it.

use resolint_plugin_api::sdk::{Answer, Sat};

use crate::{
    search::Search,
    witness::{Assignment, Rotation, rotate},
};

/// Every call assumes each selector, so only this many members have one at a time.
const SELECTORS: usize = 500;

pub fn deletion(search: &mut Search<'_>, sat: Sat, assignment: &mut Assignment<'_>, rotation: Rotation) {
    super::for_each_chunk(search, sat, SELECTORS, |search, oracle, members| {
        for &member in members {
            if !search.verdicts.is_undecided(member) {
                continue;
            }
            oracle.settle(&search.verdicts);
            oracle.pose_falsifying(&[member], |other| other != member);
            match oracle.solve(&mut search.budget) {
                Answer::Satisfiable => {
                    assignment.move_to(&oracle.model());
                    rotate(assignment, rotation, &mut search.verdicts);
                }
                Answer::Unsatisfiable => {
                    search.verdicts.remove(member);
                    assignment.ignore(member);
                }
                Answer::Unknown => return,
            }
            search.budget.charge(assignment.take_work());
            search.offer_if_due();
        }
    });
}
