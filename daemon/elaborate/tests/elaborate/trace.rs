//! TraceCheck, case by case.

use resolint_elaborate::{Calculus, Elaboration, Fault, Options};
use resolint_formats::{ProofFormat, Role, UnelaboratedProof};
use resolint_plugin_api::Formula;

use crate::support::*;

/// The input rows come after the lemmas.
#[track_caller]
fn trace(lemmas: &str, options: Options) -> Elaboration {
    let text = format!("{lemmas}, 1 3 2 0 0, 2 2 -3 0 0, 3 -2 1 0 0, 4 -1 -2 0 0");
    run(&base(), &unelaborated(ProofFormat::TraceCheck, &text), Calculus::Trace, options)
}

#[test]
fn rows_and_antecedents_come_in_any_order() {
    for text in ["6 0 3 4 5 0, 5 2 0 2 1 0", "6 * 4 5 3 0, 5 * 1 2 0"] {
        let elaboration = trace(text, Options::default());
        assert_eq!(lemmas(&elaboration), [vec![2], vec![]]);
        assert_eq!(origins(&elaboration), [Some(1), Some(0)]);
    }
}

#[test]
fn each_fault_names_its_row() {
    for (text, row, fault) in [
        ("6 0 3 4 5 0, 5 2 0 6 0", Some(1), Fault::Cycle),
        ("6 0 6 0", Some(0), Fault::Cycle),
        ("6 0 3 9 4 0", Some(0), Fault::UnknownAntecedent { position: 1 }),
        ("6 0 3 4 5 0, 5 2 0 1 3 0", Some(1), Fault::DoesNotResolve),
        ("6 0 3 4 5 0, 5 2 0 0", Some(1), Fault::InputNotInFormula),
        ("6 * 1 2 3 4 0", Some(0), Fault::DoesNotResolve),
        ("5 * 1 2 0", None, Fault::NoEmptyClause),
    ] {
        assert_eq!(faults(&trace(text, Options::default())), [(row, fault)], "{text}");
    }
}

#[test]
fn all_steps_checks_unused_lemmas_and_keeps_the_empty_clause_last() {
    let wrong = "5 * 1 2 0, 6 * 3 4 5 0, 7 3 0 1 0";
    assert_eq!(trace(wrong, Options::default()).unused_rows, [2]);
    assert_eq!(faults(&trace(wrong, all_steps())), [(Some(2), Fault::DoesNotResolve)]);
    let kept = trace("5 * 1 2 0, 6 * 3 4 5 0, 7 * 3 4 0, 8 * 5 7 0, 9 1 0 6 0", all_steps());
    assert_eq!(lemmas(&kept), [vec![2], vec![-2], vec![]]);
    assert_eq!(kept.unused_rows, [2, 3, 4]);
}

#[test]
fn an_empty_input_clause_is_enough() {
    let unelaborated = unelaborated(ProofFormat::TraceCheck, "1 0 0");
    assert_eq!(origins(&run(&formula("1 0  0"), &unelaborated, Calculus::Trace, Options::default())), [None]);
}

#[test]
fn depth_and_reversed_chains_cost_neither_stack_nor_quadratic_time() {
    const LENGTH: u32 = 100_000;
    let implications = (1..LENGTH as i32).map(|link| vec![-link, link + 1]);
    let formula =
        Formula::from_dimacs([vec![1]].into_iter().chain(implications).chain([vec![-(LENGTH as i32)]]));
    let mut inputs = UnelaboratedProof::default();
    for clause in formula.clauses.iter() {
        inputs.roles.push(Role::Input);
        inputs.clauses.push_slice(clause);
        inputs.hints.push([]);
    }
    let add_lemma = |unelaborated: &mut UnelaboratedProof, hints: Vec<u32>| {
        unelaborated.roles.push(Role::ImplicitLemma);
        unelaborated.clauses.push([]);
        unelaborated.hints.push(hints);
    };
    let (mut deep, mut wide) = (inputs.clone(), inputs);
    for input in (1..=LENGTH).rev() {
        let next_row = deep.roles.len() as u32 + 1;
        add_lemma(&mut deep, vec![input, if input == 1 { 0 } else { next_row }]);
    }
    add_lemma(&mut wide, (0..LENGTH).rev().chain([LENGTH]).collect());
    assert_eq!(lemmas(&run(&formula, &deep, Calculus::Trace, Options::default())).len(), LENGTH as usize);
    assert_eq!(lemmas(&run(&formula, &wide, Calculus::Trace, Options::default())).len(), 1);
}
