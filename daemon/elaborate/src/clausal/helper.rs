//! A second backward pass, which goes ahead of the main one and finds the hints of lemmas that are known to be needed.
//!
//! It has an engine of its own. It skips as many lemmas as the main pass can check meanwhile, and leaves to it those that
//! are not RUP, and those whose need shows too late. So no lemma is checked twice, and none in vain.

use std::collections::VecDeque;

use resolint_plugin_api::{ClauseIndex, Hint, Rows};

use super::{
    check::Check,
    events::{Event, Events},
};
use crate::{
    Interruption,
    clauses::{Clauses, LiteralSet},
    engine::{Change, Engine, Fact},
    trail::Chain,
};

/// The helper skips lemmas until the main pass has enough of them for this many rounds. That must be more than the rounds
/// which its news take, so that a main pass which runs out of work gets more.
const ROUNDS_OF_SKIPPED: f32 = 8.0;
/// The weight of the latest round in the average of the main pass's speed.
const SMOOTHING: f32 = 0.125;
/// The helper waits when it is this many lemmas ahead, where it would know too little of what is needed.
const LONGEST_LEAD: usize = 3000;

/// What the main pass tells after each of its rounds.
pub(super) struct Request {
    /// It has undone the rows from this one on.
    pub position: usize,
    pub new_core: Vec<ClauseIndex>,
}

/// What the helper has found in a round.
#[derive(Default)]
pub(super) struct Found {
    /// It has undone the rows from this one on.
    pub position: usize,
    pub new_core: Vec<ClauseIndex>,
    /// Descending.
    pub rows: Vec<u32>,
    pub reversed_hints: Rows<Hint>,
}

pub(super) struct Helper<'a> {
    clauses: Clauses<'a>,
    events: &'a Events,
    all_steps: bool,
    round_work: u64,
    engine: Engine<'a>,
    position: usize,
    /// The rows of the lemmas that it has passed and the main pass has not, and the needed ones among them that it skipped.
    lead: VecDeque<usize>,
    skipped: VecDeque<usize>,
    /// How many skipped lemmas the main pass takes in a round.
    speed: f32,
    lemma: LiteralSet,
    chain: Chain,
}

impl<'a> Helper<'a> {
    pub fn new(check: &Check<'a, '_>) -> Self {
        Self {
            clauses: check.clauses,
            events: check.events,
            all_steps: check.options.all_steps,
            round_work: check.options.sharing.round_work,
            engine: check.engine.clone(),
            position: check.events.len(),
            lead: VecDeque::new(),
            skipped: VecDeque::new(),
            speed: 0.0,
            lemma: LiteralSet::new(check.variables),
            chain: Chain::default(),
        }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn run_round(&mut self, request: Request) -> Found {
        let start = self.engine.work();
        request.new_core.iter().for_each(|&clause| _ = self.engine.move_to_core(clause));
        let had_to_wait = self.lead.len() >= LONGEST_LEAD;
        let [_, taken] = [&mut self.lead, &mut self.skipped]
            .map(|rows| rows.drain(..rows.partition_point(|&row| row >= request.position)).len());
        self.speed += SMOOTHING * (taken as f32 - self.speed);
        // Then the main pass has more than its share.
        if had_to_wait {
            self.speed /= 2.0;
        }
        let mut found = Found::default();
        // The main pass meets the same trouble, and reports it.
        if self.undo_rows(start + self.round_work, &mut found).is_err() {
            self.position = 0;
        }
        Found { position: self.position, ..found }
    }

    fn undo_rows(&mut self, work_limit: u64, found: &mut Found) -> Result<(), Interruption> {
        while self.position > 0 && self.lead.len() < LONGEST_LEAD {
            let row = self.position - 1;
            self.position = row;
            let clause = self.clauses.of_row(row);
            self.undo_facts(clause, found);
            match self.events.get(row) {
                Event::Deleted(deleted) => self.engine.add(deleted),
                Event::Added => {
                    self.engine.delete(clause);
                    self.lead.push_back(row);
                    if self.all_steps || self.engine.is_core(clause) {
                        self.check_or_skip(row, found)?;
                    }
                }
                Event::Restated(_) | Event::Nothing => {}
            }
            if self.engine.work() >= work_limit {
                break;
            }
        }
        Ok(())
    }

    fn check_or_skip(&mut self, row: usize, found: &mut Found) -> Result<(), Interruption> {
        if self.skipped.len() as f32 <= ROUNDS_OF_SKIPPED * self.speed {
            self.skipped.push_back(row);
            return Ok(());
        }
        self.engine.settle()?;
        self.lemma.load(self.clauses.rows.row(row));
        if !self.lemma.is_tautology() && self.engine.refute(self.lemma.members(), &mut self.chain) {
            found.rows.push(row as u32);
            found.reversed_hints.push(self.engine.reversed_hints(&self.chain));
            for hint in &found.reversed_hints[found.rows.len() - 1] {
                if self.engine.move_to_core(hint.clause()) {
                    found.new_core.push(hint.clause());
                }
            }
        }
        Ok(())
    }

    /// The main pass derives the cited root literals. What it will cite for them is needed too.
    fn undo_facts(&mut self, time: ClauseIndex, found: &mut Found) {
        while let Some(change) = self.engine.undo_since(time) {
            if let Change::Gained(Fact { literal, reason, number, .. }) = change
                && self.engine.is_core(self.engine.unit_lemma(number))
            {
                for &other in self.clauses.literals(reason) {
                    let cited =
                        if other == literal { reason } else { self.engine.unit_hint(!other).clause() };
                    if self.engine.move_to_core(cited) {
                        found.new_core.push(cited);
                    }
                }
            }
        }
    }
}
