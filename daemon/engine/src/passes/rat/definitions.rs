//! Moves the definitions of new variables to the front of a proof, and turns the RAT steps on them into RUP.
//!
//! Bounded variable addition gives a new literal `p` the clauses `(p ∨ d_i)`, and then adds clauses `(¬p ∨ C)`
//! that are RAT against those. With the blocked clause `(¬p ∨ ¬d_1 … ¬d_k)` each of these is RUP: its cases
//! make every `d_i` true. Extended resolution may begin with the long clause instead; then the binary clauses
//! are the blocked ones. A definition rests on nothing, so all else is left as one resolution proof.

use std::ops::Range;

use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, Origin, Proof, Rows, Var, split_rat_hints};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::verify::{
    own_proofs::{cited_inputs, successor, trimmed},
    trail::Trail,
};

/// `None` if no variable has such a definition. Other RAT steps stay where they are.
pub(crate) fn with_definitions_first(proof: &VerifiedProof, threads: usize) -> Option<VerifiedProof> {
    // At the front, a definition would be a new candidate for the witnesses that touch its operands.
    let definitions = if proof.witnesses().is_empty() { definitions(proof) } else { Vec::new() };
    if definitions.is_empty() {
        return None;
    }
    let rewritten = Rewriter::new(proof.derivation()).rewrite(&definitions);
    let verified =
        rewritten.and_then(|rewritten| successor(proof, trimmed(proof.formula(), rewritten), threads).ok());
    debug_assert!(verified.is_some(), "moving definitions keeps a proof valid");
    verified
}

/// The RAT steps on one variable.
struct Definition {
    /// The literal that comes first.
    pivot: Lit,
    /// The lemmas that hold `pivot` and meet a RAT step, in order.
    clauses: Vec<ClauseIndex>,
    /// The RAT steps on its negation.
    uses: Vec<usize>,
}

impl Definition {
    /// Whether `clauses` are binary or only one, need no hints, and are the candidates of every use.
    fn is_gate(&self, whole: Derivation<'_>) -> bool {
        let mut literals = FxHashSet::default();
        let is_plain = |&clause: &ClauseIndex| {
            let mut others = whole.clause(clause).iter().filter(|&&literal| literal != self.pivot);
            (self.clauses.len() == 1 || others.clone().count() == 1)
                && others.all(|&other| {
                    literals.insert(other);
                    other != !self.pivot && !literals.contains(&!other)
                })
        };
        let meets_all = |&step: &usize| candidates(whole, step).eq(self.clauses.iter().copied());
        self.clauses.iter().all(is_plain) && self.uses.iter().all(meets_all)
    }

    /// The literals beside the pivot, each once.
    fn operands(&self, whole: Derivation<'_>) -> Vec<Lit> {
        let mut seen = FxHashSet::from_iter([self.pivot]);
        let literals = self.clauses.iter().flat_map(|&clause| whole.clause(clause));
        literals.copied().filter(|&literal| seen.insert(literal)).collect()
    }
}

fn candidates(whole: Derivation<'_>, step: usize) -> impl Iterator<Item = ClauseIndex> {
    split_rat_hints(whole.proof.hints.row(step)).1.map(|(candidate, _)| candidate)
}

/// Those that can move, each after the definitions of its operands.
fn definitions(proof: &VerifiedProof) -> Vec<Definition> {
    let whole = proof.derivation();
    let (mut found, mut numbers) = (Vec::new(), FxHashMap::<Var, usize>::default());
    let mut staying = FxHashSet::default();
    for step in proof.rat_steps() {
        let (pivot, has_cases) = (whole.proof.lemmas[step][0], !whole.proof.hints[step].is_empty());
        let number = *numbers.entry(pivot.var()).or_insert_with(|| {
            let pivot = if has_cases { !pivot } else { pivot };
            found.push(Definition { pivot, clauses: Vec::new(), uses: Vec::new() });
            found.len() - 1
        });
        let definition = &mut found[number];
        if pivot != definition.pivot {
            definition.clauses.extend(candidates(whole, step));
            definition.uses.push(step);
        } else if has_cases {
            staying.insert(pivot.var());
        } else {
            definition.clauses.push(whole.lemma_of(step));
        }
    }
    if found.is_empty() {
        return found;
    }
    for (clause, _) in whole.formula.clauses.iter().zip(cited_inputs(proof)).filter(|&(_, cited)| cited) {
        staying.extend(clause.iter().map(|literal| literal.var()).filter(|var| numbers.contains_key(var)));
    }
    // At the front, a clause would be a new candidate for the RAT steps that remain on its variables.
    let mut with_rat_steps: FxHashSet<_> = numbers.into_keys().collect();
    found.retain_mut(|definition| {
        definition.clauses.sort_unstable();
        definition.clauses.dedup();
        !staying.contains(&definition.pivot.var())
            && definition.is_gate(whole)
            && definition.operands(whole).iter().all(|operand| !with_rat_steps.contains(&operand.var()))
            && with_rat_steps.remove(&definition.pivot.var())
    });
    found
}

struct Rewriter<'a> {
    whole: Derivation<'a>,
    proof: Proof,
    /// For each old clause, its new index.
    images: Vec<ClauseIndex>,
    trail: Trail,
}

/// What becomes of an old step.
enum Fate {
    Moved,
    /// It is RUP with these blocked clauses.
    Derived(Range<usize>),
}

