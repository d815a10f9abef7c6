//! Forward subsumption, after Amjad, "Compressing Propositional Refutations Using Subsumption".
//!
//! Each chain is resolved from its conflict back to its first hint. If an earlier clause subsumes a
//! resolvent on the way, it replaces the hints resolved so far; if it subsumes the lemma, it replaces
//! the step. Unused lemmas are not tried, since citing one would bring back all that it needs.

use resolint_plugin_api::{
    ClauseIndex, Derivation, Proof,
    sdk::{
        Anchor,
        rewriting::{Chain, Clauses, Context, Link, Rewriter, Trail, use_counts},
    },
};

use crate::{
    findings::{Substitute, report_resolvent},
    index::{Index, Target},
};

/// Which clauses are tested for being subsumed.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Scope {
    Lemmas,
    /// The lemmas, and the resolvents within each step.
    Resolvents,
}

/// Cites earlier clauses in place of the lemmas and resolvents that they subsume.
pub fn subsume(derivation: Derivation<'_>, scope: Scope, context: &mut Context<'_>) -> Proof {
    let (uses, variables) = (use_counts(derivation), derivation.highest_variable());
    // Subsumption is tested on the old clauses, so that each finding is true of the user's proof.
    let mut finder = Finder {
        clauses: Clauses::of(derivation),
        index: Index::new(derivation, variables, scope == Scope::Resolvents),
        target: Target::new(variables),
        trail: Trail::new(variables),
        chain: Chain::default(),
    };
    (0..derivation.input_count())
        .for_each(|input| finder.index.add(&finder.clauses, ClauseIndex::new(input)));
    let mut rewriter = Rewriter::new(derivation, context);
    let (mut chain, mut images) = (Chain::default(), Vec::new());
    for (step, hints) in derivation.proof.hints.iter().enumerate() {
        let lemma = derivation.lemma_of(step);
        if uses[lemma.index()] == 0 {
            if context.is_focused() {
                rewriter.keep(step);
            }
            continue;
        }
        let in_budget = context.spend(5 * hints.len() + finder.index.take_work());
        if in_budget && let Some(subsumer) = finder.subsuming_lemma(lemma) {
            Substitute::Earlier.report(derivation, step, subsumer, context);
            if let Some(image) = rewriter.image(subsumer).filter(|_| context.may_fix(Anchor::Clause(lemma))) {
                rewriter.set_image(lemma, image);
            } else {
                rewriter.keep(step);
            }
            continue;
        }
        let mut is_replaced = false;
        if in_budget
            && scope == Scope::Resolvents
            && let Some((position, subsumer)) = finder.subsuming_resolvent(derivation, step)
        {
            let (kept, replaced) = finder.chain.links.split_at(position);
            let anchor = Anchor::Hint { lemma, cited: replaced[0].clause };
            report_resolvent(anchor, replaced.len(), subsumer, context);
            let cited = kept.iter().map(|link| link.clause).chain([subsumer]);
            images.clear();
            images.extend(cited.filter_map(|clause| rewriter.image(clause)));
            is_replaced = context.may_fix(anchor)
                && rewriter.replay_with(&finder.clauses[lemma], images.iter().copied(), &mut chain);
        }
        if is_replaced {
            rewriter.commit(step, &chain);
        } else {
            rewriter.keep(step);
        }
        finder.index.add(&finder.clauses, lemma);
    }
    rewriter.finish()
}

struct Finder {
    clauses: Clauses,
    index: Index,
    target: Target,
    trail: Trail,
    chain: Chain,
}

impl Finder {
    fn subsuming_lemma(&mut self, lemma: ClauseIndex) -> Option<ClauseIndex> {
        self.target.clear();
        self.target.extend(&self.clauses[lemma]);
        self.index.subsuming_lemma(&self.clauses, &self.clauses[lemma], &self.target)
    }

    /// The first link from which on a single clause can replace the rest of the step's exact chain.
    fn subsuming_resolvent(
        &mut self,
        derivation: Derivation<'_>,
        step: usize,
    ) -> Option<(usize, ClauseIndex)> {
        let hints = derivation.proof.hints.row(step).iter().map(|hint| hint.clause());
        let lemma = derivation.proof.lemmas.row(step);
        self.trail.replay(&self.clauses, lemma, hints, &mut self.chain).then_some(())?;
        let (conflict, links) = self.chain.links.split_last()?;
        self.target.clear();
        self.target.extend(&self.clauses[conflict.clause]);
        let mut found = None;
        for (position, &Link { clause, unit }) in links.iter().enumerate().skip(1).rev() {
            self.target.extend(&self.clauses[clause]);
            self.target.remove(unit);
            self.target.remove(!unit);
            let subsumer =
                self.index.subsuming_resolvent(&self.clauses, !links[position - 1].unit, &self.target);
            found = subsumer.map(|subsumer| (position, subsumer)).or(found);
        }
        found
    }
}
