//! Mending the hints of LRAT steps.

use std::ops::ControlFlow;

use proptest::prelude::*;
use resolint_elaborate::repair;
use resolint_plugin_api::{ClauseIndex, Derivation, Formula, Hint, Proof};
use resolint_test_support::{messy_refutation, seeded};

use crate::support::*;

/// The LRAT ids that repair finds for the last step; `deleted` ids go just before that step.
fn repair_last(formula: &Formula, steps: &[(&[i32], &[i32])], deleted: &[usize]) -> Option<Vec<i32>> {
    let (proof, last) = (Proof::from_dimacs(steps.iter().copied()), steps.len() - 1);
    let deleted_before = |clause: ClauseIndex| deleted.contains(&(clause.index() + 1)).then_some(last);
    let derivation = Derivation::new(formula.view(), proof.view());
    let hints =
        repair(derivation, &[last], &deleted_before, &mut |_| ControlFlow::Continue(())).unwrap().remove(0);
    let id = |hint: Hint| (hint.index() as i32 + 1) * if hint.is_candidate() { -1 } else { 1 };
    Some(hints?.into_iter().map(id).collect())
}

#[test]
fn own_hints_are_reordered_before_others_are_sought() {
    let steps: &[(&[i32], &[i32])] = &[(&[2], &[1, 2]), (&[2], &[1, 2]), (&[], &[3, 1, 4, 6])];
    assert_eq!(repair_last(&base(), steps, &[]), Some(vec![6, 3, 4]));
    assert_eq!(repair_last(&base(), steps, &[6]), Some(vec![5, 3, 4]));
    assert_eq!(repair_last(&base(), steps, &[5, 6]), None);
}

#[test]
fn hints_that_name_nothing_earlier_are_replaced() {
    assert_eq!(repair_last(&base(), &[(&[2], &[5, 77, i32::MAX])], &[]), Some(vec![2, 1]));
}

#[test]
fn rat_cases_are_found() {
    let formula = formula("-1 2 3 0  2 3 4 0  -1 -4 5 0");
    assert_eq!(repair_last(&formula, &[(&[1, 4], &[])], &[]), Some(vec![-1, 2, -3]));
    assert_eq!(repair_last(&formula, &[(&[1, 4], &[])], &[2]), None);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn all_steps_of_a_proof_without_hints_are_mended_within_their_lifetimes(seed: u64) {
        let (formula, mut proof) = messy_refutation(seed, 30);
        let last_uses = Derivation::new(formula.view(), proof.view()).last_uses();
        let deleted_before = |clause: ClauseIndex| Some(last_uses[clause.index()].map_or(0, |last| last as usize + 1));
        proof.hints.items_mut().fill(Hint::UNRESOLVED);
        let steps: Vec<_> = (0..proof.len()).rev().collect();
        let derivation = Derivation::new(formula.view(), proof.view());
        let repairs = repair(derivation, &steps, &deleted_before, &mut |_| ControlFlow::Continue(())).unwrap();
        proof.hints = repairs.into_iter().rev().map(Option::unwrap).collect();
        for (step, hints) in proof.hints.iter().enumerate() {
            prop_assert!(hints.iter().all(|hint| Some(step) < deleted_before(hint.clause())));
        }
        assert_exact(&formula, &proof);
    }
}
