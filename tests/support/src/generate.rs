//! Inputs that are valid but untidy, and ways to break them.

use fastrand::Rng;
use proptest::test_runner::{Config, RngSeed};
use resolint_plugin_api::{ClauseIndex, Formula, Hint, Lit, Origin, Proof, Var};

/// Settings for a property test that tries the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn any_literal(random: &mut Rng, variables: u32) -> Lit {
    Var::new(random.u32(1..=variables)).lit(random.bool())
}

/// Clauses of one to four literals, among them tautologies, duplicates and repeated literals.
pub fn messy_formula(seed: u64, variables: u32, clauses: usize) -> Formula {
    let mut random = Rng::with_seed(seed);
    let mut formula = Formula::default();
    for _ in 0..clauses {
        let width = if random.u8(..40) == 0 { 1 } else { random.usize(2..=4) };
        formula.clauses.push((0..width).map(|_| any_literal(&mut random, variables)));
    }
    formula
}

/// An unsatisfiable [`messy_formula`] with a valid proof that has unused and equal lemmas, and
/// repeated hints. Each step is its own origin.
pub fn messy_refutation(seed: u64, variables: u32) -> (Formula, Proof) {
    let (formula, tidy) = (3..)
        .map(|density| messy_formula(seed, variables, density * variables as usize))
        .find_map(|formula| crate::refute(formula.view(), seed).map(|proof| (formula, proof)))
        .unwrap();
    let mut random = Rng::with_seed(seed);
    let inputs = formula.clauses.len();
    let mut copies: Vec<_> = (0..inputs).map(|input| input..input + 1).collect();
    let mut proof = Proof::default();
    for (lemma, tidy_hints) in tidy.lemmas.iter().zip(tidy.hints.iter()) {
        let first = inputs + proof.len();
        for _ in 0..if !lemma.is_empty() && random.u8(..4) == 0 { 2 } else { 1 } {
            let any_copy = |hint: &Hint| ClauseIndex::new(random.usize(copies[hint.index()].clone())).into();
            let mut hints: Vec<Hint> = tidy_hints.iter().map(any_copy).collect();
            if hints.len() > 1 && random.u8(..4) == 0 {
                let position = random.usize(..hints.len() - 1);
                hints.insert(position, hints[position]);
            }
            proof.push(lemma, &hints, Origin::new(proof.len()));
        }
        copies.push(first..inputs + proof.len());
    }
    (formula, proof)
}

/// Makes one small random change to a proof that has steps, over a formula of `inputs` clauses.
pub fn mutate(proof: &Proof, inputs: usize, variables: u32, random: &mut Rng) -> Proof {
    let mut steps: Vec<_> =
        proof.lemmas.iter().map(<[_]>::to_vec).zip(proof.hints.iter().map(<[_]>::to_vec)).collect();
    let any_clause = ClauseIndex::new(random.usize(..=inputs + steps.len()));
    let (step, other_step) = (random.usize(..steps.len()), random.usize(..steps.len()));
    let (lemma, hints) = &mut steps[step];
    let (literal, hint) = (random.usize(..=lemma.len()), random.usize(..=hints.len()));
    match random.u8(..10) {
        0 => lemma.insert(literal, any_literal(random, variables + 1)),
        1 if literal < lemma.len() => lemma[literal] = !lemma[literal],
        2 if literal < lemma.len() => drop(lemma.remove(literal)),
        3 => hints.insert(hint, Hint::new(any_clause)),
        4 => hints.insert(hint, Hint::candidate(any_clause)),
        5 if hint < hints.len() => hints[hint] = Hint::new(any_clause),
        6 if hint < hints.len() => drop(hints.remove(hint)),
        7 => hints.truncate(hint),
        8 => (*lemma, *hints) = (vec![any_literal(random, variables + 1)], Vec::new()),
        _ => steps.swap(step, other_step),
    }
    let mut mutant = Proof::default();
    steps.iter().for_each(|(lemma, hints)| mutant.push(lemma, hints, Origin::new(mutant.len())));
    mutant
}
