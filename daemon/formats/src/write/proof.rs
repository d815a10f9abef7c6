//! Writes LRAT, DRAT and TraceCheck.

use std::{
    io::{self, Write},
    ops::Range,
    sync::mpsc,
    thread,
};

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, ProofView};
use rustc_hash::FxHashMap;

use super::emitter::Emitter;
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
/// Ids are positions from 1. Unused input clauses are deleted first, and every other clause after
/// its last citation. Ask [`ensure_writable`] first: only a checker knows every RAT step.
pub fn write_proof(
    sink: &mut dyn Write,
    format: ProofFormat,
    derivation: Derivation<'_>,
    numbering: &Numbering,
) -> io::Result<u64> {
    Writer::new(format, derivation, numbering)?.write(sink, 0..derivation.proof.len())
}

/// As [`write_proof`], with a second thread that encodes two of every three portions.
pub fn write_proof_in_parallel(
    sink: &mut dyn Write,
    format: ProofFormat,
    derivation: Derivation<'_>,
    numbering: &Numbering,
) -> io::Result<u64> {
    let writer = &Writer::new(format, derivation, numbering)?;
    let portions = || portions(derivation.proof).enumerate().map(|(index, steps)| (index % 3 == 0, steps));
    let (sender, encoded) = mpsc::sync_channel(4);
    thread::scope(|scope| {
        scope.spawn(move || {
            portions().filter(|(is_own, _)| !is_own).try_for_each(|(_, steps)| {
                let mut bytes = Vec::new();
                sender.send(writer.write(&mut bytes, steps).map(|_| bytes))
            })
        });
        // Taken in, so that the other thread stops if this one fails.
        let encoded = encoded;
        portions().try_fold(0, |written, (is_own, steps)| {
            if is_own {
                return Ok(written + writer.write(sink, steps)?);
            }
            let bytes = encoded.recv().map_err(io::Error::other)??;
            sink.write_all(&bytes).map(|()| written + bytes.len() as u64)
        })
    })
}

/// Runs of steps with about the same number of hints.
fn portions(proof: ProofView<'_>) -> impl Iterator<Item = Range<usize>> {
    const HINTS: u64 = 1 << 14;
    let (starts, mut next) = (&proof.hints.starts()[..proof.len()], 0);
    std::iter::from_fn(move || {
        let (first, bound) = (next, starts.get(next)? + HINTS);
        next = starts.partition_point(|&start| start < bound);
        Some(first..next)
    })
}

struct Writer<'a> {
    format: ProofFormat,
    derivation: Derivation<'a>,
    numbering: &'a Numbering,
    deletions: Deletions,
    /// For DRAT, the last step whose lemma begins with each literal.
    last_as_pivot: FxHashMap<Lit, usize>,
}

fn id(clause: ClauseIndex) -> i64 {
    clause.index() as i64 + 1
}

impl<'a> Writer<'a> {
    fn new(format: ProofFormat, derivation: Derivation<'a>, numbering: &'a Numbering) -> io::Result<Self> {
        let has_candidates = || derivation.proof.hints.items().iter().any(|hint| hint.is_candidate());
        ensure_writable(format, format == ProofFormat::TraceCheck && has_candidates())
            .map_err(io::Error::other)?;
        let mut last_as_pivot = FxHashMap::default();
        if matches!(format, ProofFormat::Drat | ProofFormat::DratBinary) {
            let lemmas = derivation.proof.lemmas.iter().enumerate();
            last_as_pivot.extend(lemmas.filter_map(|(step, lemma)| Some((*lemma.first()?, step))));
        }
        Ok(Self { format, derivation, numbering, deletions: Deletions::of(derivation), last_as_pivot })
    }

    fn write(&self, sink: &mut dyn Write, steps: Range<usize>) -> io::Result<u64> {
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
        emitter.numbers(
            self.derivation.clause(clause).iter().map(|&literal| self.numbering.file_literal(literal)),
        );
    }

    fn chain(&self, emitter: &mut Emitter<'_>, clause: ClauseIndex, hints: &[Hint]) -> io::Result<()> {
        emitter.keyword("", b"a");
        emitter.numbers([id(clause)]);
        self.literals(emitter, clause);
        emitter.keyword("0 ", &[0]);
        emitter
            .numbers(hints.iter().map(|hint| id(hint.clause()) * if hint.is_candidate() { -1 } else { 1 }));
        emitter.close()
    }

    fn lrat(&self, emitter: &mut Emitter<'_>, step: usize) -> io::Result<()> {
        let (lemma, deleted) = (self.derivation.lemma_of(step), self.deletions.before(step));
        if !deleted.is_empty() {
            if !self.format.is_binary() {
                emitter.numbers([id(lemma) - 1]);
            }
            emitter.keyword("d ", b"d");
            emitter.numbers(deleted.iter().copied().map(id));
            emitter.close()?;
        }
        self.chain(emitter, lemma, self.derivation.proof.hints.row(step))
    }

    /// Checkers ignore the deletion of a unit, with a warning. So a unit is deleted only if it would
    /// otherwise be a candidate of a later lemma's pivot.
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

/// The clauses in the order of their deletion, and then of their position.
struct Deletions {
    clauses: Vec<ClauseIndex>,
    starts: Vec<u32>,
}

impl Deletions {
    fn of(derivation: Derivation<'_>) -> Self {
        let steps = derivation.proof.len();
        let mut times = vec![0; derivation.input_count()];
        times.extend(1..=steps as u32);
        for (step, hints) in derivation.proof.hints.iter().enumerate() {
            hints.iter().for_each(|hint| times[hint.index()] = step as u32 + 1);
        }
        let mut starts = vec![0_u32; steps + 2];
        times.iter().for_each(|&time| starts[time as usize] += 1);
        for time in 1..starts.len() {
            starts[time] += starts[time - 1];
        }
        let mut clauses = vec![ClauseIndex::default(); times.len()];
        for (clause, &time) in times.iter().enumerate().rev() {
            starts[time as usize] -= 1;
            clauses[starts[time as usize] as usize] = ClauseIndex::new(clause);
        }
        Self { clauses, starts }
    }

    fn before(&self, step: usize) -> &[ClauseIndex] {
        &self.clauses[self.starts[step] as usize..self.starts[step + 1] as usize]
    }
}
