//! An example plugin: RMPivots, from Bar-Ilan et al., "Linear-time reductions of resolution proofs".
//!
//! A literal is *safe* for a lemma if the path from there to the empty clause resolves it away. The lemma may then keep
//! that literal, so a resolution that removes it is wasted. A lemma that is cited twice has two paths, and gets none.

use resolint_plugin_api::{
    Derivation, Lit, Proof, export_plugin,
    sdk::{rewriting::*, *},
};

fn rm_pivots(old: Derivation<'_>, most_safe: usize, context: &mut Context<'_>) -> Proof {
    let (clauses, uses, variables) = (Clauses::of(old), use_counts(old), old.highest_variable());
    let (mut trail, mut chain, mut plan) = (Trail::new(variables), Chain::default(), Plan::default());
    // For each clause; `None` until a chain that we keep cites it. We start at the empty clause.
    let mut safe: Vec<Option<Vec<Lit>>> = vec![None; old.clause_count()];
    safe[old.clause_count() - 1] = Some(Vec::new());
    for step in (0..old.proof.len()).rev() {
        let Some(mut path) = safe[old.lemma_of(step).index()].take() else { continue };
        let hints = old.proof.hints.row(step);
        // Once the work is used up, the remaining steps stay as they are.
        if !context.spend(hints.len() + path.len()) {
            path.clear();
        }
        // With the safe literals false too, a hint that would only remove one of them drops out of the chain.
        let assumed = [old.proof.lemmas.row(step), &path].concat();
        assert!(trail.replay(&clauses, &assumed, hints.iter().map(|hint| hint.clause()), &mut chain));
        plan.push(step, &chain.links, chain.links.len() < hints.len());
        for link in &chain.links {
            let mut own = Vec::new();
            if uses[link.clause.index()] == 1 && old.step_of(link.clause).is_some() {
                own.extend(&path[path.len().saturating_sub(most_safe)..]);
                // Its own pivot is resolved away too. The conflict has none.
                own.extend(Some(link.unit).filter(|&unit| unit != Lit::default()));
            }
            safe[link.clause.index()] = Some(own);
            // This link resolves the negation of its pivot away, for all the links after it.
            path.push(!link.unit);
        }
    }
    // The lemmas follow from the new chains.
    plan.resolve(old, variables, context)
}

fn run(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let most_safe = job.options.integer("most-safe") as usize;
    run_pass(job, host, |old, context| rm_pivots(old, most_safe, context))
}

/// The passes of this library.
pub fn plugin() -> Plugin {
    let summary = "Drops resolutions whose pivot is resolved again on the way to the empty clause";
    let option = OptionSpec::integer(
        "most-safe",
        128,
        0..=100_000,
        "A lemma inherits at most this many safe literals",
    );
    let pass = Pass::new("rm-pivots", summary, PassKind::ProofToProof, run).option(option);
    Plugin::new("example-rust", "1.0.0").pass(pass)
}

export_plugin!(resolint_plugin_entry, plugin);
