//! Replays a step hint by hint, for display only: the verdict is the kernel's.

use resolint_plugin_api::{Derivation, Hint, Lit, Mapping};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a hint does when its turn comes.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) enum Effect {
    Propagates(Lit),
    Conflict,
    /// These literals are open.
    NotUnit(Vec<Lit>),
    Unknown,
    /// The hint is the candidate of a case.
    OpensCase,
    NotReached,
}

pub(crate) struct Link {
    pub hint: Hint,
    pub effect: Effect,
}

pub(crate) fn replay(derivation: Derivation<'_>, step: usize, witness: &[Mapping]) -> Vec<Link> {
    let lemma = derivation.proof.lemmas.row(step);
    let mut shared: FxHashSet<Lit> = lemma.iter().copied().collect();
    // What is false only within the current case.
    let mut case: Option<FxHashSet<Lit>> = None;
    let (mut has_ended, image) = (false, image_under(lemma, witness));
    let mut effect = |hint: Hint| {
        if hint.clause() >= derivation.lemma_of(step) && hint != Hint::candidate(derivation.lemma_of(step)) {
            return if std::mem::replace(&mut has_ended, true) {
                Effect::NotReached
            } else {
                Effect::Unknown
            };
        }
        let literals = derivation.clause(hint.clause()).iter().copied();
        if hint.is_candidate() {
            (case, has_ended) = (Some(literals.filter_map(&image).collect()), false);
            return Effect::OpensCase;
        }
        if has_ended {
            return Effect::NotReached;
        }
        let is_false = |literal: &Lit| {
            shared.contains(literal) || case.as_ref().is_some_and(|case| case.contains(literal))
        };
        let mut open: Vec<_> = literals.filter(|literal| !is_false(literal)).collect();
        open.dedup();
        has_ended = open.len() != 1;
        match open[..] {
            [] => Effect::Conflict,
            [unit] => {
                case.as_mut().unwrap_or(&mut shared).insert(!unit);
                Effect::Propagates(unit)
            }
            _ => Effect::NotUnit(open),
        }
    };
    derivation.proof.hints.row(step).iter().map(|&hint| Link { hint, effect: effect(hint) }).collect()
}

/// What a case assumes false for a literal of its candidate. Without a witness, the step is RAT on its first literal.
pub(crate) fn image_under(lemma: &[Lit], witness: &[Mapping]) -> impl Fn(Lit) -> Option<Lit> + use<> {
    let as_rat = lemma.first().filter(|_| witness.is_empty()).copied().map(Mapping::assigning);
    let mappings = witness.iter().copied().chain(as_rat);
    let images: FxHashMap<_, _> =
        mappings.flat_map(|Mapping { literal, image }| [(literal, image), (!literal, !image)]).collect();
    move |literal| Some(*images.get(&literal).unwrap_or(&literal)).filter(|image| image.var().number() > 0)
}
