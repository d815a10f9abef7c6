//! Hands each step to the kernel as it is found, so that no hint need be kept.

use resolint_formats::UnelaboratedProof;
use resolint_kernel::BackwardChecker;
use resolint_plugin_api::{ClauseIndex, Figures, Hint};

use crate::{
    engine::Engine,
    sink::{Sink, Step},
};

pub(crate) struct ToKernel<'k, 'a> {
    kernel: &'k mut BackwardChecker<'a>,
    /// By the engine's index, one more than the slot; 0 if no step has cited the clause.
    slots: Vec<u32>,
    hints: Vec<Hint>,
    is_row_used: Vec<bool>,
    figures: Figures,
}

impl<'k, 'a> ToKernel<'k, 'a> {
    pub fn new(kernel: &'k mut BackwardChecker<'a>, rows: usize) -> Self {
        let is_row_used = vec![false; rows];
        Self { kernel, slots: Vec::new(), hints: Vec::new(), is_row_used, figures: Figures::default() }
    }

    /// The figures of the steps, and the lemma rows that are none of them.
    pub fn finish(self, unelaborated: &UnelaboratedProof) -> (Figures, Vec<u32>) {
        let rows = (0..).zip(unelaborated.roles.iter().zip(self.is_row_used));
        (
            self.figures,
            rows.filter(|(_, (role, is_used))| role.is_lemma() && !is_used).map(|(row, _)| row).collect(),
        )
    }

    #[inline]
    fn slot(&mut self, clause: ClauseIndex, engine: &Engine<'_>) -> ClauseIndex {
        if self.slots[clause.index()] == 0 {
            let slot = if clause.index() < self.kernel.formula().clauses.len() {
                self.figures.core += 1;
                self.kernel.use_input(clause.index())
            } else {
                self.kernel.claim(engine.literals(clause))
            };
            self.slots[clause.index()] = slot.index() as u32 + 1;
        }
        ClauseIndex::new(self.slots[clause.index()] as usize - 1)
    }
}

impl Sink for ToKernel<'_, '_> {
    fn take(&mut self, step: Step<'_>, engine: &Engine<'_>) {
        if self.slots.is_empty() {
            self.slots = vec![0; engine.index_count()];
        }
        let own = step.index.map_or(BackwardChecker::EMPTY_CLAUSE, |index| self.slot(index, engine));
        let mut hints = std::mem::take(&mut self.hints);
        hints.clear();
        hints.extend(
            step.reversed_hints.iter().rev().map(|hint| hint.citing(self.slot(hint.clause(), engine))),
        );
        // A claim that fails stays with the kernel, which then gives no verdict.
        self.kernel.prove(own, step.lemma.first().copied(), &hints);
        self.figures.lemmas += 1;
        self.figures.resolutions += hints.len().saturating_sub(1) as u64;
        self.figures.literals += step.lemma.len() as u64;
        if let Some(row) = step.origin.step() {
            self.is_row_used[row] = true;
        }
        self.hints = hints;
    }
}
