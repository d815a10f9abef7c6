//! Reads LRAT with all its problems, but keeps only what it takes to explain the first step that fails.
//!
//! Beside the live clauses that is 12 bytes for each step, to say where an id was deleted.

use resolint_plugin_api::{ClauseIndex, Figures, Hint};

use super::{
    lrat::{Keeper, LratFile, ResolvedStep, read_into},
    stream::StreamedStep,
};
use crate::{Census, Error, Numbering, ProofFormat, Source, Span, scan::step::Step};

/// The few steps of an LRAT proof that diagnostics may point at.
pub struct LratExcerpt {
    /// Its steps are the lemmas that were live at the refused step, then that step, and then the last of the file.
    /// Only the refused one has its hints and literals.
    pub file: LratFile,
    /// The slots of those live lemmas.
    pub slots: Vec<ClauseIndex>,
    /// The number that the refused step has in the whole file.
    pub refused: Option<usize>,
    /// Of all steps.
    pub figures: Figures,
    pub ends_empty: bool,
}

/// As [`read_lrat`](crate::read_lrat), and gives the steps to `accepts` until that refuses one.
pub fn read_lrat_excerpt(
    source: &Source,
    format: ProofFormat,
    inputs: usize,
    numbering: &mut Numbering,
    accepts: &mut dyn FnMut(StreamedStep<'_>) -> bool,
) -> Result<LratExcerpt, Error> {
    let (file, slots, figures) = (LratFile::without_steps(inputs), Vec::new(), Figures::default());
    let mut keeper = LiveLemmas {
        accepts,
        excerpt: LratExcerpt { file, slots, refused: None, figures, ends_empty: false },
        lemmas: Vec::new(),
        free_slots: Vec::new(),
        deleted: Vec::new(),
        is_input_cited: vec![false; inputs],
        last: None,
        census: Census::default(),
    };
    let (problems, end) = read_into(&mut keeper, source, format, inputs, numbering)?;
    let LiveLemmas { mut excerpt, last, is_input_cited, .. } = keeper;
    if let Some(last) = last.filter(|last| excerpt.file.offsets.last() != Some(&last.offset)) {
        excerpt.file.push(last.id, last.offset, &ResolvedStep::default());
    }
    excerpt.figures.core = is_input_cited.iter().filter(|&&is_cited| is_cited).count() as u64;
    (excerpt.file.problems, excerpt.file.end) = (problems, end);
    Ok(excerpt)
}

#[derive(Clone, Copy)]
struct Lemma {
    id: u64,
    offset: u64,
    length: u32,
    is_live: bool,
}

struct LiveLemmas<'a> {
    accepts: &'a mut dyn FnMut(StreamedStep<'_>) -> bool,
    excerpt: LratExcerpt,
    /// By slot, after those of the inputs.
    lemmas: Vec<Lemma>,
    free_slots: Vec<usize>,
    /// Since the latest step.
    deleted: Vec<ClauseIndex>,
    is_input_cited: Vec<bool>,
    last: Option<Lemma>,
    census: Census,
}

impl LiveLemmas<'_> {
    fn keep_refused(&mut self, step: &Step, own: ClauseIndex, resolved: &ResolvedStep) {
        let (inputs, excerpt) = (self.is_input_cited.len(), &mut self.excerpt);
        let mut live: Vec<_> = (inputs..).zip(&self.lemmas).filter(|(_, lemma)| lemma.is_live).collect();
        live.sort_unstable_by_key(|(_, lemma)| lemma.offset);
        let mut clauses: Vec<_> = (0..=inputs + self.lemmas.len()).map(ClauseIndex::new).collect();
        for (slot, lemma) in live {
            clauses[slot] = ClauseIndex::new(inputs + excerpt.slots.len());
            excerpt.slots.push(ClauseIndex::new(slot));
            excerpt.file.push(lemma.id, lemma.offset, &ResolvedStep::default());
        }
        clauses[own.index()] = ClauseIndex::new(inputs + excerpt.slots.len());
        let renumbered = |hint: &Hint| clauses.get(hint.index()).map_or(*hint, |&clause| hint.citing(clause));
        let hints = resolved.hints.iter().map(renumbered).collect();
        excerpt.file.push(step.file_id(), step.span.start, &ResolvedStep { hints, ..resolved.clone() });
        excerpt.refused = Some(excerpt.figures.lemmas as usize);
    }
}

impl Keeper for LiveLemmas<'_> {
    fn next_number(&self) -> u32 {
        (self.is_input_cited.len() + self.free_slots.last().copied().unwrap_or(self.lemmas.len())) as u32
    }

    fn add(&mut self, step: &Step, resolved: &ResolvedStep) {
        let ResolvedStep { lemma, witness, hints, .. } = resolved;
        let place = self.free_slots.pop().unwrap_or(self.lemmas.len());
        let slot = ClauseIndex::new(self.is_input_cited.len() + place);
        if self.excerpt.refused.is_none()
            && !(self.accepts)(StreamedStep { deleted: &self.deleted, slot, lemma, witness, hints })
        {
            self.keep_refused(step, slot, resolved);
        }
        self.deleted.clear();
        let new =
            Lemma { id: step.file_id(), offset: step.span.start, length: lemma.len() as u32, is_live: true };
        self.lemmas.resize(self.lemmas.len().max(place + 1), new);
        (self.lemmas[place], self.last) = (new, Some(new));
        for hint in hints {
            self.is_input_cited.get_mut(hint.index()).into_iter().for_each(|is_cited| *is_cited = true);
        }
        self.census.add(lemma.len(), hints.len());
        self.excerpt.ends_empty = lemma.is_empty();
        self.excerpt.figures.lemmas += 1;
        self.excerpt.figures.literals += lemma.len() as u64;
        self.excerpt.figures.resolutions += hints.len().saturating_sub(1) as u64;
    }

    fn delete(&mut self, slot: u32, _: Span) {
        let slot = slot as usize;
        self.deleted.push(ClauseIndex::new(slot));
        if let Some(place) = slot.checked_sub(self.is_input_cited.len()) {
            self.lemmas[place].is_live = false;
            self.census.delete(self.lemmas[place].length as usize);
            self.free_slots.push(place);
        } else if self.excerpt.refused.is_none() {
            self.excerpt.file.deleted_at[slot] = 0;
        }
    }

    fn census(&self) -> Census {
        self.census
    }
}
