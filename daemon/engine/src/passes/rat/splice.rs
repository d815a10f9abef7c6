//! Puts what a pass has made of the windows back between the RAT steps.
//!
//! The new steps of a window cite only clauses that were live in it, and what outlives it is a subset of a root.
//! So no RAT step gains a candidate.

use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{ClauseIndex, Derivation, Figures, Lit, Objective, Proof};

use crate::passes::rat::{
    ancestors::{Ancestors, StepKind},
    recovery::{Recovered, recover},
    windows::{Meaning, Role, Windows},
};

pub(crate) struct Spliced {
    pub proof: Proof,
    /// For each clause of the given proof, whether a gain that the pass saw at it came from the selectors alone:
    /// its window is no smaller, or it is a root that the pass did without.
    pub false_gains: Vec<bool>,
}

/// The whole proof with the windows of `offered`, but for those that got worse under `objective`.
pub(crate) fn splice(
    ancestors: &Ancestors<'_>,
    windows: &Windows,
    offered: &VerifiedProof,
    objective: Option<Objective>,
) -> Spliced {
    let (whole, layout, recovered) = (ancestors.whole, &windows.layout, recover(windows, offered));
    let new = Derivation::new(windows.subject.formula.view(), recovered.steps.view());
    let (mut proof, mut false_gains) = (Proof::default(), vec![false; whole.clause_count()]);
    for (root, survives) in layout.roots.iter().zip(&recovered.survivors) {
        false_gains[root.source.index()] = !survives;
    }
    let mut images: Vec<_> = (0..whole.clause_count()).map(ClauseIndex::new).collect();
    let mut lemma_images = vec![ClauseIndex::default(); new.proof.len()];
    let copy = |step: usize, proof: &mut Proof, images: &mut [ClauseIndex]| {
        images[whole.lemma_of(step).index()] = whole.lemma_of(proof.len());
        proof.lemmas.push_slice(&whole.proof.lemmas[step]);
        proof.hints.push(whole.proof.hints[step].iter().map(|hint| hint.citing(images[hint.index()])));
        proof.origins.push(whole.proof.origins[step]);
    };
    let image = |clause: ClauseIndex, images: &[ClauseIndex], lemma_images: &[ClauseIndex]| match (
        new.step_of(clause),
        layout.roles.get(clause.index()),
    ) {
        (Some(step), _) => lemma_images[step],
        (None, Some(Role::Copy { source, .. })) => images[source.index()],
        (None, _) => ClauseIndex::new(ClauseIndex::LIMIT),
    };
    let original = |&literal: &Lit| match layout.meaning(literal) {
        Some(Meaning::Copy { source, .. }) => source.lit(!literal.is_negative()),
        _ => literal,
    };
    let (mut roots, mut copied) = (layout.roots.iter().zip(&recovered.roots).peekable(), 0);
    for (window, steps) in needed_steps(new, &recovered, layout.spans.len()).iter().enumerate() {
        let span = layout.spans[window].clone();
        let is_ancestor = |&step: &usize| ancestors.kind(step) == StepKind::Ancestor;
        let own_roots: Vec<_> =
            std::iter::from_fn(|| roots.next_if(|(root, _)| root.window == window)).collect();
        let before = figures(whole, span.clone().filter(is_ancestor));
        let after = figures(new, steps.iter().copied());
        let is_worse = objective.is_some_and(|objective| objective.cost(after) > objective.cost(before));
        if is_worse || (after.size() >= before.size() && after.resolutions >= before.resolutions) {
            span.clone().for_each(|step| false_gains[whole.lemma_of(step).index()] = true);
        }
        if is_worse {
            continue;
        }
        (copied..span.start).for_each(|step| copy(step, &mut proof, &mut images));
        for &step in steps {
            lemma_images[step] = whole.lemma_of(proof.len());
            proof.lemmas.push(new.proof.lemmas[step].iter().map(original));
            let hints = new.proof.hints[step].iter();
            proof.hints.push(hints.map(|hint| image(hint.clause(), &images, &lemma_images).into()));
            proof.origins.push(new.proof.origins[step]);
        }
        for (root, &clause) in own_roots {
            images[root.source.index()] = image(clause, &images, &lemma_images);
        }
        copied = span.end;
        span.filter(|step| !is_ancestor(step)).for_each(|step| copy(step, &mut proof, &mut images));
    }
    (copied..whole.proof.len()).for_each(|step| copy(step, &mut proof, &mut images));
    Spliced { proof, false_gains }
}

/// For each window, the steps that its roots rest on.
fn needed_steps(new: Derivation<'_>, recovered: &Recovered, windows: usize) -> Vec<Vec<usize>> {
    let (mut is_needed, mut steps) = (vec![false; new.clause_count()], vec![Vec::new(); windows]);
    recovered.roots.iter().for_each(|root| is_needed[root.index()] = true);
    for (step, hints) in new.proof.hints.iter().enumerate().rev() {
        let lemma = new.lemma_of(step).index();
        if let Some(window) = recovered.windows[lemma].filter(|_| is_needed[lemma]) {
            hints.iter().for_each(|hint| is_needed[hint.index()] = true);
            steps[window].push(step);
        }
    }
    steps.iter_mut().for_each(|steps| steps.reverse());
    steps
}

/// The core is left out, since windows share it.
fn figures(derivation: Derivation<'_>, steps: impl Iterator<Item = usize>) -> Figures {
    let mut figures = Figures::default();
    for step in steps {
        figures.resolutions += derivation.proof.hints[step].len().saturating_sub(1) as u64;
        figures.literals += derivation.proof.lemmas[step].len() as u64;
    }
    figures
}
