use std::sync::Arc;

use proptest::prelude::*;
use resolint_kernel::{
    Fault, LiveChecker, RecordingChecker, Rejection, Report, Rule, Settings, VerifiedProof, check,
};
use resolint_plugin_api::{ClauseIndex, Derivation, Formula, Hint, Lit, Origin, Proof};
use resolint_test_support::*;

const SQUARE: [&[i32]; 4] = [&[2, 3], &[2, -3], &[-2, 1], &[-2, -1]];

fn report(formula: &Formula, proof: &Proof, settings: Settings) -> Report {
    check(Derivation::new(formula.view(), proof.view()), settings)
}

fn check_steps(clauses: &[&[i32]], steps: &[(&[i32], &[i32])]) -> Report {
    let settings = Settings { fault_limit: 10, ..Settings::default() };
    report(&Formula::from_dimacs(clauses), &Proof::from_dimacs(steps.iter().copied()), settings)
}

/// Feeds the proof to both streaming checkers, deleting each clause after its last use.
fn verifies_live(formula: &Formula, proof: &Proof) -> bool {
    let last_uses = Derivation::new(formula.view(), proof.view()).last_uses();
    let mut checker = LiveChecker::new(formula.view());
    let mut recorder = RecordingChecker::new(&Arc::new(formula.clone()), proof.clone());
    let mut slots: Vec<_> = (0..formula.clauses.len()).map(ClauseIndex::new).collect();
    let mut free = Vec::new();
    let mut deleted = vec![false; last_uses.len()];
    for (step, (lemma, hints)) in proof.lemmas.iter().zip(proof.hints.iter()).enumerate() {
        for (clause, &slot) in slots.iter().enumerate() {
            if last_uses[clause] < Some(step as u32) && !std::mem::replace(&mut deleted[clause], true) {
                checker.delete(slot);
                recorder.delete(slot);
                free.push(slot);
            }
        }
        let slot_of = |hint: &Hint| *slots.get(hint.index()).unwrap_or(&Hint::UNRESOLVED.clause());
        let hints: Vec<_> = hints.iter().map(|hint| hint.citing(slot_of(hint))).collect();
        let slot = free.pop().unwrap_or(ClauseIndex::new(slots.len()));
        let outcome = checker.add(slot, lemma, &hints);
        assert_eq!(recorder.add(slot, lemma, &hints), outcome);
        if outcome.is_err() {
            return false;
        }
        slots.push(slot);
    }
    if let Ok(recorded) = recorder.finish(Settings::default()) {
        assert!(
            checker.is_verified() && report(formula, recorded.proof(), Settings::default()).is_verified()
        );
    }
    checker.is_verified()
}

fn outcome(checked: Result<VerifiedProof, Box<Rejection>>) -> Result<Proof, Vec<(usize, Fault)>> {
    checked.map(VerifiedProof::into_proof).map_err(|rejection| rejection.faults)
}

#[test]
fn a_recording_holds_only_the_steps_and_hints_that_were_accepted() {
    let record = |steps: &[(&[i32], &[i32])]| {
        let mut recorder = RecordingChecker::new(&Arc::new(Formula::from_dimacs(SQUARE)), Proof::default());
        let proof = Proof::from_dimacs(steps.iter().copied());
        for (step, (lemma, hints)) in proof.lemmas.iter().zip(proof.hints.iter()).enumerate() {
            _ = recorder.add(ClauseIndex::new(SQUARE.len() + step), lemma, hints);
        }
        outcome(recorder.finish(Settings::default()))
    };
    let kept = Proof::from_dimacs([(&[2][..], &[1, 2][..]), (&[], &[5, 3, 4])]);
    assert_eq!(record(&[(&[], &[1]), (&[2], &[1, 2, 99]), (&[], &[6, 3, 4])]), Ok(kept));
    assert_eq!(record(&[(&[2], &[1, 2]), (&[], &[5])]), Err(Vec::new()));
}

