//! Writes LRAT and DRAT, with or without witnesses, TraceCheck and packs.

use std::{
    io::{self, Write},
    ops::Range,
};

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, Mapping, Witnesses};
use rustc_hash::FxHashMap;

use super::{
    deletions::Deletions,
    emitter::{Emitter, signed},
    outline::Outline,
};
use crate::{Block, Error, Numbering, ProofFormat, Redundancy, Steps, pack::write_pack, witness};

/// A deletion takes two thirds of the bytes of a nested lemma, and pays only if it spares a checker the lemma for more
/// steps than this. Without any, proofs of this length are checked as quickly as the solver's, and one four times as
/// long took four times the time.
const UNDELETED_STEPS: usize = 100_000;
/// A proof that does not fit in memory has to be checked within the limit too.
const UNDELETED_SPILLED_STEPS: usize = 5_000;

/// Says whether a proof, with or without RAT steps and with these witnesses, can be written in `format`.
pub fn ensure_writable(format: ProofFormat, has_rat_steps: bool, witnesses: &Witnesses) -> Result<(), Error> {
    let needed = Redundancy::of(witnesses);
    if !ProofFormat::WRITTEN.contains(&format) {
        Err(Error::NotWritten(format))
    } else if needed > format.redundancy() {
        Err(Error::WitnessesNotHeld(format, ProofFormat::Drat.allowing(needed)))
    } else if format == ProofFormat::TraceCheck && has_rat_steps {
        Err(Error::RatInTraceCheck)
    } else {
        Ok(())
    }
}

/// Writes a proof whose hints all cite earlier clauses, and returns the bytes written.
///
/// Ids are positions from 1. Ask [`ensure_writable`] first: only a checker knows every RAT step.
pub fn write_proof(
    sink: &mut dyn Write,
    format: ProofFormat,
    derivation: Derivation<'_>,
    numbering: &Numbering,
) -> io::Result<u64> {
    ProofWriter::new(format, derivation.into(), &Deletions::of(derivation), numbering)?.write_all(sink)
}

/// DRAT without deletions.
pub(super) fn write_lemmas(
    sink: &mut dyn Write,
    format: ProofFormat,
    proof: Steps<'_>,
    numbering: &Numbering,
) -> io::Result<u64> {
    let mut emitter = Emitter::new(sink, format.is_binary());
    for block in proof.blocks() {
        let block = block?;
        block.steps().try_for_each(|step| drat_lemma(&mut emitter, &block, step, numbering))?;
    }
    emitter.finish()
}

fn drat_lemma(
    emitter: &mut Emitter<'_>,
    block: &Block<'_>,
    step: usize,
    numbering: &Numbering,
) -> io::Result<()> {
    emitter.keyword("", b"a");
    lemma_and_witness(emitter, block.lemma(step), block.witness(step), numbering);
    emitter.close()
}

#[inline]
fn lemma_and_witness(emitter: &mut Emitter<'_>, lemma: &[Lit], witness: &[Mapping], numbering: &Numbering) {
    emitter.literals(lemma, numbering);
    if !witness.is_empty() {
        emitter.literals(&witness::written(lemma, witness), numbering);
    }
}

/// The parts of [`write_proof`], for a caller that has the deletions already, or a second thread.
pub struct ProofWriter<'a> {
    format: ProofFormat,
    proof: Steps<'a>,
    numbering: &'a Numbering,
    deletions: &'a Deletions,
    /// For DRAT, the last step whose lemma begins with each literal, or whose witness touches its negation.
    last_as_pivot: FxHashMap<Lit, usize>,
    /// The clauses that stay to the end. In LPR and LSR those are input clauses, where no later step would have them as
    /// candidates. A checker holds the whole formula anyway, and their deletions can be a good part of a short proof.
    is_undeleted: Vec<bool>,
    /// For a pack, and for DRAT that is to take few bytes.
    outline: Option<Outline>,
}

fn id(clause: ClauseIndex) -> u32 {
    signed(clause.index() as u32 + 1, false)
}

