use resolint_host::sat;
use resolint_plugin_api::{Derivation, Formula, Lit, sdk::*};
use resolint_test_support::*;

fn literals<const N: usize>(numbers: [i32; N]) -> [Lit; N] {
    numbers.map(Lit::from_dimacs)
}

fn loaded(mut solver: Solver, formula: &Formula) -> Solver {
    formula.clauses.iter().for_each(|clause| solver.add_clause(clause));
    solver
}

#[test]
fn models_cores_and_constraints() {
    let mut solver = loaded(sat().solver(0), &Formula::from_dimacs([[-1, 2], [-2, 3]]));
    let mut values = [false; 6];
    assert!(!solver.model(&mut values) && solver.proof().is_none() && !solver.set_option("elim", 0));
    assert_eq!(solver.solve(Query { assumptions: &literals([1]), ..Query::default() }), Answer::Satisfiable);
    assert!(solver.model(&mut values));
    assert_eq!(values[1..4], [true; 3]);
    let assumptions = literals([4, 1, -3]);
    assert_eq!(solver.solve(Query { assumptions: &assumptions, ..Query::default() }), Answer::Unsatisfiable);
    assert_eq!(assumptions.map(|literal| solver.failed(literal)), [false, true, true]);
    let query = Query { assumptions: &literals([1]), constraint: &literals([-2, -3]), ..Query::default() };
    assert_eq!(solver.solve(query), Answer::Unsatisfiable);
    assert_eq!(solver.solve(Query { constraint: &[], ..query }), Answer::Satisfiable);
}

#[test]
fn forced_literals_are_fixed() {
    let mut solver = loaded(sat().solver(0), &Formula::from_dimacs([&[1][..], &[-1, -2], &[3, 4]]));
    assert_eq!(solver.solve(Query::default()), Answer::Satisfiable);
    assert_eq!(literals([1, 2, 9]).map(|literal| solver.fixed(literal)), [Some(true), Some(false), None]);
}

#[test]
fn limits_and_stops_give_no_answer() {
    let mut solver = loaded(sat().solver(0), &pigeonhole(10));
    assert_eq!(solver.solve(Query { conflict_limit: Some(50), ..Query::default() }), Answer::Unknown);
    assert!(solver.work() > 5000);
    assert_eq!(solver.solve(Query { should_stop: Some(&|| true), ..Query::default() }), Answer::Unknown);
}

#[test]
fn trivial_refutations_have_proofs() {
    let cases: [&[&[i32]]; 3] = [&[&[1, 2], &[]], &[&[1, -1], &[1, 1], &[-1], &[2]], &[&[], &[1]]];
    for clauses in cases {
        let formula = Formula::from_dimacs(clauses);
        assert_verified(&formula, &refute(formula.view(), 0).unwrap());
    }
}

#[test]
fn incremental_proofs_under_assumptions_hold() {
    let mut proofs = 0;
    for seed in 0..30 {
        let whole = messy_formula(seed, 30, 150);
        let (mut solver, mut added) = (sat().tracing_solver(seed), Formula::default());
        for (clause, negated) in whole.clauses.iter().zip(random_formula(seed, 30, 150, 3).clauses.iter()) {
            solver.add_clause(clause);
            added.clauses.push_slice(clause);
            if solver.solve(Query { assumptions: negated, ..Query::default() }) == Answer::Unsatisfiable {
                let proof = solver.proof().unwrap();
                let report = resolint_kernel::check(Derivation::new(added.view(), proof), Default::default());
                assert!(report.faults.is_empty());
                assert!(report.irregular.iter().all(|&(_, rule)| rule != resolint_kernel::Rule::Rat));
                assert!(proof.lemmas.row(proof.len() - 1).iter().all(|&literal| negated.contains(&!literal)));
                proofs += 1;
            }
        }
    }
    assert!(proofs > 100);
}
