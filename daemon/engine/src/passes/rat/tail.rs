//! The steps that may come after all RAT steps, as a refutation of their own.
//!
//! The RAT steps and their ancestors, the *head*, go first in their old order. The pass gets their lemmas as
//! input clauses, but no clause that had to be gone before some RAT step.

use resolint_plugin_api::{
    ClauseIndex, Derivation, Formula as Cnf, Hint, Proof, ProofView, Rows, RowsView,
    sdk::{Anchor, Finding},
};

use crate::passes::{
    findings::moved,
    rat::ancestors::{Ancestors, StepKind},
};

pub(crate) struct Tail<'a> {
    whole: Derivation<'a>,
    /// Its steps cite each other and the whole formula.
    head: Proof,
    formula: Cnf,
    steps: Steps,
    /// For each clause that the pass sees, its index in the whole derivation.
    sources: Vec<ClauseIndex>,
    /// For each clause of `formula`, its index among the whole formula and the head.
    places: Vec<ClauseIndex>,
}

enum Steps {
    Renumbered(Proof),
    /// No clause changes its index, as when definitions come first. So the proof's own arrays serve.
    InPlace {
        lemma_starts: Vec<u64>,
        hint_starts: Vec<u64>,
    },
}

impl<'a> Tail<'a> {
    pub fn new(ancestors: &Ancestors<'a>) -> Self {
        let whole = ancestors.whole;
        let clauses = || (0..whole.clause_count()).map(ClauseIndex::new);
        let is_in_tail =
            |clause| whole.step_of(clause).is_some_and(|step| ancestors.kind(step) == StepKind::Tail);
        let copy_step = |target: &mut Proof, clause: ClauseIndex, images: &[ClauseIndex]| {
            let Some(step) = whole.step_of(clause) else { return };
            target.lemmas.push_slice(whole.clause(clause));
            target.hints.push(whole.proof.hints[step].iter().map(|hint| hint.citing(images[hint.index()])));
            target.origins.push(whole.proof.origins[step]);
        };
        let (mut head, mut formula) = (Proof::default(), Cnf::default());
        let (mut sources, mut places) = (Vec::new(), Vec::new());
        let mut images: Vec<_> = clauses().collect();
        for (place, clause) in clauses().filter(|&clause| !is_in_tail(clause)).enumerate() {
            images[clause.index()] = ClauseIndex::new(place);
            copy_step(&mut head, clause, &images);
            if !ancestors.expires[clause.index()] {
                formula.clauses.push_slice(whole.clause(clause));
                sources.push(clause);
                places.push(ClauseIndex::new(place));
            }
        }
        sources.extend(clauses().filter(|&clause| is_in_tail(clause)));
        let steps = if sources.iter().copied().eq(clauses()) {
            let rebased = |starts: &[u64]| {
                starts[head.len()..].iter().map(|start| start - starts[head.len()]).collect()
            };
            Steps::InPlace {
                lemma_starts: rebased(whole.proof.lemmas.starts()),
                hint_starts: rebased(whole.proof.hints.starts()),
            }
        } else {
            let mut proof = Proof::default();
            for (place, &clause) in sources.iter().enumerate() {
                images[clause.index()] = ClauseIndex::new(place);
                if place >= places.len() {
                    copy_step(&mut proof, clause, &images);
                }
            }
            Steps::Renumbered(proof)
        };
        Self { whole, head, formula, steps, sources, places }
    }

    /// What the pass sees.
    pub fn derivation(&self) -> Derivation<'_> {
        let (whole, first) = (self.whole.proof, self.head.len());
        let proof = match &self.steps {
            Steps::Renumbered(proof) => proof.view(),
            Steps::InPlace { lemma_starts, hint_starts } => ProofView {
                lemmas: rows_from(whole.lemmas, first, lemma_starts),
                hints: rows_from(whole.hints, first, hint_starts),
                origins: &whole.origins[first..],
            },
        };
        Derivation::new(self.formula.view(), proof)
    }

    /// Turns a proof of the pass's formula into one of the whole formula.
    pub fn restore(&self, mut offered: Proof) -> Proof {
        if let Steps::Renumbered(_) = self.steps {
            let (first_lemma, steps) = (self.whole.input_count() + self.head.len(), offered.len());
            for hint in offered.hints.items_mut() {
                *hint = match hint.index().checked_sub(self.places.len()) {
                    None => hint.citing(self.places[hint.index()]),
                    Some(step) if step < steps => hint.citing(ClauseIndex::new(first_lemma + step)),
                    Some(_) => Hint::UNRESOLVED,
                };
            }
        }
        offered.origins.splice(..0, self.head.origins.iter().copied());
        Proof {
            lemmas: prepended(self.head.lemmas.view(), offered.lemmas),
            hints: prepended(self.head.hints.view(), offered.hints),
            origins: offered.origins,
        }
    }

    /// The finding at its place in the whole derivation.
    pub fn restore_finding(&self, mut finding: Finding) -> Finding {
        for anchor in finding.related.iter_mut().map(|(anchor, _)| anchor).chain([&mut finding.anchor]) {
            *anchor = moved(*anchor, |clause| self.sources.get(clause.index()).copied()).unwrap_or_default();
        }
        finding
    }

    /// The place as the pass sees it, if it does.
    pub fn translate(&self, anchor: Anchor) -> Option<Anchor> {
        moved(anchor, |clause| self.sources.iter().position(|&source| source == clause).map(ClauseIndex::new))
    }
}

fn rows_from<'a, T>(rows: RowsView<'a, T>, first: usize, starts: &'a [u64]) -> RowsView<'a, T> {
    RowsView::from_parts(&rows.items()[rows.starts()[first] as usize..], starts).unwrap_or_default()
}

/// Moves `rows` within their own array, which spares touching as much new memory.
fn prepended<T: Copy>(front: RowsView<'_, T>, rows: Rows<T>) -> Rows<T> {
    let (mut items, mut starts) = rows.into_parts();
    items.reserve_exact(front.items().len());
    items.splice(..0, front.items().iter().copied());
    starts.iter_mut().for_each(|start| *start += front.items().len() as u64);
    starts.splice(..1, front.starts().iter().copied());
    Rows::from_parts(items, starts).unwrap_or_default()
}
