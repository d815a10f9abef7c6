//! Writes LRAT, DRAT and TraceCheck.

use std::{
    io::{self, Write},
    ops::Range,
};

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit};
use rustc_hash::FxHashMap;

use super::{
    deletions::Deletions,
    emitter::{Emitter, signed},
};
use crate::{Error, Numbering, ProofFormat};

/// Says whether a proof, with or without RAT steps, can be written in `format`.
pub fn ensure_writable(format: ProofFormat, has_rat_steps: bool) -> Result<(), Error> {
    if !ProofFormat::WRITTEN.contains(&format) {
        Err(Error::NotWritten(format))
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
    ProofWriter::new(format, derivation, &Deletions::of(derivation), numbering)?
        .write(sink, 0..derivation.proof.len())
}

/// The parts of [`write_proof`], for a caller that has the deletions already, or a second thread.
pub struct ProofWriter<'a> {
    format: ProofFormat,
    derivation: Derivation<'a>,
    numbering: &'a Numbering,
    deletions: &'a Deletions,
    /// For DRAT, the last step whose lemma begins with each literal.
    last_as_pivot: FxHashMap<Lit, usize>,
}

fn id(clause: ClauseIndex) -> u32 {
    signed(clause.index() as u32 + 1, false)
}

impl<'a> ProofWriter<'a> {
    pub fn new(
        format: ProofFormat,
        derivation: Derivation<'a>,
        deletions: &'a Deletions,
        numbering: &'a Numbering,
    ) -> io::Result<Self> {
        let has_candidates = || derivation.proof.hints.items().iter().any(|hint| hint.is_candidate());
        ensure_writable(format, format == ProofFormat::TraceCheck && has_candidates())
            .map_err(io::Error::other)?;
        let mut last_as_pivot = FxHashMap::default();
        if matches!(format, ProofFormat::Drat | ProofFormat::DratBinary) {
            let lemmas = derivation.proof.lemmas.iter().enumerate();
            last_as_pivot.extend(lemmas.filter_map(|(step, lemma)| Some((*lemma.first()?, step))));
        }
        Ok(Self { format, derivation, numbering, deletions, last_as_pivot })
    }

    /// Runs of steps with about the same amount of numbers, which can be written independently.
    pub fn chunks(&self) -> Vec<Range<usize>> {
        const NUMBERS: u64 = 1 << 15;
        let proof = self.derivation.proof;
        let numbers_before = |step: usize| proof.hints.starts()[step] + proof.lemmas.starts()[step];
        let (mut chunks, mut first) = (Vec::new(), 0);
        for end in 1..=proof.len() {
            if end == proof.len() || numbers_before(end) - numbers_before(first) >= NUMBERS {
                chunks.push(std::mem::replace(&mut first, end)..end);
            }
        }
        chunks
    }

    /// Returns the bytes written.
    pub fn write(&self, sink: &mut dyn Write, steps: Range<usize>) -> io::Result<u64> {
        let mut emitter = Emitter::new(sink, self.format.is_binary());
        for step in steps {
            match self.format {
                ProofFormat::TraceCheck => self.trace(&mut emitter, step)?,
                ProofFormat::Drat | ProofFormat::DratBinary => self.drat(&mut emitter, step)?,
                _ => self.lrat(&mut emitter, step)?,
            }
        }
        emitter.finish()
    }

    fn literals(&self, emitter: &mut Emitter<'_>, clause: ClauseIndex) {
        emitter.literals(self.derivation.clause(clause), self.numbering);
    }

    fn chain(&self, emitter: &mut Emitter<'_>, clause: ClauseIndex, hints: &[Hint]) -> io::Result<()> {
        emitter.keyword("", b"a");
        emitter.numbers([id(clause)]);
        self.literals(emitter, clause);
        emitter.numbers([0]);
        emitter.numbers(hints.iter().map(|hint| id(hint.clause()) | u32::from(hint.is_candidate())));
        emitter.close()
    }

    fn lrat(&self, emitter: &mut Emitter<'_>, step: usize) -> io::Result<()> {
        let (lemma, deleted) = (self.derivation.lemma_of(step), self.deletions.before(step));
        if !deleted.is_empty() {
            if !self.format.is_binary() {
                emitter.numbers([signed(lemma.index() as u32, false)]);
            }
            emitter.keyword("d ", b"d");
            emitter.numbers(deleted.iter().copied().map(id));
            emitter.close()?;
        }
        self.chain(emitter, lemma, self.derivation.proof.hints.row(step))
    }

    /// DRAT checkers ignore the deletion of a unit clause, with a warning. So a unit is deleted only where it
    /// matters: if a later lemma begins with its negation, which would make it a RAT candidate.
    fn drat(&self, emitter: &mut Emitter<'_>, step: usize) -> io::Result<()> {
        for &clause in self.deletions.before(step) {
            let Some((&first, rest)) = self.derivation.clause(clause).split_first() else { continue };
            let is_unit = rest.iter().all(|&literal| literal == first);
            if !is_unit || self.last_as_pivot.get(&!first).is_some_and(|&last| last >= step) {
                emitter.keyword("d ", b"d");
                self.literals(emitter, clause);
                emitter.close()?;
            }
        }
        emitter.keyword("", b"a");
        self.literals(emitter, self.derivation.lemma_of(step));
        emitter.close()
    }

    fn trace(&self, emitter: &mut Emitter<'_>, step: usize) -> io::Result<()> {
        if step == 0 {
            let inputs = (0..self.derivation.input_count()).map(ClauseIndex::new);
            for input in inputs.filter(|input| self.deletions.before(0).binary_search(input).is_err()) {
                self.chain(emitter, input, &[])?;
            }
        }
        self.chain(emitter, self.derivation.lemma_of(step), self.derivation.proof.hints.row(step))
    }
}
