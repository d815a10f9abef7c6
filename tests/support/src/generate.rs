//! Seeded property tests, and ways to break a proof.

use fastrand::Rng;
use proptest::test_runner::{Config, RngSeed};
use resolint_plugin_api::{ClauseIndex, Hint, Lit, Origin, Proof, Var};

/// Settings for a property test that tries the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn any_literal(random: &mut Rng, variables: u32) -> Lit {
    Var::new(random.u32(1..=variables)).lit(random.bool())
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
