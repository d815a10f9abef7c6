//! Chooses the passes of each round by what they have been gaining for their work.
//!
//! While the proof shrinks fast, a round is one turn, and the pass has all threads: every step builds
//! on the last. Once the gains are small, trying several things is worth more, and a round has a turn
//! in each lane.

/// The work limit of a pass's first turn, for each hint and literal of the proof and on top of that.
const SLICE_PER_ITEM: u64 = 400;
const BASE_SLICE: u64 = 2_000_000;
/// A turn needs about this much work for each hint and literal to get anywhere.
const LEAST_TURN_PER_ITEM: u64 = 40;
/// What others have gained since a pass last ran opens chances for it too: about one in this many.
const SPILLOVER: u64 = 100;
/// Gains below one in this many are small.
const SMALL_GAIN: u64 = 100;
/// The search has converged if all but the first third of its work gained little.
const CONVERGENCE_FACTOR: u64 = 3;
/// Until it has done the work of this many first turns, a search may just have been unlucky.
const LEAST_SLICES: u64 = 20;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Turn {
    pub pass: usize,
    pub work_limit: u64,
}

/// What came of a turn.
#[derive(Clone, Copy, Default, Debug)]
pub(super) struct Yield {
    pub gain: u64,
    pub work: u64,
    /// The figures stayed the same, but fewer clauses are live at once.
    pub lowered_peak: bool,
    pub complete: bool,
    pub failed: bool,
}

#[derive(Clone, Copy, Default)]
struct History {
    /// `None` before the first turn.
    last: Option<Yield>,
    /// The best proof's cost after its last round.
    cost: u64,
    /// How many times its work limit has been doubled.
    doublings: u32,
    /// How many turns in a row have gained nothing.
    misses: u32,
    lowers_peak: bool,
}

pub(super) struct Turns {
    histories: Vec<History>,
    cost: u64,
    /// The work and the cost at the start and after each round.
    course: Vec<(u64, u64)>,
}

impl Turns {
    pub fn new(passes: usize, cost: u64) -> Self {
        Self { histories: vec![History::default(); passes], cost, course: vec![(0, cost)] }
    }

    pub fn work(&self) -> u64 {
        self.course.last().map_or(0, |&(work, _)| work)
    }

    /// At most `lanes` turns on a proof of `items`; none once there is nothing left to gain.
    pub fn next_round(&self, lanes: usize, items: u64, work_left: u64) -> Vec<Turn> {
        let (slice, least) = (BASE_SLICE + SLICE_PER_ITEM * items, LEAST_TURN_PER_ITEM * items);
        let mut ranked: Vec<_> =
            (0..self.histories.len()).filter_map(|pass| Some((self.promise(pass)?, pass))).collect();
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        if let Some(pass) = self.histories.iter().position(|history| history.last.is_none()) {
            // A first turn is promised, even if earlier passes have used up the work.
            return vec![Turn { pass, work_limit: slice.min(work_left.max(least)) }];
        }
        if work_left < least {
            return Vec::new();
        }
        let late_gain = self.gained_since(self.work() / CONVERGENCE_FACTOR);
        if late_gain * SMALL_GAIN <= self.cost && self.work() > LEAST_SLICES * slice {
            return Vec::new();
        }
        let is_slow = self.work() > slice && self.gained_since(self.work() - slice) * SMALL_GAIN <= self.cost;
        let lanes = if is_slow && work_left / slice >= lanes as u64 { lanes } else { 1 };
        // Only a pass that ran out of work can be expected to find more with another seed.
        let unfinished =
            ranked.iter().filter(|(_, pass)| self.histories[*pass].last.is_some_and(|last| !last.complete));
        let turn = |&(_, pass): &(f64, usize)| {
            let work_limit = slice.saturating_mul(1 << self.histories[pass].doublings);
            Turn { pass, work_limit: work_limit.min(work_left / lanes as u64) }
        };
        ranked.iter().take(lanes.div_ceil(2)).chain(unfinished.cycle()).take(lanes).map(turn).collect()
    }