impl<'a> ProofWriter<'a> {
    pub fn new(
        format: ProofFormat,
        proof: Steps<'a>,
        deletions: &'a Deletions,
        numbering: &'a Numbering,
    ) -> io::Result<Self> {
        let (mut has_candidates, mut last_as_pivot) = (false, FxHashMap::default());
        match format.plain() {
            ProofFormat::TraceCheck => proof
                .for_each(|_, _, hints| has_candidates |= hints.iter().any(|hint| hint.is_candidate()))?,
            ProofFormat::Drat | ProofFormat::DratBinary => proof.for_each(|step, lemma, _| {
                let touched = proof.witnesses().get(step).iter().flat_map(|mapping| mapping.touched());
                let pivots = lemma.first().copied().into_iter().chain(touched.map(|literal| !literal));
                last_as_pivot.extend(pivots.map(|pivot| (pivot, step)));
            })?,
            _ => {}
        }
        ensure_writable(format, has_candidates, proof.witnesses())?;
        let outline =
            (format == ProofFormat::Pack).then(|| Outline::of(proof, deletions, None)).transpose()?;
        let mut is_undeleted = Vec::new();
        if format.is_lrat() && !proof.witnesses().is_empty() {
            let outline = Outline::of(proof, deletions, None)?;
            is_undeleted.extend(
                (0..proof.input_count()).map(|input| !outline.is_in_the_way(ClauseIndex::new(input))),
            );
        }
        Ok(Self { format, proof, numbering, deletions, last_as_pivot, is_undeleted, outline })
    }

    /// For LRAT without RAT steps, whose checker finds the last use of each clause by itself.
    #[must_use]
    pub fn without_deletions(self) -> Self {
        Self { is_undeleted: vec![true; self.proof.input_count() + self.proof.len()], ..self }
    }

    /// Lets DRAT do without the units that a checker finds by itself, and without most deletions.
    pub fn sparing_bytes(mut self) -> io::Result<Self> {
        if self.outline.is_none() && self.format.is_hintless() {
            self.outline = Some(Outline::of(self.proof, self.deletions, None)?);
        }
        Ok(self)
    }

    /// As [`Self::sparing_bytes`], if it is known which clauses must be gone before which step. They come in order.
    pub fn deleting_only(mut self, obstacles: Vec<(u32, ClauseIndex)>) -> io::Result<Self> {
        self.outline = Some(Outline::of(self.proof, self.deletions, Some(obstacles))?);
        Ok(self)
    }

    /// Runs of steps with about the same amount of numbers, which can be written independently.
    pub fn chunks(&self) -> Vec<Range<usize>> {
        match self.format {
            ProofFormat::Pack => std::iter::once(0..self.proof.len()).collect(),
            _ => self.proof.chunks(),
        }
    }

    /// Returns the bytes written.
    pub fn write_all(&self, sink: &mut dyn Write) -> io::Result<u64> {
        self.write(sink, 0..self.proof.len())
    }

    /// Writes one of the [chunks](Self::chunks), and returns its bytes.
    pub fn write(&self, sink: &mut dyn Write, steps: Range<usize>) -> io::Result<u64> {
        if let (ProofFormat::Pack, Some(outline)) = (self.format, &self.outline) {
            return write_pack(sink, self.proof, outline, self.numbering);
        }
        let (mut emitter, mut next) = (Emitter::new(sink, self.format.is_binary()), steps.start);
        while next < steps.end {
            let block = &self.proof.block_with(next)?;
            for step in next..steps.end.min(block.steps().end) {
                match (self.format.plain(), &self.outline) {
                    (_, Some(outline)) => self.sparse_drat(&mut emitter, outline, block, step)?,
                    (ProofFormat::TraceCheck, _) => self.trace(&mut emitter, block, step)?,
                    (ProofFormat::Drat | ProofFormat::DratBinary, _) => {
                        self.drat(&mut emitter, block, step)?
                    }
                    _ => self.lrat(&mut emitter, block, step)?,
                }
            }
            next = block.steps().end;
        }
        emitter.finish()
    }

