//! The default algorithm, after the filters.
//!
//! Local search finds the easy witnesses, and backbone pruning removes what one proof can do
//! without. What is left goes to lanes of solvers, a window at a time. Each sweep over the
//! undecided members allows a question more conflicts than the last, so a hard member waits until
//! the easy ones are done, and those often make it easy.

mod claim;
mod lane;
mod pacing;
mod team;

use resolint_plugin_api::sdk::Sat;

use self::{pacing::Patience, team::Team};
use crate::{
    backbone::Backbone,
    search::Search,
    start::Start,
    witness::{Assignment, LocalSearch},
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
    let mut question_work = size / 5 + start.work / 32;
    let mut backbone_work = 50 * size + 4 * start.work;
    while !search.is_over() {
        if !search.unsatisfiable {
            seek_witnesses(search, &mut assignment, question_work);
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
            sat,
            (is_proved || search.unsatisfiable).then_some(backbone),
            kept,
            patience,
            question_work,
            search.parameters.seed,
        )
        .sweep(search);
        assignment = assignment.rebuilt(&search.verdicts);
        let sweep_work = search.budget.spent() - spent;
        question_work = 4 * sweep_work / undecided as u64;
        backbone_work = backbone_work.max(sweep_work / 4);
        patience = patience.for_next_sweep();
    }
}

/// Runs ever longer local searches, for as long as they cost less than the questions to a solver
/// that they save. Each takes the members in random order, so its first few stand for the rest.
fn seek_witnesses(search: &mut Search<'_>, model: &mut Assignment<'_>, question_work: u64) {
    let seed = search.parameters.seed.wrapping_add(search.budget.spent());
    let mut local_search = LocalSearch::new(search.problem.variables, seed);
    let mut random = fastrand::Rng::with_seed(seed);
    let lengths =
        std::iter::successors(Some(200), |&work| Some(4 * work).filter(|&work| work <= question_work));
    for work in lengths {
        let advance = 10 * question_work + 50 * work;
        let mut credit = advance;
        let mut members: Vec<_> = search.verdicts.undecided().collect();
        random.shuffle(&mut members);
        for member in members {
            if credit == 0 || search.budget.is_exhausted() {
                break;
            }
            if search.verdicts.is_undecided(member) {
                let found = !local_search.seek(model, member, work, &mut search.verdicts).is_empty();
                let (saved, spent) = (if found { question_work } else { 0 }, model.take_work());
                credit = (credit + saved).saturating_sub(spent).min(advance);
                search.budget.charge(spent);
                search.offer_if_due();
            }
        }
    }
}
