//! Reads LRAT a batch at a time, and remembers only the clauses that are live.

use resolint_plugin_api::{ClauseIndex, Figures, Hint, Lit};

use super::ids::IdMap;
use crate::{
    Error, Kind, Numbering, Problems, ProofFormat, Source, StepKind,
    scan::{Scanner, step::Step},
};

/// The numbers in a batch: enough to outweigh handing it to another thread, and few enough for the cache.
const BATCH: usize = 1 << 15;

/// A step of a stream. Clauses lie in slots: an input clause's slot is its position, and the slot of
/// a deleted lemma is used again, unless the stream is [`LratStream::by_position`].
#[derive(Clone, Copy, Debug)]
pub struct StreamedStep<'a> {
    /// The slots that are emptied before the step.
    pub deleted: &'a [ClauseIndex],
    /// Where the lemma goes.
    pub slot: ClauseIndex,
    pub lemma: &'a [Lit],
    pub hints: &'a [Hint],
}

/// Some steps of a stream.
#[derive(Default, Debug)]
pub struct Batch {
    deleted: Vec<ClauseIndex>,
    literals: Vec<Lit>,
    hints: Vec<Hint>,
    /// Each step's slot, and the ends of its parts in the three arrays.
    steps: Vec<(ClauseIndex, [u32; 3])>,
}

impl Batch {
    #[inline]
    pub fn steps(&self) -> impl Iterator<Item = StreamedStep<'_>> {
        let mut starts = [0; 3];
        self.steps.iter().map(move |&(slot, ends)| {
            let part = |part: usize| starts[part] as usize..ends[part] as usize;
            let (deleted, lemma, hints) =
                (&self.deleted[part(0)], &self.literals[part(1)], &self.hints[part(2)]);
            starts = ends;
            StreamedStep { deleted, slot, lemma, hints }
        })
    }
}

/// The fast way through a proof in which [`read_lrat`](crate::read_lrat) would find nothing to
/// report. It stops at anything else, without saying what.
pub struct LratStream<'a> {
    source: &'a Source,
    scanner: Scanner<'a>,
    format: ProofFormat,
    numbering: Numbering,
    step: Step,
    slots: IdMap,
    free_slots: Vec<ClauseIndex>,
    is_by_position: bool,
    live_literals: LiveLiterals,
    inputs: usize,
    /// For each slot, whether a step has cited it.
    cited: Vec<bool>,
    figures: Figures,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Reading,
    AtEmptyClause,
    GaveUp,
}

/// What a checker of the stream has to hold, for the limit on memory.
#[derive(Default)]
struct LiveLiterals {
    in_slot: Vec<u32>,
    total: usize,
}

impl<'a> LratStream<'a> {
    /// The arguments are those of [`read_lrat`](crate::read_lrat).
    pub fn new(
        source: &'a Source,
        format: ProofFormat,
        inputs: usize,
        numbering: Numbering,
    ) -> Result<Self, Error> {
        assert!(format.is_lrat(), "{} is read as a sketch", format.title());
        let mut slots = IdMap::default();
        for slot in 0..inputs as u32 {
            slots.insert(u64::from(slot) + 1, slot);
        }
        Ok(Self {
            source,
            scanner: source.scanner()?,
            format,
            numbering,
            step: Step::without_spans(),
            slots,
            free_slots: Vec::new(),
            is_by_position: false,
            live_literals: LiveLiterals { in_slot: vec![0; inputs], total: 0 },
            inputs,
            cited: vec![false; inputs],
            figures: Figures::default(),
            state: State::Reading,
        })
    }

    /// For a caller that keeps the whole proof: the slot of every clause is its position.
    #[must_use]
    pub fn by_position(self) -> Self {
        Self { is_by_position: true, ..self }
    }

    /// The variables of the formula and of the steps so far.
    pub fn numbering(&self) -> &Numbering {
        &self.numbering
    }

