//! The inputs that a pass is tried on, smallest first so that the first failure is easy to read.

use resolint_host::samples::*;
use resolint_plugin_api::{
    Formula, Proof,
    sdk::{PassInfo, PassKind},
};

pub(super) struct Sample {
    pub name: String,
    pub formula: Formula,
    /// Has no steps if the pass is to get none.
    pub proof: Proof,
}

impl Sample {
    fn new(name: impl Into<String>, (formula, proof): (Formula, Proof)) -> Self {
        Self { name: name.into(), formula, proof }
    }

    fn without_proof(name: impl Into<String>, formula: Formula) -> Self {
        Self::new(name, (formula, Proof::default()))
    }
}

pub(super) fn samples(pass: &PassInfo, seed: u64) -> Vec<Sample> {
    match pass.kind {
        PassKind::ProofToProof => {
            let mut samples = refutations(seed, 30, 6);
            samples.extend(pass.accepts_rat.then(with_rat_steps));
            samples.extend([60, 90, 120].map(|variables| {
                let name = format!("a random 3-CNF formula of {variables} variables");
                Sample::new(name, refuted_random_formula(seed, variables))
            }));
            samples
        }
        PassKind::FormulaToSubset => {
            let mut samples = unproved(refutations(seed, 16, 4));
            samples.extend(loose_formulas(seed, 30));
            if pass.accepts_groups {
                samples.extend(samples.iter().skip(2).step_by(3).map(grouped).collect::<Vec<_>>());
            }
            samples
        }
        PassKind::FormulaToProof => {
            let mut samples = unproved(refutations(seed, 8, 3));
            samples.extend(loose_formulas(seed, 8));
            samples.extend(refutations(seed, 6, 2).into_iter().map(|sample| Sample {
                name: format!("{}, with a proof to start from", sample.name),
                ..sample
            }));
            samples
        }
        _ => Vec::new(),
    }
}

fn refutations(seed: u64, most_variables: u32, most_holes: u32) -> Vec<Sample> {
    let by_hints = |clauses: &[&[i32]], hints: &'static [i32]| {
        (Formula::from_dimacs(clauses), Proof::from_dimacs([(&[][..], hints)]))
    };
    let mut samples = vec![
        Sample::new("a formula with the empty clause", by_hints(&[&[1, 2], &[]], &[2])),
        Sample::new("two opposite unit clauses", by_hints(&[&[1], &[-1]], &[1, 2])),
    ];
    samples.extend((3..=most_variables).map(|variables| {
        let name = format!("an untidy unsatisfiable formula of {variables} variables");
        Sample::new(name, messy_refutation(seed.wrapping_add(variables.into()), variables))
    }));
    samples.extend((2..=most_holes).filter_map(|holes| {
        let formula = pigeonhole(holes);
        let proof = refute(formula.view(), seed)?;
        Some(Sample::new(format!("the pigeonhole formula with {holes} holes"), (formula, proof)))
    }));
    samples
}

/// Most of these are satisfiable.
fn loose_formulas(seed: u64, most_variables: u32) -> impl Iterator<Item = Sample> {
    let empty = Sample::without_proof("a formula without clauses", Formula::default());
    std::iter::once(empty).chain((3..=most_variables).map(move |variables| {
        let formula = messy_formula(seed.wrapping_add(variables.into()), variables, 2 * variables as usize);
        Sample::without_proof(format!("an untidy formula of {variables} variables"), formula)
    }))
}

fn unproved(samples: Vec<Sample>) -> Vec<Sample> {
    samples.into_iter().map(|sample| Sample::without_proof(sample.name, sample.formula)).collect()
}

fn grouped(sample: &Sample) -> Sample {
    let clauses = sample.formula.clauses.clone();
    let groups = (0..clauses.len() as u32).map(|clause| clause / 2 % 9).collect();
    Sample::without_proof(format!("{}, in groups", sample.name), Formula { clauses, groups })
}

/// Defines variable 3 as a copy of variable 1, and refutes the formula through it.
fn with_rat_steps() -> Sample {
    let formula = Formula::from_dimacs([[1, 2], [1, -2], [-1, 2], [-1, -2]]);
    let steps: [(&[i32], &[i32]); 4] =
        [(&[3, -1], &[]), (&[-3, 1], &[-5]), (&[3], &[5, 1, 2]), (&[], &[7, 6, 3, 4])];
    Sample::new("a proof with RAT steps", (formula, Proof::from_dimacs(steps)))
}
