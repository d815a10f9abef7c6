//! Assumes a lemma false once, for all the cases of its step.

use resolint_plugin_api::{ClauseIndex, Lit};
use rustc_hash::FxHashMap;

use super::Engine;
use crate::trail::Chain;

/// What propagation makes of a false lemma. Until it is [released](Engine::release), the engine takes these
/// for root literals.
pub(crate) struct Assumed {
    /// In order. The first are the negations of the lemma's literals.
    literals: Vec<Lit>,
    /// Those have none.
    reasons: FxHashMap<Lit, Option<ClauseIndex>>,
}

impl Assumed {
    pub fn reason(&self, literal: Lit) -> Option<ClauseIndex> {
        *self.reasons.get(&literal)?
    }

    /// False for a literal that holds at the root anyway.
    pub fn contains(&self, literal: Lit) -> bool {
        self.reasons.contains_key(&literal)
    }

    /// Each propagated literal with its reason, in order.
    pub fn implied(&self) -> impl Iterator<Item = (Lit, ClauseIndex)> {
        self.literals.iter().filter_map(|&literal| Some((literal, self.reason(literal)?)))
    }
}

impl Engine<'_> {
    /// `None` if the lemma is RUP.
    pub fn assume(&mut self, lemma: &[Lit]) -> Option<Assumed> {
        self.prepare_search();
        let is_open = self.root_conflict().is_none() && self.trail.falsify(lemma).is_ok();
        let assumptions = self.trail.assigned().len();
        if !is_open || self.watches.propagate(&mut self.trail, 0, &[]).is_some() {
            self.trail.backtrack(0);
            return None;
        }
        let literals = self.trail.make_root();
        let reason = |(place, &literal): (usize, &Lit)| {
            (literal, (place >= assumptions).then(|| self.trail.reason(literal)))
        };
        let reasons = literals.iter().enumerate().map(reason).collect();
        Some(Assumed { literals, reasons })
    }

    /// As [`Self::refute`]. The chain's roots may be assumed literals.
    pub fn refute_case(&mut self, literals: &[Lit], chain: &mut Chain) -> bool {
        self.refute_by(literals, false, chain, |engine| engine.watches.propagate(&mut engine.trail, 0, &[]))
    }

    pub fn release(&mut self, assumed: &Assumed) {
        assumed.literals.iter().for_each(|&literal| self.trail.unset_root(literal));
    }
}
