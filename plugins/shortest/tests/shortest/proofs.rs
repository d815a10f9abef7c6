//! Completions and local search give valid, short and repeatable proofs.

use resolint_plugin_api::{Formula, Proof, sdk::Parameters};
use resolint_test_support::{
    assert_verified, messy_refutation, pigeonhole, random_formula, refuted_random_formula,
};

use crate::{interval, parameters, search};

#[test]
fn every_configuration_turns_any_valid_proof_into_valid_shorter_ones() {
    for seed in 0..36 {
        let (formula, proof) =
            if seed % 2 == 0 { messy_refutation(seed, 8) } else { refuted_random_formula(seed, 20) };
        let configuration = ["optimality", "length", "large"][seed as usize % 3];
        let parameters = Parameters { seed, ..parameters(1_500_000) };
        let heard = search(&format!(":configuration={configuration}"), &formula, &proof, parameters);
        let (bound, length) = interval(&formula, &heard);
        assert!(bound <= length && length <= assert_verified(&formula, &proof).length());
    }
}

#[test]
fn sub_proofs_are_shared_where_the_solver_repeats_them() {
    let formula = pigeonhole(5);
    let (_, length) = interval(&formula, &search("", &formula, &Proof::default(), parameters(20_000_000)));
    // Sidorov et al. reach 1,378.
    assert!(length < 600, "{length}");
}

#[test]
fn the_number_of_threads_changes_nothing() {
    for formula in [pigeonhole(3), refuted_random_formula(1, 40).0] {
        let run = |threads| {
            search("", &formula, &Proof::default(), Parameters { threads, ..parameters(12_000_000) })
        };
        let (alone, together) = (run(1), run(3));
        assert_eq!(
            (alone.proofs, alone.bounds, alone.work),
            (together.proofs, together.bounds, together.work)
        );
    }
}

#[test]
fn the_work_limit_is_kept() {
    for (formula, limit) in [(pigeonhole(4), 1_000_000), (pigeonhole(12), 3_000_000)] {
        let heard = search(":until-stopped=true", &formula, &Proof::default(), parameters(limit));
        assert!(!heard.complete && heard.work < 2 * limit, "{}", heard.work);
    }
}

#[test]
fn without_memory_for_a_graph_the_chains_are_still_compressed() {
    let (formula, proof) = refuted_random_formula(3, 50);
    let heard = search("", &formula, &proof, Parameters { memory_limit: 1000, ..parameters(2_000_000) });
    assert!(interval(&formula, &heard).1 < assert_verified(&formula, &proof).length());
}

#[test]
fn a_satisfiable_formula_gets_a_model() {
    for formula in [random_formula(0, 30, 60, 3), Formula::default(), Formula::from_dimacs([[1, -1]])] {
        let heard = search("", &formula, &Proof::default(), parameters(u64::MAX));
        let [model] = &heard.models[..] else { panic!("{heard:?}") };
        assert!(formula.clauses.iter().all(|clause| clause.iter().any(|literal| model.contains(literal))));
        assert!(heard.complete && heard.proofs.is_empty() && heard.bounds.is_empty());
    }
}

#[test]
fn a_wide_clause_costs_no_more_than_the_limits_allow() {
    let width = 20_000;
    let units = (1..=width).map(|variable| vec![-variable]);
    let formula = Formula::from_dimacs(units.chain([(1..=width).collect()]));
    let heard = search(
        "",
        &formula,
        &Proof::default(),
        Parameters { memory_limit: 20_000_000, ..parameters(30_000_000) },
    );
    assert_eq!(interval(&formula, &heard).1, 2 * width as u64 + 1);
    assert!(heard.work < 60_000_000, "{}", heard.work);
}
