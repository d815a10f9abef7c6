//! Sets a proof's RAT steps aside, so that a pass sees resolution only.
//!
//! A RAT step holds only while no new clause with its negated pivot is live. So the RAT steps and
//! all they rest on are frozen and go first, in their old order, and the pass gets their lemmas as
//! input clauses. A clause that had to be gone before some RAT step is hidden from the pass, and the
//! steps that cite it are frozen too.

use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    ClauseIndex, Derivation, Formula as Cnf, Hint, Lit, Proof,
    sdk::{Anchor, Finding},
};

pub(crate) struct RatFreeze<'a> {
    whole: Derivation<'a>,
    /// The frozen steps, citing each other and the whole formula.
    frozen: Proof,
    formula: Cnf,
    proof: Proof,
    /// For each clause that the pass sees, its index in the whole derivation.
    sources: Vec<ClauseIndex>,
    /// For each clause of `formula`, its index among the whole formula and the frozen steps.
    places: Vec<ClauseIndex>,
}

impl<'a> RatFreeze<'a> {
    pub fn new(proof: &'a VerifiedProof) -> Self {
        let (whole, rat_steps) = (proof.derivation(), &proof.rat_steps().collect::<Vec<_>>());
        let hidden = expiring_clauses(whole, rat_steps);
        let is_frozen = frozen_clauses(whole, rat_steps, &hidden);
        let clauses = || (0..whole.clause_count()).map(ClauseIndex::new);
        let copy_step = |target: &mut Proof, clause: ClauseIndex, images: &[ClauseIndex]| {
            let Some(step) = whole.step_of(clause) else { return };
            let hints = whole.proof.hints.row(step).iter().map(|hint| hint.citing(images[hint.index()]));
            target.push(whole.clause(clause), &hints.collect::<Vec<_>>(), whole.proof.origins[step]);
        };
        let (mut frozen, mut formula, mut proof) = (Proof::default(), Cnf::default(), Proof::default());
        let (mut sources, mut places) = (Vec::new(), Vec::new());
        let mut images: Vec<_> = clauses().collect();
        for (place, clause) in clauses().filter(|clause| is_frozen[clause.index()]).enumerate() {
            images[clause.index()] = ClauseIndex::new(place);
            copy_step(&mut frozen, clause, &images);
            if !hidden[clause.index()] {
                formula.clauses.push_slice(whole.clause(clause));
                sources.push(clause);
                places.push(ClauseIndex::new(place));
            }
        }
        sources.extend(clauses().filter(|clause| !is_frozen[clause.index()]));
        for (place, &clause) in sources.iter().enumerate() {
            images[clause.index()] = ClauseIndex::new(place);
            if place >= places.len() {
                copy_step(&mut proof, clause, &images);
            }
        }
        Self { whole, frozen, formula, proof, sources, places }
    }

    /// What the pass sees.
    pub fn derivation(&self) -> Derivation<'_> {
        Derivation::new(self.formula.view(), self.proof.view())
    }

    /// Turns a proof of the pass's formula into one of the whole formula.
    pub fn restore(&self, offered: &Proof) -> Proof {
        let mut proof = self.frozen.clone();
        let first_lemma = self.whole.input_count() + proof.len();
        proof.lemmas.append(offered.lemmas.view());
        proof.origins.extend(&offered.origins);
        let image = |hint: &Hint| match hint.index().checked_sub(self.places.len()) {
            None => hint.citing(self.places[hint.index()]),
            Some(step) if step < offered.len() => hint.citing(ClauseIndex::new(first_lemma + step)),
            Some(_) => Hint::UNRESOLVED,
        };
        offered.hints.iter().for_each(|hints| proof.hints.push(hints.iter().map(image)));
        proof
    }

    /// Moves a finding of the pass to its place in the whole derivation.
    pub fn restore_finding(&self, finding: &mut Finding) {
        let anchors = finding.related.iter_mut().map(|(anchor, _)| anchor).chain([&mut finding.anchor]);
        for anchor in anchors {
            *anchor = moved(*anchor, |clause| self.sources.get(clause.index()).copied()).unwrap_or_default();
        }
    }

    /// The place as the pass sees it, if it does.
    pub fn translate(&self, anchor: Anchor) -> Option<Anchor> {
        moved(anchor, |clause| self.sources.iter().position(|&source| source == clause).map(ClauseIndex::new))
    }
}

fn moved(anchor: Anchor, image: impl Fn(ClauseIndex) -> Option<ClauseIndex>) -> Option<Anchor> {
    Some(match anchor {
        Anchor::Clause(clause) => Anchor::Clause(image(clause)?),
        Anchor::Hint { lemma, cited } => Anchor::Hint { lemma: image(lemma)?, cited: image(cited)? },
        _ => anchor,
    })
}

/// The clauses that hold the negated pivot of a RAT step after their last use.
fn expiring_clauses(whole: Derivation<'_>, rat_steps: &[usize]) -> Vec<bool> {
    let mut last_rat_step = vec![None; Lit::table_len(whole.highest_variable())];
    for &step in rat_steps {
        last_rat_step[(!whole.proof.lemmas[step][0]).index()] = Some(step as u32);
    }
    let expires = |(index, last_use): (usize, Option<u32>)| {
        let clause = ClauseIndex::new(index);
        let last_live = last_use.or(whole.step_of(clause).map(|step| step as u32));
        whole.clause(clause).iter().any(|literal| last_rat_step[literal.index()] > last_live)
    };
    whole.last_uses().into_iter().enumerate().map(expires).collect()
}

/// Input clauses count as frozen.
fn frozen_clauses(whole: Derivation<'_>, rat_steps: &[usize], hidden: &[bool]) -> Vec<bool> {
    let mut is_frozen = vec![true; whole.input_count()];
    is_frozen.resize(whole.clause_count(), false);
    rat_steps.iter().for_each(|&step| is_frozen[whole.lemma_of(step).index()] = true);
    for (step, hints) in whole.proof.hints.iter().enumerate().rev() {
        let lemma = whole.lemma_of(step).index();
        is_frozen[lemma] |= hints.iter().any(|hint| hidden[hint.index()]);
        if is_frozen[lemma] {
            hints.iter().for_each(|hint| is_frozen[hint.index()] = true);
        }
    }
    is_frozen
}
