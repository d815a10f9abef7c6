//! Reads LRAT, text or binary, and resolves its ids to positions.

use resolint_plugin_api::{ClauseIndex, Hint, Lit, Origin, Proof};

use super::ids::{IdMap, no_such_clause, still_live};
use crate::{
    Code, Error, Kind, Number, Numbering, Problem, Problems, ProofFormat, Source, Span, StepKind,
    scan::step::Step,
};

/// In the id map, marks a clause that is no longer live.
const DELETED: u32 = 1 << 31;
/// In the id map, stands for a step with a syntax error.
const UNREADABLE: u32 = ClauseIndex::LIMIT as u32;

/// An LRAT proof as it was read, up to its first empty clause. Steps with syntax errors are left out.
#[derive(Clone, Default, Debug)]
#[non_exhaustive]
pub struct LratFile {
    /// The origin of each step is its own position.
    pub proof: Proof,
    /// Where each step begins.
    pub offsets: Vec<u64>,
    /// The id that the file gives each step.
    pub ids: Vec<u64>,
    /// For each input clause and lemma, how many steps came before its deletion, or [`Self::NEVER`].
    /// A clause whose id is taken over counts as deleted after the step that takes it.
    pub deleted_at: Vec<u32>,
    /// Why each [`Hint::UNRESOLVED`] is so, in file order.
    pub unresolved: Vec<UnresolvedHint>,
    /// The end of the last step that was read.
    pub end: u64,
    pub problems: Problems,
    deletions: Vec<PackedSpan>,
}

/// A hint that names no live clause.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct UnresolvedHint {
    pub step: u32,
    /// Among the step's hints, from 0.
    pub position: u32,
    pub id: u64,
    pub cause: Missing,
}

/// Why an id names no live clause.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Missing {
    /// No earlier step has that id.
    Undefined,
    /// The step with that id has a syntax error, which is reported already.
    Unreadable,
    /// [`LratFile::deletion`] says where.
    Deleted(ClauseIndex),
}

impl LratFile {
    pub const NEVER: u32 = u32::MAX;

    /// The id that the files give to an input clause or lemma.
    pub fn id_of(&self, clause: ClauseIndex) -> u64 {
        let step = clause.index().checked_sub(self.deleted_at.len() - self.ids.len());
        step.map_or(clause.index() as u64 + 1, |step| self.ids[step])
    }

    /// The id in the step that deletes `clause` or takes over its id.
    pub fn deletion(&self, clause: ClauseIndex) -> Option<Span> {
        (*self.deleted_at.get(clause.index())? != Self::NEVER).then(|| self.deletions[clause.index()].span())
    }

    pub fn unresolved_hint(&self, step: usize, position: usize) -> Option<&UnresolvedHint> {
        let place = |hint: &UnresolvedHint| (hint.step as usize, hint.position as usize);
        self.unresolved
            .binary_search_by_key(&(step, position), place)
            .ok()
            .map(|index| &self.unresolved[index])
    }
}

/// The span of a number in 8 bytes instead of 16: its start in the upper seven, its length in the lowest.
#[derive(Clone, Copy, Default, Debug)]
struct PackedSpan(u64);

impl PackedSpan {
    fn new(span: Span) -> Self {
        Self(span.start << 8 | (span.end - span.start))
    }

    fn span(self) -> Span {
        Span::new(self.0 >> 8, (self.0 >> 8) + (self.0 & 0xff))
    }
}

/// Reads a proof of a formula with `inputs` clauses. `format` is one of the three LRAT formats.
pub fn read_lrat(
    source: &Source,
    format: ProofFormat,
    inputs: usize,
    numbering: &mut Numbering,
) -> Result<LratFile, Error> {
    read_lrat_with(source, format, inputs, numbering, &mut |_, _| {})
}

/// Is given the file up to a new step, and the clauses that were deleted since the step before.
pub type AfterStep<'a> = &'a mut dyn FnMut(&mut LratFile, &[ClauseIndex]);

