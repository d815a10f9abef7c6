//! Writes LRAT, DRAT, TraceCheck and packs.

use std::{
    io::{self, Write},
    ops::Range,
};

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, ProofView};
use rustc_hash::FxHashMap;

use super::{
    deletions::Deletions,
    emitter::{Emitter, signed},
    outline::Outline,
};
use crate::{Error, Numbering, ProofFormat, pack::write_pack};

/// A deletion takes two thirds of the bytes of a nested lemma, and pays only if it spares a checker the lemma for more
/// steps than this. Without any, proofs of this length are checked as quickly as the solver's, and one four times as
/// long took four times the time.
const UNDELETED_STEPS: usize = 100_000;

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
    ProofWriter::new(format, derivation, &Deletions::of(derivation), numbering)?.write_all(sink)
}

/// DRAT without deletions.
pub(super) fn write_lemmas(
    sink: &mut dyn Write,
    format: ProofFormat,
    proof: ProofView<'_>,
    numbering: &Numbering,
) -> io::Result<u64> {
    let mut emitter = Emitter::new(sink, format.is_binary());
    proof.lemmas.iter().try_for_each(|lemma| drat_lemma(&mut emitter, lemma, numbering))?;
    emitter.finish()
}

fn drat_lemma(emitter: &mut Emitter<'_>, lemma: &[Lit], numbering: &Numbering) -> io::Result<()> {
    emitter.keyword("", b"a");
    emitter.literals(lemma, numbering);
    emitter.close()
}

/// The parts of [`write_proof`], for a caller that has the deletions already, or a second thread.
pub struct ProofWriter<'a> {
    format: ProofFormat,
    derivation: Derivation<'a>,
    numbering: &'a Numbering,
    deletions: &'a Deletions,
    /// For DRAT, the last step whose lemma begins with each literal.
    last_as_pivot: FxHashMap<Lit, usize>,
    /// For a pack, and for DRAT that is to take few bytes.
    outline: Option<Outline>,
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
        let outline = (format == ProofFormat::Pack).then(|| Outline::of(derivation, deletions));
        Ok(Self { format, derivation, numbering, deletions, last_as_pivot, outline })
    }

    /// Lets DRAT do without the units that a checker finds by itself, and without most deletions.
    #[must_use]
    pub fn sparing_bytes(self) -> Self {
        let outline = self
            .outline
            .or_else(|| self.format.is_hintless().then(|| Outline::of(self.derivation, self.deletions)));
        Self { outline, ..self }
    }

    /// Runs of steps with about the same amount of numbers, which can be written independently.
    pub fn chunks(&self) -> Vec<Range<usize>> {
        const NUMBERS: u64 = 1 << 15;
        let proof = self.derivation.proof;
        let numbers_before = |step: usize| proof.hints.starts()[step] + proof.lemmas.starts()[step];
        let (mut chunks, mut first) = (Vec::new(), 0);
        for end in 1..=proof.len() {
            let is_full = numbers_before(end) - numbers_before(first) >= NUMBERS;
            if end == proof.len() || is_full && self.format != ProofFormat::Pack {
                chunks.push(std::mem::replace(&mut first, end)..end);
            }
        }
        chunks
    }

    /// Returns the bytes written.
    pub fn write_all(&self, sink: &mut dyn Write) -> io::Result<u64> {
        self.write(sink, 0..self.derivation.proof.len())
    }

    /// Writes one of the [chunks](Self::chunks), and returns its bytes.
    pub fn write(&self, sink: &mut dyn Write, steps: Range<usize>) -> io::Result<u64> {
        if let (ProofFormat::Pack, Some(outline)) = (self.format, &self.outline) {
            return write_pack(sink, self.derivation, outline, self.numbering);
        }
        let mut emitter = Emitter::new(sink, self.format.is_binary());
        for step in steps {
            match (self.format, &self.outline) {
                (_, Some(outline)) => self.sparse_drat(&mut emitter, outline, step)?,
                (ProofFormat::TraceCheck, _) => self.trace(&mut emitter, step)?,
                (ProofFormat::Drat | ProofFormat::DratBinary, _) => self.drat(&mut emitter, step)?,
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
                self.drat_deletion(emitter, clause)?;
            }
        }
        self.drat_lemma(emitter, step)
    }

    fn sparse_drat(&self, emitter: &mut Emitter<'_>, outline: &Outline, step: usize) -> io::Result<()> {
        let pays = |&clause: &ClauseIndex| {
            self.derivation.step_of(clause).is_some()
                && outline.last_use(clause).is_some()
                && !outline.is_in_the_way(clause)
        };
        let is_early = step + UNDELETED_STEPS < self.derivation.proof.len();
        let paying = self.deletions.before(step).iter().copied().filter(|clause| is_early && pays(clause));
        paying
            .chain(outline.in_the_way_of(step))
            .try_for_each(|clause| self.drat_deletion(emitter, clause))?;
        if outline.is_stated(step) { self.drat_lemma(emitter, step) } else { Ok(()) }
    }

    fn drat_deletion(&self, emitter: &mut Emitter<'_>, clause: ClauseIndex) -> io::Result<()> {
        emitter.keyword("d ", b"d");
        self.literals(emitter, clause);
        emitter.close()
    }

    fn drat_lemma(&self, emitter: &mut Emitter<'_>, step: usize) -> io::Result<()> {
        drat_lemma(emitter, self.derivation.proof.lemmas.row(step), self.numbering)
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
