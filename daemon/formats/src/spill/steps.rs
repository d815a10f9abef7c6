//! One way to go through a proof, whether it is in memory or in a scratch file.

use std::{borrow::Cow, ops::Range};

use resolint_plugin_api::{
    ClauseIndex, Derivation, FormulaView, Hint, Lit, Mapping, Proof, ProofView, Witnesses,
};

use super::spilled_proof::SpilledProof;
use crate::Error;

/// A formula with a proof that is read a [`Block`] at a time. A proof in memory is one block.
#[derive(Clone, Copy)]
pub struct Steps<'a> {
    formula: FormulaView<'a>,
    store: Store<'a>,
    witnesses: &'a Witnesses,
}

#[derive(Clone, Copy)]
enum Store<'a> {
    Memory(ProofView<'a>),
    Scratch(&'a SpilledProof),
}

impl<'a> From<Derivation<'a>> for Steps<'a> {
    fn from(derivation: Derivation<'a>) -> Self {
        Self::new(derivation, Witnesses::NONE)
    }
}

impl<'a> Steps<'a> {
    pub fn new(derivation: Derivation<'a>, witnesses: &'a Witnesses) -> Self {
        Self { formula: derivation.formula, store: Store::Memory(derivation.proof), witnesses }
    }

    pub fn spilled(formula: FormulaView<'a>, proof: &'a SpilledProof) -> Self {
        Self { formula, store: Store::Scratch(proof), witnesses: proof.witnesses() }
    }

    pub fn is_spilled(&self) -> bool {
        matches!(self.store, Store::Scratch(_))
    }

    pub fn witnesses(&self) -> &'a Witnesses {
        self.witnesses
    }

    pub fn formula(&self) -> FormulaView<'a> {
        self.formula
    }

    #[inline]
    pub fn input_count(&self) -> usize {
        self.formula.clauses.len()
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self.store {
            Store::Memory(proof) => proof.len(),
            Store::Scratch(proof) => proof.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn lemma_of(&self, step: usize) -> ClauseIndex {
        ClauseIndex::new(self.input_count() + step)
    }

    #[inline]
    pub fn step_of(&self, clause: ClauseIndex) -> Option<usize> {
        clause.index().checked_sub(self.input_count())
    }

    /// The literals of an input clause or lemma.
    pub fn clause(&self, clause: ClauseIndex) -> Result<Cow<'a, [Lit]>, Error> {
        Ok(match (self.step_of(clause), self.store) {
            (None, _) => self.formula.clauses.row(clause.index()).into(),
            (Some(step), Store::Memory(proof)) => proof.lemmas.row(step).into(),
            (Some(step), Store::Scratch(proof)) => proof.lemma(step)?.into(),
        })
    }

    pub fn block_with(self, step: usize) -> Result<Block<'a>, Error> {
        let (first_step, loaded) = match self.store {
            Store::Memory(_) => (0, Proof::default()),
            Store::Scratch(proof) => proof.block_with(step)?,
        };
        Ok(Block { proof: self, first_step, loaded })
    }

    pub fn blocks(self) -> impl DoubleEndedIterator<Item = Result<Block<'a>, Error>> {
        let firsts = match self.store {
            Store::Memory(_) => vec![0],
            Store::Scratch(proof) => proof.blocks().iter().map(|steps| steps.start).collect(),
        };
        firsts.into_iter().map(move |first| self.block_with(first))
    }

    /// Shows `visit` each step's number, lemma and hints.
    #[inline]
    pub fn for_each(self, mut visit: impl FnMut(usize, &[Lit], &[Hint])) -> Result<(), Error> {
        for block in self.blocks() {
            let block = block?;
            let steps = block.view().lemmas.iter().zip(block.view().hints.iter());
            block.steps().zip(steps).for_each(|(step, (lemma, hints))| visit(step, lemma, hints));
        }
        Ok(())
    }

    /// Runs of steps with about the same amount of numbers, each within a block.
    pub(crate) fn chunks(&self) -> Vec<Range<usize>> {
        const NUMBERS: u64 = 1 << 15;
        let proof = match self.store {
            Store::Memory(proof) => proof,
            Store::Scratch(proof) => return proof.blocks(),
        };
        let numbers_before = |step: usize| proof.hints.starts()[step] + proof.lemmas.starts()[step];
        let (mut chunks, mut first) = (Vec::new(), 0);
        for end in 1..=proof.len() {
            if end == proof.len() || numbers_before(end) - numbers_before(first) >= NUMBERS {
                chunks.push(std::mem::replace(&mut first, end)..end);
            }
        }
        chunks
    }
}

/// A run of steps that is at hand. Steps and clauses go by their numbers in the whole proof.
pub struct Block<'a> {
    proof: Steps<'a>,
    first_step: usize,
    /// Empty for a proof in memory.
    loaded: Proof,
}

impl<'a> Block<'a> {
    #[inline]
    fn view(&self) -> ProofView<'_> {
        match self.proof.store {
            Store::Memory(proof) => proof,
            Store::Scratch(_) => self.loaded.view(),
        }
    }

    pub fn proof(&self) -> Steps<'a> {
        self.proof
    }

    #[inline]
    pub fn steps(&self) -> Range<usize> {
        self.first_step..self.first_step + self.view().len()
    }

    #[inline]
    pub fn lemma(&self, step: usize) -> &[Lit] {
        self.view().lemmas.row(step - self.first_step)
    }

    #[inline]
    pub fn hints(&self, step: usize) -> &[Hint] {
        self.view().hints.row(step - self.first_step)
    }

    /// Empty if the step has none.
    #[inline]
    pub fn witness(&self, step: usize) -> &'a [Mapping] {
        self.proof.witnesses.get(step)
    }

    /// Those of all its lemmas.
    pub fn literals(&self) -> &[Lit] {
        self.view().lemmas.items()
    }

    /// As [`Steps::clause`], and quicker for its own lemmas.
    #[inline]
    pub fn clause(&self, clause: ClauseIndex) -> Result<Cow<'_, [Lit]>, Error> {
        match self.proof.step_of(clause).filter(|step| self.steps().contains(step)) {
            Some(step) => Ok(self.lemma(step).into()),
            None => self.proof.clause(clause),
        }
    }
}
