//! Reads DRAT, FRAT and TraceCheck.

use std::ops::ControlFlow;

use resolint_plugin_api::{Lit, Mapping};

use super::ids::{IdMap, no_such_clause, still_live};
use crate::{
    Census, Code, Error, Kind, Number, Numbering, Problem, Problems, ProofFormat, Role, Source, Span,
    StepKind, UnelaboratedProof,
    scan::{Scanner, step::Step},
};

const _: () = assert!(IdMap::ABSENT == UnelaboratedProof::UNKNOWN_ROW);

/// A DRAT, FRAT or TraceCheck proof as it was read. Steps with syntax errors are left out.
#[derive(Clone, Default, Debug)]
#[non_exhaustive]
pub struct UnelaboratedFile {
    /// The rows of DRAT and FRAT end with the first empty lemma.
    pub unelaborated: UnelaboratedProof,
    /// Where each row begins. See also [`Self::forget_places`].
    pub offsets: Vec<u64>,
    /// The id that the file gives each row; empty for DRAT.
    pub ids: Vec<u64>,
    /// The end of the last row.
    pub end: u64,
    pub problems: Problems,
    pub census: Census,
}

impl UnelaboratedFile {
    /// Keeps the offset and the id of the last row only. Not while TraceCheck is read.
    #[inline]
    pub fn forget_places(&mut self) {
        for places in [&mut self.offsets, &mut self.ids] {
            let last = places.pop();
            places.clear();
            places.extend(last);
        }
    }
}

/// Reads a proof in any format but LRAT, LPR and LSR.
pub fn read_unelaborated(
    source: &Source,
    format: ProofFormat,
    numbering: &mut Numbering,
) -> Result<UnelaboratedFile, Error> {
    read_unelaborated_with(source, format, numbering, &mut |_| ControlFlow::Continue(()))
}

type AfterRow<'a> = &'a mut dyn FnMut(&mut UnelaboratedFile) -> ControlFlow<()>;

/// As [`read_unelaborated`], and hands the rows so far to `after_row` whenever there is a new one. That may end the
/// reading. It may also take the rows away, after which the hints of later ones mean nothing.
pub fn read_unelaborated_with(
    source: &Source,
    format: ProofFormat,
    numbering: &mut Numbering,
    after_row: AfterRow<'_>,
) -> Result<UnelaboratedFile, Error> {
    assert!(!format.is_lrat(), "LRAT is not read as an unelaborated proof");
    let (scanner, step, file) = (source.scanner()?, Step::default(), UnelaboratedFile::default());
    let mut reader = Reader {
        scanner,
        format,
        step,
        numbering,
        file,
        rows: IdMap::default(),
        clause: Vec::new(),
        witness: Vec::new(),
        after_row,
    };
    match format {
        ProofFormat::TraceCheck => reader.trace(),
        ProofFormat::Frat | ProofFormat::FratBinary => reader.frat(),
        _ => reader.drat(),
    }
    reader
        .scanner
        .finish(&mut reader.file.problems)
        .map_err(|error| source.with_line(Kind::Proof(format), error))?;
    Ok(reader.file)
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    format: ProofFormat,
    step: Step,
    numbering: &'a mut Numbering,
    file: UnelaboratedFile,
    /// The row of each live id.
    rows: IdMap,
    clause: Vec<Lit>,
    witness: Vec<Mapping>,
    after_row: AfterRow<'a>,
}

