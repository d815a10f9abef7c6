//! Brings the hints of valid steps into the form that passes and other checkers expect.

use std::collections::HashMap;

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, Rows, Witnesses, split_rat_hints};

use crate::{
    step::Rule,
    witness::{Image, Substitution},
};

/// Cuts the hints after each conflict, and makes each RAT or witness step list all its live candidates, and only
/// those, in ascending order. `None` if the proof is like that already.
pub(crate) fn normalized(
    derivation: Derivation<'_>,
    irregular: &[(usize, Rule)],
    witnesses: &Witnesses,
) -> Option<Rows<Hint>> {
    if irregular.is_empty() {
        return None;
    }
    let proof = derivation.proof;
    let mut candidates = Candidates::new(derivation, irregular, witnesses);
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

/// The cited clauses that hold the negation of some RAT pivot, or a literal that some witness touches.
struct Candidates<'a> {
    derivation: Derivation<'a>,
    witnesses: &'a Witnesses,
    substitution: Substitution,
    last_uses: Vec<Option<u32>>,
    /// For each literal, its clauses that no RAT step has needed to look at yet, the earliest last.
    future: HashMap<Lit, Vec<ClauseIndex>>,
    /// For each literal, its clauses that were live at the last RAT step on its negation.
    live: HashMap<Lit, Vec<ClauseIndex>>,
}

impl<'a> Candidates<'a> {
    fn new(derivation: Derivation<'a>, irregular: &[(usize, Rule)], witnesses: &'a Witnesses) -> Self {
        let rat_steps = irregular.iter().filter(|(_, rule)| *rule == Rule::Rat);
        let touched = witnesses.mappings().iter().flat_map(|mapping| mapping.touched());
        let wanted = rat_steps.map(|&(step, _)| !derivation.proof.lemmas[step][0]).chain(touched);
        let mut future: HashMap<_, Vec<_>> = wanted.map(|literal| (literal, Vec::new())).collect();
        let last_uses = derivation.last_uses();
        let mut is_wanted =
            vec![false; Lit::table_len(derivation.highest_variable().max(witnesses.highest_variable()))];
        future.keys().for_each(|literal| is_wanted[literal.index()] = true);
        for clause in (0..derivation.clause_count()).rev().map(ClauseIndex::new) {
            for literal in derivation.clause(clause).iter().filter(|literal| is_wanted[literal.index()]) {
                let holders = future.entry(*literal).or_default();
                if holders.last() != Some(&clause) {
                    holders.push(clause);
                }
            }
        }
        Self {
            derivation,
            witnesses,
            substitution: Substitution::default(),
            last_uses,
            future,
            live: HashMap::new(),
        }
    }

    /// Steps must be asked for in order.
    fn of(&mut self, step: usize) -> Vec<ClauseIndex> {
        let Self { derivation, witnesses, substitution, last_uses, future, live } = self;
        let lemma = derivation.lemma_of(step);
        let mut live_with = |literal| {
            let (future, live) = (future.entry(literal).or_default(), live.entry(literal).or_default());
            live.extend(std::iter::from_fn(|| future.pop_if(|clause| *clause < lemma)));
            live.retain(|clause| last_uses[clause.index()] >= Some(step as u32));
            live.clone()
        };
        if witnesses.get(step).is_empty() {
            return live_with(!derivation.clause(lemma)[0]);
        }
        substitution.load(witnesses.get(step));
        let (mut candidates, image) = (substitution.candidates(live_with), &mut Vec::new());
        candidates.push(lemma);
        candidates.retain(|&clause| {
            substitution.apply(derivation.clause(clause).iter().copied(), image) != Image::Satisfied
        });
        candidates
    }

    fn rat_hints(&mut self, step: usize) -> Vec<Hint> {
        let (lemma, proof, live) = (self.derivation.lemma_of(step), self.derivation.proof, self.of(step));
        if live.is_empty() {
            return Vec::new();
        }
        let (shared, cases) = split_rat_hints(proof.hints.row(step));
        let cases: HashMap<_, _> = cases.collect();
        let mut hints = shared.to_vec();
        for candidate in live {
            hints.push(Hint::candidate(candidate));
            // A hint that names no earlier clause was never followed, or the step would have failed. So it
            // stands after the conflict of its case, and can be cut off with all that comes after it.
            let own = cases.get(&candidate).copied().unwrap_or_default();
            hints.extend(own.iter().take_while(|hint| hint.clause() < lemma));
        }
        hints
    }
}
