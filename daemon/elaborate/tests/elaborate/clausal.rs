//! DRAT and FRAT, case by case.

use std::{num::NonZeroUsize, ops::ControlFlow};

use resolint_elaborate::{Calculus, Elaboration, Fault, Interruption, Notes, Options, Statement, elaborate};
use resolint_formats::ProofFormat;
use resolint_plugin_api::{ClauseIndex, Formula};

use crate::support::*;

#[track_caller]
fn drat(formula: &Formula, text: &str, options: Options) -> Elaboration {
    run(formula, &unelaborated(ProofFormat::Drat, text), Calculus::Clausal, options)
}

#[track_caller]
fn frat(lemmas: &str) -> Elaboration {
    let text = format!("o 1 3 2 0, o 2 2 -3 0, o 3 -2 1 0, o 4 -1 -2 0, {lemmas}");
    run(&base(), &unelaborated(ProofFormat::Frat, &text), Calculus::Clausal, Options::default())
}

/// The row of each lemma that fails, its candidate among the inputs, and the deletions that are to blame.
fn blame(elaboration: &Elaboration) -> Vec<(usize, Option<usize>, Vec<usize>)> {
    let lemmas = elaboration.failures.iter().filter(|failure| failure.fault == Fault::NotRedundant);
    let input = |candidate| {
        if let Statement::Input(clause) = candidate { Some(ClauseIndex::index(clause)) } else { None }
    };
    lemmas
        .map(|own| {
            (own.row.unwrap(), own.evidence.candidate.and_then(input), own.evidence.deletion_rows.clone())
        })
        .collect()
}

#[test]
fn origins_name_rows_and_a_final_step_is_added() {
    let stated = drat(&base(), "4 5 0, 2 2 0, 0", Options::default());
    assert_eq!(lemmas(&stated)[0], [2]);
    assert_eq!(origins(&stated), [Some(1), None, Some(2)]);
    assert_eq!(stated.unused_rows, [0]);
    assert_eq!(origins(&drat(&base(), "2 0", Options::default())).last(), Some(&None));
}

#[test]
fn a_formula_may_need_no_proof() {
    assert_eq!(lemmas(&drat(&formula("1 2 0  0"), "", Options::default())), [[0; 0]]);
    assert_eq!(lemmas(&drat(&formula("1 1 0  -1 0"), "", Options::default())), [[0; 0]]);
}

#[test]
fn a_proof_without_a_conflict_fails() {
    assert_eq!(faults(&drat(&base(), "", Options::default())), [(None, Fault::NoEmptyClause)]);
    assert_eq!(blame(&drat(&base(), "0", Options::default())), [(0, None, vec![])]);
}

#[test]
fn the_deletion_that_broke_a_lemma_is_named() {
    let formula = formula("2 3 0  2 -3 0  -2 1 0  -2 -1 0  4 5 0  6 7 0");
    let broken = drat(&formula, "d 4 5 0, d 3 2 0, d 6 7 0, 2 0, 0", Options::default());
    assert_eq!(blame(&broken), [(3, Some(2), vec![1])]);
    let twice_broken = drat(&formula, "d 2 -3 0, d 3 2 0, 2 0, 0", Options::default());
    assert_eq!(blame(&twice_broken), [(2, Some(2), vec![0, 1])]);
    let unended = drat(&formula, "d -2 1 0, d 4 5 0, d -2 -1 0, 2 0", Options::default());
    assert_eq!(unended.failures[0].evidence.deletion_rows, [0, 2]);
}

#[test]
fn any_number_of_deletions_is_named_in_any_order() {
    const LENGTH: usize = 1000;
    let mut links: Vec<_> = (1..=LENGTH).map(|link| format!("-{link} {} 0 ", link + 1)).collect();
    let formula = formula(&(links.concat() + "1 2000 0  1 -2000 0  -1001 2001 0  -1001 -2001 0"));
    fastrand::Rng::with_seed(1).shuffle(&mut links);
    let text: String = links.iter().map(|link| format!("d {link},")).collect();
    assert_eq!(
        blame(&drat(&formula, &(text + "1 0, 0"), Options::default()))[0].2,
        Vec::from_iter(0..LENGTH)
    );
}

#[test]
fn the_evidence_shows_how_far_propagation_comes() {
    let formula = formula("9 0  1 2 0  -2 -9 3 0  -1 4 0  -1 -4 0  -3 5 6 0");
    let evidence = drat(&formula, "1 0, 0", Options::default()).failures.remove(0).evidence;
    let numbers = |literals: &[resolint_plugin_api::Lit]| {
        Vec::from_iter(literals.iter().map(|literal| literal.to_dimacs()))
    };
    assert_eq!(
        [&evidence.assumed, &evidence.implied, &evidence.units].map(|own| numbers(own)),
        [vec![-1], vec![2, 3], vec![9]]
    );
    assert_eq!(evidence.last_reason, Some(Statement::Input(ClauseIndex::new(2))));
}

#[test]
fn the_deletion_that_broke_a_rat_case_is_named() {
    let formula = formula("-1 2 3 0  2 3 4 0");
    let options = Options { failure_limit: NonZeroUsize::MAX, ..all_steps() };
    assert_eq!(faults(&drat(&formula, "1 4 0", options)), [(None, Fault::NoEmptyClause)]);
    let formula = self::formula("-1 2 3 0  2 3 4 0  -4 5 6 0");
    let broken = drat(&formula, "d 2 3 4 0, 1 4 0", options);
    assert_eq!(blame(&broken), [(1, Some(0), vec![0])]);
}