/// As [`read_lrat`]. `after_step` may change the literals and hints of the steps.
pub fn read_lrat_with(
    source: &Source,
    format: ProofFormat,
    inputs: usize,
    numbering: &mut Numbering,
    after_step: AfterStep<'_>,
) -> Result<LratFile, Error> {
    assert!(format.is_lrat(), "{} is read as an unelaborated proof", format.title());
    let mut scanner = source.scanner()?;
    let mut reader = Reader::default();
    for id in 1..=inputs as u64 {
        reader.define(id);
    }
    let mut step = Step::default();
    while let Some(outcome) = step.read(&mut scanner, format) {
        reader.file.end = step.span.end;
        match outcome {
            Err(problem) => {
                if step.kind == StepKind::Lemma && reader.clauses.get(step.file_id()) == IdMap::ABSENT {
                    reader.clauses.insert(step.file_id(), UNREADABLE);
                }
                scanner.report(problem, &mut reader.file.problems);
            }
            Ok(()) if step.kind == StepKind::Deletion => {
                step.hints.numbers().for_each(|id| reader.delete(id))
            }
            Ok(()) => {
                reader.add(&step, numbering, after_step);
                let LratFile { proof, deleted_at, unresolved, .. } = &reader.file;
                let items = proof.lemmas.view().items().len() + proof.hints.view().items().len();
                scanner.check_limits(
                    deleted_at.len(),
                    items + unresolved.len() * size_of::<UnresolvedHint>() / 4,
                );
                if step.literals.is_empty() {
                    break;
                }
            }
        }
    }
    scanner
        .finish(&mut reader.file.problems)
        .map_err(|error| source.with_line(Kind::Proof(format), error))?;
    Ok(reader.file)
}

#[derive(Default)]
struct Reader {
    file: LratFile,
    /// The latest clause with each id.
    clauses: IdMap,
    lemma: Vec<Lit>,
    /// Since the latest step.
    deleted: Vec<ClauseIndex>,
}

impl Reader {
    /// Gives `id` to the next clause, and returns the entry that it had.
    fn define(&mut self, id: u64) -> u32 {
        let clause = self.file.deleted_at.len() as u32;
        self.file.deleted_at.push(LratFile::NEVER);
        self.file.deletions.push(PackedSpan::default());
        self.clauses.insert(id, clause)
    }

    fn add(&mut self, step: &Step, numbering: &mut Numbering, after_step: AfterStep<'_>) {
        let LratFile { proof, unresolved, .. } = &mut self.file;
        let index = proof.len();
        self.lemma.clear();
        numbering.intern(&step.literals, &mut self.lemma);
        proof.lemmas.push_slice(&self.lemma);
        proof.hints.push(step.hints.iter().enumerate().map(|(position, &hint)| {
            let id = hint.unsigned_abs();
            let mut entry = self.clauses.get(id);
            if entry >= UNREADABLE {
                unresolved.push(UnresolvedHint {
                    step: index as u32,
                    position: position as u32,
                    id,
                    cause: cause(entry),
                });
                entry = Hint::UNRESOLVED.code();
            }
            let clause = ClauseIndex::new(entry as usize);
            if hint < 0 { Hint::candidate(clause) } else { Hint::new(clause) }
        }));
        proof.origins.push(Origin::new(index));
        self.file.offsets.push(step.span.start);
        self.file.ids.push(step.file_id());
        let replaced = self.define(step.file_id());
        after_step(&mut self.file, &self.deleted);
        self.deleted.clear();
        if let Some(id) = step.id.filter(|_| replaced < UNREADABLE) {
            self.retire(replaced, id.span);
            self.file.problems.push(still_live(id));
        }
    }

    fn delete(&mut self, id: Number) {
        let entry = self.clauses.get(id.value as u64);
        if entry < UNREADABLE {
            self.clauses.insert(id.value as u64, entry | DELETED);
            return self.retire(entry, id.span);
        }
        match cause(entry) {
            Missing::Undefined => {
                self.file.problems.push(Problem { code: Code::UnknownDeletion, ..no_such_clause(id) })
            }
            Missing::Unreadable => {}
            Missing::Deleted(clause) => {
                let problem =
                    Problem::new(Code::DeletedTwice, id.span, format!("clause {} deleted twice", id.value));
                let first = self.file.deletions[clause.index()].span();
                self.file.problems.push(problem.related_to(first, "first deleted here"));
            }
        }
    }

    fn retire(&mut self, clause: u32, span: Span) {
        self.file.deleted_at[clause as usize] = self.file.proof.len() as u32;
        self.file.deletions[clause as usize] = PackedSpan::new(span);
        self.deleted.push(ClauseIndex::new(clause as usize));
    }
}

fn cause(entry: u32) -> Missing {
    match entry {
        IdMap::ABSENT => Missing::Undefined,
        UNREADABLE => Missing::Unreadable,
        _ => Missing::Deleted(ClauseIndex::new((entry & !DELETED) as usize)),
    }
}