    fn chain(
        &self,
        emitter: &mut Emitter<'_>,
        clause: ClauseIndex,
        lemma: &[Lit],
        hints: &[Hint],
    ) -> io::Result<()> {
        // lsr-check reads binary LSR only with the letters of dsr-trim.
        emitter.keyword("", if self.format == ProofFormat::LsrBinary { &[3] } else { b"a" });
        emitter.numbers([id(clause)]);
        let witness = self.proof.step_of(clause).map_or(&[][..], |step| self.proof.witnesses().get(step));
        lemma_and_witness(emitter, lemma, witness, self.numbering);
        emitter.numbers([0]);
        emitter.numbers(hints.iter().map(|hint| id(hint.clause()) | u32::from(hint.is_candidate())));
        emitter.close()
    }

    fn lrat(&self, emitter: &mut Emitter<'_>, block: &Block<'_>, step: usize) -> io::Result<()> {
        let is_deleted = |clause: &ClauseIndex| self.is_undeleted.get(clause.index()) != Some(&true);
        let (lemma, deleted) = (self.proof.lemma_of(step), self.deletions.before(step));
        if deleted.iter().any(is_deleted) {
            let latest = signed(lemma.index() as u32, false);
            if self.format == ProofFormat::LsrBinary {
                emitter.numbers([4, latest]);
            } else {
                emitter.numbers((!self.format.is_binary()).then_some(latest));
                emitter.keyword("d ", b"d");
            }
            match self.is_undeleted.is_empty() {
                true => emitter.numbers(deleted.iter().copied().map(id)),
                false => emitter.numbers(deleted.iter().copied().filter(is_deleted).map(id)),
            }
            emitter.close()?;
        }
        self.chain(emitter, lemma, block.lemma(step), block.hints(step))
    }

    /// DRAT checkers ignore the deletion of a unit clause, with a warning. So a unit is deleted only where it
    /// matters: if a later lemma begins with its negation, which would make it a RAT candidate.
    fn drat(&self, emitter: &mut Emitter<'_>, block: &Block<'_>, step: usize) -> io::Result<()> {
        for &clause in self.deletions.before(step) {
            let literals = block.clause(clause)?;
            let Some((&first, rest)) = literals.split_first() else { continue };
            let is_unit = rest.iter().all(|&literal| literal == first);
            if !is_unit || self.last_as_pivot.get(&!first).is_some_and(|&last| last >= step) {
                self.drat_deletion(emitter, &literals)?;
            }
        }
        drat_lemma(emitter, block, step, self.numbering)
    }

    fn sparse_drat(
        &self,
        emitter: &mut Emitter<'_>,
        outline: &Outline,
        block: &Block<'_>,
        step: usize,
    ) -> io::Result<()> {
        let pays = |&clause: &ClauseIndex| {
            self.proof.step_of(clause).is_some()
                && outline.last_use(clause).is_some()
                && !outline.is_in_the_way(clause)
        };
        let undeleted = if self.proof.is_spilled() { UNDELETED_SPILLED_STEPS } else { UNDELETED_STEPS };
        let is_early = step + undeleted < self.proof.len();
        let paying = self.deletions.before(step).iter().copied().filter(|clause| is_early && pays(clause));
        paying
            .chain(outline.in_the_way_of(step))
            .try_for_each(|clause| self.drat_deletion(emitter, &block.clause(clause)?))?;
        if outline.is_stated(step) { drat_lemma(emitter, block, step, self.numbering) } else { Ok(()) }
    }

    fn drat_deletion(&self, emitter: &mut Emitter<'_>, literals: &[Lit]) -> io::Result<()> {
        emitter.keyword("d ", b"d");
        emitter.literals(literals, self.numbering);
        emitter.close()
    }

    fn trace(&self, emitter: &mut Emitter<'_>, block: &Block<'_>, step: usize) -> io::Result<()> {
        if step == 0 {
            let inputs = (0..).map(ClauseIndex::new).zip(self.proof.formula().clauses.iter());
            for (input, literals) in
                inputs.filter(|(input, _)| self.deletions.before(0).binary_search(input).is_err())
            {
                self.chain(emitter, input, literals, &[])?;
            }
        }
        self.chain(emitter, self.proof.lemma_of(step), block.lemma(step), block.hints(step))
    }
}
