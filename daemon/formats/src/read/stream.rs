//! Reads LRAT a batch at a time, and remembers only the clauses that are live.

use resolint_plugin_api::{ClauseIndex, Figures, Hint, Lit, Mapping};

use super::ids::IdMap;
use crate::{
    Census, Error, Kind, Numbering, Problems, ProofFormat, Source, StepKind,
    scan::{
        Scanner, Signed,
        fast_path::{Answer, FastStep},
        step::Step,
    },
};

/// The numbers in a batch: enough to outweigh handing it to another thread, and few enough for the cache.
const BATCH: usize = 1 << 15;

/// A step of a stream. Clauses lie in slots: an input clause's slot is its position, and the slot of
/// a deleted lemma is used again.
#[derive(Clone, Copy, Debug)]
pub struct StreamedStep<'a> {
    /// The slots that are emptied before the step.
    pub deleted: &'a [ClauseIndex],
    /// Where the lemma goes.
    pub slot: ClauseIndex,
    pub lemma: &'a [Lit],
    pub witness: &'a [Mapping],
    pub hints: &'a [Hint],
}

/// Some steps of a stream.
#[derive(Default, Debug)]
pub struct Batch {
    deleted: Vec<ClauseIndex>,
    literals: Vec<Lit>,
    /// Only the first `hint_count` are in use. The array keeps its length between batches, so that new hints
    /// overwrite old ones and nothing has to be zeroed first.
    hints: Vec<Hint>,
    hint_count: usize,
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
            StreamedStep { deleted, slot, lemma, witness: &[], hints }
        })
    }

    #[inline]
    fn room_for_hints(&mut self, count: usize) -> &mut [Hint] {
        self.hint_count += count;
        if self.hints.len() < self.hint_count {
            self.hints.resize(self.hint_count, Hint::default());
        }
        &mut self.hints[self.hint_count - count..self.hint_count]
    }
}

/// Reads a faultless LRAT proof in batches, to be checked as it is read.
///
/// It gives up, without saying why, at anything that [`read_lrat`](crate::read_lrat) would report. The caller
/// then reads the file again with that.
pub struct LratStream<'a> {
    source: &'a Source,
    scanner: Scanner<'a>,
    format: ProofFormat,
    numbering: Numbering,
    step: Step,
    clauses: LiveClauses,
}

impl<'a> LratStream<'a> {
    /// The arguments are those of [`read_lrat`](crate::read_lrat), but the format has no witnesses.
    pub fn new(
        source: &'a Source,
        format: ProofFormat,
        inputs: usize,
        numbering: Numbering,
    ) -> Result<Self, Error> {
        assert!(format.is_lrat() && !format.has_witnesses(), "{} is not streamed", format.title());
        let (scanner, clauses) = (source.scanner()?, LiveClauses::new(inputs));
        Ok(Self { source, scanner, format, numbering, step: Step::default(), clauses })
    }

    /// The variables of the formula and of the steps so far.
    pub fn numbering(&self) -> &Numbering {
        &self.numbering
    }

    /// Replaces the contents of `batch` with the next steps; false if there are none.
    pub fn fill(&mut self, batch: &mut Batch) -> bool {
        batch.deleted.clear();
        batch.literals.clear();
        batch.hint_count = 0;
        batch.steps.clear();
        // Reserve all at once, since growing by steps would copy the arrays and touch twice the memory.
        batch.deleted.reserve(BATCH);
        batch.literals.reserve(BATCH);
        batch.hints.reserve(BATCH.saturating_sub(batch.hints.len()));
        batch.steps.reserve(BATCH / 4);
        while self.clauses.state == State::Reading && self.fill_by_fast_path(batch) && self.read_step(batch) {
        }
        let LiveClauses { cited, census, inputs, state, .. } = &mut self.clauses;
        let (cited, inputs) = (&mut cited[..=*inputs], *inputs);
        batch.hints[..batch.hint_count].iter().for_each(|hint| cited[hint.index().min(inputs)] = true);
        self.scanner.check_limits(*census);
        *state != State::GaveUp && !batch.steps.is_empty()
    }