#[test]
fn units_and_reasons_are_deleted_only_in_the_strict_reading() {
    let formula = formula("5 0  -5 4 0  -4 2 3 0  -4 2 -3 0  -2 1 0  -2 -1 0");
    for text in ["d 5 0, 2 0, 0", "d 4 -5 0, 2 0, 0"] {
        assert_eq!(drat(&formula, text, Options::default()).notes.ignored_deletions.first_row, Some(0));
        assert_eq!(blame(&drat(&formula, text, strict())), [(1, Some(4), vec![0])]);
    }
    for options in [Options::default(), strict()] {
        let restated = drat(&formula, "4 0, d 4 -5 0, 2 0, 0", options);
        assert_eq!(restated.notes, Notes::default());
        assert_eq!(origins(&restated)[..2], [Some(0), Some(2)]);
    }
}

#[test]
fn a_deletion_takes_one_copy() {
    let copied = drat(&base(), "3 2 0, d 2 3 0, d 1 3 0, 2 0", Options::default());
    assert!(copied.proof.is_some());
    assert_eq!(copied.notes.absent_deletions.first_row, Some(2));
    assert!(drat(&base(), "3 2 0, d 2 3 0, d 2 2 3 0, 2 0", Options::default()).proof.is_none());
}

#[test]
fn the_pivot_comes_first() {
    let elaboration = drat(&formula("1 2 0  1 -2 0  -1 2 0  -1 -2 0  -3 4 0"), "3 5 0, 1 0", all_steps());
    assert_eq!(lemmas(&elaboration)[0], [5, 3]);
}

#[test]
fn a_tautology_is_no_candidate() {
    let formula = formula("1 2 0  1 -2 0  -1 2 0  -1 -2 0  -3 3 4 0");
    assert_eq!(lemmas(&drat(&formula, "3 5 0, -4 6 0, 1 0", all_steps()))[..2], [[3, 5], [-4, 6]]);
}

#[test]
fn a_long_clause_is_falsified_in_near_linear_time() {
    const LENGTH: i32 = 100_000;
    let units = (1..=LENGTH).map(|variable| vec![-variable]);
    let formula = Formula::from_dimacs([(1..=LENGTH).collect()].into_iter().chain(units));
    assert!(drat(&formula, "0", Options::default()).proof.is_some());
}

#[test]
fn all_steps_checks_and_keeps_unused_lemmas() {
    let formula = formula("2 3 0  2 -3 0  -2 1 0  -2 -1 0  -4 5 6 0  -7 8 9 0");
    assert!(drat(&formula, "4 0, 7 0, 2 0, 0", Options::default()).proof.is_some());
    let options = Options { failure_limit: NonZeroUsize::MAX, ..all_steps() };
    let both = [(0, Some(4), vec![]), (1, Some(5), vec![])];
    assert_eq!(blame(&drat(&formula, "4 0, 7 0, 2 0, 0", options)), both);
    assert_eq!(blame(&drat(&formula, "4 0, 7 0, 2 0", all_steps())), both[..1]);

    let kept = drat(&formula, "1 -1 0, 3 2 0, 8 9 0, 2 0, 0", all_steps());
    assert_eq!(lemmas(&kept)[..4], [vec![1, -1], vec![3, 2], vec![8, 9], vec![2]]);
    assert_eq!(kept.unused_rows, [0, 1, 2]);
}

#[test]
fn root_units_are_derived_once() {
    // Each lemma `side` needs the end of one long chain of implications.
    const LENGTH: i32 = 300;
    let mut clauses = vec![vec![1]];
    clauses.extend((1..LENGTH).map(|link| vec![-link, link + 1]));
    let sides = (1..=LENGTH).map(|side| LENGTH + 2 * side);
    clauses
        .extend(sides.clone().flat_map(|side| [side + 1, -side - 1].map(|split| vec![-LENGTH, side, split])));
    clauses.push(sides.clone().map(|side| -side).collect());
    let text: String = sides.map(|side| format!("{side} 0,")).collect();
    let proof = drat(&Formula::from_dimacs(clauses), &text, Options::default()).proof.unwrap();
    assert!(proof.hints.view().items().len() < 10 * LENGTH as usize);
}

#[test]
fn frat_hints_are_used_in_any_order_and_replaced_when_wrong() {
    assert_eq!(frat("a 5 2 0 l 2 1 0, a 6 0").notes, Notes::default());
    let (wrong, missing) = (frat("a 5 2 0 l 3 4 99 0, a 6 0"), frat("a 5 2 0, a 6 0"));
    assert!(wrong.proof.is_some() && missing.proof.is_some());
    assert_eq!(wrong.notes.wrong_hints.first_row, Some(4));
    assert_eq!(missing.notes.missing_hints.first_row, Some(4));
}

#[test]
fn frat_hints_reach_a_clause_through_any_copy() {
    for copy in ["a 7 2 3 0 l 1 0", "o 7 2 3 0"] {
        let elaboration = frat(&format!("{copy}, d 1 2 3 0, a 5 2 0 l 7 2 0, a 6 0"));
        assert!(elaboration.proof.is_some());
        assert_eq!(elaboration.notes, Notes::default());
    }
}

#[test]
fn frat_inputs_must_be_in_the_formula() {
    assert_eq!(faults(&frat("o 5 2 0, a 6 0")), [(Some(4), Fault::InputNotInFormula)]);
    assert_eq!(faults(&frat("a 5 2 0, o 7 2 0, a 6 0")), [(Some(5), Fault::InputNotInFormula)]);
}

#[test]
fn the_callback_stops_the_work() {
    let unelaborated = unelaborated(ProofFormat::Drat, "2 0, 0");
    let stop = &mut |_| ControlFlow::Break(());
    let outcome = elaborate(base().view(), &unelaborated, Calculus::Clausal, Options::default(), stop);
    assert_eq!(outcome, Err(Interruption::Stopped));
}