impl Reader<'_> {
    fn next(&mut self) -> bool {
        self.step.read_valid(&mut self.scanner, self.format, &mut self.file.problems)
    }

    fn is_at_empty_lemma(&self) -> bool {
        self.step.kind == StepKind::Lemma && self.step.literals.is_empty()
    }

    /// Makes the step a row, and returns that.
    fn push_row(&mut self) -> u32 {
        let (step, file) = (&self.step, &mut self.file);
        file.unelaborated.roles.push(match step.kind {
            StepKind::Input => Role::Input,
            StepKind::ImplicitLemma => Role::ImplicitLemma,
            StepKind::Deletion => Role::Deletion,
            _ => Role::Lemma,
        });
        self.clause.clear();
        self.numbering.intern(&step.literals, &mut self.clause);
        file.unelaborated.clauses.push_slice(&self.clause);
        self.numbering.intern_witness(&step.witness, &mut self.witness);
        file.unelaborated.witnesses.push(file.unelaborated.roles.len() - 1, &self.witness);
        if step.id.is_some() {
            file.unelaborated.hints.push(step.hints.iter().map(|hint| self.rows.get(hint.unsigned_abs())));
            file.ids.push(step.file_id());
        }
        file.offsets.push(step.span.start);
        file.end = step.span.end;
        match step.kind {
            StepKind::Deletion => file.census.add_deletion(step.literals.len()),
            _ => file.census.add(step.literals.len(), step.hints.len() + 2 * step.witness.len()),
        }
        let row = file.unelaborated.roles.len() as u32 - 1;
        if (self.after_row)(file).is_break() {
            self.scanner.abandon();
        }
        self.scanner.check_limits(file.census);
        row
    }

    fn drat(&mut self) {
        while self.next() {
            self.push_row();
            if self.is_at_empty_lemma() {
                break;
            }
        }
    }

    fn frat(&mut self) {
        // Steps after the empty clause get no row, but their ids still have to be finalized.
        const NO_ROW: u32 = IdMap::ABSENT - 1;
        let (mut live, mut is_refuted) = (0_u64, false);
        let mut last = Span::default();
        while self.next() {
            last = self.step.span;
            let id = self.step.id.unwrap_or_default();
            let kind = self.step.kind;
            match kind {
                StepKind::Input | StepKind::Lemma => {
                    let row = if is_refuted { NO_ROW } else { self.push_row() };
                    live += u64::from(self.name(id, row));
                    is_refuted |= self.is_at_empty_lemma();
                }
                StepKind::Deletion | StepKind::Finalization if self.release(id).is_some() => {
                    live -= 1;
                    if kind == StepKind::Deletion && !is_refuted {
                        self.push_row();
                    }
                }
                StepKind::Renaming => live -= self.rename(),
                _ => {}
            }
        }
        if live > 0 && is_refuted && !self.file.problems.has_errors() {
            let message =
                format!("clauses not finalized: the proof ends without an `f` step for {live} of them");
            self.file.problems.push(Problem::new(Code::NotFinalized, last, message));
        }
    }

    /// Returns whether the id was free.
    fn name(&mut self, id: Number, row: u32) -> bool {
        let was_free = self.rows.insert(id.value as u64, row) == IdMap::ABSENT;
        if !was_free {
            self.file.problems.push(still_live(id));
        }
        was_free
    }

    fn release(&mut self, id: Number) -> Option<u32> {
        if self.rows.get(id.value as u64) == IdMap::ABSENT {
            self.file.problems.push(no_such_clause(id));
            return None;
        }
        Some(self.rows.remove(id.value as u64))
    }

    /// Moves all ids of an `r` step at once, and returns how many live clauses lost theirs.
    fn rename(&mut self) -> u64 {
        let ids: Vec<Number> = self.step.hints.numbers().collect();
        let moved: Vec<_> =
            ids.chunks_exact(2).filter_map(|pair| Some((pair[1], self.release(pair[0])?))).collect();
        moved.into_iter().map(|(id, row)| u64::from(!self.name(id, row))).sum()
    }

    fn trace(&mut self) {
        // Antecedents that are not defined yet: their positions among all hints, and their ids.
        let mut forward = Vec::new();
        while self.next() {
            let id = self.step.id.unwrap_or_default();
            if let Some(&first) = self.file.offsets.get(self.rows.get(id.value as u64) as usize) {
                let problem =
                    Problem::new(Code::DuplicateId, id.span, format!("id {} is defined twice", id.value));
                let first = Span::new(first, first + u64::from(id.value.ilog10()) + 1);
                self.scanner.report(problem.related_to(first, "first defined here"), &mut self.file.problems);
                continue;
            }
            let start = self.file.unelaborated.hints.view().items().len();
            let row = self.push_row();
            self.rows.insert(id.value as u64, row);
            let hints =
                self.file.unelaborated.hints[row as usize].iter().zip(self.step.hints.iter()).enumerate();
            let unknown = hints.filter(|(_, (row, _))| **row == UnelaboratedProof::UNKNOWN_ROW);
            forward.extend(unknown.map(|(position, (_, &id))| (start + position, id as u64)));
        }
        for (position, id) in forward {
            self.file.unelaborated.hints.items_mut()[position] = self.rows.get(id);
        }
    }
}
