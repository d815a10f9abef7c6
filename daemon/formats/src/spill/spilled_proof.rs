//! The steps of a proof in a scratch file. Four bytes for each stay in memory, and so do the witnesses.

use std::ops::Range;

use resolint_plugin_api::{Hint, Lit, Mapping, Proof, Witnesses};

use super::scratch::{RowsExtent, Scratch};
use crate::Error;

/// The literals and hints that are written and read at a time.
const BLOCK_NUMBERS: usize = 1 << 17;

/// It is only a store, and says nothing on whether the steps hold. They have no origins.
#[derive(Debug)]
pub struct SpilledProof {
    scratch: Scratch,
    blocks: Vec<StoredBlock>,
    /// For each step of those, where its lemma ends among the literals of its block.
    lemma_ends: Vec<u32>,
    /// The steps after them.
    pending: Proof,
    witnesses: Witnesses,
    highest_code: u32,
    block_numbers: usize,
}

#[derive(Debug)]
struct StoredBlock {
    steps: Range<usize>,
    lemmas: RowsExtent<Lit>,
    hints: RowsExtent<Hint>,
}

impl SpilledProof {
    pub fn new() -> Result<Self, Error> {
        Self::with_blocks_of(BLOCK_NUMBERS)
    }

    /// Only tests have reason to choose.
    pub fn with_blocks_of(block_numbers: usize) -> Result<Self, Error> {
        let (blocks, lemma_ends, pending, witnesses) = Default::default();
        Ok(Self {
            scratch: Scratch::new()?,
            blocks,
            lemma_ends,
            pending,
            witnesses,
            highest_code: 0,
            block_numbers,
        })
    }

    pub fn len(&self) -> usize {
        self.lemma_ends.len() + self.pending.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Of the lemmas.
    pub fn highest_variable(&self) -> u32 {
        Lit::from_code(self.highest_code).var().number()
    }

    #[inline]
    pub fn push(&mut self, lemma: &[Lit], hints: impl IntoIterator<Item = Hint>) -> Result<(), Error> {
        let Proof { lemmas, hints: pending_hints, .. } = &self.pending;
        if lemmas.len() + lemmas.view().items().len() + pending_hints.view().items().len()
            >= self.block_numbers
        {
            self.store_pending()?;
        }
        self.highest_code =
            lemma.iter().fold(self.highest_code, |highest, literal| highest.max(literal.code()));
        self.pending.lemmas.push_slice(lemma);
        self.pending.hints.push(hints);
        Ok(())
    }

    /// For the step that was pushed last. Does nothing if the witness is empty.
    #[inline]
    pub fn set_witness(&mut self, witness: &[Mapping]) {
        self.witnesses.push(self.len() - 1, witness);
    }

    pub fn witnesses(&self) -> &Witnesses {
        &self.witnesses
    }

    fn store_pending(&mut self) -> Result<(), Error> {
        let (pending, steps) = (self.pending.view(), self.lemma_ends.len()..self.len());
        let (lemmas, hints) =
            (self.scratch.append_rows(pending.lemmas)?, self.scratch.append_rows(pending.hints)?);
        self.blocks.push(StoredBlock { steps, lemmas, hints });
        self.lemma_ends.extend(pending.lemmas.starts()[1..].iter().map(|&end| end as u32));
        self.pending.truncate(0);
        Ok(())
    }

    /// The steps of each block.
    pub(super) fn blocks(&self) -> Vec<Range<usize>> {
        let stored = self.blocks.iter().map(|block| block.steps.clone());
        stored.chain((!self.pending.is_empty()).then(|| self.lemma_ends.len()..self.len())).collect()
    }

    fn stored_block_with(&self, step: usize) -> Option<&StoredBlock> {
        self.blocks.get(self.blocks.partition_point(|block| block.steps.end <= step))
    }

    /// The first step of the block that has `step`, and all its steps.
    pub(super) fn block_with(&self, step: usize) -> Result<(usize, Proof), Error> {
        let Some(block) = self.stored_block_with(step) else {
            return Ok((self.lemma_ends.len(), self.pending.clone()));
        };
        let (lemmas, hints) = (self.scratch.read_rows(block.lemmas)?, self.scratch.read_rows(block.hints)?);
        Ok((block.steps.start, Proof { lemmas, hints, origins: Vec::new() }))
    }

    /// Reads just this one.
    pub(super) fn lemma(&self, step: usize) -> Result<Vec<Lit>, Error> {
        let Some(block) = self.stored_block_with(step) else {
            return Ok(self.pending.lemmas[step - self.lemma_ends.len()].to_vec());
        };
        let start = if step == block.steps.start { 0 } else { self.lemma_ends[step - 1] };
        self.scratch.read(block.lemmas.items.part(start as usize..self.lemma_ends[step] as usize))
    }
}
