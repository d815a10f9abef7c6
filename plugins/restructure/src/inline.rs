//! Inlining: puts the hints of a lemma in place of its citation, which saves the lemma's literals.
//!
//! A step cites a lemma to propagate one of its literals, whereas the lemma's own hints were ordered
//! for when all of them are false. The hints that waited for that literal now have to run backwards,
//! from the conflict to the literal. That works unless the literal reached the conflict on two paths.

use resolint_plugin_api::{
    ClauseIndex, Derivation, Proof, Rows,
    sdk::{
        Anchor, Finding,
        rewriting::{Chain, Clauses, Context, Link, Rewriter, Status, Trail, is_exports, use_counts},
    },
};

use crate::codes::INLINABLE_LEMMA;

/// Replaces the citations of a lemma by its hints where that makes the proof smaller.
pub fn inline(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    context.survey_and_run(|context| sweep(derivation, context))
}

fn sweep(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    let mut inliner = Inliner {
        derivation,
        clauses: Clauses::of(derivation),
        uses: use_counts(derivation),
        stays: (1..=derivation.proof.len()).map(|count| count == derivation.proof.len()).collect(),
        refused: vec![false; derivation.proof.len()],
        trail: Trail::new(derivation.highest_variable()),
        pending: Vec::new(),
        deferred: Vec::new(),
        expansion: Vec::new(),
        links: Vec::new(),
    };
    // For each step from the last, its new hints; none if they are the old ones.
    let mut expanded: Rows<ClauseIndex> = Rows::default();
    for step in (0..derivation.proof.len()).rev() {
        if inliner.stays[step] && inliner.expand_step(step, context) {
            inliner.links.iter().for_each(|link| expanded.push_item(link.clause));
        }
        expanded.close_row();
    }
    let mut rewriter = Rewriter::new(derivation, context);
    let (mut chain, mut images) = (Chain::default(), Vec::new());
    for (step, hints) in expanded.iter().rev().enumerate() {
        if !hints.is_empty() {
            images.clear();
            images.extend(hints.iter().filter_map(|&hint| rewriter.image(hint)));
            let holds =
                rewriter.replay_with(derivation.proof.lemmas.row(step), images.iter().copied(), &mut chain);
            assert!(holds, "step {step} does not hold after inlining");
            rewriter.commit(step, &chain);
        } else if inliner.stays[step] || context.is_focused() {
            rewriter.keep(step);
        }
    }
    context.spend(2 * derivation.proof.hints.items().len());
    rewriter.finish()
}

struct Inliner<'a> {
    derivation: Derivation<'a>,
    clauses: Clauses,
    /// The citations that are still to be decided.
    uses: Vec<u32>,
    /// For each step, whether some citation of it was kept.
    stays: Vec<bool>,
    /// For each step, whether inlining it has failed somewhere, so that it cannot pay elsewhere.
    refused: Vec<bool>,
    trail: Trail,
    /// The hints of the current step that are still to be followed, the next one last.
    pending: Vec<ClauseIndex>,
    deferred: Vec<ClauseIndex>,
    expansion: Vec<Link>,
    links: Vec<Link>,
}

impl Inliner<'_> {
    /// Leaves the step's hints in `links`, and returns whether any lemma was inlined.
    fn expand_step(&mut self, step: usize, context: &mut Context<'_>) -> bool {
        let hints = self.derivation.proof.hints.row(step);
        if is_exports(self.derivation.proof.lemmas.row(step)) {
            for exported in hints.iter().filter_map(|hint| self.derivation.step_of(hint.clause())) {
                (self.stays[exported], self.refused[exported]) = (true, true);
            }
            return false;
        }
        self.trail.backtrack(0);
        self.trail.falsify(self.derivation.proof.lemmas.row(step));
        self.links.clear();
        self.pending.clear();
        self.pending.extend(hints.iter().rev().map(|hint| hint.clause()));
        let mut changed = false;
        while let Some(clause) = self.pending.pop() {
            let pays = context.spend(1) && self.expand_hint(clause, context);
            if pays && !context.is_surveying() {
                self.pending.extend(self.expansion.iter().rev().map(|link| link.clause));
                changed = true;
                continue;
            }
            let status = self.trail.follow(&self.clauses, clause, &mut self.links);
            if let (Status::Conflict | Status::Unit(_), Some(cited)) =
                (status, self.derivation.step_of(clause))
            {
                self.stays[cited] = true;
                self.refused[cited] |= !pays;
            }
            if status == Status::Conflict {
                break;
            }
        }
        changed
    }

    /// Whether the hints of `lemma` can do its job here, and that pays. They are left in `expansion`.
    fn expand_hint(&mut self, lemma: ClauseIndex, context: &mut Context<'_>) -> bool {
        let Some(step) = self.derivation.step_of(lemma).filter(|&step| !self.refused[step]) else {
            return false;
        };
        let hints = self.derivation.proof.hints.row(step);
        let uses = self.uses[lemma.index()].max(1) as usize;
        let literals = if context.counts_literals() { self.clauses[lemma].len() } else { 0 };
        let saved = context.lemma_cost() as usize + literals + hints.len().saturating_sub(1);
        if uses > saved.max(1) || !context.may_fix(Anchor::Clause(lemma)) {
            return false;
        }
        let goal = match self.trail.status(&self.clauses[lemma]) {
            Status::Unit(unit) => Some(unit),
            Status::Conflict => None,
            Status::Satisfied(_) | Status::Open => return false,
        };
        let height = self.trail.height();
        self.expansion.clear();
        self.deferred.clear();
        self.deferred.extend(hints.iter().map(|hint| hint.clause()));
        let mut done = false;
        for _ in 0..2 {
            self.deferred.retain(|&hint| {
                done || {
                    let status = self.trail.follow(&self.clauses, hint, &mut self.expansion);
                    done =
                        status == Status::Conflict || goal.is_some_and(|goal| status == Status::Unit(goal));
                    status == Status::Open
                }
            });
            self.deferred.reverse();
        }
        self.trail.backtrack(height);
        context.spend(2 * hints.len());
        let added = self.expansion.len().saturating_sub(1) * uses;
        if !done || (added >= saved && uses > 1) {
            return false;
        }
        if uses == 1 {
            let message = "the hints of this lemma can stand in the steps that cite it";
            context.report(|| {
                Finding::new(INLINABLE_LEMMA, Anchor::Clause(lemma), message).gain(literals as u64)
            });
        } else if !context.is_surveying() {
            // The lemma's own citations of these clauses remain for its other users.
            self.expansion.iter().for_each(|link| self.uses[link.clause.index()] += 1);
        }
        self.uses[lemma.index()] = uses as u32 - 1;
        true
    }
}