#[test]
fn a_rat_step_is_checked_again_in_each_successor() {
    let steps: [(&[i32], &[i32]); 3] = [(&[4], &[]), (&[2], &[1, 2]), (&[], &[6, 3, 4])];
    let formula = Arc::new(Formula::from_dimacs(SQUARE));
    let verified = VerifiedProof::check(&formula, Proof::from_dimacs(steps), Settings::default()).unwrap();
    // The same RAT step, but now after a clause with its negated pivot.
    let mut successor = Proof::from_dimacs([(&[-4][..], &[][..]), (&[4], &[]), (&[], &[5, 6])]);
    successor.origins = vec![Origin::NONE, Origin::new(0), Origin::NONE];
    let fault = Fault::NoConflict { candidate: Some(ClauseIndex::new(4)) };
    assert_eq!(outcome(verified.check_successor(successor, Settings::default())), Err(vec![(1, fault)]));
}

#[test]
fn a_refutation_must_end_in_the_empty_clause() {
    assert!(check_steps(&SQUARE, &[(&[2], &[1, 2]), (&[], &[5, 3, 4])]).is_verified());
    let unfinished = check_steps(&SQUARE, &[(&[2], &[1, 2])]);
    assert!(unfinished.faults.is_empty() && !unfinished.is_verified());
    assert!(!check_steps(&[&[]], &[]).is_verified());
}

#[test]
fn each_fault_is_named_and_checking_goes_on() {
    let steps: [(&[i32], &[i32]); 4] = [(&[2], &[1, 5]), (&[], &[3]), (&[2], &[1]), (&[], &[5])];
    let open = [-2, 1].map(Lit::from_dimacs).to_vec();
    let expected = [
        (0, Fault::UnknownClause { position: 1 }),
        (1, Fault::NotUnit { position: 0, open }),
        (3, Fault::NoConflict { candidate: None }),
    ];
    assert_eq!(check_steps(&SQUARE, &steps).faults, expected);
}

#[test]
fn repeated_literals_and_surplus_hints_are_accepted() {
    let clauses: [&[i32]; 4] = [&[2, 3, 3], &[2, -3], &[-2, 1], &[-2, -1]];
    let report = check_steps(&clauses, &[(&[2], &[1, 1, 2, 99]), (&[], &[5, 3, 4])]);
    assert!(report.is_verified());
    assert_eq!(report.irregular, [(0, Rule::Rup { hints_used: 3 })]);
}

#[test]
fn a_rat_step_must_meet_every_clause_that_is_cited_later() {
    let without_cases = check_steps(&SQUARE, &[(&[3], &[]), (&[], &[5, 2, 3, 4])]);
    assert_eq!(without_cases.faults, [(0, Fault::NoConflict { candidate: Some(ClauseIndex::new(1)) })]);
    let with_cases = check_steps(&SQUARE, &[(&[3], &[-2, 1]), (&[], &[5, 2, 3, 4])]);
    assert!(with_cases.is_verified());
    assert_eq!(with_cases.irregular, [(0, Rule::Rat)]);
    let satisfiable: [&[i32]; 1] = [&[1]];
    let report = check_steps(&satisfiable, &[(&[-1], &[]), (&[], &[1, 2])]);
    assert_eq!(report.faults, [(0, Fault::NoConflict { candidate: Some(ClauseIndex::new(0)) })]);
}

#[test]
fn a_clause_that_the_file_keeps_is_a_candidate_too() {
    let formula = Formula::from_dimacs([&[-4, 5][..], &[1], &[-1]]);
    let proof = Proof::from_dimacs([(&[4][..], &[][..]), (&[], &[2, 3])]);
    let verified =
        |deleted_after| report(&formula, &proof, Settings { deleted_after, ..Settings::default() });
    assert!(verified(&[0]).is_verified());
    assert!(!verified(&[1]).is_verified());
}

#[test]
fn threads_find_the_same_first_fault_and_a_stop_gives_no_verdict() {
    let formula = pigeonhole(7);
    let mut proof = refute(formula.view(), 0).unwrap();
    let threaded = Settings { threads: 4, ..Settings::default() };
    assert!(proof.len() > 2048 && report(&formula, &proof, threaded).is_verified());
    assert!(
        !report(&formula, &proof, Settings { should_stop: &|step| step > 1000, ..threaded }).is_verified()
    );
    for step in [1500, 2000] {
        proof.hints.row_mut(step)[0] = Hint::UNRESOLVED;
    }
    assert_eq!(report(&formula, &proof, threaded).faults, [(1500, Fault::UnknownClause { position: 0 })]);
}