    /// Replaces the contents of `batch` with the next steps; false if there are none.
    pub fn fill(&mut self, batch: &mut Batch) -> bool {
        batch.deleted.clear();
        batch.literals.clear();
        batch.hints.clear();
        batch.steps.clear();
        while self.state == State::Reading {
            let is_read = matches!(self.step.read(&mut self.scanner, self.format), Some(Ok(())));
            let is_deletion = self.step.kind == StepKind::Deletion;
            if !(is_read && if is_deletion { self.delete(batch) } else { self.add(batch) }) {
                self.state = State::GaveUp;
            } else if !is_deletion && batch.literals.len() + batch.hints.len() >= BATCH {
                break;
            }
        }
        let kept = if self.is_by_position { self.figures.size() as usize } else { 0 };
        self.scanner.account(self.live_literals.in_slot.len(), self.live_literals.total + kept);
        self.state != State::GaveUp && !batch.steps.is_empty()
    }

    /// The proof's figures, if its steps went up to an empty clause and the file has no problem.
    pub fn finish(mut self) -> Result<Option<Figures>, Error> {
        if self.state != State::AtEmptyClause {
            let with_line = |error| self.source.with_line(Kind::Proof(self.format), error);
            return self.scanner.close().map(|_| None).map_err(with_line);
        }
        let mut problems = Problems::default();
        self.scanner.finish(&mut problems)?;

        self.figures.core = self.cited[..self.inputs].iter().filter(|&&cited| cited).count() as u64;
        Ok((!problems.has_errors()).then_some(self.figures))
    }

    fn delete(&mut self, batch: &mut Batch) -> bool {
        for &id in self.step.hints.iter() {
            let slot = self.slots.remove(id as u64);
            let Some(&literals) = self.live_literals.in_slot.get(slot as usize) else { return false };
            self.live_literals.total -= literals as usize;
            if !self.is_by_position && slot as usize >= self.inputs {
                self.free_slots.push(ClauseIndex::new(slot as usize));
            }
            batch.deleted.push(ClauseIndex::new(slot as usize));
        }
        true
    }

    fn add(&mut self, batch: &mut Batch) -> bool {
        let step = &self.step;
        self.numbering.intern(&step.literals, &mut batch.literals);
        let start = batch.hints.len();
        batch.hints.resize(start + step.hints.len(), Hint::default());
        if !resolve(&step.hints, &self.slots, &mut self.cited, &mut batch.hints[start..]) {
            return false;
        }
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.live_literals.in_slot.push(0);
            self.cited.push(false);
            ClauseIndex::new(self.live_literals.in_slot.len() - 1)
        });
        self.live_literals.in_slot[slot.index()] = step.literals.len() as u32;
        self.live_literals.total += step.literals.len();
        batch.steps.push((
            slot,
            [batch.deleted.len(), batch.literals.len(), batch.hints.len()].map(|end| end as u32),
        ));
        self.figures.lemmas += 1;
        self.figures.literals += step.literals.len() as u64;
        self.figures.resolutions += step.hints.len().saturating_sub(1) as u64;
        if step.literals.is_empty() {
            self.state = State::AtEmptyClause;
        }
        self.slots.insert(step.file_id(), slot.index() as u32) == IdMap::ABSENT
    }
}

/// Returns whether all ids are live.
// Apart from its caller, the loop keeps all its state in registers.
#[inline(never)]
fn resolve(ids: &[i64], slots: &IdMap, cited: &mut [bool], hints: &mut [Hint]) -> bool {
    for (&id, hint) in ids.iter().zip(hints) {
        let slot = slots.get(id.unsigned_abs()) as usize;
        let Some(cited) = cited.get_mut(slot) else { return false };
        *cited = true;
        *hint =
            if id < 0 { Hint::candidate(ClauseIndex::new(slot)) } else { Hint::new(ClauseIndex::new(slot)) };
    }
    true
}
