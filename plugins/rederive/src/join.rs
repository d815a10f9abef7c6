//! Puts the results of windows together to one proof.

use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit, Proof,
    sdk::rewriting::{Chain, Context, Rewriter, is_exports},
};

use crate::window::Edges;

/// A window was searched with the old lemmas of those before it. Where one of these has become stronger, the steps
/// that cite it are made exact again, and so on for theirs.
pub fn join(
    old: Derivation<'_>,
    windows: impl Iterator<Item = (Edges, Proof)>,
    context: &Context<'_>,
) -> Proof {
    let mut rewriter = Rewriter::new(old, context);
    let (mut chain, mut lemma) = (Chain::default(), Vec::new());
    for (edges, result) in windows {
        // For each clause of the window its new index, and whether it is stronger than the window took it to be.
        let import = |&clause: &ClauseIndex| {
            let image = rewriter.image(clause);
            (image, image.is_none_or(|image| rewriter.clauses()[image].len() < old.clause(clause).len()))
        };
        let mut places: Vec<_> = edges.imports.iter().map(import).collect();
        let rename = |literal: &Lit| edges.variables[literal.var().index()].lit(!literal.is_negative());
        for step in 0..result.len() {
            let cited = || result.hints[step].iter().map(|hint| places[hint.index()]);
            if is_exports(&result.lemmas[step]) {
                for (&clause, (image, _)) in edges.exports.iter().zip(cited()) {
                    image.into_iter().for_each(|image| rewriter.set_image(clause, image));
                }
                break;
            }
            lemma.clear();
            lemma.extend(result.lemmas[step].iter().map(rename));
            // A tautology has no image, and its hint can go.
            let is_stale = cited().any(|(_, is_stronger)| is_stronger);
            let images = || cited().filter_map(|(image, _)| Some((image?, is_stale)));
            let holds = rewriter.translate(&lemma, images, &mut chain);
            assert!(holds, "a step does not hold over stronger lemmas");
            let image = rewriter.add(&chain, result.origins[step]);
            places.push((Some(image), chain.literals.len() < lemma.len()));
            if rewriter.is_refuted() {
                return rewriter.finish();
            }
        }
    }
    // The proof is itself a window, and its exports are left.
    rewriter.keep(old.proof.len() - 1);
    rewriter.finish()
}
