//! Trimming: keeps the steps that the empty clause needs, and changes none of them.

use resolint_plugin_api::{
    Derivation, Needed, Proof, export_plugin,
    sdk::{
        Anchor, Code, Effort, Finding, Host, Pass, PassKind, Plugin, Severity,
        rewriting::{Context, run_pass, run_with_context, step_size, tighten},
    },
    split_rat_hints,
};

const UNUSED_LEMMA: &str = "unused-lemma";
const EXPLANATION: &str = "\
No chain of hints leads from the empty clause to this lemma. Solvers write down every clause they \
learn, and most turn out not to matter; they make the file larger and slower to check.

The fix deletes the lemma, together with the other unused lemmas that cite it. It is always safe.";

/// Removes the unused lemmas. Unlike the other algorithms it accepts RAT steps and witnesses.
fn trim(derivation: Derivation<'_>, host: &Host<'_>, context: &mut Context<'_>) {
    context.spend(derivation.proof.hints.items().len() / 4 + derivation.proof.len());
    let needed = Needed::of(derivation);
    if context.wants_findings() {
        for step in (0..derivation.proof.len()).filter(|&step| !needed.contains(derivation.lemma_of(step))) {
            let anchor = Anchor::Clause(derivation.lemma_of(step));
            let finding =
                Finding::new(UNUSED_LEMMA, anchor, "the empty clause does not depend on this lemma");
            context.report(|| finding.gain(step_size(derivation, step)));
        }
    }
    match (context.parameters.focus, needed.steps(derivation)) {
        (Anchor::File, Some(steps)) => host.offer_steps(&steps),
        (Anchor::File, None) => host.offer_proof(needed.extract(derivation).view()),
        (focus, _) => host.offer_proof(without_dependents(derivation, &needed, focus).view()),
    }
}

/// Removes the lemma at `focus`, if it is unused, and the unused lemmas that cannot do without it.
fn without_dependents(derivation: Derivation<'_>, needed: &Needed, focus: Anchor) -> Proof {
    let mut removed = vec![false; derivation.clause_count()];
    for (step, hints) in derivation.proof.hints.iter().enumerate() {
        let lemma = derivation.lemma_of(step);
        let (shared, cases) = split_rat_hints(hints);
        let live_cases = cases.filter(|(candidate, _)| !removed[candidate.index()]);
        let mut cited = shared.iter().chain(live_cases.flat_map(|(_, own)| own));
        let is_affected = focus == Anchor::Clause(lemma) || cited.any(|hint| removed[hint.index()]);
        removed[lemma.index()] = is_affected && !needed.contains(lemma);
    }
    let kept = Needed::keeping(derivation, |step| !removed[derivation.lemma_of(step).index()]);
    match focus {
        // The RAT case of another unused lemma holds on to it, so they have to go together.
        Anchor::Clause(lemma) if removed.get(lemma.index()) == Some(&true) && kept.contains(lemma) => needed,
        _ => &kept,
    }
    .extract(derivation)
}

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let summary = "Removes the lemmas that the empty clause does not depend on";
    let pass = Pass::new("trim", summary, PassKind::ProofToProof, |job, host| {
        run_with_context(job, host, |context| trim(job.derivation(), host, context))
    });
    let summary =
        "Drops the hints, literals and lemmas that a step does not use, as any pass that rewrites steps does";
    let tightening =
        Pass::new("tighten", summary, PassKind::ProofToProof, |job, host| run_pass(job, host, tighten));
    let code = Code::new(UNUSED_LEMMA, Severity::Hint, "A lemma that the proof does not need", EXPLANATION);
    Plugin::new("trim", env!("CARGO_PKG_VERSION"))
        .pass(pass.accepts_witnesses().lints().scheduled_from(Effort::Fast))
        .pass(tightening)
        .code(code.fix("Remove unused lemma").faded())
}

export_plugin!(resolint_trim_entry, plugin);