#[test]
fn what_all_rat_cases_assume_outlasts_each_of_them() {
    // The first case assumes 2 and propagates 3 again; the second needs both.
    let clauses: [&[i32]; 6] = [&[-1, 2, 4], &[-1, 5], &[3], &[2, -3, 4], &[2, -3, 5], &[6]];
    let steps: [(&[i32], &[i32]); 2] = [(&[1, 2], &[3, -1, 3, 4, -2, 5]), (&[6], &[6, 1, 2])];
    assert_eq!(check_steps(&clauses, &steps).faults, []);
    assert_eq!(check_steps(&clauses, &steps).irregular[0], (0, Rule::Rat));
}

#[test]
fn every_literal_of_a_clause_counts_whatever_its_length() {
    for length in 1..20 {
        let long: Vec<_> = (1..=length).collect();
        for missing in 0..=length {
            let units: Vec<_> =
                long.iter().filter(|&&literal| literal != missing).map(|literal| vec![-literal]).collect();
            let hints: Vec<_> = (1..=units.len() as i32 + 1).collect();
            let formula = Formula::from_dimacs(units.iter().chain([&long]));
            let proof = Proof::from_dimacs([(&[][..], &hints[..])]);
            assert_eq!(report(&formula, &proof, Settings::default()).is_verified(), missing == 0);
            assert_eq!(verifies_live(&formula, &proof), missing == 0);
        }
    }
}

#[test]
#[should_panic = "variables count from 1"]
fn a_lemma_cannot_speak_of_the_filler() {
    let mut checker = LiveChecker::new(Formula::from_dimacs([[1]]).view());
    _ = checker.add(ClauseIndex::new(1), &[Lit::from_code(0)], &[]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn valid_proofs_are_verified(seed: u64, variables in 3..12u32) {
        let (formula, proof) = messy_refutation(seed, variables);
        assert_verified(&formula, &proof);
        prop_assert!(verifies_live(&formula, &proof));
    }

    #[test]
    fn a_successor_gets_the_verdict_of_a_fresh_check(seed: u64, variables in 3..8u32) {
        let (formula, proof) = messy_refutation(seed, variables);
        let (formula, settings) = (Arc::new(formula), Settings { fault_limit: usize::MAX, ..Settings::default() });
        let verified = VerifiedProof::check(&formula, proof.clone(), settings).unwrap();
        let (mut random, mut mutant) = (fastrand::Rng::with_seed(seed), proof.clone());
        for round in 0..60 {
            for origin in &mut mutant.origins {
                if random.u8(..8) == 0 {
                    *origin = Origin::new(random.usize(..=proof.len()));
                }
            }
            let fresh = VerifiedProof::check(&formula, mutant.clone(), settings);
            prop_assert_eq!(outcome(verified.check_successor(mutant.clone(), settings)), outcome(fresh));
            let base = if round % 3 == 0 { &proof } else { &mutant };
            mutant = mutate(base, formula.clauses.len(), variables, &mut random);
        }
    }

    /// The formula is one literal away from the one that the proof refutes, so most steps still hold.
    #[test]
    fn no_mutation_gets_a_satisfiable_formula_verified(seed: u64, variables in 3..8u32) {
        let (mut formula, proof) = messy_refutation(seed, variables);
        let mut random = fastrand::Rng::with_seed(seed);
        while !is_satisfiable(&formula) {
            let literals = formula.clauses.items_mut();
            let literal = &mut literals[random.usize(..literals.len())];
            *literal = literal.var().positive();
        }
        let mut mutant = proof.clone();
        for round in 0..200 {
            prop_assert!(!report(&formula, &mutant, Settings::default()).is_verified());
            prop_assert!(!verifies_live(&formula, &mutant));
            let base = if round % 4 == 0 { &proof } else { &mutant };
            mutant = mutate(base, formula.clauses.len(), variables, &mut random);
        }
    }
}
