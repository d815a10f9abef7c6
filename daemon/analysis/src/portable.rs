//! Works around checkers that count a repeated literal twice or refuse a tautology, as cake_lpr does.

use resolint_plugin_api::{ClauseIndex, Derivation, FormulaView, Hint, Lit, Origin, Proof, split_rat_hints};

use crate::{Error, VerifiedProof};

/// Finds repeated literals in time that is linear in the clause.
pub(crate) struct Repeats {
    /// A literal has been seen in the present clause if its entry equals `stamp`.
    seen: Vec<u64>,
    stamp: u64,
}

impl Repeats {
    pub fn new(variables: u32) -> Self {
        Self { seen: vec![0; Lit::table_len(variables)], stamp: 0 }
    }

    /// Says for each literal whether it has come before.
    fn are_repeats(&mut self, literals: impl Iterator<Item = Lit>) -> impl Iterator<Item = bool> {
        self.stamp += 1;
        let (seen, stamp) = (&mut self.seen[..], self.stamp);
        literals.map(move |literal| std::mem::replace(&mut seen[literal.index()], stamp) == stamp)
    }

    /// The positions of the literals that stand earlier in the clause too.
    pub fn positions(&mut self, clause: &[Lit]) -> Vec<usize> {
        let repeats = self.are_repeats(clause.iter().copied()).enumerate();
        repeats.filter_map(|(position, is_repeat)| is_repeat.then_some(position)).collect()
    }

    fn repeats_literal(&mut self, clause: &[Lit]) -> bool {
        self.are_repeats(clause.iter().copied()).any(|is_repeat| is_repeat)
    }

    /// Whether some variable stands in the clause twice, in any signs.
    fn repeats_variable(&mut self, clause: &[Lit]) -> bool {
        self.are_repeats(clause.iter().map(|literal| literal.var().positive())).any(|is_repeat| is_repeat)
    }

    fn without(&mut self, clause: &[Lit]) -> Vec<Lit> {
        let repeats = self.positions(clause);
        let kept = (0..clause.len()).filter(|position| repeats.binary_search(position).is_err());
        kept.map(|position| clause[position]).collect()
    }
}

pub(crate) fn is_portable(derivation: Derivation<'_>) -> bool {
    let mut repeats = Repeats::new(derivation.highest_variable());
    troublesome_inputs(derivation, &mut repeats).is_empty()
        && derivation.proof.lemmas.iter().all(|lemma| !repeats.repeats_variable(lemma))
}

/// Removes repeats from lemmas, and the lemmas that are tautologies. An input clause with a repeat gets
/// a lemma without it, unless it only ever serves as a conflict.
pub(crate) fn portable(
    formula: FormulaView<'_>,
    proof: VerifiedProof,
    threads: usize,
) -> Result<VerifiedProof, Error> {
    let derivation = proof.derivation(formula);
    if is_portable(derivation) {
        return Ok(proof);
    }
    let mut repeats = Repeats::new(derivation.highest_variable());
    let inputs = troublesome_inputs(derivation, &mut repeats);
    let mut images: Vec<_> =
        (0..derivation.input_count()).map(|input| Some(ClauseIndex::new(input))).collect();
    let mut rewritten = Proof::default();
    for input in inputs {
        images[input.index()] = Some(derivation.lemma_of(rewritten.len()));
        rewritten.push(&repeats.without(derivation.clause(input)), &[input.into()], Origin::NONE);
    }
    for (step, hints) in derivation.proof.hints.iter().enumerate() {
        let lemma = repeats.without(&derivation.proof.lemmas[step]);
        // A tautology never propagates anything new, so its citations can go with it.
        let is_kept = !repeats.repeats_variable(&lemma);
        images.push(is_kept.then(|| derivation.lemma_of(rewritten.len())));
        let image = |hint: &Hint| Some(hint.citing(images[hint.index()]?));
        let (shared, cases) = split_rat_hints(hints);
        let mut hints: Vec<_> = shared.iter().filter_map(image).collect();
        for (candidate, own) in cases.filter_map(|(candidate, own)| Some((images[candidate.index()]?, own))) {
            hints.push(Hint::candidate(candidate));
            hints.extend(own.iter().filter_map(image));
        }
        if is_kept {
            rewritten.push(&lemma, &hints, derivation.proof.origins[step]);
        }
    }
    Ok(VerifiedProof::new(formula, rewritten, threads)?)
}

fn troublesome_inputs(derivation: Derivation<'_>, repeats: &mut Repeats) -> Vec<ClauseIndex> {
    let clauses = derivation.formula.clauses.iter();
    let mut has_repeat: Vec<_> = clauses.map(|clause| repeats.repeats_literal(clause)).collect();
    if !has_repeat.contains(&true) {
        return Vec::new();
    }
    let propagating = derivation.proof.hints.iter().flat_map(|hints| &hints[..hints.len().saturating_sub(1)]);
    let is_new = |hint: &&Hint| has_repeat.get_mut(hint.index()).is_some_and(std::mem::take);
    propagating.filter(is_new).map(|hint| hint.clause()).collect()
}
