//! Recognises the steps of a new proof that a verified proof of the same formula has too.
//!
//! A pass leaves most steps as they were. If a step has the lemma of a verified RUP step, and cites
//! clauses with the same literals in the same order, propagation would do just what it did there.
//! Comparing the two is five times as fast as propagating again.

use std::iter::zip;

use resolint_plugin_api::{Derivation, Hint, Origin, ProofView};

use crate::step::Rule;

pub(crate) struct UnchangedSteps<'a> {
    new: Derivation<'a>,
    old: ProofView<'a>,
    old_irregular: &'a [(usize, Rule)],
    /// For each new clause, an old one with the same literals, or else [`Hint::UNRESOLVED`]. That
    /// matches nothing, since no regular step of a verified proof has such a hint.
    counterparts: Vec<Hint>,
}

impl<'a> UnchangedSteps<'a> {
    /// `old` is a verified proof of the formula of `new`, and `old_irregular` is from its report.
    ///
    /// Origins only suggest which steps to compare. Wrong ones cost speed and nothing else.
    pub fn new(new: Derivation<'a>, old: ProofView<'a>, old_irregular: &'a [(usize, Rule)]) -> Self {
        let old_origins = || old.origins.iter().map(|origin| origin.step());
        let mut by_origin = vec![Origin::NONE; old_origins().flatten().max().map_or(0, |last| last + 1)];
        for (step, origin) in old_origins().enumerate() {
            origin.into_iter().for_each(|origin| by_origin[origin] = Origin::new(step));
        }
        let lemmas = zip(new.proof.lemmas.iter(), new.proof.origins).map(|(lemma, origin)| {
            let suggested = origin.step().and_then(|origin| by_origin.get(origin)?.step());
            let step = suggested.filter(|&step| step < old.len() && old.lemmas.row(step) == lemma);
            step.map_or(Hint::UNRESOLVED, |step| new.lemma_of(step).into())
        });
        let inputs = (0..new.input_count() as u32).map(Hint::from_code);
        Self { new, old, old_irregular, counterparts: inputs.chain(lemmas).collect() }
    }

    #[inline]
    pub fn contains(&self, step: usize) -> bool {
        let lemma = self.new.lemma_of(step).index();
        let Some(counterpart) = self.counterparts.get(lemma).filter(|&&old| old != Hint::UNRESOLVED) else {
            return false;
        };
        // Whether a RAT step holds depends on the other live clauses, which may differ now.
        let old_step = counterpart.index() - self.new.input_count();
        if self.old_irregular.binary_search_by_key(&old_step, |&(step, _)| step).is_ok() {
            return false;
        }
        // Looking hints up among the earlier clauses also rules out that a step cites a later one.
        let (old_hints, hints) = (self.old.hints.row(old_step), self.new.proof.hints.row(step));
        let earlier = &self.counterparts[..lemma];
        old_hints.len() == hints.len()
            && zip(hints, old_hints).all(|(hint, old)| earlier.get(hint.code() as usize) == Some(old))
    }
}
