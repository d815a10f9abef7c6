//! Replays a step hint by hint, for display only: the verdict is the kernel's.

use resolint_plugin_api::{Derivation, Hint, Lit};
use rustc_hash::FxHashSet;

use crate::ide::reading::statements::{Entry, Reading, Statement, is_same_set};

/// What a hint does when its turn comes.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(super) enum Effect {
    Propagates(Lit),
    Conflict,
    /// These literals are open.
    NotUnit(Vec<Lit>),
    Unknown,
    /// The hint is a RAT candidate.
    OpensCase,
    NotReached,
}

pub(super) struct Link {
    pub hint: Hint,
    pub effect: Effect,
}

pub(super) fn replay(derivation: Derivation<'_>, step: usize) -> Vec<Link> {
    let lemma = derivation.proof.lemmas.row(step);
    let mut shared: FxHashSet<Lit> = lemma.iter().copied().collect();
    // What is false only within the current RAT case.
    let mut case: Option<FxHashSet<Lit>> = None;
    let mut has_ended = false;
    let mut effect = |hint: Hint| {
        if hint.clause() >= derivation.lemma_of(step) {
            return if std::mem::replace(&mut has_ended, true) {
                Effect::NotReached
            } else {
                Effect::Unknown
            };
        }
        let literals = derivation.clause(hint.clause()).iter().copied();
        if hint.is_candidate() {
            (case, has_ended) =
                (Some(literals.filter(|&literal| lemma.first() != Some(&!literal)).collect()), false);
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

impl Reading<'_> {
    /// `None` if no hints are known for the statement.
    pub(super) fn chain(self, statement: &Statement) -> Option<Vec<Link>> {
        let Entry::Row(row) = statement.entry? else { return None };
        Some(replay(self.derivation()?, self.step_of(row)?))
    }

    /// What the hint does that the text has at `position`. Only in LRAT is that its place in the chain.
    pub(super) fn effect_at<'c>(
        self,
        statement: &Statement,
        chain: &'c [Link],
        position: usize,
    ) -> Option<&'c Effect> {
        let written = statement.layout.hints[position].value;
        if self.unelaborated().is_none() {
            let is_it = |link: &&Link| {
                let id = self.entry_of(link.hint.clause()).and_then(|entry| self.id(entry));
                id.is_none_or(|id| id == written.unsigned_abs()) && link.hint.is_candidate() == (written < 0)
            };
            return chain.get(position).filter(is_it).map(|link| &link.effect);
        }
        let (derivation, literals) = (self.derivation()?, self.literals(self.cited(statement, position)?)?);
        let has_them = |link: &&Link| is_same_set(derivation.clause(link.hint.clause()), literals);
        chain.iter().find(has_them).map(|link| &link.effect)
    }
}
