//! The default algorithm, after the filters.
//!
//! Local search finds the easy witnesses, and backbone pruning removes what one proof can do
//! without. What is left goes to lanes of solvers, a window at a time. Each sweep over the
//! undecided members allows a question more conflicts than the last, so a hard member waits until
//! the easy ones are done, and those often make it easy.

mod claim;
mod lane;
mod pacing;
mod prover;
mod scouts;
mod team;

use resolint_plugin_api::sdk::Sat;

use self::{pacing::Patience, team::Team};
use crate::{
    backbone::Backbone,
    search::Search,
    start::Start,
    witness::{Rotation, rotate},
};

/// Fewer members than this are decided faster one by one than by proving the backbone first.
const FEWEST_TO_PRUNE: usize = 16;

pub fn portfolio<'a>(search: &mut Search<'a>, sat: Sat, start: Start<'a>) {
    let size = search.problem.size();
    let mut assignment = start.assignment;
    let mut backbone = None;
    let mut is_proved = false;
    // Until there is more to go by, the first call shows how hard the formula is.
    let mut patience = Patience::after_first_call(start.work);
    let mut question_work = size / 20 + start.work / 128;
    let mut backbone_work = 50 * size + 4 * start.work;
    if search.unsatisfiable {
        // The failed search for a model often ends at a witness. If rotating it shows that all members
        // are needed, no further solver is loaded, and each would take ten times the formula's memory.
        rotate(&mut assignment, Rotation::Improved, &mut search.verdicts);
        search.budget.charge(assignment.take_work());
    }
    while !search.is_over() {
        if !search.unsatisfiable {
            search.budget.charge(assignment.take_work());
            scouts::seek_witnesses(search, &assignment, question_work);
        }
        let backbone = backbone.get_or_insert_with(|| Backbone::candidates(search, &assignment));
        if !is_proved && search.verdicts.undecided_count() >= FEWEST_TO_PRUNE {
            is_proved = backbone.prune(search, sat, &mut assignment, backbone_work);
        }
        if search.is_over() {
            return;
        }
        let (spent, undecided) = (search.budget.spent(), search.verdicts.undecided_count());
        let kept = assignment.rebuilt(&search.verdicts);
        Team::new(
            (is_proved || search.unsatisfiable).then_some(backbone),
            kept,
            patience,
            question_work,
            search.parameters.seed,
        )
        .sweep(search);
        assignment = assignment.rebuilt(&search.verdicts);
        let sweep_work = search.budget.spent() - spent;
        question_work = sweep_work / undecided as u64;
        backbone_work = backbone_work.max(sweep_work / 4);
        patience = patience.for_next_sweep();
    }
}
