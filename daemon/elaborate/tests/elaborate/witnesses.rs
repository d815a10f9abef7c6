//! PR and SR steps, against their definition.

use std::ops::ControlFlow;

use fastrand::Rng;
use proptest::prelude::*;
use resolint_elaborate::{Calculus, Elaboration, Options, Segments, elaborate};
use resolint_formats::{Numbering, ProofFormat, Role, Source, UnelaboratedProof, read_unelaborated};
use resolint_kernel::{BackwardChecker, Settings, check};
use resolint_plugin_api::{Derivation, Formula};
use resolint_test_support::*;

use crate::support::{all_steps, formula, lemmas};

fn read(text: &str) -> UnelaboratedProof {
    let file =
        read_unelaborated(&Source::from_text("a.dsr", text), ProofFormat::Dsr, &mut Numbering::default())
            .unwrap();
    assert_eq!(file.problems.listed(), []);
    file.unelaborated
}

/// A proof that comes out must be one for the kernel, and in segments too.
#[track_caller]
fn run(formula: &Formula, rows: &UnelaboratedProof, options: Options) -> Elaboration {
    let go_on = &mut |_| ControlFlow::Continue(());
    let found = elaborate(formula.view(), rows, Calculus::Clausal, options, go_on).unwrap();
    let Some(proof) = &found.proof else { return found };
    let report = check(
        Derivation::new(formula.view(), proof.view()),
        Settings { witnesses: &found.witnesses, ..Settings::default() },
    );
    assert!(report.is_verified(), "{report:?}");

    let (mut segments, mut part) =
        (Segments::new(formula.view(), options, 1000), UnelaboratedProof::default());
    for (row, &role) in rows.roles.iter().enumerate() {
        part.witnesses.push(part.roles.len(), rows.witnesses.get(row));
        part.roles.push(role);
        part.clauses.push_slice(&rows.clauses[row]);
        segments.match_last_row(&mut part);
        if part.roles.len() == 5 {
            segments.push(std::mem::take(&mut part), go_on).unwrap();
        }
    }
    let mut kernel = BackwardChecker::new(formula.view());
    let (in_segments, _) = segments.elaborate_into(part, &mut kernel, go_on).unwrap();
    assert!(kernel.is_verified() || !in_segments.failures.is_empty() && !options.all_steps);
    found
}

/// 2 holds at the root, by way of 1. Their images 3 and 4 are implied too, but 4 takes two rounds of propagation. So
/// the first step would fail if the proof had a unit lemma for 2 at that point.
#[test]
fn a_root_literal_that_a_witness_moves_is_derived_after_the_step() {
    let implications = "1 0  -1 2 0  3 5 0  3 -5 0  -3 4 6 0  -3 4 -6 0";
    let square =
        "7 9 10 0  7 -9 10 0  -7 9 10 0  -7 -9 10 0  -10 11 12 0  -10 11 -12 0  -10 -11 12 0  -10 -11 -12 0";
    let formula = formula(&format!("{implications}  {square}  -2 7 10 0"));
    let found = run(&formula, &read("8 8 8 1 3 2 4 0  d 7 9 10 0  7 10 0  10 0  11 0  0"), all_steps());
    assert_eq!((found.witnesses.len(), lemmas(&found)[..2].to_vec()), (1, vec![vec![8], vec![2]]));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn valid_proofs_get_hints_that_the_kernel_accepts(seed: u64, strict_deletions: bool) {
        let (formula, text) = witness_refutation(seed, 9);
        for all_steps in [false, true] {
            let found = run(&formula, &read(&text), Options { all_steps, strict_deletions, ..Options::default() });
            prop_assert_eq!(found.failures, []);
        }
    }

    #[test]
    fn the_earliest_wrong_step_is_that_of_the_definition(seed: u64) {
        let ((formula, text), random) = (witness_refutation(seed, 9), &mut Rng::with_seed(seed));
        let mut rows = read(&text);
        let literals = rows.clauses.items_mut();
        prop_assume!(!literals.is_empty());
        let place = random.usize(..literals.len());
        literals[place] = !literals[place];
        let mut live: Vec<_> = formula.clauses.iter().map(<[_]>::to_vec).collect();
        let as_set = |clause: &[_]| std::collections::BTreeSet::from_iter(clause.to_vec());
        let mut wrong = None;
        for (row, clause) in rows.clauses.iter().enumerate() {
            if propagate(&live, &[]).is_err() {
                break;
            } else if rows.roles[row] == Role::Deletion {
                live.iter().position(|own| as_set(own) == as_set(clause)).map(|place| live.remove(place));
                continue;
            }
            let is_rat = |&pivot| is_sr(&live, clause, &[resolint_plugin_api::Mapping::assigning(pivot)]);
            let witness = rows.witnesses.get(row);
            if propagate(&live, clause).is_ok() && !if witness.is_empty() { clause.iter().any(is_rat) } else { is_sr(&live, clause, witness) } {
                wrong = Some(row);
                break;
            }
            live.push(clause.to_vec());
        }
        let found = run(&formula, &rows, Options { strict_deletions: true, ..all_steps() });
        prop_assert_eq!(found.failures.first().and_then(|failure| failure.row), wrong);
    }
}