    /// Returns whether the batch wants more.
    fn fill_by_fast_path(&mut self, batch: &mut Batch) -> bool {
        let Self { scanner, numbering, clauses, .. } = self;
        let mut wants_more = true;
        let visit = |step: FastStep<'_>| {
            wants_more = if step.is_deletion {
                clauses.delete(step.hints, batch)
            } else {
                numbering.intern_short(step.literals, &mut batch.literals);
                clauses.add(step.id.into(), step.literals.len(), step.hints, batch)
            };
            if wants_more { Answer::TakeAndGoOn } else { Answer::TakeAndStop }
        };
        scanner.fast_steps(Kind::Proof(self.format), visit);
        wants_more
    }

    /// Returns whether the batch wants more.
    fn read_step(&mut self, batch: &mut Batch) -> bool {
        let Self { scanner, numbering, clauses, step, .. } = self;
        if !matches!(step.read_by_grammar(scanner, self.format), Some(Ok(()))) {
            clauses.give_up()
        } else if step.kind == StepKind::Deletion {
            clauses.delete(&step.hints, batch)
        } else {
            numbering.intern(&step.literals, &mut batch.literals);
            clauses.add(step.file_id(), step.literals.len(), &step.hints, batch)
        }
    }

    /// The proof's figures, if its steps went up to an empty clause and the file has no problem.
    pub fn finish(&mut self) -> Result<Option<Figures>, Error> {
        let LiveClauses { ref cited, inputs, mut figures, state, .. } = self.clauses;
        if state != State::AtEmptyClause {
            let with_line = |error| self.source.with_line(Kind::Proof(self.format), error);
            return self.scanner.close().map(|_| None).map_err(with_line);
        }
        let mut problems = Problems::default();
        self.scanner.finish(&mut problems)?;
        figures.core = cited[..inputs].iter().filter(|&&cited| cited).count() as u64;
        Ok(problems.listed().is_empty().then_some(figures))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Reading,
    AtEmptyClause,
    GaveUp,
}

/// Maps the ids of the live clauses to slots. Adding and deleting return whether to go on filling the batch.
struct LiveClauses {
    slots: IdMap,
    free_slots: Vec<ClauseIndex>,
    /// For each input clause whether a step has cited it. Citations of lemmas all land in one extra entry at
    /// the end, which saves a branch.
    cited: Vec<bool>,
    /// The length of the lemma in each slot.
    lengths: Vec<u32>,
    census: Census,
    inputs: usize,
    figures: Figures,
    state: State,
}

impl LiveClauses {
    fn new(inputs: usize) -> Self {
        let mut slots = IdMap::default();
        for slot in 0..inputs as u32 {
            slots.insert(u64::from(slot) + 1, slot);
        }
        Self {
            slots,
            free_slots: Vec::new(),
            cited: vec![false; inputs + 1],
            lengths: vec![0; inputs],
            census: Census::default(),
            inputs,
            figures: Figures::default(),
            state: State::Reading,
        }
    }

    #[cold]
    fn give_up(&mut self) -> bool {
        self.state = State::GaveUp;
        false
    }

    #[inline]
    fn delete(&mut self, ids: &[impl Signed], batch: &mut Batch) -> bool {
        for &id in ids {
            let slot = self.slots.remove(id.magnitude()) as usize;
            let Some(&length) = self.lengths.get(slot).filter(|_| !id.is_negative()) else {
                return self.give_up();
            };
            if slot >= self.inputs {
                self.census.delete(length as usize);
                self.free_slots.push(ClauseIndex::new(slot));
            }
            batch.deleted.push(ClauseIndex::new(slot));
        }
        true
    }

    /// The lemma's `length` literals are in the batch already.
    #[inline]
    fn add(&mut self, id: u64, length: usize, hints: &[impl Signed], batch: &mut Batch) -> bool {
        if !resolve(hints, &self.slots, batch.room_for_hints(hints.len())) {
            return self.give_up();
        }
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.lengths.push(0);
            ClauseIndex::new(self.lengths.len() - 1)
        });
        if self.slots.insert(id, slot.index() as u32) != IdMap::ABSENT {
            return self.give_up();
        }
        self.lengths[slot.index()] = length as u32;
        self.census.add(length, hints.len());
        let ends = [batch.deleted.len(), batch.literals.len(), batch.hint_count];
        batch.steps.push((slot, ends.map(|end| end as u32)));
        self.figures.lemmas += 1;
        self.figures.literals += length as u64;
        self.figures.resolutions += hints.len().saturating_sub(1) as u64;
        if length == 0 {
            self.state = State::AtEmptyClause;
        }
        length > 0 && batch.literals.len() + batch.hint_count < BATCH
    }
}

/// Translates the ids that a step cites into slots. Returns whether all of them are live.
// Not inlined, so that the compiler keeps all the state of this loop in registers.
#[inline(never)]
fn resolve(ids: &[impl Signed], slots: &IdMap, hints: &mut [Hint]) -> bool {
    let lookup = slots.lookup();
    for (&id, hint) in ids.iter().zip(hints) {
        let Some(slot) = lookup(id.magnitude()) else { return false };
        let slot = ClauseIndex::new(slot as usize);
        *hint = if id.is_negative() { Hint::candidate(slot) } else { Hint::new(slot) };
    }
    true
}
