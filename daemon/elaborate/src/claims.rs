//! Hands each step on as it is found, so that no hint need be kept.

use std::ops::ControlFlow;

use resolint_formats::UnelaboratedProof;
use resolint_kernel::BackwardChecker;
use resolint_plugin_api::{ClauseIndex, Figures, Hint, Lit, Mapping};

use crate::{
    Interruption,
    engine::Engine,
    sink::{Sink, Step},
};

/// Takes a proof from its last step to its first. It gives each clause a handle when that is first cited.
pub trait Claims {
    /// For the clause at this position of the formula.
    fn use_input(&mut self, position: usize) -> ClauseIndex;

    /// For a lemma whose step is yet to come.
    fn claim(&mut self, lemma: &[Lit]) -> ClauseIndex;

    /// The step of a claim, or with `None` that of the empty clause. Its hints cite handles.
    fn prove(
        &mut self,
        claim: Option<ClauseIndex>,
        lemma: &[Lit],
        witness: &[Mapping],
        hints: &[Hint],
    ) -> ControlFlow<()>;
}

impl Claims for BackwardChecker<'_> {
    #[inline]
    fn use_input(&mut self, position: usize) -> ClauseIndex {
        self.use_input(position)
    }

    #[inline]
    fn claim(&mut self, lemma: &[Lit]) -> ClauseIndex {
        self.claim(lemma)
    }

    #[inline]
    fn prove(
        &mut self,
        claim: Option<ClauseIndex>,
        lemma: &[Lit],
        witness: &[Mapping],
        hints: &[Hint],
    ) -> ControlFlow<()> {
        // A claim that fails stays with the kernel, which then gives no verdict.
        self.prove(claim.unwrap_or(Self::EMPTY_CLAUSE), lemma.first().copied(), witness, hints);
        ControlFlow::Continue(())
    }
}

pub(crate) struct ToClaims<'a, Taker> {
    taker: &'a mut Taker,
    /// The position in the formula of the engine's clause, if it is from there.
    input_position: &'a dyn Fn(ClauseIndex) -> Option<usize>,
    /// By the engine's index, one more than the handle; 0 if no step has cited the clause.
    handles: Vec<u32>,
    hints: Vec<Hint>,
    is_row_used: Vec<bool>,
    pub figures: Figures,
}

impl<'a, Taker: Claims> ToClaims<'a, Taker> {
    pub fn new(
        taker: &'a mut Taker,
        input_position: &'a dyn Fn(ClauseIndex) -> Option<usize>,
        rows: usize,
    ) -> Self {
        let (handles, hints, figures) = Default::default();
        Self { taker, input_position, handles, hints, is_row_used: vec![false; rows], figures }
    }

    /// The lemma rows that were none of the steps.
    pub fn unused_rows(&self, unelaborated: &UnelaboratedProof) -> Vec<u32> {
        let rows = (0..).zip(unelaborated.roles.iter().zip(&self.is_row_used));
        rows.filter(|(_, (role, is_used))| role.is_lemma() && !**is_used).map(|(row, _)| row).collect()
    }

    pub fn handle(&self, clause: ClauseIndex) -> Option<ClauseIndex> {
        Some(ClauseIndex::new(self.handles.get(clause.index())?.checked_sub(1)? as usize))
    }

    /// For a clause that a step after these rows has cited.
    pub fn set_handle(&mut self, clause: ClauseIndex, handle: ClauseIndex) {
        self.handles.resize(self.handles.len().max(clause.index() + 1), 0);
        self.handles[clause.index()] = handle.index() as u32 + 1;
    }

    #[inline]
    fn cite(&mut self, clause: ClauseIndex, engine: &Engine<'_>) -> ClauseIndex {
        if self.handles[clause.index()] == 0 {
            let position = (self.input_position)(clause);
            self.figures.core += u64::from(position.is_some());
            let handle = match position {
                Some(position) => self.taker.use_input(position),
                None => self.taker.claim(engine.literals(clause)),
            };
            self.handles[clause.index()] = handle.index() as u32 + 1;
        }
        ClauseIndex::new(self.handles[clause.index()] as usize - 1)
    }
}

impl<Taker: Claims> Sink for ToClaims<'_, Taker> {
    fn is_cited_later(&self, clause: ClauseIndex) -> bool {
        self.handle(clause).is_some()
    }

    fn take(&mut self, step: Step<'_>, engine: &Engine<'_>) -> Result<(), Interruption> {
        if self.handles.len() < engine.index_count() {
            self.handles.resize(engine.index_count(), 0);
        }
        let own = step.index.map(|index| self.cite(index, engine));
        let mut hints = std::mem::take(&mut self.hints);
        hints.clear();
        hints.extend(
            step.reversed_hints.iter().rev().map(|hint| hint.citing(self.cite(hint.clause(), engine))),
        );
        let outcome = self.taker.prove(own, step.lemma, step.witness, &hints);
        self.figures.lemmas += 1;
        self.figures.resolutions += hints.len().saturating_sub(1) as u64;
        self.figures.literals += step.lemma.len() as u64;
        if let Some(row) = step.origin.step() {
            self.is_row_used[row] = true;
        }
        self.hints = hints;
        if outcome.is_break() { Err(Interruption::Stopped) } else { Ok(()) }
    }
}
