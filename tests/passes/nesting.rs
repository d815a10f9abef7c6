//! The passes for the objective `bytes`.

use resolint_plugin_api::{
    Formula, Objective, Proof,
    sdk::{Effort, Parameters},
};
use resolint_test_support::{assert_verified, pigeonhole, refute};

use crate::{properties::any_case, reduce};

/// An even seed asks for a compressed file.
fn for_bytes(seed: u64, effort: Effort) -> Parameters {
    Parameters { seed, effort, objective: Objective::Bytes, ..Parameters::default() }
}

#[test]
fn results_are_valid_at_every_effort_and_budget() {
    for seed in 0..120 {
        let case = any_case(seed / 2);
        for effort in [Effort::Fast, Effort::Default, Effort::Max] {
            let work_limit = [u64::MAX, 0, 500][seed as usize % 3];
            assert_verified(
                &case.0,
                &reduce("nest", &case, Parameters { work_limit, ..for_bytes(seed, effort) }).proof,
            );
        }
    }
}

#[test]
fn a_lemma_that_is_cited_once_becomes_its_user_and_one_literal() {
    let formula = Formula::from_dimacs([
        &[1, 4, 5][..],
        &[1, 4, -5],
        &[2, -4, 6],
        &[3, -4, -6],
        &[-1, 7],
        &[-1, -7],
        &[-2, 7],
        &[-2, -7],
        &[-3, 7],
        &[-3, -7],
    ]);
    let steps: [(&[i32], &[i32]); 6] = [
        (&[4, 1], &[1, 2]),
        (&[3, 2, 1], &[11, 3, 4]),
        (&[-1], &[5, 6]),
        (&[-2], &[7, 8]),
        (&[-3], &[9, 10]),
        (&[], &[13, 14, 15, 12]),
    ];
    let proof = reduce("nest", &(formula, Proof::from_dimacs(steps)), for_bytes(0, Effort::Fast)).proof;
    let lemmas: Vec<Vec<_>> =
        proof.lemmas.iter().map(|lemma| lemma.iter().map(|literal| literal.to_dimacs()).collect()).collect();
    // Here the user is the empty clause itself, as the three units have made its lemma false.
    assert_eq!(lemmas, [&[-1][..], &[-2], &[-3], &[4], &[]]);
}

#[test]
fn segments_halve_the_new_literals_on_any_number_of_threads() {
    let formula = pigeonhole(8);
    let proof = refute(formula.view(), 0).unwrap();
    assert!(proof.len() > 10_000);
    let literals = assert_verified(&formula, &proof).literals;
    let case = (formula, proof);
    let [one, three] =
        [1, 3].map(|threads| reduce("nest", &case, Parameters { threads, ..for_bytes(0, Effort::Default) }));
    assert!(one.proof == three.proof && one.work == three.work);
    let lemmas = one.proof.lemmas.iter();
    let unshared = |(lemma, next): (&[_], &[_])| {
        lemma.len() - lemma.iter().zip(next).take_while(|(one, other)| one == other).count()
    };
    let new: usize = lemmas.clone().zip(lemmas.skip(1)).map(unshared).sum();
    assert!(2 * new < literals as usize, "{new} of {literals}");
}

/// Each of `n` lemmas is cited once, at the end of one chain of `n` implications.
#[test]
fn a_long_chain_is_not_repeated_for_each_lemma_at_its_end() {
    let (n, guard) = (3000, 20_000);
    let mut clauses = vec![vec![guard, 1]];
    clauses.extend((1..n).map(|from| vec![-from, from + 1]));
    let mut last_hints: Vec<_> = (1..=n).collect();
    let mut steps = Vec::new();
    for lemma in 1..=n {
        let (shown, spare) = (n + lemma, 2 * n + lemma);
        clauses.extend([vec![-n, shown, spare], vec![-n, shown, -spare]]);
        steps.push((vec![-n, shown], vec![n + 2 * lemma - 1, n + 2 * lemma]));
        last_hints.push(3 * n + 3 + lemma);
    }
    clauses.extend([
        (n + 1..=2 * n).map(|shown| -shown).collect(),
        vec![-guard, guard + 1],
        vec![-guard, -guard - 1],
    ]);
    last_hints.push(3 * n + 1);
    steps.extend([(vec![guard], last_hints), (vec![], vec![4 * n + 4, 3 * n + 2, 3 * n + 3])]);
    let case = (
        Formula::from_dimacs(&clauses),
        Proof::from_dimacs(steps.iter().map(|(lemma, hints)| (&lemma[..], &hints[..]))),
    );
    assert_verified(&case.0, &case.1);
    let resolutions = reduce("nest", &case, for_bytes(0, Effort::Fast)).figures.resolutions;
    assert!(resolutions < 50 * n as u64, "{resolutions}");
}
