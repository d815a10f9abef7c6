//! Local searches for the witnesses of all undecided members, side by side.
//!
//! The searches get ever longer, for as long as they cost less than the questions to a solver that
//! they save. The members are taken in random order, so the first few stand for the rest. Nothing
//! is removed meanwhile, so whatever one scout finds holds for all.

use resolint_plugin_api::work_queue;

use crate::{
    problem::Member,
    search::Search,
    verdicts::Verdicts,
    witness::{Assignment, LocalSearch},
};

const SCOUTS: usize = 4;
const SHORTEST_SEARCH: u64 = 200;

/// `question_work` is about what it costs to ask a solver instead.
pub fn seek_witnesses(search: &mut Search<'_>, model: &Assignment<'_>, question_work: u64) {
    let mut random = fastrand::Rng::with_seed(search.parameters.seed.wrapping_add(search.budget.spent()));
    let mut scouts: [_; SCOUTS] = std::array::from_fn(|_| Scout::new(model.clone(), random.u64(..)));
    let longer = |&work: &u64| Some(4 * work).filter(|&work| work <= question_work);
    for search_work in std::iter::successors(Some(SHORTEST_SEARCH), longer) {
        let terms = Terms { search_work, question_work, advance: 3 * question_work + 12 * search_work };
        let mut members: Vec<_> = search.verdicts.undecided().collect();
        random.shuffle(&mut members);
        for (number, scout) in scouts.iter_mut().enumerate() {
            scout.queue = members.iter().copied().skip(number).step_by(SCOUTS).collect();
            scout.credit = terms.advance;
        }
        while !search.is_over() && scouts.iter().any(Scout::is_busy) {
            let work = (search.budget.spent() / 64).clamp(10_000, 1_000_000);
            let work = work.min(search.budget.remaining() / SCOUTS as u64 + 1);
            work_queue::map(scouts.iter_mut(), search.parameters.threads, |scout| {
                scout.run(&search.verdicts, terms, work)
            });
            for scout in &mut scouts {
                scout.needed.drain(..).for_each(|member| search.verdicts.keep(member));
                search.budget.charge(std::mem::take(&mut scout.work));
            }
            search.offer_if_due();
        }
    }
}

#[derive(Clone, Copy)]
struct Terms {
    search_work: u64,
    question_work: u64,
    /// How much more a scout may spend than it saves.
    advance: u64,
}

struct Scout<'a> {
    model: Assignment<'a>,
    local_search: LocalSearch,
    queue: Vec<Member>,
    credit: u64,
    needed: Vec<Member>,
    work: u64,
}

impl<'a> Scout<'a> {
    fn new(model: Assignment<'a>, seed: u64) -> Self {
        let local_search = LocalSearch::new(model.problem.variables, seed);
        Self { model, local_search, queue: Vec::new(), credit: 0, needed: Vec::new(), work: 0 }
    }

    fn is_busy(&self) -> bool {
        self.credit > 0 && !self.queue.is_empty()
    }

    fn run(&mut self, shared: &Verdicts, terms: Terms, work: u64) {
        let verdicts = &mut shared.clone();
        while self.work < work
            && self.credit > 0
            && let Some(member) = self.queue.pop()
        {
            if verdicts.is_undecided(member) {
                let needed = self.local_search.seek(&mut self.model, member, terms.search_work, verdicts);
                let saved = if needed.is_empty() { 0 } else { terms.question_work };
                let spent = self.model.take_work();
                self.credit = (self.credit + saved).saturating_sub(spent).min(terms.advance);
                self.needed.extend(needed);
                self.work += spent;
            }
        }
    }
}
