//! Writes LRAT, DRAT and TraceCheck.

use std::io::{self, Write};

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit};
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
    let has_candidates = || derivation.proof.hints.items().iter().any(|hint| hint.is_candidate());
    ensure_writable(format, format == ProofFormat::TraceCheck && has_candidates())
        .map_err(io::Error::other)?;
    let mut writer = Writer { emitter: Emitter::new(sink, format.is_binary()), derivation, numbering };
    match format {
        ProofFormat::TraceCheck => writer.trace()?,
        ProofFormat::Drat | ProofFormat::DratBinary => writer.drat()?,
        _ => writer.lrat(format)?,
    }
    writer.emitter.finish()
}

struct Writer<'a> {
    emitter: Emitter<'a>,
    derivation: Derivation<'a>,
    numbering: &'a Numbering,
}

fn id(clause: ClauseIndex) -> i64 {
    clause.index() as i64 + 1
}

impl Writer<'_> {
    fn literals(&mut self, clause: ClauseIndex) {
        let literals = self.derivation.clause(clause).iter();
        self.emitter.numbers(literals.map(|&literal| self.numbering.file_literal(literal)));
    }

    fn chain(&mut self, clause: ClauseIndex, hints: &[Hint]) -> io::Result<()> {
        self.emitter.keyword("", b"a");
        self.emitter.numbers([id(clause)]);
        self.literals(clause);
        self.emitter.keyword("0 ", &[0]);
        self.emitter
            .numbers(hints.iter().map(|hint| id(hint.clause()) * if hint.is_candidate() { -1 } else { 1 }));
        self.emitter.close()
    }

    fn lrat(&mut self, format: ProofFormat) -> io::Result<()> {
        let deletions = Deletions::of(self.derivation);
        for (step, hints) in self.derivation.proof.hints.iter().enumerate() {
            let lemma = self.derivation.lemma_of(step);
            if !deletions.before(step).is_empty() {
                if !format.is_binary() {
                    self.emitter.numbers([id(lemma) - 1]);
                }
                self.emitter.keyword("d ", b"d");
                self.emitter.numbers(deletions.before(step).iter().copied().map(id));
                self.emitter.close()?;
            }
            self.chain(lemma, hints)?;
        }
        Ok(())
    }

    /// Checkers ignore the deletion of a unit, with a warning. So a unit is deleted only if it would
    /// otherwise be a candidate of a later lemma's pivot.
    fn drat(&mut self) -> io::Result<()> {
        let deletions = Deletions::of(self.derivation);
        let lemmas = self.derivation.proof.lemmas.iter().enumerate();
        let last_as_pivot: FxHashMap<Lit, usize> =
            lemmas.filter_map(|(step, lemma)| Some((*lemma.first()?, step))).collect();
        for step in 0..self.derivation.proof.len() {
            for &clause in deletions.before(step) {
                let Some((&first, rest)) = self.derivation.clause(clause).split_first() else { continue };
                let is_unit = rest.iter().all(|&literal| literal == first);
                if !is_unit || last_as_pivot.get(&!first).is_some_and(|&last| last >= step) {
                    self.emitter.keyword("d ", b"d");
                    self.literals(clause);
                    self.emitter.close()?;
                }
            }
            self.emitter.keyword("", b"a");
            self.literals(self.derivation.lemma_of(step));
            self.emitter.close()?;
        }
        Ok(())
    }

    fn trace(&mut self) -> io::Result<()> {
        let last_uses = self.derivation.last_uses();
        for input in (0..self.derivation.input_count()).filter(|&input| last_uses[input].is_some()) {
            self.chain(ClauseIndex::new(input), &[])?;
        }
        for (step, hints) in self.derivation.proof.hints.iter().enumerate() {
            self.chain(self.derivation.lemma_of(step), hints)?;
        }
        Ok(())
    }
}

/// The clauses in the order of their deletion.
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
