//! Merging: cites the first of each set of equal clauses in place of the others. It is the part of
//! subsumption that a hash table finds, at any distance and in linear time.

use std::collections::hash_map::Entry;

use resolint_common::append_sorted;
use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit, Proof, Rows,
    sdk::{
        Anchor,
        rewriting::{Context, Rewriter, use_counts},
    },
};
use rustc_hash::FxHashMap;

use crate::findings::Substitute;

/// Removes the lemmas that equal an input clause or an earlier needed lemma.
pub fn merge(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    let uses = use_counts(derivation);
    let mut sorted = Rows::default();
    append_sorted(&mut sorted, derivation.formula.clauses);
    append_sorted(&mut sorted, derivation.proof.lemmas);
    context.spend(sorted.view().items().len() + 2 * derivation.proof.hints.items().len());
    let mut first_copies: FxHashMap<&[Lit], ClauseIndex> = FxHashMap::default();
    for input in 0..derivation.input_count() {
        first_copies.entry(&sorted[input]).or_insert(ClauseIndex::new(input));
    }
    let mut rewriter = Rewriter::new(derivation, context);
    for step in 0..derivation.proof.len() {
        let lemma = derivation.lemma_of(step);
        let is_needed = uses[lemma.index()] > 0;
        let mut substitute = None;
        if is_needed && !sorted[lemma.index()].is_empty() {
            match first_copies.entry(&sorted[lemma.index()]) {
                Entry::Vacant(entry) => _ = entry.insert(lemma),
                Entry::Occupied(entry) => {
                    Substitute::Equal.report(derivation, step, *entry.get(), context);
                    substitute =
                        rewriter.image(*entry.get()).filter(|_| context.may_fix(Anchor::Clause(lemma)));
                }
            }
        }
        if let Some(image) = substitute {
            rewriter.set_image(lemma, image);
        } else if is_needed || context.is_focused() {
            rewriter.keep(step);
        }
    }
    rewriter.finish()
}
