//! Generated inputs to try passes on.

use fastrand::Rng;
use resolint_plugin_api::{
    ClauseIndex, Formula, FormulaView, Hint, Lit, Origin, Proof, Var,
    sdk::{Answer, Query},
};

/// Clauses of `width` different variables each.
pub fn random_formula(seed: u64, variables: u32, clauses: usize, width: usize) -> Formula {
    let mut random = Rng::with_seed(seed);
    let mut formula = Formula::default();
    for _ in 0..clauses {
        while formula.clauses.open_row().len() < width.min(variables as usize) {
            let variable = Var::new(random.u32(1..=variables));
            if formula.clauses.open_row().iter().all(|literal| literal.var() != variable) {
                formula.clauses.push_item(variable.lit(random.bool()));
            }
        }
        formula.clauses.close_row();
    }
    formula
}

/// The pigeonhole formula: `holes + 1` pigeons each sit in a hole, and no two share one. It is unsatisfiable.
pub fn pigeonhole(holes: u32) -> Formula {
    let sits = |pigeon: u32, hole: u32| -> Lit { Var::new(pigeon * holes + hole + 1).positive() };
    let mut formula = Formula::default();
    for pigeon in 0..=holes {
        formula.clauses.push((0..holes).map(|hole| sits(pigeon, hole)));
    }
    for hole in 0..holes {
        for pigeon in 0..=holes {
            (0..pigeon).for_each(|other| formula.clauses.push([!sits(other, hole), !sits(pigeon, hole)]));
        }
    }
    formula
}

/// The solver's trimmed proof, or `None` if the formula is satisfiable.
pub fn refute(formula: FormulaView<'_>, seed: u64) -> Option<Proof> {
    let mut solver = crate::sat().tracing_solver(seed);
    formula.clauses.iter().for_each(|clause| solver.add_clause(clause));
    (solver.solve(Query::default()) == Answer::Unsatisfiable).then(|| Some(solver.proof()?.to_proof()))?
}

/// A random 3-CNF formula that is unsatisfiable, with the solver's proof. Needs 3 variables or more.
pub fn refuted_random_formula(seed: u64, variables: u32) -> (Formula, Proof) {
    // From about 4.3 clauses a variable on, most such formulas are unsatisfiable.
    let mut clauses = variables as usize * 9 / 2;
    loop {
        let formula = random_formula(seed, variables, clauses, 3);
        if let Some(proof) = refute(formula.view(), seed) {
            return (formula, proof);
        }
        clauses += clauses / 10 + 1;
    }
}

/// Clauses of one to four literals, among them tautologies, duplicates and repeated literals.
pub fn messy_formula(seed: u64, variables: u32, clauses: usize) -> Formula {
    let mut random = Rng::with_seed(seed);
    let mut formula = Formula::default();
    for _ in 0..clauses {
        let width = if random.u8(..40) == 0 { 1 } else { random.usize(2..=4) };
        formula.clauses.push((0..width).map(|_| Var::new(random.u32(1..=variables)).lit(random.bool())));
    }
    formula
}

/// An unsatisfiable [`messy_formula`] with a valid proof that has unused and equal lemmas, and
/// repeated hints. Each step is its own origin.
pub fn messy_refutation(seed: u64, variables: u32) -> (Formula, Proof) {
    let (formula, trimmed) = (3..)
        .map(|density| messy_formula(seed, variables, density * variables as usize))
        .find_map(|formula| refute(formula.view(), seed).map(|proof| (formula, proof)))
        .expect("enough random clauses are unsatisfiable");
    let mut random = Rng::with_seed(seed);
    let inputs = formula.clauses.len();
    let mut copies: Vec<_> = (0..inputs).map(|input| input..input + 1).collect();
    let mut proof = Proof::default();
    for (lemma, trimmed_hints) in trimmed.lemmas.iter().zip(trimmed.hints.iter()) {
        let first = inputs + proof.len();
        for _ in 0..if !lemma.is_empty() && random.u8(..4) == 0 { 2 } else { 1 } {
            let any_copy = |hint: &Hint| ClauseIndex::new(random.usize(copies[hint.index()].clone())).into();
            let mut hints: Vec<Hint> = trimmed_hints.iter().map(any_copy).collect();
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
