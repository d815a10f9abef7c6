//! Keeps the main pass and the helper in step, so that the result is the same on one thread and on two.
//!
//! Both work in rounds of equal counted work, and exchange their news after each. The helper's round answers a request
//! from a fixed number of rounds before. So neither waits while the other is a little late, and what each knows never
//! depends on the clock.

use std::{collections::VecDeque, sync::mpsc};

use resolint_plugin_api::{ClauseIndex, Hint};
use resolint_system::cores::side_by_side;

use super::helper::{Found, Helper, Request};
use crate::{
    Interruption, Options,
    engine::Engine,
    pace::{Pace, SEARCH},
};

/// How many rounds the helper may be ahead of the requests.
const LAG: usize = 4;

/// The main pass's end of the exchange.
pub(super) struct Rounds<'a> {
    exchange: &'a mut dyn FnMut(Request) -> Found,
    round_work: u64,
    /// The helper has passed the rows from this one on.
    frontier: usize,
    found: VecDeque<Found>,
    /// How many steps of the first of `found` have been taken.
    taken: usize,
    // Of the present round:
    start: u64,
    new_core: Vec<ClauseIndex>,
}

/// Runs the main pass on this thread, and the helper on another one or between its rounds.
pub(super) fn with_helper<T>(
    mut helper: Helper<'_>,
    options: Options,
    main: impl FnOnce(Rounds<'_>) -> T,
) -> T {
    let position = helper.position();
    let first_requests = (0..LAG).map(|_| Request { position, new_core: Vec::new() });
    let run = |exchange: &mut dyn FnMut(Request) -> Found| {
        let (round_work, found, new_core) = (options.sharing.round_work, VecDeque::new(), Vec::new());
        main(Rounds { exchange, round_work, frontier: position, found, taken: 0, start: 0, new_core })
    };
    if options.threads < 2 {
        let (mut requests, mut answers) = (Vec::from_iter(first_requests), VecDeque::new());
        return run(&mut |request| {
            requests.push(request);
            // Several rounds in a row find more of their data in the cache.
            if answers.is_empty() {
                answers.extend(requests.drain(..).map(|request| helper.run_round(request)));
            }
            answers.pop_front().unwrap_or_default()
        });
    }
    let ((to_helper, requests), (to_main, answers)) = (mpsc::channel(), mpsc::channel());
    let ask = move || {
        run(&mut |request| {
            // A helper that has panicked gives no answer, and its panic comes back when it is joined.
            _ = to_helper.send(request);
            receive(&answers).unwrap_or_default()
        })
    };
    let answer = move || {
        first_requests
            .chain(std::iter::from_fn(|| receive(&requests)))
            .try_for_each(|request| to_main.send(helper.run_round(request)))
    };
    side_by_side(ask, answer).0
}

/// The wait is mostly shorter than it takes to put a thread to sleep and wake it again, so polling first saves 5%.
fn receive<T>(channel: &mpsc::Receiver<T>) -> Option<T> {
    const POLLS: usize = 1000;
    let poll = |_| channel.try_recv().inspect_err(|_| std::thread::yield_now()).ok();
    (0..POLLS).find_map(poll).or_else(|| channel.recv().ok())
}

impl Rounds<'_> {
    /// Ends the round if its work is done, and waits until the helper has passed `row`.
    #[inline]
    pub fn reach(
        &mut self,
        row: usize,
        engine: &mut Engine<'_>,
        pace: &mut Pace<'_>,
    ) -> Result<(), Interruption> {
        while self.frontier > 0 && (row < self.frontier || engine.work() - self.start >= self.round_work) {
            self.start = engine.work();
            let found =
                (self.exchange)(Request { position: row + 1, new_core: std::mem::take(&mut self.new_core) });
            found.new_core.iter().for_each(|&clause| _ = engine.move_to_core(clause));
            pace.spend(SEARCH * (1 + found.rows.len()))?;
            self.frontier = found.position;
            self.found.extend(Some(found).filter(|found| !found.rows.is_empty()));
        }
        Ok(())
    }

    /// The reversed hints of the lemma, if the helper has found them. Otherwise the caller has to.
    pub fn found_hints(&mut self, row: usize) -> Option<&[Hint]> {
        while let Some(found) = self.found.front() {
            match found.rows.get(self.taken).map(|&next| next as usize) {
                None => (self.taken, _) = (0, self.found.pop_front()),
                Some(next) if next > row => self.taken += 1,
                Some(next) if next == row => return Some(&self.found[0].reversed_hints[self.taken]),
                Some(_) => break,
            }
        }
        None
    }

    pub fn note_new_core(&mut self, clause: ClauseIndex) {
        if self.frontier > 0 {
            self.new_core.push(clause);
        }
    }
}