    /// The gain that a pass can be expected to make for each unit of work; `None` if it has no chance.
    fn promise(&self, pass: usize) -> Option<f64> {
        let history = &self.histories[pass];
        let last = history.last.filter(|last| !last.failed)?;
        let gained_since = history.cost - self.cost;
        if last.complete && last.gain == 0 && gained_since == 0 {
            return None;
        }
        // A pass that finished has taken most of what there was for it.
        let own =
            if last.complete { last.gain as f64 / 4.0 } else { last.gain as f64 + self.cost as f64 / 1000.0 };
        let hope = own + gained_since as f64 / SPILLOVER as f64;
        Some(hope / last.work.max(1) as f64 / f64::from(1 + history.misses).powi(2))
    }

    /// The gain of the rounds that ended after `work` was done.
    fn gained_since(&self, work: u64) -> u64 {
        let (_, cost) = self.course[self.course.partition_point(|&(done, _)| done <= work) - 1];
        cost - self.cost
    }

    /// `cost` is that of the best proof after the round.
    pub fn learn(&mut self, round: &[Turn], yields: &[Yield], cost: u64) {
        self.cost = cost;
        let work = yields.iter().fold(self.work(), |work, each| work.saturating_add(each.work));
        self.course.push((work, cost));
        for (pass, history) in self.histories.iter_mut().enumerate() {
            let own = round.iter().zip(yields).filter(|(turn, _)| turn.pass == pass).map(|(_, each)| *each);
            let Some(best) = own.max_by_key(|each| (each.failed, each.gain)) else { continue };
            if best.gain == 0 && !best.complete {
                history.doublings = (history.doublings + 1).min(4);
            }
            history.misses = if best.gain == 0 { history.misses + 1 } else { 0 };
            history.lowers_peak |= best.lowered_peak;
            (history.last, history.cost) = (Some(best), cost);
        }
    }

    /// The passes that gain only in the peak of live clauses, which each later gain may have undone.
    pub fn finishing_passes(&self) -> impl Iterator<Item = usize> {
        let is_due = |history: &History| history.lowers_peak && history.cost > self.cost;
        (0..self.histories.len()).filter(move |&pass| is_due(&self.histories[pass]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays rounds against passes that are functions of the cost. Gives each pass's turns, and the widest round.
    fn play(passes: &[&dyn Fn(u64) -> Yield]) -> (Vec<u32>, usize) {
        let (mut cost, mut counts, mut widest) = (1_000_000, vec![0; passes.len()], 0);
        let mut turns = Turns::new(passes.len(), cost);
        for _ in 0..10_000 {
            let round = turns.next_round(4, 1000, u64::MAX);
            let yields: Vec<_> = round.iter().map(|turn| passes[turn.pass](cost)).collect();
            let Some(gain) = yields.iter().map(|each| each.gain).max() else { return (counts, widest) };
            round.iter().for_each(|turn| counts[turn.pass] += 1);
            (cost, widest) = (cost - gain, widest.max(round.len()));
            turns.learn(&round, &yields, cost);
        }
        panic!("the turns never end");
    }

    fn search(cost: u64) -> Yield {
        Yield { gain: (cost - 500_000) / 10, work: 2_000_000, ..Yield::default() }
    }

    #[test]
    fn turns_go_to_the_pass_that_gains_and_end_when_it_converges() {
        let idle = |_| Yield { work: 2_000_000, complete: true, ..Yield::default() };
        let (counts, widest) = play(&[&idle, &search]);
        assert!(counts[1] > 3 * counts[0], "{counts:?}");
        assert_eq!(widest, 4);
    }

    #[test]
    fn without_work_left_only_first_turns_are_taken() {
        let mut turns = Turns::new(2, 1000);
        for pass in 0..2 {
            let round = turns.next_round(1, 1000, 0);
            assert_eq!(round, [Turn { pass, work_limit: LEAST_TURN_PER_ITEM * 1000 }]);
            turns.learn(&round, &[Yield { work: 1, ..Yield::default() }], 1000);
        }
        assert_eq!(turns.next_round(1, 1000, 0), []);
    }

    #[test]
    fn a_pass_that_failed_gets_no_second_turn() {
        let broken = |cost| Yield { failed: true, ..search(cost) };
        assert_eq!(play(&[&broken, &search]).0[0], 1);
    }

    #[test]
    fn passes_that_finish_without_a_gain_run_once() {
        let idle = |_| Yield { work: 1, complete: true, ..Yield::default() };
        assert_eq!(play(&[&idle, &idle]), (vec![1, 1], 1));
    }
}
