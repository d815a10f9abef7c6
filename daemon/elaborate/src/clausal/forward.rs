//! The forward pass: matches rows to clauses and finds the first conflict.

use resolint_formats::Role;
use rustc_hash::FxHashMap;

use super::check::{Check, Event, FORWARD_SHARE};
use crate::{Fault, Interruption, clause_table::ClauseTable};

impl Check<'_, '_> {
    pub(super) fn run_forward(&mut self) -> Result<(), Interruption> {
        self.pace.begin_phase(0.0, FORWARD_SHARE, self.clauses.len());
        let mut table = ClauseTable::of_inputs(self.clauses, self.variables);
        let mut restated_inputs = self.match_input_rows(&mut table).into_iter();
        self.add_inputs(&table)?;
        for (row, role) in self.unelaborated.roles.iter().enumerate() {
            if self.engine.root_conflict().is_some() || self.failures.is_full() {
                break;
            }
            self.pace.advance()?;
            let clause = self.clauses.of_row(row);
            self.engine.set_time(clause);
            let event = match role {
                Role::Input => restated_inputs.next().unwrap_or(Event::Nothing),
                Role::Deletion => self.delete(row, &mut table),
                Role::Lemma | Role::ImplicitLemma => match table.insert(clause) {
                    original if original != clause => Event::Restated(original),
                    _ => {
                        self.engine.add(clause);
                        Event::Added
                    }
                },
            };
            self.events.push(event);
            self.engine.settle()?;
        }
        Ok(())
    }

    /// An input clause gets a copy for each row that states it, so that each may be deleted.
    fn match_input_rows(&mut self, table: &mut ClauseTable<'_>) -> Vec<Event> {
        let mut statements = FxHashMap::default();
        let mut events = Vec::new();
        for (row, _) in self.unelaborated.roles.iter().enumerate().filter(|(_, role)| **role == Role::Input) {
            events.push(match table.find(self.clauses.of_row(row)) {
                Some(entry) => {
                    let copies = entry.into_mut();
                    let stated = statements.entry(copies.clause).or_insert(0);
                    *stated += 1;
                    copies.count = copies.count.max(*stated);
                    Event::Restated(copies.clause)
                }
                None => {
                    self.failures.add(Some(row), Fault::InputNotInFormula);
                    Event::Nothing
                }
            });
        }
        events
    }

    fn add_inputs(&mut self, table: &ClauseTable<'_>) -> Result<(), Interruption> {
        let mut is_first_copy = vec![false; self.clauses.inputs.len()];
        table.iter().for_each(|copies| is_first_copy[copies.clause.index()] = true);
        for clause in self.clauses.input_indices() {
            self.pace.advance()?;
            if is_first_copy[clause.index()] {
                self.engine.set_time(clause);
                self.engine.add(clause);
                self.engine.settle()?;
            }
        }
        Ok(())
    }

    fn delete(&mut self, row: usize, table: &mut ClauseTable<'_>) -> Event {
        let Some(mut entry) = table.find(self.clauses.of_row(row)) else {
            self.notes.absent_deletions.add(row);
            return Event::Nothing;
        };
        let copies = entry.get_mut();
        let clause = copies.clause;
        if copies.count > 1 {
            copies.count -= 1;
            Event::Nothing
        } else if !self.options.strict_deletions && self.engine.implied_by(clause).is_some() {
            self.notes.ignored_deletions.add(row);
            Event::Nothing
        } else {
            entry.remove();
            self.engine.delete(clause);
            Event::Deleted(clause)
        }
    }
}
