//! The rule for witnesses, and the check of models, against brute force.

use fastrand::Rng;
use proptest::prelude::*;
use resolint_kernel::{BackwardChecker, Fault, LiveChecker, ModelFault, Rule, Settings, check, check_model};
use resolint_plugin_api::{
    ClauseIndex, Derivation, Formula, Hint, Lit, Mapping, Origin, Proof, Var, Witnesses,
};
use resolint_test_support::*;

fn literals(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().copied().map(Lit::from_dimacs).collect()
}

/// Whether the three checkers accept the step with all clauses of the formula live. They must agree.
fn outcome(formula: &Formula, lemma: &[Lit], witness: &[Mapping], hints: &[Hint]) -> Result<Rule, Fault> {
    let own = ClauseIndex::new(formula.clauses.len());
    let live = LiveChecker::new(formula.view()).add_with_witness(own, lemma, witness, hints);

    let (mut proof, witnesses) = (Proof::default(), &Witnesses::from_iter([(0, witness)]));
    proof.push(lemma, hints, Origin::NONE);
    let settings = Settings { deleted_after: &vec![1; own.index()], witnesses, ..Settings::default() };
    assert_eq!(
        check(Derivation::new(formula.view(), proof.view()), settings).faults.is_empty(),
        live.is_ok()
    );

    let mut backward = BackwardChecker::new(formula.view());
    (0..own.index()).for_each(|input| _ = backward.use_input(input));
    let slot = backward.claim(lemma);
    // Its first slot has the empty clause.
    let shifted: Vec<_> = hints.iter().map(|hint| hint.citing(ClauseIndex::new(hint.index() + 1))).collect();
    assert_eq!(backward.prove(slot, None, witness, &shifted), live.is_ok());
    live
}

/// A case for each clause and the lemma, with all that propagation finds in it.
fn all_cases(clauses: &[Vec<Lit>], lemma: &[Lit], witness: &[Mapping]) -> Vec<Hint> {
    let mut hints = Vec::new();
    for (position, clause) in clauses.iter().map(Vec::as_slice).chain([lemma]).enumerate() {
        let Some(image) = image_of(clause, witness) else { continue };
        let (implied, conflict) = propagate(clauses, &[lemma, &image].concat())
            .map_or_else(|found| found, |implied| (implied, None));
        hints.push(Hint::candidate(ClauseIndex::new(position)));
        hints.extend(
            implied
                .iter()
                .map(|&(_, reason)| reason)
                .chain(conflict)
                .map(|clause| Hint::new(ClauseIndex::new(clause))),
        );
    }
    hints
}

#[test]
fn a_symmetry_needs_a_case_for_each_clause_that_it_moves_and_for_the_lemma() {
    let formula = Formula::from_dimacs([&[1, 3][..], &[2, 3], &[4, 5]]);
    let swap = [[1, 2], [2, 1]]
        .map(|pair| pair.map(Lit::from_dimacs))
        .map(|[literal, image]| Mapping { literal, image });
    let step = |lemma: &[i32], ids: &[i32]| {
        outcome(&formula, &literals(lemma), &swap, &Proof::from_dimacs([(lemma, ids)]).hints[0])
    };
    let open = |clause| Err(Fault::NoConflict { candidate: Some(ClauseIndex::new(clause)) });
    assert_eq!(step(&[-1, 2], &[-1, 2, -2, -4]), Ok(Rule::Rat));
    assert_eq!(step(&[-1, 2], &[-1, -2, -4]), open(0));
    // Each clause has its case here, but the swap does not make the lemma true.
    assert_eq!(step(&[-1, -2], &[-1, -2, -4]), open(3));
    assert_eq!(step(&[4, -5], &[-1, 2, -2, 1, -4]), open(3));
}

#[test]
fn a_model_may_leave_out_only_what_does_not_matter() {
    let formula = Formula::from_dimacs([&[1, 2][..], &[-1, 3], &[4, -4]]);
    let check = |model: &[i32]| check_model(formula.view(), &literals(model));
    assert_eq!([check(&[1, 3]), check(&[-1, 2, 2, 9])], [Ok(()), Ok(())]);
    assert_eq!(check(&[1, -3]), Err(ModelFault::Unsatisfied(vec![ClauseIndex::new(1)])));
    assert_eq!(check(&[2]), Err(ModelFault::Unsatisfied(vec![ClauseIndex::new(1)])));
    assert_eq!(check(&[1, 2, -1]), Err(ModelFault::Contradiction(2)));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_step_with_all_its_cases_holds_just_if_it_is_redundant(seed: u64, clause_count in 2..14_usize) {
        let (formula, random) = (messy_formula(seed, 5, clause_count), &mut Rng::with_seed(seed));
        let clauses: Vec<_> = formula.clauses.iter().map(<[_]>::to_vec).collect();
        for _ in 0..30 {
            let (lemma, witness) = any_witness_step(random, 5);
            let hints = all_cases(&clauses, &lemma, &witness);
            prop_assert_eq!(outcome(&formula, &lemma, &witness, &hints).is_ok(), is_sr(&clauses, &lemma, &witness));
        }
    }

    /// An accepted witness must turn each model that the lemma excludes into one that it keeps.
    #[test]
    fn no_mutation_of_a_step_loses_satisfiability(seed: u64, clause_count in 2..14_usize) {
        let (formula, random) = (messy_formula(seed, 5, clause_count), &mut Rng::with_seed(seed));
        let clauses: Vec<_> = formula.clauses.iter().map(<[_]>::to_vec).collect();
        for _ in 0..60 {
            let (lemma, mut witness) = any_witness_step(random, 5);
            let mut step = Proof::default();
            step.push(&lemma, &all_cases(&clauses, &lemma, &witness), Origin::NONE);
            let (place, literal) = (random.usize(..witness.len()), Var::new(random.u32(1..=5)).lit(random.bool()));
            match random.u8(..5) {
                0 => witness[place].image = literal,
                1 => witness[place].literal = literal,
                2 => witness[place].image = !witness[place].image,
                _ => step = mutate(&step, clauses.len(), 4, random),
            }
            let lemma = &step.lemmas[0];
            if outcome(&formula, lemma, &witness, &step.hints[0]).is_ok() {
                witness.reverse();
                for model in models(&formula, 5).filter(|&model| !satisfies(model, lemma)) {
                    let holds = |clause: &[Lit]| image_of(clause, &witness).is_none_or(|image| satisfies(model, &image));
                    prop_assert!(holds(lemma) && clauses.iter().all(|clause| holds(clause)));
                }
            }
        }
    }

    #[test]
    fn a_whole_assignment_is_a_model_just_if_it_satisfies_each_clause(seed: u64, assignment in 0..32_u32) {
        let formula = messy_formula(seed, 5, 4);
        let model: Vec<_> = (1..=5).map(|variable| Var::new(variable).lit(assignment >> (variable - 1) & 1 == 1)).collect();
        prop_assert_eq!(check_model(formula.view(), &model).is_ok(), models(&formula, 5).any(|own| own == assignment));
    }
}
