//! The forward pass: adds and deletes clauses up to the first conflict.

use std::{borrow::Cow, ops::ControlFlow};

use resolint_formats::Role;
use resolint_kernel::Substitution;
use resolint_plugin_api::ClauseIndex;
use rustc_hash::FxHashMap;

use super::{
    check::{Check, FORWARD_SHARE, Part},
    events::{Event, Events},
};
use crate::{ClauseTable, Fault, Interruption};

/// The engine holds one clause for all live copies of a set of literals. Both maps are by the first clause that had the set.
#[derive(Default)]
pub(super) struct Copies {
    /// The clause in the engine, if the set was deleted and added again.
    successors: FxHashMap<ClauseIndex, ClauseIndex>,
    /// How many more copies than one there are.
    spare: FxHashMap<ClauseIndex, u32>,
}

impl Copies {
    pub fn spare_of(&self, first: ClauseIndex) -> usize {
        self.spare.get(&first).map_or(0, |&spare| spare as usize)
    }
}

impl Check<'_, '_> {
    /// Gives what each row did, up to the one that led to the conflict.
    pub(super) fn run_forward(&mut self) -> Result<(Events, Copies), Interruption> {
        self.run_forward_with(FORWARD_SHARE, |_, _, _| Ok(ControlFlow::Continue(())))
    }

    /// Shows `visit` the row of each lemma before that is added. The pass takes this `share` of the progress bar.
    pub(super) fn run_forward_with(
        &mut self,
        share: f64,
        mut visit: impl FnMut(&mut Self, &Events, usize) -> Result<ControlFlow<()>, Interruption>,
    ) -> Result<(Events, Copies), Interruption> {
        self.pace.begin_phase(0.0, share, self.clauses.len());
        let (roles, mut first_equals) =
            (&self.unelaborated.roles, Cow::from(&self.unelaborated.first_equals));
        if first_equals.len() < self.clauses.len() {
            ClauseTable::default().match_rest(self.clauses, roles, first_equals.to_mut());
        }
        let mut copies = self.add_inputs(&first_equals)?;
        let (mut events, mut substitution) = (Events::new(self.clauses), Substitution::default());
        let mut witnesses = self.unelaborated.witnesses.iter().peekable();
        for (row, role) in roles.iter().enumerate() {
            if self.engine.root_conflict().is_some() || self.failures.is_full() {
                break;
            }
            self.pace.advance()?;
            if role.is_lemma() && visit(self, &events, row)?.is_break() {
                break;
            }
            let clause = self.clauses.of_row(row);
            let first = first_equals[clause.index()];
            self.engine.set_time(clause);
            if let Some((_, witness)) = witnesses.next_if(|&(own, _)| own == row) {
                substitution.load(witness);
                self.engine.derive_again(&substitution);
            }
            events.push(match role {
                Role::Input if self.clauses.row_of(first).is_none() => Event::Restated(first),
                Role::Input => Event::Nothing,
                Role::Deletion => self.delete(row, first, &mut copies),
                Role::Lemma | Role::ImplicitLemma => self.add(clause, first, &mut copies),
            });
            self.engine.settle()?;
        }
        Ok((events, copies))
    }

    /// An input clause gets a copy for each row that states it, so that each may be deleted.
    fn add_inputs(&mut self, first_equals: &[ClauseIndex]) -> Result<Copies, Interruption> {
        let mut copies = Copies::default();
        for clause in self.clauses.input_indices() {
            self.pace.advance()?;
            self.engine.set_time(clause);
            self.add(clause, first_equals[clause.index()], &mut copies);
            self.engine.settle()?;
        }
        let mut statements = FxHashMap::default();
        for (row, _) in self.unelaborated.roles.iter().enumerate().filter(|(_, role)| **role == Role::Input) {
            let first = first_equals[self.clauses.of_row(row).index()];
            if self.clauses.row_of(first).is_some() {
                if self.part == Part::Whole {
                    self.failures.add(Some(row), Fault::InputNotInFormula);
                }
            } else if let repeats @ 1.. =
                *statements.entry(first).and_modify(|count| *count += 1).or_insert(0)
            {
                let spare = copies.spare.entry(first).or_default();
                *spare = repeats.max(*spare);
            }
        }
        Ok(copies)
    }

    fn live_copy(&self, first: ClauseIndex, copies: &Copies) -> Option<ClauseIndex> {
        if self.engine.is_live(first) { Some(first) } else { copies.successors.get(&first).copied() }
    }

    fn add(&mut self, clause: ClauseIndex, first: ClauseIndex, copies: &mut Copies) -> Event {
        if first != clause {
            if let Some(original) = self.live_copy(first, copies) {
                *copies.spare.entry(first).or_default() += 1;
                return Event::Restated(original);
            }
            copies.successors.insert(first, clause);
        }
        self.engine.add(clause);
        Event::Added
    }

    fn delete(&mut self, row: usize, first: ClauseIndex, copies: &mut Copies) -> Event {
        let Some(clause) = self.live_copy(first, copies) else {
            self.notes.absent_deletions.add(row);
            return Event::Nothing;
        };
        if let Some(spare @ 1..) = copies.spare.get_mut(&first) {
            *spare -= 1;
            Event::Nothing
        } else if !self.options.strict_deletions && self.engine.implied_by(clause).is_some() {
            self.notes.ignored_deletions.add(row);
            Event::Nothing
        } else {
            if clause != first {
                copies.successors.remove(&first);
            }
            self.engine.delete(clause);
            Event::Deleted(clause)
        }
    }
}
