//! Reads LRAT, LPR and LSR, text or binary, and resolves its ids to positions.

use resolint_plugin_api::{ClauseIndex, Hint, Lit, Mapping, Origin, Proof, Witnesses};

use super::ids::{IdMap, no_such_clause, still_live};
use crate::{
    Census, Code, Error, Kind, Number, Numbering, Problem, Problems, ProofFormat, Source, Span, StepKind,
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
    pub witnesses: Witnesses,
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
    /// The id is deleted there.
    Deleted(Span),
}

impl LratFile {
    pub const NEVER: u32 = u32::MAX;

    pub(super) fn without_steps(inputs: usize) -> Self {
        let (deleted_at, deletions) = (vec![Self::NEVER; inputs], vec![PackedSpan::default(); inputs]);
        Self { deleted_at, deletions, ..Self::default() }
    }

    /// Appends a step that begins at `offset`.
    pub(super) fn push(&mut self, id: u64, offset: u64, step: &ResolvedStep) {
        let position = self.ids.len();
        self.proof.push(&step.lemma, &step.hints, Origin::new(position));
        self.witnesses.push(position, &step.witness);
        self.unresolved
            .extend(step.unresolved.iter().map(|&hint| UnresolvedHint { step: position as u32, ..hint }));
        self.offsets.push(offset);
        self.ids.push(id);
        self.deleted_at.push(Self::NEVER);
        self.deletions.push(PackedSpan::default());
    }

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

/// Reads a proof of a formula with `inputs` clauses. `format` is LRAT, LPR or LSR.
pub fn read_lrat(
    source: &Source,
    format: ProofFormat,
    inputs: usize,
    numbering: &mut Numbering,
) -> Result<LratFile, Error> {
    let mut whole = WholeFile { file: LratFile::without_steps(inputs), census: Census::default() };
    (whole.file.problems, whole.file.end) = read_into(&mut whole, source, format, inputs, numbering)?;
    Ok(whole.file)
}

/// A step in internal numbers.
#[derive(Clone, Default)]
pub(super) struct ResolvedStep {
    pub lemma: Vec<Lit>,
    pub witness: Vec<Mapping>,
    pub hints: Vec<Hint>,
    pub unresolved: Vec<UnresolvedHint>,
}

/// What is done with the steps of a file. It gives each lemma a number, by which hints then cite it. An input
/// clause has its position.
pub(super) trait Keeper {
    fn next_number(&self) -> u32;
    fn add(&mut self, step: &Step, resolved: &ResolvedStep);
    fn delete(&mut self, clause: u32, span: Span);
    fn census(&self) -> Census;
}

struct WholeFile {
    file: LratFile,
    census: Census,
}

impl Keeper for WholeFile {
    fn next_number(&self) -> u32 {
        self.file.deleted_at.len() as u32
    }

    fn add(&mut self, step: &Step, resolved: &ResolvedStep) {
        self.file.push(step.file_id(), step.span.start, resolved);
        let beside_hints = size_of_val(&resolved.unresolved[..]) + size_of_val(&resolved.witness[..]);
        self.census.add(resolved.lemma.len(), resolved.hints.len() + beside_hints / size_of::<Hint>());
    }

    fn delete(&mut self, clause: u32, span: Span) {
        let (file, clause) = (&mut self.file, clause as usize);
        file.deleted_at[clause] = file.proof.len() as u32;
        file.deletions[clause] = PackedSpan::new(span);
        if let Some(step) = clause.checked_sub(file.deleted_at.len() - file.ids.len()) {
            self.census.delete(file.proof.lemmas[step].len());
        }
    }

