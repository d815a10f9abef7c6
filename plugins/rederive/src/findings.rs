use resolint_plugin_api::{
    Derivation, Proof,
    sdk::{
        Anchor, Code, Finding, Severity,
        rewriting::{Context, step_size, use_counts},
    },
};

use crate::search::Goal;

const WEAK_LEMMA: &str = "weak-lemma";
const WEAK_EXPLANATION: &str = "\
Unit propagation over the clauses before this step already derives a part of the lemma. The solver \
missed it, often because it had deleted those clauses. Every needless literal has to be resolved away \
again by the steps that cite the lemma.

The fix derives the stronger lemma instead, and drops the hints of later steps that this makes \
needless. It is always safe.";

const LONG_DERIVATION: &str = "long-derivation";
const LONG_EXPLANATION: &str = "\
The lemma follows from the clauses before it by fewer hints than this step has. A solver records the \
first conflict that it meets, not the nearest.

The fix gives the step the cheaper hints, and deletes the lemmas that only the old ones needed.";

const AVOIDABLE_LEMMA: &str = "avoidable-lemma";
const AVOIDABLE_EXPLANATION: &str = "\
The proof needs this lemma as it stands, but a smaller proof was found that has no such \
step. Where such lemmas cluster, the solver took a detour.

Doing without the lemma takes changes to many other steps, so there is no fix for it alone: run \
`resolint compress`.";

pub fn codes() -> [Code; 3] {
    let weak = Code::new(WEAK_LEMMA, Severity::Info, "A lemma with needless literals", WEAK_EXPLANATION);
    let long =
        Code::new(LONG_DERIVATION, Severity::Info, "A step with a shorter derivation", LONG_EXPLANATION);
    let summary = "A lemma that a smaller proof does without";
    let avoidable = Code::new(AVOIDABLE_LEMMA, Severity::Hint, summary, AVOIDABLE_EXPLANATION);
    [weak.fix("Strengthen lemma"), long.fix("Derive lemma again"), avoidable]
}

pub fn report_weak_lemma(derivation: Derivation<'_>, goal: &Goal, context: &Context<'_>) {
    if goal.improved && goal.chain.literals.len() < goal.literals.len() {
        context.report(|| {
            let (length, needed) = (derivation.proof.lemmas.row(goal.step).len(), goal.chain.literals.len());
            let message = format!("{needed} of the {length} literals of this lemma would do");
            let anchor = Anchor::Clause(derivation.lemma_of(goal.step));
            Finding::new(WEAK_LEMMA, anchor, message).gain((length - needed) as u64)
        });
    }
}

pub fn report_long_derivation(derivation: Derivation<'_>, goal: &Goal, context: &Context<'_>) {
    let (hints, needed) = (derivation.proof.hints.row(goal.step).len(), goal.chain.links.len());
    if needed < hints {
        context.report(|| {
            let message = format!("this step has {hints} hints, where {needed} would do");
            let anchor = Anchor::Clause(derivation.lemma_of(goal.step));
            Finding::new(LONG_DERIVATION, anchor, message).gain((hints - needed) as u64)
        });
    }
}

/// In a job each step is its own origin, so the origins of `result` name the steps that survive.
pub fn report_avoidable_lemmas(derivation: Derivation<'_>, result: &Proof, context: &Context<'_>) {
    if !context.wants_findings()
        || context.rank(Derivation::new(derivation.formula, result.view())) >= context.rank(derivation)
    {
        return;
    }
    let mut uses = use_counts(derivation);
    for step in result.origins.iter().filter_map(|origin| origin.step()) {
        uses[derivation.lemma_of(step).index()] = 0;
    }
    for step in (0..derivation.proof.len() - 1).filter(|&step| uses[derivation.lemma_of(step).index()] > 0) {
        let anchor = Anchor::Clause(derivation.lemma_of(step));
        let finding = Finding::new(AVOIDABLE_LEMMA, anchor, "a smaller proof does without this lemma");
        context.report(|| finding.gain(step_size(derivation, step).max(1)));
    }
}
