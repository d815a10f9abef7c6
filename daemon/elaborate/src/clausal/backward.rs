//! The backward pass: undoes the rows and writes down the steps that are needed.

use resolint_formats::Role;
use resolint_plugin_api::{ClauseIndex, Origin};

use super::{
    check::{Check, Event, FORWARD_SHARE},
    justify::Justifier,
};
use crate::{
    Elaboration, Interruption,
    clauses::LiteralSet,
    engine::{Change, Fact},
    reversed_proof::ReversedProof,
};

struct Backward<'a, 'p> {
    check: Check<'a, 'p>,
    justifier: Justifier,
    /// Whether a step cites the unit lemma of each fact.
    is_fact_cited: Vec<bool>,
    set: LiteralSet,
    proof: ReversedProof,
}

pub(super) fn run(check: Check<'_, '_>) -> Result<Elaboration, Interruption> {
    if check.clauses.len() + check.engine.fact_count() >= ClauseIndex::LIMIT {
        return Err(Interruption::TooLarge);
    }
    let mut backward = Backward {
        justifier: Justifier::new(check.variables),
        is_fact_cited: vec![false; check.engine.fact_count()],
        set: LiteralSet::new(check.variables),
        proof: ReversedProof::default(),
        check,
    };
    backward.undo_rows()?;
    let Backward { check: Check { clauses, unelaborated, failures, notes, engine, .. }, proof, .. } =
        backward;
    drop(engine);
    Ok(match failures.is_empty() {
        true => proof.into_elaboration(clauses.inputs.len(), unelaborated, notes),
        false => failures.into_elaboration(notes),
    })
}

impl Backward<'_, '_> {
    fn undo_rows(&mut self) -> Result<(), Interruption> {
        self.check.pace.begin_phase(FORWARD_SHARE, 1.0, self.check.events.len());
        self.derive_empty_clause();
        for row in (0..self.check.events.len()).rev() {
            if self.check.failures.is_full() {
                return Ok(());
            }
            self.check.pace.advance()?;
            self.undo_row(row)?;
        }
        self.undo_facts(ClauseIndex::new(0));
        Ok(())
    }

    fn derive_empty_clause(&mut self) {
        let Check { clauses, unelaborated, engine, events, .. } = &mut self.check;
        let Some(conflict) = engine.root_conflict() else { return };
        if clauses.row_of(conflict).is_some() && clauses.literals(conflict).is_empty() {
            // No conflict came before this lemma, so its check will fail and say why.
            return engine.move_to_core(conflict);
        }
        let stated = (events.len()..unelaborated.roles.len())
            .find(|&row| unelaborated.roles[row] == Role::Lemma && clauses.rows[row].is_empty());
        self.justifier.cite_reason(&self.check, conflict, None);
        self.set.load(&[]);
        self.prepend(ReversedProof::UNCITED, stated.map_or(Origin::NONE, Origin::new));
    }

    fn undo_row(&mut self, row: usize) -> Result<(), Interruption> {
        let clause = self.check.clauses.of_row(row);
        let all_steps = self.check.options.all_steps;
        self.undo_facts(clause);
        match self.check.events[row] {
            Event::Deleted(deleted) => {
                self.check.engine.add(deleted);
                self.justifier.note_revival(&self.check, deleted);
            }
            Event::Added => {
                self.check.engine.delete(clause);
                if all_steps || self.check.engine.is_core(clause) {
                    self.check.engine.settle()?;
                    self.set.load(&self.check.clauses.rows[row]);
                    match self.justifier.justify(&mut self.check, row, &mut self.set)? {
                        Ok(()) => self.prepend(clause, Origin::new(row)),
                        Err(fault) => self.check.failures.add(Some(row), fault),
                    }
                }
            }
            Event::Restated(original) if all_steps && self.check.unelaborated.roles[row] != Role::Input => {
                self.set.load(&self.check.clauses.rows[row]);
                self.justifier.cite_only((!self.set.is_tautology()).then_some(original));
                self.prepend(clause, Origin::new(row));
            }
            Event::Restated(_) | Event::Nothing => {}
        }
        Ok(())
    }

    /// A cited root literal becomes a lemma right after the row that led to it.
    fn undo_facts(&mut self, time: ClauseIndex) {
        while let Some(change) = self.check.engine.undo_since(time) {
            if let Change::Gained(Fact { literal, reason, number, .. }) = change
                && self.is_fact_cited[number as usize]
            {
                self.justifier.cite_reason(&self.check, reason, Some(literal));
                self.set.load(&[literal]);
                self.prepend(self.check.unit_lemma(number), Origin::NONE);
            }
        }
    }

    /// Writes down the lemma in `set` with the justifier's hints, and makes what they cite needed.
    fn prepend(&mut self, index: ClauseIndex, origin: Origin) {
        let hints = self.proof.prepend(index, self.set.members(), self.justifier.reversed_hints(), origin);
        for cited in hints.iter().map(|hint| hint.clause()) {
            if let Some(fact) = cited.index().checked_sub(self.check.clauses.len()) {
                self.is_fact_cited[fact] = true;
            } else if !self.check.engine.is_core(cited) {
                self.check.engine.move_to_core(cited);
                self.justifier.note_new_core(&self.check, cited);
            }
        }
    }
}

impl Check<'_, '_> {
    /// The provisional index of the lemma that states the fact with this number.
    pub(super) fn unit_lemma(&self, fact_number: u32) -> ClauseIndex {
        ClauseIndex::new(self.clauses.len() + fact_number as usize)
    }
}
