//! The backward pass: undoes the rows and writes down the steps that are needed.

use resolint_formats::Role;
use resolint_plugin_api::{ClauseIndex, Hint, Origin};

use super::{
    check::{Check, FORWARD_SHARE},
    events::Event,
    justify::Justifier,
    rounds::Rounds,
};
use crate::{
    Fault, Interruption,
    clauses::LiteralSet,
    engine::{Change, Fact},
    sink::{Sink, Step},
};

/// The work of writing down one hint, in the engine's units.
const HINT_WORK: u64 = 12;

struct Backward<'b, 'a, 'p, 'r> {
    check: &'b mut Check<'a, 'p>,
    rounds: Option<Rounds<'r>>,
    sink: &'b mut dyn Sink,
    justifier: Justifier,
    set: LiteralSet,
}

pub(super) fn run(
    check: &mut Check<'_, '_>,
    rounds: Option<Rounds<'_>>,
    sink: &mut dyn Sink,
) -> Result<(), Interruption> {
    let (justifier, set) = (Justifier::new(check.variables), LiteralSet::new(check.variables));
    Backward { check, rounds, sink, justifier, set }.undo_rows()
}

impl Backward<'_, '_, '_, '_> {
    fn undo_rows(&mut self) -> Result<(), Interruption> {
        self.check.pace.begin_phase(FORWARD_SHARE, 1.0, self.check.events.len());
        self.derive_empty_clause()?;
        for row in (0..self.check.events.len()).rev() {
            if self.check.failures.is_full() {
                return Ok(());
            }
            self.check.pace.advance()?;
            if let Some(rounds) = &mut self.rounds {
                rounds.reach(row, &mut self.check.engine, self.check.pace)?;
            }
            self.undo_row(row)?;
        }
        self.undo_facts(ClauseIndex::new(0))
    }

    fn derive_empty_clause(&mut self) -> Result<(), Interruption> {
        let Check { clauses, unelaborated, engine, events, .. } = &*self.check;
        let Some(conflict) = engine.root_conflict() else { return Ok(()) };
        if clauses.row_of(conflict).is_some() && clauses.literals(conflict).is_empty() {
            // No conflict came before this lemma, so its check will fail and say why.
            self.check.is_needed[conflict.index()] = true;
            return Ok(());
        }
        let stated = (events.len()..unelaborated.roles.len())
            .find(|&row| unelaborated.roles[row] == Role::Lemma && clauses.rows[row].is_empty());
        self.justifier.cite_reason(self.check, conflict, None);
        self.set.load(&[]);
        self.prepend(None, stated.map_or(Origin::NONE, Origin::new))
    }

    fn undo_row(&mut self, row: usize) -> Result<(), Interruption> {
        let clause = self.check.clauses.of_row(row);
        let all_steps = self.check.options.all_steps;
        self.undo_facts(clause)?;
        match self.check.events.get(row) {
            Event::Deleted(deleted) => {
                self.check.engine.add(deleted);
                self.justifier.note_live(self.check, deleted);
            }
            Event::Added => {
                self.check.engine.delete(clause);
                if all_steps || self.check.is_needed[clause.index()] {
                    self.check_lemma(row)?;
                }
            }
            Event::Restated(original) if all_steps && self.check.unelaborated.roles[row] != Role::Input => {
                self.set.load(&self.check.clauses.rows[row]);
                self.justifier.cite((!self.set.is_tautology()).then_some(Hint::new(original)).as_slice());
                self.prepend(Some(clause), Origin::new(row))?;
            }
            Event::Restated(_) | Event::Nothing => {}
        }
        Ok(())
    }

    fn check_lemma(&mut self, row: usize) -> Result<(), Interruption> {
        self.set.load(&self.check.clauses.rows[row]);
        if let Some(hints) = self.rounds.as_mut().and_then(|rounds| rounds.found_hints(row)) {
            self.justifier.cite(hints);
        } else {
            self.check.engine.settle()?;
            let events = self.check.events;
            if !self.justifier.justify(self.check, events, row, &mut self.set)? {
                self.check.failures.add(Some(row), Fault::NotRedundant);
                return Ok(());
            }
        }
        self.prepend(Some(self.check.clauses.of_row(row)), Origin::new(row))
    }

    /// A cited root literal becomes a lemma right after the row that led to it.
    fn undo_facts(&mut self, time: ClauseIndex) -> Result<(), Interruption> {
        while let Some(change) = self.check.engine.undo_since(time) {
            if let Change::Gained(Fact { literal, reason, number, .. }) = change
                && let unit = self.check.engine.unit_lemma(number)
                && self.check.is_needed[unit.index()]
            {
                self.justifier.cite_reason(self.check, reason, Some(literal));
                self.set.load(&[literal]);
                self.prepend(Some(unit), Origin::NONE)?;
            }
        }
        Ok(())
    }

    /// Writes down the lemma in `set` with the justifier's hints, and makes what they cite needed.
    fn prepend(&mut self, index: Option<ClauseIndex>, origin: Origin) -> Result<(), Interruption> {
        let reversed_hints = self.justifier.reversed_hints();
        let witness = self.justifier.witness();
        self.sink.take(
            Step { index, lemma: self.set.members(), witness, reversed_hints, origin },
            &self.check.engine,
        )?;
        self.check.engine.add_work(HINT_WORK * reversed_hints.len() as u64);
        for position in 0..reversed_hints.len() {
            let cited = self.justifier.reversed_hints()[position].clause();
            if std::mem::replace(&mut self.check.is_needed[cited.index()], true) {
                continue;
            }
            self.justifier.note_need(self.check, cited);
            if self.check.engine.move_to_core(cited)
                && let Some(rounds) = &mut self.rounds
            {
                rounds.note_new_core(cited);
            }
        }
        Ok(())
    }
}