impl<'a> Rewriter<'a> {
    fn new(whole: Derivation<'a>) -> Self {
        let old = whole.proof;
        let proof = Proof {
            lemmas: Rows::with_capacity(old.len(), old.lemmas.items().len()),
            hints: Rows::with_capacity(old.len(), old.hints.items().len()),
            origins: Vec::with_capacity(old.len()),
        };
        let images = (0..whole.clause_count()).map(ClauseIndex::new).collect();
        Self { whole, proof, images, trail: Trail::new(whole.highest_variable()) }
    }

    fn push(&mut self, lemma: &[Lit], hints: &[Hint], origin: Origin) -> ClauseIndex {
        self.proof.push(lemma, hints, origin);
        self.whole.lemma_of(self.proof.len() - 1)
    }

    fn rewrite(mut self, definitions: &[Definition]) -> Option<Proof> {
        let (whole, mut fates) = (self.whole, FxHashMap::default());
        for definition in definitions {
            let blocked = self.define(definition)?;
            let moved = definition.clauses.iter().filter_map(|&clause| whole.step_of(clause));
            fates.extend(moved.map(|step| (step, Fate::Moved)));
            for &step in &definition.uses {
                fates.entry(step).or_insert_with(|| Fate::Derived(blocked.clone()));
            }
        }
        for (step, hints) in whole.proof.hints.iter().enumerate() {
            self.images[whole.lemma_of(step).index()] = match fates.get(&step) {
                Some(Fate::Moved) => continue,
                Some(Fate::Derived(blocked)) => self.derive(step, blocked.clone().map(ClauseIndex::new))?,
                None => {
                    self.proof.hints.push(hints.iter().map(|hint| hint.citing(self.images[hint.index()])));
                    self.proof.lemmas.push_slice(&whole.proof.lemmas[step]);
                    self.proof.origins.push(whole.proof.origins[step]);
                    whole.lemma_of(self.proof.len() - 1)
                }
            };
        }
        Some(self.proof)
    }

    /// Adds both directions of the definition, and gives the indices of the second.
    fn define(&mut self, definition: &Definition) -> Option<Range<usize>> {
        let (whole, pivot, mut cases) = (self.whole, definition.pivot, Vec::new());
        for &clause in &definition.clauses {
            let mut lemma = whole.clause(clause).to_vec();
            let position = lemma.iter().position(|&literal| literal == pivot)?;
            lemma.swap(0, position);
            let image = self.push(&lemma, &[], whole.proof.origins[whole.step_of(clause)?]);
            self.images[clause.index()] = image;
            cases.push(Hint::candidate(image));
        }
        let first = whole.lemma_of(self.proof.len()).index();
        let negations = definition.operands(whole).into_iter().map(|operand| !operand);
        if cases.len() == 1 {
            negations.for_each(|negation| _ = self.push(&[!pivot, negation], &cases, Origin::NONE));
        } else {
            self.push(&[!pivot].into_iter().chain(negations).collect::<Vec<_>>(), &cases, Origin::NONE);
        }
        Some(first..whole.lemma_of(self.proof.len()).index())
    }

    /// Adds a RAT step as a RUP step, and gives the clause that stands for its lemma.
    fn derive(&mut self, step: usize, blocked: impl Iterator<Item = ClauseIndex>) -> Option<ClauseIndex> {
        let (whole, lemma) = (self.whole, self.whole.proof.lemmas.row(step));
        let (shared, cases) = split_rat_hints(whole.proof.hints.row(step));
        let cases: Vec<_> = cases.map(|(candidate, own)| (candidate, self.images_of(own))).collect();
        let mut chain = self.images_of(shared);
        self.trail.backtrack(0);
        self.trail.assume(lemma.iter().copied());
        let assumed = self.trail.len();
        if let [(_, own)] = &cases[..] {
            // The blocked clauses make the literals of the only candidate false, as its case assumes.
            chain.extend(blocked.chain(own.iter().copied()));
        } else {
            self.trail.follow(Derivation::new(whole.formula, self.proof.view()), chain.iter().copied());
            for (candidate, own) in cases {
                let &operand = whole.clause(candidate).iter().find(|&&literal| literal != !lemma[0])?;
                chain.extend(self.implying(operand, own)?);
            }
            chain.extend(blocked);
        }
        self.trail.backtrack(assumed);
        let derivation = Derivation::new(whole.formula, self.proof.view());
        let conflict = self.trail.follow(derivation, chain)?;
        let (used, hints) = self.trail.analyze(derivation, conflict, 0);
        if hints.len() == 1 && used.len() == assumed {
            return Some(conflict);
        }
        Some(self.push(lemma, &hints, whole.proof.origins[step]))
    }

    /// Hints that make `operand` true, from those that refute its negation.
    fn implying(&mut self, operand: Lit, case: Vec<ClauseIndex>) -> Option<Vec<ClauseIndex>> {
        let (derivation, shared) = (Derivation::new(self.whole.formula, self.proof.view()), self.trail.len());
        let is_direct =
            self.trail.follow(derivation, case.iter().copied()).is_some() || self.trail.is_false(!operand);
        self.trail.backtrack(shared);
        if is_direct {
            return Some(case);
        }
        self.trail.assume([operand]);
        let conflict = self.trail.follow(derivation, case)?;
        let (lemma, hints) = self.trail.analyze(derivation, conflict, shared);
        self.trail.backtrack(shared);
        Some(vec![self.push(&lemma, &hints, Origin::NONE)])
    }

    fn images_of(&self, hints: &[Hint]) -> Vec<ClauseIndex> {
        hints.iter().map(|hint| self.images[hint.index()]).collect()
    }
}