    fn census(&self) -> Census {
        self.census
    }
}

/// Gives the problems of the file, and the end of the last step that was read.
pub(super) fn read_into(
    keeper: &mut impl Keeper,
    source: &Source,
    format: ProofFormat,
    inputs: usize,
    numbering: &mut Numbering,
) -> Result<(Problems, u64), Error> {
    assert!(format.is_lrat(), "{} is read as an unelaborated proof", format.title());
    let (mut scanner, mut reader) = (source.scanner()?, Reader::default());
    for input in 0..inputs as u32 {
        reader.clauses.insert(u64::from(input) + 1, input);
    }
    let (mut step, mut end) = (Step::default(), 0);
    while let Some(outcome) = step.read(&mut scanner, format) {
        end = step.span.end;
        match outcome {
            Err(problem) => {
                if step.kind == StepKind::Lemma && reader.clauses.get(step.file_id()) == IdMap::ABSENT {
                    reader.clauses.insert(step.file_id(), UNREADABLE);
                }
                scanner.report(problem, &mut reader.problems);
            }
            Ok(()) if step.kind == StepKind::Deletion => {
                step.hints.numbers().for_each(|id| reader.delete(id, keeper))
            }
            Ok(()) => {
                reader.add(&step, numbering, keeper);
                scanner.check_limits(keeper.census());
                if step.literals.is_empty() {
                    break;
                }
            }
        }
    }
    scanner.finish(&mut reader.problems).map_err(|error| source.with_line(Kind::Proof(format), error))?;
    Ok((reader.problems, end))
}

#[derive(Default)]
struct Reader {
    /// For a live id the keeper's number, and for a deleted one its place in `deletions`.
    clauses: IdMap,
    deletions: Vec<PackedSpan>,
    problems: Problems,
    latest: ResolvedStep,
}

impl Reader {
    fn add(&mut self, step: &Step, numbering: &mut Numbering, keeper: &mut impl Keeper) {
        let Self { clauses, deletions, latest, .. } = self;
        let (ResolvedStep { lemma, witness, hints, unresolved }, own) = (&mut *latest, keeper.next_number());
        lemma.clear();
        hints.clear();
        unresolved.clear();
        numbering.intern(&step.literals, lemma);
        numbering.intern_witness(&step.witness, witness);
        hints.extend((0..).zip(step.hints.iter()).map(|(position, &hint)| {
            let id = hint.unsigned_abs();
            // A lemma that its witness does not satisfy has a case of its own.
            let is_own_case = hint < 0 && id == step.file_id() && !witness.is_empty();
            let mut entry = if is_own_case { own } else { clauses.get(id) };
            if entry >= UNREADABLE {
                unresolved.push(UnresolvedHint { step: 0, position, id, cause: cause(entry, deletions) });
                entry = Hint::UNRESOLVED.code();
            }
            let clause = ClauseIndex::new(entry as usize);
            if hint < 0 { Hint::candidate(clause) } else { Hint::new(clause) }
        }));
        keeper.add(step, latest);
        let replaced = clauses.insert(step.file_id(), own);
        if let Some(id) = step.id.filter(|_| replaced < UNREADABLE) {
            keeper.delete(replaced, id.span);
            self.problems.push(still_live(id));
        }
    }

    fn delete(&mut self, id: Number, keeper: &mut impl Keeper) {
        let entry = self.clauses.get(id.value as u64);
        if entry < UNREADABLE {
            self.clauses.insert(id.value as u64, self.deletions.len() as u32 | DELETED);
            self.deletions.push(PackedSpan::new(id.span));
            return keeper.delete(entry, id.span);
        }
        match cause(entry, &self.deletions) {
            Missing::Undefined => {
                self.problems.push(Problem { code: Code::UnknownDeletion, ..no_such_clause(id) })
            }
            Missing::Unreadable => {}
            Missing::Deleted(first) => {
                let problem =
                    Problem::new(Code::DeletedTwice, id.span, format!("clause {} deleted twice", id.value));
                self.problems.push(problem.related_to(first, "first deleted here"));
            }
        }
    }
}

fn cause(entry: u32, deletions: &[PackedSpan]) -> Missing {
    match entry {
        IdMap::ABSENT => Missing::Undefined,
        UNREADABLE => Missing::Unreadable,
        _ => Missing::Deleted(deletions[(entry & !DELETED) as usize].span()),
    }
}
