//! Brings the hints of valid steps into the form that passes and other checkers expect.

use std::collections::HashMap;

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, Rows, split_rat_hints};

use crate::step::Rule;

/// Cuts the hints after each conflict, and makes each RAT step list all its live candidates, and only
/// those, in ascending order. `None` if the proof is like that already.
pub(crate) fn normalized(derivation: Derivation<'_>, irregular: &[(usize, Rule)]) -> Option<Rows<Hint>> {
    if irregular.is_empty() {
        return None;
    }
    let proof = derivation.proof;
    let mut candidates = Candidates::new(derivation, irregular);
    let mut changed = Vec::new();
    for &(step, rule) in irregular {
        let hints = match rule {
            Rule::Rup { hints_used } => proof.hints[step][..hints_used].to_vec(),
            Rule::Rat => candidates.rat_hints(step),
        };
        if hints != proof.hints[step] {
            changed.push((step, hints));
        }
    }
    if changed.is_empty() {
        return None;
    }
    let mut changed = changed.iter().peekable();
    let mut hints = Rows::with_capacity(proof.len(), proof.hints.items().len());
    for (step, given) in proof.hints.iter().enumerate() {
        hints.push_slice(changed.next_if(|(listed, _)| *listed == step).map_or(given, |(_, hints)| hints));
    }
    Some(hints)
}

/// The cited clauses that hold the negation of some RAT pivot.
struct Candidates<'a> {
    derivation: Derivation<'a>,
    last_uses: Vec<Option<u32>>,
    /// For each literal, its clauses that no RAT step has needed to look at yet, the earliest last.
    future: HashMap<Lit, Vec<ClauseIndex>>,
    /// For each literal, its clauses that were live at the last RAT step on its negation.
    live: HashMap<Lit, Vec<ClauseIndex>>,
}

impl<'a> Candidates<'a> {
    fn new(derivation: Derivation<'a>, irregular: &[(usize, Rule)]) -> Self {
        let rat_steps = irregular.iter().filter(|(_, rule)| *rule == Rule::Rat);
        let mut future: HashMap<_, Vec<_>> =
            rat_steps.map(|&(step, _)| (!derivation.proof.lemmas[step][0], Vec::new())).collect();
        let last_uses = derivation.last_uses();
        let mut is_wanted = vec![false; Lit::table_len(derivation.highest_variable())];
        future.keys().for_each(|literal| is_wanted[literal.index()] = true);
        for clause in (0..derivation.clause_count()).rev().map(ClauseIndex::new) {
            for literal in derivation.clause(clause).iter().filter(|literal| is_wanted[literal.index()]) {
                let holders = future.entry(*literal).or_default();
                if holders.last() != Some(&clause) {
                    holders.push(clause);
                }
            }
        }
        Self { derivation, last_uses, future, live: HashMap::new() }
    }

    /// Steps must be asked for in order.
    fn rat_hints(&mut self, step: usize) -> Vec<Hint> {
        let (lemma, proof) = (self.derivation.lemma_of(step), self.derivation.proof);
        let negated_pivot = !proof.lemmas[step][0];
        let future = self.future.entry(negated_pivot).or_default();
        let live = self.live.entry(negated_pivot).or_default();
        live.extend(std::iter::from_fn(|| future.pop_if(|clause| *clause < lemma)));
        live.retain(|clause| self.last_uses[clause.index()] >= Some(step as u32));
        if live.is_empty() {
            return Vec::new();
        }
        let (shared, cases) = split_rat_hints(proof.hints.row(step));
        let cases: HashMap<_, _> = cases.collect();
        let mut hints = shared.to_vec();
        for &candidate in live.iter() {
            hints.push(Hint::candidate(candidate));
            // A hint that names no earlier clause was never followed, or the step would have failed. So it
            // stands after the conflict of its case, and can be cut off with all that comes after it.
            let own = cases.get(&candidate).copied().unwrap_or_default();
            hints.extend(own.iter().take_while(|hint| hint.clause() < lemma));
        }
        hints
    }
}
